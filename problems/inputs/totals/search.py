"""Which rows are totals. There are two signs: a row adds up, and its label is empty or has a word for a total."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rangeclust.problems.exact.arrays import Array, ExactArray
from rangeclust.problems.inputs.totals.sums import category_sum, is_mean, marked_sums, unmarked_sums

LONG = 2000  # rows; a longer table is searched only if its ends, or its largest value, show a sign
_TOTAL = r"""(sub)?totals?|sum|\w*summe|gesamt|insgesamt|zusammen|gesamtergebnis|(sub)?totale|totales|totaux|totali
    |somma|\w*totaal|totalt|i[ ]?alt|yhteensä|razem|ogółem|celkem|spolu|összesen|ukupno|skupaj|kokku|toplam
    |jumlah|tổng|σύνολο|итого|всего|всього|разом|общо|\w*(计|計|합계|소계)|총계|総数|المجموع|الإجمالي|कुल|รวม"""
_ALSO_NAMES = "somme|som|soma|summ?a"
_WHOLE = "all|overall|both|world|ensemble|alle|tous|toutes|todos|todas|tutti|ergebnis|result|全国|전체"
_MEAN = """(?<!above[ ])(?<!below[ ])average|avg|mean
    |mittelwert|durchschnitt|moyenne|promedio|média|gemiddelde|średnia|среднее|平均|평균"""
_STATISTIC = "min|max|minimum|maximum|median|count|n|sd|std|stdev|std[ ]dev|variance|range"


@dataclass(frozen=True)
class Totals:
    """Rows by their signs. Each list is in order, and no row is in two."""

    certain: list[int]
    by_sum: list[int]
    by_label: list[int]


def find_totals(
    values: ExactArray, columns: list[Array], as_label: Callable[[Any], str], beside: Sequence[list[int]] = ()
) -> Totals:
    """`columns` hold labels, and the first names the rows. `beside` are other columns of numbers."""
    outer = [as_label(cell) for column in columns for cell in (*column[:100], *column[-10:])]
    if len(values) > LONG and not (_has_dominant(values) or any(map(_has_word(_TOTAL, _WHOLE, _MEAN), outer))):
        return Totals([], [], [])
    labels = [list(map(as_label, column)) for column in columns]
    entries = values.integral.data.tolist()
    ends = {0, len(entries) - 1}
    worded = _rows_where(labels, _has_word(_TOTAL, _WHOLE, _ALSO_NAMES))
    blank = _rows_where(labels[:1], lambda label: not label)
    marks = worded | blank
    summary = _summary_rows(labels, len(entries))

    # Empty labels may be mere blanks among the parts, so the words are tried alone too.
    certain = max((marked_sums(entries, marked | summary) for marked in (worded, marks)), key=len)
    parts = [entry for i, entry in enumerate(entries) if i not in certain and i not in summary]
    means = _rows_where(labels, _has_word(_MEAN, f"^(?:{_WHOLE})$"))  # `All`, but not `All Blacks`
    certain |= {i for i in summary & means if is_mean(entries[i], parts)}
    # A rate has no sum, but the counts beside it do.
    elsewhere = {i for other in beside for i in unmarked_sums(other) & ends}
    certain |= elsewhere & marks
    if certain & summary:
        certain |= summary

    rest = [i for i in range(len(entries)) if i not in certain]
    by_sum = {rest[i] for i in unmarked_sums([entries[i] for i in rest])}
    if by_sum & marks:  # a total beside unmarked subtotals, or beside a name such as Somme
        certain |= by_sum
    by_label = _rows_where(labels, _has_word(_TOTAL)) | summary | ends & (marks if len(blank) == 1 else worded)
    if not (certain or by_sum or by_label):
        by_sum = elsewhere or category_sum(entries, labels)
    return Totals(sorted(certain), sorted(by_sum - certain), sorted(by_label - certain - by_sum))


@np.errstate(all="ignore")  # a sum of floats may overflow
def _has_dominant(values: ExactArray) -> bool:
    """Whether a value is large enough to be the total, even beside subtotals."""
    total = values.data.sum(dtype=object if values.data.dtype == object else float)
    return bool(abs(total) // 4 <= max(map(abs, values.extremes)))


def _summary_rows(labels: list[list[str]], count: int) -> set[int]:
    """The last rows, if they are titled Total or Mean, with any such as Max among them."""
    last = [column[-20:] for column in labels]
    offset = max(count - 20, 0)
    titled = {offset + i for i in _rows_where(last, _has_word(_TOTAL, _WHOLE, _MEAN))}
    either = titled | {offset + i for i in _rows_where(last, _has_word(_STATISTIC))}
    block = {i for i in either if either >= set(range(i, count))}
    return block if block & titled else set()


def _rows_where(columns: list[list[str]], test: Callable[[str], object]) -> set[int]:
    """The rows in which a label passes the test. A column in which most labels do tells nothing."""
    rows: set[int] = set()
    for column in columns:
        passing = set(filter(test, set(column)))
        found = [i for i, label in enumerate(column) if label in passing]
        if 3 * len(found) <= 2 * len(column):
            rows.update(found)
    return rows


def _has_word(*words: str) -> Callable[[str], object]:
    pattern = re.compile(rf"(?<![^\W\d_])(?:{'|'.join(words)})(?![^\W\d_])", re.VERBOSE | re.IGNORECASE)
    return lambda label: pattern.search(unicodedata.normalize("NFKC", label[:100]))
