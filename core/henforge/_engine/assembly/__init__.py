"""Between the frozen model and the engine: plants, drafts and chains, and networks back."""
