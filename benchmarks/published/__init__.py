"""The integer models of published packages under specs: a file for each package, which lists its `ENTRIES`."""

from benchmarks.published.page import main

__all__ = ["main"]
