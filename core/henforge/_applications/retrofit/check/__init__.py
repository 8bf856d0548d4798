"""The check of a plan, from the two networks alone. It shares no code with the kernels."""
