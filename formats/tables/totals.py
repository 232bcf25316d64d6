"""What becomes of a table's rows that look like totals: they are refused, noted, or left out on request."""

from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.cells import counts_up, is_number, roughly
from rangeclust.formats.tables.table import Table, named_lines
from rangeclust.problems.exact.arrays import Array, ExactArray
from rangeclust.problems.inputs.totals.search import LONG, Totals, find_totals
from rangeclust.runtime.errors import InputError

_COLUMNS = 8  # of each kind, that are looked at


def totals_to_drop(table: Table, c: int, rows: Array, values: ExactArray, reading: Reading) -> list[int]:
    """The rows that the user wants left out. `values` are those of column `c` in `rows`."""
    if reading.totals == "keep":
        return []
    totals = _find(table, c, rows, values)
    certain, by_sum, by_label = (rows[found].tolist() for found in (totals.certain, totals.by_sum, totals.by_label))
    dropped: list[int] = []
    if reading.totals == "drop":
        dropped = certain or by_sum or by_label
        if dropped:
            notes.warning(f"left out the totals on {named_lines(table.lines[dropped].tolist())}")
        else:
            notes.warning("no row looks like a total, so none was left out")
    settled = {*dropped, len(table.lines) - 1} if reading.skip_footer == 0 else set(dropped)
    if refused := [r for r in certain if r not in settled]:
        footer = len(table.lines) - refused[0]
        also = f" (or --skip-footer {footer + (reading.skip_footer or 0)})" if footer == len(refused) else ""
        raise InputError(f"{_look_like_totals(table, refused)}: give --totals drop{also}, or --totals keep")
    if doubtful := sorted({*by_sum, *by_label} - settled):
        remedy = "" if dropped else "; --totals drop overrides this"
        notes.warning(f"{_look_like_totals(table, doubtful)}, but all was read as data{remedy}")
    return dropped


def _find(table: Table, c: int, rows: Array, values: ExactArray) -> Totals:
    others = [other for other in range(table.width) if other != c][: 4 * _COLUMNS]
    numeric = [other for other in others if table.mostly(other, is_number)]
    labelling = [other for other in others if other not in numeric or other == 0]  # ids stand first
    counts = [table.cells[rows, other] for other in numeric[:_COLUMNS] if len(rows) <= LONG]
    sizes = [map(roughly, column) for column in counts if not counts_up(column)]
    beside = [[round(size * 1000) if size and abs(size) < 1e15 else 0 for size in column] for column in sizes]
    return find_totals(values, [table.cells[rows, other] for other in labelling[:_COLUMNS]], str.strip, beside)


def _look_like_totals(table: Table, rows: list[int]) -> str:
    if table.lines[0] == table.lines[-1]:  # a bare list
        return f"value {rows[0] + 1} on line {table.lines[0]} looks like a total"
    lines = named_lines(table.lines[rows].tolist())
    return f"{lines} looks like a total" if len(rows) == 1 else f"{lines} look like totals or subtotals"
