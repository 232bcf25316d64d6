"""Which column holds the values. The only column of plain numbers may be an id, beside values that are not plain."""

import re

from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables import words
from rangeclust.formats.tables.cells import counts_up, is_date, is_missing, is_number, is_quantity
from rangeclust.formats.tables.table import Table, mostly, mostly_filled, present_sample
from rangeclust.problems.inputs.graphs.node_names import plain_words
from rangeclust.runtime.errors import InputError, quoted

_SAMPLE = 200
_DIGITS_FIRST = re.compile(r"=|\W*(?:[A-Z][A-Za-z]{0,2}\.? \W*)?\d")  # 1:23, 3 ± 1, R 200 or a formula, but not S12


def value_column(table: Table, reading: Reading) -> int:
    """The column that `--column` names, or the only one that can be meant."""
    if reading.column is not None:
        return table.find(reading.column, "--column")
    columns = _eligible(table, reading)
    if len(columns) == 1:
        return columns[0]
    markers = reading.markers
    numeric = [c for c in columns if _holds_numbers(table, c, markers)]
    quantities = [c for c in columns if c not in numeric and _holds_quantities(table, c)]
    if len(numeric) > 1:
        raise InputError(
            f"several columns hold numbers: {table.names(numeric)}. Choose one with --column{_other_readings(table)}"
        )
    if numeric:
        _check_rivals(table, numeric[0], [c for c in columns if c != numeric[0]], quantities)
        return numeric[0]
    # Reading such a column says what is wrong with it.
    if nearly := quantities or [c for c in columns if table.mostly(c, is_date)]:
        return nearly[0]
    raise InputError(f"no column holds numbers: there are {table.names(range(table.width))}")


def _holds_numbers(table: Table, c: int, markers: set[str]) -> bool:
    column = table.cells[:, c]
    if markers:
        column = column[[cell.strip() not in markers for cell in column]]
    return mostly(column, is_number)


def _holds_quantities(table: Table, c: int) -> bool:
    """Words alone, such as `pending`, may also be a status, so there must be a digit or nothing else."""
    present = present_sample(table.cells[:, c])
    measured = [cell for cell in present if is_number(cell) or is_quantity(cell)]
    has_digits = any(re.search(r"\d", cell) for cell in measured)
    return bool(measured) and (2 if has_digits else 1) * len(measured) >= len(present)


def _eligible(table: Table, reading: Reading) -> list[int]:
    """All columns but the ids, the row numbers of pandas and R, and remarks in the margin."""
    columns = list(range(table.width))
    if reading.id_column:
        columns.remove(table.find(reading.id_column, "--id-column"))
    if not table.header or table.width == 1:
        return columns
    unnamed = [c for c in columns if not table.header[c].strip()]
    if 0 in unnamed and all(cell.isdigit() for cell in table.cells[:_SAMPLE, 0]):
        columns.remove(0)
    if any(c not in unnamed and table.mostly(c, is_number) for c in columns):
        columns = [c for c in columns if c not in unnamed or mostly_filled(table.cells[:, c])]
    return columns


def _other_readings(table: Table) -> str:
    """A flag for the case that the columns are no columns."""
    if len(table.lines) == 1 and table.lines[0] > 1 and table.delimiter:
        return f" (or --skip-rows {table.lines[0] - 1}, if line {table.lines[0]} is a list)"
    if table.delimiter == "space" and all(is_number(" ".join(row)) for row in table.cells[:_SAMPLE]):
        return " (or --delimiter none, if the spaces separate thousands)"
    if table.delimiter == "," and table.width == 2 and not table.header:
        return " (or --delimiter none, if these are decimal commas)"
    return ""


def _check_rivals(table: Table, c: int, others: list[int], quantities: list[int]) -> None:
    """Refuse the one column of plain numbers, `c`, if two signs say that it holds ids and another the values."""
    has_id_title = _has_id_title(table, c)
    numbers_the_rows = counts_up(table.cells[:_SAMPLE, c])
    may_be_ids = has_id_title or numbers_the_rows
    spoilt = [other for other in others if (may_be_ids or other > c) and _may_be_spoilt(table, other)]
    rivals = quantities or spoilt
    cells = table.cells[:_SAMPLE, c]
    labels_quantities = len(set(cells)) == len(cells) and any(other > c for other in quantities)  # ids stand first
    if (rivals and has_id_title and numbers_the_rows) or (may_be_ids and labels_quantities):
        raise InputError(
            f"the values may be in any of {table.names(sorted([c, *rivals]))}, and {_fault(table, rivals[0])}:"
            " choose one with --column"
        )
    if rivals:
        notes.warning(f"read column {table.name(c)}, as {_fault(table, rivals[0])}; --column overrides this")
    elif has_id_title:
        notes.warning(f"column {table.name(c)} looks like ids, but no other holds numbers")


def _has_id_title(table: Table, c: int) -> bool:
    title = table.header[c] if table.header else ""
    title = re.sub(r"(?<=[a-z])(?=I[Dd]$)", " ", title.strip())  # PatientID
    parts = re.split(r"[ .-]+", plain_words(title).strip(". "))
    has_fractions = any(re.fullmatch(r"-?\d+[.,](\d\d?|\d{4,})", cell) for cell in table.cells[:_SAMPLE, c])
    return (parts[-1] in words.ID_WORDS or parts[0] == "id") and not has_fractions


def _may_be_spoilt(table: Table, c: int) -> bool:
    """Whether a column may be meant for values: it has a title and nothing else, some numbers, or mostly digits."""
    present = present_sample(table.cells[:, c])
    if not present:
        return bool(table.header and table.header[c].strip()) or mostly_filled(table.cells[:, c])
    return any(map(is_number, present)) or table.mostly(c, lambda cell: bool(_DIGITS_FIRST.match(cell)))


def _fault(table: Table, c: int) -> str:
    """Why a column is not one of plain numbers."""
    for r, cell in enumerate(table.cells[:, c]):
        if not is_missing(cell) and not is_number(cell):
            if cell.startswith("="):
                return f"column {table.name(c)} holds formulas with no saved result, such as {quoted(cell)}"
            return f"{table.place(c)(r)} is {quoted(cell)}, which is not a plain number"
    return f"column {table.name(c)} has no values"
