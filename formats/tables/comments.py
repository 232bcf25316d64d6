"""Which rows hold nothing: the empty ones, and comments."""

import numpy as np

from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables.cells import is_missing, is_number
from rangeclust.formats.tables.rows import SPACES, Rows, looks_like_comment
from rangeclust.formats.tables.table import named_lines
from rangeclust.problems.exact.arrays import Array
from rangeclust.runtime.errors import InputError


def content_rows(rows: Rows, reading: Reading) -> tuple[Array, list[int]]:
    """The rows that are neither empty nor comments, and the comments above the first of them."""
    kept = np.diff(rows.starts) > 0
    filled = np.flatnonzero(kept)
    # Space and the marks of a comment all sort before the digits, which makes a quick first test.
    suspects = filled[rows.cells[rows.starts[filled]] < "0"]
    comments: list[int] = []
    marked_data: list[int] = []
    for r, first_cell in zip(suspects.tolist(), rows.cells[rows.starts[suspects]].tolist()):
        first = first_cell.strip()
        if not first:
            kept[r] = any(map(str.strip, rows.row(r)))
        elif first[0] in "#%/" and reading.comments is not False and looks_like_comment(first):
            is_comment = reading.comments or _is_comment(rows.row(r), rows.delimiter)
            (comments if is_comment else marked_data).append(r)
    kept[comments] = False
    content = np.flatnonzero(kept)
    if not len(content):
        return content, comments
    if reading.comments is None:
        _weigh_comments(rows, comments, content)
        with_numbers = [r for r in marked_data if any(map(is_number, rows.row(r)))]
        if with_numbers and len(marked_data) < len(content) - 1:
            notes.warning(f"read {_lines(rows, with_numbers)} as data; if # marks a comment, give --comments")
    return content, [r for r in comments if r < content[0]]


def _is_comment(row: list[str], delimiter: str | None) -> bool:
    """Whether a row that begins with the mark of a comment is one. `#1,5` is data, and `#,name` a header."""
    first = row[0].strip()
    if delimiter == SPACES or len(row) == 1 or first.startswith("# "):
        return True
    return first != "#" and not any(is_number(cell) or is_missing(cell) for cell in row[1:])


def _weigh_comments(rows: Rows, comments: list[int], content: Array) -> None:
    """Refuse first rows that have both the shape of the data and a rank such as `# 1`. Note others of that shape."""
    first, last = rows.row(content[0]), rows.row(content[-1])
    numeric = [c for c, cell in enumerate(first) if is_number(cell)]
    leading = [r for r in comments if r < content[0] and len(rows.row(r)) == len(first)]
    ranked = [r for r in leading if rows.row(r)[0].lstrip("# ").isdigit()]
    fitting = [r for r in ranked if numeric and all(is_number(rows.row(r)[c]) for c in numeric)]
    if fitting:
        raise InputError(f"{_lines(rows, fitting)} may be comments or data: give --comments or --no-comments")
    among_data = [r for r in comments if r > content[0] or numeric]
    alike = [r for r in among_data if len(rows.row(r)) == len(last) and is_number(rows.row(r)[-1])]
    if alike:
        notes.warning(f"skipped {_lines(rows, alike)} as commented out; --no-comments overrides this")


def _lines(rows: Rows, chosen: list[int]) -> str:
    return named_lines(rows.lines[chosen].tolist())
