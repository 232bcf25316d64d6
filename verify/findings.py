"""What a check found wrong."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

# The kinds of remark: a finding that is worth telling, but no fault of what was checked.
ON_THE_CLAIM = "rests-on-runs"
ROUNDING, IN_DOUBT, BEYOND_PRECISION = "rounding", "rounding-in-doubt", "beyond-precision"
SOLVER_WRONG, UNDECIDED = "solver-wrong", "undecided"


@dataclass(frozen=True)
class Finding:
    """One thing that `method` got wrong: its own partition and value, and the better or true ones.

    `labels` is a list for a range problem. For a spec, it is a solution of its space.
    """

    kind: str
    method: str
    message: str
    labels: Any = None
    value: Fraction | float | None = None
    reference_labels: Any = None
    reference_value: Fraction | float | None = None
    miss: float | None = None  # by what share of the true number it is off, where a tolerance could forgive that
    price: Fraction | float | None = None  # what a model charges for the partition
    details: tuple[tuple[str, str], ...] = ()  # further lines of the report, each with its heading
    hints: tuple[str, ...] = ()  # flags under which it would be no fault
    is_sampled: bool = False  # whether it takes these very labels to find it again


@dataclass
class Coverage:
    """The solutions that the check of one instance has gone through. `has_choice` says whether they could fail it."""

    allowed: int = 0
    forbidden: int = 0
    has_choice: bool = False
    has_all_solutions: bool = False
    has_all_strays: bool = True  # whether the points that are no solution were ruled out, and not only sampled

    def count(self, cost: Fraction | None) -> None:
        self.allowed += cost is not None
        self.forbidden += cost is None
        self.has_choice = self.allowed > 0 and self.allowed + self.forbidden > 1

    @property
    def is_complete(self) -> bool:
        return self.has_all_solutions and self.has_all_strays
