"""Fiduccia–Mattheyses passes: make the best move even if it costs, then return to the best point seen.

A node moves at most once in a pass. The nodes yet to move play in tournaments, which are binary trees in which each
inner place holds the child with the lesser key. Each cluster has k + 2 of them, one a row:

- row d < k ranks its nodes by what a move to cluster d adds to the cut and to d's range;
- row k ranks them by least value, and row k + 1 by greatest value, negated.

Only winners are priced in full, so a move takes O(k² + k·degree·log n).
"""

from typing import NamedTuple

import numpy as np

from rangeclust.fast_algorithms.heuristics.landscape import Level, Prices
from rangeclust.fast_algorithms.kernels import inlined_helper, runner
from rangeclust.problems.exact.arrays import Array
from rangeclust.runtime.deadline import Deadline

_LARGEST_TABLE = 10_000_000  # nodes times clusters
_PASS_MOVES = 20_000  # the deadline is read only between passes
_PASS_WORK = 2_000_000  # moves times k²
_ROUNDING = 1e-15


class Refiner:
    """Improves partitions in place, by passes that each give up after `patience` vain moves. `large` compiles them."""

    def __init__(self, prices: Prices, deadline: Deadline, patience: int, *, large: bool) -> None:
        self.prices = prices
        self.deadline = deadline
        self.large = large
        self._patience = patience

    def refine(self, level: Level, labels: Array, anchor: Array | None = None, slack: int = 0, passes: int = 8) -> None:
        """Each cluster is priced as if its size were up to `slack` nearer to its `anchor`."""
        prices = self.prices
        if level.n * prices.k > _LARGEST_TABLE:
            return
        if anchor is None:
            anchor = np.zeros(prices.k, dtype=np.int64)
        moves = min(level.n, _PASS_MOVES, _PASS_WORK // prices.k**2)
        history = np.empty((moves, 2), np.int64)
        terms = _Terms(prices.by_label, prices.by_size, prices.min_size, anchor, slack)
        for _ in range(passes):
            if self.deadline.expired():
                return
            if not runner(_one_pass, large=self.large)(labels, level, terms, history, self._patience):
                return


class _Terms(NamedTuple):
    """`Prices`, and the leeway in size that `Refiner.refine` gives."""

    by_label: Array
    by_size: Array
    min_size: int
    anchor: Array
    slack: int


class _Clusters(NamedTuple):
    size: Array
    low: Array
    high: Array
    arrived_low: Array  # of the nodes that have moved in
    arrived_high: Array
    cost: Array
    first_cost: Array  # before any move
    lack: Array  # of the least size
    weight_to: Array  # [d, v]: the weight between cluster d and node v


class _Tournaments(NamedTuple):
    tree: Array
    key: Array  # [row, v]: infinite once node v has moved
    base: Array  # where each cluster's places start
    leaf: Array  # each node's place, from its cluster's base


def _one_pass(labels: Array, level: Level, terms: _Terms, history: Array, patience: int) -> bool:
    """Whether the pass improved the labels: first their shortfall, and then their cost.

    `history` has a row for each move that it may make: the node, and the cluster that it came from.
    """
    clusters = _clusters_of(labels, level, len(terms.by_label))
    shortfall = _reprice(clusters, terms)
    for c in range(len(clusters.cost)):
        clusters.first_cost[c] = clusters.cost[c]
    tournaments = _tournaments_of(labels, level, terms, clusters)
    made, kept = 0, 0
    cut_change, cut_error = 0.0, 0.0
    best_change, best_shortfall = 0.0, shortfall
    while made < len(history) and made - kept < patience:
        node, target, rest_low, rest_high = _best_move(level, terms, clusters, tournaments, shortfall > 0)
        if node < 0:
            break
        source = labels[node]
        history[made, 0], history[made, 1] = node, source
        made += 1
        cut_change += clusters.weight_to[source, node] - clusters.weight_to[target, node]
        cut_error += _ROUNDING * (clusters.weight_to[source, node] + clusters.weight_to[target, node])
        clusters.low[source], clusters.high[source] = rest_low, rest_high
        _move(labels, level, clusters, tournaments, node, target)

        shortfall = _reprice(clusters, terms)
        range_change, range_error = _change_in_cost(clusters.first_cost, clusters.cost)
        change = range_change + cut_change
        cheaper = change + range_error + cut_error < best_change
        if shortfall < best_shortfall or (shortfall == best_shortfall and cheaper):
            best_change, best_shortfall, kept = change, shortfall, made
    for step in range(kept, made):
        labels[history[step, 0]] = history[step, 1]
    return kept > 0


@inlined_helper
def _clusters_of(labels: Array, level: Level, k: int) -> _Clusters:
    """They are not priced yet."""
    size, lack = np.zeros(k, np.int64), np.zeros(k, np.int64)
    low, high, arrived_low, arrived_high = np.zeros(k), np.zeros(k), np.zeros(k), np.zeros(k)
    cost, first_cost, weight_to = np.zeros(k), np.zeros(k), np.zeros((k, len(labels)))
    for c in range(k):
        low[c] = arrived_low[c] = np.inf
        high[c] = arrived_high[c] = -np.inf
    for v in range(len(labels)):
        c = labels[v]
        low[c], high[c] = min(low[c], level.least[v]), max(high[c], level.greatest[v])
        size[c] += level.sizes[v]
        for a in range(level.first[v], level.first[v + 1]):
            weight_to[labels[level.heads[a]], v] += level.weights[a]
    return _Clusters(size, low, high, arrived_low, arrived_high, cost, first_cost, lack, weight_to)


@inlined_helper
def _reprice(clusters: _Clusters, terms: _Terms) -> int:
    """Bring each cluster's cost and lack up to date. Return the shortfall, which is the sum of the lacks."""
    shortfall = 0
    for c in range(len(clusters.size)):
        priced = _nearer(clusters.size[c], terms.anchor[c], terms.slack)
        clusters.cost[c] = max(clusters.high[c] - clusters.low[c], 0.0) * (terms.by_label[c] * terms.by_size[priced])
        clusters.lack[c] = max(terms.min_size - priced, 0)
        shortfall += clusters.lack[c]
    return shortfall


@inlined_helper
def _tournaments_of(labels: Array, level: Level, terms: _Terms, clusters: _Clusters) -> _Tournaments:
    n, k = len(labels), len(clusters.size)
    members, leaf = np.zeros(k, np.int64), np.zeros(n, np.int64)
    for v in range(n):
        leaf[v] = members[labels[v]]
        members[labels[v]] += 1
    base, rate = np.zeros(k + 1, np.int64), np.zeros(k)
    for c in range(k):
        base[c + 1] = base[c] + 2 * members[c]
        rate[c] = terms.by_label[c] * terms.by_size[_nearer(clusters.size[c], terms.anchor[c], terms.slack)]
    tree, key = np.zeros((k + 2, 2 * n), np.int64), np.zeros((k + 2, n))
    for v in range(n):
        c, least, greatest = labels[v], level.least[v], level.greatest[v]
        leaf[v] += members[c]
        key[k, v], key[k + 1, v] = least, -greatest
        for d in range(k):
            key[d, v] = clusters.weight_to[c, v] - clusters.weight_to[d, v]
            if members[d]:
                key[d, v] += (max(greatest - clusters.high[d], 0.0) + max(clusters.low[d] - least, 0.0)) * rate[d]
        for row in range(k + 2):
            tree[row, base[c] + leaf[v]] = v
    for c in range(k):
        for row in range(k + 2):
            for place in range(members[c] - 1, 0, -1):
                _play(tree, key, row, base[c], place)
    return _Tournaments(tree, key, base, leaf)


@inlined_helper
def _best_move(
    level: Level, terms: _Terms, clusters: _Clusters, tournaments: _Tournaments, is_short: bool
) -> tuple[int, int, float, float]:
    """A node (−1 if all have moved), its new cluster, and the two ends of the cluster that it leaves behind.

    A move may leave a cluster too small, but then the next must mend that: the two make a swap.
    """
    by_label, by_size, min_size, anchor, slack = terms
    size, low, high, arrived_low, arrived_high, cost, _, lack, weight_to = clusters
    tree, key, base, leaf = tournaments
    k = len(size)
    low_row, high_row = k, k + 1
    best, best_lack, best_delta = (-1, -1, 0.0, 0.0), 0, np.inf
    for c in range(k):
        if base[c] == base[c + 1]:  # it began empty
            continue
        for row in range(k + 2):
            v = tree[row, base[c] + 1]
            if row == c or key[low_row, v] == np.inf:
                continue
            rest_low = min(arrived_low[c], _least_without(tree, key, low_row, base[c], leaf[v]))
            rest_high = max(arrived_high[c], -_least_without(tree, key, high_row, base[c], leaf[v]))
            rest = _nearer(size[c] - level.sizes[v], anchor[c], slack)
            leaving = max(rest_high - rest_low, 0.0) * (by_label[c] * by_size[rest]) - cost[c]
            for d in range(row, row + 1) if row < k else range(k):
                if d == c:
                    continue
                grown = _nearer(size[d] + level.sizes[v], anchor[d], slack)
                span = max(high[d], level.greatest[v]) - min(low[d], level.least[v])
                joining = span * (by_label[d] * by_size[grown]) - cost[d]
                delta = (leaving + joining) + (weight_to[c, v] - weight_to[d, v])
                more_lack = 0
                if is_short:
                    more_lack = max(min_size - rest, 0) - lack[c] + max(min_size - grown, 0) - lack[d]
                if best[0] < 0 or more_lack < best_lack or (more_lack == best_lack and delta < best_delta):
                    best, best_lack, best_delta = (v, d, rest_low, rest_high), more_lack, delta
    return best


@inlined_helper
def _move(labels: Array, level: Level, clusters: _Clusters, tournaments: _Tournaments, node: int, target: int) -> None:
    """Give the node to the target, take it out of its tournaments, and rekey its neighbours."""
    size, low, high, arrived_low, arrived_high, _, _, _, weight_to = clusters
    tree, key, base, leaf = tournaments
    k, source, least, greatest = len(size), labels[node], level.least[node], level.greatest[node]
    labels[node] = target
    size[source] -= level.sizes[node]
    size[target] += level.sizes[node]
    low[target], high[target] = min(low[target], least), max(high[target], greatest)
    arrived_low[target], arrived_high[target] = min(arrived_low[target], least), max(arrived_high[target], greatest)
    for row in range(k + 2):
        _rekey(tree, key, row, base[source], leaf[node], np.inf)
    for a in range(level.first[node], level.first[node + 1]):
        v, weight = level.heads[a], level.weights[a]
        if key[k, v] == np.inf:  # it has moved
            continue
        c = labels[v]
        weight_to[source, v] -= weight
        weight_to[target, v] += weight
        own = int(c == target) - int(c == source)
        for d in range(k):
            other = int(d == target) - int(d == source)
            if own != other:
                _rekey(tree, key, d, base[c], leaf[v], key[d, v] + (own - other) * weight)


@inlined_helper
def _change_in_cost(before: Array, after: Array) -> tuple[float, float]:
    """With its possible error. A cluster that costs what it did adds none, so a tiny gain in the cut still shows."""
    change, error = 0.0, 0.0
    for c in range(len(before)):
        if after[c] != before[c]:
            change += after[c] - before[c]
            error += _ROUNDING * after[c]
    return change, error


@inlined_helper
def _play(tree: Array, key: Array, row: int, base: int, place: int) -> None:
    left = tree[row, base + 2 * place]
    right = tree[row, base + 2 * place + 1]
    tree[row, base + place] = left if key[row, left] <= key[row, right] else right


@inlined_helper
def _rekey(tree: Array, key: Array, row: int, base: int, leaf: int, new_key: float) -> None:
    """Give the node at a leaf a new key, and replay its games."""
    node = tree[row, base + leaf]
    key[row, node] = new_key
    place = leaf // 2
    while place:
        before = tree[row, base + place]
        _play(tree, key, row, base, place)
        if before != node and before == tree[row, base + place]:
            break
        place //= 2


@inlined_helper
def _least_without(tree: Array, key: Array, row: int, base: int, leaf: int) -> float:
    """The least key in a tournament, but for that at one leaf."""
    winner = tree[row, base + 1]
    if winner != tree[row, base + leaf]:
        return float(key[row, winner])
    least = np.inf
    place = leaf
    while place > 1:
        least = min(least, key[row, tree[row, base + (place ^ 1)]])
        place //= 2
    return least


@inlined_helper
def _nearer(size: int, anchor: int, slack: int) -> int:
    return min(max(anchor, size - slack), size + slack) if size else 0
