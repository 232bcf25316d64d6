"""From the lines of an edge table to its cells: comments, titles, a line of counts, the header and a footer.

A line that may be an edge is never dropped without evidence.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rangeclust.formats.files import decode
from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.cells import is_number
from rangeclust.formats.tables.delimiters import split_text
from rangeclust.formats.tables.rows import SPACES, Rows, looks_like_comment, usual_width
from rangeclust.formats.tables.spreadsheets import binary_rows, is_binary_table, read_array
from rangeclust.formats.tables.table import Table
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.inputs.graphs.adjacency import same_names
from rangeclust.problems.inputs.graphs.edge_columns import is_weight_title, named_ends
from rangeclust.problems.inputs.graphs.node_names import is_serial, loose_key, numbers_of, plain_words
from rangeclust.problems.inputs.graphs.row_ids import IdColumn, resembling
from rangeclust.runtime.errors import InputError, quoted

_SAMPLE = 200
_MAX_TITLES = 30
_MAX_NAME_WORDS = 5
_ARROWS = {"-", "--", "->", "-->", "<->", "=>", "–", "—", "→", "↔"}
_RULE = re.compile(r":?[-=]{2}[-=+:]*")  # under the header of a Markdown or SQL table


@dataclass(frozen=True)
class Known:
    """What the values say about the nodes: how many there can be, and the columns that may name them."""

    n: int
    columns: Sequence[IdColumn]

    def is_name(self, cell: str) -> bool:
        return bool(cell.strip()) and any(loose_key(cell) in column.keys for column in self.columns)

    def may_be_node(self, cell: str) -> bool:
        return is_number(cell) or self.is_name(cell)

    def is_node(self, cell: str) -> bool:
        """Whether it is a name, or a number that can be a position."""
        number = numbers_of([cell])
        return self.is_name(cell) or (number is not None and number[0] <= self.n)

    def begins_an_edge(self, text: str) -> bool:
        """Whether a text starts with two nodes, whatever parts them."""
        words = re.split(r"[\s,;:|]+", text.strip(), maxsplit=2 * _MAX_NAME_WORDS)
        lengths = range(1, _MAX_NAME_WORDS + 1)
        return any(
            self.is_node(" ".join(words[:i])) and self.is_node(" ".join(words[i : i + j]))
            for i in lengths
            for j in lengths
        )

    def resembles(self, cell: str, likeness: float) -> bool:
        return any(resembling(cell, column.cells, likeness) for column in self.columns)


def read_cells(content: bytes, reading: Reading, known: Known) -> tuple[Table, int | None]:
    """All lines from the header on, as a table with no header yet; and the number of nodes, if a line gives it."""
    rows = _rows(content, reading)
    kept = _content(rows, known)
    kept = kept[: max(len(kept) - (reading.skip_footer or 0), 0)]
    if not len(kept):
        raise InputError("it holds no data")
    width = usual_width(np.diff(rows.starts)[kept[:_SAMPLE]].tolist())
    if width > 1:
        kept = _without_titles(rows, kept, width, known)
    kept, claimed = _without_counts(rows, kept, reading, known)
    if not len(kept):
        return Table(None, np.empty((0, 2), dtype=object), kept), claimed
    return _rectangle(rows, kept, reading, known), claimed


def _rows(content: bytes, reading: Reading) -> Rows:
    if content.startswith(b"\x93NUMPY"):
        cells = read_array(content).astype(str).tolist()[reading.skip_rows :]
        return Rows.of(cells, range(reading.skip_rows + 1, reading.skip_rows + 1 + len(cells)))
    if is_binary_table(content):
        return binary_rows(content, reading)
    text, guessed = decode(content, reading.encoding)
    if guessed:
        notes.warning("the graph is not UTF-8, so it was read as Windows-1252; --graph-encoding overrides this")
    return split_text(text, reading, values=False)


def _filled(row: list[str]) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]


def _content(rows: Rows, known: Known) -> Array:
    """The rows that are neither empty nor comments. #1 may be a node, and # the title of a column."""
    kept = np.flatnonzero(np.diff(rows.starts))
    noise: list[int] = []
    commented_edges: list[int] = []
    for i in np.flatnonzero(rows.cells[rows.starts[kept]] < "0").tolist():  # space and marks sort before digits
        row = rows.row(kept[i])
        is_title = row[0].strip() == "#" and rows.delimiter != SPACES and bool(named_ends(row))
        if all(map(_RULE.fullmatch, _filled(row))):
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
        filled = _filled(row)
        fits = len(filled) > 1 and (len(row) == width or (len(row) == width - 1 and _may_name_columns(row)))
        if fits or _counts(row) or any(map(known.may_be_node, filled[:2])) or known.begins_an_edge(" ".join(row)):
            break
        count += 1
    if count:
        notes.warning(f"skipped the graph's title above line {rows.lines[kept[count]]}")
    return kept[count:]


def _may_name_columns(row: list[str]) -> bool:
    return bool(named_ends(row)) or all(re.fullmatch("[VX][0-9]+", cell) for cell in row)


def _counts(row: list[str]) -> list[int]:
    """The row's whole numbers, if it has nothing else."""
    words = " ".join(row).split()
    return list(map(int, words)) if all(re.fullmatch("[0-9]{1,18}", word) for word in words) else []


def _without_counts(rows: Rows, kept: Array, reading: Reading, known: Known) -> tuple[Array, int | None]:
    """Drop an opening such as Gset's `800 19176`, the numbers of nodes and of edges."""
    top = [rows.row(r) for r in kept[:_SAMPLE]]
    counts, line, m = _counts(top[0]), rows.lines[kept[0]], len(kept) - 1
    if reading.graph_format == "gset":
        if len(counts) < 2 or counts[1] != m:
            raise InputError(f"line {line} should give the numbers of nodes and edges, and {m:,} edges follow it")
        return kept[1:], counts[0]
    if not counts or not m:
        return kept, None
    if len(counts) == 1:  # the nodes, the edges, or each on a line of its own
        if m > 1 and _counts(top[1]) == [m - 1]:
            return kept[2:], counts[0]
        return (kept[1:], None) if counts[0] in (known.n, m) and len(_filled(top[1])) > 1 else (kept, None)
    width = usual_width([len(_filled(row)) for row in top[1:]])
    is_short = len(top[0]) < width or (len(counts) < width and counts[0] == known.n)
    if counts == [counts[0], counts[0], m] and (width == 2 or (counts[0] == known.n and m != known.n - 1)):
        return kept[1:], counts[0]  # a matrix's rows, columns and entries
    if len(counts) == 2 and is_short and m in (counts[1], 2 * counts[1]):
        return kept[1:], counts[0]
    if counts == [m, known.n] and len(top[0]) < width:
        return kept[1:], known.n
    if len(counts) == 2 and len(top[0]) < width and counts[0] == known.n:
        raise InputError(f"line {line} claims {counts[1]:,} edges, but there are {m:,}")
    has_shape = len(counts) == 2 or counts[2:] in ([0], [1])  # a third number may say whether there are weights
    if has_shape and len(counts) == width and m in (counts[1], 2 * counts[1]) and reading.graph_format is None:
        return _counts_or_edge(rows, kept, counts[0], known)
    return kept, None


def _counts_or_edge(rows: Rows, kept: Array, first: int, known: Known) -> tuple[Array, int | None]:
    """The first line has the shape of an edge, and its second number counts the lines below."""
    ends = numbers_of([cell for r in kept[1:] for cell in _filled(rows.row(r))[:2]])
    has_names = ends is None or ends.max() > known.n
    if has_names and first == known.n and not all(map(known.is_name, _filled(rows.row(kept[0]))[:2])):
        return kept[1:], first
    if ends is None or first < ends.max() or not (first == known.n or first == ends.max()):
        return kept, None
    if first == known.n and ends.min() == 0 and not known.is_name(str(first)):  # so there is no node n
        return kept[1:], first
    raise InputError(
        f"line {rows.lines[kept[0]]} may be an edge, or the numbers of nodes and edges:"
        " give --graph-format edges to keep it, or --graph-skip-rows"
        f" {rows.lines[kept[0]]} to skip it"
    )


def _rectangle(rows: Rows, kept: Array, reading: Reading, known: Known) -> Table:
    counts, lines = np.diff(rows.starts)[kept], rows.lines[kept]
    width = usual_width(counts[:_SAMPLE].tolist())
    if width * len(kept) > 20 * len(rows.cells):
        raise InputError("its rows are of very different lengths: give --graph-delimiter")
    cells = np.full((len(kept), width), "", dtype=object)
    for c in range(width):
        cells[counts > c, c] = rows.cells[rows.starts[kept[counts > c]] + c]
    if counts[0] == width - 1 and _has_row_names(cells):
        cells[0], counts[0] = ["", *cells[0, :-1]], width
    while width > 1 and not any(map(str.strip, cells[:, width - 1])):  # a delimiter ends each line
        width -= 1
    for r in np.flatnonzero(counts != width).tolist():
        extra = _filled(rows.row(kept[r])[width:])
        if counts[r] < width or (extra and not extra[0].startswith("#")):
            cause = f"it has {counts[r]} cell{'' if counts[r] == 1 else 's'}, but most lines have {width}"
            raise not_an_edge(
                cause, r, [rows.row(below) for below in kept[r:][: _MAX_TITLES + 1]], lines, reading, known
            )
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


def not_an_edge(cause: str, r: int, rest: list[list[str]], lines: Array, reading: Reading, known: Known) -> InputError:
    """The error for row r, with the flag that leaves it out if no edge goes with it. `rest` begins with that row."""
    are_edges = [known.begins_an_edge(" ".join(row)) for row in rest[: _MAX_TITLES + 1]]
    advice = "write one edge on each line, all with the same columns, or give --graph-delimiter"
    if r == 0 and (not are_edges[0] or known.n in _counts(rest[0])):
        advice = f"if it is a title, give --graph-skip-rows {lines[0]}; else {advice}"
    elif len(rest) <= _MAX_TITLES and not any(are_edges):
        advice = f"if it starts a footer, give {skip_footer(len(rest), reading)}; else {advice}"
    return InputError(f"line {lines[r]} is no edge, as {cause}: {advice}")


def skip_footer(count: int, reading: Reading) -> str:
    """The flag that leaves out this many rows more."""
    return f"--graph-skip-footer {count + (reading.skip_footer or 0)}"


def with_header(table: Table, reading: Reading, known: Known) -> Table:
    """The table with its first row as the header, if it is one."""
    if not len(table.cells) or not _is_header(table, reading, known):
        return table
    if len(table.cells) == 1:
        raise InputError("it has a header but no data")
    return replace(table, header=table.cells[0].tolist(), cells=table.cells[1:], lines=table.lines[1:])


def _is_header(table: Table, reading: Reading, known: Known) -> bool:
    row, below, line = table.cells[0].tolist(), table.cells[1:_SAMPLE], table.lines[0]
    counted = list(map(str, range(table.width)))  # as pandas names columns that have no names
    if row == ["", *counted[:-1]] or (row == counted and len(below) and not any(map(is_number, below[:, 0]))):
        return not known.is_name("0") or not row[0]
    words = [cell for cell in _filled(row) if not known.may_be_node(cell)]
    if any(is_weight_title(word) or plain_words(word) == plain_words(reading.weight_column or "") for word in words):
        if all(map(known.is_name, row[:2])):
            notes.warning(f"took line {line} of the graph as its header, though it starts with two nodes")
        return True
    ends = [row[c] for c in named_ends(row) if not row[c][-1:].isdigit()]
    if ends and not all(map(known.is_name, ends)):
        return True
    may_be_titles = bool(ends) and not any(map(is_number, row))
    if row == counted and len(below):
        has_odd_weight = table.width == 3 and all("." in cell for cell in below[:, 2])
        comes_again = not reading.combine and row[:2] in below[:, :2].tolist()
        may_be_titles = has_odd_weight or comes_again
    if may_be_titles and reading.graph_format is None:
        raise InputError(
            f"line {line} may be a header or an edge: give --graph-skip-rows {line}, or --graph-format edges"
        )
    if len(words) < len(_filled(row)):
        return False
    if any(cell.strip() and is_number(under) for cell, under in zip(row, below[0] if len(below) else [])):
        return True
    # Words above words: they are nodes if they come again, or look like misspelt ones.
    later = set(table.cells[1:].ravel().tolist())
    if any(word in later or known.resembles(word, 0.85) for word in words):
        return False
    if not known.columns or all(known.resembles(word, 0.6) for word in words):
        return False
    if not named_ends(row):
        notes.warning(
            f"took line {line} of the graph as its header: {' and '.join(map(quoted, words[:2]))} are no nodes"
        )
    return True
