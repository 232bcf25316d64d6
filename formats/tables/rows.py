"""Splitting text into rows of cells, at a known delimiter."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

import numpy as np

from rangeclust.formats.tables.cells import QuotedBlank, is_missing
from rangeclust.problems.exact.arrays import Array
from rangeclust.runtime.errors import InputError

SPACES, ALIGNED, NONE = "space", "aligned", "none"
_MAX_PADDING = 20  # a table's cells, as a multiple of the file's
_TOKEN = re.compile(r'"([^"]*)"|(\S+)')
_COMMENT = re.compile(r"\s*(?:#|%|//)")


@dataclass(frozen=True)
class Rows:
    """Row r is `cells[starts[r]:starts[r + 1]]`, and stands on line `lines[r]` of the file."""

    cells: Array
    starts: Array
    lines: Array
    delimiter: str | None = None
    quotes_first: bool = False  # whether the text begins with a quoted cell
    sheet: str | None = None

    @classmethod
    def of(cls, rows: list[list[str]], lines: Iterable[int], delimiter: str | None = None) -> "Rows":
        starts = np.cumsum([0, *map(len, rows)])
        cells = np.fromiter(chain.from_iterable(rows), dtype=object, count=starts[-1])
        return cls(cells, starts, np.fromiter(lines, dtype=np.int64, count=len(rows)), delimiter)

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, r: int) -> list[str]:
        return list(self.cells[self.starts[r] : self.starts[r + 1]].tolist())

    def grid(self, kept: Array, width: int) -> Array:
        """The kept rows, each cut or padded to the width."""
        if width * len(kept) > _MAX_PADDING * len(self.cells):
            raise InputError("its rows are of very different lengths: give --delimiter")
        counts = np.diff(self.starts)[kept]
        cells = np.full((len(kept), width), "", dtype=object)
        for c in range(width):
            cells[counts > c, c] = self.cells[self.starts[kept[counts > c]] + c]
        return cells


def looks_like_comment(cell: str) -> bool:
    return _COMMENT.match(cell) is not None and not is_missing(cell)


def usual_width(widths: list[int]) -> int:
    """The commonest width; of two as common, the later, since titles come first."""
    return Counter(reversed(widths)).most_common(1)[0][0] if widths else 0


def split_rows(text: str, delimiter: str, first_line: int) -> Rows:
    text = text.removesuffix("\n")
    if delimiter in (SPACES, ALIGNED):
        lines = text.split("\n")
        if delimiter == ALIGNED:
            rows = [re.split(r"\s{2,}", line.strip()) for line in lines]
        elif '"' in text:
            rows = [[a or b for a, b in _TOKEN.findall(line)] for line in lines]
        else:
            rows = [line.split() for line in lines]
        return Rows.of(rows, range(first_line, first_line + len(rows)), SPACES)
    separator = "\0" if delimiter == NONE else delimiter
    if '"' in text or not separator.isascii():
        return _split_quoted(text, separator, first_line)
    # No quotes: one split of the whole text is several times quicker than a list for each row.
    codes = np.frombuffer(text.encode("utf-8", "replace"), np.uint8)
    breaks = codes[(codes == ord("\n")) | (codes == ord(separator))] == ord("\n")
    starts = np.concatenate([[0], np.flatnonzero(breaks) + 1, [len(breaks) + 1]])
    cells = np.fromiter(text.replace(separator, "\n").split("\n"), dtype=object, count=starts[-1])
    return Rows(cells, starts, np.arange(len(starts) - 1) + first_line, delimiter)


def _split_quoted(text: str, separator: str, first_line: int) -> Rows:
    limit = csv.field_size_limit(max(len(text), csv.field_size_limit()))  # a geometry in one cell may pass the default
    try:
        return _read_csv(text, separator, first_line)
    except InputError:
        return _read_csv(_without_space_after_quotes(text, separator), separator, first_line)
    finally:
        csv.field_size_limit(limit)


def _without_space_after_quotes(text: str, separator: str) -> str:
    """The text without the spaces between a closing quote and the end of its cell, which `csv` refuses."""
    quoted_cell = '"(?:[^"]++|"")*+"'
    end_of_cell = f"(?={re.escape(separator)}|$)"
    return re.sub(f"({quoted_cell})(?: +{end_of_cell})?", r"\1", text, flags=re.MULTILINE)


def _read_csv(text: str, separator: str, first_line: int) -> Rows:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    cells: list[str] = []
    starts, lines = [0], [first_line]
    try:
        for row in reader:
            cells += [QuotedBlank("NA")] if row == [""] and separator == "\0" else row  # pandas writes a lone NaN as ""
            starts.append(len(cells))
            lines.append(first_line + reader.line_num)
    except csv.Error as error:
        raise InputError(f"line {lines[-1]} has a badly quoted cell ({error})") from None
    delimiter = NONE if separator == "\0" else separator
    return Rows(np.fromiter(cells, dtype=object, count=len(cells)), np.array(starts), np.array(lines[:-1]), delimiter)
