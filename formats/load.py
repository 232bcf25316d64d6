"""From a user's files and flags to a `Problem`."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from rangeclust.formats.files import FilePath, about, decode, opening, read_bytes
from rangeclust.formats.graphs.any_graph import graph_format, node_table, read_graph
from rangeclust.formats.graphs.listing import NAMING, Listing
from rangeclust.formats.graphs.matching import own_edges, read_edges
from rangeclust.formats.instance import instance_arguments, parse_json
from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.cells import is_number, missing_cells, numbers
from rangeclust.formats.tables.spreadsheets import is_binary_table, read_array, read_table
from rangeclust.formats.tables.table import Table, value_column
from rangeclust.problems.edges import Edges
from rangeclust.problems.errors import InputError, quoted
from rangeclust.problems.exact_array import Array, exact_array
from rangeclust.problems.numbers import to_fraction
from rangeclust.problems.objectives import Objective, as_objective
from rangeclust.problems.problem import Problem, for_edges


@dataclass(frozen=True)
class Source:
    """What a file held: `Problem` arguments, and for a table its rows and which of them have a value."""

    arguments: dict[str, Any]
    table: Table | None = None
    present: Array | None = None
    listing: Listing | None = None
    edges_read: str | None = None  # how many edges a graph file gave, and how its nodes met the rows


def read_problem(
    path: FilePath,
    objective: str | Objective | None = None,
    k: int | None = None,
    *,
    graph: FilePath | None = None,
    cut_weight: Any = None,
    gamma: Any = None,
    normalizer: Any = None,
    min_size: int | None = None,
    **reading: Any,
) -> Problem:
    """Read an instance, a table or a graph with node attributes; `-` is standard input.

    The arguments are the flags of `rangeclust solve`, such as `column=` and `id_column=`. They override what
    an instance file says.
    """
    given = {"objective": objective, "k": k, "gamma": gamma, "normalizer": normalizer, "min_size": min_size}
    return load(path, given, graph, cut_weight, Reading(**reading))[0]


def load(
    path: FilePath, given: dict[str, Any], graph: FilePath | None, cut_weight: Any, reading: Reading
) -> tuple[Problem, Source]:
    if str(path) == str(graph) == "-":
        raise InputError("standard input can hold the values or the graph, not both")
    with about(path):
        source = _read_source(
            read_bytes(path), str(path), reading if graph is None else replace(reading, graph_format=None)
        )
    arguments: dict[str, Any] = {"objective": "range-sum"} | source.arguments
    if given["objective"] not in (None, arguments["objective"]):
        # What only the file's own objective used does not carry over to another.
        unused = {"gamma", "normalizer"} - {as_objective(given["objective"]).parameter}
        arguments = {name: value for name, value in arguments.items() if name not in unused}
    arguments |= {name: value for name, value in given.items() if value is not None}
    definition = as_objective(arguments["objective"])
    has_cut = definition.cut
    if not has_cut and (graph is not None or cut_weight is not None):
        advice = for_edges(definition) if definition.is_own else "give --objective range-cut or normalized-range-cut"
        raise InputError(f"{definition.name} ignores edges: {advice}")
    if graph is not None:
        if arguments.get("edges"):
            raise InputError("the instance has edges of its own, so --graph cannot be given too")
        with about(graph):
            n = len(source.table.lines) if source.table else len(arguments["values"])
            edges, phrase = read_edges(read_bytes(graph), str(graph), source.table, n, reading)
            source = replace(source, edges_read=phrase)
            arguments["edges"] = _without_missing(edges, source)
    elif has_cut and source.listing and source.table:
        with about(path):
            edges, phrase = own_edges(source.listing, reading)
            source = replace(source, edges_read=phrase)
            arguments["edges"] = _without_missing(edges, source)
    elif has_cut and source.table:
        notes.warning("no --graph was given, so there are no edges to cut")
    with about(path):
        problem = Problem(**arguments)
    if cut_weight is not None:
        problem = problem.replace(edges=problem.edges.scaled(checked_cut_weight(cut_weight)))
    return problem, source


def checked_cut_weight(cut_weight: Any) -> Fraction:
    if (factor := to_fraction(cut_weight, "the cut weight")) < 0:
        raise InputError(f"the cut weight is {quoted(cut_weight)}, but cannot be negative")
    return factor


def _read_source(content: bytes, name: str, reading: Reading) -> Source:
    if content.startswith(b"\x93NUMPY"):
        return _from_array(read_array(content), reading)
    if (kind := reading.graph_format or graph_format(content, name)) not in (None, "edges"):
        return _from_graph(read_graph(content, str(kind), reading), reading)
    if not is_binary_table(content):
        head = opening(content, 200)
        if name.lower().endswith(".json") or re.match(rb'\{\s*["}]|\[\s*["\d\[\]-]', head):
            return Source(instance_arguments(parse_json(decode(content, reading.encoding)[0])))
    return _from_table(read_table(content, reading), reading)


def _from_array(array: Array, reading: Reading) -> Source:
    """Floats go on as floats: they have no text to go by."""
    table = Table(None, array, np.arange(1, len(array) + 1))
    if reading.column is None and table.width > 1:
        raise InputError(f"its array has {table.width} columns: choose one with --column, counting from 1")
    column = array[:, table.find(reading.column or "1", "--column")]
    present = _present(np.isnan(column), "row {}".format, table, reading)
    rows = np.flatnonzero(present)
    return Source({"values": exact_array(column[rows], "values", lambda i: f"row {rows[i] + 1}")}, table, present)


def _from_graph(listing: Listing, reading: Reading) -> Source:
    table = node_table(listing)
    if reading.column is None:
        numeric = [t for c, t in enumerate(listing.attributes, 1) if t not in NAMING and table.mostly(c, is_number)]
        if len(numeric) != 1:
            raise InputError(f"choose a node attribute with --column: there are {table.names(range(1, table.width))}")
        reading = replace(reading, column=numeric[0])
    return replace(_from_table(table, replace(reading, decimal=reading.decimal or ".")), listing=listing)


def _from_table(table: Table, reading: Reading) -> Source:
    c = value_column(table, reading)
    cells, place = table.cells[:, c], table.place(c)
    present = _present(missing_cells(cells), lambda line: f"line {line}, column {table.name(c)}", table, reading)
    rows = np.flatnonzero(present)
    cells = cells[rows]
    if len(rows) and all(re.fullmatch(r"\s*(0?[1-9]|1[0-2])/(19|20)\d\d\s*", cell) for cell in cells):
        raise InputError(f"column {table.name(c)} holds months, such as {quoted(cells[0])}: convert them to numbers")
    values = numbers(cells, lambda i: place(rows[i]), reading.decimal, table.delimiter)
    return Source({"values": values}, table, present)


def _present(missing: Array, place: Any, table: Table, reading: Reading) -> Array:
    if missing.any():
        where = place(table.lines[missing.argmax()])
        if not reading.drop_missing:
            raise InputError(f"{where}: the value is missing. Give --drop-missing to leave such rows out")
        notes.warning(f"left out {missing.sum():,} of {len(missing):,} rows for a missing value, first {where}")
    return ~missing


def _without_missing(edges: Edges, source: Source) -> Edges:
    """A row that is left out takes its edges with it."""
    if source.present is None or source.present.all():
        return edges
    kept, index = (
        edges.take(source.present[edges.tails] & source.present[edges.heads]),
        np.cumsum(source.present) - 1,
    )
    return replace(kept, tails=index[kept.tails], heads=index[kept.heads])
