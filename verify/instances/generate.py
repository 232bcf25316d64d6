"""Seeded instances. A scope, a seed and an index determine a case, and small cases come first."""

import math
from collections import Counter
from collections.abc import Collection
from fractions import Fraction
from itertools import accumulate
from random import Random
from typing import Any

from rangeclust.problems.errors import InputError
from rangeclust.problems.normalizer import NAMED
from rangeclust.problems.objectives import OBJECTIVES
from rangeclust.problems.problem import Problem
from rangeclust.verify.instances.families import GRAPHS, KS, NUMBERS, ODDS, SHAPES, TWISTS, Numbers
from rangeclust.verify.instances.scope import Scope

_ATTEMPTS = 2000
_GAMMAS = [Fraction(text) for text in ("1", "1/2", "1/2", "1/3", "2/3", "1/10", "9/10", "3/4", "1/1000")]


def generate(scope: Scope, seed: int, index: int) -> Problem:
    objectives = scope.objectives
    turn, which = divmod(index, len(objectives))
    rng = Random(f"{seed}/{objectives[which]}/{turn}")
    ceiling = min(3 + turn // 3 if turn < 27 else int(12 * 1.1 ** min(turn - 27, 200)), scope.max_n)
    floor = 2 if OBJECTIVES[objectives[which]].parameter == "gamma" else scope.k or 1
    for attempt in range(_ATTEMPTS):
        # A tight scope may admit small instances only.
        low = 1 if rng.random() < 0.1 or attempt > 100 else (ceiling + 2) // 2
        problem = _draw(rng, scope, objectives[which], max(rng.randint(min(low, ceiling), ceiling), floor))
        if scope.admits(problem):
            return problem
    raise InputError("no instance fits these restrictions")


def _pick(rng: Random, families: Collection[str], scope: Scope) -> str:
    names = [name for name in families if name in scope.families] or list(families)
    return rng.choices(names, [ODDS.get(name, 1) for name in names])[0]


def _draw(rng: Random, scope: Scope, objective: str, n: int) -> Problem:
    definition = OBJECTIVES[objective]
    weighted = definition.parameter == "gamma"
    normalized = definition.parameter == "normalizer"
    numbers = NUMBERS[_pick(rng, NUMBERS, scope)](rng)
    # Noise matters where it decides between partitions that would tie, and equal gaps give the most ties.
    close_call = numbers.noise and rng.random() < 0.6 and not SHAPES.keys() & scope.families
    shape = SHAPES["equal-gaps" if close_call else _pick(rng, SHAPES, scope)](rng, n)
    if rng.random() < 0.8:  # otherwise the graph follows the order of the values
        rng.shuffle(shape)
    k = 2 if weighted else scope.k or min(max(KS[_pick(rng, KS, scope)](rng, shape), 1), n)
    extra: dict[str, Any] = {}
    if weighted:
        extra["gamma"] = scope.gamma or rng.choice(_GAMMAS)
    if normalized:
        extra["normalizer"] = scope.normalizer or _normalizer(rng, n, k)
    place = rng.sample(range(n), n)
    if definition.cut:
        widen = rng.choice([1, n, 12]) if normalized else 1  # so that range / size can match whole weights
        shape = [x * widen for x in shape]
        edges = _edges(rng, scope, shape, k, numbers, normalized)
        extra["edges"] = [(*rng.sample([place[i], place[j]], 2), w) for i, j, w in rng.sample(edges, len(edges))]
    values = [Fraction(0)] * n
    centre = sorted(shape)[n // 2] + rng.randint(0, 1) if numbers.centred else 0
    for i, x in enumerate(shape):
        values[place[i]] = numbers.offset + numbers.length(rng, x - centre)
    return Problem(objective, values, k, **extra)


def _normalizer(rng: Random, n: int, k: int) -> str | list[int]:
    choice = rng.choice(["size", "size", "size", "size", *NAMED, "steps", "any", "spike", "spike", "spike"])
    if choice == "steps":
        return list(accumulate((rng.choice([0, 0, 1, 3]) for _ in range(n - 1)), initial=1))
    if choice == "spike":  # a cluster of the favoured size takes the outliers, so the optimum is seldom runs
        favoured = rng.randint(2, max(n - k, 2))
        return [100 if size == favoured else 1 for size in range(1, n + 1)]
    return [rng.randint(1, 6) for _ in range(n)] if choice == "any" else choice


def _edges(
    rng: Random, scope: Scope, shape: list[int], k: int, numbers: Numbers, normalized: bool
) -> list[tuple[int, int, Fraction | float]]:
    """Weights are drawn so that a typical cut and a typical range are of one size, give or take."""
    n, spread = len(shape), max(shape) - min(shape)
    pairs = Counter(GRAPHS[_pick(rng, GRAPHS, scope)](rng, n, k))
    typical = spread / (n / 2 if normalized else 1) / max(len(pairs) / 3, 1) * rng.choice([0.3, 1, 2, 5, 15])
    top = max(math.ceil(typical), 2)
    uniform = rng.random() < 0.15
    edges: list[tuple[int, int, Fraction | float]] = [
        (i, j, numbers.length(rng, times**2 * (top if uniform else rng.randint(1, top))))
        for (i, j), times in pairs.items()
    ]
    twists = [name for name in TWISTS if name in scope.families or rng.random() < 0.27] if n > 1 else []
    ascending = sorted(range(n), key=shape.__getitem__)
    if "zero" in twists:
        edges = [(i, j, w * (rng.random() < 0.7)) for i, j, w in edges]
    for twist in twists:
        for _ in range(rng.randint(1, 3 * n if twist == "zero" else 2)):
            i, j = rng.sample(range(n), 2)
            if twist == "infinite" and rng.random() < 0.6:  # where the ranges alone would split
                i, j = rng.choice([ascending[:2], ascending[-2:], ascending[:: n - 1]])
            if twist == "parallel" and edges:
                i, j, _ = rng.choice(edges)
            if twist == "tied-extremes":
                i, j = ascending[:: n - 1]
            heavy = numbers.length(rng, rng.randint(1, 2 * spread + top) if twist == "tied-extremes" else top)
            edges.append((i, j, math.inf if twist == "infinite" else heavy * (twist != "zero")))
    return edges
