"""Which cluster a new value joins. Every comparison is exact."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from rangeclust.estimator.samples import Samples
from rangeclust.problems.evaluate import Cluster
from rangeclust.problems.exact.arrays import INT64_SAFE, Array, ExactArray, float_entries
from rangeclust.problems.exact.numbers import GRID_DIGITS, to_float


@dataclass(frozen=True)
class Breaks:
    """A stretch is a run of the sorted training values that lie in one cluster.

    Stretch i goes from `least[i]` to `greatest[i]`, and belongs to cluster `owners[i]`. With `binary`, the training
    floats meant their binary values, and so do new ones. Otherwise a float of at most 15 digits means that decimal.
    """

    least: list[Fraction]
    greatest: list[Fraction]
    owners: Array
    binary: bool

    @property
    def split_equal_values(self) -> bool:
        return any(below == above for below, above in zip(self.greatest, self.least[1:]))

    def labels(self, samples: Samples) -> Array:
        """For each entry, the owner of the first stretch that reaches up to it, or else of the last."""
        is_float = float_entries(samples.entries)
        floats = samples.entries[is_float].astype(np.float64)
        if not np.isfinite(floats).all():
            samples.exact(is_float)  # refuses them, and names the row
        stretches = np.zeros(len(is_float), np.int64)
        if is_float.any():
            stretches[is_float] = np.searchsorted([self._float_limit(end) for end in self.greatest[:-1]], floats)
        if not is_float.all():
            stretches[~is_float] = self._stretches_of(samples.exact(~is_float))
        return np.asarray(self.owners[stretches])

    def _stretches_of(self, numbers: ExactArray) -> Array:
        whole = numbers.integral
        limits = np.array([math.floor(end * whole.denominator) for end in self.greatest[:-1]], dtype=object)
        if whole.data.dtype == np.int64:  # such data lies strictly within the clipping
            limits = limits.clip(-INT64_SAFE, INT64_SAFE).astype(np.int64)
        return np.searchsorted(limits, whole.data)

    def _float_limit(self, end: Fraction) -> float:
        """The greatest float that means at most `end`. A float's meaning rounds to it, so only two can be that."""
        nearest = to_float(end)
        if math.isinf(nearest) or self._meaning(nearest) <= end:
            return nearest
        return math.nextafter(nearest, -math.inf)

    def _meaning(self, number: float) -> Fraction:
        shortest = repr(number)
        digits = "".join(map(str, Decimal(shortest).as_tuple().digits)).rstrip("0")
        return Fraction(number) if self.binary or len(digits) > GRID_DIGITS else Fraction(shortest)


def learn_breaks(values: ExactArray, labels: Array, clusters: tuple[Cluster, ...], binary: bool) -> Breaks:
    order = sorted(range(len(clusters)), key=lambda c: (clusters[c].least, clusters[c].greatest))
    least, greatest = [clusters[c].least for c in order], [clusters[c].greatest for c in order]
    if all(below <= above for below, above in zip(greatest, least[1:])):
        return Breaks(least, greatest, np.array(order), binary)
    # The clusters interleave, as a solver's may.
    by_value = np.lexsort([labels, values.data])
    changes = np.flatnonzero(np.diff(labels[by_value]))
    firsts, lasts = by_value[np.append(0, changes + 1)], by_value[np.append(changes, -1)]
    return Breaks(list(values.take(firsts)), list(values.take(lasts)), labels[lasts], binary)
