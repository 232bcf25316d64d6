"""The algorithms of Hochbaum's paper, each with the least repair that makes it right (docs/errata.md)."""
