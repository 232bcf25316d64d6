"""From whatever a user passes as `edges` to edges between the rows of their values."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np

from rangeclust.problems.edges import NO_EDGES, Edges, checked_nodes, from_columns, weighted
from rangeclust.problems.exact.arrays import Array, Place, as_items
from rangeclust.problems.exact.columns import named_columns, read_column, with_pandas_labels
from rangeclust.problems.inputs.graphs import graph_objects
from rangeclust.problems.inputs.graphs.adjacency import note_small_square
from rangeclust.problems.inputs.graphs.edge_frames import from_frame, is_frame
from rangeclust.problems.inputs.graphs.edge_matrices import as_sparse, from_sparse
from rangeclust.problems.inputs.graphs.graph_objects import NamedGraph
from rangeclust.problems.inputs.graphs.matching import Match, ValueRows, match
from rangeclust.problems.inputs.graphs.node_names import is_serial, names_of, numbers_of
from rangeclust.problems.inputs.graphs.repeated_edges import each_once, is_listed_both_ways, listed_edges
from rangeclust.problems.inputs.graphs.row_ids import IdColumn, Role
from rangeclust.problems.inputs.notes import notes
from rangeclust.runtime.errors import InputError, quoted

_PLACE: Place = "edges[{}]".format


def as_edges(edges: Any, n: int, values: Any = None) -> Edges:
    """Triples, arrays and sparse matrices go by position. Graphs and frames meet the index of `values`, if any."""
    if edges is None:
        return NO_EDGES
    if isinstance(edges, Edges):
        for ends in (edges.tails, edges.heads):
            checked_nodes(ends, n, _PLACE)
        return edges
    if isinstance(edges, type):
        raise InputError(f"edges is the class {edges.__name__}, not one of its objects")
    if isinstance(edges, np.ndarray) and edges.size and not edges.dtype.names:
        return _from_array(edges, n)
    if is_frame(edges):  # first, since a frame has an attribute for each of its columns
        return _matched(from_frame(edges, n), n, values)
    if (graph := graph_objects.from_object(edges)) is not None:
        return _matched(graph, n, values)
    if hasattr(edges, "tocoo"):
        return from_sparse(edges, n)
    if not isinstance(edges, Iterable) or isinstance(edges, str | bytes) or getattr(edges, "ndim", 1) == 0:
        raise InputError(f"edges must be (i, j, weight) triples, a matrix or a graph, not {quoted(edges)}")
    rows = list(edges)
    triples = [_triple(edge, e) for e, edge in enumerate(rows)]
    if rows and getattr(rows[0], "_fields", ())[:1] == ("Index",):
        notes.warning("each edge starts with a frame's index, which was taken as a node; if it is none, pass the frame")
    found = _from_triples(triples, n, values)
    _note_neighbour_lists(rows, n)
    return found


def _matched(graph: NamedGraph, n: int, values: Any) -> Edges:
    nodes, columns = graph.nodes, _id_columns(values)
    numbers = numbers_of(nodes.names)
    are_indices = numbers is not None and bool((numbers < n).all())
    if graph.may_lack_nodes and len(nodes.names) < n and are_indices:
        nodes = replace(nodes, declared=False)
    if nodes.are_positions and not nodes.labels:  # default labels name nothing
        columns = [replace(column, role=Role.ROW_NUMBERS) for column in columns]
    found = match(nodes, ValueRows(n, columns, graph.advice, usual_first=0, is_object=True))
    if numbers is not None and numbers.max(initial=0) <= n and not nodes.labels:
        _note_reordering(graph, found, numbers if are_indices else np.arange(len(numbers)))
    edges = weighted(found.rows[graph.tails], found.rows[graph.heads], graph.weights, graph.place)
    if graph.adds_up:
        return edges.take(edges.tails != edges.heads)
    if graph.is_list:
        return listed_edges(edges, n, graph.place, graph.advice, is_named=found.is_by_name and not are_indices)
    return each_once(edges, n, graph.place, graph.advice)


def _note_reordering(graph: NamedGraph, found: Match, plain: Array) -> None:
    """Small numbers as nodes may well be meant for the `plain` rows: as indices, or else in their order."""
    is_matrix = graph.nodes.declared and not graph.may_lack_nodes
    expected = np.arange(len(plain)) if is_matrix else plain
    if (found.is_by_name or is_matrix) and (found.rows != expected).any():
        notes.warning(f"the nodes' numbers were matched {found.how}; triples and sparse matrices keep their order")


def _id_columns(values: Any) -> list[IdColumn]:
    """What may name the values: their index, and the columns of text beside them in a frame."""
    found = _index_of(with_pandas_labels(values))
    columns = named_columns(values) or []
    for title, column in columns if len(columns) > 1 else []:
        cells = read_column(column, "values").tolist()
        if any(isinstance(cell, str) for cell in cells):
            found.append(IdColumn(f"column {quoted(title)}", names_of(cells), Role.UNKNOWN, "values[{}]".format))
    return found


def _index_of(values: Any) -> list[IdColumn]:
    """The index of a Series or a frame, unless it only counts the rows from 0."""
    if not hasattr(values, "iloc"):
        return []
    index = values.index
    cells = names_of(index.tolist())
    numbers = numbers_of(cells)
    if numbers is not None and is_serial(cells) and numbers[0] == 0:
        return []
    counts_from_one = numbers is not None and (numbers.min(), numbers.max()) == (1, len(numbers))
    is_left_over = index.dtype.kind in "iu" and index.name is None and not counts_from_one
    return [IdColumn("the values' index", cells, Role.ROW_NUMBERS if is_left_over else Role.IDS, "values[{}]".format)]


def _from_array(array: Array, n: int) -> Edges:
    is_square = array.shape == (n, n)
    if not is_square and (array.ndim != 2 or array.shape[1] not in (2, 3)):
        raise InputError(f"an array of edges must have shape (m, 3), or ({n}, {n}) as a matrix, not {array.shape}")
    if np.ma.is_masked(array):
        raise InputError(f"edges[{np.ma.getmaskarray(array).any(axis=1).argmax()}] is masked: fill it, or leave it out")
    array = np.asarray(array)
    if is_square and _is_matrix(array):
        return from_sparse(as_sparse(array), n)
    _note_neighbour_lists(array, n)
    weights = array[:, 2] if array.shape[1] == 3 else np.ones(len(array), dtype=np.int64)
    return _by_position(array[:, 0], array[:, 1], weights, n)


def _is_matrix(square: Array) -> bool:
    """Only with two or three values can an n×n array be a list of edges as well."""
    if len(square) not in (2, 3) or square.dtype.kind == "b":
        return True
    if square.dtype.kind not in "iuf" or not square.any() or not np.allclose(square, square.T, atol=0, rtol=1e-4):
        return False
    if not np.isin(square[:, :2], range(len(square))).all():
        return True
    is_hollow = not square.diagonal().any()
    note_small_square(is_hollow)
    return is_hollow


def _note_neighbour_lists(rows: Sequence[Any] | Array, n: int) -> None:
    """METIS takes a list of neighbours for each node, and lists of two or three pass for edges."""

    def is_mutual(i: int, j: Any) -> bool:
        return isinstance(j, Integral) and 0 <= int(j) < n and j != i and i in rows[int(j)]

    if len(rows) == n and all(is_mutual(i, j) for i, row in enumerate(rows) for j in row):
        notes.warning("read each row as an edge; if row i lists the neighbours of node i, pass dict(enumerate(rows))")


def _triple(edge: Any, e: int) -> tuple[Any, ...]:
    if type(edge) is tuple and len(edge) == 3:
        return edge
    if not isinstance(edge, tuple | list | np.ndarray) or getattr(edge, "ndim", 1) != 1 or len(edge) not in (2, 3):
        raise InputError(f"edges[{e}] is {quoted(edge)}, not (i, j, weight)")
    return (*edge, 1)[:3]


def _from_triples(rows: list[tuple[Any, ...]], n: int, values: Any) -> Edges:
    if rows and isinstance(rows[0][2], Mapping):  # as list(G.edges(data=True)) has them
        return _matched(graph_objects.from_rows(rows), n, values)
    if rows and isinstance(rows[0][0], str | tuple) and _id_columns(values):
        if all(type(row[2]) is int for row in rows) and rows[0][2] == 0:  # as list(G.edges) of a multigraph begins
            notes.warning("the weights look like a multigraph's keys: if they are, pass the graph itself")
        return _matched(replace(graph_objects.from_rows(rows), adds_up=True), n, values)
    tails, heads, weights = (as_items([row[c] for row in rows], "edges") for c in range(3))
    return _by_position(tails, heads, weights, n)


def _by_position(tails: Array, heads: Array, weights: Array, n: int) -> Edges:
    edges = from_columns(tails, heads, weights, n=n, place=_PLACE)
    if len(edges) > 2 and is_listed_both_ways(edges, n):
        notes.warning("every edge is listed in both directions, and so counts twice; as a data frame, it counts once")
    return edges
