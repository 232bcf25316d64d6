"""From a graph file to edges between the rows of the values, by the rules in `problems/inputs/graphs/matching.py`."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain

from rangeclust.formats.graphs.any_graph import read_any_graph
from rangeclust.formats.graphs.known_nodes import Known
from rangeclust.formats.graphs.listing import ADVICE, Listing, to_edges
from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.cells import is_missing, is_number
from rangeclust.formats.tables.table import Table
from rangeclust.problems.edges import Edges
from rangeclust.problems.inputs.graphs.matching import Nodes, ValueRows, match
from rangeclust.problems.inputs.graphs.node_names import loose_key, numbers_of, plain_words
from rangeclust.problems.inputs.graphs.row_ids import IdColumn, Role, UnmatchedNode
from rangeclust.runtime.errors import InputError

_ID_TITLE = re.compile(r"(.* )?((geo|poly|object|node|f|u)?id|node|vertex|fips(no)?|code|no\.?|nr\.?|name|label)")
_PADDED = re.compile(r"\s*0[0-9]+\s*")


def read_edges(
    content: bytes, name: str, table: Table | None, n: int, reading: Reading, value_column: int | None = None
) -> tuple[Edges, str]:
    """A graph file's edges between the n rows of `table`, or between n values that came with no table.

    With them comes a phrase for the user, such as "107 edges, matched by name to column 'state'".
    """
    rows = value_rows(table, n, reading, value_column)
    with _advising_graph_flags():
        reading = _for_the_graph(reading)
        listing = read_any_graph(content, name, reading, Known(n, rows.columns))
    nodes = _nodes(listing, rows.columns)
    try:
        found = match(nodes, replace(rows, usual_first=1) if reading.graph_format == "gset" else rows)
    except UnmatchedNode as error:
        if listing.is_table and listing.nodes is None:
            flags = "--graph-skip-rows, --graph-skip-footer or --graph-delimiter"
            raise InputError(f"{error} (if the line is no such edge, give {flags})") from None
        raise
    if listing.node_count not in (None, n) and not found.is_by_name:
        raise InputError(f"its first line claims {listing.node_count:,} nodes, but there are {n:,} values")
    with _advising_graph_flags():
        edges = to_edges(listing, dict(zip(nodes.names, found.rows.tolist())), n, reading)
    return edges, f"{_counted(edges)}, matched {found.how}"


def own_edges(listing: Listing, reading: Reading) -> tuple[Edges, str]:
    """The same, for a graph file whose nodes carry the values."""
    row_of = {name: row for row, name in enumerate(listing.nodes or [])}
    edges = to_edges(listing, row_of, len(row_of), reading)
    return edges, f"{_counted(edges)} between the file's own nodes"


def _counted(edges: Edges) -> str:
    return "1 edge" if len(edges) == 1 else f"{len(edges):,} edges"


def _for_the_graph(reading: Reading) -> Reading:
    """The graph's own flags, in the fields where the readers of tables look."""
    return replace(
        reading,
        delimiter=reading.graph_delimiter,
        decimal=reading.graph_decimal or reading.decimal,
        encoding=reading.graph_encoding or reading.encoding,
        skip_rows=reading.graph_skip_rows,
        skip_footer=reading.graph_skip_footer,
        sheet=reading.graph_sheet,
    )


@contextmanager
def _advising_graph_flags() -> Iterator[None]:
    """The readers of tables advise the flags of the values. Each has a counterpart for the graph."""

    def reword(record: logging.LogRecord) -> bool:
        record.msg = _with_graph_flags(str(record.msg))
        return True

    notes.addFilter(reword)
    try:
        yield
    except InputError as error:
        raise InputError(_with_graph_flags(str(error))) from None
    finally:
        notes.removeFilter(reword)


def _with_graph_flags(message: str) -> str:
    return re.sub(r"(?<![^ (])--(delimiter|decimal|encoding|skip-rows|skip-footer|sheet)\b", r"--graph-\1", message)


def _nodes(listing: Listing, columns: Sequence[IdColumn]) -> Nodes:
    names = list(dict.fromkeys(chain(listing.tails, listing.heads))) if listing.nodes is None else listing.nodes

    def place(i: int) -> str:
        edges = (e for e, ends in enumerate(zip(listing.tails, listing.heads)) if names[i] in ends)
        return next((f"{listing.place(e)}: " for e in edges), "")

    return Nodes(names, declared=listing.nodes is not None, labels=_labels(listing, columns), place=place)


def _labels(listing: Listing, columns: Sequence[IdColumn]) -> Sequence[str]:
    """The nodes' second names. Any attribute that repeats a column of ids or of words is one, whatever its title."""
    for cells in [listing.aliases, *listing.attributes.values()]:
        keys = set(map(loose_key, cells)) if columns else set()
        if not keys or len(keys) < len(cells) or "" in keys:
            continue
        are_words = numbers_of(cells) is None
        if any(keys <= column.keys and (are_words or column.role is Role.IDS) for column in columns):
            return cells
    return listing.aliases


def value_rows(table: Table | None, n: int, reading: Reading, value_column: int | None) -> ValueRows:
    rows = ValueRows(n, [], ADVICE, match_by=reading.match_by, first_node=reading.first_node)
    if reading.id_column is not None:
        if table is None:
            raise InputError("--id-column needs a table of values, not an instance")
        if reading.match_by == "position":
            raise InputError("--id-column and --match-by position contradict each other")
        column = _id_column(table, table.find(reading.id_column, "--id-column"))
        return replace(rows, columns=[column], id_column=column)
    if table is None:
        return rows
    others = [c for c in range(table.width) if c != value_column and _may_hold_ids(table, c)]
    return replace(rows, columns=[_id_column(table, c) for c in others])


def _may_hold_ids(table: Table, c: int) -> bool:
    """Words or whole numbers, but no measurements and no ranks."""
    sample = [cell for cell in map(str, table.cells[:50, c]) if not is_missing(cell)]
    if table.header and plain_words(table.header[c]) in ("rank", "ranking"):
        return False
    return not all(map(is_number, sample)) or numbers_of(sample) is not None


def _id_column(table: Table, c: int) -> IdColumn:
    cells = list(map(str, table.cells[:, c].tolist()))
    title = plain_words(table.header[c]) if table.header else None
    role = Role.UNKNOWN
    if _ID_TITLE.fullmatch(title or "") or any(map(_PADDED.fullmatch, cells[:50])):
        role = Role.IDS
    elif c == 0:
        role = Role.ROW_NUMBERS if title in ("", "unnamed: 0", "index") else Role.IDS
    return IdColumn(f"column {table.name(c)}", cells, role, lambda r: f"line {table.lines[r]} of the values")
