"""What becomes of a table's rows that look like totals: they are refused, noted, or left out on request."""

from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.cells import is_missing, is_number, roughly
from rangeclust.formats.tables.table import Table, named_lines
from rangeclust.problems.exact.arrays import Array, ExactArray
from rangeclust.problems.inputs.totals.search import OTHER_COLUMNS, Beside, find_totals
from rangeclust.runtime.errors import InputError


def totals_to_drop(table: Table, c: int, rows: Array, values: ExactArray, reading: Reading) -> list[int]:
    """The rows that the user wants left out. `values` are those of column `c` in `rows`."""
    if reading.totals == "keep" or not len(values):
        return []
    totals = find_totals(values, _beside(table, c, rows))
    likely, possible = rows[totals.likely].tolist(), rows[totals.possible].tolist()
    if reading.totals == "drop":
        return _dropped(table, likely, possible)
    kept = [len(table.lines) - 1] if reading.skip_footer == 0 else []
    likely = [r for r in likely if r not in kept]
    is_bare_list = table.lines[0] == table.lines[-1]
    if likely and not is_bare_list:
        raise InputError(f"{_look_like_totals(table, likely)}: give {_flags(table, likely, reading)}")
    if doubtful := likely or [r for r in possible if r not in kept]:
        what = "a sum of other values is in the list" if is_bare_list else _look_like_totals(table, doubtful)
        notes.warning(f"{what}, but all was read as data; --totals drop overrides this")
    return []


def _beside(table: Table, c: int, rows: Array) -> Beside:
    others = [other for other in range(table.width) if other != c][: 4 * OTHER_COLUMNS]
    numeric = [other for other in others if table.mostly(other, is_number)]
    labelling = [other for other in others if other not in numeric or other == 0]  # ids stand first
    cells = table.cells if len(rows) == len(table.lines) else table.cells[rows]
    return Beside(
        [cells[:, other] for other in labelling[:OTHER_COLUMNS]],
        [cells[:, other] for other in numeric[:OTHER_COLUMNS]],
        as_label=lambda cell: "" if is_missing(cell) else cell.strip(),
        as_number=lambda cell: roughly(cell) or 0,
    )


def _dropped(table: Table, likely: list[int], possible: list[int]) -> list[int]:
    rows = likely or possible
    if not rows:
        notes.warning("no row looks like a total, so none was left out")
        return []
    notes.warning(f"left out the totals on {named_lines(table.lines[rows].tolist())}")
    if likely and possible:
        notes.warning(f"{_look_like_totals(table, possible)} too, but less so: read as data")
    return rows


def _look_like_totals(table: Table, rows: list[int]) -> str:
    lines = named_lines(table.lines[rows].tolist())
    return f"{lines} looks like a total" if len(rows) == 1 else f"{lines} look like totals or subtotals"


def _flags(table: Table, rows: list[int], reading: Reading) -> str:
    footer = len(table.lines) - rows[0]
    also = f" (or --skip-footer {footer + (reading.skip_footer or 0)})" if footer == len(rows) else ""
    return f"--totals drop{also} to leave out such rows, or --totals keep"
