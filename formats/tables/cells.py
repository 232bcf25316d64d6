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
    """A column's numbers. One decimal mark and one unit must fit them all; 12% is 12.

    A number's dress is what surrounds its plain text: a unit, separators of thousands, brackets. Two cells have the
    same shape if they differ only in digits, as $1,200 and $3,456 do. A long column has few shapes, so only the first
    cell of each, its sample, is parsed and checked.
    """
    comma_may_be_the_mark = decimal == "," or delimiter == ";"
    if not comma_may_be_the_mark:
        digits, places, plain = scan_decimals(cells)
        if plain.all():
            return from_texts(cells, where, (digits, places, plain))
    joined = "\0".join(cells)  # one text, so that the whole column can be worked on at once
    sample_row = _sample_rows(joined) if len(cells) else np.zeros(0, np.int64)
    samples = {row: _parse(cells, row, where) for row in np.unique(sample_row).tolist()}
    _check_units(samples, sample_row, cells, where)
    mark = _decimal_mark(samples, cells, where, decimal, delimiter)

    # Most shapes only need their dress deleted. Where that misreads the sample, as in (5) for -5, parse each cell.
    texts = _without_dress(joined, [cells[row] for row in samples], mark)[: len(cells)]
    misread = [row for row, number in samples.items() if texts[row] != number.readings[mark]]
    for row in _rows_shaped_like(misread, sample_row):
        texts[row] = _parse(cells, row, where).readings[mark]
    return from_texts(texts, where, scan_decimals(texts))


def _sample_rows(joined: str) -> Array:
    """For each cell, the row of the first cell of its shape.

    A shape is the cell with each digit written as 1. A leading zero is kept: 1,234 may be thousands, but 0,234 not.
    """
    codes = np.frombuffer(joined.encode("utf-8", "replace"), np.uint8)
    digit = (codes >= ord("0")) & (codes <= ord("9"))
    after_digit = np.append(False, digit[:-1])
    leading_zero = (codes == ord("0")) & ~after_digit
    shape_codes = np.where(digit & ~leading_zero, np.uint8(ord("1")), codes)
    shapes = shape_codes.tobytes().split(b"\0")
    first_row: dict[bytes, int] = {}
    # `setdefault` stores the row if the shape is new, and returns the stored one. `map` keeps the loop out of Python.
    rows = map(first_row.setdefault, shapes, range(len(shapes)))
    return np.fromiter(rows, np.int64, len(shapes))


def _rows_shaped_like(chosen_samples: list[int], sample_row: Array) -> list[int]:
    """All rows, in order, whose sample is in one of the chosen rows."""
    rows: list[int] = np.flatnonzero(np.isin(sample_row, chosen_samples)).tolist()
    return rows


def _without_dress(joined: str, sample_cells: list[str], mark: str) -> Array:
    """Each cell with only its digits, its minus signs and its decimal mark, which becomes a point."""
    dress = set("".join(sample_cells)) - set("0123456789-") - {mark}
    replacements: dict[str, str | None] = dict.fromkeys(dress, None)  # None deletes
    replacements[mark] = "."
    return np.array(joined.translate(str.maketrans(replacements)).split("\0"), dtype=object)


def _parse(cells: Array, row: int, where: Place) -> _Number:
    """The number in a row, or an error that says why there is none."""
    cell = cells[row]
    number = _undress(cell)
    if number is not None:
        return number
    if len(cell) > MAX_DIGITS:
        raise InputError(f"{where(row)} has more than {MAX_DIGITS:,} digits")
    if is_date(cell):
        raise InputError(f"{where(row)} is the date or time {quoted(cell)}: convert dates to numbers, such as days")
    raise InputError(
        f"{where(row)} is {quoted(cell)}, which is not a finite number"
        " (for a title or a footer, give --skip-rows or --skip-footer)"
    )


def _cell_at(row: int, cells: Array, where: Place) -> str:
    """A cell's place and its text, for a message."""
    return f"{where(row)} is {quoted(cells[row])}"


def _mixed(what: str, rows: Iterable[int], cells: Array, where: Place) -> InputError:
    """The error for rows that disagree, which shows the first two."""
    earlier, later = sorted(rows)[:2]
    return InputError(f"{what} are mixed: {_cell_at(earlier, cells, where)}, but {_cell_at(later, cells, where)}")


def _check_units(samples: dict[int, _Number], sample_row: Array, cells: Array, where: Place) -> None:
    """Refuse a column with two units. A bare number, one without a unit, may stand beside a currency."""
    first_row_of_unit: dict[str, int] = {}
    for row, number in samples.items():
        if number.unit:
            first_row_of_unit.setdefault(number.unit, row)
    if "%" in first_row_of_unit:  # beside 50%, a bare 0.5 may be a half or half a percent
        bare_samples = [row for row, number in samples.items() if not number.unit]
        # Zero is the same either way. Every row is looked at, since 0.00 and 0.05 have one shape.
        for row in _rows_shaped_like(bare_samples, sample_row):
            is_zero = not cells[row].strip(" 0.,")
            if not is_zero:
                first_row_of_unit[""] = row
                break
    if len(first_row_of_unit) > 1:
        raise _mixed("units", first_row_of_unit.values(), cells, where)


def _decimal_mark(
    samples: dict[int, _Number], cells: Array, where: Place, decimal: str | None, delimiter: str | None
) -> str:
    """The mark given as `decimal`, else the only one that fits every cell, else the customary one."""
    if decimal:
        misfit = _first_misfit(samples, decimal)
        if misfit is not None:
            raise InputError(f"{_cell_at(misfit, cells, where)}, which does not fit --decimal '{decimal}'")
        return decimal
    against_point = _first_misfit(samples, ".")
    against_comma = _first_misfit(samples, ",")
    if against_point is not None and against_comma is not None:
        raise _mixed("decimal marks", [against_point, against_comma], cells, where)
    if against_point is not None:
        return ","
    if against_comma is not None:
        return "."
    for row, number in samples.items():
        if number.readings["."] != number.readings[","]:  # the first such cell decides for the column
            return _customary_mark(number, cells[row], where(row), delimiter)
    return "."  # both marks give the same numbers


def _first_misfit(samples: dict[int, _Number], mark: str) -> int | None:
    """The first row that cannot be read with this decimal mark, if there is one."""
    for row, number in samples.items():
        if mark not in number.readings:
            return row
    return None


def _customary_mark(number: _Number, cell: str, place: str, delimiter: str | None) -> str:
    """The mark of a cell such as 1,234 or 1.234, which has two readings. Where no custom settles it, ask."""
    if number.unit in ("$", "£"):  # these are written with a decimal point
        return "."
    has_comma = "," in cell
    has_currency = number.unit not in ("", "%")
    if not has_comma and not has_currency and delimiter != ";":  # nothing hints that 1.234 is in thousands
        return "."
    if has_comma and delimiter in (",", ";"):  # each delimiter has its customary mark
        mark = "." if delimiter == "," else ","
        notes.warning(f"{place}: read {quoted(cell)} as {number.readings[mark]}; --decimal overrides this")
        return mark
    raise InputError(
        f"{place} is {quoted(cell)}, which may be {number.readings['.']} or {number.readings[',']}:"
        " give --decimal '.' or --decimal ','"
    )
