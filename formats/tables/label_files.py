"""A table of labels from any tool: which column names the clusters, and which row of the values each line is for."""

import re
from dataclasses import dataclass

import numpy as np

from rangeclust.formats.cluster_names import labels_of_names
from rangeclust.formats.files import FilePath, about, read_unpacked
from rangeclust.formats.graphs.matching import value_rows
from rangeclust.formats.instance import json_numbers
from rangeclust.formats.load import Loaded
from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.comments import content_rows
from rangeclust.formats.tables.labels import as_text
from rangeclust.formats.tables.rows import Rows
from rangeclust.formats.tables.spreadsheets import read_rows
from rangeclust.formats.tables.table import Table
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.inputs.graphs.node_names import is_serial, loose_key, node_key, numbers_of, plain_words
from rangeclust.problems.inputs.graphs.row_ids import IdColumn, Role
from rangeclust.runtime.errors import InputError, quoted

_CLUSTER_TITLE = re.compile(r"(.*[ .])?(cluster|label|class|group|community|partition|assignment)s?( ?(id|label))?")
_NO_NAME = ("", "NA", "NaN", "nan", "n/a", "N/A", "#N/A", "<NA>", "NULL")
_MAX_TITLES = 10
_BY_POSITION = "give --labels-by position"


@dataclass(frozen=True)
class LabelReading:
    """Each field is the flag `--labels-…` of the same name; None leaves it to the file."""

    column: str | None = None
    by: str | None = None  # the column of ids, or "position"
    header: bool | None = None


def read_labels(path: FilePath, loaded: Loaded, reading: Reading, flags: LabelReading) -> tuple[Array, str]:
    """A label for each value, and a line on how they were read."""
    with about(path):
        rows = _ValuesRead.of(loaded, reading)
        table = _table(read_unpacked(path).content, rows, reading, flags)
        c = _cluster_column(table, flags, loaded.problem.k)
        lines, how = _line_of_each_value(table, c, rows, flags)
        names = ["" if cell.strip() in _NO_NAME else cell for cell in table.cells[lines, c]]
        labels = labels_of_names(loaded.problem, names, lambda i: f"line {table.lines[lines[i]]}")
    return labels, f"read {len(labels):,} labels from column {table.name(c)}, matched {how}"


@dataclass(frozen=True)
class _ValuesRead:
    """The rows of the values' file: which of them have a value, and the columns that may name them."""

    present: Array
    columns: list[IdColumn]
    values: list[str]  # as they are written
    is_id_given: bool

    @classmethod
    def of(cls, loaded: Loaded, reading: Reading) -> "_ValuesRead":
        if (source := loaded.column) is None:
            values = list(map(str, json_numbers(loaded.problem.values)))
            return cls(np.ones(len(values), np.bool_), [], values, is_id_given=False)
        ids_only = Reading(id_column=reading.id_column)
        rows = value_rows(source.table, len(source.present), ids_only, source.index)
        cells = list(map(str, source.table.cells[:, source.index]))
        return cls(source.present, list(rows.columns), cells, reading.id_column is not None)

    @property
    def counts(self) -> tuple[int, int]:
        """How many lines there may be, by position: one for each row, or one for each value."""
        return len(self.present), int(self.present.sum())


def _table(content: bytes, rows: _ValuesRead, reading: Reading, flags: LabelReading) -> Table:
    """Names need not be numbers, so the rules for the layout of values do not apply."""
    plain = Reading(comments=False, encoding=reading.encoding)
    read = read_rows(content, plain, values=False)
    kept, _ = content_rows(read, plain)
    if not len(kept):
        raise InputError("it holds no labels")
    if flags.header is not False and (top := _row_below_titles(read, kept, flags)):
        notes.warning(f"skipped the title above line {read.lines[kept[top]]} of the labels")
        kept = kept[top:]
    widths = np.diff(read.starts)[kept]
    cells, lines = read.grid(kept, int(widths.max())), read.lines[kept]
    if len(kept) > 1 and (widths[1:] == widths[0] + 1).all():  # R writes no title for its row names
        cells[0] = ["", *cells[0, :-1]]
    if len(kept) == 1 and len(cells[0]) in rows.counts:  # a list on one line
        cells, lines = cells.T, np.repeat(lines, len(cells[0]))
    has_header = _has_header(cells, rows, flags) if flags.header is None else flags.header
    if not has_header:
        return Table(None, cells, lines)
    if len(cells) == 1:
        raise InputError("it has a header but no labels")
    return Table(cells[0].tolist(), cells[1:], lines[1:])


def _has_a_known_title(row: list[str], flags: LabelReading) -> bool:
    wanted = {plain_words(name) for name in (flags.column, flags.by) if name and not name.isdigit()}
    return any(plain_words(cell) in wanted or _CLUSTER_TITLE.fullmatch(plain_words(cell)) for cell in row)


def _row_below_titles(read: Rows, kept: Array, flags: LabelReading) -> int:
    """Rows above the header are skipped only if a cell of it is just a word such as `cluster`, and no other cell is."""
    wanted = {"cluster", "label"}
    if flags.column and not flags.column.isdigit():
        wanted = {plain_words(flags.column)}
    found = [top for top, r in enumerate(kept[:_MAX_TITLES]) if wanted & set(map(plain_words, read.row(r)))]
    return found[0] if len(found) == 1 else 0


def _has_header(cells: Array, rows: _ValuesRead, flags: LabelReading) -> bool:
    first = cells[0].tolist()
    comes_again = any(node_key(cell) in set(map(node_key, column)) for cell, column in zip(first, cells[1:].T))
    if len(cells) - 1 in rows.counts and len(cells) not in rows.counts:
        if comes_again:  # as when pandas gives a column the title 0
            notes.warning("the labels have one line too many, so the first was read as a header")
        return True
    if comes_again:
        return False
    if _has_a_known_title(first, flags):
        return True
    return len(cells) not in rows.counts and not any(
        loose_key(cell) in ids.keys for cell in first for ids in rows.columns
    )


def _cluster_column(table: Table, flags: LabelReading, k: int) -> int:
    """The column that the flag names, the only one with a title such as `cluster`, or the only one with k names."""
    if flags.column is not None:
        return table.find(flags.column, "--labels-column")
    columns = list(range(table.width))
    titled = [c for c in columns if table.header and _CLUSTER_TITLE.fullmatch(plain_words(table.header[c]))]
    with_k_names = [c for c in titled or columns if len({*map(node_key, table.cells[:, c])} - {*_NO_NAME}) == k]
    for candidates in (columns, titled, with_k_names):
        if len(candidates) == 1:
            return candidates[0]
    if with_k_names:
        raise InputError(f"the clusters may be in any of {table.names(with_k_names)}: choose with --labels-column")
    raise InputError(
        f"no column names {k} clusters: give -k, or choose among {table.names(columns)} with --labels-column"
    )


def _line_of_each_value(table: Table, c: int, rows: _ValuesRead, flags: LabelReading) -> tuple[Array, str]:
    """For each value, its row of the table of labels. With it comes a phrase that follows the word "matched"."""
    if flags.by == "position":
        return _by_position(table, rows), "by position"
    others = [other for other in range(table.width) if other != c]
    if flags.by is not None:
        others = [table.find(flags.by, "--labels-by")]
    if pair := _id_columns(table, others, rows, is_chosen=flags.by is not None):
        return _by_name(table, *pair, rows), f"by name, column {table.name(pair[0])} to {pair[1].title}"
    for other in others:
        if found := _by_number(table, other, rows, is_chosen=flags.by is not None):
            return found
    if flags.by is not None or (others and rows.is_id_given):
        titles = " or ".join(column.title for column in rows.columns) or "positions"
        raise InputError(
            f"the ids of the values ({titles}) are not in {table.names(others)}: correct them, or {_BY_POSITION}"
        )
    lines = _by_position(table, rows)
    _require_same_order(table, others, lines, rows)
    notes.warning("the labels share no column of ids with the values, so they were matched to the rows by position")
    return lines, "by position"


def _ids(table: Table, c: int, column: IdColumn) -> list[str]:
    """The cells of a column, without the apostrophe that `solve --labels` puts before an id such as -x."""
    guarded = {as_text(cell): cell for cell in column.cells}
    return [guarded.get(cell, cell) for cell in table.cells[:, c]]


def _id_columns(table: Table, others: list[int], rows: _ValuesRead, is_chosen: bool) -> tuple[int, IdColumn] | None:
    """The column of the labels and the column of the values that share the most ids, if any two share some."""
    scores = {}
    for c in others:
        for column in rows.columns:
            ids = _ids(table, c, column)
            share = len(set(map(loose_key, ids)) & column.keys) / min(len(ids), len(column.cells))
            has_its_title = plain_words(column.title) == plain_words(f"column {table.name(c)}")
            if not share or not (column.is_distinct or column.role is Role.IDS):
                continue
            if is_chosen or has_its_title or _is_no_accident(table, c, column, share):
                scores[c, column] = (share, column.is_distinct, not is_serial(column.cells), has_its_title)
    return max(scores, key=scores.__getitem__, default=None)


def _is_no_accident(table: Table, c: int, column: IdColumn, share: float) -> bool:
    """Any two columns may share small numbers, such as those by which pandas and R count rows under no title."""
    cells = table.cells[:, c].tolist()
    if numbers_of(cells) is None:
        return column.has_names or share > 1 / 2
    counts_rows = table.header is not None and not table.header[c].strip() and is_serial(cells)
    return share > 1 / 2 and column.role is Role.IDS and not counts_rows


def _by_name(table: Table, c: int, column: IdColumn, rows: _ValuesRead) -> Array:
    row_of_line = column.rows_of(_ids(table, c, column), lambda r: f"line {table.lines[r]}: ", _BY_POSITION)
    line_of_row = np.full(len(rows.present), -1)
    for line, row in enumerate(row_of_line.tolist()):
        if line_of_row[row] >= 0:
            both = f"lines {table.lines[line_of_row[row]]} and {table.lines[line]}"
            raise InputError(f"{both} are both for {quoted(column.cells[row])}")
        line_of_row[row] = line
    unlabelled = np.flatnonzero(rows.present & (line_of_row < 0))
    if len(unlabelled):
        row = int(unlabelled[0])
        raise InputError(f"it has no label for {quoted(column.cells[row])}, {column.place(row)}")
    return line_of_row[rows.present]


def _by_number(table: Table, c: int, rows: _ValuesRead, is_chosen: bool) -> tuple[Array, str] | None:
    """A column that numbers the rows from 0 or 1, in any order, as a graph's nodes may."""
    cells = table.cells[:, c].tolist()
    numbers = numbers_of(cells)
    if numbers is None or not is_serial(list(map(str, np.sort(numbers)))):
        return None
    if not is_chosen and sorted(map(node_key, cells)) == sorted(map(node_key, rows.values)):  # these are the values
        return None
    order = np.argsort(numbers)
    how = f"by position, as column {table.name(c)} counts the rows from {numbers.min()}"
    if not is_chosen:
        notes.warning(f"the labels share no column of ids with the values, so they were matched {how}")
    return order[_by_position(table, rows)], how


def _by_position(table: Table, rows: _ValuesRead) -> Array:
    row_count, value_count = rows.counts
    if len(table.lines) == value_count:
        return np.arange(value_count)
    if len(table.lines) == row_count:
        return np.flatnonzero(rows.present)
    raise InputError(f"it has {len(table.lines):,} labels, from line {table.lines[0]}, for {value_count:,} values")


def _require_same_order(table: Table, others: list[int], lines: Array, rows: _ValuesRead) -> None:
    """A tool that sorts its output leaves the values beside the labels in another order."""
    values = [node_key(cell) for cell, present in zip(rows.values, rows.present) if present]
    for c in others:
        cells = list(map(node_key, table.cells[lines, c]))
        if cells != values and sorted(cells) == sorted(values):
            raise InputError(
                f"column {table.name(c)} has the values in another order, and no ids say which row each line is for:"
                f" add ids to both files, or {_BY_POSITION}"
            )
