"""Whether an edge table opens with counts, such as Gset's `800 19176`: the numbers of nodes and of edges."""

import re
from dataclasses import dataclass

from rangeclust.formats.graphs.known_nodes import Known
from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.rows import Rows, usual_width
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.inputs.graphs.node_names import numbers_of
from rangeclust.runtime.errors import InputError

_SAMPLE = 200


@dataclass(frozen=True)
class Counts:
    """How many lines hold counts, and the number of nodes if they give it."""

    lines: int
    nodes: int | None = None


@dataclass(frozen=True)
class _Opening:
    """A first line of whole `numbers` in `length` cells, and under it the rows `below`, most of them `width` wide."""

    numbers: list[int]
    length: int
    line: int
    rows: Rows
    below: Array
    width: int


def filled_cells(row: list[str]) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]


def whole_numbers(row: list[str]) -> list[int]:
    """The row's whole numbers, if it has nothing else."""
    words = " ".join(row).split()
    return list(map(int, words)) if all(re.fullmatch("[0-9]{1,18}", word) for word in words) else []


def opening_counts(rows: Rows, kept: Array, reading: Reading, known: Known) -> Counts:
    """The first rule that applies decides."""
    first, line, below = rows.row(kept[0]), rows.lines[kept[0]], kept[1:]
    numbers = whole_numbers(first)
    if reading.graph_format == "gset":
        if numbers[1:2] != [len(below)]:
            raise InputError(f"line {line} should count the nodes and the edges, and {len(below):,} edges follow it")
        return Counts(1, numbers[0])
    if not numbers or not len(below):
        return Counts(0)
    width = usual_width([len(filled_cells(rows.row(r))) for r in below[:_SAMPLE]])
    opening = _Opening(numbers, len(first), line, rows, below, width)
    rules = [_lone_count, _size_of_a_matrix, _too_short_for_an_edge]
    if reading.graph_format is None:
        rules.append(_shaped_like_an_edge)
    return next(filter(None, (rule(opening, known) for rule in rules)), Counts(0))


def _lone_count(top: _Opening, known: Known) -> Counts | None:
    """The nodes, the edges, or each on a line of its own."""
    m, second = len(top.below), top.rows.row(top.below[0])
    if len(top.numbers) != 1:
        return None
    if m > 1 and whole_numbers(second) == [m - 1]:
        return Counts(2, top.numbers[0])
    if top.numbers[0] in (known.n, m) and len(filled_cells(second)) > 1:
        return Counts(1)
    return None


def _size_of_a_matrix(top: _Opening, known: Known) -> Counts | None:
    """Rows, columns and entries. As an edge it would be a loop, which counts for nothing."""
    n, m = top.numbers[0], len(top.below)
    if top.numbers == [n, n, m] and (top.width == 2 or (n == known.n and m != n - 1)):
        return Counts(1, n)
    return None


def _too_short_for_an_edge(top: _Opening, known: Known) -> Counts | None:
    """Two numbers above edges that have weights."""
    if len(top.numbers) != 2 or top.width <= 2:
        return None
    (nodes, edges), m = top.numbers, len(top.below)
    lacks_a_cell = top.length < top.width  # an empty cell may be an edge's blank weight
    if m in (edges, 2 * edges) and (lacks_a_cell or nodes == known.n):
        return Counts(1, nodes)
    if lacks_a_cell and top.numbers == [m, known.n]:
        return Counts(1, known.n)
    if lacks_a_cell and nodes == known.n:
        raise InputError(f"line {top.line} claims {edges:,} edges, but there are {m:,}")
    return None


def _shaped_like_an_edge(top: _Opening, known: Known) -> Counts | None:
    """It counts the lines below, but could be one of them. A third number may say whether there are weights."""
    if len(top.numbers) != top.width or top.width < 2 or top.numbers[2:] not in ([], [0], [1]):
        return None
    (nodes, edges), m = top.numbers[:2], len(top.below)
    if m not in (edges, 2 * edges):
        return None
    pairs = [tuple(filled_cells(top.rows.row(r))[:2]) for r in top.below]
    ends = numbers_of([end for pair in pairs for end in pair])
    if ends is None or ends.max() > known.n:  # the nodes have names
        is_an_edge = known.is_name(str(nodes)) and known.is_name(str(edges))
        return Counts(1, nodes) if nodes == known.n and not is_an_edge else None
    if nodes == known.n and ends.min() == 0 and not known.is_name(str(nodes)):  # so there is no node n
        return Counts(1, nodes)
    doubt = f"line {top.line} may be an edge, or the numbers of nodes and edges"
    skip = f"--graph-skip-rows {top.line} to skip it"
    if nodes == known.n and (m == edges or {pair[::-1] for pair in pairs} == set(pairs)):
        raise InputError(f"{doubt}: give --graph-format edges to keep it, or {skip}")
    if nodes in (known.n, ends.max()):
        notes.warning(f"{doubt}, and was read as an edge: give {skip}")
    return None
