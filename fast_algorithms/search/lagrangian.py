"""The Lagrangian relaxation of the constraint on the sizes, when each cluster has a price for each size.

The sizes add up to a fixed total. So for any Lagrange multiplier, the prices add up to at least the multiplier times
that total, plus each cluster's least price less the multiplier times its size.
"""

import numpy as np

from rangeclust.fast_algorithms.kernels import helper
from rangeclust.problems.exact.arrays import Array

# Errors as a share of the magnitudes, in roundings of 2⁻⁵³. A rate has 12, and the operations on a price 5 more: fewer
# than the 32 allowed. Adding up the clusters has one more for each. A negative flow may hide a large range in a
# small price, but the ranges of a partition below the cutoff add up to less than a bound that prunes the node.
_ERROR, _ERROR_OF_A_SUM = 2.0**-48, 2.0**-52


@helper
def lagrangian_bound(prices: Array, widths: Array, spare: int, taken: Array) -> tuple[float, float, float]:
    """The bound for the best multiplier, how far floats may have raised it, and that multiplier."""
    multiplier, _ = best_multiplier(prices, widths, spare, taken, np.empty((len(widths), 2)))
    bound, error = safe_bound(prices, widths, spare, multiplier)
    return bound, error, multiplier


@helper
def safe_bound(prices: Array, widths: Array, spare: int, multiplier: float) -> tuple[float, float]:
    """The bound for this multiplier, and how far floats may have raised it.

    `prices[c, i]` is for cluster c with i more than its least size, and the i add up to `spare`.
    """
    bound, magnitude = multiplier * spare, abs(multiplier) * spare
    for c in range(len(widths)):
        least, largest = np.inf, 0.0
        for i in range(widths[c]):
            least = min(least, prices[c, i] - multiplier * i)
            largest = max(largest, abs(prices[c, i]) + abs(multiplier) * i)
        bound += least
        magnitude += largest
    return bound, magnitude * (_ERROR + len(widths) * _ERROR_OF_A_SUM)


@helper
def best_multiplier(prices: Array, widths: Array, spare: int, taken: Array, slopes: Array) -> tuple[float, float]:
    """The best multiplier and its bound. It only guides: nothing is pruned but by `safe_bound`.

    Each cluster moves along the lower convex hull of its prices, the gentlest slope first. It ends at `taken[c]`, where
    `slopes[c]` are the hull's slopes to the left and to the right.
    """
    k = len(widths)
    following = np.empty(prices.shape, np.int64)  # the next corner of the hull
    bound = 0.0
    for c in range(k):
        _corners(prices[c], widths[c], following[c])
        taken[c] = 0
        slopes[c, 0], slopes[c, 1] = -np.inf, _slope(prices[c], 0, following[c, 0])
        bound += prices[c, 0]
    while spare > 0:
        c = 0
        for other in range(1, k):
            if slopes[other, 1] < slopes[c, 1]:
                c = other
        corner = following[c, taken[c]]
        step = min(corner - taken[c], spare)
        bound += step * slopes[c, 1]
        spare -= step
        taken[c] += step
        slopes[c, 0] = slopes[c, 1]
        if taken[c] == corner:
            slopes[c, 1] = _slope(prices[c], corner, following[c, corner])
    steepest_taken, gentlest_left = -np.inf, np.inf
    for c in range(k):
        steepest_taken, gentlest_left = max(steepest_taken, slopes[c, 0]), min(gentlest_left, slopes[c, 1])
    return min(max(steepest_taken, 0.0), gentlest_left), bound


@helper
def _corners(prices: Array, width: int, following: Array) -> None:
    following[width - 1] = -1
    for i in range(width - 2, -1, -1):
        j = i + 1
        while following[j] >= 0 and _slope(prices, j, following[j]) < _slope(prices, i, j):
            j = following[j]
        following[i] = j


@helper
def _slope(prices: Array, i: int, j: int) -> float:
    return np.inf if j < 0 else float(prices[j] - prices[i]) / (j - i)
