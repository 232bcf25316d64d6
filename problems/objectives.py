"""What an objective is, and the six that are built in.

An objective is a cluster's cost, a way to combine the clusters' costs, and whether the cut counts. `evaluate` and the
methods for users' own objectives work from that alone. All other code names the objectives that it serves.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from numbers import Rational
from typing import Any, Literal, Protocol, TypeAlias

from rangeclust.problems.normalizer import Normalizer
from rangeclust.problems.sending import SentCost, parcel, received
from rangeclust.runtime.errors import CostError, InputError, quoted
from rangeclust.runtime.printing import first_few

Parameter: TypeAlias = Literal["gamma", "normalizer"]
ValuesCost: TypeAlias = Callable[[tuple[Fraction, ...]], Any]  # from a cluster's values, in ascending order


class RateParameters(Protocol):
    """What a rate may read of a problem."""

    @property
    def gamma(self) -> Fraction | None: ...

    @property
    def normalizer(self) -> Normalizer | None: ...


@dataclass(frozen=True)
class RangeCost:
    """A cluster costs its range times `rate(problem, label, size)`, which may read one `parameter` of the problem.

    Such a cost needs only a cluster's size and its two ends, so millions of values are scored at once.
    """

    rate: Callable[[RateParameters, int, int], Fraction]
    parameter: Parameter | None = None


def _full_rate(problem: RateParameters, label: int, size: int) -> Fraction:
    return Fraction(1)


def _gamma_for_cluster_1(problem: RateParameters, label: int, size: int) -> Fraction:
    assert problem.gamma is not None
    return problem.gamma if label == 1 else Fraction(1)


def _one_over_f(problem: RateParameters, label: int, size: int) -> Fraction:
    assert problem.normalizer is not None
    return 1 / problem.normalizer(size)


RANGE = RangeCost(_full_rate)
WEIGHTED_RANGE = RangeCost(_gamma_for_cluster_1, "gamma")
NORMALIZED_RANGE = RangeCost(_one_over_f, "normalizer")


@dataclass(frozen=True)
class Objective:
    """An objective of your own. It goes wherever the name of a built-in one does.

    `cost` maps one cluster's values, a sorted tuple of Fractions, to an exact number of 0 or more. A partition costs
    the "sum" or the "max" of its clusters' costs, as `combine` says; with `cut`, plus the weight of the edges between
    them. `runs=True` claims that some optimum consists of runs of the sorted values, which campaigns then test.
    """

    name: str
    cost: RangeCost | ValuesCost
    combine: Literal["sum", "max"] = "sum"
    cut: bool = False
    runs: bool = False

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and self.name.strip() and self.name.isprintable()):
            raise InputError(f"an objective's name must be one line of text, not {quoted(self.name)}")
        if not (callable(self.cost) or isinstance(self.cost, RangeCost)):
            raise InputError(f"the cost must be a function of a cluster's values, not {quoted(self.cost)}")
        if not isinstance(self.combine, str) or self.combine not in ("sum", "max"):
            raise InputError(f'combine is {quoted(self.combine)}, but must be the text "sum" or "max"')
        if not (isinstance(self.cut, bool) and isinstance(self.runs, bool)):
            raise InputError("cut and runs must each be True or False")
        if self.cut and self.runs:
            raise InputError("runs=True cannot go with cut=True: equal values with unlike edges have no one order")

    def __hash__(self) -> int:
        return hash(self.name)  # a cost that is an object may have no hash

    @property
    def parameter(self) -> Parameter | None:
        """The argument of `Problem` that the cost reads, if any."""
        return self.cost.parameter if isinstance(self.cost, RangeCost) else None

    @property
    def is_own(self) -> bool:
        """Whether it is a user's, with a cost that is a function."""
        return not isinstance(self.cost, RangeCost)

    def cost_of(self, ascending: tuple[Fraction, ...]) -> Fraction:
        """What one cluster costs under a user's objective. Raises `CostError` unless that is exact and at least 0."""
        assert not isinstance(self.cost, RangeCost)
        try:
            cost = self.cost(ascending)
        except MemoryError:
            raise
        except Exception as error:
            raise self._fault(ascending, f"raised {type(error).__name__}: {quoted(error, 200)}") from error
        if isinstance(cost, Rational):
            exact = Fraction(int(cost.numerator), int(cost.denominator))  # NumPy's integers would wrap
        elif isinstance(cost, Decimal) and cost.is_finite():
            exact = Fraction(cost)
        else:
            advice = "It must be an int or a Fraction: a float, as from math.sqrt or 0.5 * x, may have been rounded"
            raise self._fault(ascending, f"returned the {type(cost).__name__} {quoted(cost)}. {advice}")
        if exact < 0:
            what = f"returned {quoted(exact)}, but a cost cannot be negative"
            if ascending[0] < 0:
                what += ". If it is not meant for negative values, campaigns need --without negative"
            raise self._fault(ascending, what)
        return exact

    def _fault(self, ascending: tuple[Fraction, ...], what: str) -> CostError:
        shown = first_few((quoted(value, 30) for value in ascending), 8)
        return CostError(f"on the cluster ({shown}), the cost of {quoted(self.name)} {what}")

    @cached_property
    def _parcel(self) -> tuple[Any, ...]:
        cost = SentCost.of(self.cost, self.name) if callable(self.cost) else self.cost
        return parcel(self, self.name, cost, self.combine, self.cut, self.runs)

    def __reduce__(self) -> tuple[Any, ...]:
        if OBJECTIVES.get(self.name) is self:
            return as_objective, (self.name,)
        return received, self._parcel

    def __deepcopy__(self, memo: object) -> "Objective":
        return self


RANGE_SUM = Objective("range-sum", RANGE)
WEIGHTED_RANGE_SUM = Objective("weighted-range-sum", WEIGHTED_RANGE)
MAX_RANGE = Objective("max-range", RANGE, combine="max")
NORMALIZED_RANGE_SUM = Objective("normalized-range-sum", NORMALIZED_RANGE)
RANGE_CUT = Objective("range-cut", RANGE, cut=True)
NORMALIZED_RANGE_CUT = Objective("normalized-range-cut", NORMALIZED_RANGE, cut=True)

# What the paper defines. Code that was written for exactly these may name them all at once.
PAPERS_SIX = (RANGE_SUM, WEIGHTED_RANGE_SUM, MAX_RANGE, NORMALIZED_RANGE_SUM, RANGE_CUT, NORMALIZED_RANGE_CUT)

# The objectives that a name can stand for, in a file or on the command line.
OBJECTIVES = {objective.name: objective for objective in PAPERS_SIX}
_FOR_OWN = "A name imports no code, so give your own as an rc.Objective, or by --objective MODULE:NAME"


def as_objective(given: object) -> Objective:
    """Check a name or a definition."""
    if isinstance(given, Objective):
        if OBJECTIVES.get(given.name, given) != given:  # a file holds only the name
            raise InputError(f"the name {quoted(given.name)} belongs to a built-in objective")
        return given
    if not isinstance(given, str) or given not in OBJECTIVES:
        raise InputError(f"unknown objective {quoted(given)}: use one of {', '.join(OBJECTIVES)}. {_FOR_OWN}")
    return OBJECTIVES[given]


def unserved(objective: Objective, served: Collection[Objective]) -> str | None:
    """Why code that was written for `served` refuses this objective, if it does."""
    if objective in served:
        return None
    return f"it serves only {', '.join(known.name for known in served)}"


def require_served(objective: Objective, served: Collection[Objective], subject: str) -> None:
    """Raise `InputError` unless `subject`, such as "the integer program", was written for this objective."""
    if why := unserved(objective, served):
        raise InputError(f"{subject} does not fit {quoted(objective.name)}: {why}")
