"""Splitting delimited text into rows of cells, and finding the delimiter."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

import numpy as np

from rangeclust.formats.tables.cells import is_missing, is_number
from rangeclust.problems.errors import InputError
from rangeclust.problems.exact_array import Array

SPACES, ALIGNED, NONE = "space", "aligned", "none"
_SAMPLE = 200
_TOKEN = re.compile(r'"([^"]*)"|(\S+)')
_COMMENT = re.compile(r"\s*(?:#|%|//)")


@dataclass(frozen=True)
class Rows:
    """Row r is `cells[starts[r]:starts[r + 1]]`, and stands on line `lines[r]` of the file."""

    cells: Array
    starts: Array
    lines: Array
    delimiter: str | None = None

    @classmethod
    def of(cls, rows: list[list[str]], lines: Iterable[int], delimiter: str | None = None) -> "Rows":
        starts = np.cumsum([0, *map(len, rows)])
        cells = np.fromiter(chain.from_iterable(rows), dtype=object, count=starts[-1])
        return cls(cells, starts, np.fromiter(lines, dtype=np.int64, count=len(rows)), delimiter)

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, r: int) -> list[str]:
        return list(self.cells[self.starts[r] : self.starts[r + 1]].tolist())


def looks_like_comment(cell: str) -> bool:
    return _COMMENT.match(cell) is not None and not is_missing(cell)


def split_text(text: str, delimiter: str | None, skip: int, *, values: bool) -> Rows:
    """Split after `skip` lines. With `values`, the text may also be a bare list or one column of numbers."""
    text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
    delimiter = "\t" if delimiter in ("tab", "\\t") else SPACES if delimiter == " " else delimiter
    if declared := re.match(r'"?sep=([^\n"])"?[^\w\n]*\n', text, re.IGNORECASE):
        delimiter, skip = delimiter or declared[1], max(skip, 1)
    if skip:
        text = "".join(text.split("\n", skip)[skip:])
    head = text[:100_000].split("\n")
    sample = [line for line in head[: -1 if len(text) > 100_000 and len(head) > 1 else None] if line.strip()]
    sample = [line for line in sample if not looks_like_comment(line)][:_SAMPLE] or sample
    if values and "\n" not in text.strip() and (cells := _bare_list(text.strip(), delimiter)):
        return Rows.of([[cell] for cell in cells], [skip + 1] * len(cells))
    return _split(text, delimiter or _sniff(sample, values), skip + 1)


def _bare_list(line: str, delimiter: str | None) -> list[str] | None:
    for separator in [delimiter] if delimiter else [";", "\t", ", ", ",", SPACES]:
        cells = line.split() if separator == SPACES else line.removesuffix(separator.strip()).split(separator)
        if len(cells) > 1 and all(is_number(cell) or is_missing(cell) for cell in cells[:_SAMPLE]):
            return cells
    return None


def _sniff(sample: list[str], values: bool) -> str:
    """The first delimiter that gives the sample's rows one width of two or more, titles aside."""
    is_value = [is_number(line.strip('" ')) or is_missing(line.strip('"')) for line in sample]
    if values and sample and all(is_value[1:]) and not is_value[0] and not re.search(r"[,;\t|]", sample[0]):
        return NONE  # under one name, "1,5" and "1 234" are numbers
    fits, numeric = {}, []
    for delimiter in ("\t", ";", "|", ",", SPACES, ALIGNED):
        try:
            rows = _split("\n".join(sample), delimiter, 1)
            widths, cells = np.diff(rows.starts).tolist(), rows.cells[-_SAMPLE:].tolist()
        except InputError:  # the sample ended inside a quoted cell, or these quotes suit another delimiter
            widths, cells = [line.count(delimiter) + 1 for line in sample], []
        numeric += [delimiter] * any(map(is_number, cells))
        width = usual_width(widths)
        if width > 1:
            body = widths[widths.index(width) :]
            fits[delimiter] = body.count(width) / (len(body) + max(len(widths) - len(body) - 10, 0))
    if not fits or (values and all(is_value) and max(fits.values()) < 1):
        return NONE
    marked = [delimiter for delimiter in fits if delimiter not in (SPACES, ALIGNED)]
    good = [delimiter for delimiter in marked if fits[delimiter] >= 0.9]
    good.sort(key=lambda delimiter: delimiter not in numeric)  # the other one only occurs in names
    return good[0] if good else max(marked or fits, key=lambda delimiter: fits[delimiter])


def usual_width(widths: list[int]) -> int:
    """The commonest width; of two as common, the later, since titles come first."""
    return Counter(reversed(widths)).most_common(1)[0][0] if widths else 0


def _split(text: str, delimiter: str, first_line: int) -> Rows:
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
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    cells: list[str] = []
    starts, lines = [0], [first_line]
    try:
        for row in reader:
            cells += ["NA"] if row == [""] and separator == "\0" else row  # pandas writes a lone NaN as ""
            starts.append(len(cells))
            lines.append(first_line + reader.line_num)
    except csv.Error as error:
        raise InputError(f"line {lines[-1]} has a badly quoted or overlong cell ({error})") from None
    delimiter = NONE if separator == "\0" else separator
    return Rows(np.fromiter(cells, dtype=object, count=len(cells)), np.array(starts), np.array(lines[:-1]), delimiter)
