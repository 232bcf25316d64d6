"""Kernels that choose how to branch. Any choice is sound; these only make the tree small."""

from typing import NamedTuple

import numpy as np

from rangeclust.fast_algorithms.kernels import helper
from rangeclust.fast_algorithms.search.contraction import Network
from rangeclust.fast_algorithms.search.flow_bound import Hints, Sizes
from rangeclust.fast_algorithms.search.lagrangian import best_multiplier
from rangeclust.problems.exact.arrays import Array

_WORTH_A_BRANCH = 0.3  # of what the bound lacks
_UNCONTESTED = 0.1  # how much a piece's edges count if the nearest cuts agree on it
_FOR_EACH_STEP_AWAY = 0.3  # a piece far from the placed ones gives the flows more room
_WORST_CASE = 2  # the weight of a piece's least gain, beside its mean gain


def size_to_branch_on(
    sizes: Sizes, spare: int, ranges: Array, needed: float, lack: float, hints: Hints
) -> tuple[int, int]:
    """A cluster and the index of a size after which to branch, or −1 if that would not help."""
    k = len(sizes.widths)
    taken, slopes = np.empty(k, np.int64), np.empty((k, 2))
    # Sizes first: cut off an end of a cluster's sizes, if it is long and loses on the ranges alone.
    multiplier, bound = best_multiplier(ranges, sizes.widths, spare, taken, slopes)
    for c in range(k):
        width = sizes.widths[c]
        reduced = ranges[c, :width] - multiplier * np.arange(width)
        hopeless = reduced.min() + (needed - bound) * (1 + 1e-6)
        low, high = 0, width - 1
        while low < high and reduced[low] > hopeless:
            low += 1
        while low < high and reduced[high] > hopeless:
            high -= 1
        if 3 * max(low, width - 1 - high) >= width:
            return c, low - 1 if low > width - 1 - high else high
    # A size that lies well above the hull of its cluster's prices is priced too low.
    multiplier, _ = best_multiplier(hints.prices, sizes.widths, spare, taken, slopes)
    for c in range(k):
        reduced = hints.prices[c, : sizes.widths[c]] - multiplier * np.arange(sizes.widths[c])
        if 0 < taken[c] < sizes.widths[c] - 1 and reduced[taken[c]] - reduced.min() > _WORTH_A_BRANCH * lack:
            return c, taken[c]
    return -1, -1


class Spans(NamedTuple):
    """Each piece's and each cluster's two ends, in rounded values, and what the last estimate says of each cluster."""

    least: Array
    greatest: Array
    low: Array
    high: Array
    rate: Array  # what it pays for a unit of range
    paid: Array  # for its range
    growth: Array  # the size that it takes from the free pieces


def piece_to_place(
    network: Network, labels: Array, held: Array, spans: Spans, lack: float, contested: Array, gains: Array
) -> int:
    """The free piece that promises the most, wherever it goes. `gains` gets its promise for each cluster."""
    distance = _distances(network, labels)
    # A cluster that takes nearly all free pieces cuts few edges to them.
    exposure = np.minimum(2 - 2 * spans.growth / max(spans.growth.sum(), 1), 1.0)
    best, best_score = -1, -1.0
    for v in range(len(labels)):
        if labels[v] >= 0:
            continue
        weight = (1.0 if contested[v] else _UNCONTESTED) * (1 + _FOR_EACH_STEP_AWAY * (distance[v] - 1))
        _gains(network, labels, held, spans, exposure, v, weight, gains)
        total, least = 0.0, 1.0
        for c in range(len(held)):
            # A gain beyond what the bound lacks is of little use.
            useful = gains[c] / (gains[c] + lack)
            total, least = total + useful, min(least, useful)
        score = total + _WORST_CASE * len(held) * least
        if score > best_score:
            best, best_score = v, score
    _gains(network, labels, held, spans, exposure, best, 1.0, gains)
    return best


@helper
def _gains(
    network: Network, labels: Array, held: Array, spans: Spans, exposure: Array, v: int, weight: float, gains: Array
) -> None:
    """For each cluster, a guess at how far the bound rises if piece v joins it."""
    to_free, to_placed = 0.0, 0.0
    for c in range(len(held)):
        gains[c] = 0.0
    for a in range(network.first[v], network.first[v + 1]):
        if labels[network.heads[a]] < 0:
            to_free += network.capacity[a]
        else:
            to_placed += network.capacity[a]
            gains[labels[network.heads[a]]] -= 2 * network.capacity[a]
    for c in range(len(held)):
        span = spans.greatest[v] - spans.least[v]
        if held[c]:
            span = max(spans.high[c], spans.greatest[v]) - min(spans.low[c], spans.least[v])
        edges = exposure[c] * to_free + to_placed + gains[c]
        gains[c] = weight * max(edges, 0.0) + max(span * spans.rate[c] - spans.paid[c], 0.0)


@helper
def _distances(network: Network, labels: Array) -> Array:
    """The number of edges from each piece to a labelled one. One that cannot be reached counts as just beyond all."""
    distance, queue = np.full(len(labels), -1), np.empty(len(labels), np.int64)
    start = end = 0
    for v in range(len(labels)):
        if labels[v] >= 0:
            distance[v], queue[end] = 0, v
            end += 1
    while start < end:
        v = queue[start]
        start += 1
        for a in range(network.first[v], network.first[v + 1]):
            w = network.heads[a]
            if distance[w] < 0:
                distance[w], queue[end] = distance[v] + 1, w
                end += 1
    farthest = distance[queue[end - 1]] if end else 0
    for v in range(len(labels)):
        if distance[v] < 0:
            distance[v] = farthest + 1
    return distance
