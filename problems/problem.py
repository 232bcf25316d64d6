"""A checked, immutable instance."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from rangeclust.problems.edges import Edges
from rangeclust.problems.exact.arrays import Array, ExactArray, exact_array, packed
from rangeclust.problems.exact.numbers import to_count, to_fraction
from rangeclust.problems.exact.read_only import ReadOnlyArrays
from rangeclust.problems.inputs.graphs.given_edges import as_edges
from rangeclust.problems.inputs.totals.frames import note_totals
from rangeclust.problems.normalizer import Normalizer, as_normalizer
from rangeclust.problems.objectives import Objective, RangeCost, as_objective
from rangeclust.runtime.errors import InputError, quoted


@dataclass(frozen=True)
class Integers(ReadOnlyArrays):
    """A problem's numbers as integers: each is the true number times `scale`, values less their minimum."""

    values: Array
    weights: Array
    scale: int


@dataclass(frozen=True, init=False)
class Problem:
    """Partition `values` into exactly `k` non-empty clusters at the least cost.

    `edges` belong to the two cut objectives, `gamma` (required) to `weighted-range-sum`, and `normalizer`
    (default "size") to the two normalized ones. Anything else raises `InputError`. Every cluster must hold
    `min_size` values or more. `objective` is a name, or an `Objective` of your own.

    Once built, `values` is a sequence of Fractions, `edges` one of `(i, j, weight)`, and `normalizer(s)`
    is f(s). `gamma` and `normalizer` are None where they do not apply. `objective` is the objective's name.
    """

    objective: str
    values: ExactArray
    k: int
    edges: Edges
    gamma: Fraction | None
    normalizer: Normalizer | None
    definition: Objective = field(repr=False)
    min_size: int = 1

    def __init__(
        self,
        objective: str | Objective,
        values: Any,
        k: int = 2,
        *,
        edges: Any = None,
        gamma: Any = None,
        normalizer: Any = None,
        min_size: int = 1,
    ) -> None:
        definition = as_objective(objective)
        name = definition.name
        given_values = values  # their index may name the nodes
        values = exact_array(values, "values")
        n, k = len(values), to_count(k, "k")
        if n == 0:
            raise InputError("there are no values to cluster")
        if not 1 <= k <= n:
            raise InputError(f"k is {quoted(k)}, but must be from 1 to the number of values, {n}")
        min_size = checked_min_size(min_size)
        edges = as_edges(edges, n, given_values)
        note_totals(given_values, values, "values")
        if len(edges) and not definition.cut:
            raise InputError(f"{name} ignores edges: {for_edges(definition)}")
        if definition.parameter == "gamma":
            gamma = _checked_gamma(gamma, k)
        elif gamma is not None:
            raise InputError(f"{name} ignores gamma: use weighted-range-sum")
        if definition.parameter == "normalizer":
            normalizer = as_normalizer("size" if normalizer is None else normalizer, n - k + 1)
        elif normalizer is None or (isinstance(normalizer, str) and normalizer == "size"):
            normalizer = None
        else:
            raise InputError(f"{name} ignores the normalizer: use a normalized objective")
        vars(self).update(objective=name, definition=definition, values=values, k=k)
        vars(self).update(edges=edges, gamma=gamma, normalizer=normalizer, min_size=min_size)

    @property
    def n(self) -> int:
        """The number of values."""
        return len(self.values)

    @property
    def sizes(self) -> range:
        """The sizes that a cluster can have, if the others are to be large enough."""
        largest = self.n - (self.k - 1) * self.min_size
        return range(max(self.min_size, self.n if self.k == 1 else 1), largest + 1)

    @property
    def interchangeable(self) -> bool:
        """Whether renumbering the clusters leaves every cost as it is. Gamma belongs to cluster 1."""
        return self.gamma is None

    def range_weight(self, cluster: int, size: int) -> Fraction:
        """What one unit of range costs in this cluster: 1, gamma or 1/f(size)."""
        cost = self.definition.cost
        if not isinstance(cost, RangeCost):
            raise InputError(f"{self.objective} does not price a cluster by its range")
        return cost.rate(self, cluster, size)

    @cached_property
    def integers(self) -> Integers:
        scale = math.lcm(self.values.integral.denominator, self.edges.weights.integral.denominator)
        values = self.values.over(scale)
        return Integers(packed(values - values.min()), self.edges.weights.over(scale), scale)

    def replace(self, **changes: Any) -> "Problem":
        """A copy with some arguments changed, checked anew."""
        arguments = {name: getattr(self, name) for name in self.__dataclass_fields__}
        arguments["objective"] = arguments.pop("definition")
        return Problem(**arguments | changes)


def for_edges(definition: Objective) -> str:
    """What to do about edges that this objective ignores."""
    return "define it with cut=True" if definition.is_own else "use range-cut or normalized-range-cut"


def checked_min_size(min_size: object) -> int:
    size = to_count(min_size, "min_size")
    if size < 1:
        raise InputError(f"min_size is {quoted(size)}, but must be at least 1")
    return size


def _checked_gamma(gamma: object, k: int) -> Fraction:
    if k != 2:
        raise InputError(f"weighted-range-sum is defined for k=2, not k={k}")
    if gamma is None:
        raise InputError("weighted-range-sum needs gamma, with 0 < gamma ≤ 1")
    exact = to_fraction(gamma, "gamma")
    if not 0 < exact <= 1:
        raise InputError(f"gamma is {quoted(gamma)}, but must satisfy 0 < gamma ≤ 1")
    return exact


def describe(problem: Problem) -> str:
    """The problem on one line. Long lists are cut short."""
    extras: dict[str, object] = {"edges": problem.edges or None, "gamma": problem.gamma, "f": problem.normalizer}
    extras["min_size"] = problem.min_size if problem.min_size > 1 else None
    given = "".join(f", {name}={value}" for name, value in extras.items() if value is not None)
    count = f", n={problem.n:,}" if problem.n > 12 else ""
    return f"{problem.objective}{count}, k={problem.k}, values={problem.values}{given}"
