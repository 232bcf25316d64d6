"""What a check found wrong."""

from dataclasses import dataclass, field
from fractions import Fraction

# The kinds of remark: a finding that is worth telling, but no fault of what was checked.
ON_THE_CLAIM = "rests-on-runs"
ROUNDING, IN_DOUBT, BEYOND_PRECISION = "rounding", "rounding-in-doubt", "beyond-precision"
SOLVER_WRONG, UNDECIDED = "solver-wrong", "undecided"


@dataclass(frozen=True)
class Finding:
    """One thing that `method` got wrong: its own partition and value, and the better or true ones."""

    kind: str
    method: str
    message: str
    labels: list[int] | None = None
    value: Fraction | float | None = None
    reference_labels: list[int] | None = None
    reference_value: Fraction | float | None = None
    miss: float | None = None  # by what share of the true number it is off, where a tolerance could forgive that
    price: Fraction | float | None = None  # what a model charges for the partition
    details: tuple[tuple[str, str], ...] = ()  # further lines of the report, each with its heading
    hints: tuple[str, ...] = ()  # flags under which it would be no fault
    is_sampled: bool = False  # whether it takes these very labels to find it again


@dataclass
class Coverage:
    """What the check of one instance has gone through. `costs` holds two at most, to show that they can differ."""

    allowed: int = 0
    forbidden: int = 0
    costs: set[Fraction | None] = field(default_factory=set)
    has_all_solutions: bool = False
    has_all_strays: bool = True  # whether the points that are no solution were ruled out, and not only sampled

    def count(self, cost: Fraction | None) -> None:
        self.allowed += cost is not None
        self.forbidden += cost is None
        if len(self.costs) < 2:
            self.costs.add(cost)

    @property
    def is_complete(self) -> bool:
        return self.has_all_solutions and self.has_all_strays
