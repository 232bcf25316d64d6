"""Which format a graph file has, and reading it in that format."""

import re
from collections.abc import Container
from contextlib import suppress
from pathlib import PurePath

import numpy as np

from rangeclust.formats.files import decode, opening
from rangeclust.formats.graphs.edge_table import read_edge_table
from rangeclust.formats.graphs.line_graphs import read_dimacs, read_gal, read_metis, read_mtx
from rangeclust.formats.graphs.listing import Listing
from rangeclust.formats.graphs.markup_graphs import read_gml, read_graphml
from rangeclust.formats.options import Reading
from rangeclust.formats.tables.spreadsheets import is_binary_table
from rangeclust.formats.tables.table import Table
from rangeclust.problems.errors import InputError

_SUFFIXES = {".graph": "metis", ".metis": "metis", ".col": "dimacs", ".clq": "dimacs"}
_SUFFIXES |= {f".{name}": name for name in ("dimacs", "mtx", "graphml", "gml", "gal")}
_OPENINGS = {
    "mtx": re.compile(r"%+MatrixMarket", re.IGNORECASE),
    "graphml": re.compile(r"<.*<graphml|<graphml", re.DOTALL),
    "gml": re.compile(r"(?:(?:#|Creator|Version)[^\r\n]*+\s*+)*+graph\s*\["),
    "dimacs": re.compile(r"(?:c\b[^\r\n]*+\s*+)*+p +[a-z]+ +\d+ +\d+"),
}
_BY_LINES = {"metis": read_metis, "dimacs": read_dimacs, "mtx": read_mtx, "gal": read_gal}


def graph_format(content: bytes, name: str) -> str | None:
    """The format that a file's opening or else its name gives away."""
    if is_binary_table(content):
        return None
    head = opening(content, 50_000).decode("latin-1")
    shown = (kind for kind, pattern in _OPENINGS.items() if pattern.match(head))
    return next(shown, _SUFFIXES.get(PurePath(name).suffix.lower()))


def read_graph(content: bytes, kind: str, reading: Reading) -> Listing:
    if kind == "graphml" and not reading.encoding:
        text, guessed = decode(content)
        return read_graphml(content if guessed else text, reading.weight_column)  # else XML names its encoding
    text = decode(content, reading.encoding)[0].replace("\r\n", "\n").replace("\r", "\n")
    if kind in _BY_LINES:
        return _BY_LINES[kind](text)
    return (read_gml if kind == "gml" else read_graphml)(text, reading.weight_column)


def read_any_graph(content: bytes, name: str, reading: Reading, known: Container[str]) -> Listing:
    """`known` holds the names that nodes may have."""
    kind = reading.graph_format or graph_format(content, name)
    if kind == "metis" and not reading.graph_format:
        try:
            return read_graph(content, kind, reading)
        except InputError as error:
            raise InputError(f"{error} (it was read as METIS; --graph-format overrides this)") from None
    if kind not in (None, "edges"):
        return read_graph(content, str(kind), reading)
    if kind is None and name.lower().endswith(".adjlist"):
        raise InputError("adjacency lists are not read: save the graph as an edge list, GraphML or GML")
    if kind is None and re.match(rb"\s*+(?:%.*+\s*+)*+\d++(?:[ \t]|\r?\n)", content[:50_000]):
        for other in ("metis", "gal"):  # neither has a mark of its own
            if _has_edges_as(other, content, reading):
                raise InputError(
                    f"it reads as {other}, but its name does not say so: give --graph-format {other} or edges"
                )
    listing = read_edge_table(content, reading, known)
    if kind is None and _starts_with_counts(listing):
        raise InputError(
            f"{listing.place(0)} may be an edge, or the numbers of nodes and edges:"
            " delete that line, or give --graph-format edges to keep it"
        )
    return listing


def _has_edges_as(kind: str, content: bytes, reading: Reading) -> bool:
    with suppress(InputError):
        return bool(read_graph(content, kind, reading).tails)
    return False


def _starts_with_counts(listing: Listing) -> bool:
    if listing.weights is not None or listing.delimiter != "space" or listing.heads[0] != str(len(listing.heads) - 1):
        return False
    ends = [*listing.tails, *listing.heads[1:]]
    return all(re.fullmatch("[0-9]{1,9}", end) for end in ends) and max(map(int, ends)) == int(ends[0]) > 1


def node_table(listing: Listing) -> Table:
    """A row for each node, with its id and its attributes."""
    if not listing.attributes or listing.nodes is None:
        raise InputError("its nodes carry no values: give a table of values as FILE, and this file as --graph")
    cells = np.array([list(listing.nodes), *listing.attributes.values()], dtype=object).T
    return Table(["node", *listing.attributes], cells, np.array(listing.node_lines))
