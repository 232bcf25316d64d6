"""Wrong implementations that small random tests miss, and right ones that must never be blamed.

They were written without sight of the instance generators, so they measure what the generators find unaided.
`HIDING` maps a name to a `Hiding`, and `RIGHT` maps a name to a function and its scope.
"""

from . import heuristics, numbers_, size, state
from .right import RIGHT

HIDING = size.WRONG | heuristics.WRONG | state.WRONG | numbers_.WRONG

__all__ = ["HIDING", "RIGHT"]
