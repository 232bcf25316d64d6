"""Which column holds the values. The only column of plain numbers may be an id, beside values that are not plain."""

import re
from itertools import pairwise

from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables import words
from rangeclust.formats.tables.cells import counts_up, is_date, is_missing, is_number, is_quantity, key
from rangeclust.formats.tables.table import Table, mostly_filled, present_sample
from rangeclust.runtime.errors import InputError, quoted

_SAMPLE = 200
_CLOCK = re.compile(r"(\d{1,3}) : (\d\d) (?: : (\d\d) )? (?: [.,] \d+ )?", re.VERBOSE)
_ODD_MEASUREMENT = re.compile(
    r"""\d+ (?: [.,] \d+ )? [ ]?
    (?: ± | \+/- | ['′°x×] | h | hr | m | min | ft | lb | st    # between two numbers
      | [-–] (?= [\d., ]+ [^\d., -] )                           # a span needs a unit, or it may be a code
    ) [ ]?
    \d+ (?: [.,] \d+ )? [ ]? \D{0,4} (?: \d\d? \D{1,3} )?""",
    re.VERBOSE,
)


def value_column(table: Table, reading: Reading) -> int:
    """The column that `--column` names, or the only one that can be meant."""
    if reading.column is not None:
        return table.find(reading.column, "--column")
    columns = _eligible(table, reading)
    if len(columns) == 1:
        return columns[0]
    numeric = [c for c in columns if table.mostly(c, is_number)]
    quantities = [c for c in columns if c not in numeric and _holds_quantities(table, c)]
    if len(numeric) > 1:
        raise InputError(
            f"several columns hold numbers: {table.names(numeric)}. Choose one with --column{_other_readings(table)}"
        )
    if numeric:
        _check_rivals(table, numeric[0], [c for c in columns if c != numeric[0]], quantities)
        return numeric[0]
    # Reading such a column says what is wrong with it.
    if nearly := quantities or [c for c in columns if table.mostly(c, is_date)]:
        return nearly[0]
    raise InputError(f"no column holds numbers: there are {table.names(range(table.width))}")


def _holds_quantities(table: Table, c: int) -> bool:
    """Words alone, such as `pending`, may also be a status, so there must be a digit or nothing else."""
    present = present_sample(table.cells[:, c])
    measured = [cell for cell in present if is_number(cell) or is_quantity(cell)]
    has_digits = any(re.search(r"\d", cell) for cell in measured)
    return bool(measured) and (2 if has_digits else 1) * len(measured) >= len(present)


def _eligible(table: Table, reading: Reading) -> list[int]:
    """All columns but the ids, the row numbers of pandas and R, and remarks in the margin."""
    columns = list(range(table.width))
    if reading.id_column:
        columns.remove(table.find(reading.id_column, "--id-column"))
    if not table.header or table.width == 1:
        return columns
    unnamed = [c for c in columns if not table.header[c].strip()]
    if 0 in unnamed and all(cell.isdigit() for cell in table.cells[:_SAMPLE, 0]):
        columns.remove(0)
    if any(c not in unnamed and table.mostly(c, is_number) for c in columns):
        columns = [c for c in columns if c not in unnamed or mostly_filled(table.cells[:, c])]
    return columns


def _other_readings(table: Table) -> str:
    """A flag for the case that the columns are no columns."""
    if len(table.lines) == 1 and table.lines[0] > 1 and table.delimiter:
        return f" (or --skip-rows {table.lines[0] - 1}, if line {table.lines[0]} is a list)"
    if table.delimiter == "space" and all(is_number(" ".join(row)) for row in table.cells[:_SAMPLE]):
        return " (or --delimiter none, if the spaces separate thousands)"
    if table.delimiter == "," and table.width == 2 and not table.header:
        return " (or --delimiter none, if these are decimal commas)"
    return ""


def _check_rivals(table: Table, c: int, others: list[int], quantities: list[int]) -> None:
    """Refuse the one column of plain numbers, `c`, if another is as likely to be meant."""
    has_fractions = any(re.fullmatch(r"-?\d+[.,](\d\d?|\d{4,})", cell) for cell in table.cells[:_SAMPLE, c])
    has_id_title = _has_id_title(table, c) and not has_fractions
    is_id = has_id_title or _numbers_the_rows(table, c)
    spoilt = [other for other in others if _may_be_spoilt(table, other)]
    timed = [other for other in spoilt if _holds_uneven_times(table, other)]
    if not has_id_title:  # ids stand first: in `date,count`, the counts 1, 2, 3 are values
        spoilt = [other for other in spoilt if other > c]
    may_be_id = _are_distinct_codes(table, c)
    measured = [other for other in spoilt if may_be_id and _holds_odd_measurements(table, other)]
    if rivals := quantities or (spoilt if is_id else measured):
        raise InputError(
            f"the values may be in any of {table.names(sorted([c, *rivals]))}, and {_fault(table, rivals[0])}:"
            " choose one with --column"
        )
    if has_id_title:
        notes.warning(f"column {table.name(c)} looks like ids, but no other holds numbers")
    elif doubtful := (spoilt if c == 0 else []) or (timed if may_be_id else []):
        notes.warning(f"read column {table.name(c)}, as {_fault(table, doubtful[0])}; --column overrides this")


def _has_id_title(table: Table, c: int) -> bool:
    title = table.header[c] if table.header else ""
    title = re.sub(r"(?<=[a-z])(?=I[Dd]$)", " ", title.strip())  # PatientID
    parts = re.split(r"[ .-]+", key(title).strip(". "))
    return parts[-1] in words.ID_WORDS or parts[0] == "id"


def _numbers_the_rows(table: Table, c: int) -> bool:
    """Whether a column holds consecutive whole numbers, in any order, or rising ones with gaps in the first column."""
    cells = [cell.strip() for cell in table.cells[:_SAMPLE, c]]
    if not all(re.fullmatch("[0-9]{1,18}", cell) for cell in cells):
        return False
    ids = list(map(int, cells))
    is_dense = c == 0 and len(ids) > 2 and ids == sorted(set(ids)) and ids[-1] - ids[0] < 2 * len(ids)
    return is_dense or counts_up(sorted(cells, key=int))


def _are_distinct_codes(table: Table, c: int) -> bool:
    cells = [cell.strip() for cell in table.cells[:_SAMPLE, c]]
    return len(set(cells)) == len(cells) and all(map(str.isdigit, cells))


def _holds_uneven_times(table: Table, c: int) -> bool:
    """Whether a column holds times with no date. Those that rise in even steps only say when a value was taken."""
    clocks = [_CLOCK.fullmatch(cell.strip()) for cell in table.cells[:_SAMPLE, c] if not is_missing(cell)]
    seconds = [3600 * int(clock[1]) + 60 * int(clock[2]) + int(clock[3] or 0) for clock in clocks if clock]
    steps = {(later - earlier) % (24 * 3600) for earlier, later in pairwise(seconds)}
    return 2 * len(seconds) > len(clocks) and (len(steps) > 1 or len(seconds) < 3)


def _holds_odd_measurements(table: Table, c: int) -> bool:
    """Whether a column holds durations, formulas, errors of a spreadsheet, or cells such as 5'11" and 3.1 ± 0.2."""
    cells = [cell.strip() for cell in table.cells[:_SAMPLE, c]]
    if _holds_uneven_times(table, c):
        minutes = [cell.zfill(5) for cell in cells if re.fullmatch(r"(?:[01]?\d|2[0-3]):\d\d", cell)]
        is_a_log = len(minutes) == len(cells) and minutes == sorted(minutes)  # times of day, in their order
        return not is_a_log
    odd = [cell for cell in cells if cell[:1] == "=" or (cell[:1] == "#" and is_missing(cell))]
    odd += [cell for cell in cells if _ODD_MEASUREMENT.fullmatch(cell[:_SAMPLE]) and not is_date(cell)]
    return 2 * len(odd) > len(cells)


def _may_be_spoilt(table: Table, c: int) -> bool:
    """Whether a column may be meant for values: it has a title and nothing else, some numbers, or mostly digits."""
    present = present_sample(table.cells[:, c])
    if not present:
        return bool(table.header and table.header[c].strip()) or mostly_filled(table.cells[:, c])
    return any(map(is_number, present)) or table.mostly(c, _begins_with_digits)


def _begins_with_digits(cell: str) -> bool:
    """As 1:23, 5'11", 10-12, 3 ± 1 and R 200 do, but not a name such as S12 or Plot 7. A formula counts too."""
    return is_date(cell) or cell.startswith("=") or re.match(r"\W*(?:[A-Z][A-Za-z]{0,2}\.? \W*)?\d", cell) is not None


def _fault(table: Table, c: int) -> str:
    """Why a column is not one of plain numbers."""
    for r, cell in enumerate(table.cells[:, c]):
        if not is_missing(cell) and not is_number(cell):
            if cell.startswith("="):
                return f"column {table.name(c)} holds formulas with no saved result, such as {quoted(cell)}"
            return f"{table.place(c)(r)} is {quoted(cell)}, which is not a plain number"
    return f"column {table.name(c)} has no values"
