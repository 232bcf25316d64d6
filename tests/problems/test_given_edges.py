"""Graphs as Python objects. Edges are compared by the values at their ends, so the order of the rows is free."""

from collections import Counter
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse

import rangeclust as rc

SERIES = pd.Series({"a": 0, "b": 50, "c": 1, "d": 51})
LIST = list(SERIES)
NAMED = [("a", "c", 10), ("b", "d", 10), ("c", "b", 1)]
NUMBERED = [(0, 2, 10), (1, 3, 10), (2, 1, 1)]
EXPECTED = {(0, 1): 10, (50, 51): 10, (1, 50): 1}


def graph(triples, kind=nx.Graph, weight="weight"):
    made = kind()
    made.add_weighted_edges_from(triples, weight)
    return made


def frame(triples, columns=("source", "target", "weight")):
    return pd.DataFrame(triples, columns=columns)


def both_ways(triples):
    return triples + [(v, u, w) for u, v, w in triples]


def shifted(triples, new):
    return [(new[u], new[v], w) for u, v, w in triples]


def read(values, edges):
    problem, found = rc.Problem("range-cut", values, edges=edges), Counter()
    for i, j, w in problem.edges:
        found[tuple(sorted((problem.values[i], problem.values[j])))] += w
    return dict(found)


class Attributes(dict):
    def attributes(self):
        return list(self)


def like_igraph(names, **attributes):
    return SimpleNamespace(
        vs=Attributes({"name": names} if names else {}),
        es=Attributes(attributes),
        vcount=lambda: 4,
        is_directed=lambda: False,
        get_edgelist=lambda: [(0, 1), (2, 3), (1, 2)] if names else [(0, 2), (1, 3), (1, 2)],
    )


def like_libpysal(triples, ids="id_order", order=None):
    made = graph(triples)
    order = order or sorted(made)
    return SimpleNamespace(sparse=nx.to_scipy_sparse_array(made, order), **{ids: order})


def test_names_decide_the_optimum():
    assert rc.solve(rc.Problem("range-cut", SERIES, edges=graph(NAMED))).value == 3


SHAPES = {
    "graph": graph,
    "edges": lambda t: graph(t).edges,
    "edges of some nodes": lambda t: graph(t).edges([t[0][1], t[1][0]]),
    "data=True": lambda t: graph(t).edges(data=True),
    "data=name": lambda t: graph(t, weight="length").edges(data="length"),
    "listed data": lambda t: list(graph(t).edges(data=True)),
    "capacity": lambda t: graph(t, weight="capacity"),
    "multigraph": lambda t: graph([(u, v, w / 2) for u, v, w in t * 2], nx.MultiGraph),
    "multigraph's edges": lambda t: graph(t, nx.MultiGraph).edges,
    "multigraph's keys": lambda t: graph(t, nx.MultiGraph).edges(keys=True, data="weight"),
    "one way": lambda t: graph(t, nx.DiGraph),
    "both ways": lambda t: graph(both_ways(t), nx.DiGraph).edges(data="weight"),
    "adj": lambda t: graph(t).adj,
    "dict of dicts": lambda t: nx.to_dict_of_dicts(graph(t)),
    "dict of pairs": lambda t: nx.get_edge_attributes(graph(t), "weight"),
    "dict of columns": lambda t: frame(t).to_dict("list"),
    "triples": lambda t: t,
    "frame": frame,
    "polars frame": lambda t: pl.DataFrame(frame(t).to_dict("list")).select("weight", "target", "source"),
    "records": lambda t: frame(t).to_records(index=False),
    "unnamed frame": lambda t: frame(t, None),
    "reordered frame": lambda t: frame(t).assign(year=1990)[["weight", "year", "target", "source"]],
    "frame with keys": lambda t: nx.to_pandas_edgelist(graph(t, nx.MultiGraph), edge_key="key"),
    "adjacency list": lambda t: frame(both_ways(t), ["focal", "neighbor", "weight"]),
    "pairs as index": lambda t: frame(both_ways(t)).set_index(["source", "target"])["weight"],
    "adjacency frame": lambda t: nx.to_pandas_adjacency(graph(t)).iloc[:, ::-1],
    "W": like_libpysal,
    "libpysal Graph": lambda t: like_libpysal(t, "unique_ids"),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_by_name_and_by_number(shape):
    assert read(SERIES, SHAPES[shape](NAMED)) == EXPECTED
    assert read(SERIES[::-1], SHAPES[shape](NAMED)) == EXPECTED
    assert read(LIST, SHAPES[shape](NUMBERED)) == EXPECTED
    assert read(SERIES, SHAPES[shape](NUMBERED)) == EXPECTED


@pytest.mark.parametrize("shape", SHAPES)
def test_the_estimator_drops_a_named_node_with_its_edges(shape):
    values = pd.Series({"a": 0, "e": None, "b": 50, "c": 1, "d": 51})
    edges = SHAPES[shape]([*NAMED, ("e", "a", 50)])
    fitted = rc.RangeClustering(2, "range-cut", connectivity=edges, drop_missing=True).fit(values)
    assert (fitted.objective_, list(fitted.labels_)) == (3, [0, -1, 1, 0, 1])


def indexed(index, name=None):
    return pd.Series(LIST, pd.Index(index, name=name))


def carrying_values():
    made = graph(NAMED)
    nx.set_node_attributes(made, SERIES.to_dict(), "height")
    return [made.nodes[node]["height"] for node in made], made


GRID = [(0, 0), (0, 1), (1, 0), (1, 1)]


@pytest.mark.parametrize(
    ("values", "edges"),
    [
        (indexed([40, 10, 30, 20]), graph(shifted(NUMBERED, [40, 10, 30, 20]))),
        (indexed([3, 1, 4, 2]), graph(shifted(NUMBERED, [3, 1, 4, 2]))),
        (indexed([3, 1, 0, 2], "id"), graph(shifted(NUMBERED, [3, 1, 0, 2]))),
        (indexed([0, 1, 2, 3]).iloc[[0, 2, 1, 3]], graph(NUMBERED)),  # in the graph's order
        (indexed([0, 2, 5, 7]), graph(NUMBERED)),  # left over from a filter
        (indexed([1, 2, 3, 4]), graph(NUMBERED)),
        (indexed([0, 1, 0, 1]), graph(NUMBERED)),
        (indexed([3, 1, 0, 2]), NUMBERED),  # triples are positions
        (indexed(GRID)[::-1], graph(shifted(NUMBERED, GRID))),
        (indexed(list("ABCD")), graph(NAMED)),
        (SERIES.rename("v").rename_axis("name").reset_index(), graph(NAMED)),
        (SERIES.rename("v").rename_axis("name")[::-1].reset_index(), NAMED),
        (LIST, nx.to_numpy_array(graph(NUMBERED), range(4))),
        ([*LIST, 7], graph(NUMBERED)),
        (LIST, frame(shifted(NUMBERED, [1, 2, 3, 4]))),
        carrying_values(),
        (SERIES, like_igraph(list("acbd"), weight=[10, 10, 1])),
        (LIST, like_igraph(None, weight=[10, 10, None])),
    ],
)
def test_how_nodes_meet_rows(values, edges):
    assert read(values, edges) == EXPECTED


@pytest.mark.parametrize(
    ("values", "edges", "message"),
    [
        (LIST, frame(NAMED), "the values have none"),
        (SERIES[:3], graph(NAMED), "node 'd' has no value"),
        (indexed(list("abcc")), graph(NAMED[:1]), "appears twice"),
        (SERIES, graph(NAMED).edges(data="lenght"), "no edge has"),
        (SERIES, graph([*NAMED, ("c", "a", 3)], nx.DiGraph), "two different weights"),
        (SERIES, graph(NAMED, nx.MultiGraph).adj, "multigraph"),
        (SERIES, frame(NAMED, ["from", "to", "km"]).assign(year=1990), "several columns"),
        (SERIES, frame([("a", "b", np.nan)]), "not a finite number"),
        (LIST, np.ma.masked_equal(NUMBERED, 10), "masked"),
        (LIST, np.triu(np.ones((4, 4))), "not symmetric.*pass"),
        (LIST, np.ones((5, 5)), "shape"),
        (LIST, {0: 1}, "neighbours"),
        (LIST, {0: [[1, 5]]}, "a node must be"),
        (LIST, nx.Graph, "class"),
        (LIST, SimpleNamespace(is_directed=lambda: False), "must be"),
    ],
)
def test_refusals(values, edges, message):
    with pytest.raises(rc.InputError, match=message):
        read(values, edges)


IN_GRAPH_ORDER = [0, 1, 50, 51]
PATH = {(0, 50): 1, (1, 50): 1, (1, 51): 1}
CYCLE = [[1, 3], [0, 2], [1, 3], [0, 2]]
AS_EDGES = {(50, 51): 2, (0, 1): 2}
TRIANGLE = {(0, 50): 1, (0, 1): 1, (1, 50): 1}


@pytest.mark.parametrize(
    ("values", "edges", "expected", "note"),
    [
        (IN_GRAPH_ORDER, graph(NAMED), EXPECTED, "node 'a' took the first"),
        (IN_GRAPH_ORDER, graph(shifted(NUMBERED, [1, 2, 3, 4])), EXPECTED, "node '1' took the first"),
        (IN_GRAPH_ORDER, graph(shifted(NUMBERED, "0123")), EXPECTED, "took the first"),
        (IN_GRAPH_ORDER, graph(shifted(NUMBERED, ["v1", "v2", "v3", "v4"])), EXPECTED, "took the first"),
        (IN_GRAPH_ORDER, like_libpysal(NUMBERED, order=[0, 2, 1, 3]), EXPECTED, "took the first"),
        (pd.Series(IN_GRAPH_ORDER, list("wxyz")), graph(NAMED), EXPECTED, "took the first"),
        (pd.Series(IN_GRAPH_ORDER, list("acbz")), graph(NAMED), EXPECTED, "took the first"),
        (indexed(list("bacz")), nx.path_graph("abcd"), PATH, "in another order, but lacks some"),
        (indexed(["R9", "R7", "R5", "R8"]), nx.path_graph([5, 7, 8, 9]), PATH, "in another order, but lacks some"),
        (LIST, frame([(0, 9, 2), (1, 9, 3)], ["name", "id", "to"]), {(0, 1): 1, (50, 51): 1}, "'name' and 'to'"),
        (indexed([3, 1, 0, 2]), nx.path_graph(4), PATH, "by position"),
        (indexed([0, 1, 2, 4], "id"), nx.path_graph(4), PATH, "by position"),
        (indexed([3, 1, 0, 2], "id"), nx.to_pandas_adjacency(nx.path_graph(4)), PATH, "by position"),
        (indexed([3, 1, 0, 2], "id"), nx.path_graph([3, 1, 0, 2]), PATH, "by name"),
        (LIST, nx.to_pandas_adjacency(graph(NUMBERED)), EXPECTED, "counting from 0"),
        (SERIES, graph(NAMED, weight="year"), dict.fromkeys(EXPECTED, 1), "though they have 'year'"),
        (SERIES, graph(NAMED, weight="capacity"), EXPECTED, "'capacity' as the weight"),
        (SERIES, graph(NAMED).edges, EXPECTED, "weights from their graph"),
        (SERIES, list(graph(NAMED * 2, nx.MultiGraph).edges), dict.fromkeys(EXPECTED, 1), "keys"),
        (LIST, frame([*NUMBERED, (0, 2, 10)]), EXPECTED | {(0, 1): 20}, "add up"),
        (LIST, frame([*NUMBERED, (2, 0, 10)]), EXPECTED | {(0, 1): 20}, "add up"),
        (SERIES, frame([*NAMED, ("c", "a", 3)]), EXPECTED | {(0, 1): 13}, "add up"),
        (LIST, graph([*NUMBERED, (2, 0, 3)], nx.DiGraph).edges(data="weight"), EXPECTED | {(0, 1): 13}, "add up"),
        (LIST, frame(both_ways(NUMBERED)), EXPECTED, "counts once"),
        (LIST, frame(NUMBERED).set_index("source").itertuples(), EXPECTED, "frame's index"),
        (LIST, CYCLE, AS_EDGES, "neighbours"),
        (LIST, np.array(CYCLE), AS_EDGES, "neighbours"),
        (LIST, [[1, 2, 3], [0, 2], [0, 1, 3], [0, 2]], {(1, 50): 3, (0, 1): 2, (0, 50): 3}, "neighbours"),
        (LIST[:3], 1 - np.eye(3), TRIANGLE, "as an adjacency matrix"),
        (LIST[:3], pd.DataFrame(1 - np.eye(3)), TRIANGLE, "as an adjacency matrix"),
    ],
)
def test_a_suspicion_is_a_note(caplog, values, edges, expected, note):
    assert read(values, edges) == expected
    assert note in caplog.text


@pytest.mark.parametrize("edges", [graph(NUMBERED), frame(NUMBERED), [(0, 1), (1, 2), (2, 3), (3, 0)]])
def test_plain_input_gets_no_note(caplog, edges):
    read(pd.Series([0, 50, 1, 57]), edges)
    assert not caplog.text


def test_titles_and_row_labels_do_not_decide_alone_what_a_square_frame_is():
    assert read(LIST, frame(NUMBERED, None).sort_values(2)) == EXPECTED
    assert read(indexed(list("uvwx")), nx.to_pandas_adjacency(nx.path_graph("uvwx"))) == PATH


@pytest.mark.parametrize("hold", [np.array, scipy.sparse.csr_array, pd.DataFrame])
@pytest.mark.parametrize("n", [3, 4])
def test_a_kernel_may_be_uneven_in_its_last_digits(hold, n):
    kernel = np.full((n, n), 0.25)
    np.fill_diagonal(kernel, 1)
    kernel[0, 1] = np.nextafter(0.25, 0)
    assert set(read(LIST[:n], hold(kernel)).values()) == {0.25}
    kernel[0, 1] = 0.2499
    with pytest.raises(rc.InputError):
        read(LIST[:n], hold(kernel))


def test_triples_and_arrays_add_up(caplog):
    doubled = {pair: 2 * w for pair, w in EXPECTED.items()}
    assert read(LIST, both_ways(NUMBERED)) == read(LIST, np.array(NUMBERED * 2)) == doubled
    assert caplog.text.count("counts twice") == 1
