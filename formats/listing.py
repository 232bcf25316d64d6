"""A graph as a file lists it, and how its nodes and edges are matched to a table's rows."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from rangeclust.formats.cells import missing_cells, numbers
from rangeclust.formats.options import Reading
from rangeclust.problems.edges import Edges, from_columns
from rangeclust.problems.errors import InputError, quoted
from rangeclust.problems.exact_array import Array, ExactArray, as_items
from rangeclust.problems.numbers import is_infinity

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
    aliases: Sequence[str] | None = None
    delimiter: str | None = None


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


def rows_by_id(listing: Listing, index: dict[str, int]) -> dict[str, int]:
    """The row of each of the graph's nodes."""
    names = listing.nodes or list(dict.fromkeys([*listing.tails, *listing.heads]))
    keys = [node_key(name) for name in names]
    if listing.aliases and all(node_key(alias) in index for alias in listing.aliases):
        keys = [node_key(alias) for alias in listing.aliases]
        index_by_id(keys, lambda i: f"node {quoted(names[i])}")
    for name, key in zip(names, keys):
        if key not in index:
            e = next((e for e, ends in enumerate(zip(listing.tails, listing.heads)) if name in ends), None)
            where = "" if e is None else f"{listing.place(e)}: "
            raise InputError(f"{where}node {quoted(name)} has no value: it is not among the table's ids")
    return {name: index[key] for name, key in zip(names, keys)}


def is_numbered(listing: Listing) -> bool:
    names = listing.nodes or {*listing.tails, *listing.heads}
    return all(re.fullmatch("[0-9]{1,18}", node_key(name)) for name in names)


def rows_by_position(listing: Listing, n: int, first_node: int | None) -> dict[str, int]:
    """Declared nodes match rows in order, or by number if they are numbered through. An edge list must say
    whether it counts from 0 or 1, by using node 0 or node n."""
    if listing.nodes is not None and len(listing.nodes) != n:
        raise InputError(f"the graph has {len(listing.nodes):,} nodes, but there are {n:,} values: give --id-column")
    names = listing.nodes or {*listing.tails, *listing.heads}
    number = {name: int(node_key(name)) for name in names} if is_numbered(listing) else {}
    low, high = min(number.values(), default=0), max(number.values(), default=0)
    if listing.nodes is not None and not (number and low in (0, 1) and high - low == n - 1):
        return {name: row for row, name in enumerate(listing.nodes)}
    if listing.nodes is not None or first_node is None:
        if 0 < low <= high < n:
            raise InputError(
                f"its nodes run from {low} to {high} and there are {n} values, so it may count from 0 or from 1:"
                " give --first-node 0 or --first-node 1"
            )
        first_node = min(low, 1)
    for e, ends in enumerate(zip(listing.tails, listing.heads) if low < first_node or high - first_node >= n else []):
        for name in ends:
            if not 0 <= number[name] - first_node < n:
                raise InputError(
                    f"{listing.place(e)}: node {name} has no value: counting from {first_node}, there are {n}"
                    " (to match nodes by id, give --id-column)"
                )
    return {name: value - first_node for name, value in number.items()}


def to_edges(listing: Listing, row_of: dict[str, int], n: int, reading: Reading) -> Edges:
    """Each edge once. Its listing in the other direction, with the same weight, is the same edge."""
    tails, heads = (np.array([row_of[name] for name in end], dtype=np.int64) for end in (listing.tails, listing.heads))

    def place(e: int) -> str:
        return f"{listing.place(e)}: edge {quoted(listing.tails[e].strip())}–{quoted(listing.heads[e].strip())}"

    cells = as_items(["1"] * len(tails) if listing.weights is None else listing.weights, "weights")
    for e in np.flatnonzero(missing_cells(cells))[:1]:
        raise InputError(f"{place(e)} has a missing weight")
    infinite = np.array([not cell[-1].isdigit() and is_infinity(cell) for cell in cells], dtype=np.bool_)
    weights = numbers(
        np.where(infinite, "0", cells),
        lambda e: f"{place(e)}: its weight",
        reading.decimal,
        listing.delimiter,
    )
    from_columns(tails, heads, weights, n=n, place=place)  # for its checks; the loops must stay until merged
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
