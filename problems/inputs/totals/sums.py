"""Finding the entries of a list of integers that are sums of others.

The *odds* of a sum say how unlikely it is by chance: it could have been any of about that many numbers.
1 + 2 + 3 = 6 has odds of 6, as has 10 + 20 + 30 = 60, and 10 + 12 + 30 + 35 = 87 has odds of 87.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import accumulate

_ENOUGH = 10**9  # odds past which nothing changes


@dataclass(frozen=True)
class Sum:
    """Entry `at` is the sum of `parts` entries that are not zero. A plain sum is exact, and its parts do not cancel."""

    at: int
    parts: int
    odds: int
    is_plain: bool = True


@dataclass(frozen=True)
class Chain:
    """The sums of successive groups of entries, and perhaps a grand total. A whole chain leaves no entry out."""

    sums: list[Sum]
    is_whole: bool

    @property
    def telling(self) -> list[Sum]:
        """An entry that merely repeats its neighbour tells nothing."""
        return [found for found in self.sums if found.parts > 1]

    @property
    def odds(self) -> int:
        odds = 1
        for found in self.telling:
            odds = min(odds * max(found.odds // 3, 1), _ENOUGH)  # a group could have closed at a few other places
        return odds


def nearly(entry: float, total: float, parts: int) -> bool:
    """Whether they differ by no more than rounding each part would explain: half a last digit, or a float's noise."""
    error = abs(entry - total)
    return (2 * error <= parts + 1 and 50 * error <= abs(entry)) or error * 10**12 <= abs(entry)


def is_mean(entry: int, parts: list[int]) -> bool:
    """Whether an entry is the mean of the parts, rounded to its last digit."""
    return 2 * abs(entry * len(parts) - sum(parts)) <= len(parts) or nearly(entry * len(parts), sum(parts), 0)


def sum_of_the_rest(entries: list[int], at: int) -> Sum | None:
    """Whether an entry is the sum of all the others."""
    entry = entries[at]
    rest = sum(entries) - entry
    parts = len(entries) - entries.count(0) - 1
    if entry == 0 or parts < 2 or not nearly(entry, rest, parts) or _share_in_series(entries) == 1:
        return None
    # Values often lie close together, so 1000 beside 999 and 1 is no surprise. Only the lesser parts count there.
    sizes = [abs(part) for part in entries[:at] + entries[at + 1 :]]
    span = min(abs(entry), 4 * (sum(sizes) - max(sizes)))
    odds = span // (math.gcd(*entries) + 2 * abs(entry - rest))
    return Sum(at, parts, odds, is_plain=entry == rest and 2 * abs(entry) >= sum(sizes))


def _share_in_series(entries: list[int]) -> float:
    """The share of entries that are the sum of the two before them, or else twice the one before. Either direction."""
    if len(entries) < 4:
        return 0
    later = range(2, len(entries))
    counts = []
    for run in (entries, entries[::-1]):
        counts.append(sum(run[i] == run[i - 1] + run[i - 2] for i in later))
        counts.append(sum(run[i] == 2 * run[i - 1] for i in later))
    return max(counts) / len(later)


def subtotals(entries: list[int]) -> Chain | None:
    """The least likely chain that starts at either end of the list, or just past a grand total there."""
    last = len(entries) - 1
    chains = []
    for is_reversed in (False, True):
        run = entries[::-1] if is_reversed else entries
        for start in (0, 1):
            if chain := _chain(run, start):
                sums = [replace(found, at=last - found.at) for found in chain.sums] if is_reversed else chain.sums
                chains.append(replace(chain, sums=sums))
    if not chains or _share_in_series(entries) > 2 / 3:
        return None
    return max(chains, key=lambda chain: (chain.is_whole, chain.odds, len(chain.sums)))


def _chain(entries: list[int], start: int) -> Chain | None:
    """The chain whose first group begins at `start`. An entry before that must be the grand total."""
    sums = [replace(found, at=found.at + start) for found in _closed_groups(entries[start:])]
    is_whole = bool(sums) and sums[-1].at == len(entries) - 1
    while sums and not is_whole and sums[-1].parts < 2 and sums[-1].at != len(entries) - 2:
        sums.pop()
    if not any(found.parts > 1 for found in sums):
        return None
    subtotal_rows = {found.at for found in sums}
    left = [i for i in range(len(entries)) if i not in subtotal_rows]
    if start or not is_whole:
        at = 0 if start else len(left) - 1
        grand = sum_of_the_rest([entries[i] for i in left], at)
        if grand and grand.is_plain:
            return Chain([*sums, replace(grand, at=left[at])], is_whole=True)
    if start:
        return None
    return Chain(sums if is_whole else [found for found in sums if found.parts > 1], is_whole)


def _closed_groups(entries: list[int]) -> list[Sum]:
    """The longest split of the list's beginning into groups that are each closed by their sum."""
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

    end = max(closing, default=0)
    found: list[Sum] = []
    while end in closing:
        end, subtotal = closing[end]
        found.append(subtotal)
    return found[::-1]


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
