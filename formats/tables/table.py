"""From rows of cells to a table: empty rows, comments, titles, the header and the choice of a column."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.cells import is_date, is_missing, is_number, key
from rangeclust.formats.tables.rows import SPACES, Rows, looks_like_comment, usual_width
from rangeclust.problems.errors import InputError, quoted
from rangeclust.problems.exact_array import Array

_SAMPLE = 200
_MAX_TITLES = 30
_HEADINGS = {"id", "name", "node", "label", "state", "country", "city", "region", "county", "item", "date", "key"}
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt|average|mean)\W*(\(.*\))?", re.IGNORECASE)
_WITH_UNIT = re.compile(r"[^\w\s]{0,2}\d[\d.,]* ?[^\d\s.,]{1,5}")


@dataclass(frozen=True)
class Table:
    """Cells as text, shape (rows, columns), with the line of the file that each row stands on."""

    header: list[str] | None
    cells: Array
    lines: Array
    delimiter: str | None = None

    @property
    def width(self) -> int:
        return int(self.cells.shape[1])

    def name(self, c: int) -> str:
        return quoted(self.header[c].strip()) if self.header and self.header[c].strip() else str(c + 1)

    def names(self, columns: list[int] | range) -> str:
        return ", ".join(map(self.name, columns[:30])) + (", …" if len(columns) > 30 else "")

    def place(self, c: int) -> Callable[[int], str]:
        return lambda r: f"line {self.lines[r]}, column {self.name(c)}"

    def find(self, name: str, flag: str) -> int:
        """A column by its name, or else by its number from 1."""
        for same in (str, key):
            matches = [c for c, title in enumerate(self.header or []) if same(title) == same(name)]
            if len(matches) > 1:
                raise InputError(f"{len(matches)} columns are named {quoted(name)}: give {flag} a number")
            if matches:
                return matches[0]
        if re.fullmatch("[0-9]{1,9}", name) and 1 <= int(name) <= self.width:
            return int(name) - 1
        raise InputError(f"{flag} {quoted(name)} is no column: there are {self.names(range(self.width))}")

    def mostly(self, c: int, kind: Callable[[str], bool]) -> bool:
        return _mostly(self.cells[:, c], kind)


def _mostly(column: Array, kind: Callable[[str], bool]) -> bool:
    present = [cell for cell in column[:: max(len(column) // _SAMPLE, 1)] if not is_missing(cell)]
    present = present or [cell for cell in column if not is_missing(cell)][:_SAMPLE]
    return bool(present) and 2 * sum(map(kind, present)) >= len(present)


def _is_text(cell: str) -> bool:
    return not (is_number(cell) or is_missing(cell) or is_date(cell))


def build_table(rows: Rows, reading: Reading, is_header: Callable[[list[str]], bool] | None = None) -> Table:
    """`is_header` recognizes the header of an edge table, which no column of numbers gives away."""
    kept = _content_rows(rows)
    kept = kept[: max(len(kept) - (reading.skip_footer or 0), 0)]
    if not len(kept):
        raise InputError("it holds no data")
    counts = np.diff(rows.starts)[kept]
    width = usual_width(counts[:_SAMPLE].tolist())
    if width * len(kept) > 20 * len(rows.cells):
        raise InputError("its rows are of very different lengths: give --delimiter")
    cells = np.full((len(kept), width), "", dtype=object)
    for c in range(width):
        cells[counts > c, c] = rows.cells[rows.starts[kept[counts > c]] + c]
    while width > 1 and not any(map(str.strip, cells[:, width - 1])):  # a delimiter ends each line
        width -= 1
    cells, lines = cells[:, :width], rows.lines[kept]
    top = _header_row(cells, lines, reading, is_header)
    body = slice(0 if top is None else top + 1, None)
    if top:
        notes.warning(f"skipped the title above line {lines[top]}")
    for r in np.flatnonzero(counts != width).tolist():
        if r >= (top or 0) and (counts[r] < width or any(map(str.strip, rows.row(kept[r])[width:]))):
            raise InputError(
                f"line {lines[r]} has {counts[r]} cells, but most lines have {width}:"
                " quote cells that hold the delimiter, or give --delimiter, --skip-rows or --skip-footer"
            )
    if not len(cells[body]):
        raise InputError("it has a header but no data")
    if reading.skip_footer is None and is_header is None and any(_TOTAL.fullmatch(c.strip()) for c in cells[-1]):
        raise InputError(f"line {lines[-1]} looks like a total: give --skip-footer 1, or --skip-footer 0 to keep it")
    table = Table(None if top is None else cells[top].tolist(), cells[body], lines[body], rows.delimiter)
    _note_doubts(table, reading)
    return table


def _note_doubts(table: Table, reading: Reading) -> None:
    """Readings that are nearly always right, so that a refusal would be a nuisance."""
    cells, lines = table.cells, table.lines
    for r in sorted({0, *range(max(len(cells) - 5, 0), len(cells) - 1)}):
        if any(_TOTAL.fullmatch(cell.strip()) for cell in cells[r]):
            notes.warning(f"line {lines[r]} looks like a total, but was read as data")
    numbered = table.header is None and cells[0].tolist() == list(map(str, range(table.width)))
    if numbered and reading.header is None and len(cells) > 1 and all("." in cell for cell in cells[1:_SAMPLE, -1]):
        notes.warning(f"line {lines[0]} was read as data, but may be the header that pandas gives unnamed columns")
    if table.width == 1 and (gaps := np.flatnonzero(np.diff(lines) > 1)).size:
        notes.warning(f"line {lines[gaps[0]] + 1} holds no value, and does not count as a row")


def _content_rows(rows: Rows) -> Array:
    """The rows that are neither empty nor comments."""
    kept = np.flatnonzero(np.diff(rows.starts))
    suspects = [i for i, cell in enumerate(rows.cells[rows.starts[kept]].tolist()) if cell < "0"]
    noise: list[int] = []
    for i in suspects:
        first = rows.cells[rows.starts[kept[i]]].strip()
        if first and first[0] not in "#%/":
            continue
        row = rows.row(kept[i])
        if not first:
            skip = not any(map(str.strip, row))
        elif rows.delimiter == SPACES:
            skip = looks_like_comment(first)
        else:  # "#1,5" is data, and "#,name" a header
            named = first == "#" or any(is_number(cell) or is_missing(cell) for cell in row[1:])
            skip = looks_like_comment(first) and (len(row) == 1 or not named or first.startswith("# "))
        if skip and first and i > len(noise) and len(row) == len(rows.row(kept[i - 1])) and is_number(row[-1]):
            notes.warning(f"skipped line {rows.lines[kept[i]]} as a comment")
        if skip:
            noise.append(i)
    return np.delete(kept, noise)


def _header_row(
    cells: Array, lines: Array, reading: Reading, is_header: Callable[[list[str]], bool] | None
) -> int | None:
    """The header's row. Only titles stand above it, so a row is never dropped for being odd."""
    if reading.header is False:
        return None
    top = cells[:_MAX_TITLES].tolist()
    wanted = {key(name) for name in (reading.column, reading.id_column) if name}
    if cells.shape[1] == 1:
        # One word above another may be a title, or a header above a bad value; an empty line settles it.
        texts = next((r for r, (cell,) in enumerate(top) if not _is_text(cell)), 1)
        set_apart = [r for r in range(1, texts) if lines[r] > lines[r - 1] + 1 or key(top[r][0]) in wanted]
        r = set_apart[-1] if set_apart else 0
    else:
        r = next((r for r, row in enumerate(top) if row[-1].strip()), 0)
    row, below = top[r], cells[r + 1 :]
    if reading.header or (row == ["", *map(str, range(len(row) - 1))] and len(row) > 1):  # pandas' unnamed columns
        return r
    if is_header:
        return r if is_header(row) else None
    measured = [c for c in range(len(row)) if _mostly(below[:, c], lambda cell: not _is_text(cell))]
    named = [row[c].strip() for c in measured if _is_text(row[c])]
    if any(re.search(r"[^\W\d].*[^\W\d]|^[^\W\d]|^\D+$", name) for name in named) or not len(below):
        return r if any(map(_is_text, row)) else None
    if any(key(cell) in wanted and not (cell.strip().isdigit() and len(cell) < 3) for cell in row):
        return r
    years = [c for c in measured if _is_year(row[c]) and not _mostly(below[:, c], _is_year)]
    if named or (years and any(map(_is_text, row))) or _HEADINGS & set(map(key, row)):
        raise InputError(f"line {lines[r]} may be a header or data: give --header or --no-header")
    return None


def _has_unit(cell: str) -> bool:
    return _WITH_UNIT.fullmatch(cell.strip()) is not None


def _is_year(cell: str) -> bool:
    return re.fullmatch(r"(19|20)\d\d", cell.strip()) is not None


def value_column(table: Table, reading: Reading) -> int:
    """The column that `--column` names, or the only one that holds numbers."""
    if reading.column is not None:
        return table.find(reading.column, "--column")
    others = [table.find(reading.id_column, "--id-column")] if reading.id_column else []
    if table.header and table.width > 1 and not table.header[0].strip():  # the row numbers of pandas and R
        others += [0] if all(cell.isdigit() for cell in table.cells[:_SAMPLE, 0]) else []
    columns = [c for c in range(table.width) if c not in others]
    numeric = [c for c in columns if table.mostly(c, is_number)]
    if len(numeric) == 1:  # beside "70 kg", the one plain column is more likely an id
        numeric = [c for c in columns if c in numeric or table.mostly(c, _has_unit)]
    if len(numeric) > 1:
        hint = " (or --delimiter none, if these are decimal commas)" if not table.header and table.width == 2 else ""
        raise InputError(f"several columns hold numbers: {table.names(numeric)}. Choose one with --column{hint}")
    if candidates := numeric or [c for c in columns if table.mostly(c, is_date) or len(columns) == 1]:
        return candidates[0]
    raise InputError(f"no column holds numbers: there are {table.names(range(table.width))}")
