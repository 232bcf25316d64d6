"""`brute`: every partition, scored by the definition.

A cluster is a bit mask. Each subset's cost and the weight that leaves it are tabulated once, as integers, so
that the cost of a partition comes from 2k table entries.
"""

import math
from fractions import Fraction
from functools import cache, lru_cache
from itertools import permutations

import numpy as np

from rangeclust.problems.exact.arrays import INT64_SAFE, Array, packed, times, total
from rangeclust.problems.objectives import RangeCost
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import INFEASIBLE, TIME_LIMIT, Claim
from rangeclust.runtime.deadline import Deadline, OutOfTime

MAX_N = 20
MAX_PARTITIONS = 2_000_000
_BATCH = 50_000


@cache
def count_partitions(n: int, k: int) -> int:
    if k in (0, n) or k > n:
        return int(k == n)
    return k * count_partitions(n - 1, k) + count_partitions(n - 1, k - 1)


def limit(problem: Problem) -> str | None:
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


def _range_costs(problem: Problem) -> tuple[list[Array], int]:
    """For each label, every subset's cost as that cluster, times a common denominator; and that denominator."""
    n, values = problem.n, problem.integers.values
    sizes = np.zeros(1 << n, dtype=np.int64)
    least = np.full(1 << n, values.max(), values.dtype)
    greatest = np.zeros(1 << n, values.dtype)
    for i in range(n):  # the subsets whose last node is i are the earlier ones plus i
        old, new = slice(0, 1 << i), slice(1 << i, 2 << i)
        sizes[new] = sizes[old] + 1
        least[new] = np.minimum(least[old], values[i : i + 1])
        greatest[new] = np.maximum(greatest[old], values[i : i + 1])

    largest_size = n - problem.k + 1
    labels = range(1 if problem.interchangeable else problem.k)
    rates = [[problem.range_weight(label, size) for size in range(1, largest_size + 1)] for label in labels]
    common = math.lcm(*(rate.denominator for row in rates for rate in row))
    tables = []
    for row in rates:
        by_size = [0] * (n + 1)  # the empty set, and sets too large to be a cluster, are never looked up
        by_size[1 : largest_size + 1] = [int(rate * common) for rate in row]
        dtype = np.int64 if max(by_size) * (int(values.max()) + 1) < INT64_SAFE else object
        tables.append((greatest - least).astype(dtype) * np.array(by_size, dtype)[sizes])
    if problem.interchangeable:
        tables *= problem.k
    return tables, common * problem.integers.scale


def _any_costs(problem: Problem, partitions: Array, deadline: Deadline) -> tuple[list[Array], int]:
    """The same as `_range_costs`, by one call of the cost for each subset that is a cluster of some partition."""
    values = list(problem.values)
    ascending = sorted(range(problem.n), key=values.__getitem__)
    costs = [Fraction(0)] * (1 << problem.n)
    for mask in np.unique(partitions).tolist():
        deadline.check()
        costs[mask] = problem.definition.cost_of(tuple(values[i] for i in ascending if mask >> i & 1))
    common = math.lcm(problem.integers.scale, *{cost.denominator for cost in costs})
    return [packed(int(cost * common) for cost in costs)] * problem.k, common


def _leaving_weights(weights: Array) -> Array:
    """The weight of the edges that leave each subset. `weights` is a symmetric matrix."""
    n = len(weights)
    degrees = weights.sum(axis=1)
    leaving = np.zeros(1 << n, weights.dtype)
    to_later = np.zeros((1, n), weights.dtype)  # from each subset so far to node i, i + 1, …
    for i in range(n):
        old, new = slice(0, 1 << i), slice(1 << i, 2 << i)
        leaving[new] = leaving[old] + degrees[i] - 2 * to_later[:, 0]
        to_later = np.concatenate([to_later[:, 1:], to_later[:, 1:] + weights[i, i + 1 :]])
    return leaving


def solve(problem: Problem, deadline: Deadline) -> Claim:
    """The cheapest of all partitions, for any objective."""
    n, k, edges, cluster_cost = problem.n, problem.k, problem.edges, problem.definition.cost
    partitions = _partitions(n, k)
    if problem.min_size > 1:
        partitions = partitions[:, np.bitwise_count(partitions).min(axis=0) >= min(problem.min_size, n + 1)]
    try:
        if isinstance(cluster_cost, RangeCost):
            tables, denominator = _range_costs(problem)
        else:
            tables, denominator = _any_costs(problem, partitions, deadline)
    except OutOfTime:
        return Claim(None, Fraction(0), TIME_LIMIT)

    weights = times(problem.integers.weights, denominator // problem.integers.scale)
    forbidden = sum(int(table.max()) for table in tables) + total(weights) + 1  # above any finite cost
    dtype = np.int64 if 4 * forbidden * (int(edges.infinite.sum()) + 1) < INT64_SAFE else object
    weights = weights.astype(dtype)
    weights[edges.infinite] = forbidden
    matrix = np.zeros((n, n), dtype)
    np.add.at(matrix, (edges.tails, edges.heads), weights)
    leaving = _leaving_weights(matrix + matrix.T)

    if not problem.interchangeable:
        partitions = np.hstack([partitions[list(order)] for order in permutations(range(k))])
    best, labels = forbidden, None
    for start in range(0, partitions.shape[1], _BATCH):
        if start and deadline.expired():
            return Claim(labels, Fraction(0), TIME_LIMIT)
        batch = partitions[:, start : start + _BATCH]
        terms = np.array([table[masks] for table, masks in zip(tables, batch)], dtype)
        costs = terms.max(axis=0) if problem.definition.combine == "max" else terms.sum(axis=0)
        if len(edges):
            costs = costs + leaving[batch].sum(axis=0) // 2  # a cut edge leaves two clusters
        winner = costs.argmin()
        if costs[winner] < best:
            best = int(costs[winner])
            is_member = (batch[:, winner, None] >> np.arange(n)) & 1
            labels = is_member.argmax(axis=0)
    return INFEASIBLE if labels is None else Claim(labels, Fraction(best, denominator))
