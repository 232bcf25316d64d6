"""Small random changes to an instance, for a search over instances."""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from random import Random
from typing import Any

from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError
from rangeclust.verify.instances.scope import Scope

_ATTEMPTS = 20
_FACTORS = [Fraction(factor) for factor in ("0", "1/10", "1/2", "9/10", "11/10", "2", "10")]


def mutated(rng: Random, problem: Problem, scope: Scope) -> Problem:
    """A changed instance within the scope, or the same one if none is found."""
    changes = [*_OF_VALUES, *(_OF_EDGES if problem.definition.cut else ())]
    for _ in range(_ATTEMPTS):
        with suppress(InputError):  # such as k above the values that are left
            changed = problem.replace(**rng.choice(changes)(rng, problem))
            if changed.n <= scope.max_n and scope.admits(changed) and changed != problem:
                return changed
    return problem


def _nudged(rng: Random, number: Fraction) -> Fraction:
    if rng.random() < 0.3:
        return abs(number + rng.choice([-1, 1]))
    return Fraction(round(number * rng.choice(_FACTORS)))


def _other_gap(rng: Random, problem: Problem) -> dict[str, Any]:
    """The values from one of them on move together."""
    pivot = rng.choice(problem.values)
    gap = pivot - max((value for value in problem.values if value < pivot), default=pivot)
    shift = _nudged(rng, gap) - gap
    return {"values": [value + shift if value >= pivot else value for value in problem.values]}


def _other_value(rng: Random, problem: Problem) -> dict[str, Any]:
    values = list(problem.values)
    i, anchor = rng.randrange(problem.n), rng.choice(values)
    values[i] = anchor + rng.choice([-1, 1]) * _nudged(rng, abs(values[i] - anchor))
    return {"values": values}


def _one_more_value(rng: Random, problem: Problem) -> dict[str, Any]:
    first, second = rng.choice(problem.values), rng.choice(problem.values)
    return {"values": [*problem.values, rng.choice([first, Fraction(round((first + second) / 2))])]}


def _one_value_fewer(rng: Random, problem: Problem) -> dict[str, Any]:
    gone = rng.randrange(problem.n)
    edges = [(i - (i > gone), j - (j > gone), weight) for i, j, weight in problem.edges if gone not in (i, j)]
    return {"values": [value for i, value in enumerate(problem.values) if i != gone], "edges": edges}


def _other_k(rng: Random, problem: Problem) -> dict[str, Any]:
    return {"k": problem.k + rng.choice([-1, 1])}


def _other_weight(rng: Random, problem: Problem) -> dict[str, Any]:
    edges = list(problem.edges)
    if edges:
        i, j, weight = edges.pop(rng.randrange(len(edges)))
        if weight < math.inf and (weight := _nudged(rng, Fraction(weight))):
            edges.append((i, j, weight))
    return {"edges": edges}


def _one_more_edge(rng: Random, problem: Problem) -> dict[str, Any]:
    weight = _nudged(rng, rng.choice([max(problem.values) - min(problem.values), *problem.edges.weights]))
    return {"edges": [*problem.edges, (rng.randrange(problem.n), rng.randrange(problem.n), weight)]}


Mutation = Callable[[Random, Problem], dict[str, Any]]
_OF_VALUES: list[Mutation] = [
    _other_gap,
    _other_gap,
    _other_value,
    _other_value,
    _one_more_value,
    _one_value_fewer,
    _other_k,
]
_OF_EDGES: list[Mutation] = [_other_weight, _other_weight, _other_weight, _one_more_edge]
