"""A note on totals among the rows of a series or a data frame, such as the margin of a pivot table."""

from typing import Any

import numpy as np

from rangeclust.problems.exact.arrays import Array, ExactArray
from rangeclust.problems.exact.columns import is_missing_entry, named_columns, read_column, with_pandas_labels
from rangeclust.problems.inputs.notes import notes
from rangeclust.problems.inputs.totals.search import find_totals
from rangeclust.runtime.errors import quoted


def note_totals(holder: Any, values: ExactArray, name: str, present: Array | None = None) -> None:
    """`values` are those of the holder's rows that `present` marks, or of all its rows."""
    holder = with_pandas_labels(holder)
    columns = [column for _, column in named_columns(holder) or []]
    if hasattr(type(holder), "iloc"):
        columns = [*map(holder.index.get_level_values, range(holder.index.nlevels)), *columns]
    if not columns:  # a list or an array
        return
    rows = np.arange(len(values)) if present is None else np.flatnonzero(present)
    read = [read_column(column, name) for column in columns]
    labels = [column[rows] for column in read if column.dtype.kind in "OUT"]
    totals = find_totals(values, labels, lambda cell: "" if is_missing_entry(cell) else str(cell))
    for i in (totals.certain or totals.by_sum or totals.by_label)[:5]:
        label = f" ({quoted(str(labels[0][i]))})" if labels else ""
        notes.warning(f"{name}[{rows[i]}]{label} looks like a total, but was read as data")
