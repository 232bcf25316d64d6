"""A data frame of edges, or one that is an adjacency matrix, as named nodes and edges."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Number
from typing import Any

import numpy as np

from rangeclust.problems.exact.arrays import Array, as_items
from rangeclust.problems.exact.columns import named_columns
from rangeclust.problems.inputs.graphs.adjacency import as_rows_have_them, entries, looks_like_matrix, same_names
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
    if len(columns) > 1 and len(columns) == len(columns[0]) and not named_ends(titles):
        down = names_of(list(frame.index)) if hasattr(frame, "iloc") else Numbered(range(len(columns)))
        if (matrix := _as_matrix(columns, titles, down, n)) is not None:
            return matrix
    has_titles = not isinstance(titles, Numbered)
    chosen = edge_columns(
        titles if has_titles else None, range(len(columns)), lambda c: _is_numeric(columns[c]), _ADVICE
    )
    weights = np.ones(len(columns[0]), dtype=np.int64) if chosen.weight is None else columns[chosen.weight]
    return _from_ends(columns[chosen.tail], columns[chosen.head], weights)


def _is_numeric(column: Array) -> bool:
    if column.dtype.kind != "O":
        return column.dtype.kind in "iuf"
    return any((isinstance(cell, Number) and cell == cell) or _spells_a_number(cell) for cell in column[:200])


def _spells_a_number(cell: object) -> bool:
    return isinstance(cell, str) and cell.replace(".", "", 1).replace("/", "", 1).strip().isdigit()


def _from_ends(tails: Array, heads: Array, weights: Array) -> NamedGraph:
    if tails.dtype.kind == heads.dtype.kind == "i" and min(tails.min(initial=0), heads.min(initial=0)) >= 0:
        numbers, ends = np.unique(np.concatenate([tails, heads]), return_inverse=True)
        return NamedGraph(Nodes(Numbered(numbers)), ends[: len(tails)], ends[len(tails) :], weights, _ADVICE)
    found = from_rows([(u, v, 1) for u, v in zip(tails.tolist(), heads.tolist())], advice=_ADVICE)
    return replace(found, weights=weights)


def _as_matrix(columns: list[Array], across: Sequence[str], down: Sequence[str], n: int) -> NamedGraph | None:
    if not all(column.dtype.kind == "b" or _is_numeric(column) for column in columns):
        return None
    is_labelled = not (is_serial(across) and is_serial(down))
    if is_labelled and same_names(across, down):
        column_of = {loose_key(name): c for c, name in enumerate(as_rows_have_them(across, down))}
        columns = [columns[column_of[loose_key(name)]] for name in down]
    elif is_labelled or len(columns) != n:
        return None
    columns = [column.astype(np.int64) if column.dtype.kind == "b" else column for column in columns]
    has_one_type = len({column.dtype for column in columns}) == 1
    square = np.column_stack(columns if has_one_type else [column.astype(object) for column in columns])
    is_zero = np.array([[isinstance(cell, Number) and not cell for cell in row] for row in square.tolist()])
    has_fractions = square.dtype.kind == "f" and bool((np.modf(square[:, :2])[0] > 0).any())  # which no node is
    if not (is_labelled or has_fractions or looks_like_matrix(square.astype(str), is_zero)):
        return None
    if not is_labelled and n == 3 and all(cell in (0, 1, 2, 3) for cell in square[:, :2].ravel().tolist()):
        raise InputError(
            "the frame may be three edges or an adjacency matrix:"
            " name its columns source, target and weight, or pass scipy.sparse.csr_array(frame)"
        )
    rows, others = entries(is_zero | np.eye(len(square), dtype=np.bool_))
    weights = evened(square[rows, others], square[others, rows])
    return NamedGraph(Nodes(down, declared=True, ordered=True), rows, others, weights, _ADVICE)
