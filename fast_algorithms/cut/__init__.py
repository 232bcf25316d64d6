"""Range cut with two clusters, by flows."""
