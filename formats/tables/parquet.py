"""The rows of a Parquet file, as its CSV would have them: the names on line 1, and each number with all its digits."""

import re
from typing import Any

from rangeclust.formats.files import MAX_CELLS, check_size
from rangeclust.formats.tables.cells import SheetNumber
from rangeclust.runtime.errors import InputError, quoted

_PANDAS_INDEX = "__index_level_0__"


def is_parquet(content: bytes) -> bool:
    return re.match(rb"PAR1[\x00-\x08\x15]", content) is not None


def parquet_rows(content: bytes) -> list[list[str]]:
    try:
        import pyarrow.parquet
    except ImportError:
        raise InputError("it is a Parquet file: install pyarrow to read it, or save the table as CSV") from None
    try:
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(content))
        stated = file.metadata
        if stated.num_rows * stated.num_columns > MAX_CELLS:
            raise InputError(f"it has more than {MAX_CELLS:,} cells")
        check_size(sum(stated.row_group(g).total_byte_size for g in range(stated.num_row_groups)))
        table = file.read(use_threads=False)
        columns = [[name, *_texts(column)] for name, column in zip(table.column_names, table.columns)]
    except InputError:
        raise
    except Exception as error:  # damage surfaces as Arrow's own types, and as several of Python's
        raise InputError(f"it is not a readable Parquet file ({quoted(error, 100)})") from None
    if columns and columns[-1][0] == _PANDAS_INDEX:  # in a CSV it stands first, with no name
        columns.insert(0, ["", *columns.pop()[1:]])
    return [list(row) for row in zip(*columns)]


def _texts(column: Any) -> list[str]:
    """A float becomes the shortest decimal that gives it back."""
    from pyarrow import types

    is_numeric = types.is_integer(column.type) or types.is_floating(column.type) or types.is_decimal(column.type)
    if is_numeric:
        return [SheetNumber(text or "") for text in column.cast("string").to_pylist()]
    return ["" if entry is None else str(entry) for entry in column.to_pylist()]
