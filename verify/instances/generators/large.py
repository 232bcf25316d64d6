"""Seeded instances of a given size, for a thorough campaign."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from random import Random
from typing import Literal, TypeAlias

from rangeclust.problems.objectives import Objective
from rangeclust.problems.problem import Problem
from rangeclust.verify.instances.generators.families import GRAPHS, SHAPES, TWISTS
from rangeclust.verify.instances.generators.large_graphs import densely_joined, with_graph
from rangeclust.verify.instances.generators.large_lines import LINES, listing_order
from rangeclust.verify.instances.generators.number_families import Numbers, dressed
from rangeclust.verify.instances.generators.siblings import sibling
from rangeclust.verify.instances.generators.sketch import Sketch, rid_of
from rangeclust.verify.instances.generators.small import (
    draw_numbers,
    draw_options,
    fitting_k,
    small_sketch,
    symmetric_numbers,
    symmetric_sketch,
    wants_symmetry,
)
from rangeclust.verify.instances.scope import SMALL_N, Scope

Clusters: TypeAlias = Literal["two", "few", "many", "most"]

_ATTEMPTS = 12
_MOST_FOR_SMALL_FAMILIES = 130
_SYMMETRIC_SHARE = 0.1  # of the instances of at most that size
_MOST_FOR_WIDE_NUMBERS = 3000  # numbers past 64 bits are slow in bulk
_MOST_CLUSTERS = 70_000
_ODDS = {"plain": 16, "past-2^53": 1, "past-2^63": 1, "near-ties": 1}
_NARROW_ODDS = _ODDS | dict.fromkeys(["tiny", "near-ties", "close-call", "past-2^53", "past-2^63"], 0)


class NoInstance(Exception):
    """The scope seems to admit no instance of this size."""


@dataclass(frozen=True)
class Order:
    """What is asked for. With the scope, it determines the instance."""

    objective: str
    n: int
    clusters: Clusters
    seed: str
    is_dense: bool = False  # whether half or all of the pairs have an edge


def large_instance(scope: Scope, order: Order, sibling_number: int = 0) -> Problem:
    """The instance, or one of its siblings. Raises `NoInstance`."""
    problem = _fresh(scope, order)
    return sibling(Random(f"{order.seed}/{sibling_number}"), problem, scope) if sibling_number else problem


@lru_cache(maxsize=1)
def _fresh(scope: Scope, order: Order) -> Problem:
    rng, objective = Random(order.seed), scope.definition(order.objective)
    if order.n < scope.sizes(order.objective).start:
        raise NoInstance
    # Only brute force is quick with a falling normalizer, so a stated `max_n` must not let those grow.
    drawing_scope = replace(scope, max_n=max(scope.fewest, SMALL_N))
    odds = scope.odds | (_ODDS if order.n <= _MOST_FOR_WIDE_NUMBERS else _NARROW_ODDS)
    for _ in range(_ATTEMPTS):
        k = scope.fixed_k(order.objective) or _cluster_count(rng, order)
        if wants_symmetry(rng, scope, _SYMMETRIC_SHARE * (order.n <= _MOST_FOR_SMALL_FAMILIES)):
            numbers = symmetric_numbers(rng, scope)
            sketch = symmetric_sketch(rng, drawing_scope, objective, order.n, k)
        else:
            numbers = draw_numbers(rng, scope, odds)
            sketch = _sketch(rng, drawing_scope, objective, order.n, k, numbers)
        if order.is_dense:
            sketch = densely_joined(rng, sketch)
        problem = dressed(rng, rid_of(sketch, scope.without), numbers, scope.limits)
        if scope.admits(problem):
            return problem
    raise NoInstance


def _cluster_count(rng: Random, order: Order) -> int:
    n = order.n
    if order.clusters == "two":
        return 2
    if order.clusters == "few":
        return min(rng.choice([3, 3, 4, 5, rng.randint(3, 12)]), n - 1)
    if order.clusters == "most":
        return rng.randint(2 * n // 3, 4 * n // 5)
    most = min(n - 1, _MOST_CLUSTERS)
    past_a_power = (1 << rng.randint(most.bit_length() // 2, most.bit_length() - 1)) + rng.choice([1, 2, 5])
    anywhere = int(math.exp(rng.uniform(math.log(4), math.log(most))))
    return min(rng.choice([past_a_power, anywhere, anywhere, rng.randint(most // 3, most)]), most)


def _sketch(rng: Random, scope: Scope, objective: Objective, n: int, k: int, numbers: Numbers) -> Sketch:
    has_named_families = bool({*SHAPES, *GRAPHS, *TWISTS} & set(scope.families))
    if has_named_families or (n <= _MOST_FOR_SMALL_FAMILIES and rng.random() < 0.4):
        return small_sketch(rng, scope, objective, n, numbers, k)
    k = fitting_k(rng, scope, objective, n, k)
    ascending = rng.choice(LINES)(rng, n, k)
    sketch = Sketch(objective, ascending, k, draw_options(rng, scope, objective, n, k))
    if objective.cut:
        sketch = with_graph(rng, sketch)
    return sketch.reordered(listing_order(rng, ascending))
