"""Planners choose the next cases of a campaign in the light of how the earlier ones went."""
