"""A table of cells, and its columns by name."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from rangeclust.formats.tables.cells import is_missing
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.inputs.graphs.node_names import plain_words
from rangeclust.runtime.errors import InputError, quoted

_SAMPLE = 200


@dataclass(frozen=True)
class Table:
    """Cells as text, shape (rows, columns), with the line of the file that each row stands on."""

    header: list[str] | None
    cells: Array
    lines: Array
    delimiter: str | None = None
    sheet: str | None = None

    @property
    def width(self) -> int:
        return int(self.cells.shape[1])

    def name(self, c: int) -> str:
        return quoted(self.header[c].strip()) if self.header and self.header[c].strip() else str(c + 1)

    def names(self, columns: list[int] | range) -> str:
        return ", ".join(map(self.name, columns[:30])) + (", …" if len(columns) > 30 else "")

    def place(self, c: int) -> Callable[[int], str]:
        return lambda r: f"line {self.lines[r]}, column {self.name(c)}"

    def find(self, name: str, flag: str) -> int:
        """A column by its name, or else by its number from 1."""
        for same in (str, plain_words):
            matches = [c for c, title in enumerate(self.header or []) if same(title) == same(name)]
            if len(matches) > 1:
                raise InputError(f"{len(matches)} columns are named {quoted(name)}: give {flag} a number")
            if matches:
                return matches[0]
        if re.fullmatch("[0-9]{1,9}", name) and 1 <= int(name) <= self.width:
            return int(name) - 1
        raise InputError(f"{flag} {quoted(name)} is no column: there are {self.names(range(self.width))}")

    def mostly(self, c: int, kind: Callable[[str], bool]) -> bool:
        return mostly(self.cells[:, c], kind)

    def without(self, rows: list[int]) -> "Table":
        return replace(self, cells=np.delete(self.cells, rows, axis=0), lines=np.delete(self.lines, rows))


def spread_sample(column: Array, size: int = _SAMPLE) -> list[str]:
    """About `size` cells, from all over the column."""
    return list(column[:: max(len(column) // size, 1)])


def present_sample(column: Array) -> list[str]:
    """Some of the cells that are not missing; none only if there are none."""
    present = [cell for cell in spread_sample(column) if not is_missing(cell)]
    return present or [cell for cell in column if cell and not is_missing(cell)][:_SAMPLE]


def mostly(column: Array, kind: Callable[[str], bool]) -> bool:
    """Whether at least half of the cells that are not missing are of this kind."""
    present = present_sample(column)
    return bool(present) and 2 * sum(map(kind, present)) >= len(present)


def mostly_filled(column: Array) -> bool:
    """Whether more than half of the cells hold anything. A column of remarks does not."""
    sample = spread_sample(column)
    return 2 * sum(bool(cell.strip()) for cell in sample) > len(sample)


def named_lines(lines: list[int]) -> str:
    """`line 4`, `lines 4 and 7`, or the first few and a count."""
    if len(lines) == 1:
        return f"line {lines[0]}"
    if len(lines) > 5:
        return f"lines {', '.join(map(str, lines[:4]))} and {len(lines) - 4:,} more"
    return f"lines {', '.join(map(str, lines[:-1]))} and {lines[-1]}"
