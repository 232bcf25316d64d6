"""Fiduccia–Mattheyses passes: make the best move even if it costs, then return to the best point seen.

A node moves at most once in a pass. The nodes yet to move play in tournaments, which are binary trees in which each
inner place holds the child with the lesser key. Each cluster has k + 2 of them, one a row:

- row d < k ranks its nodes by what a move to cluster d adds to the cut and to d's range;
- row k ranks them by least value, and row k + 1 by greatest value, negated.

Only winners are priced in full, so a move takes O(k² + k·degree·log n).
"""

import numpy as np

from rangeclust.fast_algorithms.heuristics.landscape import Level, Prices
from rangeclust.fast_algorithms.kernels import helper, runner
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
        terms = (prices.by_label, prices.by_size, prices.min_size, anchor, slack)
        for _ in range(passes):
            if self.deadline.expired():
                return
            if not runner(_one_pass, large=self.large)(labels, *level, *terms, moves, self._patience):
                return


@helper
def _play(tree: Array, key: Array, row: int, base: int, place: int) -> None:
    left = tree[row, base + 2 * place]
    right = tree[row, base + 2 * place + 1]
    tree[row, base + place] = left if key[row, left] <= key[row, right] else right


@helper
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


@helper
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


@helper
def _nearer(size: int, anchor: int, slack: int) -> int:
    return min(max(anchor, size - slack), size + slack) if size else 0


def _one_pass(
    labels: Array,
    sizes: Array,
    least: Array,
    greatest: Array,
    first: Array,
    heads: Array,
    weights: Array,
    by_label: Array,
    by_size: Array,
    min_size: int,
    anchor: Array,
    slack: int,
    moves: int,
    patience: int,
) -> bool:
    """Whether the pass improved the labels: first their shortfall, and then their cost."""
    n, k = len(labels), len(by_label)
    low_row, high_row = k, k + 1

    # The clusters. `link[d, v]` is the weight between cluster d and node v.
    link = np.zeros((k, n))
    size = np.zeros(k, np.int64)
    members = np.zeros(k, np.int64)
    leaf = np.zeros(n, np.int64)
    low, high = np.zeros(k), np.zeros(k)
    for v in range(n):
        c = labels[v]
        low[c] = min(low[c], least[v]) if size[c] else least[v]
        high[c] = max(high[c], greatest[v])
        size[c] += sizes[v]
        leaf[v] = members[c]
        members[c] += 1
        for a in range(first[v], first[v + 1]):
            link[labels[heads[a]], v] += weights[a]
    rate, cost, first_cost = np.zeros(k), np.zeros(k), np.zeros(k)
    lack = np.zeros(k, np.int64)
    arrived_low, arrived_high = np.zeros(k), np.zeros(k)  # of the nodes that have moved in
    base = np.zeros(k + 1, np.int64)  # where each cluster's tournaments start
    shortfall = 0
    for c in range(k):
        priced = _nearer(size[c], anchor[c], slack)
        rate[c] = by_label[c] * by_size[priced]
        cost[c] = first_cost[c] = (high[c] - low[c]) * rate[c]
        lack[c] = max(min_size - priced, 0)
        shortfall += lack[c]
        arrived_low[c], arrived_high[c] = np.inf, -np.inf
        if not size[c]:
            low[c], high[c] = np.inf, -np.inf
        base[c + 1] = base[c] + 2 * members[c]

    # The tournaments.
    key = np.zeros((k + 2, n))
    tree = np.zeros((k + 2, 2 * n), np.int64)
    for v in range(n):
        c = labels[v]
        leaf[v] += members[c]
        key[low_row, v], key[high_row, v] = least[v], -greatest[v]
        for d in range(k):
            widening = max(greatest[v] - high[d], 0.0) + max(low[d] - least[v], 0.0) if size[d] else 0.0
            key[d, v] = link[c, v] - link[d, v] + widening * rate[d]
        for row in range(k + 2):
            tree[row, base[c] + leaf[v]] = v
    for c in range(k):
        for row in range(k + 2):
            for place in range(members[c] - 1, 0, -1):
                _play(tree, key, row, base[c], place)

    moved, origin = np.zeros(moves, np.int64), np.zeros(moves, np.int64)
    made, kept = 0, 0
    cut_change, cut_error = 0.0, 0.0
    best_change, best_shortfall = 0.0, shortfall
    while made < moves and made - kept < patience:
        # Choose. A move may leave a cluster too small, but then the next must mend that: the two make a swap.
        node, target = -1, -1
        node_lack, node_delta, node_low, node_high = 0, np.inf, 0.0, 0.0
        for c in range(k):
            for row in range(k + 2 if members[c] else 0):
                v = tree[row, base[c] + 1]
                if row == c or key[low_row, v] == np.inf:
                    continue
                rest_low = min(arrived_low[c], _least_without(tree, key, low_row, base[c], leaf[v]))
                rest_high = max(arrived_high[c], -_least_without(tree, key, high_row, base[c], leaf[v]))
                rest = _nearer(size[c] - sizes[v], anchor[c], slack)
                leaving = max(rest_high - rest_low, 0.0) * (by_label[c] * by_size[rest]) - cost[c]
                for d in range(row if row < k else 0, row + 1 if row < k else k):
                    if d == c:
                        continue
                    grown = _nearer(size[d] + sizes[v], anchor[d], slack)
                    span = max(high[d], greatest[v]) - min(low[d], least[v])
                    joining = span * (by_label[d] * by_size[grown]) - cost[d]
                    delta = (leaving + joining) + (link[c, v] - link[d, v])
                    more_lack = 0
                    if shortfall:
                        more_lack = max(min_size - rest, 0) - lack[c] + max(min_size - grown, 0) - lack[d]
                    if node < 0 or more_lack < node_lack or (more_lack == node_lack and delta < node_delta):
                        node, target = v, d
                        node_lack, node_delta, node_low, node_high = more_lack, delta, rest_low, rest_high
        if node < 0:
            break

        # Move.
        source = labels[node]
        labels[node] = target
        moved[made], origin[made] = node, source
        made += 1
        cut_change += link[source, node] - link[target, node]
        cut_error += _ROUNDING * (link[source, node] + link[target, node])
        size[source] -= sizes[node]
        size[target] += sizes[node]
        low[source], high[source] = node_low, node_high
        low[target], high[target] = min(low[target], least[node]), max(high[target], greatest[node])
        arrived_low[target] = min(arrived_low[target], least[node])
        arrived_high[target] = max(arrived_high[target], greatest[node])
        for row in range(k + 2):
            _rekey(tree, key, row, base[source], leaf[node], np.inf)
        for a in range(first[node], first[node + 1]):
            v, weight = heads[a], weights[a]
            if key[low_row, v] == np.inf:  # it has moved
                continue
            c = labels[v]
            link[source, v] -= weight
            link[target, v] += weight
            own = int(c == target) - int(c == source)
            for d in range(k):
                other = int(d == target) - int(d == source)
                if own != other:
                    _rekey(tree, key, d, base[c], leaf[v], key[d, v] + (own - other) * weight)

        # Judge. A cluster that costs what it did adds no error, so a tiny gain in the cut still shows.
        range_change, range_error, shortfall = 0.0, 0.0, 0
        for c in range(k):
            priced = _nearer(size[c], anchor[c], slack)
            cost[c] = max(high[c] - low[c], 0.0) * (by_label[c] * by_size[priced])
            lack[c] = max(min_size - priced, 0)
            shortfall += lack[c]
            if cost[c] != first_cost[c]:
                range_change += cost[c] - first_cost[c]
                range_error += _ROUNDING * cost[c]
        change = range_change + cut_change
        cheaper = change + range_error + cut_error < best_change
        if shortfall < best_shortfall or (shortfall == best_shortfall and cheaper):
            best_change, best_shortfall, kept = change, shortfall, made

    for step in range(kept, made):
        labels[moved[step]] = origin[step]
    return kept > 0
