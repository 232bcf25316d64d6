"""The rows of one sheet of an xlsx file, as the sheet shows them."""

import io
import re
import zipfile
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from rangeclust.formats.files import MAX_CELLS, check_size
from rangeclust.formats.options import Reading
from rangeclust.formats.tables.cells import SheetNumber, UnsavedFormula, unwrapped
from rangeclust.formats.tables.rows import Rows
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.runtime.quiet import without_warnings

# In a number format, quoted text, a bracket and the character after \, _ or * are shown but do nothing.
_LITERAL = re.compile(r' "[^"]*" | \[ [^\]]* \] | [\\_*] . ', re.VERBOSE)


def sheet_rows(content: bytes, reading: Reading) -> Rows:
    try:
        with without_warnings():  # about styles and extensions, never values
            workbook = _Workbook(content)
            title = workbook.chosen_sheet(reading.sheet)
            rows = workbook.texts(title)[reading.skip_rows :]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever the zip and XML layers raise
        raise InputError(f"it is not a readable xlsx file ({quoted(error, 100)})") from None
    used = sorted({c for row in rows for c, cell in enumerate(row) if cell.strip()})
    _check_cells(len(used) * len(rows))
    filled = [[row[c] if c < len(row) else "" for c in used] for row in rows]
    first_line = reading.skip_rows + 1
    return replace(Rows.of(filled, range(first_line, first_line + len(rows))), sheet=title)


class _Workbook:
    """openpyxl gives a cell's saved result or its formula, never both, so the file may be opened twice."""

    def __init__(self, content: bytes) -> None:
        archive = zipfile.ZipFile(io.BytesIO(content))
        check_size(sum(member.file_size for member in archive.infolist()))
        settings = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
        self.wants_recalculation = re.search(rb'fullCalcOnLoad="(1|true)"', settings) is not None
        self.content = content
        self.results = self._open(data_only=True)

    @cached_property
    def formulas(self) -> Any:
        return self._open(data_only=False)

    def _open(self, *, data_only: bool) -> Any:
        import openpyxl

        book = openpyxl.load_workbook(io.BytesIO(self.content), read_only=True, data_only=data_only)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs write them wrong, which would cut the data short
        return book

    def chosen_sheet(self, name: str | None) -> str:
        """The title of the sheet that is named, or else of the only visible one that holds anything."""
        sheets = [s for s in self.results.worksheets if _holds_anything(s) or _holds_anything(self.formulas[s.title])]
        if not sheets:
            raise InputError("it holds no data")
        visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
        chosen = visible if name is None else [sheet for sheet in sheets if sheet.title.casefold() == name.casefold()]
        if len(chosen) != 1:
            names = ", ".join(quoted(sheet.title) + ("" if sheet in visible else " (hidden)") for sheet in sheets)
            raise InputError(f"choose a sheet with --sheet: there are {names}")
        return str(chosen[0].title)

    def texts(self, title: str) -> list[list[str]]:
        from openpyxl.cell.read_only import EMPTY_CELL

        rows: list[list[str]] = []
        may_be_unsaved = False
        count = 0
        for row in self.results[title].iter_rows():
            count += len(row) + 1
            _check_cells(count)
            rows.append([_cell_text(cell) for cell in row])
            may_be_unsaved |= any(cell is not EMPTY_CELL and self._lacks_result(cell) for cell in row)
        if may_be_unsaved:
            self._mark_unsaved(title, rows)
        return rows

    def _lacks_result(self, cell: Any) -> bool:
        """Whether a cell would have no result, if it held a formula. The type `str` marks a result of ""."""
        if cell.value is None:
            return bool(cell.data_type != "str")
        return bool(self.wants_recalculation and cell.value == 0)

    def _mark_unsaved(self, title: str, rows: list[list[str]]) -> None:
        """Put each formula that has no result in its cell.

        Some libraries save 0 for every result, and ask the spreadsheet program to recalculate. So a 0 counts as a
        result only if another formula has a true one.
        """
        formulas = [
            (r, c, formula.value, self._lacks_result(result))
            for r, pair in enumerate(zip(self.formulas[title].iter_rows(), self.results[title].iter_rows()))
            for c, (formula, result) in enumerate(zip(*pair))
            if formula.data_type == "f"
        ]
        none_has_a_result = all(lacks_result for *_, lacks_result in formulas)
        for r, c, formula, lacks_result in formulas:
            if lacks_result and (none_has_a_result or not rows[r][c]):
                text = formula if isinstance(formula, str) else getattr(formula, "text", "=")  # an array formula
                rows[r][c] = UnsavedFormula(text) if unwrapped(text) == text else unwrapped(text)


def _holds_anything(sheet: Any) -> bool:
    return any(cell is not None for row in sheet.values for cell in row)


def _check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"the sheet has more than {MAX_CELLS:,} cells")


def _cell_text(cell: Any) -> str:
    """A number counts to 15 digits, past which a sheet holds only rounding noise. One shown as 12% is read as 12%."""
    value = cell.value
    if type(value) not in (int, float):
        return "" if value is None else unwrapped(str(value))
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    if "%" in cell.number_format and "%" in _LITERAL.sub("", cell.number_format):
        text = f"{Decimal(text).scaleb(2):f}%"
    return SheetNumber(text)
