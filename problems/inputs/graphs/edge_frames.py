"""A data frame of edges, or one that is an adjacency matrix, as named nodes and edges."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Number
from typing import Any

import numpy as np

from rangeclust.problems.exact.arrays import Array, as_items
from rangeclust.problems.exact.columns import named_columns
from rangeclust.problems.inputs.graphs.adjacency import (
    as_rows_have_them,
    entries,
    matrix_signs,
    note_small_square,
    same_names,
)
from rangeclust.problems.inputs.graphs.edge_columns import edge_columns, named_ends
from rangeclust.problems.inputs.graphs.edge_matrices import evened
from rangeclust.problems.inputs.graphs.graph_objects import ADVICE, NamedGraph, from_rows
from rangeclust.problems.inputs.graphs.matching import Nodes
from rangeclust.problems.inputs.graphs.node_names import Numbered, is_serial, loose_key, names_of
from rangeclust.runtime.errors import InputError, quoted

_ADVICE = replace(ADVICE, weight="name that column 'weight', or leave out the others")


def is_frame(edges: Any) -> bool:
    """A data frame of any library, a record array, a Series indexed by pairs, or a dict of columns."""
    if isinstance(edges, Mapping):
        titles = [title for title in edges if isinstance(title, str) and len(title) > 1]
        return len(edges) < 30 and bool(
            {"source", "from", "src", "focal"} & set(titles) and _are_columns(edges, titles)
        )
    return named_columns(edges) is not None or _is_indexed_by_pairs(edges)


def _are_columns(edges: Mapping[Any, Any], titles: list[str]) -> bool:
    """A flow network also has a source and a target, but as neighbours."""
    if not all(isinstance(column, list | np.ndarray) for column in edges.values()) or not named_ends(titles):
        return False
    return not any(isinstance(cell, str) and cell in edges for column in edges.values() for cell in column)


def _is_indexed_by_pairs(edges: Any) -> bool:
    return getattr(getattr(edges, "index", None), "nlevels", 1) == 2


def from_frame(frame: Any, n: int) -> NamedGraph:
    if _is_indexed_by_pairs(frame) and not named_ends(list(map(str, getattr(frame, "columns", [])))):
        frame = frame.reset_index(allow_duplicates=True)
    if hasattr(frame, "iloc"):
        labels = list(frame.columns)
        columns = [np.asarray(frame.iloc[:, c]) for c in range(len(labels))]  # each keeps its own type
    else:
        named = list(frame.items()) if isinstance(frame, Mapping) else named_columns(frame) or []
        labels = [label for label, _ in named]
        columns = [as_items(column, f"edges[{quoted(label)}]") for label, column in named]
    if len(set(map(len, columns))) > 1:
        raise InputError("the columns of edges differ in length")
    titles = names_of(labels)
    if len(columns) > 1 and len(columns) == len(columns[0]):
        down = names_of(list(frame.index)) if hasattr(frame, "iloc") else Numbered(range(len(columns)))
        if (matrix := _as_matrix(columns, titles, down, n)) is not None:
            return matrix
    has_titles = not isinstance(titles, Numbered)
    chosen = edge_columns(
        titles if has_titles else None, range(len(columns)), lambda c: _is_numeric(columns[c]), _ADVICE
    )
    weights = np.ones(len(columns[0]), dtype=np.int64) if chosen.weight is None else columns[chosen.weight]
    return replace(_from_ends(columns[chosen.tail], columns[chosen.head]), weights=weights, is_list=True)


def _is_numeric(column: Array) -> bool:
    if column.dtype.kind != "O":
        return column.dtype.kind in "iuf"
    return any((isinstance(cell, Number) and cell == cell) or _spells_a_number(cell) for cell in column[:200])


def _spells_a_number(cell: object) -> bool:
    return isinstance(cell, str) and cell.replace(".", "", 1).replace("/", "", 1).strip().isdigit()


def _from_ends(tails: Array, heads: Array) -> NamedGraph:
    if tails.dtype.kind == heads.dtype.kind == "i" and min(tails.min(initial=0), heads.min(initial=0)) >= 0:
        numbers, ends = np.unique(np.concatenate([tails, heads]), return_inverse=True)
        tails, heads = ends.reshape(2, -1)
        return NamedGraph(Nodes(Numbered(numbers)), tails, heads, np.ones(len(tails), dtype=np.int64))
    return from_rows([(u, v, 1) for u, v in zip(tails.tolist(), heads.tolist())])


def _as_matrix(columns: list[Array], across: Sequence[str], down: Sequence[str], n: int) -> NamedGraph | None:
    if not all(column.dtype.kind == "b" or _is_numeric(column) for column in columns):
        return None
    ends = [*columns[0][:3].tolist(), *columns[1][:3].tolist()]  # if it is a small list of edges
    only_counts = is_serial(across) and is_serial(down)
    if not only_counts and same_names(across, down):
        column_of = {loose_key(name): c for c, name in enumerate(as_rows_have_them(across, down))}
        columns = [columns[column_of[loose_key(name)]] for name in down]
    elif not only_counts or len(columns) != n:
        return None
    columns = [column.astype(np.int64) if column.dtype.kind == "b" else column for column in columns]
    has_one_type = len({column.dtype for column in columns}) == 1
    square = np.column_stack(columns if has_one_type else [column.astype(object) for column in columns])
    is_zero = np.array([[isinstance(cell, Number) and not cell for cell in row] for row in square.tolist()])
    signs = matrix_signs(square, is_zero) if len(square) == n else 0
    if len(square) <= 3 and is_serial(across) and not _is_small_matrix(ends, signs, n):
        return None
    rows, others = entries(is_zero | np.eye(len(square), dtype=np.bool_))
    weights = evened(square[rows, others], square[others, rows])
    is_default = only_counts and down[0] == "0"
    return NamedGraph(Nodes(Numbered(range(n)) if is_default else down, declared=True), rows, others, weights)


def _is_small_matrix(ends: list[Any], signs: int, n: int) -> bool:
    """Two or three edges in a frame with default labels are square too."""
    if any(isinstance(end, float) and end % 1 > 0 for end in ends):  # no node is a fraction
        return True
    if not signs:
        return False
    if not all(end in range(n + 1) for end in ends):
        return True
    note_small_square(signs == 2)
    return signs == 2
