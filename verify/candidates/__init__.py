"""Someone else's code: running it, and judging what it answers."""
