"""Range sum with no sort: the widest gaps show as the longest stretches of empty slots.

The line is cut into equal *slots*, about one for every two values. A gap between slots that are d apart is more than
d − 1 slots wide, and less than d + 1. So only gaps that come within 2 of the (k − 1)-th greatest d need a closer look;
the 2, where 1 would do, allows for rounding in a value's slot.
"""

from fractions import Fraction

import numpy as np

from rangeclust.fast_algorithms.kernels import forced
from rangeclust.fast_algorithms.line.range_sum import widest, widest_gaps
from rangeclust.fast_algorithms.line.sampling import solve_by_sampling
from rangeclust.fast_algorithms.line.sorted_line import BATCH, FLOAT_LIMIT, batches, subtractable
from rangeclust.problems.exact.arrays import Array, ExactArray
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Claim
from rangeclust.runtime.deadline import Deadline

_MOST_SLOTS = 2**30
_SAMPLE = 1000
_BLOCK_BITS = 7
_SPARE_BLOCKS = 500  # for each wanted block, so that few values are sorted


def range_sum_by_slots(problem: Problem, deadline: Deadline) -> Claim:
    """Where the slots cannot tell the widest gaps, as on evenly spaced values, it samples or sorts instead."""
    values = subtractable(problem.values)
    claim = _by_slots(values, problem.k - 1) if problem.k > 1 and _suits_slots(values) else None
    return claim or solve_by_sampling(widest_gaps, problem, deadline)


def _suits_slots(values: ExactArray) -> bool:
    data, (low, high) = values.data, values.extremes
    if data.dtype == object or not high - low > 1 / FLOAT_LIMIT:
        return False
    if len(data) < BATCH:
        return forced()
    has_thin_tails = np.ptp(data[:: len(data) // _SAMPLE]) < 0.9 * (high - low)  # a few buckets find the gaps there
    return not has_thin_tails or (data.dtype != np.float64 and high - low < len(data) // 2)


def _by_slots(values: ExactArray, count: int) -> Claim | None:
    slot_of, is_used, are_values = _slots(values)
    if are_values:
        used = np.flatnonzero(is_used)
        below, above = used[:-1], used[1:]
        lower, upper = values.extremes[0] + below, values.extremes[0] + above
    elif (near := _longest_stretches(is_used, count)) is not None:
        below, above = near
        lower, upper = _ends(values.data, slot_of, len(is_used), below, above)
    else:
        return None
    if len(below) < count:
        return None
    chosen = widest(lower, upper, count)
    ends = ExactArray(np.concatenate([values.extremes[:1], upper[chosen], lower[chosen], values.extremes[1:]])).integral
    cost = sum(ends.data[count + 1 :].tolist()) - sum(ends.data[: count + 1].tolist())
    return Claim(_labels(slot_of, len(is_used), above[chosen]), Fraction(cost, ends.denominator * values.denominator))


def _slots(values: ExactArray) -> tuple[Array, Array, bool]:
    """Each value's slot, which slots are used, and whether a slot stands for one whole number."""
    data, (low, high) = values.data, values.extremes
    most = min(8 * len(data) if forced() else len(data) // 2, _MOST_SLOTS)
    is_whole = data.dtype != np.float64
    width = (high - low) // most + 1 if is_whole else (high - low) / most
    slot_of, is_used = np.empty(len(data), np.int32), np.zeros(most + 1, np.bool_)
    for batch in batches(len(data)):
        offsets = data[batch] - low
        if not is_whole:
            slots = np.multiply(offsets, 1 / width, out=offsets).astype(np.intp)
        else:
            slots = offsets if width == 1 else offsets // width
        is_used[slots] = True
        slot_of[batch] = slots
    return slot_of, is_used, bool(is_whole and width == 1)


def _longest_stretches(is_used: Array, count: int) -> tuple[Array, Array] | None:
    """The used slots below and above each gap that may be among the widest, if empty slots mark all those."""
    changes = np.flatnonzero(is_used[1:] != is_used[:-1])
    below, above = changes[:-1:2], changes[1::2] + 1  # the first slot is used; a last change has no slot above it
    steps = above - below
    if len(steps) < count:
        return None
    at_least = np.cumsum(np.bincount(steps)[::-1])[::-1]  # counting beats a partition, since most steps are equal
    least_step = np.flatnonzero(at_least >= count)[-1] - 2
    is_near = steps >= least_step
    if least_step < 2 or (np.count_nonzero(is_near) > len(is_used) // 16 and not forced()):
        return None
    return below[is_near], above[is_near]


def _ends(data: Array, slot_of: Array, slot_count: int, below: Array, above: Array) -> tuple[Array, Array]:
    """The greatest value of each slot in `below`, and the least of each in `above`."""
    # Slots are looked up in blocks, so that the table stays in the cache. A block's other members do no harm.
    shift = min(_BLOCK_BITS, (slot_count // (_SPARE_BLOCKS * len(below))).bit_length())
    is_wanted = np.zeros((slot_count >> shift) + 1, np.bool_)
    is_wanted[below >> shift] = is_wanted[above >> shift] = True
    members = np.concatenate(
        [np.flatnonzero(is_wanted.take(slot_of[b] >> shift, mode="clip")) + b.start for b in batches(len(data))]
    )
    members = members[np.argsort(data[members])]
    slots = slot_of[members]
    return data[members[np.searchsorted(slots, below, "right") - 1]], data[members[np.searchsorted(slots, above)]]


def _labels(slot_of: Array, slot_count: int, first_slots: Array) -> Array:
    """`first_slots` are those of the runs after the first. The labels overwrite `slot_of`."""
    lengths = np.diff(first_slots, prepend=0, append=slot_count)
    label_of = np.repeat(np.arange(len(lengths), dtype=np.min_scalar_type(len(lengths))), lengths)
    for batch in batches(len(slot_of)):
        slot_of[batch] = label_of.take(slot_of[batch], mode="clip")
    return slot_of
