"""Which row of the values each node of a graph belongs to, in a file or in Python.

Nodes go by name if a column holds their names. They go by position only if nothing says otherwise.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.inputs.graphs.node_names import (
    Numbered,
    is_serial,
    is_shuffled_count,
    is_sorted,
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

    They are `declared` if the graph lists them all, and not just the ends of its edges. They are `ordered` if
    values with no names would follow their order. With `numbers_first`, nodes that are numbered from 0 or 1 are
    positions in whatever order they are listed. `labels` are second names, as in GML. `place(i)` starts an error
    about node i.
    """

    names: Sequence[str]
    declared: bool = False
    ordered: bool = False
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
    """

    n: int
    columns: Sequence[IdColumn]
    advice: Advice
    id_column: IdColumn | None = None
    match_by: str | None = None
    first_node: int | None = None
    usual_first: int | None = None


@dataclass(frozen=True)
class Match:
    """Node i belongs to row `rows[i]`. `how` says why, after the word "matched"."""

    rows: Array
    how: str
    is_by_name: bool = False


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
    if rows.id_column:
        return _by_name(nodes, rows.id_column, rows)
    if not len(nodes.names):
        return _by_position(nodes, rows)
    labels = nodes.labels
    held = _held(nodes.names, rows.columns)
    if not _may_be_positions(nodes.names, rows.n):
        if column := _best_column(nodes, {c: share for c, share in held.items() if share > 1 / 2}, rows):
            return _by_name(nodes, column, rows)
        _refuse_unmatched_names(nodes, labels, held, rows)
        found = _by_position(nodes, rows)
        if is_serial(nodes.names):  # n0, n1, …
            _refuse_other_readings(nodes, found, rows)
        return found
    certain = {c: share for c, share in held.items() if share == 1 and _names_the_nodes(c, nodes)}
    if rows.first_node is None and (column := _best_column(nodes, certain, rows)):
        return _by_name(nodes, column, rows)
    found = _by_position(nodes, rows)
    _refuse_other_readings(nodes, found, rows)
    if labels and numbers_of(labels) is None and rows.match_by is None:
        _refuse_unmatched_names(replace(nodes, names=labels), labels, _held(labels, rows.columns), rows)
        if not is_sorted(labels):
            _note_order(labels[int(found.rows.argmin())])
    return found


def _note_order(first: str) -> None:
    notes.warning(f"the values have no names, so node {quoted(first)} took the first, and so on in order")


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


def _names_the_nodes(column: IdColumn, nodes: Nodes) -> bool:
    """Row numbers that follow the graph's own order of nodes were taken from the graph."""
    if column.role is Role.ROW_NUMBERS and nodes.declared:
        return list(column.cells) == list(nodes.names)
    return column.role is Role.IDS


def _best_column(nodes: Nodes, held: dict[IdColumn, float], rows: ValueRows) -> IdColumn | None:
    """The column that holds the most names. Equals must agree on the rows."""
    ranks = {column: (share, column.is_distinct) for column, share in held.items()}
    best = [column for column in ranks if ranks[column] == max(ranks.values())]
    for other in best[1:]:
        if list(map(loose_key, other.cells)) != list(map(loose_key, best[0].cells)):
            raise InputError(f"both {best[0].title} and {other.title} hold its nodes' names: {rows.advice.by_name}")
    return best[0] if best else None


def _by_name(nodes: Nodes, column: IdColumn, rows: ValueRows) -> Match:
    advice = rows.advice.by_name + (f", or {rows.advice.by_position}" if nodes.declared else "")
    found = column.rows_of(nodes.names, nodes.place, advice)
    if nodes.declared and (shared := np.flatnonzero(np.bincount(found, minlength=1) > 1)).size:
        first, second = (quoted(nodes.names[i]) for i in np.flatnonzero(found == shared[0])[:2])
        raise InputError(f"a name appears twice: the nodes {first} and {second} both match {column.place(shared[0])}")
    return Match(found, f"by name to {column.title}", is_by_name=True)


def _refuse_unmatched_names(nodes: Nodes, labels: Sequence[str], held: dict[IdColumn, float], rows: ValueRows) -> None:
    """No column holds most of the names. The order may stand in for them only if the rows have no names either."""
    are_codes = numbers_of(nodes.names) is not None
    named = [c for c in rows.columns if c.role is not Role.ROW_NUMBERS and c.is_distinct and not is_serial(c.cells)]
    named = [c for c in named if c.role is Role.IDS or numbers_of(c.cells) is None]
    named += [c for c in rows.columns if held[c] and not are_codes]
    if is_serial(nodes.names) and not labels:
        return
    if named:
        column = max(named, key=lambda column: held[column])
        _by_name(nodes, column, rows)  # it fails, and says which node is missing
    if not nodes.declared and not are_codes:
        i, name = next((i, name) for i, name in enumerate(nodes.names) if numbers_of([name]) is None)
        raise UnmatchedNode(
            f"{nodes.place(i)}node {quoted(name)} is no position but a name, and the values have none:"
            f" {rows.advice.by_name}",
            name,
        )


def _refuse_other_readings(nodes: Nodes, found: Match, rows: ValueRows) -> None:
    """The nodes can be positions. Refuse if a column of numbers gives them another meaning."""
    numbers = numbers_after_prefix(nodes.names)
    assert numbers is not None
    for column in rows.columns:
        ids = column.numbers
        if ids is None or not column.is_distinct or is_serial(Numbered(ids)) or (ids[found.rows] == numbers).all():
            continue
        absent = np.flatnonzero(~np.isin(numbers, ids))
        if not absent.size:
            raise InputError(
                f"its nodes may be positions, or the numbers in {column.title}, which are in another order:"
                f" {rows.advice.by_name}, or {rows.advice.by_position}"
            )
        cannot_hold_ids = nodes.are_positions and not is_shuffled_count(ids)
        made_for_these_rows = len(numbers) == rows.n and (cannot_hold_ids or column.role is Role.ROW_NUMBERS)
        if 2 * len(absent) <= len(numbers) and column.role is not Role.UNKNOWN and not made_for_these_rows:
            raise InputError(
                f"{nodes.place(absent[0])}node {quoted(nodes.names[absent[0]])} has no value: it is not in"
                f" {column.title}, though other nodes are. If the nodes are positions, {rows.advice.by_position}"
            )


def _by_position(nodes: Nodes, rows: ValueRows) -> Match:
    """Numbers from 0 or 1 are positions. Other declared nodes go in their order."""
    if nodes.declared and len(nodes.names) != rows.n:
        raise _wrong_count(nodes, rows)
    numbers = numbers_of(nodes.names)
    if not nodes.declared:
        if numbers is None:
            raise InputError(f"its nodes have names and no order, so they have no positions: {rows.advice.by_name}")
        return _by_number(nodes, numbers, _first_node(numbers, rows), rows)
    is_asked = rows.match_by == "position"
    if numbers is not None and _may_be_positions(nodes.names, rows.n) and len(np.unique(numbers)) == rows.n:
        if nodes.numbers_first or is_sorted(nodes.names):
            return _by_number(nodes, numbers, int(numbers.min()), rows)
    elif is_asked or is_sorted(nodes.names):
        return Match(np.arange(rows.n), "to the rows by position, in the graph's order")
    elif nodes.ordered and not is_shuffled_count(numbers_after_prefix(nodes.names)):
        _note_order(nodes.names[0])
        return Match(np.arange(rows.n), "to the rows by position, in the graph's order")
    raise InputError(
        f"the values have no names, and may follow the graph's order of nodes, which starts at"
        f" {quoted(nodes.names[0])}, or their sorted order: {rows.advice.by_name}, or {rows.advice.by_position}"
    )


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
            f" If the nodes are ids, {rows.advice.by_name}",
            nodes.names[i],
        )
    return Match(numbers - first, f"to the rows by position, counting from {first}")


def _wrong_count(nodes: Nodes, rows: ValueRows) -> InputError:
    count = len(nodes.names)
    unmatched = f"node {quoted(nodes.names[rows.n])} has no value: " if count > rows.n else ""
    advice = "" if count > rows.n else f". To match them by name, {rows.advice.by_name}"
    return InputError(f"{unmatched}the graph has {count:,} nodes, but there are {rows.n:,} values{advice}")
