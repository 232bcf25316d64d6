"""The graph objects of other libraries, as named nodes and edges. None is imported: each is known by its attributes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Number
from typing import Any

import numpy as np

from rangeclust.problems.exact.arrays import Array, as_items
from rangeclust.problems.inputs.graphs.edge_columns import weight_attribute, with_default
from rangeclust.problems.inputs.graphs.matching import Nodes
from rangeclust.problems.inputs.graphs.node_names import Numbered, names_of
from rangeclust.problems.inputs.notes import Advice, notes
from rangeclust.runtime.errors import InputError, quoted

ADVICE = Advice(
    by_name="pass the values as a pandas Series with a named index that holds the nodes",
    by_position="pass the values as a list, in the order of the nodes",
    repeated="give each pair of nodes one weight, or pass (i, j, w) triples, which add up",
    weight="name it 'weight'",
)
_NETWORKX = replace(ADVICE, weight="pass G.edges(data=NAME), or G.edges(data='weight', default=1) for none")


@dataclass(frozen=True)
class NamedGraph:
    """Edge e joins the nodes at `tails[e]` and `heads[e]` of `nodes`.

    With `adds_up`, the object has said that every edge is one of its own, however many join the same nodes.
    One that `is_list` of edges leaves that open. A graph that was built from its edges `may_lack_nodes`:
    those that are isolated.
    """

    nodes: Nodes
    tails: Array
    heads: Array
    weights: Array
    advice: Advice = ADVICE
    adds_up: bool = False
    is_list: bool = False
    may_lack_nodes: bool = False

    def place(self, e: int) -> str:
        return f"edge {quoted(self.nodes.names[self.tails[e]])}–{quoted(self.nodes.names[self.heads[e]])}"


def from_object(graph: Any) -> NamedGraph | None:
    """None if it is no graph of a known kind."""
    if hasattr(graph, "is_multigraph") and hasattr(graph, "adj"):
        return _from_networkx(graph, graph.edges(data=True))
    if type(graph).__name__.endswith(("EdgeView", "EdgeDataView")):
        return _from_networkx_view(graph)
    if hasattr(graph, "get_edgelist") and hasattr(graph, "vs"):
        return _from_igraph(graph)
    if hasattr(graph, "sparse") and (hasattr(graph, "id_order") or hasattr(graph, "unique_ids")):
        return _from_libpysal(graph)
    return _from_mapping(graph) if isinstance(graph, Mapping) else None


def _from_networkx_view(view: Any) -> NamedGraph:
    """`G.edges` lists no weights, and a multigraph's lists its keys. Only private attributes lead back to G."""
    try:
        if type(view).__name__.endswith("EdgeView"):
            graph, among, data, default = view._graph, None, False, None
        else:
            graph, among, data, default = view._viewer._graph, view._nbunch, view._data, view._default
    except AttributeError:
        raise InputError("this view of edges does not lead to its graph: pass the graph itself") from None
    listed = graph.in_edges if type(view).__name__.startswith("In") else graph.edges
    if isinstance(data, bool):
        found = _from_networkx(graph, listed(among, data=True))
    else:
        rows = list(listed(among, data=data, default=default))
        if rows and data != "weight" and all(weight is None for _, _, weight in rows):
            raise InputError(f"no edge has the attribute {quoted(data)}")
        found = _from_networkx(graph, rows)
    if data is False and (found.weights != 1).any():
        notes.warning("took the edges' weights from their graph; to count each as 1, pass list(G.edges())")
    return replace(found, is_list=True)


def _from_networkx(graph: Any, rows: Iterable[tuple[Any, Any, Any]]) -> NamedGraph:
    found = from_rows(list(rows), list(graph), _NETWORKX)
    # NetworkX's own arrays follow the order of insertion, which agrees with the nodes' numbers only by luck.
    are_indices = all(isinstance(node, Integral) for node in graph) and 0 in graph
    nodes = replace(found.nodes, numbers_first=are_indices)
    return replace(found, nodes=nodes, adds_up=not graph.is_directed(), may_lack_nodes=True)


def _from_igraph(graph: Any) -> NamedGraph:
    """Its vertices are positions, and their names are labels."""
    titles = [title for title in ("name", "_nx_name", "label") if title in graph.vs.attributes()]
    labels = names_of(graph.vs[titles[0]]) if titles else ()
    nodes = Nodes(Numbered(range(graph.vcount())), declared=True, numbers_first=False, labels=labels)
    tails, heads = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2).T
    found = NamedGraph(nodes, tails, heads, np.ones(len(tails), dtype=np.int64), adds_up=not graph.is_directed())
    title = weight_attribute(graph.es.attributes(), lambda name: _has_numbers(graph.es[name]), ADVICE)
    return found if title is None else _weighted(found, graph.es[title])


def _from_libpysal(weights: Any) -> NamedGraph:
    """A W, a WSP or a Graph: a sparse matrix, and the ids of its rows."""
    ids = weights.id_order if hasattr(weights, "id_order") else weights.unique_ids
    entries = weights.sparse.tocoo()
    names = Numbered(range(entries.shape[0])) if ids is None else names_of(list(ids))
    advice = replace(ADVICE, repeated="use symmetric weights, such as binary ones, and not row-standardized ones")
    nodes = Nodes(names, declared=True, numbers_first=False)
    return NamedGraph(nodes, entries.row, entries.col, entries.data, advice)


def _from_mapping(edges: Mapping[Any, Any]) -> NamedGraph:
    """`{(u, v): weight}`, `{u: {v: weight}}` or `{u: [v, …]}`. A weight may be a dict of attributes."""
    if all(isinstance(pair, tuple) and len(pair) == 2 and _is_weight(weight) for pair, weight in edges.items()):
        return from_rows([(u, v, weight) for (u, v), weight in edges.items()])
    rows = []
    for node, around in edges.items():
        if isinstance(around, Mapping):
            rows += [(node, other, weight) for other, weight in around.items()]
        elif isinstance(around, list | tuple | set | frozenset) or (
            isinstance(around, np.ndarray) and around.ndim == 1
        ):
            rows += [(node, other, 1) for other in around]
        else:
            raise InputError(f"edges[{quoted(node)}] is {quoted(around)}, not a list or a dict of its neighbours")
    return from_rows(rows)


def _is_weight(thing: object) -> bool:
    if isinstance(thing, Mapping):  # attributes, unless it maps a node such as (0, 1) to its neighbours
        return all(isinstance(name, str) for name in thing)
    return isinstance(thing, Number | str)


def from_rows(rows: Sequence[Sequence[Any]], nodes: list[Any] | None = None, advice: Advice = ADVICE) -> NamedGraph:
    """Rows of two nodes and then a weight or a dict of attributes. `nodes` are all of them, if they are declared."""
    index = {node: i for i, node in enumerate(nodes or [])}
    try:
        ends = [index.setdefault(node, len(index)) for row in rows for node in (row[0], row[1])]
    except TypeError as error:
        raise InputError(f"a node must be a number or a name ({quoted(error)})") from None
    tails, heads = np.array(ends, dtype=np.int64).reshape(-1, 2).T
    named = Nodes(names_of(list(index)), declared=nodes is not None)
    found = NamedGraph(named, tails, heads, np.ones(len(rows), dtype=np.int64), advice)
    weights = [row[2] for row in rows]
    if all(type(weight) is dict or isinstance(weight, Mapping) for weight in weights):
        if any(isinstance(item, Mapping) for weight in weights[:1] for item in weight.values() if 0 in weight):
            raise InputError("the edges are a multigraph's, by their keys: pass the graph itself")
        names = {str(name): name for name in set().union(*weights)}
        title = weight_attribute(sorted(names), lambda name: _has_numbers(w.get(names[name]) for w in weights), advice)
        if title is None:
            return found
        weights = [weight.get(names[title]) for weight in weights]
    return _weighted(found, weights)


def _has_numbers(items: Iterable[Any]) -> bool:
    return any(isinstance(item, Number) and not isinstance(item, bool) for item in items)


def _weighted(graph: NamedGraph, weights: list[Any]) -> NamedGraph:
    return replace(graph, weights=as_items(with_default(weights, graph.place), "weights"))
