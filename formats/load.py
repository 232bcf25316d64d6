"""From a user's files and flags to a `Problem`, in one pass: bytes, a source, values, edges, the problem."""

import re
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from rangeclust.formats.files import FilePath, Unpacked, about, decode, opening, read_unpacked
from rangeclust.formats.graphs.any_graph import graph_format, node_table, read_graph
from rangeclust.formats.graphs.listing import NAMING, Listing
from rangeclust.formats.graphs.matching import own_edges, read_edges
from rangeclust.formats.instance import instance_arguments, parse_json
from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.cells import is_number
from rangeclust.formats.tables.spreadsheets import is_binary_table, read_array, read_table
from rangeclust.formats.tables.table import Table
from rangeclust.formats.tables.values import ValueColumn, array_values, column_values, table_values
from rangeclust.problems.edges import Edges
from rangeclust.problems.exact.numbers import readable, to_fraction
from rangeclust.problems.objectives import Objective, as_objective
from rangeclust.problems.problem import Problem, for_edges
from rangeclust.runtime.errors import InputError, quoted


@dataclass(frozen=True)
class Source:
    """What a file holds: the arguments of an instance, or a table. The table of a graph has a row for each node."""

    instance: dict[str, Any] = field(default_factory=dict)
    table: Table | None = None
    listing: Listing | None = None


@dataclass(frozen=True)
class Loaded:
    """A problem, and how it was read."""

    problem: Problem
    column: ValueColumn | None  # None for an instance
    edges_read: str | None  # how many edges a graph file gave, and how its nodes met the rows

    def summary(self) -> str:
        """A line on the values, and one on the edges if there are any."""
        values = self.problem.values
        least, greatest = (readable(values.exact(end)) for end in values.extremes)
        count = f"{len(values):,} values" if len(values) > 1 else "1 value"
        origin = self.column.origin() if self.column else "an instance"
        lines = [f"read {count} from {origin}: {least} to {greatest}"]
        if self.edges_read:
            lines.append(f"read {self.edges_read}")
        elif edge_count := len(self.problem.edges.tails):
            lines.append(f"read {edge_count:,} of the instance's own edges; nodes are positions, from 0")
        return "\n".join(lines)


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
    return load(path, given, graph, cut_weight, Reading(**reading)).problem


def load(path: FilePath, given: dict[str, Any], graph: FilePath | None, cut_weight: Any, reading: Reading) -> Loaded:
    """`given` holds the arguments of `Problem` that the user gave; None stands for one that was not."""
    if str(path) == str(graph) == "-":
        raise InputError("standard input can hold the values or the graph, not both")
    with about(path):
        file = read_unpacked(path)
        source = _source(file, reading if graph is None else replace(reading, graph_format=None))
        del file  # a large one should not stay in memory beside its cells
        column = _values(source, reading)

    arguments = _arguments(source, given)
    if column:
        arguments["values"] = column.values
    objective = as_objective(arguments["objective"])
    if not objective.cut and (graph is not None or cut_weight is not None):
        advice = for_edges(objective) if objective.is_own else "give --objective range-cut or normalized-range-cut"
        raise InputError(f"{objective.name} ignores edges: {advice}")

    edges_read = None
    if objective.cut and (found := _edges(path, graph, source, column, reading)):
        edges, edges_read = found
        arguments["edges"] = edges.among(column.present) if column else edges

    with about(path):
        problem = Problem(**arguments)
    if cut_weight is not None:
        problem = problem.replace(edges=problem.edges.scaled(checked_cut_weight(cut_weight)))
    return Loaded(problem, column, edges_read)


def checked_cut_weight(cut_weight: Any) -> Fraction:
    if (factor := to_fraction(cut_weight, "the cut weight")) < 0:
        raise InputError(f"the cut weight is {quoted(cut_weight)}, but cannot be negative")
    return factor


def _source(file: Unpacked, reading: Reading) -> Source:
    content = file.content
    if content.startswith(b"\x93NUMPY"):
        array = read_array(content)
        return Source(table=Table(None, array, np.arange(1, len(array) + 1)))
    kind = reading.graph_format or graph_format(content, file.name)
    if kind not in (None, "edges"):
        listing = read_graph(content, str(kind), reading)
        return Source(table=node_table(listing), listing=listing)
    if not is_binary_table(content):
        head = opening(content, 200)
        if re.match(rb"\[1\] +\S", head):
            raise InputError("it is a vector as R prints it, rounded and numbered: save it with write.csv")
        if file.name.lower().endswith(".json") or re.match(rb'\{\s*["}]|\[\s*["\d\[\]-]', head):
            return Source(instance=instance_arguments(parse_json(decode(content, reading.encoding)[0])))
        if head.startswith(b"<?xml"):
            raise InputError("it is XML, of which only GraphML is read: save the table as CSV or xlsx")
    return Source(table=read_table(content, reading))


def _values(source: Source, reading: Reading) -> ValueColumn | None:
    """The values of a table. An instance has its own."""
    table = source.table
    if table is None:
        return None
    if source.listing:
        attribute = _value_attribute(table, source.listing, reading)
        return column_values(table, attribute, replace(reading, decimal=reading.decimal or "."))
    if table.cells.dtype != object:
        return array_values(table, reading)
    return table_values(table, reading)


def _value_attribute(table: Table, listing: Listing, reading: Reading) -> int:
    """The column of the node attribute that `--column` names, or of the only one that holds numbers."""
    if reading.column is not None:
        return table.find(reading.column, "--column")
    numeric = [c for c, name in enumerate(listing.attributes, 1) if name not in NAMING and table.mostly(c, is_number)]
    if len(numeric) != 1:
        raise InputError(f"choose a node attribute with --column: there are {table.names(range(1, table.width))}")
    return numeric[0]


def _arguments(source: Source, given: dict[str, Any]) -> dict[str, Any]:
    """The file's arguments of `Problem`, with the user's over them."""
    arguments: dict[str, Any] = {"objective": "range-sum"} | source.instance
    if given["objective"] not in (None, arguments["objective"]):
        # What only the file's own objective used does not carry over to another.
        unused = {"gamma", "normalizer"} - {as_objective(given["objective"]).parameter}
        arguments = {name: value for name, value in arguments.items() if name not in unused}
    return arguments | {name: value for name, value in given.items() if value is not None}


def _edges(
    path: FilePath, graph: FilePath | None, source: Source, column: ValueColumn | None, reading: Reading
) -> tuple[Edges, str] | None:
    """The edges of a graph file, between rows, and a phrase on how they were read. An instance has its own."""
    if graph is not None:
        if source.instance.get("edges"):
            raise InputError("the instance has edges of its own, so --graph cannot be given too")
        table = column.table if column else None
        row_count = len(table.lines) if table else len(source.instance["values"])
        with about(graph):
            file = read_unpacked(graph)
            return read_edges(file.content, file.name, table, row_count, reading, column.index if column else None)
    if source.listing:
        with about(path):
            return own_edges(source.listing, reading)
    if column:
        notes.warning("no --graph was given, so there are no edges to cut")
    return None
