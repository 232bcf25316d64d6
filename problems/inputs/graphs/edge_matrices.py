"""From an adjacency matrix of numbers, dense or sparse, to its edges."""

from typing import Any

import numpy as np

from rangeclust.problems.edges import Edges, from_columns
from rangeclust.problems.exact.arrays import Array
from rangeclust.runtime.errors import InputError

# The two halves of a kernel matrix are rounded differently, and by more as the data lies further from zero.
_ROUNDING = {np.dtype(np.float32): 1e-4, np.dtype(np.float64): 1e-7}


def as_sparse(matrix: Array) -> Any:
    from scipy import sparse

    if matrix.dtype.kind not in "biuf":
        raise InputError(f"the edge matrix holds {matrix.dtype} entries: give numbers, or (i, j, w) triples")
    return sparse.csr_array(matrix.astype(np.float32) if matrix.dtype == np.float16 else matrix)


def from_sparse(matrix: Any, n: int) -> Edges:
    """Entries that face each other must be equal. Of two floats that differ only by rounding, the greater counts."""
    if matrix.shape != (n, n):
        raise InputError(f"the edge matrix has shape {matrix.shape}, but there are {n} values")
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    entries = rows.tocoo()
    tails, heads = entries.row, entries.col
    weights = entries.data.astype(np.int64) if entries.dtype == np.bool_ else entries.data

    def checked(weights: Array) -> Edges:
        return from_columns(tails, heads, weights, n=n, place=lambda e: f"edges[{tails[e]}, {heads[e]}]")

    if (rows != rows.T).nnz:
        checked(weights)  # a NaN is unequal to itself, but is no fault of symmetry
        opposite = np.ravel(rows[heads, tails])
        weights = evened(weights, opposite)
        for e in np.flatnonzero(weights != evened(opposite, entries.data))[:1]:
            i, j = tails[e], heads[e]
            raise InputError(
                f"the edge matrix is not symmetric: [{i}, {j}] is {rows[i, j]} but [{j}, {i}] is {rows[j, i]}."
                " To take the mean of a matrix A, pass (A + A.T) / 2"
            )
    edges = checked(weights)
    return edges.take(edges.tails < edges.heads)


def evened(weights: Array, opposite: Array) -> Array:
    """Each weight, or the one that faces it where that is greater only by rounding."""
    rounding = _ROUNDING.get(weights.dtype)
    if rounding is None:
        return weights
    lesser, greater = np.minimum(weights, opposite), np.maximum(weights, opposite)
    is_close = (lesser > 0) & (lesser + np.finfo(weights.dtype).tiny >= greater * (1 - rounding))
    return np.where(is_close, greater, weights)
