"""The vectors of cluster sizes that could still hold a better partition, for the normalized objectives."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from rangeclust.problems.objectives import NORMALIZED_RANGE_CUT, NORMALIZED_RANGE_SUM, require_served
from rangeclust.problems.pieces import Pieces
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline

# The bounds of single clusters are added up, so the objective must be a sum.
SERVED = (NORMALIZED_RANGE_SUM, NORMALIZED_RANGE_CUT)


def cluster_bounds(problem: Problem, pieces: Pieces, deadline: Deadline) -> dict[int, Fraction]:
    """For each size that whole pieces add up to, the least that a cluster pays: range plus half its edges."""
    require_served(problem.definition, SERVED, "the bound by sizes")
    sums = 1
    for size in pieces.sizes.tolist():
        sums |= sums << size
    ranges, leaving = _least_ranges(pieces, deadline), _least_leaving(pieces, deadline)
    return {
        s: (ranges[s] * problem.range_weight(0, s) + Fraction(leaving[s], 2)) / problem.integers.scale
        for s in problem.sizes
        if sums >> s & 1
    }


def _least_ranges(pieces: Pieces, deadline: Deadline) -> list[int]:
    """Entry s: the shortest interval that holds whole pieces of total size s or more."""
    order = np.argsort(pieces.greatest, kind="stable")
    least, greatest, sizes = pieces.least[order], pieces.greatest[order], pieces.sizes[order]
    shortest = np.full(len(pieces.of) + 1, greatest[-1], dtype=greatest.dtype)
    for low in np.unique(least):
        deadline.check()
        held = least >= low
        np.minimum.at(shortest, np.cumsum(sizes[held]), greatest[held] - low)
    return list(np.minimum.accumulate(shortest[::-1])[::-1].tolist())


def _least_leaving(pieces: Pieces, deadline: Deadline) -> list[int]:
    """Entry s: a bound on the weight leaving s values, as each piece keeps few neighbours with it."""
    n = len(pieces.of)
    weights: list[dict[int, int]] = [{} for _ in range(len(pieces))]
    for p, q, weight in zip(pieces.tails.tolist(), pieces.heads.tolist(), pieces.weights.tolist()):
        weights[p][q] = weights[q][p] = weights[p].get(q, 0) + weight
    heaviest_first = [sorted(row.values(), reverse=True) for row in weights]
    smallest, largest = int(pieces.sizes.min()), int(pieces.sizes.max())
    bounds = [0] * (n + 1)
    for s in range(smallest, min(n, (max(map(len, weights)) + 1) * smallest) + 1):
        deadline.check()
        lost = sorted(sum(row[s // smallest - 1 :]) for row in heaviest_first)
        bounds[s] = sum(lost[: math.ceil(s / largest)])
    return [max(bounds[s], bounds[n - s]) for s in range(n + 1)]  # the same edges leave the complement


def size_vectors(
    bounds: dict[int, Fraction], n: int, k: int, cutoff: Fraction | float, deadline: Deadline
) -> Iterator[tuple[Fraction, tuple[int, ...]]]:
    """Each ascending vector of k sizes that adds up to n and is bounded below `cutoff`, with that bound."""
    stack: list[tuple[Fraction, tuple[int, ...]]] = [(Fraction(0), ())]
    while stack:
        deadline.check()
        bound, sizes = stack.pop()
        if len(sizes) == k:
            yield bound, sizes
            continue
        left, missing = n - sum(sizes), k - len(sizes)
        smallest = left if missing == 1 else max(sizes, default=1)
        for size in range(smallest, left // missing + 1):
            if size in bounds and bound + bounds[size] < cutoff:
                stack.append((bound + bounds[size], (*sizes, size)))
