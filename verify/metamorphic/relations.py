"""Metamorphic relations: how the optimum must change when the instance does. Each is a theorem where it is used."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from rangeclust.problems.objectives import (
    MAX_RANGE,
    NORMALIZED_RANGE_CUT,
    NORMALIZED_RANGE_SUM,
    PAPERS_SIX,
    RANGE_CUT,
    RANGE_SUM,
    WEIGHTED_RANGE_SUM,
    Objective,
)
from rangeclust.problems.problem import Problem


@dataclass(frozen=True)
class Relation:
    """With v the original's optimum, that of `other` lies from `low`·v to `high`·v + `plus`."""

    change: str
    other: Problem
    low: Fraction | int = 1
    high: Fraction | int = 1
    plus: Fraction | float = 0

    def holds(self, before: Fraction | float, after: Fraction | float, tolerance: Fraction = Fraction(0)) -> bool:
        """Each of the two may exceed its optimum by the share `tolerance`."""
        if before == math.inf:
            return self.low == 0 or after == math.inf
        slack = 1 + tolerance
        return self.low * before / slack <= after <= (self.high * before + self.plus) * slack


def relations(problem: Problem, rng: Random) -> Iterator[Relation]:
    """Every relation that is a theorem for this problem's objective."""
    yield _permuted(problem, rng)  # a cost sees a cluster's values in order, so this holds for any objective
    for changes, served in _THEOREMS:
        if problem.definition in served:
            yield from changes(problem, rng)


def _permuted(problem: Problem, rng: Random) -> Relation:
    values, edges = list(problem.values), list(problem.edges)
    order = rng.sample(range(problem.n), problem.n)
    place = {old: new for new, old in enumerate(order)}
    moved = [(place[j], place[i], w) for i, j, w in rng.sample(edges, len(edges))]
    return Relation("permuting the input", problem.replace(values=[values[i] for i in order], edges=moved))


def _moved_values(problem: Problem, rng: Random) -> Iterator[Relation]:
    """A range is unchanged by a shift or a reflection, and grows with the scale."""
    values = list(problem.values)
    shift = rng.choice([1, 7, -min(values) or 3, 10**9, 2**62])
    yield Relation(f"shifting by {shift}", problem.replace(values=[v + shift for v in values]))
    mirror = min(values) + max(values)
    yield Relation("reflecting the values", problem.replace(values=[mirror - v for v in values]))
    factor = rng.choice([Fraction(3), Fraction(1000), Fraction(1, 10), Fraction(2**40)])
    scaled = problem.replace(values=problem.values.scaled(factor), edges=problem.edges.scaled(factor))
    yield Relation(f"scaling by {factor}", scaled, factor, factor)


def _edge_changes(problem: Problem, rng: Random) -> Iterator[Relation]:
    edges = list(problem.edges)
    if finite := [e for e, (_, _, w) in enumerate(edges) if w != math.inf]:
        i, j, w = edges[e := rng.choice(finite)]
        rest, part = edges[:e] + edges[e + 1 :], Fraction(w // 2) or w / 2
        yield Relation(f"splitting edge {i}–{j} in two", problem.replace(edges=[*rest, (i, j, part), (j, i, w - part)]))
        yield Relation(f"raising edge {i}–{j}", problem.replace(edges=[*rest, (i, j, 2 * w + 1)]), plus=w + 1)
    if infinite := [(i, j) for i, j, w in edges if w == math.inf]:
        # Node j hands its edges to i, but stays tied to it: its value and its size still count.
        i, j = rng.choice(infinite)
        handed = [(i if a == j else a, i if b == j else b, w) for a, b, w in edges]
        yield Relation(f"contracting the infinite edge {i}–{j}", problem.replace(edges=[*handed, (i, j, math.inf)]))


def _other_objective(problem: Problem, rng: Random) -> Iterator[Relation]:
    """Each holds for every partition, and so for the optima."""

    def like(other: Objective, low: Fraction | int, high: Fraction | int) -> Relation:
        f = problem.normalizer if other.parameter == "normalizer" else None
        switched = Problem(other, problem.values, problem.k, normalizer=f, min_size=problem.min_size)
        return Relation(f"switching to {other.name}", switched, low, high)

    if problem.definition == RANGE_SUM:
        yield like(MAX_RANGE, Fraction(1, problem.k), 1)
    elif problem.definition == MAX_RANGE:
        yield like(RANGE_SUM, 1, problem.k)
    elif problem.definition == WEIGHTED_RANGE_SUM:
        yield like(RANGE_SUM, 1, 1 / problem.range_weight(1, 1))
    elif problem.definition == NORMALIZED_RANGE_SUM:
        f = [1 / problem.range_weight(0, size) for size in range(1, problem.n - problem.k + 2)]
        yield like(RANGE_SUM, min(f), max(f))
    elif problem.definition == RANGE_CUT:
        yield like(RANGE_SUM, 0, 1)
    elif problem.definition == NORMALIZED_RANGE_CUT:
        yield like(NORMALIZED_RANGE_SUM, 0, 1)


def _one_more_cluster(problem: Problem, rng: Random) -> Iterator[Relation]:
    """Splitting a cluster raises no range. It can raise a cut, and a range that is divided by a size."""
    if problem.k < problem.n and problem.min_size == 1:  # else no cluster may be large enough to split
        yield Relation("raising k by 1", problem.replace(k=problem.k + 1), low=0)


# Each kind of change, and the objectives for which its relations are theorems.
_THEOREMS = [
    (_moved_values, PAPERS_SIX),
    (_edge_changes, (RANGE_CUT, NORMALIZED_RANGE_CUT)),
    (_other_objective, PAPERS_SIX),
    (_one_more_cluster, (RANGE_SUM, MAX_RANGE)),
]
