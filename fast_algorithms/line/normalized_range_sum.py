"""Normalized range sum for non-decreasing f, from coarse to fine.

Cells of split points that no partition as cheap as the incumbent passes through are dropped, and the rest are
divided, until they are single points. Floats only ever discard, with a margin; the last step is exact.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from rangeclust.fast_algorithms.kernels import forced
from rangeclust.fast_algorithms.line.range_sum import widest_gaps
from rangeclust.fast_algorithms.line.sorted_line import Buckets, run_labels, subtractable, zero_cost_starts
from rangeclust.fast_algorithms.line.stretches import Cells, FloatLine, cheapest_paths
from rangeclust.fast_algorithms.line.thinning import thinned
from rangeclust.problems.deadline import Deadline, OutOfTime
from rangeclust.problems.exact_array import Array, ExactArray
from rangeclust.problems.normalizer import Normalizer
from rangeclust.problems.numbers import to_float
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import SIZE_LIMIT, TIME_LIMIT, Claim

MAX_CELLS = 30_000_000


def coarse_to_fine(problem: Problem, deadline: Deadline) -> Claim:
    f, k = problem.normalizer, problem.k
    assert f is not None
    if f(1) == f(problem.n - k + 1):  # every partition would tie with its neighbours on equal gaps
        plain = thinned(widest_gaps, problem, deadline)
        return Claim(plain.labels, plain.lower_bound / f(1))
    values = subtractable(problem.values)
    ordered = ExactArray(np.sort(values.data), values.denominator)
    starts, bound, gap = zero_cost_starts(ordered.data, k), Fraction(0), None
    if starts is None:
        search = _Refinement(ordered, f, k, deadline)
        gap = search.run()
        starts, bound = search.best[1:-1] + np.arange(1, k), search.bound
    return Claim(run_labels(values.data, ordered.data, starts, Buckets.over(values)), bound, gap)


@dataclass
class _Refinement:
    """`best` is the incumbent's q for each split, the two ends included."""

    values: ExactArray
    f: Normalizer
    k: int
    deadline: Deadline

    def __post_init__(self) -> None:
        n, k = len(self.values), self.k
        self.slots, self.bound = n - k, Fraction(0)
        self.best = np.array([0] * k + [n - k])
        self.value = self.cost(self.best)
        widest = np.argpartition(np.diff(self.values.data), n - k)[n - k :] if k > 1 else np.zeros(0, np.int64)
        self.offer(np.concatenate([[0], np.sort(widest) - np.arange(k - 1), [n - k]]))
        self.line, self.unit = self._float_line()
        self.margin = (k + 20) * 2.0**-50  # far above the rounding error of k terms, none of them negative

    def run_cost(self, j: int, start: int, end: int) -> Fraction:
        """Of the j-th run, between the splits with q = start and q = end."""
        if start == end:
            return Fraction(0)
        return (self.values[end + j - 1] - self.values[start + j - 1]) / self.f(end - start + 1)

    def cost(self, q: Array) -> Fraction:
        return sum((self.run_cost(j + 1, q[j], q[j + 1]) for j in np.flatnonzero(np.diff(q)).tolist()), Fraction(0))

    def offer(self, q: Array) -> None:
        if (value := self.cost(q)) < self.value:
            self.best, self.value = q, value

    def ceiling(self) -> float:
        return to_float(self.value / self.unit) * (1 + self.margin) + 1e-300  # the last term covers underflow

    def _float_line(self) -> tuple[FloatLine, Fraction]:
        """Machine numbers that never overstate a run's cost, and the true cost of one of their units."""
        alpha, shift, spec = self.values.data, 0, self.f.spec
        if alpha.dtype == object:
            # A gap too wide for any good run to span needs no more digits than that.
            cap = int(self.value * self.f(self.slots + 1) * self.values.denominator) * 2 + 1
            alpha = np.concatenate([[0], np.cumsum(np.minimum(np.diff(alpha), np.array([cap], dtype=object)))])
            shift = max(int(alpha[-1]).bit_length() - 61, 0)
            alpha = (alpha >> shift).astype(np.int64)
        f = self.f.floats(self.slots + 1) if isinstance(spec, str) else spec[: self.slots + 1].integral.data
        rate = np.concatenate([[0], f[0] / f]).astype(np.float64)
        rate[rate < 1e-290] = 0
        return FloatLine(alpha.copy(), int(shift > 0), rate), Fraction(1 << shift, self.values.denominator) / self.f(1)

    def run(self) -> str | None:
        """Search until the optimum is proven, or return why not."""
        k, slots = self.k, self.slots
        factor, top = (2, 2) if forced() else (4, 64)
        cells = Cells(np.arange(k + 1), np.array([0] * k + [slots]), np.array([0] + [slots] * k))
        width, mirror = 1, self.line.mirrored()
        while width * top <= slots:
            width *= factor
        try:
            ends = Cells(np.repeat(cells.layer, 2), np.tile([0, slots], k + 1), np.tile([0, slots], k + 1))
            self.dive(self.cheapest(ends.take(np.r_[0, 2 : 2 * k, -1])), 1)  # single values off both ends
            while True:
                if ((cells.high - cells.low) // width + 1).sum() > MAX_CELLS:
                    return SIZE_LIMIT
                cells, before, after = self.prune(cells.divided(width), width, mirror)
                if width == 1:
                    self.settle(cells, before, after)
                    return None
                width //= factor
        except OutOfTime:
            return TIME_LIMIT

    def cheapest(self, cells: Cells) -> Cells:
        _, parent = cheapest_paths(self.line, cells, np.full(len(cells), np.inf), self.deadline)
        return _path(cells, parent)

    def dive(self, path: Cells, width: int) -> None:
        """Follow one path of cells down to a partition."""
        while width > 1:
            path = self.cheapest(path.divided(width := -(-width // 16)))
        self.offer(path.low)

    def prune(self, cells: Cells, width: int, mirror: FloatLine) -> tuple[Cells, Array, Array]:
        """The cells that may hold an optimum, with bounds on the runs before and after each."""
        ceilings = np.full(len(cells), self.ceiling())
        before, parent = cheapest_paths(self.line, cells, ceilings, self.deadline, skip_ties=not self.line.slack)
        self.bound = max(self.bound, Fraction(max(before[-1] * (1 - self.margin) - 1e-300, 0)) * self.unit)
        self.dive(_path(cells, parent), width)
        alive = before < self.ceiling()
        cells, before = cells.take(alive), before[alive]
        after = cheapest_paths(mirror, cells.mirrored(), self.ceiling() - before[::-1], self.deadline)[0][::-1]
        alive = after < np.inf
        return cells.take(alive), before[alive], after[alive]

    def settle(self, points: Cells, before: Array, after: Array) -> None:
        """The recursion in Fractions, over the few runs that floats could not tell from the best.

        Of equally cheap partitions it takes one that splits the fewest equal values.
        """
        line, data, ceiling, q = self.line, self.values.data, self.ceiling(), points.low
        exact: dict[int, tuple[Fraction, int, int]] = {0: (Fraction(0), 0, 0)}
        firsts = points.firsts().tolist()
        for j, (start, end) in enumerate(pairwise(firsts[1:]), 1):
            for point in range(start, end):
                sources = np.arange(firsts[j - 1], start)[q[firsts[j - 1] : start] <= q[point]]
                lengths = np.maximum(line.alpha[q[point] + j - 1] - line.alpha[q[sources] + j - 1] - line.slack, 0)
                totals = before[sources] + lengths * line.rate[q[point] - q[sources] + 1] + after[point]
                tie = j < self.k and data[q[point] + j - 1] == data[q[point] + j]
                self.deadline.check()
                if options := [
                    (exact[source][0] + self.run_cost(j, q[source], q[point]), exact[source][1] + int(tie), source)
                    for source in sources[totals <= ceiling].tolist()
                    if source in exact
                ]:
                    exact[point] = min(options)
        self.best = _path(points, {point: entry[2] for point, entry in exact.items()}).low
        self.bound = exact[len(points) - 1][0]


def _path(cells: Cells, parent: Array | dict[int, int]) -> Cells:
    path = [len(cells) - 1]
    for _ in range(cells.layer[-1]):
        path.append(parent[path[-1]])
    return cells.take(np.array(path[::-1]))
