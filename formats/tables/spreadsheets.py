"""Tables in any container: delimited text, xlsx, Parquet and npy."""

import io

import numpy as np

from rangeclust.formats.files import decode
from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.delimiters import split_text
from rangeclust.formats.tables.layout import build_table
from rangeclust.formats.tables.parquet import is_parquet, parquet_rows
from rangeclust.formats.tables.rows import Rows
from rangeclust.formats.tables.table import Table
from rangeclust.formats.tables.workbook import sheet_rows
from rangeclust.problems.exact.arrays import Array
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.runtime.quiet import without_warnings


def is_binary_table(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\x93NUMPY")) or is_parquet(content)


def read_table(content: bytes, reading: Reading) -> Table:
    """A table of values. A Parquet file says which are the names, so it has no layout to find."""
    if not is_parquet(content):
        return build_table(read_rows(content, reading, values=True), reading)
    rows = parquet_rows(content)
    kept = np.arange(1 + reading.skip_rows, len(rows) - (reading.skip_footer or 0))
    if not len(kept):
        raise InputError("it holds no data")
    return Table(rows[0], np.array(rows, dtype=object)[kept], kept + 1)


def read_rows(content: bytes, reading: Reading, *, values: bool) -> Rows:
    """The rows of a file of `values`, or else of edges, with any header among them."""
    if content.startswith(b"PK\x03\x04"):
        return sheet_rows(content, reading)
    if is_binary_table(content):
        rows = parquet_rows(content) if is_parquet(content) else read_array(content).astype(str).tolist()
        return Rows.of(rows[reading.skip_rows :], range(reading.skip_rows + 1, len(rows) + 1))
    text, guessed = decode(content, reading.encoding)
    if guessed:
        notes.warning("the file is not UTF-8, so it was read as Windows-1252; --encoding overrides this")
    return split_text(text, reading, values=values)


def read_array(content: bytes) -> Array:
    """An npy file, with its header checked against its size before anything is allocated."""
    stream = io.BytesIO(content)
    try:
        old = np.lib.format.read_magic(stream) == (1, 0)
        read_header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        with without_warnings():
            shape, fortran, dtype = read_header(stream)
        if dtype.kind not in "iuf":
            raise ValueError(f"it holds {dtype}, not numbers")
        array = np.frombuffer(content, dtype, offset=stream.tell()).reshape(shape, order="F" if fortran else "C")
    except Exception as error:  # a damaged header surfaces as any of half a dozen types
        raise InputError(f"it is not a readable npy file ({quoted(error, 100)})") from None
    if array.ndim not in (1, 2) or not array.size:
        raise InputError(f"its array has shape {array.shape}, but a list or a table of numbers is needed")
    return array.reshape(len(array), -1) if len(array) > 1 else array.reshape(-1, 1)
