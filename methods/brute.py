"""`brute`: every partition, scored by the definition.

A cluster is a bit mask. Each subset's range and boundary is tabulated once, so that the cost of a
partition is a sum, or a maximum, of k table entries.
"""

import math
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np

from rangeclust.problems.deadline import Deadline
from rangeclust.problems.exact_array import INT64_SAFE, Array, total
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import INFEASIBLE, TIME_LIMIT, Claim

MAX_N = 20
MAX_PARTITIONS = 2_000_000
_BATCH = 50_000


@cache
def count_partitions(n: int, k: int) -> int:
    if k in (0, n) or k > n:
        return int(k == n)
    return k * count_partitions(n - 1, k) + count_partitions(n - 1, k - 1)


def refusal(problem: Problem) -> str | None:
    if problem.n <= MAX_N and count_partitions(problem.n, problem.k) <= MAX_PARTITIONS:
        return None
    return f"it is limited to {MAX_N} values and {MAX_PARTITIONS:,} partitions (any k up to n=12)"


@lru_cache(maxsize=128)
def _partitions(n: int, k: int) -> Array:
    """Shape (k, count): the last node joins a cluster of a partition of the others, or is alone."""
    if count_partitions(n, k) == 0 or n == 0:
        return np.zeros((k, int(n == k)), dtype=np.int32)
    last = np.int32(1 << (n - 1))
    joined = [_partitions(n - 1, k) + last * (np.arange(k) == c)[:, None] for c in range(k)]
    others = _partitions(n - 1, k - 1)
    return np.hstack([*joined, np.vstack([others, np.full(others.shape[1], last)])])


def _subset_tables(values: Array, weights: Array) -> tuple[Array, Array, Array]:
    """Each subset's size, range and weight of leaving edges. `weights` is a symmetric matrix."""
    n = len(values)
    sizes = np.zeros(1 << n, dtype=np.int64)
    least, greatest = np.full(1 << n, values.max(), values.dtype), np.zeros(1 << n, values.dtype)
    leaving, inward = np.zeros(1 << n, values.dtype), np.zeros((1, n), values.dtype)
    degrees = weights.sum(axis=1)
    for i in range(n):  # the subsets that hold node i are the earlier ones plus i
        old, new = slice(0, 1 << i), slice(1 << i, 2 << i)
        sizes[new] = sizes[old] + 1
        least[new] = np.minimum(least[old], values[i : i + 1])
        greatest[new] = np.maximum(greatest[old], values[i : i + 1])
        leaving[new] = leaving[old] + degrees[i] - 2 * inward[:, 0]
        inward = np.concatenate([inward[:, 1:], inward[:, 1:] + weights[i, i + 1 :]])  # to each later node
    return sizes, greatest - least, leaving


def solve(problem: Problem, deadline: Deadline) -> Claim:
    n, k, numbers, edges = problem.n, problem.k, problem.integers, problem.edges
    roles = 2 if problem.kind.weighted else 1
    factors = [[problem.range_weight(c, size) for size in range(1, n - k + 2)] for c in range(roles)]
    common = math.lcm(*(factor.denominator for row in factors for factor in row))
    whole = [[0, *(int(factor * common) for factor in row), *[0] * (k - 1)] for row in factors]
    # An infinite edge gets a weight above any finite cost. Costs are doubled, as a cut edge leaves twice.
    forbidden = k * (int(numbers.values.max()) + 1) * max(map(max, whole)) + common * total(numbers.weights) + 1
    dtype = np.int64 if 4 * (forbidden + common) * (int(edges.infinite.sum()) + 1) < INT64_SAFE else object
    weights = np.zeros((n, n), dtype)
    scaled = numbers.weights.astype(dtype) * common
    scaled[edges.infinite] = forbidden
    np.add.at(weights, (edges.tails, edges.heads), scaled)
    sizes, ranges, leaving = _subset_tables(numbers.values.astype(dtype), weights + weights.T)
    tables = [2 * ranges * np.array(row, dtype)[sizes] + leaving for row in whole]

    partitions = _partitions(n, k)
    if problem.kind.weighted:  # its two clusters are not interchangeable
        partitions = np.hstack([partitions, partitions[::-1]])
    best, labels = 2 * forbidden, None
    for start in range(0, partitions.shape[1], _BATCH):
        if start and deadline.expired():
            return Claim(labels, Fraction(0), TIME_LIMIT)
        batch = partitions[:, start : start + _BATCH]
        terms = np.array([tables[c % roles][batch[c]] for c in range(k)])
        costs = terms.max(axis=0) if problem.kind.bottleneck else terms.sum(axis=0)
        if costs[winner := costs.argmin()] < best:
            best, labels = int(costs[winner]), ((batch[:, winner, None] >> np.arange(n)) & 1).argmax(axis=0)
    return INFEASIBLE if labels is None else Claim(labels, Fraction(best, 2 * common * numbers.scale))
