"""Rating: what a network does once it is built. It shares no code with sizing or with bypasses."""

from henforge._verification.rating.network import Rating, rate_with

__all__ = ["Rating", "rate_with"]
