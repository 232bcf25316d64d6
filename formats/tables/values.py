"""From a table to its values."""

import re
from dataclasses import dataclass

import numpy as np

from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.cells import missing_cells, numbers
from rangeclust.formats.tables.table import Table, value_column
from rangeclust.problems.errors import InputError, quoted
from rangeclust.problems.exact_array import Array, ExactArray, Place, exact_array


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
        parts = [f"lines {first}–{last}" if first < last else f"line {first}"]
        if table.header or table.width > 1:
            parts.insert(0, f"column {table.name(self.index)}")
        return ", ".join(parts)


def table_values(table: Table, reading: Reading) -> ValueColumn:
    """The values of a table as people write them."""
    return column_values(table, value_column(table, reading), reading)


def array_values(table: Table, reading: Reading) -> ValueColumn:
    """The values of an npy file. Floats go on as floats: they have no text to go by."""
    if reading.column is None and table.width > 1:
        raise InputError(f"its array has {table.width} columns: choose one with --column, counting from 1")
    c = table.find(reading.column or "1", "--column")
    present = _present(np.isnan(table.cells[:, c]), lambda r: f"row {r + 1}", reading)
    rows = np.flatnonzero(present)
    values = exact_array(table.cells[rows, c], "values", lambda i: f"row {rows[i] + 1}")
    return ValueColumn(table, c, present, values)


def column_values(table: Table, c: int, reading: Reading) -> ValueColumn:
    cells, place = table.cells[:, c], table.place(c)
    present = _present(missing_cells(cells), place, reading)
    rows = np.flatnonzero(present)
    cells = cells[rows]
    if len(rows) and all(re.fullmatch(r"\s*(0?[1-9]|1[0-2])/(19|20)\d\d\s*", cell) for cell in cells):
        raise InputError(f"column {table.name(c)} holds months, such as {quoted(cells[0])}: convert them to numbers")
    return ValueColumn(table, c, present, numbers(cells, lambda i: place(rows[i]), reading.decimal, table.delimiter))


def _present(missing: Array, place: Place, reading: Reading) -> Array:
    if missing.any():
        where = place(int(missing.argmax()))
        if not reading.drop_missing:
            raise InputError(f"{where}: the value is missing. Give --drop-missing to leave such rows out")
        notes.warning(f"left out {missing.sum():,} of {len(missing):,} rows for a missing value, first {where}")
    return ~missing
