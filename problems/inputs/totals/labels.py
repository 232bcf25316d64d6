"""What a row's label says about whether the row is a total. No list of words is complete: the sum is the evidence."""

import re
import unicodedata
from collections.abc import Callable
from enum import IntEnum

_LONGEST = 100  # characters of a label that are looked at


def _words(text: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in text.split())


_TOTAL = _words(
    """
    total totals subtotal subtotals sum summe gesamt insgesamt zusammen gesamtsumme zwischensumme gesamtergebnis
    totale totales totaux totali subtotale somme somma totaal subtotaal totalt ialt i_alt yhteensä
    razem ogółem celkem spolu összesen ukupno skupaj kokku toplam jumlah tổng σύνολο итого всего всього разом общо
    合计 总计 小计 合計 総計 小計 總計 総数 計 합계 총계 소계 المجموع الإجمالي कुल รวม
    """
)
# These are often plain names too, so they need more than their place in the table.
_WHOLE = _words("all overall both world ensemble alle tous toutes todos todas tutti ergebnis result 全国 전체")
_ALSO_NAMES = _words("som soma suma summa")  # of people; they count only beside a sum
_MEAN = _words("average avg mean mittelwert durchschnitt moyenne promedio média gemiddelde średnia среднее 平均 평균")
# These count only beside a total or a mean: Max is also a name.
_STATISTIC = _words("min max minimum maximum median count n sd std stdev std_dev variance range")
_TELLING = _TOTAL | _WHOLE | _ALSO_NAMES
_SCALE = _words("none few some half many most")
_QUALIFIERS = _words("grand sub sous general général generale geral overall all")
_ENDINGS = ("summe", "totaal", "计", "計", "합계", "소계")  # in languages that join their words


class Standing(IntEnum):
    """How far a row's label sets it apart from the other rows, in any language."""

    PEER = 0  # it keeps their pattern, as S3 does after S1 and S2
    UNNAMED = 1  # there is no label, or it comes again
    NAMED = 2
    ODD = 3  # it breaks their pattern


def standing(columns: list[list[str]], row: int) -> Standing:
    """The most that any column of labels says of a row."""
    return max((_standing_in(column, row) for column in columns), default=Standing.UNNAMED)


def _standing_in(column: list[str], row: int) -> Standing:
    others = column[:row] + column[row + 1 :]
    if column[row] in others:
        return Standing.UNNAMED
    patterns = set(map(_pattern, others[:_LONGEST]))
    if len(patterns) > 1:
        return Standing.NAMED
    return Standing.PEER if _pattern(column[row]) in patterns else Standing.ODD


def _pattern(label: str) -> str:
    """A label with each number written as 0, and each lone letter as a."""
    return re.sub(r"\b[A-Za-z]\b", "a", re.sub(r"\d+", "0", label[:_LONGEST]))


def rows_where(columns: list[list[str]], test: Callable[[str], bool]) -> set[int]:
    """The rows in which a label passes the test. A column in which most labels do tells nothing."""
    rows: set[int] = set()
    for column in columns:
        passing = {label for label in set(column) if test(label)}
        found = [i for i, label in enumerate(column) if label in passing]
        if 2 * len(found) <= len(column):
            rows.update(found)
    return rows


def is_total_title(label: str) -> bool:
    """Whether the label says total and no more."""
    return " ".join(word for word in _bare(label).split() if word not in _QUALIFIERS) in _TOTAL


def has_total_word(label: str) -> bool:
    return is_total_title(label) or any(word in _TELLING or word.endswith(_ENDINGS) for word in _label_words(label))


def is_whole_title(label: str) -> bool:
    return _bare(label) in _WHOLE


def is_margin(column: list[str], row: int) -> bool:
    """Whether a label is `All`, as pandas calls a margin, and not the top of a scale that has `None` or `Some`."""
    return _bare(column[row]) in ("all", "overall") and not any(_bare(label) in _SCALE for label in column[:_LONGEST])


def is_mean_title(label: str) -> bool:
    return _bare(label) in _MEAN


def is_statistic_title(label: str) -> bool:
    return _bare(label) in _STATISTIC


def _label_words(label: str) -> list[str]:
    return re.findall(r"[^\s\d.,:;*()\[\]/=_-]+", unicodedata.normalize("NFKC", label[:_LONGEST]).casefold())


def _bare(label: str) -> str:
    """A label without its case, punctuation and brackets: `total` for `TOTAL (all):`."""
    return " ".join(_label_words(re.sub(r"(?<=.)\(.*\)", "", label[:_LONGEST])))
