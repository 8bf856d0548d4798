"""The independent check. It shares no state with a search, and solves the node equations anew."""

from henforge._verification.check.sizing import check_network

__all__ = ["check_network"]
