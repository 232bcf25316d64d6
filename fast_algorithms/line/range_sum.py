"""Range sum and weighted range sum of distinct ascending values, in O(n)."""

from fractions import Fraction
from itertools import pairwise

import numpy as np

from rangeclust.fast_algorithms.line.sampling import Split
from rangeclust.fast_algorithms.line.sorted_line import batches
from rangeclust.problems.exact.arrays import Array, ExactArray
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Claim, Solution
from rangeclust.runtime.deadline import Deadline


def widest_gaps(values: ExactArray, problem: Problem, deadline: Deadline) -> Split:
    data, count = values.data, problem.k - 1
    lower, upper = data[:-1], data[1:]
    finalists = [batch.start + widest(lower[batch], upper[batch], count) for batch in batches(len(lower))]
    gaps = np.concatenate([np.zeros(0, np.intp), *finalists])
    starts = gaps[widest(lower[gaps], upper[gaps], count)] + 1
    ends = values.take(np.concatenate([[0], starts, starts - 1, [-1]])).integral
    cost = sum(ends.data[problem.k :].tolist()) - sum(ends.data[: problem.k].tolist())
    return Split(starts, Fraction(cost, ends.denominator))


def with_fewer_runs(finer: Solution, k: int) -> Claim:
    """The k-1 widest gaps are among those that the optimum for a larger k leaves open."""
    gaps = [above.least - below.greatest for below, above in pairwise(finer.clusters)]
    kept = sorted(sorted(range(len(gaps)), key=lambda i: -gaps[i])[: k - 1])
    run = np.searchsorted(kept, np.arange(len(finer.clusters))).astype(np.int32)
    return Claim(run[finer.labels], finer.lower_bound + sum(gaps) - sum(gaps[i] for i in kept))


def widest(lower: Array, upper: Array, count: int) -> Array:
    """Ascending indices of the `count` largest exact differences."""
    gaps = upper - lower
    if not 0 < count < len(gaps):
        return np.arange(min(count, len(gaps)))
    threshold = np.partition(gaps, -count)[-count]
    wider, tied = np.flatnonzero(gaps > threshold), np.flatnonzero(gaps == threshold)
    # Rounding keeps the order of unequal floats; what it lost decides between equal ones (Knuth's two-sum).
    a, b, rounded = upper[tied], lower[tied], gaps[tied]
    part = rounded - a
    lost = (a - (rounded - part)) - (b + part)
    return np.sort(np.concatenate([wider, tied[np.argsort(-lost, kind="stable")[: count - len(wider)]]]))


def weighted_split(values: ExactArray, problem: Problem, deadline: Deadline) -> Split:
    """Scan the splits in floats, and compare exactly those that come within rounding error of the least."""
    data, gamma = values.data, problem.range_weight(1, 1)
    if gamma == 1:
        return widest_gaps(values, problem, deadline)
    best = []
    for flipped, (low, high) in enumerate([(Fraction(1), gamma), (gamma, Fraction(1))]):
        for batch in batches(len(data) - 1):
            near = np.arange(batch.start, batch.stop)
            if data.dtype != object:
                costs = (data[batch] - data[0]) * float(low) + (data[-1] - data[1:][batch]) * float(high)
                near = near[costs <= costs.min() * (1 + 2.0**-48) + 1e-170]  # the last term covers underflow
            ends = values.take(np.concatenate([near, near + 1, [0, -1]])).integral
            whole = ends.data.astype(object)
            below, above = whole[: len(near)] - whole[-2], whole[-1] - whole[len(near) : -2]
            exact = below * int(low * gamma.denominator) + above * int(high * gamma.denominator)
            cost = Fraction(exact[winner := exact.argmin()], gamma.denominator * ends.denominator)
            best.append((cost, flipped, near[winner] + 1))
    cost, flipped, start = min(best)
    return Split(np.array([start]), cost, flipped=bool(flipped))
