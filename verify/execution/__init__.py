"""Pools, clusters, and the processes that host someone's code."""
