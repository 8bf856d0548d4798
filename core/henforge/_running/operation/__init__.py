"""The best way to run installed equipment: each period is a linear program, or nearly."""
