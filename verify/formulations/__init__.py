"""Checking a model itself: reading it, and deciding the price of every partition."""
