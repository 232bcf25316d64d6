"""The kernel that bounds one node: it steers each cluster's flow towards the sizes that are cheapest.

No flow can promise more for a size than a real set of that size leaks. So the cuts seen so far give an *estimate* that
the bound cannot pass. If the estimate falls short, no flow is worth computing. Otherwise each flow is routed for the
slope of the estimate, which yields a new cut, until the bound is reached or the estimate gives way.

Prices are in halves of a flow unit, since each cut edge leaves two clusters.
"""

from typing import NamedTuple

import numpy as np

from rangeclust.fast_algorithms.kernels import helper
from rangeclust.fast_algorithms.search.contraction import Network
from rangeclust.fast_algorithms.search.flows import leaving_by_size, route
from rangeclust.fast_algorithms.search.lagrangian import best_multiplier, lagrangian_bound
from rangeclust.problems.exact.arrays import Array

_ROUNDS = 10
_NO_SUPPLY = -(2**62)


class Flows(NamedTuple):
    """A flow on the arcs for each slot, and its net outflow at each piece.

    Cluster c uses slot c, and all empty clusters share slot k. Of two clusters, the second runs slot 0 backwards.
    """

    on_arcs: Array
    outflows: Array
    smaller: Array  # the latest cut that was too small for the slot's cluster, as a side for each piece
    larger: Array


def no_flows(network: Network, k: int) -> Flows:
    by_piece = (k + 1, len(network.sizes))
    return Flows(
        on_arcs=np.zeros((k + 1, len(network.heads)), np.int64),
        outflows=np.zeros(by_piece, np.int64),
        smaller=np.zeros(by_piece, np.bool_),
        larger=np.ones(by_piece, np.bool_),
    )


class Sizes(NamedTuple):
    """Cluster c holds `held[c]`, and will have one of the `widths[c]` sizes from `lows[c]`."""

    held: Array
    lows: Array
    widths: Array


class Hints(NamedTuple):
    """What the last estimate looked like, for the choice of a branch."""

    prices: Array
    taken: Array  # each cluster's size, less its least
    contested: Array  # the pieces on which the cuts nearest to those sizes disagree
    passes: Array  # one entry: how often the flows went over the graph


class _Cuts(NamedTuple):
    """For each slot, the `counts[slot]` corners of the lower convex hull of its cuts, in order of free size."""

    sizes: Array
    weights: Array
    counts: Array


@helper
def slot_of(c: int, held: Array) -> int:
    if len(held) == 2:
        return 0
    return c if held[c] else len(held)


def flow_bound(
    network: Network, labels: Array, sizes: Sizes, ranges: Array, needed: float, flows: Flows, hints: Hints
) -> tuple[float, float, float, float]:
    """Return the bound, its possible error, its multiplier and the estimate. The bound is −∞ if no flow was routed.

    `ranges[c, i]` is what cluster c pays for its range at its i-th size.
    """
    k, total_size = len(sizes.held), network.sizes.sum()
    free_size, spare = total_size - sizes.held.sum(), total_size - sizes.lows.sum()
    cuts, is_recalled = _plain_cuts(network, labels, k, free_size), False
    slopes, supplies = np.empty((k, 2)), np.full(k + 1, _NO_SUPPLY)
    safe_prices, safe_taken = np.empty(ranges.shape), np.empty(k, np.int64)
    bound, error, safe_multiplier, estimate = -np.inf, 0.0, 0.0, 0.0
    hints.passes[0] = 0
    for _ in range(_ROUNDS):
        _estimate(sizes, free_size, ranges, cuts, hints.prices)
        multiplier, estimate = best_multiplier(hints.prices, sizes.widths, spare, hints.taken, slopes)
        if estimate * (1 + 2.0**-46) < needed:
            break
        if not is_recalled:
            _recall(network, labels, sizes.held, flows, cuts)
            is_recalled = True
            continue
        if not _reroute(network, labels, sizes, free_size, flows, cuts, hints, multiplier, slopes, supplies):
            break
        _bound(network.sizes, labels, sizes, ranges, flows.outflows, safe_prices)
        bound, error, safe_multiplier = lagrangian_bound(safe_prices, sizes.widths, spare, safe_taken)
        if bound - error >= needed:
            break
    for v in range(len(labels)):
        hints.contested[v] = not is_recalled
        for c in range(k):
            slot = slot_of(c, sizes.held)
            hints.contested[v] |= flows.smaller[slot, v] != flows.larger[slot, v]
    return bound, error, safe_multiplier, estimate


@helper
def _estimate(sizes: Sizes, free_size: int, ranges: Array, cuts: _Cuts, prices: Array) -> None:
    """Set each cluster's price for each size to the most that the known cuts let a flow promise."""
    for c in range(len(sizes.held)):
        slot = slot_of(c, sizes.held)
        hull_sizes, hull_weights = cuts.sizes[slot], cuts.weights[slot]
        for i in range(sizes.widths[c]):
            prices[c, i] = ranges[c, i] + _between(hull_sizes, hull_weights, _taken_in_slot(sizes, c, i, free_size))


@helper
def _recall(network: Network, labels: Array, held: Array, flows: Flows, cuts: _Cuts) -> None:
    """Add the cuts of the node before, which are often nearly the best here too."""
    for c in range(1 if len(held) == 2 else len(held)):
        slot = slot_of(c, held)
        for old in (flows.smaller[slot], flows.larger[slot]):
            size, weight = _measured(network, labels, c, old)
            cuts.counts[slot] = _insert(cuts.sizes[slot], cuts.weights[slot], cuts.counts[slot], size, weight)


@helper
def _reroute(
    network: Network,
    labels: Array,
    sizes: Sizes,
    free_size: int,
    flows: Flows,
    cuts: _Cuts,
    hints: Hints,
    multiplier: float,
    slopes: Array,
    supplies: Array,
) -> bool:
    """Route each slot's flow for the slope of the estimate, and add its cut. Return whether any slope was new."""
    k, side = len(sizes.held), np.empty(len(labels), np.bool_)
    is_routed, is_new = np.zeros(k + 1, np.bool_), False
    for c in range(1 if k == 2 else k):
        slot = slot_of(c, sizes.held)
        if is_routed[slot]:
            continue
        is_routed[slot] = True
        wanted_size = _taken_in_slot(sizes, c, hints.taken[c], free_size)
        left, right = _slopes_at(cuts.sizes[slot], cuts.weights[slot], cuts.counts[slot], wanted_size)
        slope = _slope_for(left, right, multiplier, slopes[c])
        if k == 2:
            slope = (slope - _slope_for(-right, -left, multiplier, slopes[1])) / 2
        if int(slope) == supplies[slot]:
            continue
        supplies[slot], is_new = int(slope), True
        hints.passes[0] += route(network, labels, c, supplies[slot], flows.on_arcs[slot], flows.outflows[slot], side)
        size, weight = _measured(network, labels, c, side)
        cuts.counts[slot] = _insert(cuts.sizes[slot], cuts.weights[slot], cuts.counts[slot], size, weight)
        nearest = flows.smaller if size <= wanted_size else flows.larger
        for v in range(len(labels)):
            nearest[slot, v] = side[v]
    return is_new


@helper
def _bound(piece_sizes: Array, labels: Array, sizes: Sizes, ranges: Array, outflows: Array, prices: Array) -> None:
    """Set each cluster's price for each size to what the present flows prove."""
    k = len(sizes.held)
    for c in range(k):
        outflow = outflows[slot_of(c, sizes.held)]
        sign = -1 if k == 2 and c == 1 else 1
        leaving_by_size(piece_sizes, labels, c, outflow, sign, sizes.lows[c], prices[c, : sizes.widths[c]])
        for i in range(sizes.widths[c]):
            prices[c, i] += ranges[c, i]


@helper
def _taken_in_slot(sizes: Sizes, c: int, i: int, free_size: int) -> int:
    """How much free size lies on the sending side of the slot's flow, if cluster c has its i-th size."""
    taken: int = sizes.lows[c] + i - sizes.held[c]
    return free_size - taken if len(sizes.held) == 2 and c == 1 else taken


@helper
def _plain_cuts(network: Network, labels: Array, k: int, free_size: int) -> _Cuts:
    """Each slot's first two cuts: its cluster as it is, and with all free pieces."""
    to_free, to_others = np.zeros(k + 1), np.zeros(k + 1)
    for v in range(len(labels)):
        if labels[v] >= 0:
            for a in range(network.first[v], network.first[v + 1]):
                other = labels[network.heads[a]]
                if other < 0:
                    to_free[labels[v]] += network.capacity[a]
                elif other != labels[v]:
                    to_others[labels[v]] += network.capacity[a]
    all_to_free = to_free.sum()
    sizes, weights = np.empty((k + 1, _ROUNDS + 4)), np.empty((k + 1, _ROUNDS + 4))
    for slot in range(k + 1):
        sizes[slot, 0], weights[slot, 0] = 0, to_others[slot] + to_free[slot]
        sizes[slot, 1], weights[slot, 1] = free_size, to_others[slot] + all_to_free - to_free[slot]
    return _Cuts(sizes, weights, np.full(k + 1, 2 if free_size else 1))


@helper
def _measured(network: Network, labels: Array, c: int, side: Array) -> tuple[int, int]:
    """Make the side agree with the labels. Return its free size, and the capacity that leaves it."""
    for v in range(len(labels)):
        if labels[v] >= 0:
            side[v] = labels[v] == c
    size, weight = 0, 0
    for v in range(len(labels)):
        if side[v]:
            if labels[v] < 0:
                size += network.sizes[v]
            for a in range(network.first[v], network.first[v + 1]):
                if not side[network.heads[a]]:
                    weight += network.capacity[a]
    return size, weight


@helper
def _insert(sizes: Array, weights: Array, count: int, size: int, weight: int) -> int:
    """Keep the corners of the cuts' lower convex hull, in order of size. Return their count."""
    if weight >= _between(sizes, weights, size):
        return count
    place = 0
    while sizes[place] < size:
        place += 1
    for i in range(count, place, -1):
        sizes[i], weights[i] = sizes[i - 1], weights[i - 1]
    sizes[place], weights[place] = size, weight
    kept = 1
    for i in range(1, count + 1):
        while kept > 1 and (weights[kept - 1] - weights[kept - 2]) * (sizes[i] - sizes[kept - 1]) > (
            weights[i] - weights[kept - 1]
        ) * (sizes[kept - 1] - sizes[kept - 2]):
            kept -= 1
        if sizes[i] > sizes[kept - 1]:
            sizes[kept], weights[kept] = sizes[i], weights[i]
            kept += 1
    return kept


@helper
def _between(sizes: Array, weights: Array, size: int) -> float:
    """The line through the two cuts on either side of this size."""
    i = 0
    while sizes[i] < size:
        i += 1
    if sizes[i] == size:
        return float(weights[i])
    return float(weights[i] - (sizes[i] - size) * (weights[i] - weights[i - 1]) / (sizes[i] - sizes[i - 1]))


@helper
def _slopes_at(sizes: Array, weights: Array, count: int, size: int) -> tuple[float, float]:
    left, right = -np.inf, np.inf
    for i in range(count - 1):
        slope = (weights[i + 1] - weights[i]) / (sizes[i + 1] - sizes[i])
        if sizes[i] < size <= sizes[i + 1]:
            left = slope
        if sizes[i] <= size < sizes[i + 1]:
            right = slope
    return left, right


@helper
def _slope_for(left: float, right: float, multiplier: float, price_slopes: Array) -> float:
    """The gentlest slope from `left` to `right` at which the cluster still chooses its size at this multiplier."""
    low, high = left, right
    if right < np.inf and price_slopes[1] < np.inf:
        low = max(low, right - (price_slopes[1] - multiplier))
    if left > -np.inf and price_slopes[0] > -np.inf:
        high = min(high, left + (multiplier - price_slopes[0]))
    return min(max(min(max(low, 0.0), high), left), right)
