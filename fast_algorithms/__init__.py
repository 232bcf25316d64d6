"""Combinatorial algorithms: the published ones in `paper`, and faster ones beside it."""
