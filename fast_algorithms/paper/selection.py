"""Order statistics without sorting: of a list, and of all pairwise differences."""

import numpy as np

from rangeclust.problems.exact.arrays import Array
from rangeclust.runtime.deadline import Deadline


def select(items: list[int], rank: int) -> int:
    """The item that would stand at index `rank` once sorted, in O(n), by the median of medians."""
    while len(items) > 25:
        medians = [sorted(items[i : i + 5])[2] for i in range(0, len(items) - 4, 5)]
        pivot = select(medians, len(medians) // 2)
        lower, higher = [x for x in items if x < pivot], [x for x in items if x > pivot]
        if rank < len(lower):
            items = lower
        elif rank < len(items) - len(higher):
            return pivot
        else:
            items, rank = higher, rank - (len(items) - len(higher))
    return sorted(items)[rank]


def select_difference(alpha: Array, rank: int, deadline: Deadline) -> int:
    """The difference at index `rank` among all alpha[q] - alpha[p], p < q, in ascending order.

    Row p of the differences is sorted, so the candidates in it are one stretch of columns. The weighted
    median of the stretches' middles discards a quarter of all candidates: O(log n) rounds of O(n log n),
    the bound of Megiddo et al., in O(n) memory. `alpha` ascends and is non-negative.
    """
    rows = np.arange(len(alpha))
    first, end = rows + 1, np.full(len(alpha), len(alpha))
    while True:
        deadline.check()
        live = np.flatnonzero(first < end)
        middles = alpha[(first[live] + end[live]) // 2] - alpha[live]
        order = np.argsort(middles)
        mass = np.cumsum((end - first)[live][order])
        pivot = middles[order[np.searchsorted(2 * mass, mass[-1])]]
        below = np.maximum(np.searchsorted(alpha, alpha + pivot, side="left"), rows + 1)
        through = np.searchsorted(alpha, alpha + pivot, side="right")
        if rank < (below - rows - 1).sum():
            end = below
        elif rank < (through - rows - 1).sum():
            return int(pivot)
        else:
            first = through
