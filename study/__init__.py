"""The experiments that fill results/."""
