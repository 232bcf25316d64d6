"""One graph, written in many ways. Each is read rightly, or refused with a flag that then reads it rightly."""

import gzip
import io
import zipfile

import openpyxl
import pytest

import rangeclust as rc

# The path 10 – 12 – 30 – 35. Edges are compared by the values at their ends, so the order of the rows is free.
WEIGHTED = {(10, 12): 50, (12, 30): 1, (30, 35): 50}
PLAIN = dict.fromkeys(WEIGHTED, 1)

BARE = "v\n10\n12\n30\n35\n"
TREES = "Ash", "Beech", "Cedar", "Elm"


def table(title, ids):
    """The rows are out of order, so that matching by position goes wrong."""
    return f"{title},v\n" + "".join(f"{ids[i]},{(10, 12, 30, 35)[i]}\n" for i in (2, 0, 3, 1))


NAMED = table("name", TREES)


def lines(ids, pattern="{},{},{}\n"):
    return "".join(pattern.format(ids[i], ids[i + 1], w) for i, w in enumerate((50, 1, 50)))


def gml(ids, labels=None, order=(1, 3, 0, 2)):
    nodes = (f'node [ id "{ids[i]}"' + (f' label "{labels[i]}" ]\n' if labels else " ]\n") for i in order)
    return "graph [\n" + "".join(nodes) + lines(ids, 'edge [ source "{}" target "{}" weight {} ]\n') + "]"


def graphml(ids, prefix=""):
    body = "<graphml><graph>" + "".join(f'<node id="{name}"/>' for name in ids)
    body += lines(ids, '<edge source="{}" target="{}"><data key="weight">{}</data></edge>') + "</graph></graphml>"
    if prefix:
        body = body.replace("</", "\0").replace("<", f"<{prefix}:").replace("\0", f"</{prefix}:")
    return body.replace("graphml>", f'graphml xmlns:{prefix or "x"}="urn:x">', 1)


def read(folder, values, graph, name="g.txt", **flags):
    (folder / "v.csv").write_text(values, "utf-8")
    (folder / name).write_bytes(graph.encode() if isinstance(graph, str) else graph)
    problem = rc.read_problem(folder / "v.csv", "range-cut", graph=folder / name, column="v", **flags)
    found = {tuple(sorted((problem.values[i], problem.values[j]))): w for i, j, w in problem.edges}
    assert len(found) == len(problem.edges)
    return found


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


MATRIX = ["0,50,0,0", "50,0,1,0", "0,1,0,50", "0,0,50,0"]
IN_ORDER = (0, 1, 2, 3)
SERIAL = (2, 0, 3, 1)  # with gml's usual order, these ids count up from 0

READ = [
    # Names that differ in case, spacing or zeros.
    (NAMED, gml([name.upper() for name in TREES])),
    (NAMED, lines([name.lower() for name in TREES])),
    (
        table("town", ["New York", "Los Angeles", "Straße", "Évry"]),
        gml(["NEW_YORK", "los  angeles", "STRASSE", "ÉVRY"]),
    ),
    (table("name", "aAbB"), lines("aAbB")),
    (table("fips", ["01", "02", "03", "04"]), lines([1, 2, 3, 4])),
    (table("zone", [1, 2, 3, 4]), lines(["001", "002", "003", "004"])),
    (table("id", ["1.0", "2.0", "3.0", "4.0"]), gml([1, 2, 3, 4])),
    ("v,node\n30,2\n10,0\n35,3\n12,1\n", lines([0, 1, 2, 3])),
    (table("id", [1, 2, 3, 4]), "p edge 4 3\n" + lines([1, 2, 3, 4], "e {} {} {}\n")),
    (",id,v\n0,2,30\n1,0,10\n2,3,35\n3,1,12\n", lines([0, 1, 2, 3])),
    # Gaps.
    (table("id", [1, 2, 4, 5]), lines([1, 2, 4, 5])),
    (table("id", [0, 1, 2, 4]), gml([0, 1, 2, 4])),
    (table("id", [1, 2, 3, 4]) + "9,99\n", lines([1, 2, 3, 4])),
    (BARE, gml([5, 10, 15, 20], order=IN_ORDER)),
    # Labels.
    (BARE, gml(SERIAL, [0, 1, 2, 3])),
    (BARE, gml(SERIAL, [1, 2, 3, 4])),
    (NAMED, gml(SERIAL, [name.lower() for name in TREES])),
    (table("id", [0, 1, 2, 3]), gml(SERIAL, [0, 1, 2, 3])),
    (table("code", [70, 80, 90, 95]), gml(SERIAL, [70, 80, 90, 95])),
    (table("id", [7, 8, 9, 11]), gml([7, 8, 9, 11], TREES)),
    (BARE, gml([0, 1, 2, 3], [1, 1, 0, 0])),
    (NAMED, gml(IN_ORDER, TREES).replace("label", "tree")),
    (table("fips", [70, 80, 90, 95]), gml(IN_ORDER, [70, 80, 90, 95]).replace("label", "GEOID")),
    # Positions that nothing contradicts.
    ("name,v\nD,10\nC,12\nB,30\nA,35\n", lines([0, 1, 2, 3])),
    ("name,v\nD,10\nC,12\nB,30\nA,35\n", graphml(["n0", "n1", "n2", "n3"])),
    ("id,v\n1,10\n2,12\n3,30\n4,35\n", lines([0, 1, 2, 3])),
    ("id,v\n104,10\n101,12\n103,30\n102,35\n", lines([1, 2, 3, 4])),
    ("rank,v\n4,10\n3,12\n2,30\n1,35\n", lines([1, 2, 3, 4])),
    ("group,v\n1,10\n1,12\n2,30\n2,35\n", lines([1, 2, 3, 4])),
    # The first line.
    (NAMED, "state_a,state_b,trips\n" + lines(TREES)),
    (NAMED, "from,to,2020\n" + lines(TREES)),
    (NAMED, "Borders of the wood\n\nvon,nach,Gewicht\n" + lines(TREES)),
    (NAMED, "0,1,2\n" + lines(TREES)),
    (NAMED, "weight,to_id,from_id\n" + lines(TREES, "{2},{0},{1}\n")),
    (NAMED, "id,neighbor_id,trips\n" + lines(TREES)),
    (NAMED, '"from" "to" "weight"\n"1" "Ash" "Beech" 50\n"2" "Beech" "Cedar" 1\n"3" "Cedar" "Elm" 50\n'),
    (NAMED, "Beech,Cedar,\nAsh,Beech,50\nCedar,Elm,50\n"),
    (table("name", "abcd"), "a,b,weight\n" + lines("abcd")),
    ("v,name\n10,#1\n12,#2\n30,#3\n35,#4\n", lines(["#1", "#2", "#3", "#4"])),
    (BARE, "4 3\n" + lines([1, 2, 3, 4], "{} {} {}\n")),
    (BARE, "4,3,\n" + lines([0, 1, 2, 3])),
    (BARE, "4 4 3\n" + lines([1, 2, 3, 4], "{} {} {}\n")),
    (BARE, "4\n3\n" + lines([0, 1, 2, 3], "{} {} {}\n")),
    (BARE, "2020 edition\n" + lines([1, 2, 3, 4])),
    (BARE, "4,3,50\n1,2,50\n2,3,1\n"),
    (NAMED, "4 3\n" + lines(TREES, "{} {} {}\n")),
    (BARE, "3 4\n" + lines([1, 2, 3, 4], "{} {} {}\n")),
    (BARE, ",0,1,2\n0,0,1,50\n1,1,2,1\n2,2,3,50\n"),
    (BARE, ",0,1,2\n1,1,2,1\n0,0,1,50\n2,2,3,50\n"),
    (table("name", "uvwx"), lines("uvwx")),
    # As people type them.
    (NAMED, "| from | to | weight |\n|---|---|--:|\n" + lines(TREES, "| {} | {} | {} |\n")),
    (NAMED, lines(TREES, "{} -- {} {}\n")),
    (BARE, "1 2 50 # a bridge\n2 3 1\n3 4 50\n"),
    # Matrices.
    (BARE, "\n".join(MATRIX)),
    (BARE, "0 50 0 0\n0 0 1 0\n0 0 0 50\n0 0 0 0\n"),
    (BARE, "0,1,2,3\n" + "\n".join(MATRIX)),
    (BARE, '"",V1,V2,V3,V4\n' + "\n".join(f"{i},{row}" for i, row in enumerate(MATRIX, 1))),
    (NAMED, ",".join(TREES) + "\n" + "\n".join(MATRIX)),
    (NAMED, "\n".join(f"{name},{row}" for name, row in zip(TREES, MATRIX))),
    (NAMED, ",".join(TREES) + "\n" + "\n".join(f"{name},{row}" for name, row in zip(TREES, MATRIX))),
    (NAMED, "tree;Elm;Cedar;Beech;Ash\nAsh;;;50;-\nBeech;;1;-;50\nCedar;50;-;1;\nElm;-;50;;\n"),
    # Formats.
    (table("id", [11, 22, 33, 44]), "0 4 towns ID\n" + lines([11, 22, 33, 44], "{0} {1} {2}\n{1} {0} {2}\n")),
    (BARE, graphml([0, 1, 2, 3], "g")),
    (NAMED, lines(TREES, "{} {} {{'capacity': {}, 'kind': 'road'}}\n")),
    (BARE, "%%MatrixMarket matrix coordinate real symmetric\n% 4 4 3\n" + lines([1, 2, 3, 4], "{1} {0} {2}\n")),
    (table("name", "丁乙丙甲"), ('<?xml version="1.0" encoding="GBK"?>' + graphml("丁乙丙甲")).encode("gbk")),
    (BARE, workbook(edges=[[4, 3], [1, 2, 50], [2, 3, 1], [3, 4, 50]])),
]


@pytest.mark.parametrize(("values", "graph"), READ, ids=range(len(READ)))
def test_read_on_evidence(tmp_path, values, graph):
    assert read(tmp_path, values, graph) == WEIGHTED


EDGE_SHEET = [["from", "to", "weight"], ["Ash", "Beech", 50], ["Beech", "Cedar", 1], ["Cedar", "Elm", 50]]
CYRILLIC = ["Ясень", "Бук", "Кедр", "Вяз"]
# One sign speaks against reading these by position.
DOUBTED = [
    ("name,v\nA,10\nB,12\nC,30\nD,35\n", gml(IN_ORDER, TREES, IN_ORDER)),
    ("v,rooms\n10,3\n12,1\n30,4\n35,2\n", lines([1, 2, 3, 4])),
    ("id,v\n1,10\n2,12\n4,30\n5,35\n", lines([1, 2, 3, 4])),
    ("plot,v\nP3,10\nP1,12\nP4,30\nP2,35\n", lines([1, 2, 3, 4])),
    (BARE, gml([20, 5, 15, 10], order=IN_ORDER)),
    ("id,v\n2,10\n0,12\n3,30\n1,35\n", "p edge 4 3\n" + lines([1, 2, 3, 4], "e {} {} {}\n")),
    ("id,v\n2,10\n0,12\n3,30\n1,35\n", graphml(["n0", "n1", "n2", "n3"])),
    (BARE, graphml(["v3", "v1", "v4", "v2"])),
]


@pytest.mark.parametrize(("values", "graph"), DOUBTED, ids=range(len(DOUBTED)))
def test_a_doubt_about_positions_is_a_note_that_a_flag_ends(tmp_path, caplog, values, graph):
    assert read(tmp_path, values, graph, match_by="position") == WEIGHTED
    assert not caplog.text
    assert read(tmp_path, values, graph) == WEIGHTED
    assert "line" in caplog.text
    assert "--id-column" in caplog.text


SETTLED = [
    (BARE, gml([0, 1, 2, 3], [3, 1, 0, 2]), {"match_by": "id"}),
    (BARE, gml([3, 1, 0, 2], [0, 1, 2, 3]), {"match_by": "label"}),
    ("a,b,v\nw,x,10\nx,w,12\ny,z,30\nz,y,35\n", lines("wxyz"), {"id_column": "a"}),
    (NAMED, lines(TREES) + "Source: atlas\n", {"graph_skip_footer": 1}),
    (NAMED, lines(TREES) + "Total,,101\nSource: atlas,,\n", {"graph_skip_footer": 2}),
    (BARE, "0,1,2\n" + lines([0, 1, 2, 3]), {"graph_skip_rows": 1}),
    (BARE, "4 3 1\n" + lines([1, 2, 3, 4], "{} {} {}\n"), {"graph_skip_rows": 1}),
    (BARE, "nodes: 4 total\nedges: 3 total\n" + lines([1, 2, 3, 4], "{} {} {}\n"), {"graph_skip_rows": 2}),
    (NAMED, lines(TREES) + "Total,all,101\n", {"graph_skip_footer": 1}),
    (BARE, lines([1, 2, 3, 4]) + "-1,-1,0\n", {"graph_skip_footer": 1}),
    (BARE, lines([1, 2, 3, 4], "{} {} {},0\n"), {"graph_delimiter": "space"}),
    (NAMED, workbook(values=[[1]], edges=EDGE_SHEET), {"graph_sheet": "edges"}),
    (NAMED, lines(TREES, "{}\t{}\t{},000\n"), {"graph_decimal": ","}),
    (NAMED, lines(TREES, "{}:{}:{}\n"), {"graph_delimiter": ":"}),
]


@pytest.mark.parametrize(("values", "graph", "flags"), SETTLED, ids=range(len(SETTLED)))
def test_a_refusal_names_a_flag_that_works(tmp_path, values, graph, flags):
    (flag,) = flags
    with pytest.raises(rc.InputError, match="--" + flag.replace("_", "-")):
        read(tmp_path, values, graph)
    assert read(tmp_path, values, graph, **flags) == WEIGHTED


@pytest.mark.parametrize("gap", [" ", "\t", ",", ";"])
def test_a_line_that_may_be_counts_or_an_edge(tmp_path, gap):
    graph = "4 3\n1 2\n2 3\n2 4\n".replace(" ", gap)
    with pytest.raises(
        rc.InputError, match=r"may be an edge, or the numbers.*--graph-format edges.*--graph-skip-rows 1"
    ):
        read(tmp_path, BARE, graph)
    assert len(read(tmp_path, BARE, graph, graph_format="edges")) == 4
    assert len(read(tmp_path, BARE, graph, graph_skip_rows=1)) == 3
    assert read(tmp_path, BARE, "4 3\n0 1\n1 2\n2 3\n".replace(" ", gap)) == PLAIN
    assert read(tmp_path, NAMED, ("4 3\n" + lines(TREES, "{} {}\n")).replace(" ", gap)) == PLAIN


@pytest.mark.parametrize(
    ("graph", "note"),
    [
        (lines([1, 2, 3, 4], "{};{};{},000\n"), "--graph-decimal overrides"),
        (lines([1, 2, 3, 4]) + "#1,4,7\n", "line 4 of the graph as a comment"),
        (gml(SERIAL, [1, 2, 3, 4]), "labels are numbers in another order"),
        (gml(IN_ORDER, TREES[::-1]), "node 'Elm' took the first"),
    ],
    ids=range(4),
)
def test_noted(tmp_path, caplog, graph, note):
    assert read(tmp_path, BARE, graph) == WEIGHTED
    assert note in caplog.text


@pytest.mark.parametrize(
    ("values", "graph", "expected", "note"),
    [
        (BARE, "0,1,2\n1,2,0.5\n", {(10, 12): 2, (12, 30): 0.5}, "line 1 of the graph as an edge"),
        (BARE, "3 2\n0 1\n1 3\n", {(30, 35): 1, (10, 12): 1, (12, 35): 1}, "line 1 may be an edge"),
        (NAMED, "Ashe,Elms\nBeech,Cedar\n", {(12, 30): 1}, "line 1 of the graph as its header"),
        ("v\n1\n2\n3\n", "1,2,3\n2,3,1\n3,1,2\n", {(1, 2): 3, (2, 3): 1, (1, 3): 2}, "line 1 as edges"),
    ],
)
def test_one_sign_against_the_first_line_is_a_note(tmp_path, caplog, values, graph, expected, note):
    assert read(tmp_path, values, graph) == expected
    assert note in caplog.text


def test_three_rows_of_three(tmp_path):
    values, both = "v\n10\n12\n30\n", "0,1,2\n1,0,2\n2,2,0\n"
    with pytest.raises(rc.InputError, match="adjacency matrix"):
        read(tmp_path, values, both)
    assert read(tmp_path, values, both, graph_format="matrix") == {(10, 12): 1, (10, 30): 2, (12, 30): 2}
    assert read(tmp_path, values, both, graph_format="edges") == {(10, 12): 2}
    assert read(tmp_path, values, "0,50,0\n50,0,1\n0,1,0\n") == {(10, 12): 50, (12, 30): 1}


def test_the_graph_has_an_encoding_of_its_own(tmp_path):
    graph = lines(CYRILLIC).encode("cp1251")
    assert read(tmp_path, table("name", CYRILLIC), graph, graph_encoding="cp1251") == WEIGHTED


@pytest.mark.parametrize(
    ("values", "graph", "message"),
    [
        (NAMED, "Oak,Elm\nBeech,Cedar\n", "line 1: node 'Oak' has no value"),
        (NAMED, "Ash,Beech\nBeech,Cedar,1\nCedar,Elm,50\n", "line 1 is no edge"),
        (NAMED, "Ash;Beech;50\nBeech,Cedar,1\nCedar,Elm,50\n", "line 1 is no edge, [^:]*: write one edge"),
        (BARE, "1 2\n2 1 3\n3 2 4\n4 3\n", "line 2 is no edge, [^:]*: write one edge"),
        (BARE, workbook(edges=[["a", "b", "c"], [1, 2, "=50"], [3, 4, "=1"]]), "no saved result"),
        (NAMED, "\n".join([",".join(TREES), *MATRIX]).replace("1", "l", 1), "matrix, but line 3 holds 'l'"),
        (NAMED, "\n".join(["Ash,Beech,Cedar,Elm,sum", *(f"{row},51" for row in MATRIX[:3])]), "'sum' is no node"),
        (NAMED, gml(["Ash", "ASH", "Cedar", "Elm"]), "'ASH' and 'Ash' both match"),
        (NAMED, gml(SERIAL, ["Ash", "Ash", "Cedar", "Elm"]), "appears twice"),
        (table("name", ["ab", "AB", "c", "d"]), "Ab,c\n", "Did you mean 'ab' or 'AB'"),
        (table("geoid", ["05US9", "05US7", "05US5", "05US8"]), graphml([9, 7, 5, 8]), "not in column 'geoid'"),
        (NAMED, graphml(["Ash", "Beech", "Cedar", "Elms"]), "Did you mean 'Elm'"),
        (BARE, lines(TREES), "the values have none"),
        (BARE, "4 5\n1 2 50\n2 3 1\n3 4 50\n", "claims 5 edges"),
        (BARE, "5 3\n1 2 50\n2 3 1\n3 4 50\n", "claims 5 nodes"),
        (BARE, "0,1,0,0\n0,0,1,0\n1,0,0,1\n0,0,1,0\n", "two different weights.*--combine"),
        (BARE + "40\n", "\n".join(MATRIX), "4 nodes, but there are 5 values"),
        (BARE, "*Vertices 4\n*Edges\n1 2\n", "Pajek files are not read"),
        (BARE, '<?xml version="1.0"?>\n<gexf version="1.2"/>', "GEXF"),
        (BARE, "// a path\nstrict graph G {\n0 -- 1;\n}", "DOT"),
        (BARE, ">>graph6<<Ch\n", "graph6"),
        (BARE, "Ch\n", "graph6"),
        (BARE, '{"nodes": [{"id": 0}], "links": []}', "JSON"),
    ],
    ids=lambda text: str(text)[:12],
)
def test_refused(tmp_path, values, graph, message):
    with pytest.raises(rc.InputError, match=message):
        read(tmp_path, values, graph)


def test_a_packed_file_goes_by_its_inner_name(tmp_path):
    metis, buffer = b"4 3\n2\n1 3\n2 4\n3\n", io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("path.graph", metis)
    assert read(tmp_path, BARE, gzip.compress(metis), "path.graph.gz") == PLAIN
    assert read(tmp_path, BARE, buffer.getvalue(), "download.zip") == PLAIN
    assert read(tmp_path, BARE, gzip.compress(b"4\n1 2 50\n2 3 1\n3 4 50\n"), "w.gwt.gz") == WEIGHTED
    with pytest.raises(rc.InputError, match="adjacency list"):
        read(tmp_path, BARE, gzip.compress(b"0 1 2\n1 2 3\n"), "g.adjlist.gz")
