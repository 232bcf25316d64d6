"""Checking methods against each other, and anyone's implementation against them."""
