"""A graph as a file lists it, and from there to each edge once."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from rangeclust.formats.files import MAX_CELLS
from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.cells import missing_cells, numbers
from rangeclust.problems.edges import Edges, from_columns
from rangeclust.problems.errors import InputError, quoted
from rangeclust.problems.exact_array import Array, ExactArray, as_items
from rangeclust.problems.numbers import is_infinity

NAMING = ("label", "name")  # the attributes that name a node
_COMBINED: dict[str, Callable[[list[Fraction]], Fraction]] = {
    "sum": lambda weights: sum(weights, Fraction(0)),
    "min": min,
    "max": max,
    "mean": lambda weights: sum(weights, Fraction(0)) / len(weights),
}


@dataclass(frozen=True)
class Listing:
    """Edges between named nodes. `place(e)` says where edge e stands in the file.

    `nodes` is every node in order, if the format declares them. `attributes` maps a name to one cell a node.
    `aliases` are other names for the nodes, such as GML's labels.
    """

    tails: Sequence[str]
    heads: Sequence[str]
    weights: Sequence[str] | None
    place: Callable[[int], str]
    nodes: Sequence[str] | None = None
    attributes: dict[str, list[str]] = field(default_factory=dict)
    node_lines: Sequence[int] = ()
    aliases: Sequence[str] = ()
    delimiter: str | None = None


@dataclass(frozen=True)
class Numbered(Sequence[str]):
    """The nodes 1 to n. They take no memory, since n is only what a header claims."""

    n: int

    def __len__(self) -> int:
        return self.n

    def __getitem__(self, index: Any) -> Any:
        return str(range(1, self.n + 1)[index])


def node_key(name: str) -> str:
    """A node's name without its padding; 7, 07 and 7.0 are one node."""
    name = name.strip()
    if name.isascii():
        return (name.partition(".")[0].lstrip("0") or "0") if re.fullmatch(r"\d+(\.0*)?", name) else name
    return unicodedata.normalize("NFC", name).replace("\xa0", " ")


def index_by_id(ids: Sequence[str] | Array, place: Callable[[int], str]) -> dict[str, int]:
    index: dict[str, int] = {}
    for row, name in enumerate(ids):
        if not name.strip():
            raise InputError(f"{place(row)}: the id is empty")
        if (earlier := index.setdefault(node_key(name), row)) != row:
            raise InputError(f"the id {quoted(name)} appears twice: {place(earlier)} and {place(row)}")
    return index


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


def to_edges(listing: Listing, row_of: dict[str, int], n: int, reading: Reading) -> Edges:
    """Each edge once. Its listing in the other direction, with the same weight, is the same edge."""
    tails, heads = (np.array([row_of[name] for name in end], dtype=np.int64) for end in (listing.tails, listing.heads))

    def place(e: int) -> str:
        return f"{listing.place(e)}: edge {quoted(listing.tails[e].strip())}–{quoted(listing.heads[e].strip())}"

    cells = as_items(["1"] * len(tails) if listing.weights is None else listing.weights, "weights")
    for e in np.flatnonzero(missing_cells(cells))[:1]:
        raise InputError(f"{place(e)} has a missing weight")
    infinite = np.array([not cell[-1].isdigit() and is_infinity(cell) for cell in cells], dtype=np.bool_)
    read = partial(numbers, np.where(infinite, "0", cells), lambda e: f"{place(e)}: its weight")
    try:  # graph formats use the point; an edge table may or may not share the mark of the values
        weights = read("." if listing.nodes is not None else reading.decimal, listing.delimiter)
    except InputError:
        if listing.nodes is not None or reading.decimal is None:
            raise
        weights = read(None, listing.delimiter)
    from_columns(tails, heads, weights, n=n, place=place)  # for its checks; the loops must stay until merged
    if (loops := np.flatnonzero(tails == heads)).size:
        notes.warning(f"left out {len(loops):,} edges from a node to itself, first on {listing.place(loops[0])}")
    pairs = np.minimum(tails, heads) * n + np.maximum(tails, heads)
    _, first, group, counts = np.unique(pairs, return_index=True, return_inverse=True, return_counts=True)
    if reading.combine:
        grouped: list[list[Fraction]] = [[] for _ in first]
        for g, weight, never in zip(group.tolist(), weights, infinite.tolist()):
            grouped[g] += [] if never else [weight]
        finite = np.array(list(map(len, grouped)), dtype=np.int64)
        infinite = (finite == 0 if reading.combine == "min" else finite < counts)[group]
        combined = [_COMBINED[reading.combine](some) if some else Fraction(0) for some in grouped]
        weights = ExactArray.from_fractions(combined).take(group)
        weights = ExactArray(np.where(infinite, 0, weights.data), weights.denominator)
    else:
        _refuse_conflicts(Edges(tails, heads, weights, infinite), first[group], n, place, listing)
    return Edges(tails, heads, weights, infinite).take(np.sort(first[tails[first] != heads[first]]))


def _refuse_conflicts(edges: Edges, first: Array, n: int, place: Callable[[int], str], listing: Listing) -> None:
    proper = edges.tails != edges.heads
    advice = "give --combine sum, min, max or mean"
    differs = (edges.weights.data != edges.weights.data[first]) | (edges.infinite != edges.infinite[first])
    for e in np.flatnonzero(differs & proper)[:1]:
        assert listing.weights is not None
        here, there = (quoted(listing.weights[i].strip()) for i in (e, first[e]))
        raise InputError(
            f"{place(e)} has two different weights, {here} and {there} ({listing.place(first[e])}): {advice}"
        )
    repeated = proper.copy()
    repeated[np.unique(edges.tails * n + edges.heads, return_index=True)[1]] = False
    for e in np.flatnonzero(repeated)[:1]:
        raise InputError(f"{place(e)} is listed twice in one direction, as one edge or as two: {advice}")
