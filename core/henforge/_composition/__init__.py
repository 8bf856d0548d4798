"""Finding components, and building a `Method` from a config."""
