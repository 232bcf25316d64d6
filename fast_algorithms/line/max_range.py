"""Max range of distinct ascending values: bisect on the value, and snap both ends to real differences.

A difference is held as a pair, the rounded result and what rounding lost. Pairs compare as the exact
differences do, and for integers the second part is 0.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from rangeclust.fast_algorithms.kernels import helper, runner
from rangeclust.fast_algorithms.line.sampling import Split
from rangeclust.problems.exact.arrays import Array, ExactArray
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import TIME_LIMIT
from rangeclust.runtime.deadline import Deadline


def narrowest_cover(values: ExactArray, problem: Problem, deadline: Deadline) -> Split:
    data, k = values.data, problem.k
    cover = runner(_cover, large=k > 200, fits=data.dtype != object)
    exact = ExactArray(data).exact
    low, high = Fraction(0), exact(data[-1]) - exact(data[0])
    best, starts = np.zeros(0, np.int64), np.zeros(k + 1, np.int64)
    while low < high and not deadline.expired():
        runs, first, last = cover(data, *between(low, high, data), starts)
        if runs <= k:
            high, best = exact(data[last]) - exact(data[first]), starts[1:runs].copy()
        else:
            low = exact(data[last]) - exact(data[first])
    unused = np.setdiff1d(np.arange(1, k), best)[: k - 1 - len(best)]
    return Split(np.union1d(best, unused), low / values.denominator, TIME_LIMIT if low < high else None)


def between(low: Fraction, high: Fraction, data: Array) -> tuple[Any, Any]:
    """A pair z with low ≤ z < high, near the middle. `low` is a difference, so it is such a pair."""
    if data.dtype != np.float64:
        return (low + high) // 2, 0
    middle = (low + high) / 2
    z = Fraction(float(middle)) + Fraction(float(middle - Fraction(float(middle))))
    z = z if low <= z < high else low
    return float(z), float(z - Fraction(float(z)))


@helper
def difference(a: Any, b: Any) -> tuple[Any, Any]:
    rounded = a - b
    part = rounded - a
    return rounded, (a - (rounded - part)) - (b + part)


def _cover(data: Array, z: Any, z_rest: Any, starts: Array) -> tuple[int, int, int]:
    """Cover greedily with runs of range at most z. Returns their count and the ends of a telling difference.

    If k runs do, it is the widest of them. If not, it is the least that would let any run grow: nothing
    smaller gives another cover, so it is a lower bound.
    """
    n, k = len(data), len(starts) - 1
    widest, nearest, start = (0, 0), (0, n - 1), 0
    for run in range(k):
        starts[run] = start
        inside, outside = start, n
        while outside - inside > 1:
            middle = (inside + outside) // 2
            if difference(data[middle], data[start]) <= (z, z_rest):
                inside = middle
            else:
                outside = middle
        if difference(data[inside], data[start]) > difference(data[widest[1]], data[widest[0]]):
            widest = (start, inside)
        if outside == n:
            return run + 1, widest[0], widest[1]
        if difference(data[outside], data[start]) < difference(data[nearest[1]], data[nearest[0]]):
            nearest = (start, outside)
        start = outside
    return k + 1, nearest[0], nearest[1]
