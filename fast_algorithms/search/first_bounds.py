"""Bounds on the optimum that take no search, for a problem of any size."""

from fractions import Fraction

import numpy as np

from rangeclust.fast_algorithms.line.least_size import widest_spaced_gaps
from rangeclust.problems.exact.arrays import total
from rangeclust.problems.pieces import Pieces, components
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline


def _rates(problem: Problem) -> tuple[Fraction, Fraction]:
    """The least and the greatest price of a unit of range."""
    f, largest = problem.normalizer, problem.n - problem.k + 1
    if f is None:
        return problem.gamma or Fraction(1), Fraction(1)
    if isinstance(f.spec, str):
        return 1 / f(largest), 1 / f(1)
    table = f.spec[:largest]
    return 1 / table.exact(table.extremes[1]), 1 / table.exact(table.extremes[0])


def cheap_bound(problem: Problem, pieces: Pieces) -> Fraction:
    """The least sum of ranges is paid at the best rate, and each cluster beyond the components cuts an edge."""
    k = problem.k
    levels = np.unique(np.concatenate([pieces.least, pieces.greatest]))
    begun, ended = (np.searchsorted(np.sort(ends), levels[:-1], "right") for ends in (pieces.least, pieces.greatest))
    unspanned_gaps = np.where(begun > ended, 0, np.diff(levels))
    covered = Fraction(int(levels[-1]) - total(np.sort(unspanned_gaps)[::-1][: k - 1]))
    if problem.min_size > 1 and problem.sizes:
        range_sum = Problem("range-sum", problem.values, k, min_size=problem.min_size)
        covered = max(covered, Fraction(widest_spaced_gaps(range_sum, Deadline()).lower_bound) * problem.integers.scale)
    cuts = max(k - 1 - int(components(len(pieces), pieces.tails, pieces.heads).max()), 0)
    return (covered * _rates(problem)[0] + total(np.sort(pieces.weights)[:cuts])) / problem.integers.scale


def above_any_cost(problem: Problem) -> Fraction:
    numbers = problem.integers
    return (problem.k * int(numbers.values.max()) * _rates(problem)[1] + total(numbers.weights) + 1) / numbers.scale
