"""The recursion for normalized range sum, run on whole stretches of split points at once.

Split j stands at position q + j, so a partition is a non-decreasing sequence of q from 0 to n - k. A cell is a
stretch of q for one split. Between two cells a run costs at least its least range over its greatest size, so
the cheapest path through a cell bounds every partition that splits in it.
"""

from dataclasses import dataclass

import numpy as np

from rangeclust.fast_algorithms.kernels import helper, runner
from rangeclust.problems.deadline import Deadline
from rangeclust.problems.exact_array import Array

_STEPS_PER_CALL = 5_000_000


@dataclass(frozen=True)
class Cells:
    """Cell i is q = low[i]..high[i] for split `layer[i]`. Cells ascend by layer, then by q."""

    layer: Array
    low: Array
    high: Array

    def __len__(self) -> int:
        return len(self.layer)

    def take(self, which: Array | slice) -> "Cells":
        return Cells(self.layer[which], self.low[which], self.high[which])

    def firsts(self) -> Array:
        return np.searchsorted(self.layer, np.arange(self.layer[-1] + 2))

    def divided(self, width: int) -> "Cells":
        counts = (self.high - self.low) // width + 1
        parents = self.take(np.repeat(np.arange(len(self)), counts))
        low = parents.low + (np.arange(len(parents)) - np.repeat(np.cumsum(counts) - counts, counts)) * width
        return Cells(parents.layer, low, np.minimum(low + width - 1, parents.high))

    def mirrored(self) -> "Cells":
        """The same cells as seen from the other end of the line."""
        last = self.high[-1]
        return Cells(self.layer[-1] - self.layer[::-1], last - self.high[::-1], last - self.low[::-1])


@dataclass(frozen=True)
class FloatLine:
    """Ascending values whose differences are at most `slack` too large, and `rate[s]` = f(1)/f(s)."""

    alpha: Array
    slack: int
    rate: Array

    def mirrored(self) -> "FloatLine":
        return FloatLine(-self.alpha[::-1], self.slack, self.rate)


def cheapest_paths(
    line: FloatLine, cells: Cells, ceilings: Array, deadline: Deadline, *, skip_ties: bool = False
) -> tuple[Array, Array]:
    """For each cell, a bound on the runs before it (infinite past its ceiling) and the cell that it comes from."""
    cost, parent = np.zeros(len(cells)), np.zeros(len(cells), np.int64)
    relax = runner(_relax, large=len(line.alpha) * int(cells.layer[-1]) > 2000)
    low, high = np.ascontiguousarray(cells.low), np.ascontiguousarray(cells.high)
    firsts, done = cells.firsts(), 1
    while done < len(cells):
        deadline.check()
        done = relax(line.alpha, line.slack, line.rate, firsts, low, high, ceilings, cost, parent, done, skip_ties)
    return cost, parent


@helper
def _run_bound(alpha: Array, slack: int, rate: Array, first: int, last: int, size: int) -> float:
    length = alpha[last] - alpha[first] - slack
    return length * rate[size] if length > 0 else 0.0


@helper
def _minimum_tree(costs: Array) -> Array:
    leaves = 1
    while leaves < len(costs):
        leaves *= 2
    tree = np.full(2 * leaves, np.inf)
    for i in range(len(costs)):
        tree[leaves + i] = costs[i]
    for node in range(leaves - 1, 0, -1):
        tree[node] = min(tree[2 * node], tree[2 * node + 1])
    return tree


def _relax(
    alpha: Array,
    slack: int,
    rate: Array,
    firsts: Array,
    low: Array,
    high: Array,
    ceilings: Array,
    cost: Array,
    parent: Array,
    cell: int,
    skip_ties: bool,
) -> int:
    """Fill in cells from `cell` on, for a bounded number of steps, and return the first one left."""
    steps, stack = 0, np.zeros((64, 3), np.int64)
    while cell < len(low) and steps < _STEPS_PER_CALL:
        j = int(np.searchsorted(firsts, cell, side="right")) - 1
        base, sources = firsts[j - 1], low[firsts[j - 1] : firsts[j]]
        tree, guess = _minimum_tree(cost[base : firsts[j]]), 0
        while cell < firsts[j + 1] and steps < _STEPS_PER_CALL:
            last, top = low[cell] + j - 1, high[cell] + 1
            count = int(np.searchsorted(sources, top))
            best, winner = ceilings[cell], -1
            if skip_ties and top + j <= len(alpha) and alpha[last] == alpha[top + j - 1]:
                # Some optimum ends a run of two or more equal values only where those values end.
                if count and sources[count - 1] == low[cell] and cost[base + count - 1] < best:
                    best, winner = cost[base + count - 1], count - 1
                count = min(count, int(np.searchsorted(sources, np.searchsorted(alpha, alpha[last]) - j + 1)))
            # The previous cell's winner goes first: it is nearly always good, and then most blocks are skipped.
            stack[0, 0], stack[0, 1], stack[0, 2] = 1, 0, len(tree) // 2
            stack[1, 0], stack[1, 1], stack[1, 2] = len(tree) // 2 + guess, guess, 1
            depth = 2
            while depth:
                depth, steps = depth - 1, steps + 1
                node, start, width = stack[depth, 0], stack[depth, 1], stack[depth, 2]
                if start >= count:
                    continue
                first = high[base + min(start + width, count) - 1] + j - 1
                bound = tree[node] + _run_bound(alpha, slack, rate, first, last, top - sources[start])
                if bound < best and width == 1:
                    best, winner = bound, start
                elif bound < best:
                    for side in range(2):
                        stack[depth, 0], stack[depth, 1] = 2 * node + 1 - side, start + (1 - side) * (width // 2)
                        stack[depth, 2] = width // 2
                        depth += 1
            cost[cell], parent[cell], guess = (np.inf if winner < 0 else best), base + winner, max(winner, 0)
            cell += 1
    return cell
