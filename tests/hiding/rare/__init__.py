"""A third set, kept apart to measure the search for faults: exact solvers with a shortcut that fails on rare inputs.

It was written without sight of the verifier or of the other sets' mistakes. A search that is tuned to this set is no
longer measured by it. `RARE` maps a name to a `Hiding`, and `RARE_RIGHT` to a function and its scope.
"""

from . import graph_free, normalized_cut, range_cut
from .right import RARE_RIGHT

RARE = graph_free.WRONG | range_cut.WRONG | normalized_cut.WRONG

__all__ = ["RARE", "RARE_RIGHT"]
