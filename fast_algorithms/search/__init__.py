"""The NP-hard cut objectives, by branch and bound."""
