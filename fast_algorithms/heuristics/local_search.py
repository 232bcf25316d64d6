"""A good partition for the cut objectives, with no proof: several starts, each improved by single moves.

It works in floats. That is safe, as its result is only a first incumbent, which is scored exactly.
"""

import random
from collections.abc import Iterator

import numpy as np

from rangeclust.fast_algorithms.adjacency import Adjacency, adjacency
from rangeclust.fast_algorithms.kernels import helper, runner
from rangeclust.problems.deadline import Deadline
from rangeclust.problems.exact_array import Array, total
from rangeclust.problems.incumbent import Incumbent
from rangeclust.problems.objectives import NORMALIZED_RANGE_CUT, NORMALIZED_RANGE_SUM, RANGE_CUT, require_served
from rangeclust.problems.pieces import Pieces, components, pieces_of
from rangeclust.problems.problem import Problem

SERVED = (NORMALIZED_RANGE_SUM, RANGE_CUT, NORMALIZED_RANGE_CUT)
_TRIVIAL = 10  # up to this many pieces, an exact search is quicker than a good start
_SMALL = 60
_PASS_WORK = 20_000_000
_PATIENCE = 25


def local_search(problem: Problem, deadline: Deadline) -> Array | None:
    """Labels of a good partition, or None if the problem is infeasible. The same input gives the same labels."""
    require_served(problem.definition, SERVED, "the local search")
    pieces, k = pieces_of(problem), problem.k
    if len(pieces) < k:
        return None
    best = Incumbent(problem)
    best.offer(_peeled(pieces, k)[pieces.of])
    if len(pieces) <= _TRIVIAL or k in (1, len(pieces)) or deadline.expired():
        return best.labels
    graph = adjacency(pieces)
    unit = max(int(pieces.greatest.max()), total(pieces.weights), 1)
    least, greatest, weights = (_shares(a, unit) for a in (pieces.least, pieces.greatest, graph.weights))
    rate = _rates(problem)
    improve = runner(_improve, large=len(pieces) > _SMALL)
    moves = min(len(pieces), _PASS_WORK // (len(pieces) * k))
    for labels in _starts(pieces, graph, k):
        for _ in range(10 if moves else 0):
            if deadline.expired() or not improve(
                labels, k, pieces.sizes, least, greatest, graph.first, graph.heads, weights, rate, moves
            ):
                break
        best.offer(labels[pieces.of])
        if deadline.expired():
            break
    return best.labels


def _shares(numbers: Array, unit: int) -> Array:
    return np.asarray(numbers.astype(object) / unit, dtype=np.float64)


def _rates(problem: Problem) -> Array:
    """1/f(s) for each size, kept finite."""
    if problem.normalizer is None:
        return np.ones(problem.n + 1)
    f = problem.normalizer.floats(problem.n - problem.k + 1).clip(1e-100)
    return np.concatenate([[0], 1 / f, np.zeros(problem.k)])


def _peeled(pieces: Pieces, k: int) -> Array:
    """The k-1 pieces that are cheapest alone, each as a cluster."""
    labels = np.zeros(len(pieces), dtype=np.int64)
    labels[np.argsort(pieces.alone(), kind="stable")[: k - 1]] = np.arange(1, k)
    return labels


def _starts(pieces: Pieces, graph: Adjacency, k: int) -> Iterator[Array]:
    n = len(pieces)
    yield _peeled(pieces, k)
    order = np.argsort(pieces.least, kind="stable")
    rank = np.argsort(order)
    widest = np.sort(np.argsort(-np.diff(pieces.least[order]), kind="stable")[: k - 1])
    yield np.searchsorted(widest, rank)
    yield rank * k // n
    yield _heavy_components(pieces, k)
    if n <= 2000:
        rng = random.Random(0)
        for _ in range(2 if n <= _SMALL else 12):
            yield _grown(graph, k, rng)


def _heavy_components(pieces: Pieces, k: int) -> Array:
    """Keep as many of the heaviest edges as leave k components."""
    heavy = np.argsort(-pieces.weights, kind="stable")
    low, high, labels = 0, len(heavy), np.arange(len(pieces))
    while low < high:
        middle = (low + high + 1) // 2
        trial = components(len(pieces), pieces.tails[heavy[:middle]], pieces.heads[heavy[:middle]])
        low, high, labels = (middle, high, trial) if trial.max() >= k - 1 else (low, middle - 1, labels)
    return np.minimum(labels, k - 1)


def _grown(graph: Adjacency, k: int, rng: random.Random) -> Array:
    """Regions grown breadth first around k random seeds."""
    labels = np.full(len(graph.first) - 1, -1)
    queue = rng.sample(range(len(labels)), k)
    labels[queue] = np.arange(k)
    for node in queue:
        for neighbour in graph.heads[graph.first[node] : graph.first[node + 1]].tolist():
            if labels[neighbour] < 0:
                labels[neighbour] = labels[node]
                queue.append(neighbour)
    return labels.clip(0)


@helper
def _two_least(labels: Array, k: int, numbers: Array) -> Array:
    """Each cluster's least and second least number."""
    found = np.full((k, 2), np.inf)
    for v in range(len(labels)):
        c = labels[v]
        if numbers[v] < found[c, 0]:
            found[c, 0], found[c, 1] = numbers[v], found[c, 0]
        elif numbers[v] < found[c, 1]:
            found[c, 1] = numbers[v]
    return found


def _improve(
    labels: Array,
    k: int,
    sizes: Array,
    least: Array,
    greatest: Array,
    first: Array,
    heads: Array,
    weights: Array,
    rate: Array,
    moves: int,
) -> bool:
    """One Fiduccia–Mattheyses pass: make the best move even if it costs, then return to the best point seen."""
    n = len(labels)
    link, size, negated = np.zeros((n, k)), np.zeros(k, np.int64), -greatest
    for v in range(n):
        size[labels[v]] += sizes[v]
        for a in range(first[v], first[v + 1]):
            link[v, labels[heads[a]]] += weights[a]
    current, locked = labels.copy(), np.zeros(n, np.bool_)
    change, best_change, best_step = 0.0, -1e-15, -1
    for step in range(moves):
        low, high = _two_least(current, k, least), -_two_least(current, k, negated)
        now = (high[:, 0] - low[:, 0]) * rate[size]
        cheapest, node, target = np.inf, -1, -1
        for v in range(n):
            c = current[v]
            if locked[v] or size[c] == sizes[v]:
                continue
            left = high[c, int(greatest[v] == high[c, 0])] - low[c, int(least[v] == low[c, 0])]
            leaving = left * rate[size[c] - sizes[v]] - now[c] + link[v, c]
            for d in range(k):
                if d != c:
                    widened = max(high[d, 0], greatest[v]) - min(low[d, 0], least[v])
                    delta = leaving + widened * rate[size[d] + sizes[v]] - now[d] - link[v, d]
                    if delta < cheapest:
                        cheapest, node, target = delta, v, d
        if node < 0 or step - best_step > _PATIENCE:
            break
        for a in range(first[node], first[node + 1]):
            link[heads[a], current[node]] -= weights[a]
            link[heads[a], target] += weights[a]
        size[current[node]] -= sizes[node]
        size[target] += sizes[node]
        current[node], locked[node] = target, True
        change += cheapest
        if change < best_change:
            best_change, best_step = change, step
            for v in range(n):
                labels[v] = current[v]
    return best_step >= 0
