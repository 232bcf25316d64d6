"""The recursion for normalized range sum, run on whole stretches of split points at once.

layers.py defines run, split, offset, cell and layer. Between two cells a run costs at least its least range over f of
its greatest size, so the cheapest path through a cell bounds every partition that splits in it.
"""

from typing import NamedTuple

import numpy as np

from rangeclust.fast_algorithms.kernels import helper, runner
from rangeclust.fast_algorithms.line.layers import Cells
from rangeclust.problems.exact.arrays import Array
from rangeclust.runtime.deadline import Deadline

_STEPS_PER_CALL = 5_000_000  # between two looks at the clock
_WORTH_COMPILING = 2000  # in values times runs
_STACK_SIZE = 64  # the stack holds about one block for each level of a binary tree
_NO_SOURCE = -1


class FloatLine(NamedTuple):
    """Ascending values whose differences are at most `slack` too large, and `rate[s]` = f(1)/f(s)."""

    alpha: Array
    slack: int
    rate: Array

    def mirrored(self) -> "FloatLine":
        """The same line as seen from its other end."""
        return FloatLine(-self.alpha[::-1], self.slack, self.rate)


class _PathTable(NamedTuple):
    """The cells, as in `Cells`, and what the recursion fills in for each."""

    firsts: Array
    low: Array
    high: Array
    ceilings: Array
    cost: Array
    parent: Array


class _Sources(NamedTuple):
    """The cells of layer j - 1, in which run j may begin, numbered from 0."""

    j: int
    low: Array
    high: Array
    cost: Array
    tree: Array  # the `_minimum_tree` of `cost`


def cheapest_paths(
    line: FloatLine, cells: Cells, ceilings: Array, deadline: Deadline, *, skip_ties: bool = False
) -> tuple[Array, Array]:
    """For each cell, a bound on the runs before it (infinite from its ceiling up) and the cell that it comes from.

    With `skip_ties`, the bounds hold only for *tidy* partitions: those in which no run of two or more values, all
    equal, is followed by that value again. docs/algorithms.md proves that some optimum is tidy. The option needs
    `line.alpha` to be equal only where the true values are, and cells of neighbouring layers that overlap to have
    the same `low`.
    """
    table = _PathTable(
        firsts=cells.firsts(),
        low=np.ascontiguousarray(cells.low),
        high=np.ascontiguousarray(cells.high),
        ceilings=ceilings,
        cost=np.zeros(len(cells)),
        parent=np.zeros(len(cells), np.int64),
    )
    k = int(cells.layer[-1])
    fill = runner(_fill, large=len(line.alpha) * k > _WORTH_COMPILING)
    filled = 1  # no run comes before the one cell of layer 0
    while filled < len(cells):
        deadline.check()
        filled = fill(line, table, filled, skip_ties)
    return table.cost, table.parent


def _fill(line: FloatLine, table: _PathTable, cell: int, skip_ties: bool) -> int:
    """Fill in cells from `cell` on, for a bounded number of steps, and return the first one left."""
    steps = 0
    stack = np.zeros((_STACK_SIZE, 3), np.int64)
    while cell < len(table.low) and steps < _STEPS_PER_CALL:
        j = int(np.searchsorted(table.firsts, cell, side="right")) - 1
        sources = _sources_of(table, j)
        guess = 0
        while cell < table.firsts[j + 1] and steps < _STEPS_PER_CALL:
            low, high = table.low[cell], table.high[cell]
            best, winner = table.ceilings[cell], _NO_SOURCE
            count = int(np.searchsorted(sources.low, high + 1))  # offsets never fall, so later sources are of no use
            if skip_ties and _splits_only_ties(line.alpha, j, low, high):
                # In a tidy partition, the run that ends here is a single value, which is free and keeps its offset,
                same = count - 1
                if same >= 0 and sources.low[same] == low and sources.cost[same] < best:
                    best, winner = sources.cost[same], same
                # or else it begins at a lesser value.
                count = min(count, _sources_below(line.alpha, sources, low))
            found, source, taken = _cheapest_source(line, sources, count, (low, high), best, guess, stack)
            if source != _NO_SOURCE:
                best, winner = found, source
            table.cost[cell] = np.inf if winner == _NO_SOURCE else best
            table.parent[cell] = table.firsts[j - 1] + winner
            guess = max(winner, 0)
            steps += taken
            cell += 1
    return cell


@helper
def _sources_of(table: _PathTable, j: int) -> _Sources:
    start, end = table.firsts[j - 1], table.firsts[j]
    cost = table.cost[start:end]
    return _Sources(j, table.low[start:end], table.high[start:end], cost, _minimum_tree(cost))


@helper
def _minimum_tree(costs: Array) -> Array:
    """Node 1 is the root, node i holds the lesser of nodes 2i and 2i + 1, and the second half holds the costs."""
    leaves = 1
    while leaves < len(costs):
        leaves *= 2
    tree = np.full(2 * leaves, np.inf)
    for i in range(len(costs)):
        tree[leaves + i] = costs[i]
    for node in range(leaves - 1, 0, -1):
        tree[node] = min(tree[2 * node], tree[2 * node + 1])
    return tree


@helper
def _splits_only_ties(alpha: Array, j: int, low: int, high: int) -> bool:
    """Whether split j has one and the same value on both sides, at every offset from `low` to `high`."""
    before, after = low + j - 1, high + j
    return bool(after < len(alpha) and alpha[before] == alpha[after])


@helper
def _sources_below(alpha: Array, sources: _Sources, offset: int) -> int:
    """How many sources let the run that ends at `offset` begin at a lesser value than its last."""
    shift = sources.j - 1  # from an offset to an index
    first_equal = np.searchsorted(alpha, alpha[offset + shift])
    return int(np.searchsorted(sources.low, first_equal - shift))


@helper
def _cheapest_source(
    line: FloatLine, sources: _Sources, count: int, cell: tuple[int, int], best: float, guess: int, stack: Array
) -> tuple[float, int, int]:
    """The least bound below `best` from the first `count` sources to a cell, its source if any, and the steps taken.

    A *block* is the sources under one node of the tree. It is bounded as if it were one wide cell of their least
    cost, and is halved only if that bound is below the best so far.
    """
    low, high = cell
    shift = sources.j - 1  # from an offset to an index
    leaves = len(sources.tree) // 2
    winner = _NO_SOURCE
    steps = 0
    depth = _push(stack, 0, 1, 0, leaves)
    # The guess, the previous cell's winner, goes first: it is nearly always good, and then most blocks are skipped.
    depth = _push(stack, depth, leaves + guess, guess, 1)
    while depth:
        depth -= 1
        steps += 1
        node, start, width = stack[depth, 0], stack[depth, 1], stack[depth, 2]
        if start >= count:
            continue
        latest_begin = sources.high[min(start + width, count) - 1]
        least_range = line.alpha[low + shift] - line.alpha[latest_begin + shift] - line.slack
        greatest_size = high - sources.low[start] + 1
        bound = sources.tree[node]
        if least_range > 0:
            bound += least_range * line.rate[greatest_size]
        if bound >= best:
            continue
        if width == 1:
            best, winner = bound, start
        else:
            half = width // 2
            depth = _push(stack, depth, 2 * node + 1, start + half, half)
            depth = _push(stack, depth, 2 * node, start, half)
    return best, winner, steps


@helper
def _push(stack: Array, depth: int, node: int, start: int, width: int) -> int:
    """Put the block of `width` sources from `start` on the stack, and return the new depth."""
    stack[depth, 0] = node
    stack[depth, 1] = start
    stack[depth, 2] = width
    return depth + 1
