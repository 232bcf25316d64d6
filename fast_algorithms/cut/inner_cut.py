"""The set T that avoids one piece, the outer one, and minimizes h(T) = range(T) + the weight of its leaving edges.

This is Nagamochi and Ibaraki's minimum cut with ranges added. Each round tries every piece alone as T, orders the
pieces by how tightly each is attached to those before it (`attachment_order.py`), and merges neighbours in that order
which no better T can part. Where that merges few, flows find pieces to merge into the outer one (`absorb.py`).
"""

from dataclasses import dataclass, field

import numpy as np

from rangeclust.fast_algorithms.adjacency import Adjacency, adjacency
from rangeclust.fast_algorithms.cut.absorb import absorb
from rangeclust.fast_algorithms.cut.attachment_order import attachment_order
from rangeclust.fast_algorithms.kernels import Kernel, forced, runner
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.pieces import Pieces
from rangeclust.runtime.deadline import Deadline

_LARGE = 20_000  # arcs, over all rounds so far
_MOSTLY_LEFT = 0.8  # an order that leaves more than this share of the pieces calls for flows
_WELL_ABSORBED = 0.2  # flows that absorb more than this share may run again in the next round


@dataclass
class InnerCut:
    """`inside` marks the values of the best T found, if one has h(T) = `best` below the bound first given."""

    pieces: Pieces
    outer: int
    best: int
    inside: Array | None = None
    _work: int = field(default=0, init=False)

    def search(self, deadline: Deadline) -> None:
        """Merge pieces until no better T can be left. `best` and `inside` stay valid if time runs out."""
        rounds = 0
        flows_due = 0 if forced() else 1  # the first round in which flows may run
        while len(self.pieces) > 1 and self.best > 0:
            deadline.check()
            graph, order, joined = self.ordered()
            group = self.groups(order, joined)
            # Uniform cycles and tori lose one piece a round; flows then do much better.
            stalled = group.max() > _MOSTLY_LEFT * len(group)
            if rounds >= flows_due and (stalled or forced()):
                absorbed = self._absorbed(graph, order)
                group = _joined_to_outer(group, absorbed)
                # Flows are costly, so wait ever longer while they do little.
                pause = 0 if absorbed.mean() > _WELL_ABSORBED else rounds
                flows_due = rounds + 1 + pause
            self.merge(group)
            rounds += 1

    def ordered(self) -> tuple[Adjacency, Array, Array]:
        """Try each piece as T. Return the graph, the order, and which entries may join the one before."""
        self._try_single_pieces()
        graph = adjacency(self.pieces)
        self._work += len(graph.heads) + len(self.pieces)
        kernel = self._runner(attachment_order, graph)
        order, joined = kernel(graph.first, graph.heads, graph.weights, self._ranges(), self.outer, self.best)
        return graph, order, joined

    @staticmethod
    def groups(order: Array, joined: Array) -> Array:
        """Each piece's group: an entry that does not join the one before starts the next. The outer piece's is 0."""
        group = np.empty(len(order), np.int64)
        group[order] = np.cumsum(~joined) - 1
        return group

    def merge(self, group: Array) -> None:
        """Make each group one piece. Group 0 must hold the outer piece."""
        self.pieces = self.pieces.merged(group)
        self.outer = 0

    def _try_single_pieces(self) -> None:
        costs = self.pieces.alone()
        costs[self.outer] = self.best  # T avoids this piece, so it must not win
        cheapest = costs.argmin()
        if costs[cheapest] < self.best:
            self.best = int(costs[cheapest])
            self.inside = self.pieces.of == cheapest

    def _absorbed(self, graph: Adjacency, order: Array) -> Array:
        """Mark pieces that no better T holds."""
        kernel = self._runner(absorb, graph)
        return kernel(graph.first, graph.heads, graph.weights, graph.reverse, order, self._ranges(), self.best)

    def _ranges(self) -> Array:
        return np.asarray(self.pieces.greatest - self.pieces.least)

    def _runner(self, kernel: Kernel, graph: Adjacency) -> Kernel:
        return runner(kernel, large=self._work > _LARGE, fits=graph.weights.dtype != object)


def _joined_to_outer(group: Array, absorbed: Array) -> Array:
    """Move each group that has an absorbed piece into group 0, since no better T parts a group. Renumber the rest."""
    outside = np.isin(group, group[absorbed])
    _, renumbered = np.unique(np.where(outside, 0, group), return_inverse=True)
    return renumbered
