"""Finding the entries of a list of integers that are sums of others.

The *odds* of a sum say how unlikely it is by chance: it could have been any of about that many numbers.
1 + 2 + 3 = 6 has odds of 6, as has 10 + 20 + 30 = 60, and 10 + 12 + 30 + 35 = 87 has odds of 87.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass
from itertools import accumulate

_ROUNDED_ODDS = 1000  # a sum that is off by rounding needs these odds, unless a label backs it


@dataclass(frozen=True)
class Sum:
    """Entry `at` is the sum of `parts` entries that are not zero."""

    at: int
    parts: int
    odds: int


def nearly(entry: int, total: int, parts: int) -> bool:
    """Whether they differ by no more than rounding each part would explain: half a last digit, or a float's noise."""
    error = abs(entry - total)
    return (2 * error <= parts + 1 and 50 * error <= abs(entry)) or error * 10**12 <= abs(entry)


def sum_of_the_rest(entries: list[int], at: int) -> Sum | None:
    """Whether an entry is the sum of all the others."""
    entry = entries[at]
    rest = sum(entries) - entry
    parts = len(entries) - entries.count(0) - 1
    if entry == 0 or parts < 2 or not nearly(entry, rest, parts) or _is_a_series(entries):
        return None
    # Values often lie close together, so 1000 beside 999 and 1 is no surprise. Only the lesser parts count there.
    sizes = [abs(part) for part in entries[:at] + entries[at + 1 :]]
    span = min(abs(entry), 4 * (sum(sizes) - max(sizes)))
    odds = span // (math.gcd(*entries) + 2 * abs(entry - rest))
    return Sum(at, parts, odds) if entry == rest or odds >= _ROUNDED_ODDS else None


def _is_a_series(entries: list[int]) -> bool:
    """Whether each entry is the sum of the two before it, or twice the one before, in either direction."""
    if len(entries) < 4:
        return False
    for run in (entries, entries[::-1]):
        later = range(2, len(run))
        if all(run[i] == run[i - 1] + run[i - 2] for i in later) or all(run[i] == 2 * run[i - 1] for i in later):
            return True
    return False


def subtotals(entries: list[int]) -> list[Sum]:
    """A split of the whole list into two groups or more, each closed by its sum. A grand total may follow."""
    if _is_a_series(entries):
        return []
    before = [0, *accumulate(entries)]
    sizes = [0, *accumulate(map(abs, entries))]
    nonzero = [0, *accumulate(entry != 0 for entry in entries)]
    unit = math.gcd(*entries)
    start_after = {0: 0}  # the sum of all entries before a group -> where that group starts
    closing: dict[int, tuple[int, Sum]] = {}  # where a group ends -> its start, and its sum
    for i, entry in enumerate(entries):
        start = start_after.get(before[i] - entry)
        # Entries of both signs cancel to any number, sooner or later.
        if start is None or entry == 0 or 2 * abs(entry) < sizes[i] - sizes[start]:
            continue
        closing[i + 1] = start, Sum(i, nonzero[i] - nonzero[start], abs(entry) // unit)
        start_after[before[i + 1]] = i + 1

    count = len(entries)
    has_grand_total = count - 1 in closing and 2 * entries[-1] == before[-2]
    end = count - 1 if has_grand_total else count
    found: list[Sum] = []
    while end in closing:
        end, subtotal = closing[end]
        found.append(subtotal)
    if sum(subtotal.parts > 1 for subtotal in found) < 2:
        return []
    if has_grand_total:
        found.append(Sum(count - 1, len(found), abs(entries[-1]) // unit))
    return found


def labelled_sums(entries: list[int], labelled: Collection[int]) -> list[Sum]:
    """Those of the labelled entries that are the sum of unlabelled ones just above them.

    The run may start at the top or after any labelled entry, so that totals of subtotals are found too.
    """
    found: list[Sum] = []
    total = parts = 0  # of the unlabelled entries so far
    last_start = (0, 0)
    parts_before = {0: 0}  # for the total at each possible start, the parts before it
    for i, entry in enumerate(entries):
        if i not in labelled:
            total += entry
            parts += entry != 0
            continue
        starts = [last_start, (0, 0)]
        if total - entry in parts_before:
            starts.append((total - entry, parts_before[total - entry]))
        for total_above, parts_above in starts:
            if parts > parts_above and nearly(entry, total - total_above, parts - parts_above):
                found.append(Sum(i, parts - parts_above, abs(entry)))
                break
        last_start = total, parts
        parts_before.setdefault(total, parts)
    return found
