"""Solving range sum, weighted range sum and max range without sorting everything.

Removing values never raises these optima, so the optimum of a sample is a lower bound. If each of its splits
falls between two values that are neighbours in the full data too, the others join its runs for free, and it
is optimal. The sample starts as each bucket's extremes; buckets that a split falls into are added whole.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from rangeclust.fast_algorithms.line.sorted_line import Buckets, distinct, run_labels, subtractable, zero_cost_starts
from rangeclust.problems.exact.arrays import Array, ExactArray
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Claim
from rangeclust.runtime.deadline import Deadline

_ROUNDS = 4


@dataclass(frozen=True)
class Split:
    """Where the runs after the first begin. With a `reason`, `bound` is only a lower bound on their cost."""

    starts: Array
    bound: Fraction
    reason: str | None = None
    flipped: bool = False  # the lower run is cluster 1


# Splits k or more distinct ascending values optimally.
Splitter: TypeAlias = Callable[[ExactArray, Problem, Deadline], Split]


def solve_by_sampling(splitter: Splitter, problem: Problem, deadline: Deadline) -> Claim:
    values = subtractable(problem.values)
    buckets = Buckets.over(values)

    def split_of(ascending: Array) -> Split:
        return splitter(ExactArray(ascending, values.denominator), problem, deadline)

    if found := buckets and _from_sample(buckets, problem.k, split_of):
        ordered, split = found
    elif (starts := zero_cost_starts(ordered := np.sort(values.data), problem.k)) is not None:
        split = Split(starts, Fraction(0))
    else:
        split = split_of(ordered := distinct(ordered))
    labels = run_labels(values.data, ordered, split.starts, buckets)
    return Claim(1 - labels if split.flipped else labels, split.bound, split.reason)


def _from_sample(buckets: Buckets, k: int, split_of: Callable[[Array], Split]) -> tuple[Array, Split] | None:
    used = np.flatnonzero(buckets.least <= buckets.greatest)
    least, greatest = buckets.least[used], buckets.greatest[used]
    sample, whole = distinct(np.column_stack([least, greatest]).ravel()), np.zeros(len(buckets.least), np.bool_)
    if len(sample) < k:
        return None
    for attempt in range(1, _ROUNDS + 1):
        split = split_of(sample)
        home = np.searchsorted(greatest, sample[split.starts])
        unsure = (least[home] < sample[split.starts]) & ~whole[used[home]]
        if split.reason or not unsure.any():
            return sample, split
        # A split that moves shifts those after it, so neighbouring buckets come along.
        reach = min(k, len(used) // 200) * attempt
        whole[used[(home[:, None] + np.arange(-reach, reach + 1)).clip(0, len(used) - 1)]] = True
        if attempt == _ROUNDS or len(added := buckets.members(whole)) > max(len(buckets.of) // 4, 10):
            break
        sample = distinct(np.sort(np.concatenate([least, greatest, added])))
    return None
