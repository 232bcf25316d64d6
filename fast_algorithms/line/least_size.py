"""Range sum and max range when every cluster must hold m values or more. Some optimum still consists of runs.

A *split* is the position in the sorted values at which a run starts. docs/algorithms.md has the proofs.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from rangeclust.fast_algorithms.kernels import runner
from rangeclust.fast_algorithms.line.max_range import between, difference
from rangeclust.fast_algorithms.line.sorted_line import Buckets, run_labels, subtractable
from rangeclust.problems.exact.arrays import Array, ExactArray, packed
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import INFEASIBLE, SIZE_LIMIT, TIME_LIMIT, Claim
from rangeclust.runtime.deadline import Deadline, OutOfTime

MAX_STEPS = 4 * 10**9  # splits times their possible places; each keeps one bit
_MOST_FLOATS = 50_000_000
_STEPS_A_TURN = 50_000
_FITS, _FAILS, _GOES_ON = range(3)


def widest_spaced_gaps(problem: Problem, deadline: Deadline) -> Claim:
    """Range sum: leave k − 1 gaps open that are m or more apart, and add up to the most."""
    n, k, m = problem.n, problem.k, problem.min_size
    if not problem.sizes:
        return INFEASIBLE
    values = subtractable(problem.values)
    ordered = ExactArray(np.sort(values.data), values.denominator)
    places = _wide_enough(ordered.data, k - 1, m)
    splits, reason = np.arange(1, k) * n // k, None
    try:
        if (k - 1) * len(places) > MAX_STEPS:
            reason = SIZE_LIMIT
        elif k > 1:
            splits = _best_splits(ordered, places, k - 1, m, deadline)
    except OutOfTime:
        reason = TIME_LIMIT
    saved = sum(ordered[split] - ordered[split - 1] for split in splits.tolist())
    bound = Fraction(0) if reason else ordered[-1] - ordered[0] - saved
    return Claim(_labels(values, ordered.data, splits), bound, reason)


def _wide_enough(ordered: Array, count: int, m: int) -> Array:
    """The places that a split needs. The others block so few that one of the widest gaps is always free."""
    places = np.arange(m, len(ordered) - m + 1)
    needed = max(count - 1, 0) * (2 * m - 1) + 1
    if needed >= len(places):
        return places
    gaps = ordered[places] - ordered[places - 1]  # rounding keeps their order, but for ties
    return np.asarray(places[gaps >= np.partition(gaps, -needed)[-needed]])


def _best_splits(ordered: ExactArray, places: Array, count: int, m: int, deadline: Deadline) -> Array:
    if ordered.data.dtype == np.float64 and count * len(places) <= _MOST_FLOATS:
        places = _nearly_best(ordered.data[places] - ordered.data[places - 1], places, count, m, deadline)
    ends = ordered.take(np.concatenate([places, places - 1])).integral.data
    gaps = ends[: len(places)] - ends[len(places) :]
    gaps = packed(gaps) if gaps.dtype == object and int(gaps.max()) * count < 2**62 else gaps
    records = []  # for each split, the places at which the best total so far rises
    for totals in _totals(gaps, places, count, m, deadline):
        best_so_far = np.maximum.accumulate(totals)
        records.append(np.packbits(np.append(True, best_so_far[1:] > best_so_far[:-1])))
    splits, usable = [], len(places)
    for record in reversed(records):
        splits.append(places[np.flatnonzero(np.unpackbits(record, count=usable))[-1]])
        usable = int(np.searchsorted(places, splits[-1] - m, "right"))
    return np.array(splits[::-1])


def _totals(gaps: Array, places: Array, count: int, m: int, deadline: Deadline) -> Iterator[Array]:
    """For 1, 2, … splits, the most that they save if the last is at each place; −1 where they do not fit."""
    earlier = np.searchsorted(places, places - m, "right")  # how many places can come before each
    totals = gaps
    yield totals
    for _ in range(count - 1):
        deadline.check()
        before = np.append(-1, np.maximum.accumulate(totals))[earlier]
        totals = np.where(before < 0, -1, before + gaps)
        yield totals


def _nearly_best(gaps: Array, places: Array, count: int, m: int, deadline: Deadline) -> Array:
    """The places through which some choice comes within rounding error of the best, in floats.

    No term is negative, and a total meets fewer than 2·count + 4 roundings. Subtraction is exact where it underflows.
    """
    forward = list(_totals(gaps, places, count, m, deadline))
    enough = forward[-1].max() * (1 - (count + 4) * 2.0**-49)
    is_kept = np.zeros(len(places), np.bool_)
    for backward in _totals(gaps[::-1], -places[::-1], count, m, deadline):
        to_here, from_here = forward.pop(), backward[::-1]
        is_kept |= (to_here >= 0) & (from_here >= 0) & (to_here + from_here - gaps >= enough)
    return np.asarray(places[is_kept])


def narrowest_runs(problem: Problem, deadline: Deadline) -> Claim:
    """Max range: bisect on the value, and snap both ends to real differences."""
    n, k, m = problem.n, problem.k, problem.min_size
    if not problem.sizes:
        return INFEASIBLE
    values = subtractable(problem.values)
    data = np.sort(values.data)
    exact = ExactArray(data)

    def widest(splits: Array) -> Fraction:
        ends = exact.take(np.concatenate([splits[:-1], splits[1:] - 1])).integral
        return Fraction(int((ends.data[k:] - ends.data[:k]).max()), ends.denominator)

    earliest = np.append(np.arange(k) * m, n)  # no split of a narrower choice comes before these
    best = np.arange(k + 1) * n // k
    low, high, turns = Fraction(0), widest(best), 0
    while low < high and not deadline.expired():
        splits, nearest, outcome = earliest.copy(), np.array([0, n - 1]), _GOES_ON
        while outcome == _GOES_ON and not deadline.expired():
            push = runner(_push_splits, large=k > 200 or turns > 2, fits=data.dtype != object)
            outcome = push(data, *between(low, high, data), m, splits, nearest)
            turns += outcome == _GOES_ON
        if outcome == _FITS:
            earliest = best = splits
            high = widest(best)
        elif outcome == _FAILS:
            low = exact[int(nearest[1])] - exact[int(nearest[0])]
    return Claim(_labels(values, data, best[1:-1]), low / values.denominator, TIME_LIMIT if low < high else None)


def _push_splits(data: Array, z: Any, z_rest: Any, m: int, splits: Array, nearest: Array) -> int:
    """Move splits to the right only as far as they must go, until every run has m values and a range of z at most.

    `nearest` keeps the ends of the least difference that forced a move. If this fails, it fails for any z below that.
    """
    k, steps = len(splits) - 1, 0
    while steps < _STEPS_A_TURN:
        steps += k
        for run in range(k - 1, -1, -1):
            last = splits[run + 1] - 1
            if difference(data[last], data[splits[run]]) <= (z, z_rest):
                continue
            outside, inside = splits[run], last
            while run > 0 and inside - outside > 1:
                middle = (inside + outside) // 2
                if difference(data[last], data[middle]) <= (z, z_rest):
                    inside = middle
                else:
                    outside = middle
                steps += 1
            if difference(data[last], data[outside]) < difference(data[nearest[1]], data[nearest[0]]):
                nearest[0], nearest[1] = outside, last
            if run == 0:
                return _FAILS
            splits[run] = inside
        outcome = _FITS
        for run in range(k):
            if splits[run + 1] < splits[run] + m:
                if run == k - 1:
                    return _FAILS
                splits[run + 1], outcome = splits[run] + m, _GOES_ON
        if outcome == _FITS:
            return _FITS
    return _GOES_ON


def _labels(values: ExactArray, ordered: Array, splits: Array) -> Array:
    return run_labels(values.data, ordered, splits, Buckets.over(values))
