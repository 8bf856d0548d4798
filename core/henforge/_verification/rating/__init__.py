"""Rating: what a network does once it is built. It shares no code with the search."""

from henforge._verification.rating.network import LEEWAY, Rating, rate_with

__all__ = ["LEEWAY", "Rating", "rate_with"]
