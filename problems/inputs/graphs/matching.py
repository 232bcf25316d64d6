"""Which row of the values each node of a graph belongs to, in a file or in Python.

Nodes go by name if a column holds their names. Otherwise they go by position, with a note if in doubt.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.inputs.graphs.node_names import (
    Numbered,
    is_serial,
    loose_key,
    numbers_after_prefix,
    numbers_of,
)
from rangeclust.problems.inputs.graphs.row_ids import IdColumn, Role, UnmatchedNode
from rangeclust.problems.inputs.notes import Advice, notes
from rangeclust.runtime.errors import InputError, quoted


@dataclass(frozen=True)
class Nodes:
    """A graph's nodes, each once.

    They are `declared` if the graph lists them all, and not just the ends of its edges. With `numbers_first`,
    nodes that are numbered from 0 or 1 are positions in whatever order they are listed. `labels` are second names,
    as in GML. `place(i)` starts a message about node i.
    """

    names: Sequence[str]
    declared: bool = False
    numbers_first: bool = True
    labels: Sequence[str] = ()
    place: Callable[[int], str] = lambda _: ""

    @property
    def are_positions(self) -> bool:
        """Whether the format has no names at all, and can only count its nodes."""
        return isinstance(self.names, Numbered) and isinstance(self.names.numbers, range)


@dataclass(frozen=True)
class ValueRows:
    """The n values, the columns that may name them, and what the user has said about matching.

    `usual_first` is the first node's number where the graph leaves it open; None refuses such a graph.
    A graph that `is_object` of Python is data as given, so its order stands even where a column contradicts it.
    """

    n: int
    columns: Sequence[IdColumn]
    advice: Advice
    id_column: IdColumn | None = None
    match_by: str | None = None
    first_node: int | None = None
    usual_first: int | None = None
    is_object: bool = False


@dataclass(frozen=True)
class Match:
    """Node i belongs to row `rows[i]`. `how` says why, after the word "matched"."""

    rows: Array
    how: str
    is_by_name: bool = False
    is_by_number: bool = False


def match(nodes: Nodes, rows: ValueRows) -> Match:
    if nodes.are_positions and len(nodes.names) > rows.n:
        raise _wrong_count(nodes, rows)
    if rows.match_by == "position":
        return _by_position(nodes, rows)
    if not _goes_by_label(nodes, rows):
        return _match_names(nodes, rows)
    found = _match_names(replace(nodes, names=nodes.labels), rows)
    if not (found.is_by_name or rows.match_by or (np.diff(found.rows) == 1).all()):
        notes.warning("the nodes' labels are numbers in another order than their ids, and were taken as the positions")
    return replace(found, how=f"{found.how}, using their labels")


def _match_names(nodes: Nodes, rows: ValueRows) -> Match:
    if column := rows.id_column or _naming_column(nodes, rows):
        return _by_name(nodes, column, rows)
    if not len(nodes.names):
        return _by_position(nodes, rows)
    if not _may_be_positions(nodes.names, rows.n):
        _refuse_unmatched_names(nodes, rows)
    found = _by_position(nodes, rows)
    doubt = _rival_numbers(nodes, found, rows) or _unused_names(nodes, found, rows)
    if doubt and rows.first_node is None:
        notes.warning(f"{doubt}. To match by name, {rows.advice.by_name}")
    return found


def _held(names: Sequence[str], columns: Sequence[IdColumn]) -> dict[IdColumn, float]:
    """The share of the names that each column holds."""
    keys = set(map(loose_key, names)) if columns else set()
    return {column: len(keys & column.keys) / max(len(keys), 1) for column in columns}


def _goes_by_label(nodes: Nodes, rows: ValueRows) -> bool:
    """Where the ids only count the nodes, the labels are their real names."""
    if rows.match_by == "label" and not nodes.labels:
        raise InputError("--match-by label needs a label or a name on every node")
    if rows.match_by or not nodes.labels:
        return rows.match_by == "label"
    numbers = numbers_of(nodes.labels)
    if numbers is not None and len(np.unique(numbers)) < len(numbers):  # classes, not names
        return False
    columns = [rows.id_column] if rows.id_column else rows.columns
    by_id, by_label = (max(_held(names, columns).values(), default=0) for names in (nodes.names, nodes.labels))
    ids = numbers_of(nodes.names)
    if numbers is None:
        return by_label > 1 / 2 and (by_label >= by_id or is_serial(nodes.names))
    if is_serial(nodes.names):
        return by_label > 1 / 2 or not by_id
    rivals = by_label == by_id and (by_label == 1 or _may_be_positions(nodes.labels, rows.n))
    if rivals and ids is not None and len(np.unique(ids - numbers)) > 1:
        raise InputError("its nodes' ids and labels number them differently: give --match-by id or --match-by label")
    return by_label > by_id or rivals


def _may_be_positions(names: Sequence[str], n: int) -> bool:
    numbers = numbers_of(names)
    return numbers is not None and int(numbers.max()) - min(int(numbers.min()), 1) < n


def _naming_column(nodes: Nodes, rows: ValueRows) -> IdColumn | None:
    """The column that holds every node's name. Any column may happen to hold small numbers, so those need more."""
    full = [column for column, share in _held(nodes.names, rows.columns).items() if share == 1]
    if full and _may_be_positions(nodes.names, rows.n):
        full = [column for column in full if rows.first_node is None and _is_meant_for(nodes, column)]
    full = [column for column in full if column.is_distinct] or full
    for other in full[1:]:
        if list(map(loose_key, other.cells)) != list(map(loose_key, full[0].cells)):
            raise InputError(f"both {full[0].title} and {other.title} hold its nodes' names: {rows.advice.by_name}")
    return full[0] if full else None


def _is_meant_for(nodes: Nodes, column: IdColumn) -> bool:
    """Row numbers that follow the graph's own order of nodes were taken from the graph."""
    if column.role is Role.ROW_NUMBERS and nodes.declared:
        return list(column.cells) == list(nodes.names)
    return column.role is Role.IDS


def _by_name(nodes: Nodes, column: IdColumn, rows: ValueRows) -> Match:
    advice = rows.advice.by_name + (f", or {rows.advice.by_position}" if nodes.declared else "")
    found = column.rows_of(nodes.names, nodes.place, advice)
    if nodes.declared and (shared := np.flatnonzero(np.bincount(found, minlength=1) > 1)).size:
        first, second = (quoted(nodes.names[i]) for i in np.flatnonzero(found == shared[0])[:2])
        raise InputError(f"a name appears twice: the nodes {first} and {second} both match {column.place(shared[0])}")
    return Match(found, f"by name to {column.title}", is_by_name=True)


def _refuse_unmatched_names(nodes: Nodes, rows: ValueRows) -> None:
    """No column holds all the names. The graph's order may stand in, if it has one that no column contradicts."""
    held = _held(nodes.names, rows.columns)
    columns = [column for column in rows.columns if column.has_names or held[column] > 1 / 2]
    if nodes.declared and len(nodes.names) == rows.n:
        columns = [column for column in columns if _contradicts_order(column, nodes.names)]
        if columns and rows.is_object:
            notes.warning(
                f"{columns[0].title} has names like the nodes' in another order, but lacks some: it is not used"
            )
            return
    if columns:
        _by_name(nodes, max(columns, key=lambda column: held[column]), rows)  # it fails, and names the node
    if not nodes.declared and numbers_of(nodes.names) is None:
        i, name = next((i, name) for i, name in enumerate(nodes.names) if numbers_of([name]) is None)
        raise UnmatchedNode(
            f"{nodes.place(i)}node {quoted(name)} is no position but a name, and the values have none:"
            f" {rows.advice.by_name}"
        )


def _contradicts_order(column: IdColumn, names: Sequence[str]) -> bool:
    """Whether the column has half of the names, or all their codes after some prefix, and has them in other rows."""
    codes, ids = numbers_after_prefix(names), column.numbers
    if column.role is Role.ROW_NUMBERS or (codes is not None and is_serial(Numbered(np.sort(codes)))):
        return False
    if codes is not None and ids is not None and np.array_equal(np.sort(codes), np.sort(ids)):
        return not np.array_equal(codes, ids)
    pairs = zip(map(loose_key, names), map(loose_key, column.cells))
    agreements = [name == cell for name, cell in pairs if name in column.keys]
    return 2 * len(agreements) >= len(names) and not all(agreements)


def _rival_numbers(nodes: Nodes, found: Match, rows: ValueRows) -> str | None:
    """A doubt about positions: a column has the nodes' numbers in other rows."""
    numbers = numbers_after_prefix(nodes.names)
    for column in rows.columns:
        ids = column.numbers
        if numbers is None or ids is None or not column.is_distinct or is_serial(Numbered(ids)):
            continue
        enough = 1 if column.role is Role.UNKNOWN else 1 / 2
        differing = np.flatnonzero(ids[found.rows] != numbers)
        if differing.size and np.isin(numbers, ids).mean() >= enough:
            name, row = nodes.names[differing[0]], found.rows[differing[0]]
            return (
                f"nodes were matched by position, so node {quoted(name)} took {column.place(row)},"
                f" though {column.title} has {quoted(column.cells[row])} there"
            )
    return None


def _unused_names(nodes: Nodes, found: Match, rows: ValueRows) -> str | None:
    """A doubt about the graph's order: its nodes have names that no column holds."""
    has_labels = bool(nodes.labels) and numbers_of(nodes.labels) is None and rows.match_by is None
    if not has_labels and (found.is_by_number or is_serial(nodes.names)):
        return None
    names = nodes.labels if has_labels else nodes.names
    first = int(found.rows.argmin())
    return f"{nodes.place(first)}node {quoted(names[first])} took the first value, and so on in the graph's order"


def _by_position(nodes: Nodes, rows: ValueRows) -> Match:
    """Numbers from 0 or 1 are positions. Other declared nodes go in their order."""
    numbers = numbers_of(nodes.names)
    if not nodes.declared:
        if numbers is None:
            raise InputError(f"its nodes have names and no order, so they have no positions: {rows.advice.by_name}")
        return _by_number(nodes, numbers, _first_node(numbers, rows), rows)
    if len(nodes.names) != rows.n:
        raise _wrong_count(nodes, rows)
    if numbers is not None and is_serial(Numbered(np.sort(numbers) if nodes.numbers_first else numbers)):
        return _by_number(nodes, numbers, int(numbers.min()), rows)
    return Match(np.arange(rows.n), "to the rows by position, in the graph's order")


def _first_node(numbers: Array, rows: ValueRows) -> int:
    """An edge list says whether it counts from 0 or 1 by using node 0 or node n."""
    if rows.first_node is not None:
        return rows.first_node
    if not len(numbers) or numbers.min() == 0:
        return 0
    if numbers.max() >= rows.n:
        return 1
    if rows.usual_first is None:
        raise InputError(
            f"its nodes run from {numbers.min()} to {numbers.max()} and there are {rows.n} values, so it may count"
            " from 0 or from 1: give --first-node 0 or --first-node 1"
        )
    return rows.usual_first


def _by_number(nodes: Nodes, numbers: Array, first: int, rows: ValueRows) -> Match:
    for i in np.flatnonzero((numbers < first) | (numbers >= first + rows.n))[:1]:
        zero_at = nodes.place(int(numbers.argmin())) if first == numbers.min() == 0 else ""
        evidence = f" ({zero_at}node 0)" if zero_at else ""
        raise UnmatchedNode(
            f"{nodes.place(i)}node {numbers[i]} has no value: counting from {first}{evidence}, there are {rows.n}."
            f" If the nodes are ids, {rows.advice.by_name}"
        )
    return Match(numbers - first, f"to the rows by position, counting from {first}", is_by_number=True)


def _wrong_count(nodes: Nodes, rows: ValueRows) -> InputError:
    count = len(nodes.names)
    unmatched = f"node {quoted(nodes.names[rows.n])} has no value: " if count > rows.n else ""
    advice = "" if count > rows.n else f". To match them by name, {rows.advice.by_name}"
    return InputError(f"{unmatched}the graph has {count:,} nodes, but there are {rows.n:,} values{advice}")
