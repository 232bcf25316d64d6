"""Edge lists: a table with two columns of nodes and perhaps one of weights."""

import re
from collections.abc import Container

from rangeclust.formats.files import decode
from rangeclust.formats.graphs.listing import Listing, node_key
from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.cells import is_number, key
from rangeclust.formats.tables.spreadsheets import read_table
from rangeclust.formats.tables.table import Table
from rangeclust.problems.errors import InputError, quoted

_ENDS = [("source", "target"), ("from", "to"), ("src", "dst"), ("tail", "head"), ("node1", "node2"), ("u", "v")]
_ENDS += [("focal", "neighbor"), ("origin", "destination")]
_IDS = ("id", "edge id", "key")
_WEIGHTS = ("weight", "w", "capacity", "similarity")
_ATTRIBUTES = re.compile(r"(?<=[ \t])\{[^{}\r\n]*\}(?=\s*$)", re.MULTILINE)


def read_edge_table(content: bytes, reading: Reading, known: Container[str]) -> Listing:
    """`known` holds the names that nodes may have; a first row of other words is a header."""

    def is_header(row: list[str]) -> bool:
        return not any(cell.strip() and (node_key(cell) in known or is_number(cell)) for cell in row)

    if content.rstrip(b"\0\r\n ").endswith(b"}"):
        text = _with_plain_weights(decode(content, reading.encoding)[0], reading.weight_column)
        content, reading = text.encode(errors="replace"), Reading(encoding="utf-8")
    table = read_table(content, Reading(encoding=reading.encoding), is_header)
    tail, head, weight = _columns(table, reading)
    weights = None if weight is None else table.cells[:, weight].tolist()
    if weights and (blank := [r for r, cell in enumerate(weights) if not cell.strip()]):
        notes.warning(f"{len(blank):,} edges have no weight and count 1, first on line {table.lines[blank[0]]}")
        for r in blank:
            weights[r] = "1"
    return Listing(
        table.cells[:, tail].tolist(),
        table.cells[:, head].tolist(),
        weights,
        lambda e: f"line {table.lines[e]}",
        delimiter=table.delimiter,
    )


def _with_plain_weights(text: str, name: str | None) -> str:
    """NetworkX ends each line with the edge's attributes: u v {'weight': 3}."""
    weight = re.compile(rf"""['"]{re.escape(name or "weight")}['"]: *(?:np\.\w+\()?['"]?([^,'")}}]+)""")
    if name != "none" and not weight.search(text) and (name or re.search(r"""['"]: *(\d|np\.)""", text)):
        raise InputError(f"no edge has the attribute {quoted(name or 'weight')}: give --weight-column a name, or none")
    return _ATTRIBUTES.sub(lambda match: [*weight.findall(match[0]), "1"][0], text)


def _columns(table: Table, reading: Reading) -> tuple[int, int, int | None]:
    titles = [key(title) for title in table.header or []]
    weight = next((titles.index(name) for name in _WEIGHTS if name in titles), None)
    if reading.weight_column not in (None, "none"):
        weight = table.find(str(reading.weight_column), "--weight-column")
    rest = [c for c in range(table.width) if c != weight and any(map(str.strip, table.cells[:, c]))]
    # An unnamed first column holds the row numbers of pandas or R.
    for c in [c for c in rest if titles and (titles[c] in _IDS or (c, titles[c]) == (0, ""))]:
        rest = [other for other in rest if other != c] if len(rest) > 2 else rest
    named = [[titles.index(a), titles.index(b)] for a, b in _ENDS if {a, b} <= {*titles}]
    ends = [*named, rest[:2]][0]
    if len(ends) < 2:
        raise InputError("an edge list needs two columns of nodes, and may have a third of weights")
    others = [c for c in rest if c not in ends]
    guessed = weight is None and reading.weight_column is None
    numeric = [c for c in others if not titles or table.mostly(c, is_number)] if guessed else []
    if len(numeric) > 1:
        raise InputError(f"several columns may be the weights: {table.names(numeric)}. Give --weight-column")
    weight = None if reading.weight_column == "none" else numeric[0] if numeric else weight
    if titles and others and (guessed or not named):
        weights = "weight 1" if weight is None else f"weights from {table.name(weight)}"
        notes.warning(f"read edges between the columns {table.name(ends[0])} and {table.name(ends[1])}, with {weights}")
    return ends[0], ends[1], weight
