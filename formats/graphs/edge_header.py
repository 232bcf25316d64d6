"""Whether the first row of an edge table is its header. Each rule says yes, no, or None to ask the next."""

from dataclasses import replace

from rangeclust.formats.graphs.counts_line import filled_cells
from rangeclust.formats.graphs.known_nodes import Known
from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.cells import is_number
from rangeclust.formats.tables.table import Table
from rangeclust.problems.inputs.graphs.edge_columns import is_weight_title, named_ends
from rangeclust.problems.inputs.graphs.node_names import plain_words
from rangeclust.runtime.errors import InputError, quoted

_SAMPLE = 200


def with_header(table: Table, reading: Reading, known: Known) -> Table:
    """The table with its first row as the header, if it is one."""
    rules = (_numbered_by_pandas, _titles_the_weights, _titles_the_ends, _holds_no_node)
    verdicts = (rule(table, reading, known) for rule in rules)
    if not next(verdict for verdict in verdicts if verdict is not None):
        return table
    if len(table.cells) == 1:
        raise InputError("it has a header but no data")
    return replace(table, header=table.cells[0].tolist(), cells=table.cells[1:], lines=table.lines[1:])


def _numbered_by_pandas(table: Table, reading: Reading, known: Known) -> bool | None:
    """pandas writes 0,1,2 above columns that have no names, and that is an edge too."""
    row, below, line = table.cells[0].tolist(), table.cells[1:_SAMPLE], table.lines[0]
    counted = list(map(str, range(table.width)))
    if row == ["", *counted[:-1]]:
        return True
    if row != counted or not len(below):
        return None
    if not any(map(is_number, below[:, 0])):
        return not known.is_name("0")
    if reading.graph_format is None and not reading.combine and row[:2] in below[:, :2].tolist():
        raise _header_or_edge(line)
    if reading.graph_format is None and table.width == 3 and all("." in cell for cell in below[:, 2]):
        notes.warning(f"read line {line} of the graph as an edge; if it is a header, give --graph-skip-rows {line}")
    return None


def _titles_the_weights(table: Table, reading: Reading, known: Known) -> bool | None:
    row, asked = table.cells[0].tolist(), plain_words(reading.weight_column or "")
    words = [cell for cell in filled_cells(row) if not known.may_be_node(cell)]
    if not any(is_weight_title(word) or plain_words(word) == asked for word in words):
        return None
    if all(map(known.is_name, row[:2])):
        notes.warning(f"took line {table.lines[0]} of the graph as its header, though it starts with two nodes")
    return True


def _titles_the_ends(table: Table, reading: Reading, known: Known) -> bool | None:
    """Such as source and target. But nodes may be called u and v, and often node1 and node2."""
    row = table.cells[0].tolist()
    ends = [row[c] for c in named_ends(row) if not row[c][-1:].isdigit()]
    if not all(map(known.is_name, ends)):
        return True
    if ends and not any(map(is_number, row)) and reading.graph_format is None:
        raise _header_or_edge(table.lines[0])
    return None


def _holds_no_node(table: Table, _: Reading, known: Known) -> bool:
    """Words that name no node are titles, unless they come again below."""
    row, below = table.cells[0].tolist(), table.cells[1:]
    words = filled_cells(row)
    if any(map(known.may_be_node, words)):
        return False
    if len(below) and any(cell.strip() and is_number(under) for cell, under in zip(row, below[0])):
        return True
    if not known.columns or not set(words).isdisjoint(below.ravel().tolist()):
        return False
    shown = " and ".join(map(quoted, words[:2]))
    notes.warning(f"took line {table.lines[0]} of the graph as its header: {shown} are no nodes")
    return True


def _header_or_edge(line: int) -> InputError:
    return InputError(f"line {line} may be a header or an edge: give --graph-skip-rows {line}, or --graph-format edges")
