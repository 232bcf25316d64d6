"""Sketches of a few values, from the named families."""

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from itertools import accumulate
from random import Random
from typing import Any

import numpy as np

from rangeclust.problems.normalizer import NAMED
from rangeclust.problems.objectives import Objective
from rangeclust.verify.instances.generators.families import GRAPHS, KS, SHAPES, TWISTS
from rangeclust.verify.instances.generators.number_families import Numbers, draw_gamma
from rangeclust.verify.instances.generators.sketch import NEVER, Sketch
from rangeclust.verify.instances.generators.symmetries import SYMMETRIES, symmetric_arrangement
from rangeclust.verify.instances.scope import ANY_SIZE, Scope, nearest

_MOST_FOR_FALLING = 12  # beyond that, no reference is quick


def pick(rng: Random, families: Collection[str], scope: Scope, odds: dict[str, int] | None = None) -> str:
    """One of the families, from those that the scope names if there are any."""
    names = [name for name in families if name in scope.families] or list(families)
    odds = odds or scope.odds
    return rng.choices(names, [odds.get(name, 1) for name in names])[0]


def draw_numbers(rng: Random, scope: Scope, odds: dict[str, int] | None = None) -> Numbers:
    families = scope.number_families
    return families[pick(rng, families, scope, odds)](rng)


def small_sketch(
    rng: Random, scope: Scope, objective: Objective, n: int, numbers: Numbers, k: int | None = None
) -> Sketch:
    """`k` is drawn too, unless it is given or fixed."""
    # Noise matters where it decides between partitions that would tie, and equal gaps give the most ties.
    wants_ties = numbers.noise and rng.random() < 0.6 and not SHAPES.keys() & scope.families
    shape = SHAPES["equal-gaps" if wants_ties else pick(rng, SHAPES, scope)](rng, n)
    if rng.random() < 0.8:  # otherwise the graph follows the order of the values
        rng.shuffle(shape)
    k = scope.fixed_k(objective.name) or k or KS[pick(rng, KS, scope)](rng, shape)
    k = fitting_k(rng, scope, objective, n, k)
    options = draw_options(rng, scope, objective, n, k)
    if not objective.cut:
        return Sketch(objective, np.array(rng.sample(shape, n)), k, options)
    normalized = objective.parameter == "normalizer"
    widen = rng.choice([1, n, 12]) if normalized else 1  # so that range / size can match whole weights
    shape = [x * widen for x in shape]
    edges = [(*rng.sample([i, j], 2), weight) for i, j, weight in _edges(rng, scope, shape, k, normalized)]
    rng.shuffle(edges)
    tails, heads, weights = np.array(edges, dtype=np.int64).reshape(-1, 3).T
    sketch = Sketch(objective, np.array(shape), k, options, tails, heads, weights)
    return sketch.reordered(np.array(rng.sample(range(n), n)))


def wants_symmetry(rng: Random, scope: Scope, share: float) -> bool:
    """Whether to draw an instance with coincidences. The families that the scope names decide, unless they are of k."""
    named = set(scope.families) - KS.keys()
    if named & SYMMETRIES.keys():
        return rng.choice(sorted(named - scope.number_families.keys())) in SYMMETRIES
    if named:
        return False
    return share > 0 and rng.random() < share


def symmetric_numbers(rng: Random, scope: Scope) -> Numbers:
    """Mostly plain, and never with noise, which would undo the coincidences."""
    return replace(draw_numbers(rng, scope, scope.odds | {"plain": 100}), noise=0, tuned=False)


def symmetric_sketch(rng: Random, scope: Scope, objective: Objective, n: int, k: int | None = None) -> Sketch:
    """`k` is drawn too, unless it is given or fixed."""
    arrangement = symmetric_arrangement(rng, pick(rng, SYMMETRIES, scope), n, objective.cut)
    k = scope.fixed_k(objective.name) or k or KS[pick(rng, KS, scope)](rng, arrangement.values)
    k = fitting_k(rng, scope, objective, n, k)
    edges = arrangement.edges if rng.random() < 0.5 else rng.sample(arrangement.edges, len(arrangement.edges))
    tails, heads, weights = np.array(edges, dtype=np.int64).reshape(-1, 3).T
    options = draw_options(rng, scope, objective, n, k)
    sketch = Sketch(objective, np.array(arrangement.values), k, options, tails, heads, weights)
    as_built, ascending, shuffled = np.arange(n), np.argsort(sketch.values, kind="stable"), rng.sample(range(n), n)
    return sketch.reordered(np.array(rng.choice([as_built, ascending, shuffled])))


def fitting_k(rng: Random, scope: Scope, objective: Objective, n: int, k: int) -> int:
    """The nearest k that the scope allows. Mostly it is also low enough for the least size to fit."""
    if scope.min_size != 1 and not scope.fixed_k(objective.name) and rng.random() >= 0.1:
        k = min(k, n // (2 if isinstance(scope.min_size, str) else scope.min_size))
    return nearest(k, scope.cluster_counts(objective.name, n))


def draw_options(rng: Random, scope: Scope, objective: Objective, n: int, k: int) -> dict[str, Any]:
    """The least size, and gamma or a normalizer if the objective has one."""
    allowed = scope.least_sizes(n, k)
    min_size = allowed[-1]
    if scope.min_size == ANY_SIZE and rng.random() >= 0.05:
        largest = n // k
        min_size = rng.choice([largest, min(2, largest), rng.randint(1, largest)])
    return {"min_size": min_size} | _parameter(rng, scope, objective, n, k)


def _parameter(rng: Random, scope: Scope, objective: Objective, n: int, k: int) -> dict[str, Any]:
    if objective.parameter == "gamma":
        return {"gamma": scope.gamma or draw_gamma(rng, scope.limits)}
    if objective.parameter == "normalizer":
        may_fall = n <= max(_MOST_FOR_FALLING, scope.max_n)
        return {"normalizer": scope.normalizer or _normalizer(rng, n, k, may_fall)}
    return {}


def _normalizer(rng: Random, n: int, k: int, may_fall: bool) -> str | list[int]:
    choices = ["size", "size", "size", "size", *NAMED, "steps"]
    choice = rng.choice([*choices, "any", "spike", "spike", "spike"] if may_fall else [*choices, "steps"])
    if choice == "steps":
        return list(accumulate(rng.choices([0, 0, 1, 3], k=n - 1), initial=1))
    if choice == "spike":  # a cluster of the favoured size takes the outliers, so the optimum is seldom runs
        favoured = rng.randint(2, max(n - k, 2))
        return [100 if size == favoured else 1 for size in range(1, n + 1)]
    return [rng.randint(1, 6) for _ in range(n)] if choice == "any" else choice


def _edges(rng: Random, scope: Scope, shape: list[int], k: int, normalized: bool) -> list[tuple[int, int, int]]:
    """Weights are drawn so that a typical cut and a typical range are of one size, give or take."""
    n, spread = len(shape), max(shape) - min(shape)
    pairs = Counter(GRAPHS[pick(rng, GRAPHS, scope)](rng, n, k))
    typical = spread / (n / 2 if normalized else 1) / max(len(pairs) / 3, 1) * rng.choice([0.3, 1, 2, 5, 15])
    top = max(math.ceil(typical), 2)
    uniform = rng.random() < 0.15
    edges = [(i, j, times**2 * (top if uniform else rng.randint(1, top))) for (i, j), times in pairs.items()]
    twists = [name for name in TWISTS if name in scope.families or rng.random() < 0.27] if n > 1 else []
    ascending = sorted(range(n), key=shape.__getitem__)
    if "zero" in twists:
        edges = [(i, j, w * (rng.random() < 0.7)) for i, j, w in edges]
    for twist in twists:
        for _ in range(rng.randint(1, 3 * n if twist == "zero" else 2)):
            i, j = rng.sample(range(n), 2)
            weight = {"zero": 0, "infinite": NEVER}.get(twist, top)
            if twist == "infinite" and rng.random() < 0.6:  # where the ranges alone would split
                i, j = rng.choice([ascending[:2], ascending[-2:], ascending[:: n - 1]])
            if twist == "parallel" and edges:
                i, j, _ = rng.choice(edges)
            if twist == "tied-extremes":
                i, j = ascending[:: n - 1]
                weight = rng.randint(1, 2 * spread + top)
            edges.append((i, j, weight))
    return edges
