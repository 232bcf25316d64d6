"""Which format a graph file has, and reading it in that format."""

import re
from contextlib import suppress
from pathlib import PurePath

import numpy as np

from rangeclust.formats.files import decode, opening
from rangeclust.formats.graphs.edge_table import read_edge_table
from rangeclust.formats.graphs.known_nodes import Known
from rangeclust.formats.graphs.line_graphs import read_dimacs, read_gal, read_gwt, read_metis, read_mtx
from rangeclust.formats.graphs.listing import Listing
from rangeclust.formats.graphs.markup_graphs import read_gml, read_graphml
from rangeclust.formats.graphs.other_formats import refuse_by_hint, refuse_by_opening, refuse_look_alike
from rangeclust.formats.options import Reading
from rangeclust.formats.tables.spreadsheets import is_binary_table
from rangeclust.formats.tables.table import Table
from rangeclust.runtime.errors import InputError

_SUFFIXES = {".graph": "metis", ".metis": "metis", ".col": "dimacs", ".clq": "dimacs"}
_SUFFIXES |= {f".{name}": name for name in ("dimacs", "mtx", "graphml", "gml", "gal", "gwt")}
_SUFFIXES[".kwt"] = "gwt"
_TABLES = ("edges", "gset", "matrix")
_OPENINGS = {
    "mtx": re.compile(r"%+MatrixMarket", re.IGNORECASE),
    "graphml": re.compile(r"(?:<.*)?<(?:[\w.-]+:)?graphml", re.DOTALL),
    "gml": re.compile(r"(?:(?:#|Creator|Version)[^\r\n]*+\s*+)*+graph\s*\["),
    "dimacs": re.compile(r"(?:c\b[^\r\n]*+\s*+)*+p +[a-z]+ +\d+ +\d+"),
    "gwt": re.compile(r"0 +\d+ +[^\d\s]\S* +[^\d\s]\S* *\r?\n *\S+[ \t]+\S+[ \t]+[\d.]"),
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_BY_LINES = {"metis": read_metis, "dimacs": read_dimacs, "mtx": read_mtx, "gal": read_gal, "gwt": read_gwt}


def graph_format(content: bytes, name: str) -> str | None:
    """The format that a file's opening or else its name gives away."""
    if is_binary_table(content):
        return None
    head = opening(content, 50_000).decode("latin-1")
    for kind, pattern in _OPENINGS.items():
        if pattern.match(head):
            return kind
    refuse_by_opening(head)
    return _SUFFIXES.get(PurePath(name).suffix.lower())


def read_graph(content: bytes, kind: str, reading: Reading) -> Listing:
    if kind in _TABLES:
        raise InputError("its nodes carry no values: give a table of values as FILE, and this file as --graph")
    text, guessed = decode(content, reading.encoding)
    if guessed and kind == "graphml" and (declared := _XML_ENCODING.match(content)):
        text = decode(content, declared[1].decode())[0]
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if kind in _BY_LINES:
        return _BY_LINES[kind](text)
    return (read_gml if kind == "gml" else read_graphml)(text, reading.weight_column)


def read_any_graph(content: bytes, name: str, reading: Reading, known: Known) -> Listing:
    kind = reading.graph_format or graph_format(content, name)
    if kind == "metis" and not reading.graph_format:
        try:
            return read_graph(content, kind, reading)
        except InputError as error:
            raise InputError(f"{error} (it was read as METIS; --graph-format overrides this)") from None
    if kind not in (None, *_TABLES):
        return read_graph(content, str(kind), reading)
    if kind is None:
        refuse_look_alike(name)
    if kind is None and re.match(rb"\s*+(?:%.*+\s*+)*+\d++(?:[ \t]|\r?\n)", content[:50_000]):
        for other in ("metis", "gal"):  # neither has a mark of its own
            if _has_edges_as(other, content, reading):
                raise InputError(
                    f"it reads as {other}, but its name does not say so: give --graph-format {other} or edges"
                )
    try:
        return read_edge_table(content, reading, known)
    except InputError:
        if kind is None:
            refuse_by_hint(content, name)
        raise


def _has_edges_as(kind: str, content: bytes, reading: Reading) -> bool:
    with suppress(InputError):
        return bool(read_graph(content, kind, reading).tails)
    return False


def node_table(listing: Listing) -> Table:
    """A row for each node, with its id and its attributes."""
    if not listing.attributes or listing.nodes is None:
        raise InputError("its nodes carry no values: give a table of values as FILE, and this file as --graph")
    cells = np.array([list(listing.nodes), *listing.attributes.values()], dtype=object).T
    return Table(["node", *listing.attributes], cells, np.array(listing.node_lines))
