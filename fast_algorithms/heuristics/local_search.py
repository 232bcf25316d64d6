"""Good partitions, with no proof: a quick first one, and a stream of better ones.

The search works in floats. Only a partition that is cheaper when scored exactly replaces the best so far.
"""

from collections.abc import Iterator
from itertools import repeat

import numpy as np

from rangeclust.fast_algorithms.heuristics.landscape import level_of, prices_of
from rangeclust.fast_algorithms.heuristics.moves import Refiner
from rangeclust.fast_algorithms.heuristics.multilevel import Cycles, of_groups
from rangeclust.fast_algorithms.heuristics.starts import peeled, starts
from rangeclust.problems.course import course_of
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.incumbent import Incumbent
from rangeclust.problems.objectives import (
    NORMALIZED_RANGE_CUT,
    NORMALIZED_RANGE_SUM,
    RANGE_CUT,
    WEIGHTED_RANGE_SUM,
    require_served,
)
from rangeclust.problems.pieces import Pieces, components, pieces_of
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline

SERVED = (WEIGHTED_RANGE_SUM, NORMALIZED_RANGE_SUM, RANGE_CUT, NORMALIZED_RANGE_CUT)
_TRIVIAL = 10  # up to this many pieces, an exact search is quicker than a good start
_SMALL = 64  # up to this many pieces, numba is not worth loading
_INTERPRETED_STEPS = 10  # of a stream on few pieces; they take about as long as loading numba


def local_search(problem: Problem, deadline: Deadline) -> Array | None:
    """Labels of a good partition, or None if it finds none. The same input gives the same labels.

    With no least size, or no infinite edge, None means that the problem is infeasible.
    """
    return _Attempt(problem, deadline).first()


def further_tries(problem: Problem, start: Array | None, deadline: Deadline) -> Iterator[Array | None]:
    """The best labels so far after each of endlessly many steps, beginning from the feasible `start`, if there is one.

    A step takes about linear time, and none once the deadline has passed. If it gains nothing, it yields the same
    object as before. The same input gives the same stream.
    """
    return _Attempt(problem, deadline).further(start)


class _Attempt:
    """The best partition found so far, and the pieces on which to look for a better one."""

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        require_served(problem.definition, SERVED, "the local search")
        self._problem = problem
        self._min_size = problem.min_size
        self._deadline = deadline
        self._pieces = pieces_of(problem)
        self._best = Incumbent(problem)

    def first(self) -> Array | None:
        pieces, k = self._pieces, self._problem.k
        if self._hopeless():
            return None
        if (start := course_of(self._problem).start) is not None:
            self._best.offer(start)
        self._offer(peeled(pieces, k))
        if self._best.labels is not None and (len(pieces) <= _TRIVIAL or k in (1, len(pieces))):
            return self._best.labels
        self._tie_heavy_edges()
        self._try_starts()
        if len(self._pieces) > _SMALL and self._tie_heavy_edges():
            self._try_starts()
        return self._best.labels

    def further(self, start: Array | None) -> Iterator[Array | None]:
        if start is not None:
            self._best.offer(start)
        if not self._hopeless() and self._problem.k > 1 and not self._deadline.expired():
            self._tie_heavy_edges()
            yield from self._walk()
        yield from repeat(self._best.labels)

    def _hopeless(self) -> bool:
        k = self._problem.k
        return len(self._pieces) < k or self._problem.n < k * self._min_size

    def _offer(self, labels: Array) -> None:
        """Score labels of the pieces exactly, if every cluster is large enough."""
        if np.bincount(labels, self._pieces.sizes, self._problem.k).min() >= self._min_size:
            self._best.offer(labels[self._pieces.of])

    def _tie_heavy_edges(self) -> bool:
        """Contract the edges that weigh more than the best partition costs, and say whether there were any."""
        pieces = self._pieces
        if self._best.labels is None or not len(pieces.weights) or self._deadline.expired():
            return False
        cost = int(self._best.value * self._problem.integers.scale)
        if cost >= int(pieces.weights.max()):
            return False
        heavy = pieces.weights > cost
        self._pieces = pieces.merged(components(len(pieces), pieces.tails[heavy], pieces.heads[heavy]))
        return True

    def _refiner(self) -> Refiner:
        count = len(self._pieces)
        patience = min(max(count // 4, 4), 100)
        return Refiner(prices_of(self._problem, self._min_size), self._deadline, patience, large=count > _SMALL)

    def _starts(self) -> Iterator[Array]:
        """The starts that there is time for. Time or not, they go on until one is feasible."""
        for labels in starts(self._pieces, self._problem.k, self._min_size):
            yield labels
            if not self._problem.interchangeable:
                yield 1 - labels
            if self._out_of_time():
                return

    def _out_of_time(self) -> bool:
        return self._deadline.expired() and self._best.labels is not None

    def _try_starts(self) -> None:
        if self._out_of_time():
            return
        level, refiner = level_of(self._pieces), self._refiner()
        if refiner.large:
            for labels in self._starts():
                refiner.refine(level, labels)
                self._offer(labels)
        else:  # interpreted moves are slow, so only the best start gets one pass
            labels = min(self._starts(), key=lambda start: refiner.prices.score(level, start).rank())
            refiner.refine(level, labels, passes=1)
            self._offer(labels)

    def _walk(self) -> Iterator[Array | None]:
        pieces, refiner = self._pieces, self._refiner()
        level = level_of(pieces)
        start = self._labels_of(pieces)
        record = refiner.prices.score(level, start)
        for step, (labels, score) in enumerate(
            Cycles(level, refiner, seed=course_of(self._problem).seed).walk(start), 1
        ):
            if step == _INTERPRETED_STEPS:
                refiner.large = True
            if score.beats(record):
                record = score
                self._offer(labels)
            yield self._best.labels
            if self._deadline.expired():
                return

    def _labels_of(self, pieces: Pieces) -> Array:
        """The best partition as labels of the pieces, or an infeasible one while there is none."""
        if self._best.labels is None:
            return np.zeros(len(pieces), dtype=np.int64)
        return of_groups(self._best.labels, pieces.of, len(pieces))
