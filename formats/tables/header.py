"""Which row names the columns. A row is taken from the data only on evidence, never for being odd.

A column is *measured* if its cells are mostly numbers, dates or quantities such as 70 kg.
"""

import re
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
    is_word,
    is_year,
    key,
    roughly,
)
from rangeclust.formats.tables.table import mostly, mostly_filled, present_sample
from rangeclust.problems.exact.arrays import Array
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
        # One word above another may be a title, or a header above a bad value; an empty line settles it.
        texts = next((r for r, (cell,) in enumerate(top) if not (is_word(cell) or isinstance(cell, QuotedBlank))), 1)
        named = [r for r in range(texts) if names_a_wanted_column(top[r], reading)]
        worded = [r for r in range(texts) if is_word(top[r][0])]
        set_apart = [r for above, r in pairwise(worded) if lines[r] > lines[above] + 1]
        return max([0, *(named or set_apart)])

    first_number = next((r for r, row in enumerate(top) if complete[r] and any(map(is_number, row))), 0)
    body = cells[first_number:]
    core = [c for c in range(cells.shape[1]) if mostly_filled(body[:, c])] or [0]
    measured = [c for c in core if _is_measured(body[:, c])]
    last = (measured or core)[-1]

    def holds_data(r: int) -> bool:
        return bool(complete[r]) and any(is_number(top[r][c]) and not is_year(top[r][c]) for c in measured)

    def filled(r: int) -> int:
        """The cells of a row, besides remarks. The corner counts, as many headers leave it empty."""
        return sum(bool(top[r][c].strip()) for c in core if c > 0)

    end = next((r for r in range(len(top)) if holds_data(r)), len(top))
    reaching = [r for r in range(len(top)) if top[r][last].strip() and (complete[r] or r == end - 1)]
    candidates = [r for r in reaching if r < end and filled(r) >= min(len(core) - 1, 1)]
    if named := [r for r in candidates if names_a_wanted_column(top[r], reading)]:
        return max(named, key=filled)
    if measured:
        worded = [r for r in candidates if any(is_word(top[r][c]) or is_year(top[r][c]) for c in measured)]
        if headed := [r for r in worded if _has_name_title(top[r])]:
            return max(headed, key=filled)
        worded = [r for r in worded if any(is_word(top[r][c]) for c in measured)]
        if set_apart := [r for r in worded if r > 0 and lines[r] > lines[r - 1] + 1]:
            return set_apart[-1]
        if worded:
            return max(worded, key=filled)
    return next(iter(candidates or reaching), 0)


def names_a_wanted_column(row: list[str], reading: Reading) -> bool:
    """Whether a cell is the name that the user gave. A small number is a column's position, not its name."""
    wanted = {key(name) for name in (reading.column, reading.id_column) if name}
    return any(key(cell) in wanted and not re.fullmatch(r"\d\d?", cell.strip()) for cell in row if wanted)


def is_header(row: list[str], below: Array, line: int, reading: Reading) -> bool:
    """Whether the first row of a table of values names its columns. Where the evidence is split, ask."""
    is_pandas_numbering = len(row) > 1 and row == ["", *map(str, range(len(row) - 1))] and mostly_filled(below[:, 0])
    if is_pandas_numbering or names_a_wanted_column(row, reading):
        return True
    if not len(below):
        return any(map(is_word, row))
    doubt = InputError(f"line {line} may be a header or data: give --header or --no-header")
    measured = [c for c in range(len(row)) if _is_measured(below[:, c])]
    # Where the first row is unlike the rest of a measured column, it holds a title or a spoilt value.
    unlike = [c for c in measured if _is_unlike(row[c], below[:, c])]
    years = [c for c in measured if is_year(row[c]) and not mostly(below[:, c], is_year)]
    if _has_name_title(row):
        if unlike or years or not any(map(is_number, row)):
            return True
        raise doubt
    if unlike:
        if any(_is_title(row[c], below[:, c]) for c in unlike) and not _continues(row, below):
            return True
        raise doubt
    has_empty_corner = not row[0].strip() and all(map(str.strip, below[:_NEARBY, 0]))
    if years and (has_empty_corner or _are_a_series([row[c] for c in years])):
        return True
    if has_empty_corner and 0 not in measured:
        raise doubt
    if years and (any(map(is_word, row)) or any(_is_far_off(row[c], below[:, c]) for c in years)):
        raise doubt
    _note_doubts(row, below, line, measured)
    return False


def _is_measured(column: Array) -> bool:
    """Words alone, such as ND, may also be codes, so there must be a digit or nothing else."""
    present = present_sample(column)
    if all(map(_has_no_digit, present)):
        return bool(present) and all(map(is_measurement, present))
    return mostly(column, is_measurement)


def _has_name_title(row: list[str]) -> bool:
    return any(key(cell) in words.NAME_TITLES for cell in row)


def _is_unlike(cell: str, column: Array) -> bool:
    if _PERIOD.fullmatch(cell.strip()) or is_date(cell):
        return mostly(column, is_number) and not mostly(column, lambda other: "/" in other)
    if is_missing(cell) or is_number(cell):
        return False
    return is_word(cell) or mostly(column, is_number)  # 70 kg is at home above 82 kg


def _is_title(cell: str, column: Array) -> bool:
    """Whether a cell that is unlike its column names it. `<LOD` and `12a` do not, nor does a word that comes again."""
    text = cell.strip()
    if _PERIOD.fullmatch(text) or is_date(text):
        return True
    if _REMARKED.match(text):
        return False
    return is_word(cell) and _NAME.fullmatch(text[:200]) is not None and cell not in present_sample(column)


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


def _note_doubts(row: list[str], below: Array, line: int, measured: list[int]) -> None:
    """A row that is nearly always data, so that a refusal would be a nuisance."""
    if any(is_year(row[c]) and not all(map(is_year, present_sample(below[:, c]))) for c in measured):
        notes.warning(f"line {line} was read as data; if its year names a column, give --header")
    if row == [str(len(below))] and _is_far_off(row[0], below[:, 0]):
        notes.warning(f"line {line} was read as data; if it counts the values below it, give --skip-rows {line}")
    if row == list(map(str, range(len(row)))):
        above_decimals = all("." in cell for cell in below[:_NEARBY, -1])
        if above_decimals or (len(row) > 1 and not _continues(row, below)):
            notes.warning(f"line {line} was read as data, but may be the header that pandas gives unnamed columns")


def is_second_header(row: list[str], below: Array) -> bool:
    """Whether the row under the header holds units, years, longer names or a rule, and not a spoilt value."""
    filled = [cell.strip() for cell in row if cell.strip()]
    if len(filled) > 1 and all(map(_RULE.fullmatch, filled)):
        return True
    if any(is_number(cell) and not is_year(cell) for cell in row):
        return False
    numeric = [c for c in range(len(row)) if mostly(below[:, c], is_number)]
    if any(map(is_year, row)):
        return _are_year_titles(row, below, numeric)
    titles = [row[c].strip() for c in numeric if not is_missing(row[c])]
    if not titles or not all(map(is_word, titles)):
        return False
    others = [c for c in range(len(row)) if c not in numeric and mostly_filled(below[:, c])]
    has_no_name = bool(others) and all(is_missing(row[c]) for c in others)
    breaks_codes = any(_has_no_digit(row[c]) and not any(map(_has_no_digit, below[:_NEARBY, c])) for c in others)
    return all(map(_is_unit, titles)) or len(set(titles)) > 1 or has_no_name or breaks_codes or _has_name_title(row)


def _are_year_titles(row: list[str], below: Array, numeric: list[int]) -> bool:
    """Whether a row has no name, and over each column of numbers a year that does not belong among them."""
    if not numeric or len(numeric) == len(row) or not all(is_year(row[c]) for c in numeric):
        return False
    names = [cell for c, cell in enumerate(row) if c not in numeric]
    has_name = not all(is_missing(name) or key(name) in words.NAME_TITLES | words.ID_WORDS for name in names)
    if has_name or any(mostly(below[:, c], is_year) for c in numeric):
        return False
    return _are_a_series([row[c] for c in numeric]) or all(_is_far_off(row[c], below[:, c]) for c in numeric)


def _has_no_digit(cell: str) -> bool:
    return re.search(r"\d", cell) is None


def _is_unit(cell: str) -> bool:
    if re.fullmatch("[A-Z]", cell):  # more often an agency's mark for a value that is withheld
        return False
    parts = re.split(r"[/ ]", key(cell.strip("()[]")).removeprefix("in "))
    return parts[0] in words.UNITS or (len(parts) > 1 and parts[-1] in words.UNITS)
