"""One column out of whatever holds it: a list, an array, a series or a data frame, of any library.

NumPy's own conversion drops a mask, and turns integers into floats to make room for a missing entry. This does neither.
"""

import logging
import re
import sys
from collections.abc import Callable, Iterable, Mapping, Set
from decimal import Decimal
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rangeclust.runtime.errors import InputError, quoted

_SAMPLE = 200
_NUMPY_HAS_IT = re.compile(r"u?int(8|16|32|64)|float(32|64)?|double", re.IGNORECASE)  # as Arrow and polars name types
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+|/\d+)?")


def read_column(things: Any, name: str) -> NDArray[Any]:
    """The entries, none of them changed. It is a masked array if the holder itself marks some as missing."""
    if (columns := named_columns(things)) is not None:
        return _numeric_column(columns, name)
    array = read_array(things, name)
    if array.shape[1:] == (1,):
        return array[:, 0]
    if array.ndim != 1:
        raise InputError(f"{name} must be one-dimensional, but has shape {array.shape}")
    return array


def read_array(things: Any, name: str) -> NDArray[Any]:
    """As `read_column`, but of any shape. A data frame is taken whole, as NumPy takes it."""
    is_array = hasattr(things, "__array__")
    if isinstance(things, str | bytes | Mapping | Set) or not (is_array or isinstance(things, Iterable)):
        raise InputError(f"{name} must be a sequence of numbers, not {quoted(things)}")
    if not is_array:
        try:
            return _objects(list(things))
        except (TypeError, NotImplementedError) as error:
            raise InputError(f"{name} cannot be read as a sequence ({quoted(error, 200)})") from error
    try:
        array = _converted(things)
    except MemoryError:
        raise
    except Exception as error:  # each library has errors of its own
        raise InputError(f"{name} cannot be read as an array ({quoted(error, 200)})") from None
    if np.ma.is_masked(array):
        return np.ma.MaskedArray(np.asarray(array), np.ma.getmaskarray(array))
    return np.asarray(array)


def _converted(things: Any) -> NDArray[Any]:
    if hasattr(things, "null_count"):  # Arrow or polars
        kind = things.type if hasattr(things, "to_pylist") else things.dtype
        nulls = things.null_count() if callable(things.null_count) else things.null_count
        if nulls or not _NUMPY_HAS_IT.fullmatch(str(kind)):
            return _objects(things.to_pylist() if hasattr(things, "to_pylist") else things.to_list())
    elif (
        hasattr(things, "isna") and things.ndim == 1 and not isinstance(things.dtype, np.dtype)
    ):  # a nullable type of pandas
        missing = np.asarray(things.isna())
        present = np.asarray(things[~missing])
        entries = np.zeros(len(missing), present.dtype)
        entries[~missing] = present
        return np.ma.MaskedArray(entries, missing)
    elif hasattr(things, "unmasked"):  # astropy
        return np.ma.MaskedArray(things.unmasked, things.mask)
    array: NDArray[Any] = np.asanyarray(things)
    return array


def _objects(items: list[Any]) -> NDArray[Any]:
    return np.fromiter(items, dtype=object, count=len(items))


def named_columns(things: Any) -> list[tuple[Any, Any]] | None:
    """Each column of a data frame or a record array, with its title. None for anything else."""
    kind = type(things)  # a series or a frame would also answer to the labels of its data
    if isinstance(things, np.ndarray):
        return [(title, things[title]) for title in things.dtype.names] if things.dtype.names else None
    if hasattr(kind, "iloc") and hasattr(kind, "columns"):  # pandas, whose titles may repeat
        return [(title, things.iloc[:, c]) for c, title in enumerate(things.columns)]
    if hasattr(kind, "get_columns"):  # polars
        return list(zip(things.columns, things.get_columns()))
    if hasattr(kind, "column_names") and hasattr(kind, "columns"):  # Arrow
        return list(zip(things.column_names, things.columns))
    return None


def with_pandas_labels(holder: Any) -> Any:
    """An xarray array as pandas holds it, so that its coordinates count as an index. Anything else as it is."""
    is_xarray = hasattr(type(holder), "dims") and hasattr(holder, "to_pandas")
    return holder.to_pandas() if is_xarray and getattr(holder, "ndim", None) in (1, 2) else holder


def listed(titles: Iterable[Any]) -> str:
    """Columns' titles, for a message."""
    shown = [quoted(title) for title in titles]
    return ", ".join(shown[:30]) + (", …" if len(shown) > 30 else "")


def _numeric_column(columns: list[tuple[Any, Any]], name: str) -> NDArray[Any]:
    """The only column that holds numbers, as in a file."""
    read = [(title, read_column(column, name)) for title, column in columns]
    if len(read) == 1:
        return read[0][1]
    numeric = [(title, array) for title, array in read if _mostly(array, _is_number)]
    if len(numeric) > 1:
        titles = listed(title for title, _ in numeric)
        raise InputError(f"several columns of {name} may hold the numbers: {titles}. Pass one of them")
    if not numeric:
        raise InputError(f"no column of {name} holds numbers: there are {listed(title for title, _ in read) or 'none'}")
    title, array = numeric[0]
    # A column that holds no labels may be the measurements, and the numbers only ids.
    if others := [other for other, cells in read if cells is not array and not _mostly(cells, _is_label)]:
        logging.getLogger("rangeclust").warning(
            f"read column {quoted(title)} of {name}, as there are no plain numbers in {listed(others)}"
        )
    return array


def _mostly(column: NDArray[Any], kind: Callable[[object], bool]) -> bool:
    """Whether there are entries that are not missing, and at least half of them are of this kind."""
    present = np.asarray(column)[~missing_entries(column)]
    sample = present[:: max(len(present) // _SAMPLE, 1)]
    return len(sample) > 0 and 2 * sum(map(kind, sample)) >= len(sample)


def _is_number(entry: object) -> bool:
    if isinstance(entry, str):
        return _NUMBER.fullmatch(entry.strip()) is not None
    return isinstance(entry, Number) and not isinstance(entry, bool | np.timedelta64)


def _is_label(entry: object) -> bool:
    """Whether it begins with a letter, or as a date does."""
    return re.match(r"[^\W\d]|\d{1,4}([-/.])\d\d?\1\d", str(entry)) is not None


def missing_entries(column: NDArray[Any]) -> NDArray[np.bool_]:
    """Where a column is masked, or holds a missing entry."""
    masked, entries = np.ma.getmaskarray(column), np.asarray(column)
    if entries.dtype.kind == "f":
        return np.asarray(masked | np.isnan(entries))
    if entries.dtype != object:
        return masked
    return masked | np.array([is_missing_entry(entry) for entry in entries], dtype=np.bool_)


def is_missing_entry(entry: object) -> bool:
    """Whether it is None, masked, a NaN, or the NA or NaT of pandas."""
    if isinstance(entry, str | int):
        return False
    if isinstance(entry, Decimal):
        return entry.is_nan()
    if isinstance(entry, float | np.floating):
        return bool(entry != entry)
    if entry is None or entry is np.ma.masked:
        return True
    pandas = sys.modules.get("pandas")
    return pandas is not None and (entry is pandas.NA or entry is pandas.NaT)
