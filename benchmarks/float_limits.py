"""Telling a library's fault from a limit of float64.

The quick algorithms for k-means and k-medians take a cluster's cost as a difference of running sums. Even on centred
values, those sums hide any cost that is tiny beside the whole data's. No library is blamed for that.
"""

from fractions import Fraction
from itertools import pairwise

import numpy as np

import rangeclust as rc
from benchmarks.adapters import renumbered

TOLERANCE = Fraction(1, 10**9)  # as a share of the optimum
ROUNDING = Fraction(1, 10**15)  # for each term of a running sum: a few times a float64's epsilon


def cost(problem, labels):
    """The exact cost of these clusters, even if they are not k."""
    return rc.evaluate(problem.replace(k=len(set(labels))), renumbered(labels))


def centred(problem):
    median = sorted(problem.values)[problem.n // 2]
    return problem.replace(values=[value - median for value in problem.values])


def _squared_deviations(values):
    sums, squares = np.cumsum([0, *values]), np.cumsum([0, *values**2])
    return lambda start, end: squares[end] - squares[start] - (sums[end] - sums[start]) ** 2 / (end - start)


def _absolute_deviations(values):
    sums = np.cumsum([0, *values])

    def upper_half_less_lower(start, end):
        half = (end - start) // 2
        return (sums[end] - sums[end - half]) - (sums[start + half] - sums[start])

    return upper_half_less_lower


# Only these objectives round. The others' sums are exact on the generated numbers.
RUN_COSTS = {"k-means": _squared_deviations, "k-medians": _absolute_deviations}


def plain_float64(problem):
    """The labels of the textbook recursion, on running sums of the centred values."""
    values = np.array([float(value) for value in centred(problem).values])
    order = np.argsort(values)
    run_cost = RUN_COSTS[problem.objective](values[order])
    least = np.full((problem.k + 1, problem.n + 1), np.inf)  # [runs, values that they cover]
    least[0, 0] = 0
    last_start = np.zeros(least.shape, int)
    for end in range(1, problem.n + 1):
        totals = least[:-1, :end] + run_cost(np.arange(end), end)
        least[1:, end] = totals.min(axis=1)
        last_start[1:, end] = totals.argmin(axis=1)
    bounds = [problem.n]
    for runs in range(problem.k, 0, -1):
        bounds.insert(0, last_start[runs, bounds[0]])
    labels = np.empty(problem.n, int)
    for label, (start, end) in enumerate(pairwise(bounds)):
        labels[order[start:end]] = label
    return labels.tolist()


def is_right(problem, labels, optimum):
    return len(set(labels)) == problem.k and cost(problem, labels) <= (1 + TOLERANCE) * optimum


def is_float_limit(problem, labels, optimum):
    """Whether wrong labels are excused: their loss is within the sums' rounding, or the plain recursion's own."""
    if problem.objective not in RUN_COSTS:
        return False
    if len(set(labels)) > problem.k:  # extra clusters cost less, so their loss says nothing
        return False
    rounding = problem.n * ROUNDING * cost(problem, [0] * problem.n)
    return cost(problem, labels) <= max(optimum + rounding, cost(problem, plain_float64(problem)))


def excusing(adapter, problem):
    """A candidate that fails only where the library is at fault.

    A campaign keeps the first failure of each kind, so a limit would hide the faults that come after it.
    """
    labels, best = adapter(problem), rc.solve(problem, "runs")
    if is_right(problem, labels, best.value) or not is_float_limit(problem, labels, best.value):
        return labels
    return best.labels
