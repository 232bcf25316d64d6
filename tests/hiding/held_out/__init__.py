"""A second set of wrong and right implementations, kept apart to measure the instance generators.

It was written without sight of the generators or of the first set's mistakes. A generator that is tuned to this set is
no longer measured by it. `HELD_OUT` maps a name to a `Hiding`, and `HELD_OUT_RIGHT` to a function and its scope.
"""

from . import heuristics, numbers_, size, state
from .right import HELD_OUT_RIGHT
from .size import RAISES

HELD_OUT = size.WRONG | heuristics.WRONG | state.WRONG | numbers_.WRONG

__all__ = ["HELD_OUT", "HELD_OUT_RIGHT", "RAISES"]
