"""Whether an instance can tell right code from code that returns just any partition."""

from collections.abc import Iterator

import numpy as np

from rangeclust.problems.evaluate import evaluate
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.pieces import components
from rangeclust.problems.problem import Problem

_RANDOM_PROBES = 6


def has_choice(problem: Problem) -> bool:
    """Whether two partitions of different finite cost are found. Only a few are tried, so a yes alone is certain."""
    costs = set()
    for labels in _probes(problem):
        if np.bincount(labels).min() >= problem.min_size:
            costs.add(evaluate(problem, labels))
        if len(costs) > 1:
            return True
    return False


def _probes(problem: Problem) -> Iterator[Array]:
    edges, k = problem.edges, problem.k
    piece = components(problem.n, edges.tails[edges.infinite], edges.heads[edges.infinite])
    count = int(piece.max()) + 1
    if k == 1 or count < k or (count == k and problem.interchangeable):
        return
    first_members = np.unique(piece, return_index=True)[1]
    rank = np.argsort(np.argsort(problem.values.data[first_members], kind="stable"))
    dealt_in_turn = rank % k
    yield dealt_in_turn[piece]
    yield (rank * k // count)[piece]
    yield np.minimum(rank, k - 1)[piece]
    yield np.minimum(count - 1 - rank, k - 1)[piece]
    source = np.random.RandomState(0)
    for _ in range(_RANDOM_PROBES):
        yield source.permutation(dealt_in_turn)[piece]
