"""The named families that generated instances are drawn from.

An instance starts in small integers: a shape of values, a graph and a k. A number family then moves it to
where arithmetic goes wrong, and keeps its close calls close.
"""

import math
from collections.abc import Callable
from itertools import combinations, pairwise
from random import Random
from typing import TypeAlias

from rangeclust.verify.instances.generators.number_families import NUMBERS
from rangeclust.verify.instances.generators.symmetries import SYMMETRIES

NodePairs: TypeAlias = list[tuple[int, int]]


def _ties(rng: Random, n: int) -> list[int]:
    levels = rng.sample(range(12), rng.randint(1, min(n // 2 + 1, 5)))
    return [rng.choice(levels) for _ in range(n)]


def _from_gaps(rng: Random, n: int, gaps: list[int]) -> list[int]:
    values = [0]
    for _ in range(n - 1):
        values.append(values[-1] + rng.choice(gaps))
    return values


SHAPES: dict[str, Callable[[Random, int], list[int]]] = {
    "small": lambda rng, n: [rng.randint(0, n + 2) for _ in range(n)],
    "spread": lambda rng, n: rng.sample(range(10 * n + 20), n),
    "ties": _ties,
    "equal-gaps": lambda rng, n: _from_gaps(rng, n, rng.choice([[1], [2], [1, 1, 2], [3, 3, 4]])),
    "clumps": lambda rng, n: _from_gaps(rng, n, [0, 1, 1, 2, 3, 9, 10, 20]),
    "core": lambda rng, n: [(2 * i - n + 1) * abs(2 * i - n + 1) + n * n + rng.randint(0, 2) for i in range(n)],
    "doubling": lambda rng, n: [rng.choice([-1, 1]) * 2 ** rng.randint(0, 7) + 128 for _ in range(n)],
}


def _random_pairs(rng: Random, nodes: range, count: int) -> NodePairs:
    if len(nodes) < 2:
        return []
    return sorted({(min(ends := rng.sample(nodes, 2)), max(ends)) for _ in range(count)})


def _grid(rng: Random, n: int, k: int) -> NodePairs:
    width = max(math.isqrt(n), 2)
    return [(i, i + 1) for i in range(n - 1) if (i + 1) % width] + [(i, i + width) for i in range(n - width)]


def _groups(rng: Random, n: int, k: int) -> NodePairs:
    ends = [0, *sorted(rng.sample(range(1, n), min(rng.randint(1, 3), n - 1))), n]
    return [pair for a, b in pairwise(ends) for pair in _random_pairs(rng, range(a, b), 3 * (b - a))]


def _planted(rng: Random, n: int, k: int) -> NodePairs:
    """NodePairs inside a group are listed three times, which makes them heavy."""
    return 3 * _groups(rng, n, k) + _random_pairs(rng, range(n), n // 2 + 1)


def _strands(rng: Random, n: int, k: int) -> NodePairs:
    """Exactly k very heavy paths and a few light edges: the optimum's clusters overlap and nest as these do."""
    heavy = [(i, i + k) for i in range(n - k)]
    return 5 * heavy + _random_pairs(rng, range(n), rng.randint(0, n // 2))


GRAPHS: dict[str, Callable[[Random, int, int], NodePairs]] = {
    "none": lambda rng, n, k: [],
    "path": lambda rng, n, k: list(pairwise(range(n))),
    "cycle": lambda rng, n, k: [*pairwise(range(n)), *([(0, n - 1)] if n > 2 else [])],
    "grid": _grid,
    "complete": lambda rng, n, k: list(combinations(range(min(n, 60)), 2)),
    "sparse": lambda rng, n, k: _random_pairs(rng, range(n), 2 * n),
    "disconnected": _groups,
    "planted": _planted,
    "strands": _strands,
}

TWISTS = ("parallel", "zero", "infinite", "tied-extremes")

KS: dict[str, Callable[[Random, list[int]], int]] = {
    "k=1": lambda rng, values: 1,
    "k=2": lambda rng, values: 2,
    "k=3": lambda rng, values: 3,
    "k=4": lambda rng, values: 4,
    "k=any": lambda rng, values: rng.randint(2, max(min(len(values) - 2, 12), 2)),
    "k=n-1": lambda rng, values: len(values) - 1,
    "k=n": lambda rng, values: len(values),
    "k>distinct": lambda rng, values: len(set(values)) + 1,
}

# How often a family is drawn, where that is not once.
ODDS = {"plain": 7, "negative": 3, "fractional": 2, "near-ties": 2, "past-2^53": 2, "past-2^63": 3}
ODDS |= {"close-call": 3, "at-bound": 2}
ODDS |= {"ties": 2, "clumps": 2, "core": 2, "k=2": 15, "k=3": 8, "k=any": 4, "planted": 2, "strands": 4, "sparse": 2}
NAMES = (*SHAPES, *NUMBERS, *GRAPHS, *TWISTS, *SYMMETRIES, *KS)
