import io
import json
from fractions import Fraction

import networkx as nx
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

import rangeclust as rc
from support import public_data


def read(folder, graph, values, name="graph.txt", **flags):
    """`graph` is a path or the content of a file; `values` is a count or the text of a table."""
    if isinstance(graph, str | bytes):
        (folder / name).write_bytes(graph.encode() if isinstance(graph, str) else graph)
        graph = folder / name
    (folder / "values.csv").write_text("value\n" + "5\n" * values if isinstance(values, int) else values)
    return rc.read_problem(folder / "values.csv", "range-cut", 1, graph=graph, **flags)


def weights(problem):
    found = {(min(i, j), max(i, j)): w for i, j, w in problem.edges}
    assert len(found) == len(problem.edges)
    return found


@pytest.mark.parametrize(
    ("name", "values", "count", "total"),
    [
        ("tiny_01.graph", 7, 11, 11),
        ("tiny_03.graph", 7, 11, 27),
        ("example.graph", 4, 2, 2),
        ("myciel3.col", 11, 20, 20),
        ("queen5_5.col", 25, 160, 160),
        ("chesapeake.mtx", 39, 170, 170),
        ("alphabet.edgelist", "name,v\na,1\nb,2\nc,3\nd,4\ne,5\n", 4, 11),
        ("comments.edgelist", 10, 10, 10),
        ("spaceseparated_weighted.edgelist", 3, 3, 9),
        ("karate.gml", 34, 78, 78),
        ("yed.graphml", 3, 2, 2),
        ("default-attrs.graphml", 3, 2, 2),
        ("states48.gal", 48, 107, 107),
        ("sids2.gal", 100, 231, 231),
    ],
)
def test_public_samples(tmp_path, name, values, count, total):
    found = weights(read(tmp_path, public_data(f"formats/{name}"), values))
    assert (len(found), sum(found.values())) == (count, total)


@pytest.mark.parametrize(
    ("name", "n", "message"),
    [
        ("jazz2double.graph", 5, "'5'–'3' has two different weights"),
        ("Ragusa16.mtx", 24, "'3'–'5' has two different weights, '1' and '2'"),
        ("LFAT5.mtx", 14, "negative"),
        ("weighted.gml", 2, "negative"),
    ],
)
def test_public_samples_that_are_refused(tmp_path, name, n, message):
    with pytest.raises(rc.InputError, match=message):
        read(tmp_path, public_data(f"formats/{name}"), n)


def test_graphml_defaults_apply():
    problem = rc.read_problem(public_data("formats/default-attrs.graphml"), "range-cut", column="age")
    assert (list(problem.values), len(problem.edges)) == ([30, 20, 20], 2)


@pytest.mark.parametrize(
    ("name", "n", "cut"), [("karate", 34, 10), ("chesapeake", 39, 46), ("lesmis", 77, 61), ("polbooks", 105, 19)]
)
def test_the_reduction_finds_the_known_bisections(tmp_path, name, n, cut):
    reduction = rc.reduce_bisection(n, read(tmp_path, public_data(f"graphs/{name}.graph"), n).edges)
    solution = rc.solve(reduction.problem)
    assert (solution.status, reduction.cut(solution.labels)) == ("optimal", cut)


def written_by(writer, *arguments, **options):
    buffer = io.BytesIO()
    writer(*arguments, buffer, **options)
    return buffer.getvalue()


def matrix(graph, dense=False, symmetry="symmetric"):
    array, buffer = nx.to_scipy_sparse_array(graph, dtype=float), io.BytesIO()
    scipy.io.mmwrite(buffer, array.toarray() if dense else array, symmetry=symmetry)
    return buffer.getvalue()


def metis(graph):
    rows = [" ".join(f"{v + 1} {graph[u][v]['weight']}" for v in graph[u]) for u in graph]
    return "\n".join([f"{len(graph)} {graph.size()} 001", *rows])


def dimacs(graph):
    rows = [f"e {u + 1} {v + 1} {w}" for u, v, w in graph.edges(data="weight")]
    return "\n".join(["c a graph", f"p edge {len(graph)} {graph.size()}", *rows])


def gal(graph):
    return f"{len(graph)}\n" + "".join(f"{u} {len(graph[u])}\n{' '.join(map(str, graph[u]))}\n" for u in graph)


WRITERS = {
    "g.graphml": lambda graph: written_by(nx.write_graphml, graph),
    "directed.graphml": lambda graph: written_by(nx.write_graphml, graph.to_directed()),
    "g.gml": lambda graph: written_by(nx.write_gml, graph),
    "g.edgelist": lambda graph: written_by(nx.write_edgelist, graph),
    "g.csv": lambda graph: nx.to_pandas_edgelist(graph).to_csv(),
    "g.tsv": lambda graph: written_by(nx.write_weighted_edgelist, graph.to_directed(), delimiter="\t"),
    "g.mtx": matrix,
    "general.mtx": lambda graph: matrix(graph, symmetry="general"),
    "dense.mtx": lambda graph: matrix(graph, dense=True),
    "dense-general.mtx": lambda graph: matrix(graph, dense=True, symmetry="general"),
    "g.graph": metis,
    "g.col": dimacs,
    "g.gal": gal,
}


@st.composite
def graphs(draw):
    graph = nx.empty_graph(draw(st.integers(2, 7)))
    for u, v in draw(st.lists(st.sampled_from(sorted(nx.non_edges(graph))), min_size=1)):
        graph.add_edge(u, v, weight=draw(st.integers(1, 4000)) / 4)
    return graph


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=30)
@given(graph=graphs(), encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]), end=st.sampled_from(["\n", "\r\n"]))
def test_round_trip(tmp_path, name, graph, encoding, end):
    text = WRITERS[name](graph)
    content = (text.decode() if isinstance(text, bytes) else text).replace("\n", end).encode(encoding)
    expected = {(u, v): 1 if name == "g.gal" else Fraction(w) for u, v, w in graph.edges(data="weight")}
    assert weights(read(tmp_path, content, len(graph), name, first_node=0)) == expected


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=60)
@given(graph=graphs(), data=st.data())
def test_a_damaged_file_gives_a_problem_or_an_input_error(tmp_path, name, graph, data):
    text = WRITERS[name](graph)
    content = bytearray(text.encode() if isinstance(text, str) else text)
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(content)))
        junk = st.binary(max_size=3) | st.sampled_from([b"\n", b" ", b"0", b"-", b"]", b'"', b"9" * 30, "²".encode()])
        content[at : at + data.draw(st.sampled_from([0, 1, 5, 10**6]))] = data.draw(junk)
    try:
        assert read(tmp_path, bytes(content), len(graph), name).n == len(graph)
    except rc.InputError as error:
        assert name in str(error)


NAMED = "name,v\nb,1\na,2\nc,3\n"
LONG = "0.12345678901234567890123"


@pytest.mark.parametrize(
    ("graph", "values", "flags", "expected"),
    [
        ("from,to,weight\na,b,2\nb,a,2\nc,a,inf\n", NAMED, {}, {(0, 1): 2, (1, 2): float("inf")}),
        ("weight;target;source\n1,5;a;b\n", NAMED, {}, {(0, 1): 1.5}),
        ("a b 1\nb a 3\n", NAMED, {"combine": "mean"}, {(0, 1): 2}),
        ("a b 1\na b 3\n", NAMED, {"combine": "sum"}, {(0, 1): 4}),
        ("a b 7\n", NAMED, {"weight_column": "none"}, {(0, 1): 1}),
        ("a b 0.5\n", "name;v\nb;1,250\na;2\n", {"decimal": ","}, {(0, 1): 0.5}),
        ("id,u,v,key\n0,0,2,0\n1,1,2,0\n", 3, {}, {(0, 2): 1, (1, 2): 1}),
        ("a b {'colour': 'red', 'capacity': 3}\n", NAMED, {"weight_column": "capacity"}, {(0, 1): 3}),
        ('a b {"weight": 3}\n', NAMED, {}, {(0, 1): 3}),
        ("from,to,weight\na,b,\nc,a,5\n", NAMED, {}, {(0, 1): 1, (1, 2): 5}),
        ("1 3\n", 3, {}, {(0, 2): 1}),
        ("0 1\n", 3, {}, {(0, 1): 1}),
        ("1 2\n", 3, {"first_node": 0}, {(1, 2): 1}),
        ("10 30\n", "id,v\n30,1\n20,2\n10,3\n", {"id_column": "id"}, {(0, 2): 1}),
        ("a b\nb c\n", "name,v\na,\nb,2\nc,3\n", {"drop_missing": True}, {(0, 1): 1}),
        (
            "3\n70 1\n80\n80 1\n70\n90 0\n",
            "code,v\n90,1\n80,2\n70,3\n",
            {"graph_format": "gal", "column": "v"},
            {(1, 2): 1},
        ),
        (f"p edge 2 1\ne 1 2 {LONG}", 2, {}, {(0, 1): Fraction(LONG)}),
        (
            f"graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 value {LONG} ] ]",
            2,
            {},
            {(0, 1): Fraction(LONG)},
        ),
        (
            'graph [ node [ id 0 label "c" ] node [ id 1 label "a" ] edge [ source 0 target 1 ] ]',
            NAMED,
            {},
            {(1, 2): 1},
        ),
    ],
)
def test_readings(tmp_path, graph, values, flags, expected):
    assert weights(read(tmp_path, graph, values, **flags)) == expected


@pytest.mark.parametrize(
    ("graph", "values", "flags", "message"),
    [
        ("1 2\n", 3, {}, "--first-node"),
        ("0 3\n", 3, {}, "line 1: node 3 has no value"),
        ("a b\na z\n", NAMED, {}, "line 2: node 'z' has no value"),
        ("a b\n", NAMED + "a,4\n", {}, "'a' appears twice: line 3 .* line 5"),
        ("a b 1\nb a 2\n", NAMED, {}, "line 2: edge 'b'–'a' has two different weights.*--combine"),
        ("a b\na b\n", NAMED, {}, "listed twice.*--combine"),
        ("5 5\n2 5\n1 3\n2 4\n3 5\n4 1\n", 5, {}, "--graph-format metis"),
        ("4 2\n1 2\n3 4\n", 4, {}, "line 1 may be an edge, or the numbers"),
        ("3 2\n2\n1 3\n", 3, {"graph_format": "metis"}, "3 does not list 2"),
        ("2 1\n1\n0\n", 2, {"graph_format": "metis"}, "line 3 names node '0'"),
        ("p edge 3 3\ne 1 2\n", 3, {}, "claims 3 edges, but there are 1"),
        ("p edge 4 1\ne 1 2\n", 3, {}, "node '4' has no value"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 2\n", 2, {}, "square"),
        ("graph [ node [ id 1 ] node [ id 1 ] ]", 2, {}, "appears twice"),
        ("graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", 1, {}, "line 2: an edge ends at '2'"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', 2, {}, "entity"),
    ],
)
def test_refusals(tmp_path, graph, values, flags, message):
    with pytest.raises(rc.InputError, match=message):
        read(tmp_path, graph, values, **flags)


@pytest.mark.parametrize(("name", "write"), [("g.gml", nx.write_gml), ("g.graphml", nx.write_graphml)])
def test_a_graph_with_attributes_is_the_whole_input(cli, tmp_path, name, write):
    graph = nx.Graph([("x", "y", {"weight": 0.1}), ("y", "z")])
    nx.set_node_attributes(graph, {"x": {"age": 7, "size": 1}, "y": {"age": 2.5}, "z": {"age": 9}})
    write(graph, tmp_path / name)
    assert "'age', 'size'" in cli("solve", name).stderr
    cli("export", name, "--objective", "range-cut", "--column", "Age", "--to", "out.json")
    instance = json.loads((tmp_path / "out.json").read_text())
    assert (instance["values"], instance["edges"]) == ([7, "2.5", 9], [[0, 1, "0.1"], [1, 2, 1]])


@pytest.mark.parametrize(
    ("graph", "values", "note"),
    [
        ("from,to,year\na,b,1990\n", NAMED, "weights from 'year'"),
        ("from,to,distance\na,b,5 km\n", NAMED, "with weight 1"),
        ("a b {'length': 3}\n", NAMED, "count 1, though they have 'length'"),
        ("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 year 3 ] ]", 2, "though they have 'year'"),
        ("from,to,similarity,capacity\na,b,1,2\n", NAMED, "from 'capacity', not 'similarity'"),
        ("from,to,capacity\na,b,\na,c,2\n", NAMED, "count 1, first line 2"),
        ("0,1,1\n1,1,4\n", 3, "to itself"),
        ("A,b\n", NAMED, "'A' to 'a'"),
        ("von,nach\na,b\n", NAMED, "line 1 of the graph as its header"),
    ],
)
def test_a_doubtful_reading_gets_a_note(tmp_path, caplog, graph, values, note):
    read(tmp_path, graph, values, column="v" if values == NAMED else "value")
    assert note in caplog.text
