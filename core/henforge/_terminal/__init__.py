"""What commands share: consoles, options, progress, and a design in words."""
