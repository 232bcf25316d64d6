"""What a cell holds, and the numbers in a column of cells."""

import re
from collections.abc import Iterable

import numpy as np

from rangeclust.formats.options import notes
from rangeclust.formats.tables import words
from rangeclust.formats.tables.spelling import CURRENCY, Spelling, undress
from rangeclust.problems.exact.arrays import Array, ExactArray, Place, from_texts
from rangeclust.problems.exact.decimals import scan_decimals
from rangeclust.problems.exact.numbers import MAX_DIGITS
from rangeclust.problems.inputs.graphs.node_names import plain_words
from rangeclust.runtime.errors import InputError, quoted

_SHORT = 60  # no date, quantity or marker is longer
_NEARBY = 200  # cells that show what a column holds
_WRAPPED = re.compile(r'\s*="([^"]*)"\s*')
_ORDINAL = re.compile(r"\d+ (?: st | nd | rd | th | [)ºª] )", re.VERBOSE)
_PLAIN = re.compile(r"-? [0-9]{1,30} (?: \. [0-9]{1,30} )?", re.VERBOSE)
_EUROSTAT_MISSING = re.compile(r": [ ]? @? [a-zA-Z]{0,3}", re.VERBOSE)  # a colon, perhaps with flags
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    rf"""
    (?: \d{{1,4}} (?P<mark> [-/.] ) \d\d? (?P=mark) \d{{1,4}}    # 2024-01-31, 31.1.24
      | \d{{4}} - \d\d                                           # 2024-01
      | \d\d? [- ] {_MONTH} [- ] \d{{2,4}}                       # 31 Jan 2024
      | {_MONTH} [- ] (?: \d\d? ,? [ ] )? \d{{2,4}}              # Jan 31, 2024; Jan-24
      | \d\d? : \d\d (?: [.,] \d+ )?                             # 9:30, 1:02.5
    )
    (?: [T :] .* )?                                              # a time of day, or the rest of one
    """,
    re.VERBOSE | re.IGNORECASE,
)
_BOUND = re.compile(r"(?: [<>≤≥~≈] =? | ca\.? | c\. | approx\.? | about ) [ ]? (?P<limit> .+ )", re.VERBOSE)
_WITH_UNIT = re.compile(
    rf"""
    (?: {CURRENCY} [ ]? | [^\w\s]{{1,2}} )?
    \d [\d.,]* [ ]?
    (?: [^\d\s.,]{{1,5}} | (?i: thousand | [mb]illion | trillion | milliard | mio | mrd | crore ) \w* ) \.?
    (?: [ ] {CURRENCY} )?
    """,
    re.VERBOSE,
)


class SheetNumber(str):
    """A cell that its sheet holds as a number. Its point is a decimal point, whatever the text cells use."""


class UnsavedFormula(str):
    """A cell whose formula has no result in the file."""


class QuotedBlank(str):
    """A line of two quotes in a single column. It is a missing value among values, and an empty line among titles."""


class NotANumber(InputError):
    """A cell of text among numbers. `row` lets a caller who knows the table add a remedy."""

    def __init__(self, message: str, row: int = 0) -> None:
        super().__init__(message)
        self.row = row


def unwrapped(cell: str) -> str:
    """The text of a cell written as ="01001", by which a spreadsheet keeps its zeros."""
    match = _WRAPPED.fullmatch(cell)
    return match[1] if match else cell


def is_missing(cell: str) -> bool:
    text = cell.strip()
    if text.startswith(":"):
        return _EUROSTAT_MISSING.fullmatch(text) is not None
    return text.lower() in words.MISSING or text in words.WITHHELD


def is_date(cell: str) -> bool:
    return len(cell) < _SHORT and _DATE.fullmatch(cell.strip()) is not None and not is_number(cell)


def is_number(cell: str) -> bool:
    if _PLAIN.fullmatch(cell) or undress(cell):
        return True
    return cell.strip().lower().lstrip("+-") in ("inf", "infinity")


def is_year(cell: str) -> bool:
    return re.fullmatch(r"(19|20)\d\d", cell.strip()) is not None


def is_quantity(cell: str) -> bool:
    """Whether a cell stands for a measurement but is no plain number: <0.5, 70 kg, $2 million, BDL, a bare formula."""
    text = cell.strip()
    if isinstance(cell, UnsavedFormula) or text in words.FAULTS:
        return True
    if len(text) > _SHORT or is_number(text) or _ORDINAL.fullmatch(text):
        return False
    if bound := _BOUND.fullmatch(text):
        text = bound["limit"]
    return (
        is_number(text) or _WITH_UNIT.fullmatch(text) is not None or plain_words(text).rstrip(".") in words.NO_READING
    )


def is_measurement(cell: str) -> bool:
    return is_number(cell) or is_date(cell) or is_quantity(cell)


def is_word(cell: str) -> bool:
    """Whether a cell is plain text, such as a name or a title."""
    return not (is_missing(cell) or is_measurement(cell))


def roughly(cell: str) -> float | None:
    """A cell's number as a float, under the first decimal mark that fits. It serves as evidence, never as a value."""
    spelling = undress(cell)
    if spelling is None or "/" in cell:
        return None
    return float(next(iter(spelling.readings.values())))


def counts_up(cells: Iterable[str]) -> bool:
    """Whether there are two cells or more, and they are consecutive whole numbers."""
    texts = [cell.strip() for cell in cells]
    if len(texts) < 2 or not all(re.fullmatch("[0-9]{1,18}", text) for text in texts):
        return False
    return all(int(text) == int(texts[0]) + i for i, text in enumerate(texts))


def missing_cells(cells: Array) -> Array:
    return np.array([not cell[-1:].isdigit() and is_missing(cell) for cell in cells], dtype=np.bool_)


def numbers(cells: Array, where: Place, decimal: str | None = None, delimiter: str | None = None) -> ExactArray:
    """A column's numbers. One decimal mark and one unit must fit them all; 12% is 12.

    Two cells have the same shape if they differ only in digits, as $1,200 and $3,456 do. A long column has few shapes,
    so only the first cell of each, its sample, is parsed and checked.
    """
    comma_may_be_the_mark = decimal == "," or delimiter == ";"
    if not comma_may_be_the_mark:
        digits, places, plain = scan_decimals(cells)
        if plain.all():
            return from_texts(cells, where, (digits, places, plain))
    if delimiter is None and any(isinstance(cell, SheetNumber) for cell in cells):
        cells, decimal = _in_one_mark(cells, where, decimal)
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


def _in_one_mark(cells: Array, where: Place, decimal: str | None) -> tuple[Array, str]:
    """A sheet's column with its typed numbers rewritten in the decimal mark of its text cells, and that mark."""
    for row, cell in enumerate(cells):
        if isinstance(cell, SheetNumber) and cell.endswith("%"):
            notes.warning(f"{where(row)}: read {cell} as {cell[:-1]}, as the sheet shows it, not as a fraction of 1")
            break
    texts = {row: _parse(cells, row, where) for row, cell in enumerate(cells) if not isinstance(cell, SheetNumber)}
    mark = _decimal_mark(texts, cells, where, decimal, None)
    rewritten = [cell if row in texts else cell.replace(".", mark) for row, cell in enumerate(cells)]
    return np.array(rewritten, dtype=object), mark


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


def _parse(cells: Array, row: int, where: Place) -> Spelling:
    """The number in a row, or an error that says why there is none."""
    cell = cells[row]
    number = undress(cell)
    if number is not None:
        return number
    if len(cell) > MAX_DIGITS:
        raise InputError(f"{where(row)} has more than {MAX_DIGITS:,} digits")
    if is_date(cell):
        what = f"{where(row)} is the date or time {quoted(cell)}"
        if 2 * sum(map(is_date, cells[:_NEARBY])) < len(cells[:_NEARBY]):
            raise NotANumber(what, row)
        raise InputError(f"{what}: convert dates to numbers, such as days")
    if isinstance(cell, UnsavedFormula):
        raise InputError(
            f"{where(row)} is the formula {quoted(cell)}, with no saved result:"
            " open the workbook in a spreadsheet program, and save it"
        )
    raise NotANumber(f"{where(row)} is {quoted(cell)}, which is not a finite number", row)


def _cell_at(row: int, cells: Array, where: Place) -> str:
    """A cell's place and its text, for a message."""
    return f"{where(row)} is {quoted(cells[row])}"


def _mixed(what: str, rows: Iterable[int], cells: Array, where: Place) -> InputError:
    """The error for rows that disagree, which shows the first two."""
    earlier, later = sorted(rows)[:2]
    return InputError(f"{what} are mixed: {_cell_at(earlier, cells, where)}, but {_cell_at(later, cells, where)}")


def _check_units(samples: dict[int, Spelling], sample_row: Array, cells: Array, where: Place) -> None:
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
    samples: dict[int, Spelling], cells: Array, where: Place, decimal: str | None, delimiter: str | None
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


def _first_misfit(samples: dict[int, Spelling], mark: str) -> int | None:
    """The first row that cannot be read with this decimal mark, if there is one."""
    for row, number in samples.items():
        if mark not in number.readings:
            return row
    return None


def _customary_mark(number: Spelling, cell: str, place: str, delimiter: str | None) -> str:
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
