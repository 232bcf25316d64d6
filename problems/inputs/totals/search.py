"""Which rows are totals. The sum is the evidence; a label or a second column that adds up backs it."""

import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rangeclust.problems.exact.arrays import Array, ExactArray
from rangeclust.problems.inputs.totals import labels as wording
from rangeclust.problems.inputs.totals.labels import Standing, rows_where
from rangeclust.problems.inputs.totals.sums import (
    Chain,
    Sum,
    is_mean,
    labelled_sums,
    nearly,
    subtotals,
    sum_of_the_rest,
)

OTHER_COLUMNS = 8  # of each kind, that are looked at
_SMALL = 2000  # rows; a longer table is searched in full only if its top or its end shows a sign of totals
_END = 10  # rows

# Odds (see sums.py) from which a total is likely.
_LIKELY = 25
_LIKELY_IN_PART = 300  # for a chain of subtotals that leaves rows out
_LIKELY_BY_STANDING = {Standing.ODD: 10, Standing.NAMED: _LIKELY, Standing.UNNAMED: 50, Standing.PEER: 1000}
_LIKELY_FOR_TWO_PARTS = {Standing.ODD: 100, Standing.NAMED: 1000}
_NOT_PLAIN = 10  # a factor on those
_AMID = 40  # another, for a sum that is not at an end of the table
_POSSIBLE = 100  # from these odds, any sum deserves a note


@dataclass(frozen=True)
class Beside:
    """The columns beside the values, each with a cell for each value, and how to read such a cell."""

    labels: list[Array]
    numbers: list[Array]
    as_label: Callable[[Any], str]  # empty for a missing cell
    as_number: Callable[[Any], float]


@dataclass(frozen=True)
class Totals:
    """Positions of values: those that are totals beyond reasonable doubt, and others that may be."""

    likely: list[int]
    possible: list[int]


@dataclass(frozen=True)
class _Entries:
    """The values as integers over a common denominator, and the cells beside them, in a list for each column."""

    entries: list[int]
    labels: list[list[str]]
    numbers: list[list[float]]


def find_totals(values: ExactArray, beside: Beside) -> Totals:
    def search(part: slice) -> Totals:
        labels = [list(map(beside.as_label, column[part])) for column in beside.labels]
        numbers = [list(map(beside.as_number, column[part])) for column in beside.numbers]
        return _search(_Entries(values.take(part).integral.data.tolist(), labels, numbers))

    if len(values) > _SMALL:
        ends = [beside.as_label(cell) for column in beside.labels for cell in (*column[:_END], *column[-_END:])]
        is_labelled = any(wording.has_total_word(label) or wording.is_mean_title(label) for label in ends)
        if not (is_labelled or _has_long_sum(values.data) or search(slice(_SMALL)).likely):
            return Totals([], [])
    return search(slice(None))


@np.errstate(all="ignore")  # floats may overflow, and then match nothing
def _has_long_sum(entries: Array) -> bool:
    """A quick test of a long list: whether some entry may be the sum of many, or it opens with a few subtotals."""
    if entries.dtype == np.int64 and int(np.abs(entries).max()) * len(entries) >= 2**61:
        entries = entries.astype(object)
    top = int(entries.argmax())
    total, above = np.array([entries.sum(), entries[:top].sum()], entries.dtype).tolist()
    first, last, greatest = entries[[0, -1, top]].tolist()
    for entry in filter(None, (first, last, greatest)):
        is_grand_total = entry * 3 == total  # of the parts, the subtotals and itself
        if is_grand_total or nearly(entry, total - entry, len(entries)):
            return True
    if top > _END and greatest and nearly(greatest, above, top):  # a total with other statistics below it
        return True
    for run in (entries, entries[::-1]):
        for _ in range(3):
            run = run[: 10 * _SMALL]
            closing = np.flatnonzero((np.cumsum(run)[2:] == 2 * run[2:]) & (run[2:] != 0))
            if not closing.size:
                break
            run = run[closing[0] + 3 :]
        else:
            return True
    return False


def _search(listed: _Entries) -> Totals:
    entries = listed.entries
    likely = _by_labels(listed) | _summary_at_the_end(listed)
    possible = rows_where(listed.labels, wording.is_total_title)
    for at in (0, len(entries) - 1):
        by_title = _by_title(listed, at)
        likely.update(by_title.likely)
        possible.update(by_title.possible)

    # What is left may hold totals in a language that has no words here.
    by_sums = _by_sums(listed, [i for i in range(len(entries)) if i not in likely])
    likely.update(by_sums.likely)
    possible.update(by_sums.possible)
    if not likely:
        likely = _by_category(listed)
    if not likely and len(entries) <= _SMALL:  # a rate has no sum, but the counts beside it do
        likely = {at for at in (0, len(entries) - 1) if _adds_up_elsewhere(listed, at, parts=4)}
    if len(entries) - 2 in likely and len(entries) > 4:  # a mean often follows the total
        parts = [entry for i, entry in enumerate(entries[:-1]) if i not in likely]
        if len(parts) > 2 and sum(parts) == entries[-2] and is_mean(entries[-1], parts):
            likely.add(len(entries) - 1)
    return Totals(sorted(likely), sorted(possible - likely))


def _by_title(listed: _Entries, at: int) -> Totals:
    """The first or last row, if its title and size suit a total that is no sum: of rates, or of parts not all shown."""
    entry = listed.entries[at]
    others = listed.entries[:at] + listed.entries[at + 1 :]
    labels = _own_labels(listed, at)
    if len(others) < 2 or not any(map(wording.has_total_word, labels)):
        return Totals([], [])
    is_greatest = entry > 0 and entry >= max(others)
    outweighs = is_greatest and entry >= sum(others)
    is_whole = any(map(wording.is_whole_title, labels))
    is_margin = at > 0 and entry >= min(others) and any(wording.is_margin(column, at) for column in listed.labels)
    is_total = is_greatest and 2 * entry >= sum(others) and any(map(wording.is_total_title, labels))
    if is_margin or is_total or (is_whole and outweighs):
        return Totals([at], [])
    return Totals([], [at] if is_whole or outweighs else [])


def _by_sums(listed: _Entries, rows: list[int]) -> Totals:
    """The totals among these rows that no word gives away."""
    entries = [listed.entries[i] for i in rows]
    if len(entries) < 3:
        return Totals([], [])
    chain = subtotals(entries)
    is_chained = chain is not None and len(chain.telling) > 1
    chained = [rows[found.at] for found in chain.sums] if chain and is_chained else []
    if chain and is_chained and chain.odds >= (_LIKELY if chain.is_whole else _LIKELY_IN_PART):
        return Totals(chained, [])

    likely = []
    possible = chained if chain and (chain.is_whole or chain.odds >= _LIKELY) else []
    for found in _lone_sums(entries, None if is_chained else chain):
        row = rows[found.at]
        precedes_mean = found.at == len(entries) - 2 and is_mean(entries[-1], entries[:-2])
        is_at_an_end = found.at in (0, len(entries) - 1) or (precedes_mean and found.parts > 2)
        needed = _needed_odds(found, wording.standing(listed.labels, row)) * (1 if is_at_an_end else _AMID)
        if found.odds >= needed or _adds_up_elsewhere(listed, row, parts=2):
            likely.append(row)
        elif found.odds >= (_possible_at_an_end(found) if is_at_an_end else _POSSIBLE):
            possible.append(row)
    return Totals(likely, possible)


def _needed_odds(found: Sum, standing: Standing) -> float:
    by_standing = _LIKELY_BY_STANDING if found.parts > 2 else _LIKELY_FOR_TWO_PARTS
    return by_standing.get(standing, math.inf) * (1 if found.is_plain else _NOT_PLAIN)


def _possible_at_an_end(found: Sum) -> int:
    """The odds from which a first or last row deserves a note."""
    if found.parts == 2:
        return _POSSIBLE
    return 0 if found.is_plain else _LIKELY


def _lone_sums(entries: list[int], chain: Chain | None) -> list[Sum]:
    """The sum of all other entries, or else the one sum of a chain, which closes the entries on one side of it."""
    places = {0, len(entries) - 1, entries.index(max(entries))}
    found = [total for at in places if (total := sum_of_the_rest(entries, at))]
    if found or chain is None:
        return found
    at = chain.telling[0].at
    total = sum_of_the_rest(entries[: at + 1], at) or sum_of_the_rest(entries[at:], 0)
    return [replace(total, at=at)] if total else []


def _adds_up_elsewhere(listed: _Entries, at: int, parts: int) -> bool:
    """Whether another column has the sum of the other rows in this one."""
    for sizes in listed.numbers:
        if all(abs(size) < 1e15 for size in sizes):
            found = sum_of_the_rest([round(size * 1000) for size in sizes], at)
            needed = _LIKELY * (parts - 1) * (1 if found and found.is_plain else _NOT_PLAIN)
            if found and found.parts >= parts and found.odds >= needed:
                return True
    return False


def _by_category(listed: _Entries) -> set[int]:
    """The rows of a label that comes again and holds as much as all others together, as `T` beside `M` and `F`."""
    total, unit = sum(listed.entries), math.gcd(*listed.entries)
    if total <= 2 * unit * _LIKELY_IN_PART:
        return set()
    for column in listed.labels:
        sums: Counter[str] = Counter()
        for label, entry in zip(column, listed.entries):
            sums[label] += entry
        label, greatest = sums.most_common(1)[0]
        rows = {i for i, other in enumerate(column) if other == label}
        if 2 * greatest == total and 1 < len(rows) <= len(column) // 3 and sum(map(bool, sums.values())) > 2:
            return rows
    return set()


def _by_labels(listed: _Entries) -> set[int]:
    """Rows that are sums, and that have a word for it in their label or no label at all."""
    worded = rows_where(listed.labels, wording.has_total_word)
    nameless = rows_where(listed.labels[:2], lambda label: not label)
    nameless |= rows_where(listed.labels[:1], lambda label: not re.fullmatch(r"[-+\d.,]+", label))  # a word among ids
    last = len(listed.entries) - 1
    best: set[int] = set()
    # Empty cells may also be mere gaps among the parts, so the words are tried alone too.
    for labelled in filter(None, (worded, worded | nameless, (worded | nameless) & {0, last})):
        down = labelled_sums(listed.entries, labelled)
        up = labelled_sums(listed.entries[::-1], {last - i for i in labelled})
        up = [replace(found, at=last - found.at) for found in up]
        at_ends = [found for found in down + up if found.at in (0, last)]
        for sums in (down + at_ends, up + at_ends):
            # A lone row that equals its neighbour is no sign, nor are a few sums among many gaps.
            rows = {found.at for found in sums}
            if any(found.parts > 1 for found in sums) and (rows & worded or 2 * len(rows) > len(labelled)):
                best = max(best, rows, key=len)
    return best


def _summary_at_the_end(listed: _Entries) -> set[int]:
    """The last rows, if they are titled Total or Mean, with any such as Max among them; or a mean with no label."""
    entries = listed.entries
    block: set[int] = set()
    is_summary = False
    for i in reversed(range(1, len(entries))):
        labels = _own_labels(listed, i)
        if any(wording.is_total_title(label) or wording.is_mean_title(label) for label in labels):
            is_summary = True
        elif not any(map(wording.is_statistic_title, labels)):
            break
        block.add(i)
    if is_summary:
        return block
    last = len(entries) - 1
    is_nameless = last in rows_where(listed.labels[:1], lambda label: not label)
    if last > 2 and is_nameless and is_mean(entries[last], entries[:last]) and max(entries) - min(entries) >= _LIKELY:
        return {last}
    return set()


def _own_labels(listed: _Entries, row: int) -> list[str]:
    """A row's labels, without any that fills most of its column, as `mean` may in a column of statistics."""
    labels = []
    for column in listed.labels:
        sample = column[:: max(len(column) // 200, 1)]
        if sample.count(column[row]) <= max(len(sample) // 2, 1):
            labels.append(column[row])
    return labels
