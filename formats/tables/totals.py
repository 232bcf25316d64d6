"""Rows that are totals of other rows. The sum is the evidence; a label or a second column that adds up backs it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from rangeclust.formats.tables import words
from rangeclust.formats.tables.cells import is_missing, is_number, key, roughly
from rangeclust.formats.tables.sums import Sum, labelled_sums, nearly, subtotals, sum_of_the_rest
from rangeclust.formats.tables.table import Table, spread_sample
from rangeclust.problems.exact_array import Array

_SMALL = 2000  # rows; a longer table is searched in full only if its top or its end shows a sign of totals
_END = 10  # rows
_OTHER_COLUMNS = 8
_LIKELY = 25  # odds (see sums.py), for a sum of three parts or more
_LIKELY_ANYWHERE = 1000  # for a sum of two, or for one amid its parts

_QUALIFIERS = {"grand", "sub", "sous", "general", "général", "generale", "geral", "overall", "all"}
_ENDINGS = ("summe", "totaal", "计", "計", "합계", "소계")  # in languages that join their words


@dataclass(frozen=True)
class Totals:
    """Rows of a table: those that are totals beyond reasonable doubt, or else those that may be."""

    likely: list[int]
    possible: list[int]


@dataclass(frozen=True)
class _Entries:
    """The rows that have a value: the values over a common denominator, and the cells beside them."""

    entries: list[int]
    labels: list[list[str]]  # a list for each column
    numbers: list[list[str]]


def find_totals(table: Table, c: int, rows: Array, entries: Array) -> Totals:
    """`entries` are the values of column `c` in these rows, as integers over a common denominator."""
    others = [other for other in range(table.width) if other != c]
    others.sort(key=lambda other: other > c)
    numeric = [other for other in others[: 4 * _OTHER_COLUMNS] if table.mostly(other, is_number)]
    labelling = [other for other in others if other not in numeric or other == 0]

    def search(part: slice) -> Totals:
        def cells(columns: list[int]) -> list[list[str]]:
            return [table.cells[rows[part], column].tolist() for column in columns[:_OTHER_COLUMNS]]

        found = _search(_Entries(entries[part].tolist(), cells(labelling), cells(numeric)))
        return Totals(rows[part][found.likely].tolist(), rows[part][found.possible].tolist())

    if len(rows) > _SMALL:
        ends = np.concatenate([rows[:_END], rows[-_END:]])
        is_labelled = any(_names_a_summary(cell) for column in labelling for cell in table.cells[ends, column])
        if not (is_labelled or _has_long_sum(entries) or search(slice(_SMALL)).likely):
            return Totals([], [])
    return search(slice(None))


def _has_long_sum(entries: Array) -> bool:
    """A quick test of a long list: whether some entry may be the sum of many, or it opens with a few subtotals."""
    if entries.dtype != object and int(np.abs(entries).max()) * len(entries) >= 2**61:
        entries = entries.astype(object)
    total = int(entries.sum())
    for entry in map(int, (entries[0], entries[-1], entries.max())):
        is_grand_total = entry * 3 == total  # of the parts, the subtotals and itself
        if entry and (is_grand_total or nearly(entry, total - entry, len(entries))):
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
    titled = _rows_where(listed.labels, _is_total_title)
    likely = _by_labels(listed) | _summary_at_the_end(listed)
    if 0 in titled and entries[0] == max(entries) and len(entries) > 2:  # some of its parts may be withheld
        likely.add(0)

    # What is left may hold totals in a language that has no words here.
    left = [i for i in range(len(entries)) if i not in likely]
    rest = [entries[i] for i in left]
    possible: set[int] = set()
    if chain := _either_way(subtotals, rest):
        (likely if _is_likely_chain(chain) else possible).update(left[found.at] for found in chain)
    elif len(rest) > 2:
        for at in {0, len(rest) - 1, rest.index(max(rest))}:
            if found := sum_of_the_rest(rest, at):
                has_own_label = any(column.count(column[left[at]]) == 1 for column in listed.labels)
                is_likely = _is_likely(found, len(rest), has_labels=has_own_label)
                if is_likely or _adds_up_elsewhere(listed, left[at], parts=2):
                    likely.add(left[at])
                elif at in (0, len(rest) - 1) and found.parts > 2:
                    possible.add(left[at])
    if not likely and len(entries) <= _SMALL:  # a rate has no sum, but the counts beside it do
        likely = {at for at in (0, len(entries) - 1) if _adds_up_elsewhere(listed, at, parts=4)}
    return Totals(sorted(likely), sorted((possible | titled) - likely))


def _either_way(find: Callable[[list[int]], list[Sum]], entries: list[int]) -> list[Sum]:
    """Sums that stand below their parts, or else above."""
    return find(entries) or [replace(found, at=len(entries) - 1 - found.at) for found in find(entries[::-1])]


def _is_likely(found: Sum, count: int, *, has_labels: bool) -> bool:
    """Whether a sum with no telling label is too much of a coincidence."""
    if found.at not in (0, count - 1):
        return found.parts > 2 and found.odds >= _LIKELY_ANYWHERE // found.parts
    if found.parts == 2:
        return has_labels and found.odds >= _LIKELY_ANYWHERE
    if has_labels:
        return found.odds >= _LIKELY or (found.parts > 3 and found.odds > 2 * found.parts)
    return found.odds >= 2 * _LIKELY


def _is_likely_chain(chain: list[Sum]) -> bool:
    odds = 1
    for found in chain:
        if found.parts > 1:
            odds *= max(found.odds // 3, 1)  # a group could have closed at a few other places
        if odds >= _LIKELY:
            return True
    return False


def _adds_up_elsewhere(listed: _Entries, at: int, parts: int) -> bool:
    """Whether another column has the sum of the other rows in this one."""
    for cells in listed.numbers:
        sizes = [roughly(cell) or 0 for cell in cells]
        if all(abs(size) < 1e15 for size in sizes):
            found = sum_of_the_rest([round(size * 1000) for size in sizes], at)
            if found and found.parts >= parts and found.odds >= _LIKELY * (parts - 1):
                return True
    return False


def _by_labels(listed: _Entries) -> set[int]:
    """Rows that are sums, and that have a word for it in their label or no label at all."""
    worded = _rows_where(listed.labels, _has_total_word)
    nameless = _rows_where(listed.labels[:2], is_missing)
    if listed.labels and listed.labels[0] in listed.numbers:  # a word among ids
        nameless |= _rows_where(listed.labels[:1], lambda cell: not is_number(cell))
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
        labels = [column[i] for column in listed.labels if not _is_usual(column[i], column)]
        if any(_is_total_title(label) or _bare(label) in words.MEAN for label in labels):
            is_summary = True
        elif not any(_bare(label) in words.STATISTIC for label in labels):
            break
        block.add(i)
    if is_summary:
        return block
    count = len(entries) - 1
    if count > 2 and listed.labels and count in _rows_where(listed.labels[:1], is_missing):
        is_mean = 2 * abs(entries[-1] * count - sum(entries[:-1])) <= count
        if is_mean and max(entries) - min(entries) >= _LIKELY:
            return {count}
    return set()


def _rows_where(columns: list[list[str]], test: Callable[[str], bool]) -> set[int]:
    """The rows in which a label passes the test. A column in which most labels do tells nothing."""
    rows: set[int] = set()
    for column in columns:
        passing = {label for label in set(column) if test(label)}
        found = [i for i, label in enumerate(column) if label in passing]
        if 2 * len(found) <= len(column):
            rows.update(found)
    return rows


def _is_usual(label: str, column: list[str]) -> bool:
    """Whether a label fills a good part of its column, as `mean` may in a column of statistics."""
    sample = spread_sample(np.array(column, dtype=object))
    return sample.count(label) > max(len(sample) // 2, 1)


def _label_words(label: str) -> list[str]:
    return re.findall(r"[^\s\d.,:;*()\[\]/=-]+", key(label[:100]))


def _bare(label: str) -> str:
    """A label without its case, punctuation and brackets: `total` for `TOTAL (all):`."""
    return " ".join(_label_words(re.sub(r"(?<=.)\(.*\)", "", label[:100])))


def _is_total_title(label: str) -> bool:
    """Whether the label says total and no more."""
    return " ".join(word for word in _bare(label).split() if word not in _QUALIFIERS) in words.TOTAL


def _has_total_word(label: str) -> bool:
    return _is_total_title(label) or any(
        word in words.TOTAL or word in words.WHOLE or word.endswith(_ENDINGS) for word in _label_words(label)
    )


def _names_a_summary(label: str) -> bool:
    return _has_total_word(label) or _bare(label) in words.MEAN
