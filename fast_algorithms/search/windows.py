"""A bound on one cluster's range, by its size: it spans a window of the pieces that holds as many values."""

from fractions import Fraction
from functools import lru_cache

import numpy as np

from rangeclust.fast_algorithms.search.ground import Ground
from rangeclust.problems.exact_array import Array
from rangeclust.problems.numbers import to_float

_CACHED_NUMBERS = 4_000_000


def window_ends(least: Array, greatest: Array, sizes: Array) -> tuple[Array, Array]:
    """With the pieces in order, each takes as many places as its size. Return each place's low end and high end.

    If a cluster of size s ends at place j, it begins at place j − s + 1 or before. Its range is therefore at least the
    high end of j less the low end of j − s + 1, since low ends ascend. High ends need not.
    """
    return np.repeat(least, sizes), np.repeat(greatest, sizes)


def narrowest(low_ends: Array, high_ends: Array, size: int) -> int:
    """The least range of any cluster of this size."""
    return int((high_ends[size - 1 :] - low_ends[: len(low_ends) - size + 1]).min())


class Windows:
    """What a cluster pays for its range at least: exactly for one size, or in floats for all.

    The floats are in halves of a flow unit, and rest on values that are rounded so that no difference grows.
    """

    def __init__(self, ground: Ground, goal: Fraction) -> None:
        self._ground = ground
        pieces, sizes = ground.pieces, ground.network.sizes
        self._ends = window_ends(pieces.least, pieces.greatest, sizes)
        levels = np.unique(np.concatenate([pieces.least, pieces.greatest]))
        shift = max(int(levels[-1]).bit_length() - 62, 0)
        rounded_levels = np.append(0, np.cumsum(np.diff(levels) >> shift)).astype(np.int64)  # each gap rounds down
        self.rounded_least = rounded_levels[np.searchsorted(levels, pieces.least)]
        self.rounded_greatest = rounded_levels[np.searchsorted(levels, pieces.greatest)]
        self.rounded = dict(zip(levels.tolist(), rounded_levels.tolist()))
        self._ceiling = to_float(4 * goal / ground.flow_unit)  # twice the goal: no price need be higher
        self.rates = _rates(ground, 2 * Fraction(2) ** shift / ground.flow_unit, self._ceiling)
        self._rounded_narrowest: Array | None = None
        self._narrowest = lru_cache(maxsize=None)(lambda size: narrowest(*self._ends, size))
        self.least_costs = lru_cache(maxsize=max(_CACHED_NUMBERS // ground.total_size, 16))(self._least_costs)

    def least_cost(self, c: int, span: int, size: int) -> Fraction:
        """For cluster c with this size, if its pieces so far span this much."""
        rate = self._ground.problem.range_weight(c, size * self._ground.size_step)
        return max(self._narrowest(size), span) * rate

    def _least_costs(self, c: int, rounded_span: int) -> Array:
        """The same for each size from 0."""
        if self._rounded_narrowest is None:
            ends = window_ends(self.rounded_least, self.rounded_greatest, self._ground.network.sizes)
            every_size = range(1, self._ground.total_size + 1)
            self._rounded_narrowest = np.array([0, *(narrowest(*ends, size) for size in every_size)])
        return np.asarray(np.minimum(np.maximum(self._rounded_narrowest, rounded_span) * self.rates[c], self._ceiling))


def _rates(ground: Ground, factor: Fraction, ceiling: float) -> list[Array]:
    """For each cluster and each size, its rate times the factor, within 6 units in the last place or else lower."""
    problem = ground.problem
    largest = problem.n - problem.k + 1
    sizes = np.minimum(np.arange(ground.total_size + 1) * ground.size_step, largest).clip(1)
    if problem.normalizer is None:
        kinds = range(1 if problem.interchangeable else problem.k)
        rates = [np.full(len(sizes), to_float(factor * problem.range_weight(c, 1))) for c in kinds]
    elif isinstance(problem.normalizer.spec, str):
        rates = [min(to_float(factor), 1e300) / problem.normalizer.floats(largest)[sizes - 1]]
    else:
        rates = [np.array([to_float(factor * problem.range_weight(0, size)) for size in sizes.tolist()])]
    rates = [np.minimum(rate, ceiling) for rate in rates]
    return rates * problem.k if problem.interchangeable else rates
