"""An adjacency matrix written as a table, with or without the nodes' names above it and beside it."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from rangeclust.formats.graphs.known_nodes import Known
from rangeclust.formats.graphs.listing import Listing
from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.cells import is_missing, is_number
from rangeclust.formats.tables.table import Table, mostly
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.inputs.graphs.adjacency import as_rows_have_them, entries, matrix_signs, same_names
from rangeclust.problems.inputs.graphs.node_names import Numbered, index_by_id, is_serial, loose_key
from rangeclust.runtime.errors import InputError, quoted

_ZERO = re.compile(r"\s*(?:[+-]?(?:0+[.,]?0*|[.,]0+)(?:[eE][+-]?\d+)?|-|false)?\s*", re.IGNORECASE)


def read_matrix(table: Table, reading: Reading, known: Known) -> Listing | None:
    """The table as a matrix, or None if it is an edge list."""
    is_asked = reading.graph_format == "matrix"
    if not is_asked and (reading.graph_format or reading.weight_column or abs(len(table.cells) - table.width) > 1):
        return None
    found = _layout(table.cells, known, is_asked)
    if found is None:
        if is_asked:
            raise InputError(f"it has {len(table.cells)} rows of {table.width} cells, which is no square of numbers")
        return None
    square, names, is_certain = found
    is_zero = _cellwise(square, lambda cell: _ZERO.fullmatch(cell) is not None)
    if not (is_asked or is_certain or _is_matrix(table, square, is_zero, known)):
        return None
    lines = table.lines[-len(square) :]
    if not isinstance(names, Numbered):
        index_by_id(names, lambda i: f"name {i + 1} of the matrix")
    rows, columns = entries(is_zero | np.eye(len(square), dtype=np.bool_))
    weights = ["0" if zero else _number(cell) for cell, zero in zip(square[rows, columns], is_zero[rows, columns])]
    return Listing(
        [names[i] for i in rows.tolist()],
        [names[j] for j in columns.tolist()],
        weights,
        lambda e: f"line {lines[rows[e]]}",
        names,
        is_table=True,
        delimiter=table.delimiter,
    )


def _is_matrix(table: Table, square: Array, is_zero: Array, known: Known) -> bool:
    """Decide on a square that has no telling names. Past three columns, no edge list is square."""
    if len(square) > 3:
        return len(square) == known.n or bool((square == square.T).all())
    signs = matrix_signs(square, is_zero)
    if len(square) != known.n or not signs:
        return False
    if table.width > 3 or not all(map(known.is_node, table.cells[:, :2].ravel())):
        return True
    if len(square) == 2:  # 0 1 above 1 0 is the same graph either way
        return False
    if signs == 2:
        raise InputError(
            "it looks like an adjacency matrix, but may be a list of edges: give --graph-format matrix or edges"
        )
    notes.warning(f"read the graph from line {table.lines[0]} as edges; if it is a matrix, give --graph-format matrix")
    return False


def refuse_damaged_matrix(table: Table, known: Known) -> None:
    """Nodes' names above columns of numbers show a matrix. Read as an edge list, it would fail for the wrong cause."""
    across, below = table.cells[0].tolist(), table.cells[1:]
    named = [c for c, title in enumerate(across) if known.is_name(title) and not is_number(title)]
    if len(named) < 3 or not len(below) or not all(mostly(below[:, c], is_number) for c in named):
        return
    faults = [f"its column {quoted(title)} is no node" for c, title in enumerate(across) if c > 0 and c not in named]
    for r, c in np.argwhere(~_cellwise(below[:, named], _is_entry))[:1]:
        faults.append(f"line {table.lines[r + 1]} holds {quoted(below[r, named[c]])}, which is no weight")
    faults.append("its rows and its columns are not the same nodes")
    raise InputError(f"it looks like an adjacency matrix, but {faults[0]}")


def _layout(cells: Array, known: Known, is_asked: bool) -> tuple[Array, Sequence[str], bool] | None:
    """The square of weights, the nodes' names, and whether those show that it is a matrix."""
    height, width = cells.shape
    across, down = cells[0].tolist(), cells[:, 0].tolist()
    names: Sequence[str]
    if height == width and same_names(across[1:], down[1:]) and not is_number(cells[0, 0]):
        column_of = {loose_key(name): c for c, name in enumerate(as_rows_have_them(across[1:], down[1:]), 1)}
        names = down[1:]
        square = cells[1:, [column_of[loose_key(name)] for name in names]]
        may_be_edges = across[1:] in (["0", "1"], ["0", "1", "2"])  # pandas gives two or three edges these titles too
        is_certain = not may_be_edges or (names != across[1:] and bool((square == square.T).all()))
    elif height == width:
        square, names, is_certain = cells, Numbered(range(1, width + 1)), False
    elif abs(height - width) == 1:
        square, names = (cells[1:], across) if height > width else (cells[:, 1:], down)
        is_certain = all(known.is_name(name) and not is_number(name) for name in names)
        if all(re.fullmatch("[VX][0-9]+", name) for name in names) and not is_certain:  # R's names for columns
            names = [name[1:] for name in names]
        if not (is_asked or is_certain or is_serial(names) or (len(names) > 3 and all(map(known.is_name, names)))):
            return None
    else:
        return None
    if len(square) < 2 or not _cellwise(square, _is_entry).all():
        return None
    return square, names, is_certain


def _cellwise(square: Array, test: Callable[[str], bool]) -> Array:
    """A large matrix has few different cells, so each is tested once."""
    cells = square.ravel().tolist()
    results = {cell: test(cell) for cell in set(cells)}
    return np.array([results[cell] for cell in cells], dtype=np.bool_).reshape(square.shape)


def _number(cell: str) -> str:
    return "1" if cell.strip().lower() == "true" else cell


def _is_entry(cell: str) -> bool:
    return is_number(_number(cell)) or is_missing(cell) or _ZERO.fullmatch(cell) is not None
