"""Totals among the rows of a series or a data frame, such as the margin of a pivot table."""

from typing import Any

import numpy as np

from rangeclust.problems.edges import Edges
from rangeclust.problems.exact.arrays import Array, ExactArray
from rangeclust.problems.exact.columns import may_be_the_values, missing_entries, named_columns, read_column
from rangeclust.problems.inputs.notes import notes
from rangeclust.problems.inputs.totals.search import OTHER_COLUMNS, Beside, find_totals
from rangeclust.runtime.errors import InputError, quoted

_SHOWN = 5


def check_totals(holder: Any, values: ExactArray, edges: Edges, name: str, present: Array | None = None) -> None:
    """Refuse labelled rows that are likely totals, and note doubtful ones. A plain list or array is taken as it is.

    `values` are those of the holder's rows that `present` marks, or of all its rows.
    """
    columns = _label_columns(holder, name)
    if columns is None:
        return
    rows = np.arange(len(values)) if present is None else np.flatnonzero(present)
    labels = [column if present is None else column[rows] for column in columns]
    totals = find_totals(values, Beside(labels, [], _as_label, float))

    def place(i: int) -> str:
        return f"{name}[{rows[i]}]" + (f" ({quoted(_as_label(labels[0][i]))})" if labels else "")

    def described(positions: list[int]) -> str:
        shown = map(place, positions[:_SHOWN])
        more = ", …" if len(positions) > _SHOWN else ""
        return ", ".join(shown) + more + (" looks like a total" if len(positions) == 1 else " look like totals")

    # A row with an edge is a node of the user's graph, which may need the labels to find it.
    if totals.likely and labels and not np.isin(totals.likely, np.append(edges.tails, edges.heads)).all():
        raise InputError(f"{described(totals.likely)}: drop such rows, or pass the numbers alone, by .to_numpy()")
    if doubtful := totals.likely or (totals.possible if labels else []):
        notes.warning(f"{described(doubtful)}, but all was read as data")


def _label_columns(holder: Any, name: str) -> list[Array] | None:
    """The levels of an index that does more than number the rows, and a frame's columns beside the values."""
    if hasattr(type(holder), "dims") and hasattr(holder, "to_pandas"):  # xarray
        holder = holder.to_pandas()
    columns = named_columns(holder)
    has_index = hasattr(type(holder), "iloc")
    if columns is None and not has_index:
        return None
    labels = []
    if has_index:
        levels = [holder.index.get_level_values(level) for level in range(holder.index.nlevels)]
        labels += [np.asarray(level) for level in levels if len(levels) > 1 or level.dtype.kind not in "iu"]
    if columns and len(columns) > 1:
        read = [read_column(column, name) for _, column in columns]
        labels += [column for column in read if not may_be_the_values(column)]
    return labels[:OTHER_COLUMNS]


def _as_label(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.strip()
    is_missing = missing_entries(np.fromiter([cell], dtype=object))[0]
    return "" if is_missing else str(cell)
