"""What an objective is, and the six that are built in.

An objective is a cluster's cost, a way to combine the clusters' costs, and whether the cut counts. Only `evaluate`
and brute force work from that alone. All other code names the objectives that it serves, and refuses the rest.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from rangeclust.problems.errors import InputError, quoted

if TYPE_CHECKING:
    from rangeclust.problems.problem import Problem

Parameter: TypeAlias = Literal["gamma", "normalizer"]
ValuesCost: TypeAlias = Callable[[tuple[Fraction, ...]], Any]  # from a cluster's values, in ascending order


@dataclass(frozen=True)
class RangeCost:
    """A cluster costs its range times `rate(problem, label, size)`, which may read one `parameter` of the problem.

    Such a cost needs only a cluster's size and its two ends, so millions of values are scored at once.
    """

    rate: "Callable[[Problem, int, int], Fraction]"
    parameter: Parameter | None = None


def _full_rate(problem: "Problem", label: int, size: int) -> Fraction:
    return Fraction(1)


def _gamma_for_cluster_1(problem: "Problem", label: int, size: int) -> Fraction:
    assert problem.gamma is not None
    return problem.gamma if label == 1 else Fraction(1)


def _one_over_f(problem: "Problem", label: int, size: int) -> Fraction:
    assert problem.normalizer is not None
    return 1 / problem.normalizer(size)


RANGE = RangeCost(_full_rate)
WEIGHTED_RANGE = RangeCost(_gamma_for_cluster_1, "gamma")
NORMALIZED_RANGE = RangeCost(_one_over_f, "normalizer")


@dataclass(frozen=True)
class Objective:
    """A partition costs the sum, or the largest, of its clusters' costs; with `cut`, plus the edges between them."""

    name: str
    cost: RangeCost | ValuesCost
    combine: Literal["sum", "max"] = "sum"
    cut: bool = False

    @property
    def parameter(self) -> Parameter | None:
        """The argument of `Problem` that the cost reads, if any."""
        return self.cost.parameter if isinstance(self.cost, RangeCost) else None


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


def as_objective(given: object) -> Objective:
    """Check a name or a definition."""
    if isinstance(given, Objective):
        if OBJECTIVES.get(given.name, given) != given:  # a file holds only the name
            raise InputError(f"the name {quoted(given.name)} belongs to a built-in objective")
        return given
    if not isinstance(given, str) or given not in OBJECTIVES:
        raise InputError(f"unknown objective {quoted(given)}: use one of {', '.join(OBJECTIVES)}")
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
