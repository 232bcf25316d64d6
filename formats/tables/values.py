"""From a table to its values: the column, missing cells, agencies' flags, and totals."""

import re
import shlex
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.cells import NotANumber, SheetNumber, is_number, is_word, missing_cells, numbers
from rangeclust.formats.tables.columns import value_column
from rangeclust.formats.tables.table import Table, spread_sample
from rangeclust.formats.tables.totals import totals_to_drop
from rangeclust.problems.exact.arrays import Array, ExactArray, Place, exact_array
from rangeclust.runtime.errors import InputError, printable, quoted

_SAMPLE = 2000
_EDGE = 30  # rows at the top or the end, which may be titles or footnotes
_THOUSANDS = re.compile(r"-? [1-9] \d{0,2} \. \d{3}", re.VERBOSE)
_BELOW_A_THOUSAND = re.compile(r"-? \d{1,3}", re.VERBOSE)
_STAND_INS = (-999, -9999, -99999, Fraction("-999.9"), -666666666, -999999999)
_FOOTNOTE = r"[*†‡]{1,3} | \( (?: [a-z] | [be]p | bep? ) \) | \[ (?: [a-z]{1,2} | (?:note[ ])? \d\d? ) \]"
_FLAGGED = re.compile(
    rf"(?P<number> .* \d ) (?: [ ]? (?: {_FOOTNOTE} ) | [ ] (?P<letters> [bcdefimnprsuz]{{1,3}} ) ) \s*", re.VERBOSE
)
_UNITS = {"m", "mm", "cm", "dm", "nm", "um", "ms", "ns", "us", "min", "sec", "in", "mi", "bn", "mn", "ppm", "psi"}
_NO_UNITS = {"p", "e", "r", "u", "ep", "be", "bp", "bep"}  # provisional, estimated, revised, unreliable, a break


@dataclass(frozen=True)
class ValueColumn:
    """The numbers in one column of a table. `present` marks the rows that have one."""

    table: Table
    index: int
    present: Array
    values: ExactArray

    def origin(self) -> str:
        """Where the values stand in the file."""
        table = self.table
        first, last = table.lines[0], table.lines[-1]
        parts = [f"sheet {quoted(table.sheet)}"] if table.sheet else []
        if table.header or table.width > 1:
            parts.append(f"column {table.name(self.index)}")
        parts.append(f"lines {first}–{last}" if first < last else f"line {first}")
        return ", ".join(parts)


def table_values(table: Table, reading: Reading) -> ValueColumn:
    """The values of a table as people write them, which may have totals among its rows."""
    column = column_values(table, value_column(table, reading), reading)
    _note_stand_in(column)
    rows = totals_to_drop(table, column.index, np.flatnonzero(column.present), column.values, reading)
    return _without_rows(column, rows) if rows else column


def _note_stand_in(column: ValueColumn) -> None:
    """Instruments and surveys write a number such as -999 where they have none."""
    values = column.values
    least = values.exact(values.extremes[0])
    if least in _STAND_INS and np.all((values.data == values.extremes[0]) | (values.data > values.extremes[0] // 4)):
        cell = column.table.cells[column.present, column.index][values.data.argmin()].strip()
        flags = f"--missing={printable(shlex.quote(cell))} --drop-missing"
        notes.warning(f"read {quoted(cell)} as a number; if it stands for no value, give {flags}")


def _without_rows(column: ValueColumn, rows: list[int]) -> ValueColumn:
    stays = np.ones(len(column.present), np.bool_)
    stays[rows] = False
    values = column.values.take(stays[column.present])
    return ValueColumn(column.table.without(rows), column.index, column.present[stays], values)


def array_values(table: Table, reading: Reading) -> ValueColumn:
    """The values of an npy file. Floats go on as floats: they have no text to go by."""
    if reading.column is None and table.width > 1:
        raise InputError(f"its array has {table.width} columns: choose one with --column, counting from 1")
    c = table.find(reading.column or "1", "--column")
    missing = np.isnan(table.cells[:, c])
    for size in map(_as_float, reading.markers):
        missing |= table.cells[:, c] == size
    present = _present(missing, lambda r: f"row {r + 1}", reading)
    rows = np.flatnonzero(present)
    values = exact_array(table.cells[rows, c], "values", lambda i: f"row {rows[i] + 1}")
    return ValueColumn(table, c, present, values)


def _as_float(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan


def column_values(table: Table, c: int, reading: Reading) -> ValueColumn:
    """The numbers in column `c`."""
    place = table.place(c)
    missing = missing_cells(table.cells[:, c])
    if markers := reading.markers:
        missing |= np.array([cell.strip() in markers for cell in table.cells[:, c]])
    if missing.all():
        raise InputError(f"column {table.name(c)} has no values: all are missing")
    may_be_title = table.header is None and reading.header is None and table.cells[0, c].isalpha()
    if missing[0] and may_be_title and not reading.drop_missing:
        raise InputError(f"{place(0)} may be a title or a missing value: give --header or --drop-missing")
    present = _present(missing, place, reading)
    rows = np.flatnonzero(present)
    cells = table.cells[rows, c]

    def where(i: int) -> str:
        return place(rows[i])

    _note_doubtful_spellings(cells, where, table, reading)
    try:
        try:
            values = numbers(cells, where, reading.decimal, table.delimiter)
        except NotANumber:
            values = numbers(_without_flags(cells, table, where), where, reading.decimal, table.delimiter)
    except NotANumber as error:
        raise InputError(f"{error}: {_remedy(table, c, rows[error.row], reading)}") from None
    return ValueColumn(table, c, present, values)


def _present(missing: Array, place: Place, reading: Reading) -> Array:
    if missing.any():
        where = place(int(missing.argmax()))
        if not reading.drop_missing:
            raise InputError(f"{where}: the value is missing. Give --drop-missing to leave such rows out")
        notes.warning(f"left out {missing.sum():,} of {len(missing):,} rows for a missing value, first {where}")
    return ~missing


def _note_doubtful_spellings(cells: Array, where: Place, table: Table, reading: Reading) -> None:
    """Columns in which each cell is a good number, but all together suggest something else."""
    sample = [cell.strip() for cell in spread_sample(cells, _SAMPLE) if not isinstance(cell, SheetNumber)]

    def first(found: list[str]) -> str:
        row = next(i for i, cell in enumerate(cells) if cell.strip() == found[0])
        return f"{where(row)}: read {quoted(found[0])}"

    slashed = [cell for cell in sample if "/" in cell and is_number(cell)]
    if 2 * len(slashed) > len(sample):
        notes.warning(f"{first(slashed)} as a fraction; pairs or dates must be converted first")

    # 1.010 and 950 are decimals, or whole numbers with a point between thousands. Between semicolons, `numbers` asks.
    pointed = [cell for cell in sample if _THOUSANDS.fullmatch(cell)]
    small = [cell for cell in sample if _BELOW_A_THOUSAND.fullmatch(cell)]
    if reading.decimal or table.delimiter == ";" or not pointed or len(pointed) + len(small) < len(sample):
        return
    if small or table.delimiter != ",":
        notes.warning(f"{first(pointed)} as a decimal; if the point separates thousands, give --decimal ','")


def _without_flags(cells: Array, table: Table, where: Place) -> Array:
    """The cells without footnote marks, and without the letters by which agencies qualify a number: `12 p`.

    A letter may also be a unit, as in `12 m`. A few are never units, and they or a colon show that others are flags.
    """
    flagged = {
        i: match
        for i, cell in enumerate(cells)
        if len(cell) < 60 and (match := _FLAGGED.fullmatch(cell)) and is_number(match["number"])
    }
    has_time_axis = any("\\time" in name.lower() for name in table.header or [])
    if not has_time_axis:  # which only Eurostat writes
        letters = {match["letters"] for match in flagged.values()} - {None}
        has_flags = letters & _NO_UNITS or any(cell.strip() == ":" for cell in table.cells[:_SAMPLE].flat)
        units = letters & _UNITS if has_flags else letters
        flagged = {i: match for i, match in flagged.items() if match["letters"] not in units}
    bare = cells.copy()
    for i, match in flagged.items():
        bare[i] = match["number"]
    if flagged:
        first = min(flagged)
        notes.warning(
            f"left the flags off {len(flagged):,} of the values, first {where(first)}: {quoted(cells[first].strip())}"
        )
    return bare


def _remedy(table: Table, c: int, r: int, reading: Reading) -> str:
    """The flags that get past a cell that is no number, by where it stands."""
    column = table.cells[:, c]
    text = column[r].strip()
    remedies = []
    if r < _EDGE and is_word(text) and not any(map(is_number, column[:r])):
        remedies.append(f"--skip-rows {table.lines[r] - 1} if it is the header")
    elif (start := _later_header(table, c, r)) is not None:
        remedies.append(f"--skip-rows {start - 1} if the table starts on line {start}")
    if r > 0 and len(column) - r <= _EDGE and not any(map(is_number, column[r:])):
        remedies.append(f"--skip-footer {len(column) - r + (reading.skip_footer or 0)} if the table ends above it")
    marker = printable(shlex.quote(text)) if len(text) < 40 else "TEXT"
    remedies.append(f"--missing {marker} --drop-missing to leave such rows out")
    return "correct it, or give " + ", or ".join(remedies)


def _later_header(table: Table, c: int, r: int) -> int | None:
    """The line of a word that follows an empty line, in row `r` or soon below: a header under a preamble."""
    for row in range(max(r, 1), min(_EDGE, len(table.lines) - 1)):
        if table.lines[row] > table.lines[row - 1] + 1 and is_word(table.cells[row, c]):
            return int(table.lines[row])
    return None
