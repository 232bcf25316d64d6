"""What an instance has that some code is not written for: ties, fractions, numbers that no float holds, and more."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from rangeclust.methods.table import falling_normalizer
from rangeclust.problems.exact.arrays import ExactArray
from rangeclust.problems.exact.numbers import to_float
from rangeclust.problems.feasibility import surely_feasible
from rangeclust.problems.pieces import components
from rangeclust.problems.problem import Problem


def _distinct_count(problem: Problem) -> int:
    return len(np.unique(problem.values.data))


def _has_fractions(numbers: ExactArray) -> bool:
    whole = numbers.integral
    return whole.denominator > 1 and bool((whole.data.astype(object) % whole.denominator).any())


def _has_parallel_edges(problem: Problem) -> bool:
    tails, heads = problem.edges.tails, problem.edges.heads
    pairs = np.minimum(tails, heads) * problem.n + np.maximum(tails, heads)
    return len(np.unique(pairs)) < len(pairs)


FEATURES: dict[str, Callable[[Problem], bool]] = {
    "ties": lambda p: _distinct_count(p) < p.n,
    "excess-k": lambda p: _distinct_count(p) < p.k,
    "negative": lambda p: bool(p.values.extremes[0] < 0),
    "fractional": lambda p: _has_fractions(p.values) or _has_fractions(p.edges.weights),
    "parallel": _has_parallel_edges,
    "zero": lambda p: bool(((p.edges.weights.data == 0) & ~p.edges.infinite).any()),
    "infinite": lambda p: bool(p.edges.infinite.any()),
    "disconnected": lambda p: p.definition.cut and bool(components(p.n, p.edges.tails, p.edges.heads).any()),
    "infeasible": lambda p: not surely_feasible(p),
    "falling": lambda p: falling_normalizer(p) is not None,
}


def largest_number(problem: Problem) -> Fraction:
    """The greatest magnitude among the values and the finite weights."""
    arrays = [numbers for numbers in (problem.values, problem.edges.weights) if len(numbers)]
    return max(abs(numbers.exact(end)) for numbers in arrays for end in numbers.extremes)


def _is_float(number: Fraction) -> bool:
    return to_float(number) == number


def _are_floats(numbers: ExactArray) -> bool:
    whole = numbers.integral
    is_binary = whole.denominator.bit_count() == 1 and whole.denominator < 2**1000
    if is_binary and np.abs(whole.data).max(initial=0) <= 2**53:
        return True
    return all(map(_is_float, numbers))


def fits_floats(problem: Problem) -> bool:
    """Whether a float64 holds every value, weight and gamma exactly."""
    gamma_fits = problem.gamma is None or _is_float(problem.gamma)
    return gamma_fits and _are_floats(problem.values) and _are_floats(problem.edges.weights)


def has_exact_differences(problem: Problem) -> bool:
    """Whether the weights and all differences of values are whole multiples, up to 2⁵³, of one power of two."""
    values, weights = problem.values.integral, problem.edges.weights.integral
    denominator = math.lcm(values.denominator, weights.denominator)
    numerators = values.over(denominator)
    lengths = np.concatenate([numerators - numerators.min(), weights.over(denominator)])
    bits = int(np.bitwise_or.reduce(lengths))
    lowest_bit = bits & -bits
    return int(lengths.max()) <= 2**53 * lowest_bit
