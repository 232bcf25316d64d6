"""A bound on one cluster's range, by its size: it spans a window of the pieces that holds as many values."""

from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np

from rangeclust.fast_algorithms.search.clusters import Ends
from rangeclust.fast_algorithms.search.contraction import Contraction
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.exact.numbers import to_float

_CACHED_NUMBERS = 4_000_000
_LEAST_RATE = 2.0**-900  # near underflow a float can round up by any share, so a smaller rate counts as 0


class Lineup:
    """The pieces in order, each taking as many places as its size. Their least values ascend; the greatest need not."""

    def __init__(self, least: Array, greatest: Array, sizes: Array) -> None:
        self._low_ends, self._high_ends = np.repeat(least, sizes), np.repeat(greatest, sizes)
        # A cluster of size s has a place among the first n − s + 1, and one from the s-th on. These are by s − 1.
        self._reaches_down_to = self._low_ends[::-1]
        self._reaches_up_to = np.minimum.accumulate(self._high_ends[::-1])[::-1]

    def narrowest(self, size: int) -> int:
        """The least range for this size. A cluster that ends at place j begins at place j − size + 1 or before."""
        return int((self._high_ends[size - 1 :] - self._low_ends[: len(self._low_ends) - size + 1]).min())

    def stretched(self, interval: Ends, sizes: slice) -> Array:
        """For these sizes less 1, the least range of a cluster that holds the interval already."""
        low, high = interval
        return np.asarray(np.maximum(self._reaches_up_to[sizes], high) - np.minimum(self._reaches_down_to[sizes], low))


class Windows:
    """What a cluster pays for its range at least: exactly for one size, or in floats for all.

    The floats are in halves of a flow unit, and rest on values that are rounded so that no difference grows.
    """

    def __init__(self, contraction: Contraction, cutoff: Fraction) -> None:
        self._contraction = contraction
        pieces, sizes = contraction.pieces, contraction.network.sizes
        levels = np.unique(np.concatenate([pieces.least, pieces.greatest]))
        shift = max(int(levels[-1]).bit_length() - 62, 0)
        rounded_levels = np.append(0, np.cumsum(np.diff(levels) >> shift)).astype(np.int64)  # each gap rounds down
        self.rounded_least = rounded_levels[np.searchsorted(levels, pieces.least)]
        self.rounded_greatest = rounded_levels[np.searchsorted(levels, pieces.greatest)]
        self.rounded = dict(zip(levels.tolist(), rounded_levels.tolist()))
        self._ceiling = to_float(4 * cutoff / contraction.flow_unit)  # twice the cutoff: no price need be higher
        self.rates = _rates(contraction, 2 * Fraction(2) ** shift / contraction.flow_unit, self._ceiling)
        self._row = Lineup(pieces.least, pieces.greatest, sizes)
        self._rounded_row = Lineup(self.rounded_least, self.rounded_greatest, sizes)
        self._narrowest = lru_cache(maxsize=None)(self._row.narrowest)
        self.least_costs = lru_cache(maxsize=max(_CACHED_NUMBERS // contraction.total_size, 16))(self._least_costs)

    def least_cost(self, c: int, interval: Ends | None, size: int) -> Fraction:
        """For cluster c with this size, if its pieces so far span this interval."""
        least = self._narrowest(size)
        if interval:
            least = max(least, int(self._row.stretched(interval, slice(size - 1, size))[0]))
        return least * self._contraction.problem.range_weight(c, size * self._contraction.size_step)

    @cached_property
    def _rounded_narrowest(self) -> Array:
        return np.array([self._rounded_row.narrowest(size) for size in range(1, self._contraction.total_size + 1)])

    def _least_costs(self, c: int, interval: Ends | None) -> Array:
        """The same for each size from 0."""
        least = self._rounded_narrowest
        if interval:
            rounded_interval = self.rounded[interval[0]], self.rounded[interval[1]]
            least = np.maximum(least, self._rounded_row.stretched(rounded_interval, slice(None)))
        return np.asarray(np.minimum(np.append(0, least) * self.rates[c], self._ceiling))


def _rates(contraction: Contraction, factor: Fraction, ceiling: float) -> list[Array]:
    """For each cluster and each size, its rate times the factor, within 6 units in the last place or else lower."""
    problem = contraction.problem
    largest = problem.n - problem.k + 1
    sizes = np.minimum(np.arange(contraction.total_size + 1) * contraction.size_step, largest).clip(1)
    if problem.normalizer is None:
        kinds = range(1 if problem.interchangeable else problem.k)
        rates = [np.full(len(sizes), to_float(factor * problem.range_weight(c, 1))) for c in kinds]
    elif isinstance(problem.normalizer.spec, str):
        rates = [min(to_float(factor), 1e300) / problem.normalizer.floats(largest)[sizes - 1]]
    else:
        rates = [np.array([to_float(factor * problem.range_weight(0, size)) for size in sizes.tolist()])]
    rates = [np.where(rate < _LEAST_RATE, 0, np.minimum(rate, ceiling)) for rate in rates]
    return rates * problem.k if problem.interchangeable else rates
