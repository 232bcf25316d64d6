"""The seeded families of instances that the studies and the benchmarks of the hard variants share."""

from collections.abc import Callable
from fractions import Fraction
from itertools import combinations
from random import Random
from typing import Any

from rangeclust.fast_algorithms.paper.reductions import reduce_bisection, reduce_k_cut
from rangeclust.formats.load import checked_cut_weight
from rangeclust.problems.exact.numbers import exact_text, parse, to_count
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError, quoted

Triples = list[tuple[int, int, int]]

# At cut weight 1, the mean edge weighs as much as the mean gap between neighbouring values.
CUT_WEIGHTS = ("0.001", "0.01", "0.1", "1", "10", "100")
_GAP, _HEAVIEST = 1000, 9
_MOST = 3000  # values; the edges are drawn from a list of all pairs


def _random(rng: Random, n: int, k: int, values: list[int]) -> Triples:
    """3n edges, anywhere."""
    pairs = list(combinations(range(n), 2))
    return [(i, j, rng.randint(1, _HEAVIEST)) for i, j in rng.sample(pairs, min(3 * n, len(pairs)))]


def _grid(rng: Random, n: int, k: int, values: list[int]) -> Triples:
    """A grid whose rows follow the values, as in a picture of a slope."""
    order, width = sorted(range(n), key=values.__getitem__), round(n**0.5)
    rows = [order[start : start + width] for start in range(0, n, width)]
    nodes = [node for row in rows for node in rng.sample(row, len(row))]
    pairs = [(i, i + 1) for i in range(n - 1) if (i + 1) % width] + [(i, i + width) for i in range(n - width)]
    return [(nodes[i], nodes[j], rng.randint(1, _HEAVIEST)) for i, j in pairs]


def _planted(rng: Random, n: int, k: int, values: list[int]) -> Triples:
    """k groups that ignore the values, with 3n edges inside them and n/10 between."""
    pairs = list(combinations(range(n), 2))
    inside, between = ([(i, j) for i, j in pairs if (i % k == j % k) == same] for same in (True, False))
    chosen = rng.sample(inside, min(3 * n, len(inside))) + rng.sample(between, min(n // 10, len(between)))
    return [(i, j, rng.randint(1, _HEAVIEST)) for i, j in chosen]


def _tied(rng: Random, n: int, k: int, values: list[int]) -> Triples:
    """The random graph, and a very heavy edge from each low value to the one n/2 places above it."""
    order = sorted(range(n), key=values.__getitem__)
    return _random(rng, n, k, values) + [(i, j, 10**5 * n) for i, j in zip(order[: n // 2], order[n // 2 :])]


GRAPHS: dict[str, Callable[[Random, int, int, list[int]], Triples]] = {
    "random": _random,
    "grid": _grid,
    "planted": _planted,
    "tied": _tied,
}
FAMILIES = (*GRAPHS, "reduction")


def generate(
    family: str, objective: str, n: int, k: int = 2, seed: int = 0, *, cut_weight: Any = "0.1", min_size: int = 1
) -> Problem:
    """An instance of one of the studies' families: "random", "grid", "planted", "tied" or "reduction".

    The objective is "range-cut" or "normalized-range-cut". At `cut_weight` 1, the mean edge weighs as much as the mean
    gap between neighbouring values. A "reduction" has no cut weight.
    """
    if family not in FAMILIES:
        raise InputError(f"unknown family {quoted(family)}: use one of {', '.join(FAMILIES)}")
    if objective not in ("range-cut", "normalized-range-cut"):
        raise InputError(f"the families are graphs, for range-cut and normalized-range-cut, not {quoted(objective)}")
    n, k = to_count(n, "n"), to_count(k, "k")
    if not (2 <= n <= _MOST and 1 <= k <= n):
        raise InputError(f"n is {n} and k is {k}, but 2 ≤ n ≤ {_MOST:,} and 1 ≤ k ≤ n must hold")
    if family == "reduction" and objective == "normalized-range-cut" and n % 4:
        raise InputError(f"the reduction of a bisection has twice an even number of values, which {n} is not")
    weight = exact_text(checked_cut_weight(cut_weight))
    return instance(objective, family, n, k, weight, to_count(seed, "seed")).replace(min_size=min_size)


def instance(objective: str, family: str, n: int, k: int, cut_weight: str, seed: int) -> Problem:
    """Uniform values on a family's graph. The objective and the cut weight change neither.

    A "reduction" is the paper's, of a random graph, and has no cut weight; n counts its values.
    """
    rng = Random(f"{family}/{n}/{seed}")
    values = [rng.randrange(_GAP * n) for _ in range(n)]
    if family == "reduction":
        if objective == "range-cut":
            return reduce_k_cut(n, _random(rng, n, k, values), k).problem
        return reduce_bisection(n // 2, _random(rng, n // 2, k, values)).problem.replace(k=k)
    unit = parse(cut_weight, "the cut weight") * _GAP / Fraction(1 + _HEAVIEST, 2)
    return Problem(objective, values, k, edges=[(i, j, w * unit) for i, j, w in GRAPHS[family](rng, n, k, values)])
