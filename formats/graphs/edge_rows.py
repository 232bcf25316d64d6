"""From the lines of an edge table to its cells, without comments, titles, a line of counts and a footer.

A line that may be an edge is never dropped without evidence.
"""

import re

import numpy as np

from rangeclust.formats.graphs.counts_line import filled_cells, opening_counts, whole_numbers
from rangeclust.formats.graphs.known_nodes import Known
from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.cells import is_number
from rangeclust.formats.tables.rows import SPACES, Rows, looks_like_comment, usual_width
from rangeclust.formats.tables.spreadsheets import read_rows
from rangeclust.formats.tables.table import Table
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.inputs.graphs.adjacency import same_names
from rangeclust.problems.inputs.graphs.edge_columns import named_ends
from rangeclust.problems.inputs.graphs.node_names import is_serial
from rangeclust.runtime.errors import InputError

_SAMPLE = 200
_MAX_TITLES = 30
_ARROWS = {"-", "--", "->", "-->", "<->", "=>", "–", "—", "→", "↔"}
_RULE = re.compile(r":?[-=]{2}[-=+:]*")  # under the header of a Markdown or SQL table


def read_cells(content: bytes, reading: Reading, known: Known) -> tuple[Table, int | None]:
    """All lines from the header on, as a table with no header yet; and the number of nodes, if a line gives it."""
    rows = read_rows(content, reading, values=False)
    kept = _content(rows, known)
    kept = kept[: max(len(kept) - (reading.skip_footer or 0), 0)]
    if not len(kept):
        raise InputError("it holds no data")
    width = usual_width(np.diff(rows.starts)[kept[:_SAMPLE]].tolist())
    if width > 1:
        kept = _without_titles(rows, kept, width, known)
    counts = opening_counts(rows, kept, reading, known)
    kept, claimed = kept[counts.lines :], counts.nodes
    if not len(kept):
        return Table(None, np.empty((0, 2), dtype=object), kept), claimed
    return _rectangle(rows, kept, reading), claimed


def _content(rows: Rows, known: Known) -> Array:
    """The rows that are neither empty nor comments. #1 may be a node, and # the title of a column."""
    kept = np.flatnonzero(np.diff(rows.starts))
    noise: list[int] = []
    commented_edges: list[int] = []
    for i in np.flatnonzero(rows.cells[rows.starts[kept]] < "0").tolist():  # space and marks sort before digits
        row = rows.row(kept[i])
        is_title = row[0].strip() == "#" and rows.delimiter != SPACES and bool(named_ends(row))
        if all(map(_RULE.fullmatch, filled_cells(row))):
            noise.append(i)
        elif looks_like_comment(row[0]) and not known.is_name(row[0]) and not is_title:
            is_among_edges = i > len(noise)
            if is_among_edges and not commented_edges and known.begins_an_edge(" ".join(row).lstrip("#%/ ")):
                commented_edges.append(rows.lines[kept[i]])
            noise.append(i)
    if commented_edges:
        notes.warning(f"skipped line {commented_edges[0]} of the graph as a comment, though it looks like an edge")
    return np.delete(kept, noise)


def _without_titles(rows: Rows, kept: Array, width: int, known: Known) -> Array:
    """A title is a line of words at the top that starts with no node, and does not fit the columns."""
    count = 0
    for r in kept[: min(_MAX_TITLES, len(kept) - 1)]:
        row = rows.row(r)
        filled = filled_cells(row)
        fits = len(filled) > 1 and (len(row) == width or (len(row) == width - 1 and _may_name_columns(row)))
        if fits or whole_numbers(row) or any(map(known.may_be_node, filled[:2])) or known.begins_an_edge(" ".join(row)):
            break
        count += 1
    if count:
        notes.warning(f"skipped the graph's title above line {rows.lines[kept[count]]}")
    return kept[count:]


def _may_name_columns(row: list[str]) -> bool:
    return bool(named_ends(row)) or all(re.fullmatch("[VX][0-9]+", cell) for cell in row)


def _rectangle(rows: Rows, kept: Array, reading: Reading) -> Table:
    counts, lines = np.diff(rows.starts)[kept], rows.lines[kept]
    width = usual_width(counts[:_SAMPLE].tolist())
    cells = rows.grid(kept, width)
    if counts[0] == width - 1 and _has_row_names(cells):
        cells[0], counts[0] = ["", *cells[0, :-1]], width
    while width > 1 and not any(map(str.strip, cells[:, width - 1])):  # a delimiter ends each line
        width -= 1
    for r in np.flatnonzero(counts != width).tolist():
        extra = filled_cells(rows.row(kept[r])[width:])
        if counts[r] < width or (extra and not extra[0].startswith("#")):
            cause = f"it has {counts[r]} cell{'' if counts[r] == 1 else 's'}, but most lines have {width}"
            raise not_an_edge(cause, r, lines, reading)
    cells = cells[:, :width]
    if width > 2 and all(cell.strip() in _ARROWS for cell in cells[:, 1]):
        cells = np.delete(cells, 1, axis=1)
    return Table(None, cells, lines, rows.delimiter)


def _has_row_names(cells: Array) -> bool:
    """R's write.table gives the column of row names no title."""
    titles, names = cells[0, :-1].tolist(), cells[1:, 0].tolist()
    if same_names(titles, names):
        return True
    # Under "from to", the lines "1 2 50" and "2 3 1" may as well be edges with weights.
    return bool(named_ends(titles)) and is_serial(names) and (len(titles) > 2 or not is_number(cells[-1, 1]))


def not_an_edge(cause: str, r: int, lines: Array, reading: Reading) -> InputError:
    """The error for row r, with the flag that would leave it out."""
    skip = f"if it is a title, give --graph-skip-rows {lines[r]}"
    if r > 0:
        skip = f"if the edges end above it, give --graph-skip-footer {len(lines) - r + (reading.skip_footer or 0)}"
    return InputError(
        f"line {lines[r]} is no edge, as {cause}:"
        f" write one edge on each line, all with the same columns, or give --graph-delimiter; {skip}"
    )
