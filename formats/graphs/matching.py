"""Which row of the values each node of a graph belongs to."""

import re
from collections.abc import Sequence

from rangeclust.formats.graphs.any_graph import read_any_graph
from rangeclust.formats.graphs.listing import Listing, index_by_id, node_key, to_edges
from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.cells import is_number
from rangeclust.formats.tables.table import Table
from rangeclust.problems.edges import Edges
from rangeclust.problems.errors import InputError, quoted


def read_edges(content: bytes, name: str, table: Table | None, n: int, reading: Reading) -> tuple[Edges, str]:
    """A graph file's edges between the n rows of `table`, or between n values that came with no table.

    With them comes a phrase for the user, such as "107 edges, matched by name to column 'state'".
    """
    if table is None and reading.id_column is not None:
        raise InputError("--id-column needs a table of values, not an instance")
    columns: Sequence[int] = []
    if table and reading.id_column is not None:
        columns = [table.find(reading.id_column, "--id-column")]
    elif table and table.cells.dtype == object:
        columns = [c for c in range(table.width) if not table.mostly(c, is_number)]
    names = {c: _keys(table, c) for c in columns} if table else {}
    listing = read_any_graph(content, name, reading, set().union(*names.values()))
    if reading.id_column is None:
        columns = _columns_of_names(listing, table, n, names)
    if table and not columns:
        _note_shuffled_ids(table, n)
    if not table or not columns:
        edges = to_edges(listing, _rows_by_position(listing, n, reading.first_node), n, reading)
        return edges, f"{_counted(edges)}, matched to the rows by position"
    ids = index_by_id(list(map(str, table.cells[:, columns[0]])), lambda r: f"line {table.lines[r]} of the values")
    edges = to_edges(listing, _rows_by_id(listing, ids), n, reading)
    return edges, f"{_counted(edges)}, matched by name to column {table.name(columns[0])}"


def own_edges(listing: Listing, reading: Reading) -> tuple[Edges, str]:
    """The same, for a graph file whose nodes carry the values."""
    row_of = {name: row for row, name in enumerate(listing.nodes or [])}
    edges = to_edges(listing, row_of, len(row_of), reading)
    return edges, f"{_counted(edges)} between the file's own nodes"


def _counted(edges: Edges) -> str:
    return "1 edge" if len(edges) == 1 else f"{len(edges):,} edges"


def _note_shuffled_ids(table: Table, n: int) -> None:
    for c in range(table.width if table.width > 1 else 0):
        ids = [str(cell).strip() for cell in table.cells[:, c]]
        for ordered in (list(map(str, range(first, first + n))) for first in (0, 1) if str(first) in ids):
            if ids != ordered and set(ids) == set(ordered):
                notes.warning(f"nodes match rows by position; if column {table.name(c)} holds ids, give --id-column")


def _keys(table: Table, c: int) -> set[str]:
    return {node_key(str(cell)) for cell in table.cells[:, c]}


def _columns_of_names(listing: Listing, table: Table | None, n: int, names: dict[int, set[str]]) -> list[int]:
    """The one column that holds the nodes' names, or none if they go by position."""
    if listing.nodes is not None and len(listing.nodes) > n:
        return []
    numbers = _numbers(listing)
    used = {node_key(name) for name in (*listing.aliases, *([] if numbers is not None else _names(listing)))}
    if table and numbers and listing.nodes is not None and max(numbers.values()) > n:  # codes, such as FIPS
        used |= set(map(str, numbers.values()))
        names = {
            c: keys for c in range(table.width) if len((keys := _keys(table, c)) & used) * 2 > len(numbers)
        } | names
    columns = [c for c in names if used & names[c]]
    if len(columns) > 1 or (not columns and listing.nodes is None and numbers is None):
        raise InputError("its nodes have names: say which column of the values holds them, with --id-column")
    if table and columns and listing.nodes is not None:
        notes.warning(f"matched the nodes to column {table.name(columns[0])}; --id-column overrides this")
    return columns


def _names(listing: Listing) -> Sequence[str]:
    return listing.nodes or list(dict.fromkeys([*listing.tails, *listing.heads]))


def _numbers(listing: Listing) -> dict[str, int] | None:
    """Each node's number, if all have one."""
    keys = {name: node_key(name) for name in _names(listing)}
    if all(re.fullmatch("[0-9]{1,18}", key) for key in keys.values()):
        return {name: int(key) for name, key in keys.items()}
    return None


def _rows_by_id(listing: Listing, index: dict[str, int]) -> dict[str, int]:
    names = keys = _names(listing)
    if listing.aliases:
        by_alias, by_name = (sum(node_key(name) in index for name in some) for some in (listing.aliases, names))
        keys = listing.aliases if by_alias >= by_name else names
        index_by_id(keys, lambda i: f"node {quoted(names[i])}")
    rows = {}
    for name, key in zip(names, keys):
        if (row := index.get(node_key(key))) is None:
            e = next((e for e, ends in enumerate(zip(listing.tails, listing.heads)) if name in ends), None)
            where = "" if e is None else f"{listing.place(e)}: "
            raise InputError(f"{where}node {quoted(key)} has no value: it is not among the table's ids")
        rows[name] = row
    return rows


def _rows_by_position(listing: Listing, n: int, first_node: int | None) -> dict[str, int]:
    """Declared nodes match rows in order, or by number if they are numbered through. An edge list must say
    whether it counts from 0 or 1, by using node 0 or node n."""
    if listing.nodes is not None and len(listing.nodes) != n:
        unmatched = f"node {quoted(listing.nodes[n])} has no value: " if len(listing.nodes) > n else ""
        raise InputError(
            f"{unmatched}the graph has {len(listing.nodes):,} nodes, but there are {n:,} values"
            " (to match nodes by id, give --id-column)"
        )
    number = _numbers(listing) or {}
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
