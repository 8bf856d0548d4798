"""Networks as vectors of numbers from 0 to 1, for optimisers that know nothing of networks."""
