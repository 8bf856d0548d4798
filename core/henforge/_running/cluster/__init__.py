"""One search on many machines: an island on each Dask worker, and a client that leads them."""
