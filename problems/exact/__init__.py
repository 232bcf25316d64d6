"""Exact numbers, and arrays of them."""
