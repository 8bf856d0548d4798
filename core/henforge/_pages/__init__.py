"""The house style of pages and plots. `henforge.plugin.pages` is its public face."""
