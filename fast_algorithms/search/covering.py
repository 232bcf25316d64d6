"""A bound on the plain sum of ranges: the clusters' intervals must cover every value.

A *gap* lies between two neighbouring values at which a piece begins or ends. It is *open* if no cluster spans it. At
most k − 1 gaps are open, and an open gap cuts every edge across it.
"""

from bisect import bisect_right
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rangeclust.fast_algorithms.search.clusters import Partials
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.pieces import Pieces

_MOST_TO_COMBINE = 200  # gaps; the checker has the same limit


class Gap(NamedTuple):
    width: int
    lower_end: int
    crossing: int  # the weight of the edges across it


def openable_gaps(pieces: Pieces, k: int, min_size: int, cutoff: Fraction) -> list[Gap]:
    """The gaps that can be open in a partition below the cutoff, widest first."""
    excess = int(pieces.greatest.max() - pieces.least.min()) - cutoff  # what open gaps must save, net of their edges
    gaps = _saving_enough_alone(sorted(_gaps(pieces, min_size), key=lambda gap: -gap.width), k, excess)
    if k > 2 and 0 < len(gaps) <= _MOST_TO_COMBINE:
        ascending = sorted(gaps, key=lambda gap: gap.lower_end)
        savings = dict(zip(ascending, _best_savings(pieces, ascending, k)))
        gaps = [gap for gap in gaps if savings[gap] > excess]
    return gaps


def _gaps(pieces: Pieces, min_size: int) -> list[Gap]:
    """Those that lie in no piece, and have enough values for a cluster on each side."""
    levels = np.unique(np.concatenate([pieces.least, pieces.greatest]))
    low, high = np.searchsorted(levels, pieces.least), np.searchsorted(levels, pieces.greatest)

    def totals_across(starts: Array, ends: Array, amounts: Array) -> list[int]:
        changes = np.zeros(len(levels), amounts.dtype)
        np.add.at(changes, starts, amounts)
        np.subtract.at(changes, ends, amounts)
        return list(np.cumsum(changes).tolist())

    spanning = totals_across(low, high, np.ones(len(pieces), np.int64))
    ends = low[pieces.tails], low[pieces.heads]
    crossing = totals_across(np.minimum(*ends), np.maximum(*ends), pieces.weights)
    below = np.cumsum(np.bincount(low, pieces.sizes, len(levels)))
    is_possible = (np.array(spanning) == 0) & (np.minimum(below, below[-1] - below) >= min_size)
    rows = zip(np.diff(levels).tolist(), levels.tolist(), crossing)
    return [Gap(*row) for row, possible in zip(rows, is_possible) if possible]


def _saving_enough_alone(gaps: list[Gap], k: int, excess: Fraction) -> list[Gap]:
    """Each gap pays for its own edges, and is joined by the k − 2 widest others at no cost."""
    while True:
        widest = [gap.width for gap in gaps[: k - 1]]
        most_saved, narrowest = sum(widest), min(widest, default=0)
        kept = [gap for gap in gaps if most_saved - max(narrowest - gap.width, 0) - gap.crossing > excess]
        if len(kept) == len(gaps):
            return gaps
        gaps = kept


def _best_savings(pieces: Pieces, gaps: list[Gap], k: int) -> list[int]:
    """For each of these ascending gaps, the most that a set of k − 1 or fewer with it saves, net of its edges.

    An edge across several open gaps is cut once, so what crosses two neighbours in the set is handed back.
    """
    count = len(gaps)
    lower_ends = np.array([gap.lower_end for gap in gaps], pieces.least.dtype)
    gaps_below = np.searchsorted(lower_ends, pieces.least)
    ends = gaps_below[pieces.tails], gaps_below[pieces.heads]
    between = np.zeros((count + 1, count + 1), pieces.weights.dtype)
    np.add.at(between, (np.minimum(*ends), np.maximum(*ends)), pieces.weights)
    across_both = between.cumsum(axis=0)[:-1, :0:-1].cumsum(axis=1)[:, ::-1].astype(object)  # [i, j], for i ≤ j
    alone = np.array([gap.width - gap.crossing for gap in gaps], dtype=object)

    def further(handed_back: Array, own: Array) -> list[Array]:
        """Entry t: the most that t gaps or fewer, all before a gap, add to it."""
        is_before = np.triu(np.ones((count, count), np.bool_), 1)
        added = [np.zeros(count, dtype=object)]
        for _ in range(min(k - 2, count)):
            added.append(np.where(is_before, (own + added[-1])[:, None] + handed_back, 0).max(axis=0))
        return added

    below = further(across_both, alone)
    above = [row[::-1] for row in further(across_both[::-1, ::-1].T, alone[::-1])]
    splits = [below[t] + above[min(k - 2 - t, len(above) - 1)] for t in range(len(below))]
    return list((alone + np.max(splits, axis=0)).tolist())


class Covering:
    """Every cluster is as wide as the narrowest piece. That much comes off the top of each, and is paid k times."""

    def __init__(self, pieces: Pieces, k: int, min_size: int, cutoff: Fraction) -> None:
        self._trim = int((pieces.greatest - pieces.least).min())
        pieces = replace(pieces, greatest=pieces.greatest - self._trim)
        self._whole_range = int(pieces.greatest.max() - pieces.least.min())
        self.gaps = openable_gaps(pieces, k, min_size, cutoff - k * self._trim)

    def least_ranges(self, clusters: Partials) -> int:
        """Overlapping intervals form *blocks*. What lies outside them must be covered too, but for the open gaps.

        One gap can stay open between two neighbouring blocks. Any further one needs a cluster that is still empty.
        """
        intervals = sorted((cluster.low, cluster.high - self._trim) for cluster in clusters if cluster.held)
        starts: list[int] = []
        ends: list[int] = []
        for start, end in intervals:
            if ends and start <= ends[-1]:
                ends[-1] = max(ends[-1], end)
            else:
                starts.append(start)
                ends.append(end)
        ranges = sum(end - start for start, end in intervals) + self._whole_range - (sum(ends) - sum(starts))
        unused = set(range(1, len(starts)))  # stretch s lies between blocks s − 1 and s
        empty = len(clusters) - len(intervals)
        for width, lower_end, _ in self.gaps:
            if not unused and not empty:
                break
            stretch = bisect_right(starts, lower_end)
            if stretch and lower_end < ends[stretch - 1]:
                continue
            if stretch in unused:
                unused.remove(stretch)
                ranges -= width
            elif empty:
                empty -= 1
                ranges -= width
        return ranges + len(clusters) * self._trim
