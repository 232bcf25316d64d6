"""Normalized range sum for non-decreasing f, from coarse to fine.

layers.py defines run, split, offset, cell and layer. The *incumbent* is the best partition so far. Cells that no
partition as cheap as the incumbent passes through are dropped, and the rest are divided, until they are *points*:
single offsets. Floats only ever discard, with a margin; the last step is exact.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rangeclust.fast_algorithms.kernels import forced
from rangeclust.fast_algorithms.line.layers import Cells
from rangeclust.fast_algorithms.line.range_sum import widest_gaps
from rangeclust.fast_algorithms.line.sampling import solve_by_sampling
from rangeclust.fast_algorithms.line.sorted_line import Buckets, run_labels, subtractable, zero_cost_starts
from rangeclust.fast_algorithms.line.stretches import FloatLine, cheapest_paths
from rangeclust.problems.exact.arrays import Array, ExactArray
from rangeclust.problems.exact.numbers import to_float
from rangeclust.problems.normalizer import Normalizer
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import SIZE_LIMIT, TIME_LIMIT, Claim
from rangeclust.runtime.deadline import Deadline, OutOfTime

MAX_CELLS = 30_000_000
_DIVE_PARTS = 16  # into which each step of a dive cuts a cell
_VALUE_BITS = 61  # so that differences fit int64
_LEAST_RATE = 1e-290  # near underflow a rate has no relative accuracy, so a smaller one counts as 0
_UNDERFLOW = 1e-300  # a product that underflows is off by 2**-1075 at most, and a path has only k products


def coarse_to_fine(problem: Problem, deadline: Deadline) -> Claim:
    """An optimum, or else the incumbent with a lower bound and the limit that ended the search."""
    f, k = problem.normalizer, problem.k
    assert f is not None
    if f(1) == f(problem.n - k + 1):
        # A constant f makes this a range sum. On equal gaps all partitions would tie, and no cell would be dropped.
        plain = solve_by_sampling(widest_gaps, problem, deadline)
        return Claim(plain.labels, plain.lower_bound / f(1))
    values = subtractable(problem.values)
    ordered = ExactArray(np.sort(values.data), values.denominator)
    starts = zero_cost_starts(ordered.data, k)
    bound = Fraction(0)
    limit = None
    if starts is None:
        search = _Refinement(ordered, f, k, deadline)
        limit = search.run()
        starts = search.best[1:-1] + np.arange(1, k)
        bound = search.bound
    return Claim(run_labels(values.data, ordered.data, starts, Buckets.over(values)), bound, limit)


def _float_margin(k: int) -> float:
    """The share by which a float bound on k runs may exceed their true cost.

    Count roundings, each a share of at most u = 2**-53.
    - A run's bound has 19: one in its range, eight (four units in the last place) in each of f(1) and f(size), one in
      their quotient and one in the product.
    - Adding k bounds makes k - 1 more. None is negative, so nothing cancels, and the shares hold for the sum.
    - Forming a ceiling, and taking a bound off it, makes five more, each a share of the ceiling at most.
    These k + 23 compound to less than 2(k + 23)u. The margin is 8(k + 20)u, which leaves room to compare strictly.
    """
    return (k + 20) * 2.0**-50


def _float_line(values: ExactArray, f: Normalizer, largest: int, incumbent: Fraction) -> tuple[FloatLine, Fraction]:
    """Machine numbers that overstate a run's cost only by rounding, and the true cost of one of their units.

    `largest` is the greatest size of a run.
    """
    alpha = values.data
    dropped_bits = 0
    if alpha.dtype == object:
        # A run that spans a gap of `cap` costs over twice the incumbent, so wider gaps need no more digits than that.
        cap = int(incumbent * f(largest) * values.denominator) * 2 + 1
        gaps = np.minimum(np.diff(alpha), np.array([cap], dtype=object))
        alpha = np.concatenate([[0], np.cumsum(gaps)])
        dropped_bits = max(int(alpha[-1]).bit_length() - _VALUE_BITS, 0)
        alpha = (alpha >> dropped_bits).astype(np.int64)
    slack = 1 if dropped_bits else 0  # a difference of two values that were rounded down is less than 1 too large
    # A table may lie beyond the range of floats, so it is divided as whole numbers.
    divisors = f.floats(largest) if isinstance(f.spec, str) else f.spec[:largest].integral.data
    rate = np.concatenate([[0], divisors[0] / divisors]).astype(np.float64)
    rate[rate < _LEAST_RATE] = 0
    unit = Fraction(1 << dropped_bits, values.denominator) / f(1)
    return FloatLine(alpha.copy(), slack, rate), unit


class _Prefix(NamedTuple):
    """The runs up to a point. Prefixes compare field by field."""

    cost: Fraction
    split_ties: int  # how many splits fall between equal values
    source: int  # the point before


class _Refinement:
    """One search. `best` is the incumbent's offsets for splits 0 to k, `value` its cost, and `bound` a lower bound."""

    def __init__(self, values: ExactArray, f: Normalizer, k: int, deadline: Deadline) -> None:
        self.values = values
        self.f = f
        self.k = k
        self.deadline = deadline
        self.last_offset = len(values) - k
        self.bound = Fraction(0)
        self.best = np.array([0] * k + [self.last_offset])
        self.value = self.cost(self.best)
        self.offer(self.at_widest_gaps())
        self.line, self.unit = _float_line(values, f, self.last_offset + 1, self.value)
        self.margin = _float_margin(k)

    def run(self) -> str | None:
        """Search until the optimum is proven, or return why not."""
        # Each round cuts a cell into `factor` parts. The first has at most `first_count` cells in a layer.
        factor, first_count = (2, 2) if forced() else (4, 64)
        # Widths are powers of `factor`, so all layers share one grid, as `skip_ties` needs.
        width = 1
        while width * first_count <= self.last_offset:
            width *= factor
        cells = self.whole_layers()
        mirror = self.line.mirrored()
        try:
            self.offer(self.cheapest(self.end_points()).low)
            while True:
                if cells.part_counts(width).sum() > MAX_CELLS:
                    return SIZE_LIMIT
                cells, before, after = self.prune(cells.divided(width), width, mirror)
                if width == 1:
                    self.settle(cells, before, after)
                    return None
                width //= factor
        except OutOfTime:
            return TIME_LIMIT

    def whole_layers(self) -> Cells:
        """One cell for each split, with every offset that it can have."""
        low = np.array([0] * self.k + [self.last_offset])
        high = np.array([0] + [self.last_offset] * self.k)
        return Cells(np.arange(self.k + 1), low, high)

    def end_points(self) -> Cells:
        """The points of the partitions that take single values off both ends and leave one long run."""
        layers = np.repeat(np.arange(self.k + 1), 2)
        offsets = np.tile([0, self.last_offset], self.k + 1)
        possible = np.r_[0, 2 : 2 * self.k, -1]  # splits 0 and k have one offset each
        return Cells(layers, offsets, offsets).take(possible)

    def at_widest_gaps(self) -> Array:
        """The offsets of the partition that splits at the k - 1 widest gaps."""
        if self.k == 1:
            return np.array([0, self.last_offset])
        narrow_count = self.last_offset  # of the n - 1 gaps
        widest = np.argpartition(np.diff(self.values.data), narrow_count)[narrow_count:]
        inner = np.sort(widest) - np.arange(self.k - 1)
        return np.concatenate([[0], inner, [self.last_offset]])

    def run_cost(self, j: int, start: int, end: int) -> Fraction:
        """The exact cost of run j, between the offsets `start` and `end`."""
        if start == end:
            return Fraction(0)
        return (self.values[end + j - 1] - self.values[start + j - 1]) / self.f(end - start + 1)

    def cost(self, offsets: Array) -> Fraction:
        """The exact cost of a partition."""
        long_runs = np.flatnonzero(np.diff(offsets)) + 1  # single values are free
        return sum((self.run_cost(j, offsets[j - 1], offsets[j]) for j in long_runs.tolist()), Fraction(0))

    def offer(self, offsets: Array) -> None:
        """Make a partition the incumbent if it is cheaper."""
        value = self.cost(offsets)
        if value < self.value:
            self.best = offsets
            self.value = value

    def ceiling(self) -> float:
        """A float above every bound on a partition that is as cheap as the incumbent."""
        return to_float(self.value / self.unit) * (1 + self.margin) + _UNDERFLOW

    def true_bound(self, float_bound: float) -> Fraction:
        """A lower bound in true costs, from one in floats."""
        return Fraction(max(float_bound * (1 - self.margin) - _UNDERFLOW, 0)) * self.unit

    def cheapest(self, cells: Cells) -> Cells:
        """The path of the least bound."""
        _, parent = cheapest_paths(self.line, cells, np.full(len(cells), np.inf), self.deadline)
        return cells.path(parent)

    def dive(self, path: Cells, width: int) -> None:
        """Narrow one path of cells down to a partition, and offer that."""
        while width > 1:
            width = (width + _DIVE_PARTS - 1) // _DIVE_PARTS
            path = self.cheapest(path.divided(width))
        self.offer(path.low)

    def prune(self, cells: Cells, width: int, mirror: FloatLine) -> tuple[Cells, Array, Array]:
        """The cells that may hold a tidy optimum (see `cheapest_paths`), with bounds on the runs before and after."""
        ceilings = np.full(len(cells), self.ceiling())
        ties_are_true = self.line.slack == 0  # dropping bits can make distinct values equal
        before, parent = cheapest_paths(self.line, cells, ceilings, self.deadline, skip_ties=ties_are_true)
        self.bound = max(self.bound, self.true_bound(before[-1]))
        self.dive(cells.path(parent), width)

        alive = before < self.ceiling()
        cells, before = cells.take(alive), before[alive]

        # Ties are not skipped from this end: there may be no optimum that is tidy in both directions.
        room = self.ceiling() - before
        mirrored_after, _ = cheapest_paths(mirror, cells.mirrored(), room[::-1].copy(), self.deadline)
        after = mirrored_after[::-1]
        alive = after < np.inf
        return cells.take(alive), before[alive], after[alive]

    def settle(self, points: Cells, before: Array, after: Array) -> None:
        """The recursion in Fractions, over the few runs that floats could not tell from the best.

        Of equally cheap partitions it takes one that splits the fewest equal values.
        """
        data = self.values.data
        offsets = points.low
        ceiling = self.ceiling()
        firsts = points.firsts().tolist()
        prefixes = {0: _Prefix(Fraction(0), 0, 0)}
        for j in range(1, self.k + 1):
            previous_layer = np.arange(firsts[j - 1], firsts[j])
            previous_offsets = offsets[previous_layer]
            for point in range(firsts[j], firsts[j + 1]):
                self.deadline.check()
                end = offsets[point]
                sources = previous_layer[previous_offsets <= end]
                totals = before[sources] + self.run_bounds(j, offsets[sources], end) + after[point]
                splits_tie = j < self.k and data[end + j - 1] == data[end + j]
                options = []
                for source in sources[totals <= ceiling].tolist():
                    if source in prefixes:
                        cost = prefixes[source].cost + self.run_cost(j, offsets[source], end)
                        options.append(_Prefix(cost, prefixes[source].split_ties + int(splits_tie), source))
                if options:
                    prefixes[point] = min(options)
        self.best = points.path({point: prefix.source for point, prefix in prefixes.items()}).low
        self.bound = prefixes[len(points) - 1].cost

    def run_bounds(self, j: int, starts: Array, end: int) -> Array:
        """Float bounds on run j, from each of the offsets `starts` to `end`."""
        alpha, slack, rate = self.line
        ranges = np.maximum(alpha[end + j - 1] - alpha[starts + j - 1] - slack, 0)
        return np.asarray(ranges * rate[end - starts + 1])
