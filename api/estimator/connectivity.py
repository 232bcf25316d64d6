"""From the estimator's `connectivity` to the edges among the rows that have a value."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from rangeclust.estimator.samples import with_pandas_labels
from rangeclust.problems.edges import NO_EDGES, Edges
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.exact.columns import listed, read_array
from rangeclust.problems.inputs.graphs.given_edges import as_edges
from rangeclust.runtime.errors import InputError


def edges_among(present: Array, X: Any, connectivity: Any) -> Edges:
    """The edges between the rows in `present`, which are numbered anew."""
    if connectivity is None:
        return NO_EDGES
    if callable(connectivity) and not hasattr(connectivity, "__len__"):  # `G.edges` can be called too
        if not present.all():  # few functions could cope with a missing value
            X, present = _rows(X, np.flatnonzero(present)), present[present]
        connectivity = connectivity(X)
    index = X.index if isinstance(X, pd.Series | pd.DataFrame) else None
    if (matrix := _as_matrix(with_pandas_labels(connectivity), len(present), index)) is not None:
        connectivity = _mirrored(matrix, present)

    # Nodes meet all the rows first, so that a node whose value is missing is still known.
    edges = as_edges(connectivity, len(present), X)
    kept, position = edges.take(present[edges.tails] & present[edges.heads]), np.cumsum(present) - 1
    return replace(kept, tails=position[kept.tails], heads=position[kept.heads])


def _rows(X: Any, rows: Array) -> Any:
    if hasattr(X, "iloc"):
        return X.iloc[rows]
    if hasattr(X, "take") and not hasattr(X, "ndim"):  # Arrow
        return X.take(rows)
    return X[rows] if hasattr(X, "shape") else read_array(X, "X")[rows].tolist()


def _as_matrix(connectivity: Any, n: int, index: Any) -> Any:
    """An n×n matrix in the order of X's rows, or None if the connectivity is something else."""
    if getattr(connectivity, "shape", None) != (n, n):
        return None
    if isinstance(connectivity, pd.DataFrame):
        connectivity = _in_order(connectivity, index)
        if connectivity is None:
            return None
    if sparse.issparse(connectivity):
        return sparse.csr_array(connectivity)
    if np.ma.is_masked(connectivity):
        raise InputError("the connectivity has masked entries: fill them, with 0 for no edge")
    dense = np.asarray(connectivity)
    if dense.dtype.kind not in "biuf":
        raise InputError(f"the connectivity matrix holds {dense.dtype} entries: give numbers, or (i, j, w) triples")
    return sparse.csr_array(dense.astype(np.float32) if dense.dtype == np.float16 else dense)


def _in_order(frame: Any, index: Any) -> Array | None:
    """A square frame's entries, with its labels matched to X's index. None for a list of edges that is square."""
    positions = pd.RangeIndex(len(frame))
    rows, columns = frame.index, frame.columns
    entries = np.column_stack([np.asarray(frame.iloc[:, c]) for c in positions])
    if not (rows.equals(columns) or _same_labels(rows, columns)):
        if [str(label) for label in rows] == [str(label) for label in columns]:  # as read from a CSV file
            columns = rows
        elif rows.equals(positions) and (len(frame) > 4 or np.array_equal(entries, entries.T)):
            rows = columns
        else:
            return None
    if index is not None and _same_labels(rows, index):
        order = index
    elif index is None and _same_labels(rows, positions):
        order = positions
    elif index is None or index.equals(rows) or index.equals(positions) or rows.equals(positions):
        order = rows  # one side has no names to match
    else:
        raise InputError(f"the connectivity matrix has the labels {listed(rows)}, which are not the index of X")
    if order.equals(rows) and order.equals(columns):
        return entries
    return np.asarray(entries[np.ix_(rows.get_indexer(order), columns.get_indexer(order))])


def _same_labels(first: Any, second: Any) -> bool:
    return bool(first.is_unique and second.is_unique and set(first) == set(second))


def _mirrored(matrix: Any, present: Array) -> Any:
    """Mirror the entries that stand on one side only, as in a nearest-neighbour graph."""
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    kept = present[entries.row] & present[entries.col] & (entries.data != 0)  # a row left out may well hold NaN
    rows, columns, weights = entries.row[kept], entries.col[kept], entries.data[kept]
    if not len(weights):
        return sparse.csr_array(matrix.shape)
    opposite = np.ravel(sparse.csr_array((weights, (rows, columns)), shape=matrix.shape)[columns, rows])
    lone = opposite == 0
    ends = np.append(rows, columns[lone]), np.append(columns, rows[lone])
    return sparse.csr_array((np.append(weights, weights[lone]), ends), shape=matrix.shape)
