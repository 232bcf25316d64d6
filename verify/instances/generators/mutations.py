"""Small random changes to an instance, for a search over instances."""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from random import Random
from typing import Any, TypeAlias

from rangeclust.problems.normalizer import NAMED
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError
from rangeclust.verify.instances.scope import Scope

Mutation: TypeAlias = Callable[[Random, Problem], dict[str, Any]]

_ATTEMPTS = 20
_FACTORS = [Fraction(factor) for factor in ("0", "1/10", "1/2", "9/10", "11/10", "2", "10")]


def mutated(rng: Random, problem: Problem, scope: Scope) -> Problem:
    """An instance within the scope that has one small change, or the same one if none is found."""
    return _changed(rng, problem, scope, [*_OF_VALUES, *(_OF_EDGES if problem.definition.cut else ())])


def mutant(seed: int, problem: Problem, scope: Scope) -> Problem:
    """Up to three changes. Most keep equal numbers equal or make more so, since a rare branch tends to need that."""
    rng = Random(seed)
    changes = [*_OF_VALUES, *_OF_EQUAL_VALUES, *((*_OF_EDGES, *_OF_EQUAL_WEIGHTS) if problem.definition.cut else ())]
    for _ in range(rng.choice([1, 1, 2, 3])):
        problem = _changed(rng, problem, scope, changes)
    return problem


def _changed(rng: Random, problem: Problem, scope: Scope, changes: list[Mutation]) -> Problem:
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


def _other_level(rng: Random, problem: Problem) -> dict[str, Any]:
    """All copies of one value move together."""
    level, anchor = rng.choice(problem.values), rng.choice(problem.values)
    moved = anchor + rng.choice([-1, 1]) * _nudged(rng, abs(level - anchor))
    return {"values": [moved if value == level else value for value in problem.values]}


def _traded_value(rng: Random, problem: Problem) -> dict[str, Any]:
    """One node takes another's value, which may take the first's in return."""
    values = list(problem.values)
    i, j = rng.randrange(problem.n), rng.randrange(problem.n)
    values[i], values[j] = values[j], rng.choice([values[i], values[j]])
    return {"values": values}


def _copied_node(rng: Random, problem: Problem) -> dict[str, Any]:
    original, copy = rng.randrange(problem.n), problem.n
    edges = [(copy, i if j == original else j, weight) for i, j, weight in problem.edges if original in (i, j)]
    return {"values": [*problem.values, problem.values[original]], "edges": [*problem.edges, *edges]}


def _other_parameter(rng: Random, problem: Problem) -> dict[str, Any]:
    if problem.gamma is not None:
        denominator = rng.choice([2, 3, 4, 8, 10])
        return {"gamma": Fraction(rng.randint(1, denominator), denominator)}
    return _other_k(rng, problem) if problem.normalizer is None else {"normalizer": rng.choice(list(NAMED))}


def _scaled_values(rng: Random, problem: Problem) -> dict[str, Any]:
    return {"values": problem.values.scaled(Fraction(rng.choice([2, 3, 10])))}


def _scaled_weights(rng: Random, problem: Problem) -> dict[str, Any]:
    return {"edges": problem.edges.scaled(Fraction(rng.choice([2, 3, 10])))}


def _other_weight_level(rng: Random, problem: Problem) -> dict[str, Any]:
    """All edges of one weight get another: a near one, another edge's, or a difference of values."""
    weights = [weight for _, _, weight in problem.edges] or [Fraction(0)]
    level = rng.choice(weights)
    difference = abs(rng.choice(problem.values) - rng.choice(problem.values))
    near = _nudged(rng, Fraction(level) if level < math.inf else difference)
    other = rng.choice([near, near, difference, rng.choice(weights)])
    return {"edges": [(i, j, other if weight == level else weight) for i, j, weight in problem.edges]}


def _moved_edge(rng: Random, problem: Problem) -> dict[str, Any]:
    """An edge gets another end, or goes if that makes it a loop. Now and then the old edge stays too."""
    edges = list(problem.edges)
    if edges:
        i, j, weight = edges.pop(rng.randrange(len(edges)))
        edges += [(rng.choice([i, j]), rng.randrange(problem.n), weight), *[(i, j, weight)] * (rng.random() < 0.3)]
    return {"edges": edges}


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
_OF_EQUAL_VALUES: list[Mutation] = [_other_level, _other_level, _traded_value, _copied_node, _other_parameter]
_OF_EQUAL_WEIGHTS: list[Mutation] = [
    *3 * [_other_weight_level],
    _moved_edge,
    _moved_edge,
    _scaled_values,
    _scaled_weights,
]
