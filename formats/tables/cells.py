"""What a cell means: numbers as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from rangeclust.formats.options import notes
from rangeclust.problems.decimals import scan_decimals
from rangeclust.problems.errors import InputError, quoted
from rangeclust.problems.exact_array import Array, ExactArray, Place, from_texts
from rangeclust.problems.numbers import MAX_DIGITS

_MISSING = {"", "na", "n/a", "n.a.", "nan", "null", "none", "nil", "missing", "<na>", "?", "-", "–", "—", "--", "."}
_MISSING |= {"unknown", "tbd", "n.d.", "..", "...", "#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!"}
_CURRENCY = r"(?:[A-Z]{1,2})?\$|[€£¥₹₩₽₺₪]|USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|INR|SEK|NOK|DKK|PLN|kr\.?|zł"
_DRESSED = re.compile(
    rf"(?P<sign>[+-]?) ?(?P<before>{_CURRENCY})? ?(?P<inner>[+-]?)"
    rf"(?P<body>[0-9.,](?:[0-9.,' ]*[0-9.,])?)(?P<exponent>[eE][+-]?[0-9]+)?"
    rf" ?(?P<after>{_CURRENCY}|%)?(?P<trailing>-?)"
)
_STYLES = {  # by decimal mark; groups of two are the Indian lakh and crore
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{group}' ])(?:(?:[0-9]{{2}}\1)*|(?:[0-9]{{3}}\1)*)[0-9]{{3}})"
        rf"(?:[{mark}][0-9]*)?"
    )
    for mark, group in ((".", ","), (",", "."))
}
_RATIO = re.compile(r"[+-]?[0-9]+ ?/ ?[0-9]+")
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    rf"(?:\d{{1,4}}([-/.])\d{{1,2}}\1\d{{1,4}}|\d{{4}}-\d\d|\d{{1,2}}[- ]{_MONTH}[- ]\d{{2,4}}"
    rf"|{_MONTH}[- ](?:\d{{1,2}},? )?\d{{2,4}}|\d{{1,2}}:\d\d)(?:[T :].*)?",
    re.IGNORECASE,
)


def key(name: str) -> str:
    """A column name without its case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in _MISSING


def is_date(cell: str) -> bool:
    return len(cell) < 60 and _DATE.fullmatch(cell.strip()) is not None and not is_number(cell)


def is_number(cell: str) -> bool:
    return _undress(cell) is not None or cell.strip().lower().lstrip("+-") in ("inf", "infinity")


@dataclass(frozen=True)
class _Number:
    readings: dict[str, str]  # decimal mark -> plain text
    unit: str


def _undress(cell: str) -> _Number | None:
    if len(cell) > MAX_DIGITS:
        return None
    text = " ".join(cell.replace("−", "-").replace("–", "-").replace("’", "'").split())
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")
    if _RATIO.fullmatch(text):
        return _Number({".": text, ",": text}, "")
    if bracketed := re.fullmatch(rf"({_CURRENCY})? ?\((.*)\)", text):  # an accountant's negative
        text = f"-{bracketed[1] or ''}{bracketed[2]}"
    match = _DRESSED.fullmatch(text)
    if not match or not match["body"].strip(".,' ") or (match["before"] and match["after"]):
        return None
    if len(sign := match["sign"] + match["inner"] + match["trailing"]) > 1:
        return None
    readings = {
        mark: sign + re.sub(rf"[^0-9{mark}]", "", match["body"]).replace(mark, ".") + (match["exponent"] or "")
        for mark, style in _STYLES.items()
        if style.fullmatch(match["body"])
    }
    return _Number(readings, match["before"] or match["after"] or "") if readings else None


def missing_cells(cells: Array) -> Array:
    return np.array([not cell[-1:].isdigit() and is_missing(cell) for cell in cells], dtype=np.bool_)


def numbers(cells: Array, where: Place, decimal: str | None = None, delimiter: str | None = None) -> ExactArray:
    """A column's numbers. One decimal mark and one unit must fit them all; 12% is 12."""
    if decimal != "," and delimiter != ";" and (scanned := scan_decimals(cells))[2].all():
        return from_texts(cells, where, scanned)
    joined = "\0".join(cells)
    like = _first_of_its_shape(joined) if len(cells) else np.zeros(0, np.int64)
    found = {i: _undress(cells[i]) or _not_a_number(cells[i], where(i)) for i in np.unique(like).tolist()}
    _check_units(found, like, cells, where)
    mark = _decimal_mark(found, cells, where, decimal, delimiter)
    # Most shapes only need their dress removed, which is done for the whole column at once.
    dress = {character for i in found for character in cells[i]} - {*"0123456789-", mark}
    table = str.maketrans({mark: "."} | dict.fromkeys(dress))
    texts = np.array(joined.translate(table).split("\0")[: len(cells)], dtype=object)
    for i in np.flatnonzero(np.isin(like, [i for i in found if texts[i] != found[i].readings[mark]])).tolist():
        texts[i] = (_undress(cells[i]) or _not_a_number(cells[i], where(i))).readings[mark]
    return from_texts(texts, where, scan_decimals(texts))


def _first_of_its_shape(joined: str) -> Array:
    """For each cell, the first that differs from it only in digits, and has a leading zero where it has."""
    codes = np.frombuffer(joined.encode("utf-8", "replace"), np.uint8)
    digit = (codes >= ord("0")) & (codes <= ord("9"))
    leading_zero = (codes == ord("0")) & ~np.append(False, digit[:-1])
    shapes, first = (
        np.where(digit & ~leading_zero, np.uint8(ord("1")), codes).tobytes().split(b"\0"),
        dict[bytes, int](),
    )
    return np.fromiter(map(first.setdefault, shapes, range(len(shapes))), np.int64, len(shapes))


def _not_a_number(cell: str, place: str) -> _Number:
    if len(cell) > MAX_DIGITS:
        raise InputError(f"{place} has more than {MAX_DIGITS:,} digits")
    if is_date(cell):
        raise InputError(f"{place} is the date or time {quoted(cell)}: convert dates to numbers, such as days")
    raise InputError(
        f"{place} is {quoted(cell)}, which is not a finite number"
        " (for a title or a footer, give --skip-rows or --skip-footer)"
    )


def _check_units(found: dict[int, _Number], like: Array, cells: Array, where: Place) -> None:
    first = {number.unit: i for i, number in reversed(found.items()) if number.unit}
    if "%" in first:  # beside 50%, a bare 0.5 may be a half or half a percent
        bare = np.flatnonzero(np.isin(like, [i for i, number in found.items() if not number.unit])).tolist()
        for i in _first(i for i in bare if cells[i].strip(" 0.,")):
            first[""] = i
    if len(first) > 1:
        a, b = sorted(first.values())[:2]
        raise InputError(f"units are mixed: {where(a)} is {quoted(cells[a])}, but {where(b)} is {quoted(cells[b])}")


def _first(rows: Iterable[int]) -> list[int]:
    return next(([row] for row in rows), [])


def _decimal_mark(
    found: dict[int, _Number], cells: Array, where: Place, decimal: str | None, delimiter: str | None
) -> str:
    against = {mark: _first(i for i, n in found.items() if mark not in n.readings) for mark in ".,"}
    if decimal:
        for i in against[decimal]:
            raise InputError(f"{where(i)} is {quoted(cells[i])}, which does not fit --decimal '{decimal}'")
        return decimal
    if against["."] and against[","]:
        a, b = sorted(against["."] + against[","])
        raise InputError(
            f"decimal marks are mixed: {where(a)} is {quoted(cells[a])}, but {where(b)} is {quoted(cells[b])}"
        )
    if against["."] or against[","]:
        return "," if against["."] else "."
    for i in _first(i for i, n in found.items() if n.readings["."] != n.readings[","]):
        readings, unit = found[i].readings, found[i].unit
        if unit in ("$", "£") or (delimiter != ";" and "," not in cells[i] and not unit.strip("%")):
            return "."
        if "," in cells[i] and delimiter in (",", ";"):  # each delimiter has its customary mark
            mark = "." if delimiter == "," else ","
            notes.warning(f"{where(i)}: read {quoted(cells[i])} as {readings[mark]}; --decimal overrides this")
            return mark
        raise InputError(
            f"{where(i)} is {quoted(cells[i])}, which may be {readings['.']} or {readings[',']}:"
            " give --decimal '.' or --decimal ','"
        )
    return "."
