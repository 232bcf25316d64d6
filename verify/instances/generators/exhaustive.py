"""Every instance within a small scope, up to a shift of the values and the order of the nodes."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, permutations, product
from random import Random
from typing import Any

from rangeclust.problems.normalizer import NAMED
from rangeclust.problems.problem import Problem
from rangeclust.verify.instances.scope import Scope

_WEIGHTS = (0, 1, math.inf)  # 0 is no edge
_GAMMAS = (Fraction(1, 3), Fraction(1, 2), Fraction(1))


def _limits(scope: Scope, objective: str) -> tuple[int, int]:
    """The most values, and the greatest."""
    most, top = (4, 2) if scope.definition(objective).cut else (6, 4)
    return min(scope.max_n, most), min(scope.bound or top, 12)


def _variants(scope: Scope, objective: str) -> tuple[str, list[Any]]:
    definition = scope.definition(objective)
    if definition.parameter == "gamma":
        usual_gammas = _GAMMAS[1:] if scope.floats else _GAMMAS
        return "gamma", [scope.gamma] if scope.gamma else list(usual_gammas)
    if definition.parameter == "normalizer":
        usual = ["size"] if definition.cut else list(NAMED)
        return "normalizer", [scope.normalizer] if scope.normalizer else usual
    return "gamma", [None]


def _min_sizes(scope: Scope) -> list[int]:
    return [1, 2, 3] if isinstance(scope.min_size, str) else [scope.min_size]


def statement(scope: Scope) -> str:
    lines = ["Every instance, up to a shift of the values and the order of the nodes, with:"]
    for objective in scope.objectives:
        (most, top), (name, choices) = _limits(scope, objective), _variants(scope, objective)
        k = scope.fixed_k(objective)
        count = f"{scope.min_n} to {most}" if scope.min_n > 1 else f"up to {most}"
        facts = [f"{count} integers from 0 to {top}", f"k={k}" if k else "every k"]
        facts += [f"{name} {', '.join(map(str, choices))}"] if choices != [None] else []
        facts += ["each pair joined by no edge, weight 1 or an infinite one"] if scope.definition(objective).cut else []
        facts += [f"min_size {', '.join(map(str, _min_sizes(scope)))}"] if scope.min_size != 1 else []
        facts += [f"without {', '.join(scope.without)}"] if scope.without else []
        lines.append(f"  {objective}: {'; '.join(facts)}")
    return "\n".join(lines)


def every_instance(scope: Scope, seed: int) -> Iterator[Problem]:
    """Small ones first. The seed only chooses the order in which each instance lists its nodes."""
    rng = Random(seed)
    for n, objective in product(range(1, 7), scope.objectives):
        most, top = _limits(scope, objective)
        if n > most or n not in scope.sizes(objective):
            continue
        name, choices = _variants(scope, objective)
        definition = scope.definition(objective)
        ks = scope.cluster_counts(objective, n)
        for rest in combinations_with_replacement(range(top + 1), n - 1):
            values = (0, *rest)
            graphs = _graphs(values) if definition.cut else [[]]
            for edges, k, choice, min_size in product(graphs, ks, choices, _min_sizes(scope)):
                order = rng.sample(range(n), n)
                moved = [(order.index(i), order.index(j), w) for i, j, w in edges]
                problem = Problem(
                    definition, [values[i] for i in order], k, edges=moved, min_size=min_size, **{name: choice}
                )
                if scope.admits(problem):
                    yield problem


def _graphs(values: tuple[int, ...]) -> Iterator[list[tuple[int, int, float]]]:
    """One graph of each class under swaps of equal values: the one whose weights list first."""
    pairs = list(combinations(range(len(values)), 2))
    swaps = [p for p in permutations(range(len(values))) if tuple(values[i] for i in p) == values]
    images = [[pairs.index((min(p[i], p[j]), max(p[i], p[j]))) for i, j in pairs] for p in swaps]
    for weights in product(_WEIGHTS, repeat=len(pairs)):
        if all(weights <= tuple(weights[e] for e in image) for image in images):
            yield [(i, j, w) for (i, j), w in zip(pairs, weights) if w]
