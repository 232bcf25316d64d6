"""From rows of cells to a table: titles, the header, rows of other lengths, and the footer."""

from dataclasses import replace

import numpy as np

from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables import header
from rangeclust.formats.tables.cells import counts_up, is_measurement, is_number, is_word, is_year
from rangeclust.formats.tables.comments import content_rows
from rangeclust.formats.tables.rows import SPACES, Rows, usual_width
from rangeclust.formats.tables.table import Table, mostly
from rangeclust.problems.exact.arrays import Array
from rangeclust.runtime.errors import InputError

_SAMPLE = 200
_MAX_HEADER_ROWS = 3
_MAX_FOOTNOTES = 50


def build_table(rows: Rows, reading: Reading) -> Table:
    kept, comments = content_rows(rows, reading)
    kept = kept[: max(len(kept) - (reading.skip_footer or 0), 0)]
    if not len(kept):
        raise InputError("it holds no data")
    counts = np.diff(rows.starts)[kept]
    cells = rows.grid(kept, usual_width(counts[:_SAMPLE].tolist()))
    while cells.shape[1] > 1 and not any(map(str.strip, cells[:, -1])):  # a delimiter ends each line
        cells = cells[:, :-1]
    lines = rows.lines[kept]

    names = None
    top = None  # the header's row
    if reading.header is not False:
        if _has_row_names(rows, cells, counts):
            cells[0] = ["", *cells[0, :-1]]
            counts[0] += 1
            top = 0
        elif not (names := _names_in_comment(rows, comments, cells, reading)):
            top = _header_row(cells, lines, counts >= cells.shape[1], reading)
    if top:
        notes.warning(f"skipped the title above line {lines[top]}")
        cells, lines, kept, counts = cells[top:], lines[top:], kept[top:], counts[top:]

    table = Table(names, cells, lines, rows.delimiter, rows.sheet)
    table = _with_remarks(table, rows, kept, counts, reading, has_header=top is not None)
    if top is not None:
        table = _under_header(table, reading)
    if table.width == 1 and (gaps := np.flatnonzero(np.diff(table.lines) > 1)).size:
        notes.warning(f"line {table.lines[gaps[0]] + 1} holds no value, and does not count as a row")
    return table


def _header_row(cells: Array, lines: Array, complete: Array, reading: Reading) -> int | None:
    r = header.row_below_titles(cells, lines, complete, reading)
    if reading.header or header.is_header(cells[r].tolist(), cells[r + 1 :], lines[r], reading):
        return r
    return None


def _has_row_names(rows: Rows, cells: Array, counts: Array) -> bool:
    """Whether each row begins with a name that the header has no cell for, as R's write.table leaves it."""
    width = cells.shape[1]
    if len(cells) < 2 or counts[0] != width - 1 or (counts[1:_SAMPLE] != width).any():
        return False
    names = cells[1:_SAMPLE, 0].tolist()
    if len(set(names)) < len(names):
        return False
    is_numbered = all(name.isdigit() for name in names)
    if rows.delimiter == ",":  # decimal commas also make each row one cell longer
        may_be_decimals = not is_numbered and all(cell.isdigit() for cell in cells[1:_SAMPLE, -1])
        if not rows.quotes_first or (may_be_decimals and width > 2 and is_number(cells[1, -2])):
            return False
    if not any(map(is_measurement, cells[1])):  # the first row is a title, and this one the header
        return False
    if rows.quotes_first and is_numbered:
        return True
    has_titles = rows.quotes_first or all(map(is_word, cells[0, :-1]))
    starts_with_data = any(is_number(cell) and not is_year(cell) for cell in cells[1])
    if has_titles and starts_with_data and (counts_up(names) or all(map(is_word, names))):
        if not rows.quotes_first:
            notes.warning("the header is one cell short, so the first column was read as the names of the rows")
        return True
    return False


def _names_in_comment(rows: Rows, comments: list[int], cells: Array, reading: Reading) -> list[str] | None:
    """A header that is commented out, as by numpy.savetxt. It counts if the user asks for one, or names a column."""
    first = cells[0].tolist()
    if header.names_a_wanted_column(first, reading):
        return None
    asked = reading.header and not any(is_word(cell) or is_year(cell) for cell in first)
    for r in reversed(comments):
        row = rows.row(r)
        row[0] = row[0].lstrip("#%/ \t")
        for names in (row, " ".join(row).split(), " ".join(row).replace(",", " ").split()):
            if len(names) == len(first) and (asked or header.names_a_wanted_column(names, reading)):
                return names
    return None


def _with_remarks(table: Table, rows: Rows, kept: Array, counts: Array, reading: Reading, *, has_header: bool) -> Table:
    """Refuse rows of other lengths, unless they differ only by remarks: text to the right of the last number."""
    uneven = [
        r
        for r in np.flatnonzero(counts != table.width).tolist()
        if counts[r] < table.width or any(map(str.strip, rows.row(kept[r])[table.width :]))
    ]
    if not uneven:
        return table
    numeric = [c for c in range(table.width) if mostly(table.cells[has_header:, c], is_number)]
    for r in uneven:
        row = rows.row(kept[r])
        is_the_header = has_header and r == 0
        if not (numeric and _differs_by_remarks(row, table, numeric[-1], is_the_header=is_the_header)):
            cell_count = f"{counts[r]} cells" if counts[r] > 1 else "1 cell"
            raise InputError(
                f"line {table.lines[r]} has {cell_count}, but most lines have {table.width}:"
                f" {_remedy(table, counts, r, reading)}"
            )
    width = int(counts[uneven].max())
    if width <= table.width:
        return table
    cells = rows.grid(kept, width)
    cells[:, : table.width] = table.cells
    names = table.header and table.header + [""] * (width - table.width)
    return replace(table, header=names, cells=cells)


def _differs_by_remarks(row: list[str], table: Table, last_numeric: int, *, is_the_header: bool) -> bool:
    if len(row) <= last_numeric or not (is_the_header or is_number(row[last_numeric])):
        return False
    rest = [cell.strip() for cell in row[last_numeric + 1 :] if cell.strip()]
    if table.delimiter == SPACES and rest:  # a bare word may belong to the number, as in 30 million
        return rest[0].startswith(("#", "(", "["))
    return not any(is_number(cell) or cell[0].isdigit() for cell in rest)


def _remedy(table: Table, counts: Array, r: int, reading: Reading) -> str:
    """The flag for an uneven row, by where it stands."""
    short = counts < table.width
    is_set_apart = r > 0 and table.lines[r] > table.lines[r - 1] + 1
    if (short[r:].all() or is_set_apart) and len(counts) - r <= _MAX_FOOTNOTES:
        return f"if the table ends above it, give --skip-footer {len(counts) - r + (reading.skip_footer or 0)}"
    general = "quote cells that hold the delimiter, or give --delimiter"
    if r == 0:
        first_even = int(np.argmax(counts == table.width))
        return f"if it is a title, give --skip-rows {table.lines[first_even] - 1}; else {general}"
    return general


def _under_header(table: Table, reading: Reading) -> Table:
    """The table with its first row as the header, and without any rows of units or longer names."""
    cells = table.cells
    start = 1
    while start < min(_MAX_HEADER_ROWS, len(cells) - 1):
        if not header.is_second_header(cells[start].tolist(), cells[start + 1 :], table.lines[start], reading):
            break
        notes.warning(f"skipped line {table.lines[start]} as part of the header")
        start += 1
    if start == len(cells):
        raise InputError("it has a header but no data")
    return replace(table, header=cells[0].tolist(), cells=cells[start:], lines=table.lines[start:])
