"""Each application uses only what an outside package can, and adds its command by a hook."""
