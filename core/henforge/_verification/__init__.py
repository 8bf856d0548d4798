"""What can be confirmed without a search: the check, rating, and the limits of pinch analysis."""
