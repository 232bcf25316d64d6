"""The weighted edges of a problem, and the shapes in which users hold them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypeAlias, overload

import numpy as np

from rangeclust.problems.errors import InputError, quoted
from rangeclust.problems.exact_array import Array, ExactArray, Place, as_items, exact_array
from rangeclust.problems.numbers import is_infinity
from rangeclust.problems.read_only import ReadOnlyArrays

Edge: TypeAlias = tuple[int, int, Fraction | float]


@dataclass(frozen=True, eq=False)
class Edges(ReadOnlyArrays, Sequence[Edge]):
    """A read-only sequence of `(i, j, weight)`. A weight is a Fraction or `math.inf`.

    Parallel edges stay as given. `weights` holds 0 where `infinite` is set.
    """

    tails: Array
    heads: Array
    weights: ExactArray
    infinite: Array

    def take(self, which: Array | slice) -> "Edges":
        return Edges(self.tails[which], self.heads[which], self.weights.take(which), self.infinite[which])

    def scaled(self, factor: Fraction) -> "Edges":
        """Every finite weight times a factor; "never separate" stays so."""
        return replace(self, weights=self.weights.scaled(factor))

    def __len__(self) -> int:
        return len(self.tails)

    @overload
    def __getitem__(self, index: int) -> Edge: ...
    @overload
    def __getitem__(self, index: slice) -> "Edges": ...
    def __getitem__(self, index: int | slice) -> "Edge | Edges":
        if isinstance(index, slice):
            return self.take(index)
        weight = math.inf if self.infinite[index] else self.weights[index]
        return int(self.tails[index]), int(self.heads[index]), weight

    def __iter__(self) -> Iterator[Edge]:
        weights = (math.inf if never else w for w, never in zip(self.weights, self.infinite.tolist()))
        return zip(self.tails.tolist(), self.heads.tolist(), weights)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        shown = ", ".join(f"({i}, {j}, {quoted(w)})" for i, j, w in self[:8])
        return f"[{shown}{', …' if len(self) > 8 else ''}]"


NO_EDGES = Edges(np.zeros(0, np.int64), np.zeros(0, np.int64), ExactArray(np.zeros(0, np.int64)), np.zeros(0, np.bool_))


def as_edges(edges: Any, n: int) -> Edges:
    """Check triples, an (m, 3) array, a symmetric sparse matrix or a NetworkX graph on nodes 0..n-1."""
    if edges is None:
        return NO_EDGES
    place: Place = "edges[{}]".format
    if isinstance(edges, Edges):
        for ends in (edges.tails, edges.heads):
            _nodes(ends, n, place)
        return edges
    if hasattr(edges, "tocoo"):
        return _from_matrix(edges, n)
    if hasattr(edges, "is_directed"):
        return _from_graph(edges, n)
    return from_columns(*_columns(edges), n=n, place=place)


def from_columns(tails: Array, heads: Array, weights: Array | ExactArray, *, n: int, place: Place) -> Edges:
    """Check edges given as three columns, and drop the loops. `place(e)` names edge e in an error."""
    tails, heads = _nodes(tails, n, place), _nodes(heads, n, place)
    infinite = np.zeros(len(tails), dtype=np.bool_)
    if not isinstance(weights, ExactArray):
        if weights.dtype.kind == "f":
            infinite = weights == np.inf
        elif weights.dtype.kind in "OU":
            infinite = np.array([type(w) is not int and is_infinity(w) for w in weights], dtype=np.bool_)
        if infinite.any():
            weights = np.where(infinite, 0, weights.astype(object) if weights.dtype.kind == "U" else weights)
    exact = exact_array(weights, "weights", lambda e: f"the weight of {place(e)}")
    if (negative := np.flatnonzero(exact.data < 0)).size:
        e = int(negative[0])
        raise InputError(f"{place(e)} has the negative weight {quoted(exact[e])}")
    edges = Edges(tails, heads, exact, infinite)
    return edges.take(tails != heads) if (tails == heads).any() else edges


def _columns(edges: Any) -> list[Array]:
    if hasattr(edges, "iloc") and edges.ndim == 2 and edges.shape[1] in (2, 3):
        columns = [np.asarray(edges.iloc[:, c]) for c in range(edges.shape[1])]  # each keeps its own type
    elif isinstance(edges, np.ndarray) and edges.size:
        if edges.ndim != 2 or edges.shape[1] not in (2, 3):
            raise InputError(f"an array of edges must have shape (m, 3), not {edges.shape}")
        columns = list(np.asarray(edges).T)
    elif isinstance(edges, Iterable) and not isinstance(edges, str | bytes | dict):
        rows = [_triple(edge, e) for e, edge in enumerate(edges)]
        columns = [as_items([row[c] for row in rows], "edges") for c in range(3)]
    else:
        raise InputError(f"edges must be (i, j, weight) triples, a matrix or a graph, not {quoted(edges)}")
    return columns if len(columns) == 3 else [*columns, np.ones(len(columns[0]), dtype=np.int64)]


def _triple(edge: Any, e: int) -> tuple[Any, ...]:
    if not isinstance(edge, tuple | list | np.ndarray) or len(edge) not in (2, 3):
        raise InputError(f"edges[{e}] is {quoted(edge)}, not (i, j, weight)")
    return (*edge, 1)[:3]


def _nodes(ends: Array, n: int, place: Place) -> Array:
    if ends.dtype.kind in "iuf":
        valid = (ends >= 0) & (ends < n)
        if ends.dtype.kind == "f":
            valid &= ends == np.floor(ends)
    else:
        valid = np.array([_is_node(end, n) for end in ends], dtype=np.bool_)
    if not valid.all():
        e = int(np.flatnonzero(~valid)[0])
        raise InputError(f"{place(e)} names node {quoted(ends[e])}, but the nodes are 0 to {n - 1}")
    return ends.astype(np.int64)


def _is_node(end: Any, n: int) -> bool:
    number = isinstance(end, int | float | np.integer | np.floating | Fraction) and not isinstance(end, bool)
    return bool(number and 0 <= end < n and end == int(end))


def _from_matrix(matrix: Any, n: int) -> Edges:
    if matrix.shape != (n, n):
        raise InputError(f"the edge matrix has shape {matrix.shape}, but there are {n} values")
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    entries = rows.tocoo()
    weights = entries.data.astype(np.int64) if entries.dtype == np.bool_ else entries.data
    edges = from_columns(
        entries.row, entries.col, weights, n=n, place=lambda e: f"edges[{entries.row[e]}, {entries.col[e]}]"
    )
    if (unequal := (rows != rows.T).tocoo()).nnz:
        i, j = unequal.row[0], unequal.col[0]
        raise InputError(f"the edge matrix is not symmetric: [{i}, {j}] is {rows[i, j]} but [{j}, {i}] is {rows[j, i]}")
    return edges.take(edges.tails < edges.heads)


def _from_graph(graph: Any, n: int) -> Edges:
    """Nodes numbered within 0..n-1 are positions; any other graph is matched in its own node order."""
    if graph.is_directed():
        raise InputError("the graph is directed: pass graph.to_undirected()")
    if all(isinstance(node, int | np.integer) and 0 <= node < n for node in graph):
        index = {node: node for node in graph}
    elif len(graph) == n:
        index = {node: i for i, node in enumerate(graph)}
    else:
        raise InputError(f"the graph has {len(graph)} nodes, but there are {n} values")
    named = list(graph.edges(data="weight", default=1))
    columns = _columns([(index[u], index[v], w) for u, v, w in named])
    return from_columns(*columns, n=n, place=lambda e: f"edge {quoted(named[e][0])}–{quoted(named[e][1])}")
