"""A graph as a file lists it, and from there to each edge once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from rangeclust.formats.files import MAX_CELLS
from rangeclust.formats.options import Reading
from rangeclust.formats.tables.cells import is_number, missing_cells, numbers
from rangeclust.problems.edges import Edges, weighted
from rangeclust.problems.exact.arrays import Array, ExactArray, as_items
from rangeclust.problems.exact.numbers import is_infinity
from rangeclust.problems.inputs.graphs.edge_columns import weight_attribute, with_default
from rangeclust.problems.inputs.graphs.node_names import Numbered, index_by_id, plain_words
from rangeclust.problems.inputs.graphs.repeated_edges import each_once
from rangeclust.problems.inputs.notes import Advice
from rangeclust.runtime.errors import InputError, quoted

NAMING = ("label", "name")  # the attributes that name a node
ADVICE = Advice(
    by_name="say which column of the values names the nodes, with --id-column",
    by_position="give --match-by position",
    repeated="give --combine sum, min, max or mean",
    weight="give --weight-column a name, or none",
)


@dataclass(frozen=True)
class Listing:
    """Edges between named nodes. `place(e)` says where edge e stands in the file.

    `nodes` is every node in order, if the format declares them. `attributes` maps a name to one cell a node.
    `aliases` are other names for the nodes, such as GML's labels. `node_count` is what a header claims where
    the nodes are not declared. `adds_up` says that the file declares its parallel edges.
    """

    tails: Sequence[str]
    heads: Sequence[str]
    weights: Sequence[str] | None
    place: Callable[[int], str]
    nodes: Sequence[str] | None = None
    attributes: dict[str, list[str]] = field(default_factory=dict)
    node_lines: Sequence[int] = ()
    aliases: Sequence[str] = ()
    node_count: int | None = None
    adds_up: bool = False
    is_table: bool = False
    delimiter: str | None = None


@dataclass
class Collector:
    """A listing in the making, for the formats that declare their nodes."""

    nodes: list[tuple[str, dict[str, str], int]] = field(default_factory=list)
    tails: list[str] = field(default_factory=list)
    heads: list[str] = field(default_factory=list)
    weights: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def node(self, name: str, attributes: dict[str, str], line: int) -> None:
        self.nodes.append((name, attributes, line))

    def edge(self, tail: str, head: str, weight: str, line: int) -> None:
        self.tails.append(tail)
        self.heads.append(head)
        self.weights.append(weight)
        self.lines.append(line)

    def listing(self, numbered: Numbered | None = None) -> Listing:
        """With `numbered`, the header has declared the nodes, and `nodes` only describes some of them."""
        names = [name for name, _, _ in self.nodes]
        index_by_id(names, lambda i: f"line {self.nodes[i][2]}")
        nodes: Sequence[str] = names if numbered is None else numbered
        if numbered is None:
            declared = set(names)
            for tail, head, line in zip(self.tails, self.heads, self.lines):
                for end in {tail, head} - declared:
                    raise InputError(f"line {line}: an edge ends at {quoted(end)}, which is not a node of this graph")
        titles = dict.fromkeys(title for _, attributes, _ in self.nodes for title in attributes)
        if len(titles) * len(nodes) > MAX_CELLS:
            raise InputError(f"its nodes and their attributes make more than {MAX_CELLS:,} cells")
        rows = [0] * len(nodes) if titles else []
        attributes = {title: [""] * len(nodes) for title in titles}
        for i, (name, given, line) in enumerate(self.nodes if titles else []):
            rows[row := i if numbered is None else int(name) - 1] = line
            for title, cell in given.items():
                attributes[title][row] = cell
        aliases = next((attributes[title] for title in NAMING if all(attributes.get(title, [""]))), [])
        place = self.lines
        return Listing(
            self.tails, self.heads, self.weights, lambda e: f"line {place[e]}", nodes, attributes, rows, aliases
        )


def chosen_attribute(edges: Sequence[dict[str, str]], wanted: str | None, place: Callable[[int], str]) -> list[str]:
    """The weights of edges that have named attributes."""
    names = list(dict.fromkeys(name for edge in edges for name in edge))
    title = None
    if wanted is None:
        title = weight_attribute(names, lambda name: any(is_number(edge.get(name, "")) for edge in edges), ADVICE)
    elif wanted != "none":
        title = next((name for name in names if plain_words(name) == plain_words(wanted)), None)
        if title is None:
            raise InputError(
                f"--weight-column {quoted(wanted)} is no edge attribute: there are {quoted(sorted(names))}"
            )
    if title is None:
        return ["1"] * len(edges)
    return with_default([edge.get(title) for edge in edges], place)


def to_edges(listing: Listing, row_of: dict[str, int], n: int, reading: Reading) -> Edges:
    """Each edge once, between the rows of its nodes."""
    tails, heads = (np.array([row_of[name] for name in end], dtype=np.int64) for end in (listing.tails, listing.heads))

    def place(e: int) -> str:
        return f"{listing.place(e)}: edge {quoted(listing.tails[e].strip())}–{quoted(listing.heads[e].strip())}"

    weights, infinite = _weights(listing, place, reading)
    edges = replace(weighted(tails, heads, weights, place), infinite=infinite)
    if listing.adds_up and not reading.combine:
        return edges.take(tails != heads)
    return each_once(edges, n, place, ADVICE, reading.combine)


def _weights(listing: Listing, place: Callable[[int], str], reading: Reading) -> tuple[ExactArray, Array]:
    """The finite weights, with 0 for each infinite one; and which those are."""
    if listing.weights is None:
        return ExactArray(np.ones(len(listing.tails), dtype=np.int64)), np.zeros(len(listing.tails), dtype=np.bool_)
    cells = as_items(listing.weights, "weights")
    for e in np.flatnonzero(missing_cells(cells))[:1]:
        raise InputError(f"{place(e)} has a missing weight")
    infinite = np.array([not cell[-1].isdigit() and is_infinity(cell) for cell in cells], dtype=np.bool_)
    read = partial(numbers, np.where(infinite, "0", cells), lambda e: f"{place(e)}: its weight")
    if not listing.is_table:  # graph formats use the point
        return read(".", None), infinite
    try:
        return read(reading.decimal, listing.delimiter), infinite
    except InputError:  # a table of edges need not share the mark of the values
        if reading.decimal is None or reading.graph_decimal:
            raise
        return read(None, listing.delimiter), infinite
