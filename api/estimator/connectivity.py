"""From the estimator's `connectivity` to the edges among the rows that have a value."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from rangeclust.problems.edges import NO_EDGES, Edges
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.exact.columns import read_array, with_pandas_labels
from rangeclust.problems.inputs.graphs.edge_columns import is_weight_title, named_ends
from rangeclust.problems.inputs.graphs.edge_matrices import as_sparse
from rangeclust.problems.inputs.graphs.given_edges import as_edges
from rangeclust.problems.inputs.graphs.graph_objects import ADVICE
from rangeclust.problems.inputs.graphs.matching import Nodes, ValueRows, match
from rangeclust.problems.inputs.graphs.node_names import names_of
from rangeclust.problems.inputs.graphs.row_ids import IdColumn, Role
from rangeclust.problems.inputs.notes import notes
from rangeclust.runtime.errors import InputError

_ADVICE = replace(ADVICE, by_name="give X and the matrix the same labels", by_position="pass its .to_numpy()")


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
    return as_edges(connectivity, len(present), X).among(present)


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
        if _lists_edges(connectivity, index):
            return None
        connectivity = _in_order(connectivity, index)
    if sparse.issparse(connectivity):
        return sparse.csr_array(connectivity)
    if np.ma.is_masked(connectivity):
        raise InputError("the connectivity has masked entries: fill them, with 0 for no edge")
    return as_sparse(np.asarray(connectivity))


def _lists_edges(frame: Any, index: Any) -> bool:
    """Whether a square frame is a list of edges, which has as many columns as rows by chance."""
    titles, entries = frame.columns.map(str), frame.to_numpy()
    if _same_labels(titles, frame.index.map(str)):
        return False
    if not all(map(pd.api.types.is_numeric_dtype, frame.dtypes)):
        return True
    if any(_are_names(axis) and _same_labels(axis, index) for axis in frame.axes) or (entries == entries.T).all():
        return False
    has_edge_titles = bool(named_ends(titles)) or any(map(is_weight_title, titles))
    return len(frame) <= 3 or (has_edge_titles and (len(frame) == 4 or _are_names(frame.index)))


def _in_order(frame: Any, index: Any) -> Array:
    """A matrix's entries: in the order of X's index if both have the same names, and otherwise by position."""
    entries = np.column_stack([np.asarray(frame.iloc[:, c]) for c in range(len(frame))])
    if _same_labels(frame.index, frame.columns):
        entries = entries[:, frame.columns.get_indexer(frame.index)]
    labels = frame.index if _are_names(frame.index) or _same_labels(*frame.axes) else frame.columns
    if labels.equals(index):
        return entries
    role = Role.IDS if _are_names(labels) else Role.ROW_NUMBERS
    columns = [IdColumn("the index of X", names_of(index.tolist()), role, "X[{}]".format)] if _are_names(index) else []
    nodes = Nodes(names_of(labels.tolist()), declared=True, numbers_first=False)
    order = match(nodes, ValueRows(len(frame), columns, _ADVICE, is_object=True)).rows.argsort()
    if (np.diff(order) != 1).any():
        notes.warning(f"the connectivity matrix was put in the order of X's index. Otherwise, {_ADVICE.by_position}")
    return np.asarray(entries[np.ix_(order, order)])


def _are_names(labels: Any) -> bool:
    """The default labels, 0 to n - 1, name nothing."""
    return labels is not None and not labels.equals(pd.RangeIndex(len(labels)))


def _same_labels(first: Any, second: Any) -> bool:
    return bool(second is not None and first.is_unique and second.is_unique and set(first) == set(second))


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
