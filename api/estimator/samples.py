"""Reading the estimator's X with no number changed, which scikit-learn's own validation does not promise."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Number
from typing import Any

import numpy as np
from scipy import sparse

from rangeclust.problems.exact.arrays import Array, ExactArray, exact_array, float_entries
from rangeclust.problems.exact.columns import missing_entries, named_columns, read_array, read_column
from rangeclust.runtime.errors import InputError, quoted


class EntryTypeError(InputError, TypeError):
    """Bad input for which scikit-learn's conventions demand a TypeError."""


@dataclass(frozen=True)
class Samples:
    """`present` tells which rows of X have a value, and `entries` holds those values as they were given."""

    present: Array
    entries: Array

    def exact(self, which: Array | slice = slice(None)) -> ExactArray:
        """The numbers that some of the entries mean. An error names the row of X."""
        return exact_array(self.entries[which], "X", lambda i: f"X[{np.flatnonzero(self.present)[which][i]}]")

    def by_row(self, labels: Array) -> Array:
        """A label for each row of X: -1 for one that was left out."""
        every = np.full(len(self.present), -1, np.int64)
        every[self.present] = labels
        return every

    def floats_are_binary(self, exact: ExactArray) -> bool:
        """Whether the floats among the entries, which mean `exact`, lie on no decimal grid."""
        floats = self.exact(float_entries(self.entries)) if self.entries.dtype == object else exact
        return bool(floats.data.dtype == np.float64)


def as_table(X: Any) -> Array:
    """X with a row for each sample. It may be a masked array."""
    if sparse.issparse(X):
        raise EntryTypeError("X is sparse, but dense data is required: pass X.toarray()")
    if (columns := named_columns(X)) is not None:
        read = [read_column(column, "X") for _, column in columns]
        table = read[0] if len(read) == 1 else np.empty((len(X), len(read)))  # the shape alone gets it refused
    else:
        table = read_array(X, "X")
        if table.dtype == object and table.ndim == 1 and len(table) and _is_row(table[0]):
            table = np.array([list(row) if _is_row(row) else row for row in table], dtype=object)
    if table.ndim not in (1, 2):
        raise InputError(f"X must be one column or flat, but has shape {table.shape}")
    table = table[:, None] if table.ndim == 1 else table
    for count, what in zip(table.shape, ("sample", "feature")):
        if count == 0:
            raise InputError(f"X has 0 {what}(s) (shape={table.shape}) while a minimum of 1 is required.")
    if table.dtype.kind == "c":
        raise InputError("Complex data not supported")
    return table


def _is_row(entry: Any) -> bool:
    return (isinstance(entry, Sequence) and not isinstance(entry, str | bytes)) or getattr(entry, "ndim", 0) == 1


def read_samples(column: Array, drop_missing: bool) -> Samples:
    if not isinstance(drop_missing, bool | np.bool_):
        raise InputError(f"drop_missing must be True or False, not {quoted(drop_missing)}")
    missing = missing_entries(column)
    if missing.any() and not drop_missing:
        raise InputError(
            f"X[{missing.argmax()}] is missing (NaN, None or masked)."
            " Pass drop_missing=True to leave such rows out, with the label -1"
        )
    entries = np.asarray(column)[~missing]
    if entries.dtype == object:
        entries = _narrowed(entries, np.flatnonzero(~missing))
    return Samples(~missing, entries)


def _narrowed(entries: Array, rows: Array) -> Array:
    """Objects as a plain array, where they are all of one kind that it can hold."""
    kinds = set(map(type, entries))
    if strange := {kind for kind in kinds if not issubclass(kind, Number | str)}:
        i = next(i for i, entry in enumerate(entries) if type(entry) in strange)
        name = type(entries[i]).__name__
        raise EntryTypeError(f"X[{rows[i]}]: the argument must be a string or a real number, not {name}")
    if all(issubclass(kind, float | np.float32 | np.float16) for kind in kinds):
        return entries.astype(np.float64)
    if all(kind is int or np.dtype(kind).kind in "iu" for kind in kinds):
        integers = np.array(list(map(int, entries)), dtype=object)
        return integers.astype(np.int64) if np.abs(integers).max() < 2**63 else integers
    return entries


def like_entries(numbers: Sequence[Any], entries: Array) -> Array:
    """Some of the exact numbers that these entries mean: in the entries' own type, or else as Fractions."""
    if entries.dtype.kind in "iu":
        return np.array([int(number) for number in numbers], entries.dtype)
    if entries.dtype.kind == "f" and entries.dtype.itemsize <= 8:
        return np.array([float(number) for number in numbers], entries.dtype)
    if all(isinstance(entry, float) or (isinstance(entry, int) and abs(entry) <= 2**53) for entry in entries):
        return np.array([float(number) for number in numbers])
    return np.array(numbers, dtype=object)
