"""First partitions. A cluster may fall short of the least size, or be empty."""

import heapq
from collections.abc import Iterator

import numpy as np

from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.pieces import Pieces, components


def starts(pieces: Pieces, k: int, min_size: int) -> Iterator[Array]:
    """Labels of the pieces, the quickest first."""
    yield peeled(pieces, k)
    order = np.argsort(pieces.least, kind="stable")
    yield _even_runs(pieces, order, k)
    yield _widest_gaps(pieces, order, k)
    if min_size > 1:
        yield _narrowest_windows(pieces, order, k, min_size)
    if min_size > 1 and pieces.sizes.max() > 1:
        yield _covered(pieces, k)
    if len(pieces.weights):
        yield _heavy_components(pieces, k)


def peeled(pieces: Pieces, k: int) -> Array:
    """The k-1 pieces that are cheapest alone, each as a cluster."""
    labels = np.zeros(len(pieces), dtype=np.int64)
    labels[np.argsort(pieces.alone(), kind="stable")[: k - 1]] = np.arange(1, k)
    return labels


def _even_runs(pieces: Pieces, order: Array, k: int) -> Array:
    """Runs of the sorted pieces, of about one size. If each piece is one value, they meet any feasible least size."""
    sizes = pieces.sizes[order]
    labels = np.empty(len(pieces), dtype=np.int64)
    labels[order] = (np.cumsum(sizes) - sizes) * k // sizes.sum()
    return labels


def _widest_gaps(pieces: Pieces, order: Array, k: int) -> Array:
    widest = np.sort(np.argsort(-np.diff(pieces.least[order]), kind="stable")[: k - 1])
    labels = np.empty(len(pieces), dtype=np.int64)
    labels[order] = np.searchsorted(widest, np.arange(len(pieces)))
    return labels


def _narrowest_windows(pieces: Pieces, order: Array, k: int, min_size: int) -> Array:
    """What peeling is to a least size: k-1 runs that are just large enough, as narrow as they come, and the rest."""
    through = np.cumsum(pieces.sizes[order])
    lasts = np.searchsorted(through, through - pieces.sizes[order] + min_size)
    firsts = np.flatnonzero(lasts < len(order))
    widths = pieces.greatest[order[lasts[firsts]]] - pieces.least[order[firsts]]
    labels, label = np.zeros(len(pieces), dtype=np.int64), 1
    for first in firsts[np.argsort(widths, kind="stable")].tolist():
        if label == k:
            break
        if not (labels[order[first]] or labels[order[lasts[first]]]):
            labels[order[first : lasts[first] + 1]] = label
            label += 1
    return labels


def _covered(pieces: Pieces, k: int) -> Array:
    """Greedy bin covering: the largest piece left goes to the smallest cluster."""
    labels = np.empty(len(pieces), dtype=np.int64)
    clusters = [(0, label) for label in range(k)]
    order = np.argsort(-pieces.sizes, kind="stable")
    for piece, size in zip(order.tolist(), pieces.sizes[order].tolist()):
        filled, label = clusters[0]
        labels[piece] = label
        heapq.heapreplace(clusters, (filled + size, label))
    return labels


def _heavy_components(pieces: Pieces, k: int) -> Array:
    """Keep as many of the heaviest edges as leave k components."""
    heavy = np.argsort(-pieces.weights, kind="stable")
    labels = np.arange(len(pieces))
    low, high = 0, len(heavy)
    while low < high:
        middle = (low + high + 1) // 2
        added = heavy[low:middle]
        joined = components(int(labels.max()) + 1, labels[pieces.tails[added]], labels[pieces.heads[added]])
        if joined.max() >= k - 1:
            low, labels = middle, joined[labels]
        else:
            high = middle - 1
    return np.minimum(labels, k - 1)
