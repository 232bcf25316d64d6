"""Which entries of a list of integers are sums of others."""

from collections import Counter
from itertools import accumulate


def _is_sum(entry: int, total: int, parts: int) -> bool:
    """Whether they differ by no more than rounding explains: half a last digit for each part, or a float's noise."""
    error = abs(entry - total)
    is_rounded = 2 * error <= parts + 1 and 50 * error <= abs(entry)
    return entry != 0 and parts > 0 and (is_rounded or error * 10**12 <= abs(entry))


def is_mean(entry: int, parts: list[int]) -> bool:
    error = abs(entry * len(parts) - sum(parts))
    is_rounded = 2 * error <= len(parts) and 20 * error <= abs(sum(parts))
    return len(set(parts)) > 1 and (is_rounded or error * 10**12 <= abs(sum(parts)))


def marked_sums(entries: list[int], marked: set[int]) -> set[int]:
    """The marked entries that sum all unmarked ones, or a run of them that reaches to another mark or to an end."""
    parts = [entry for i, entry in enumerate(entries) if i not in marked]
    whole = sum(parts)
    if len(parts) > 1 and _is_sum(sum(entries) - whole, whole, len(parts)) and all(entries[i] for i in marked):
        return marked  # as the rows `Total` beside `Men` and `Women`, in any order
    before = [0, *accumulate(parts)]
    cuts = [0, *(i - rank for rank, i in enumerate(sorted(marked))), len(parts)]  # the parts above each mark
    part_counts = {}
    for rank, i in enumerate(sorted(marked)):
        above, here, below = cuts[rank : rank + 3]
        for start, end in ((above, here), (here, below), (0, here), (0, len(parts))):
            if _is_sum(entries[i], before[end] - before[start], end - start):
                part_counts[i] = end - start
    # Entries that only repeat their neighbours are no sign.
    return set(part_counts) if max(part_counts.values(), default=0) > 1 else set()


def unmarked_sums(entries: list[int]) -> set[int]:
    """The sum of all other entries, with any mean below it; or else subtotals, with any grand total at an end."""
    rows, whole = list(range(len(entries))), sum(entries)
    if len(rows) < 3 or (len(rows) == 3 and max(entries) < 10):  # 1, 2, 3
        return set()
    if len(rows) > 4 and entries[-2] == sum(entries[:-2]) != 0 and is_mean(entries[-1], entries[:-2]):
        return set(rows[-2:])
    for i in (rows[-1], 0, entries.index(max(entries))):
        if _is_sum(entries[i], whole - entries[i], len(rows) - 1) and entries.count(0) < len(rows) - 2:
            return {i}
    for run in (rows, rows[::-1]) if min(entries) >= 0 else ():  # entries of both signs cancel to any number
        for grand, rest in (([], run), (run[:1], run[1:]), (run[-1:], run[:-1])):
            found = [rest[i] for i in _subtotals([entries[i] for i in rest])]
            parts_total = whole - sum(entries[i] for i in found + grand)
            covers_all = sum(entries[i] for i in grand or found) == parts_total
            if covers_all and len(found + grand) > 1 and 2 * len(found) < len(rest):
                return set(found + grand)
    return set()


def category_sum(entries: list[int], labels: list[list[str]]) -> set[int]:
    """The rows of a label that comes again and holds as much as all others together, as `T` beside `M` and `F`."""
    for column in labels:
        sums: Counter[str] = Counter()
        for label, entry in zip(column, entries):
            sums[label] += entry
        label, greatest = sums.most_common(1)[0]
        if 2 * greatest == sum(entries) > 0 and len(sums) > 2 and 1 < column.count(label) <= len(column) // 3:
            return {i for i, other in enumerate(column) if other == label}
    return set()


def _subtotals(entries: list[int]) -> list[int]:
    """The longest split of the list's beginning into groups that each end with their sum."""
    before = [0, *accumulate(entries)]
    last_by_total = {0: -1}  # the sum of the entries up to the end of a group -> that end
    previous = {}
    for i, entry in enumerate(entries):
        if entry and before[i] - entry in last_by_total:
            previous[i] = last_by_total[before[i] - entry]
            last_by_total[before[i + 1]] = i
    chain = [max(previous, default=-1)]
    while chain[-1] >= 0:
        chain.append(previous[chain[-1]])
    return chain[:-1]
