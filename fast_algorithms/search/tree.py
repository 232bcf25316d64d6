"""The branch-and-bound tree, searched depth first. It can pause anywhere, and tell a recorder of every node."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from rangeclust.fast_algorithms.search.clusters import Partial, Partials, branch_on_size
from rangeclust.fast_algorithms.search.contraction import contract
from rangeclust.fast_algorithms.search.frames import Frames
from rangeclust.fast_algorithms.search.nodes import Assessor, ByPiece, BySize, Pruned
from rangeclust.problems.course import course_of
from rangeclust.problems.incumbent import Incumbent
from rangeclust.problems.pieces import Pieces
from rangeclust.runtime.deadline import Deadline

Recorder: TypeAlias = Callable[[Pruned | ByPiece | BySize], None]


class _Pending(NamedTuple):
    """A node to visit. It keeps the first `depth` placements on the trail, and may make one more."""

    clusters: Partials
    depth: int
    piece: int = -1
    cluster: int = -1


class TreeSearch:
    """Looks for partitions that cost less than both `target` and the incumbent, and offers them to it.

    When it is done, nothing costs less than the lesser of the two.
    """

    def __init__(self, best: Incumbent, pieces: Pieces, target: Fraction, frames: Frames | None = None) -> None:
        problem = best.problem
        self._best, self.target = best, target
        self._seen_value = best.value
        self.contraction = contract(problem, pieces, self._cutoff())
        self.assessor = Assessor(self.contraction, self._cutoff(), frames)
        self.nodes = 0
        self._labels = np.full(len(self.contraction.pieces), -1)
        self._trail: list[int] = []
        columns = self.contraction.network.sizes, self.contraction.pieces.least, self.contraction.pieces.greatest
        self._pieces = list(zip(*(column.tolist() for column in columns)))
        fewest = -(-problem.min_size // self.contraction.size_step)
        self._pending = [_Pending((Partial(fewest, self.contraction.total_size),) * problem.k, depth=0)]

    def _cutoff(self) -> Fraction:
        return Fraction(min(self.target, self._best.value)) * self._best.problem.integers.scale

    @property
    def done(self) -> bool:
        return not self._pending

    def advance(self, work: float, deadline: Deadline, record: Recorder | None = None) -> None:
        """Go on for about this much work, in steps of the inner loops."""
        until, course = self.assessor.work + work, course_of(self._best.problem)
        while self._pending and self.assessor.work < until and not deadline.expired():
            clusters = self._enter(self._pending.pop())
            free_pieces = len(self._labels) - len(self._trail)
            if not free_pieces and self._is_partition(clusters):
                self._best.offer(self._labels[self.contraction.pieces.of])
            if self._best.value is not self._seen_value:
                self._seen_value = self._best.value
                self.assessor.set_cutoff(self._cutoff())
            verdict = self.assessor.assess(self._labels, clusters, free_pieces)
            self.nodes += 1
            course.count_nodes(1)
            if record:
                record(verdict)
            self._pending += reversed(self._children(clusters, verdict))

    def _enter(self, node: _Pending) -> Partials:
        while len(self._trail) > node.depth:
            self._labels[self._trail.pop()] = -1
        if node.piece < 0:
            return node.clusters
        self._labels[node.piece] = node.cluster
        self._trail.append(node.piece)
        clusters = list(node.clusters)
        clusters[node.cluster] = clusters[node.cluster].given(*self._pieces[node.piece])
        return tuple(clusters)

    def _is_partition(self, clusters: Partials) -> bool:
        return all(cluster.fewest <= cluster.held for cluster in clusters)

    def _children(self, clusters: Partials, verdict: Pruned | ByPiece | BySize) -> list[_Pending]:
        depth = len(self._trail)
        if isinstance(verdict, ByPiece):
            return [_Pending(clusters, depth, verdict.piece, cluster) for cluster in verdict.clusters]
        if isinstance(verdict, BySize):
            halves = branch_on_size(clusters, verdict.cluster, verdict.size, self._best.problem.interchangeable)
            return [_Pending(half, depth) for half in halves]
        return []
