"""Instances within a scope: drawn from a seed, listed in full, or drawn by Hypothesis."""
