"""Edge lists: a table with two columns of nodes and perhaps one of weights."""

import re
from dataclasses import replace

from rangeclust.formats.files import decode
from rangeclust.formats.graphs.edge_header import with_header
from rangeclust.formats.graphs.edge_rows import not_an_edge, read_cells
from rangeclust.formats.graphs.known_nodes import Known
from rangeclust.formats.graphs.listing import ADVICE, Listing, chosen_attribute
from rangeclust.formats.graphs.matrix_table import read_matrix, refuse_damaged_matrix
from rangeclust.formats.options import Reading
from rangeclust.formats.tables.cells import UnsavedFormula, is_number
from rangeclust.formats.tables.spreadsheets import is_binary_table
from rangeclust.formats.tables.table import Table
from rangeclust.problems.inputs.graphs.edge_columns import edge_columns, with_default
from rangeclust.runtime.errors import InputError, quoted

_ATTRIBUTES = re.compile(r"(?<=[ \t,;])\{[^{}\r\n]*\}(?=[ \t\r]*$)", re.MULTILINE)
_ATTRIBUTE = re.compile(r"""['"]([^'"]*)['"]: *(?:np\.\w+\()?['"]?([^,'")}]+)""")


def read_edge_table(content: bytes, reading: Reading, known: Known) -> Listing:
    """An edge list, or an adjacency matrix if the table is one."""
    if content.rstrip(b"\0\r\n ").endswith(b"}") and not is_binary_table(content):
        text = _with_plain_weights(decode(content, reading.encoding)[0], reading.weight_column)
        content, reading = text.encode(errors="replace"), replace(reading, encoding="utf-8", weight_column=None)
    table, node_count = read_cells(content, reading, known)
    if not len(table.cells):
        return Listing([], [], None, str, node_count=node_count)
    if table.width < 2:
        raise InputError(
            f"line {table.lines[0]} is {quoted(table.cells[0, 0])}, but an edge list needs two columns of nodes:"
            " give --graph-delimiter"
        )
    if node_count is None and (matrix := read_matrix(table, reading, known)):
        return matrix
    if reading.graph_format is None:
        refuse_damaged_matrix(table, known)
    return replace(_edge_list(with_header(table, reading, known), reading), node_count=node_count)


def _edge_list(table: Table, reading: Reading) -> Listing:
    is_weighted = reading.weight_column != "none"
    chosen = table.find(reading.weight_column, "--weight-column") if reading.weight_column and is_weighted else None
    filled = [c for c in range(table.width) if any(map(str.strip, table.cells[:, c]))]
    columns = edge_columns(
        table.header, filled, lambda c: table.mostly(c, _may_be_weight), ADVICE, chosen, weighted=is_weighted
    )
    tails, heads = table.cells[:, columns.tail].tolist(), table.cells[:, columns.head].tolist()
    if not all(map(str.strip, tails)) or not all(map(str.strip, heads)):
        r = next(r for r, ends in enumerate(zip(tails, heads)) if not all(map(str.strip, ends)))
        if r == 0 and table.header:  # skipping it would skip the header too
            raise InputError(f"line {table.lines[0]} is no edge, as it lacks a node: complete it, or delete it")
        raise not_an_edge("it lacks a node", r, table.lines, reading)

    def place(e: int) -> str:
        return f"line {table.lines[e]}"

    weights = None
    if columns.weight is not None:
        cells = [cell if cell.strip() else None for cell in table.cells[:, columns.weight].tolist()]
        weights = with_default(cells, place)
    return Listing(tails, heads, weights, place, is_table=True, delimiter=table.delimiter)


def _may_be_weight(cell: str) -> bool:
    return is_number(cell) or isinstance(cell, UnsavedFormula)


def _with_plain_weights(text: str, wanted: str | None) -> str:
    """NetworkX ends each line with the edge's attributes: u v {'weight': 3}."""
    matches = list(_ATTRIBUTES.finditer(text))
    attributes = [dict(_ATTRIBUTE.findall(match[0])) for match in matches]

    def place(e: int) -> str:
        line = text.count("\n", 0, matches[e].start()) + 1
        return f"line {line}"

    weights = iter(chosen_attribute(attributes, wanted, place))
    return _ATTRIBUTES.sub(lambda _: next(weights), text)
