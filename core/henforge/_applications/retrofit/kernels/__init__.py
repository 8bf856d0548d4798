"""The components with which an ordinary optimiser searches for a retrofit."""
