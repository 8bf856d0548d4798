"""How far the conditions of a network may drift, and the search for one that can take more."""
