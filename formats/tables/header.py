"""Which row names the columns. A row is taken from the data only on evidence, never for being odd.

A column is *measured* if its cells are mostly numbers, dates or quantities such as 70 kg.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise

from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables import words
from rangeclust.formats.tables.cells import (
    QuotedBlank,
    counts_up,
    is_date,
    is_measurement,
    is_missing,
    is_number,
    is_quantity,
    is_word,
    is_year,
    roughly,
)
from rangeclust.formats.tables.table import mostly, mostly_filled, present_sample
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.inputs.graphs.node_names import plain_words
from rangeclust.runtime.errors import InputError

_MAX_TITLES = 30
_NEARBY = 20  # rows that show a column's pattern
_RULE = re.compile(r":?[-=]{3,}:?")  # under the header of a table in Markdown or plain text
_REMARKED = re.compile(r"-? \d+ (?: [.,] \d+ )? \s+ [-–#(\[/<*?]", re.VERBOSE)  # 172 (estimated), but not 50 m time
_PERIOD = re.compile(
    r"""(?:19|20)\d\d
    (?: [-/–] (?:19|20)? \d\d          # 2019/20
      | [- ]? [QMHSW] \d\d?            # 2020Q1
      | [ _] \D{3,} .*                 # 2020 census
    )""",
    re.VERBOSE,
)
_NAME = re.compile(
    r"""  [^\W\d] .*                   # it begins with a letter,
        | .* [^\W\d] .* [^\W\d] .*     # or has two,
        | \D+                          # or has no digit""",
    re.VERBOSE | re.DOTALL,
)


def row_below_titles(cells: Array, lines: Array, complete: Array, reading: Reading) -> int:
    """The row that is the header, if any is. `complete` marks the rows that had a cell for each column."""
    top = cells[:_MAX_TITLES].tolist()
    if cells.shape[1] == 1:
        return _word_below_titles([cell for (cell,) in top], lines, reading)
    first_number = next((r for r, row in enumerate(top) if complete[r] and any(map(is_number, row))), 0)
    body = cells[first_number:]
    core = [c for c in range(cells.shape[1]) if mostly_filled(body[:, c])] or [0]
    measured = [c for c in core if _is_measured(body[:, c])]

    def has(kind: Callable[[str], bool], r: int) -> bool:
        return any(kind(top[r][c]) for c in measured)

    def filled(r: int) -> int:
        """The cells of a row, besides remarks and the corner, which many headers leave empty."""
        return sum(bool(top[r][c].strip()) for c in core if c > 0)

    first_data = next((r for r in range(len(top)) if complete[r] and has(_is_datum, r)), len(top))
    last = (measured or core)[-1]
    reaching = [r for r in range(len(top)) if top[r][last].strip() and (complete[r] or r == first_data - 1)]
    candidates = [r for r in reaching if r < first_data and filled(r) >= min(len(core) - 1, 1)]
    set_apart = [r for r in candidates if r > 0 and lines[r] > lines[r - 1] + 1]
    worded = [r for r in candidates if has(is_word, r)]
    # Directly below a full row, `Land,2000` is data.
    with_years = [r for r in candidates[:1] + set_apart if has(is_year, r)]
    preferences = (
        [r for r in candidates if names_a_wanted_column(top[r], reading)],
        [r for r in sorted(worded + with_years) if _has_name_title(top[r])],
        [r for r in set_apart if r in worded][-1:],
        worded,
        (candidates or reaching)[:1],
    )
    return max(next(filter(None, preferences), [0]), key=filled)


def _word_below_titles(top: list[str], lines: Array, reading: Reading) -> int:
    """In a single column, one word above another may be a title, or a header above a bad value."""
    texts = next((r for r, cell in enumerate(top) if not (is_word(cell) or isinstance(cell, QuotedBlank))), 1)
    named = [r for r in range(texts) if names_a_wanted_column([top[r]], reading)]
    worded = [r for r in range(texts) if is_word(top[r])]
    set_apart = [r for above, r in pairwise(worded) if lines[r] > lines[above] + 1]
    return max([0, *(named or set_apart)])


def names_a_wanted_column(row: list[str], reading: Reading) -> bool:
    """Whether a cell is the name that the user gave. A small number is a column's position, not its name."""
    wanted = {plain_words(name) for name in (reading.column, reading.id_column) if name}
    return any(plain_words(cell) in wanted and not re.fullmatch(r"\d\d?", cell.strip()) for cell in row if wanted)


class _Verdict(Enum):
    HEADER = auto()
    LIKELY_HEADER = auto()
    EITHER = auto()
    LIKELY_DATA = auto()
    DATA = auto()


@dataclass(frozen=True)
class _FirstRow:
    cells: list[str]
    below: Array
    measured: list[int]
    reading: Reading


def is_header(row: list[str], below: Array, line: int, reading: Reading) -> bool:
    """Whether the first row of a table of values names its columns. The first rule that applies decides."""
    first = _FirstRow(row, below, [c for c in range(len(row)) if _is_measured(below[:, c])], reading)
    rules = (_by_known_names, _by_text_above_numbers, _by_years, _by_standing_out)
    verdict = next(filter(None, (rule(first) for rule in rules)), _Verdict.DATA)
    if verdict is _Verdict.EITHER:
        raise InputError(f"line {line} may be a header or data: give --header or --no-header")
    if verdict is _Verdict.LIKELY_HEADER:
        notes.warning(f"line {line} was read as the header; if it is data, give --no-header")
    if verdict is _Verdict.LIKELY_DATA:
        notes.warning(f"line {line} was read as data; if it is a header or a count of the rows, give --header")
    return verdict in (_Verdict.HEADER, _Verdict.LIKELY_HEADER)


def _by_known_names(first: _FirstRow) -> _Verdict | None:
    """The row has a name that the user gave, the numbers that pandas gives, or a title such as `name`."""
    row = first.cells
    is_numbered = len(row) > 1 and row == ["", *map(str, range(len(row) - 1))] and mostly_filled(first.below[:, 0])
    if is_numbered or names_a_wanted_column(row, first.reading):
        return _Verdict.HEADER
    if not len(first.below):
        return _Verdict.HEADER if any(map(is_word, row)) and not any(map(_is_datum, row)) else _Verdict.DATA
    if _has_name_title(row) and not any(map(is_number, row)):
        return _Verdict.HEADER
    if "Na" in row and not first.reading.drop_missing and not any(map(is_number, row)):  # sodium, rather than NA
        return _Verdict.LIKELY_HEADER
    return None


def _by_text_above_numbers(first: _FirstRow) -> _Verdict | None:
    """Such text is a title, unless there are signs that it is a spoilt value."""
    row, below = first.cells, first.below
    unlike = [c for c in first.measured if _is_unlike(row[c], below[:, c])]
    if not unlike:
        return None
    if _has_name_title(row):
        return _Verdict.HEADER
    numeric = [c for c in first.measured if mostly(below[:, c], is_number)]
    beside_numbers = [row[c] for c in numeric] if set(numeric).isdisjoint(unlike) else []
    if any(map(_is_datum, beside_numbers)):  # the text is a label, as `18-24` above `65+`
        return _Verdict.LIKELY_DATA
    if first.reading.drop_missing and all(row[c].strip() in first.reading.markers for c in unlike):
        return _Verdict.DATA
    titles = [c for c in unlike if _may_be_title(row[c])]
    if not titles:
        return None if beside_numbers else _Verdict.EITHER
    signs_of_data = [
        all(is_quantity(row[c]) for c in titles),  # ND, or 70 kg
        all(row[c] in present_sample(below[:, c]) for c in titles),
        any(_is_datum(row[c]) for c in numeric) or any(map(is_year, beside_numbers)) or _continues(row, below),
    ]
    if sum(signs_of_data) > 1:
        return _Verdict.EITHER
    return _Verdict.LIKELY_HEADER if any(signs_of_data) else _Verdict.HEADER


def _by_years(first: _FirstRow) -> _Verdict | None:
    """A year above other numbers names its column only if something else says so."""
    row, below = first.cells, first.below
    years = [c for c in first.measured if is_year(row[c]) and not mostly(below[:, c], is_year)]
    if not years:
        return None
    if _has_name_title(row) or _has_empty_corner(row, below) or _are_a_series([row[c] for c in years]):
        return _Verdict.LIKELY_HEADER
    if any(map(is_word, row)) and any(_is_far_off(row[c], below[:, c]) for c in years):
        return _Verdict.EITHER
    return _Verdict.LIKELY_DATA


def _by_standing_out(first: _FirstRow) -> _Verdict | None:
    """Numbers are data. They get a note beside a title, as the count of the rows, or as the 0, 1, 2 of pandas."""
    row, below = first.cells, first.below
    is_count = row == [str(len(below))] and _is_far_off(row[0], below[:, 0])
    above_decimals = all("." in cell for cell in below[:_NEARBY, -1])
    is_numbering = row == list(map(str, range(len(row)))) and (len(row) > 1 or above_decimals)
    is_odd_year = any(is_year(row[c]) and not all(map(is_year, present_sample(below[:, c]))) for c in first.measured)
    if is_count or is_numbering or is_odd_year or _has_name_title(row) or _has_empty_corner(row, below):
        return _Verdict.LIKELY_DATA
    return None


def _is_datum(cell: str) -> bool:
    return is_number(cell) and not is_year(cell)


def _has_empty_corner(row: list[str], below: Array) -> bool:
    return not row[0].strip() and all(map(str.strip, below[:_NEARBY, 0]))


def _is_measured(column: Array) -> bool:
    """Words alone, such as ND, may also be codes, so there must be a digit or nothing else."""
    present = present_sample(column)
    if all(map(_has_no_digit, present)):
        return bool(present) and all(map(is_measurement, present))
    return mostly(column, is_measurement)


def _has_name_title(row: list[str]) -> bool:
    return any(plain_words(cell) in words.NAME_TITLES for cell in row)


def _is_unlike(cell: str, column: Array) -> bool:
    if _PERIOD.fullmatch(cell.strip()) or is_date(cell):
        return mostly(column, is_number) and not mostly(column, lambda other: "/" in other)
    if is_missing(cell) or is_number(cell):
        return False
    return is_word(cell) or mostly(column, is_number)  # 70 kg is at home above 82 kg


def _may_be_title(cell: str) -> bool:
    """`<LOD`, `12a` and `172 (estimated)` may not."""
    text = cell.strip()
    if _PERIOD.fullmatch(text) or is_date(text):
        return True
    is_limit = text.startswith(("<", ">")) and _has_no_digit(text) and is_quantity(text)
    return not (is_limit or _REMARKED.match(text)) and _NAME.fullmatch(text[:200]) is not None


def _continues(row: list[str], below: Array) -> bool:
    """Whether a cell of the row keeps the pattern of its column, as 1 does above 2 and 3, or S1 above S2."""
    for c, cell in enumerate(row):
        column = below[:_NEARBY, c].tolist()
        if counts_up([cell, *column]) and not is_year(cell):
            return True
        shapes = {re.sub(r"\d+", "0", text.strip()) for text in [cell, *column]}
        if len(shapes) == 1 and re.search(r"\d", cell) and not is_number(cell):
            return True
    return False


def _are_a_series(years: list[str]) -> bool:
    """Whether these are two successive years, or more at an even step."""
    steps = {int(later) - int(earlier) for earlier, later in pairwise(years)}
    return steps in ({1}, {-1}) or (len(years) > 2 and len(steps) == 1 and steps != {0})


def _is_far_off(number: str, column: Array) -> bool:
    sizes = [abs(size) for size in map(roughly, present_sample(column)) if size is not None]
    return len(sizes) > 1 and not min(sizes) / 3 <= float(number) <= max(sizes) * 3


def is_second_header(row: list[str], below: Array, line: int, reading: Reading) -> bool:
    """Whether the row under the header holds a rule, years, units or longer names, and not a value."""
    filled = [cell.strip() for cell in row if cell.strip()]
    if len(filled) > 1 and all(map(_RULE.fullmatch, filled)):
        return True
    if any(map(_is_datum, row)):
        return False
    numeric = [c for c in range(len(row)) if mostly(below[:, c], is_number)]
    others = [c for c in range(len(row)) if c not in numeric and mostly_filled(below[:, c])]
    has_no_name = bool(others) and not any(row[c].strip() for c in others)
    if any(map(is_year, row)):
        if not _are_year_titles([row[c] for c in numeric], below[:, numeric]):
            return False
        if has_no_name and not reading.header:
            return True
        if has_no_name or _has_name_title(row):
            notes.warning(f"line {line} was read as data; if it is the header, give --skip-rows {line - 1} --header")
        return False
    titles = [row[c].strip() for c in numeric if not is_missing(row[c])]
    if not titles or not all(map(is_word, titles)) or reading.markers.intersection(titles):
        return False
    breaks_codes = any(_has_no_digit(row[c]) and not any(map(_has_no_digit, below[:_NEARBY, c])) for c in others)
    return all(map(_is_unit, titles)) or len(set(titles)) > 1 or has_no_name or breaks_codes or _has_name_title(row)


def _are_year_titles(cells: list[str], below: Array) -> bool:
    """Whether each cell is a year that does not belong among the numbers below it."""
    if not cells or not all(map(is_year, cells)) or any(mostly(column, is_year) for column in below.T):
        return False
    return _are_a_series(cells) or all(map(_is_far_off, cells, below.T))


def _has_no_digit(cell: str) -> bool:
    return re.search(r"\d", cell) is None


def _is_unit(cell: str) -> bool:
    if re.fullmatch("[A-Z]", cell):  # more often an agency's mark for a value that is withheld
        return False
    parts = re.split(r"[/ ]", plain_words(cell.strip("()[]")).removeprefix("in "))
    return parts[0] in words.UNITS or (len(parts) > 1 and parts[-1] in words.UNITS)
