"""Tables in any container: delimited text, xlsx and npy."""

import io
import zipfile
from collections.abc import Callable
from typing import Any

import numpy as np

from rangeclust.formats.files import MAX_CELLS, check_size, decode
from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.rows import Rows, split_text
from rangeclust.formats.tables.table import Table, build_table
from rangeclust.problems.errors import InputError, quoted
from rangeclust.problems.exact_array import Array
from rangeclust.problems.quiet import without_warnings


def is_binary_table(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\x93NUMPY", b"\xd0\xcf\x11\xe0"))


def read_table(content: bytes, reading: Reading, is_header: Callable[[list[str]], bool] | None = None) -> Table:
    """A table of values, or with `is_header` one of edges."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or encrypted Excel file: save it as .xlsx or .csv")
    if content.startswith(b"\x93NUMPY"):
        return _array_table(read_array(content))
    if content.startswith(b"PK\x03\x04"):
        return build_table(_sheet_rows(content, reading), reading, is_header)
    text, guessed = decode(content, reading.encoding)
    if guessed:
        notes.warning("the file is not UTF-8, so it was read as Windows-1252; --encoding overrides this")
    return build_table(split_text(text, reading.delimiter, reading.skip_rows, values=not is_header), reading, is_header)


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


def _array_table(array: Array) -> Table:
    return Table(None, array.astype(str).astype(object), np.arange(1, len(array) + 1))


def _sheet_rows(content: bytes, reading: Reading) -> Rows:
    import openpyxl

    rows: list[list[str]] = []
    try:
        check_size(sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist()))
        with without_warnings():  # about styles and extensions, never values
            sheet = _chosen_sheet(openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True), reading)
            count = 0
            for row in sheet.iter_rows(min_row=reading.skip_rows + 1):
                if (count := count + len(row) + 1) > MAX_CELLS:
                    raise InputError(f"the sheet has more than {MAX_CELLS:,} cells")
                rows.append([_cell_text(cell) for cell in row])
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever the zip and XML layers raise
        raise InputError(f"it is not a readable xlsx file ({quoted(error, 100)})") from None
    used = sorted({c for row in rows for c, cell in enumerate(row) if cell.strip()})
    if len(used) * len(rows) > MAX_CELLS:
        raise InputError(f"the sheet has more than {MAX_CELLS:,} cells")
    filled = [[row[c] if c < len(row) else "" for c in used] for row in rows]
    return Rows.of(filled, range(reading.skip_rows + 1, reading.skip_rows + 1 + len(rows)))


def _chosen_sheet(book: Any, reading: Reading) -> Any:
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs write them wrong, which would cut the data short
    sheets = [s for s in book.worksheets if any(cell is not None for row in s.values for cell in row)]
    chosen = [s for s in sheets if reading.sheet is None or s.title.casefold() == reading.sheet.casefold()]
    if len(chosen) != 1:
        names = ", ".join(quoted(sheet.title) for sheet in sheets)
        raise InputError(f"choose a sheet with --sheet: there are {names}" if sheets else "it holds no data")
    return chosen[0]


def _cell_text(cell: Any) -> str:
    """A number as the sheet means it: 15 digits, past which a spreadsheet holds only rounding noise."""
    if isinstance(cell.value, float):
        return f"{cell.value:.15g}"
    return "" if cell.value is None else str(cell.value)
