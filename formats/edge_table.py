"""Edge lists: a table with two columns of nodes and perhaps one of weights."""

import re
from collections.abc import Container

from rangeclust.formats.cells import is_number, key
from rangeclust.formats.files import decode
from rangeclust.formats.listing import Listing, node_key
from rangeclust.formats.options import Reading, notes
from rangeclust.formats.spreadsheets import read_table
from rangeclust.formats.table import Table
from rangeclust.problems.errors import InputError

_ENDS = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("tail", "head"),
    ("node1", "node2"),
    ("focal", "neighbor"),
]
_WEIGHTS = ("weight", "w", "capacity", "similarity")
_ATTRIBUTES = re.compile(r"(?<=[ \t])\{[^{}\r\n]*\}(?=\s*$)", re.MULTILINE)
_WEIGHT = re.compile(r"'weight': (?:np\.\w+\()?'?([^,')}]+)")


def read_edge_table(content: bytes, reading: Reading, known: Container[str]) -> Listing:
    """`known` holds the names that nodes may have; a first row of other words is a header."""

    def is_header(row: list[str]) -> bool:
        return not any(cell.strip() and (node_key(cell) in known or is_number(cell)) for cell in row)

    encoding = reading.encoding
    if content.rstrip(b"\0\r\n ").endswith(b"}"):  # as NetworkX writes it: u v {'weight': 3}
        text = _ATTRIBUTES.sub(lambda match: [*_WEIGHT.findall(match[0]), "1"][0], decode(content, encoding)[0])
        content, encoding = text.encode(errors="replace"), "utf-8"
    table = read_table(content, Reading(encoding=encoding), is_header)
    tail, head, weight = _columns(table, reading)
    weights = None if weight is None else [cell if cell.strip() else "1" for cell in table.cells[:, weight]]
    if (
        weight is not None
        and len(blank := [r for r, cell in enumerate(table.cells[:, weight]) if not cell.strip()]) > 0
    ):
        notes.warning(f"{len(blank):,} edges have no weight and count 1, first on line {table.lines[blank[0]]}")
    return Listing(
        table.cells[:, tail].tolist(),
        table.cells[:, head].tolist(),
        weights,
        lambda e: f"line {table.lines[e]}",
        delimiter=table.delimiter,
    )


def _columns(table: Table, reading: Reading) -> tuple[int, int, int | None]:
    titles = [key(title) for title in table.header or []]
    weight = next((titles.index(name) for name in _WEIGHTS if name in titles), None)
    if reading.weight_column not in (None, "none"):
        weight = table.find(str(reading.weight_column), "--weight-column")
    # An unnamed first column holds the row numbers of pandas or R.
    rest = [c for c in range(table.width) if c != weight and (c or titles[:1] != [""] or table.width == 2)]
    rest = [c for c in rest if any(map(str.strip, table.cells[:, c]))]
    ends = next(([titles.index(a), titles.index(b)] for a, b in _ENDS if {a, b} <= {*titles}), rest[:2])
    if len(ends) < 2:
        raise InputError("an edge list needs two columns of nodes, and may have a third of weights")
    if reading.weight_column == "none":
        return ends[0], ends[1], None
    others = [c for c in rest if c not in ends and (not titles or table.mostly(c, is_number))]
    others = [c for c in others if titles[c : c + 1] != ["id"]]
    if weight is None and len(others) > 1:
        raise InputError(f"several columns may be the weights: {table.names(others)}. Give --weight-column")
    return ends[0], ends[1], others[0] if weight is None and others else weight
