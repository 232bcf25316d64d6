"""What the graph-free algorithms share: values they can subtract, buckets, and labels from split points."""

from dataclasses import dataclass

import numpy as np

from rangeclust.fast_algorithms.kernels import forced
from rangeclust.problems.exact.arrays import INT64_SAFE, Array, ExactArray

BATCH = 1 << 16  # entries worked on at once, so that temporaries stay in the cache
FLOAT_LIMIT = 1e150


def subtractable(values: ExactArray) -> ExactArray:
    """The values, perhaps shifted, in the narrowest type whose differences cannot overflow."""
    if values.data.dtype == np.float64 and np.abs(values.extremes).max() > FLOAT_LIMIT:
        values = values.integral
    low, high = values.extremes
    if values.data.dtype == object and high - low < INT64_SAFE:
        return ExactArray((values.data - low).astype(np.int64), values.denominator)
    return values


def batches(n: int) -> list[slice]:
    size = 3 if forced() and n < 1000 else BATCH
    return [slice(start, min(start + size, n)) for start in range(0, n, size)]


def distinct(ordered: Array) -> Array:
    new = np.concatenate([[True], ordered[1:] != ordered[:-1]])
    return ordered if new.all() else ordered[new]


@dataclass(frozen=True)
class Buckets:
    """Each value's bucket, from a map that never decreases, with each bucket's least and greatest value."""

    data: Array
    of: Array
    least: Array
    greatest: Array

    @classmethod
    def over(cls, values: ExactArray) -> "Buckets | None":
        """None where there are too few values to gain by it."""
        data, (low, high) = values.data, values.extremes
        if (len(data) < BATCH and not forced()) or not high - low > 1 / FLOAT_LIMIT:
            return None
        count = min(1 << 14, max(len(data) // 3, 2))
        of = np.empty(len(data), dtype=np.int16)
        least, greatest = np.full(count + 1, high, data.dtype), np.full(count + 1, low, data.dtype)
        for batch in batches(len(data)):
            if data.dtype == np.float64:
                index = ((data[batch] - low) * (count / (high - low))).astype(np.intp)
            else:
                index = ((data[batch] - low) // ((high - low) // count + 1)).astype(np.intp, copy=False)
            np.minimum.at(least, index, data[batch])
            np.maximum.at(greatest, index, data[batch])
            of[batch] = index
        return cls(data, of, least, greatest)

    def members(self, chosen: Array) -> Array:
        return np.concatenate([self.data[batch][chosen.take(self.of[batch])] for batch in batches(len(self.of))])

    def labels(self, cuts: Array) -> Array:
        """For each value, the number of cuts that do not exceed it."""
        table = np.searchsorted(cuts, self.least, side="right").astype(np.int32)
        table[table != np.searchsorted(cuts, self.greatest, side="right")] = -1
        labels = np.empty(len(self.of), dtype=np.int32)
        for batch in batches(len(labels)):
            some = table.take(self.of[batch], out=labels[batch], mode="clip")
            mixed = np.flatnonzero(some < 0)
            some[mixed] = np.searchsorted(cuts, self.data[batch][mixed], side="right")
        return labels


def run_labels(data: Array, ordered: Array, starts: Array, buckets: Buckets | None) -> Array:
    """Labels of the runs that begin at `starts` in `ordered`, which is all of `data` if equal values are split."""
    if (ordered[starts] != ordered[starts - 1]).all():
        return buckets.labels(ordered[starts]) if buckets else np.searchsorted(ordered[starts], data, side="right")
    labels = np.empty(len(data), dtype=np.int32)
    sizes = np.diff(starts, prepend=0, append=len(data))
    labels[np.argsort(data, kind="stable")] = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    return labels


def zero_cost_starts(ordered: Array, k: int) -> Array | None:
    """With k or fewer distinct values: a split between each two, and as few between equal ones as make k runs."""
    new = ordered[1:] != ordered[:-1]
    if (spare := k - 1 - np.count_nonzero(new)) < 0:
        return None
    new[np.flatnonzero(~new[: k - 1])[:spare]] = True
    return np.flatnonzero(new) + 1
