"""What a user can say about their files when the files do not say it themselves."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

from rangeclust.runtime.errors import InputError, quoted

notes = logging.getLogger("rangeclust")

COMBINE = ("sum", "min", "max", "mean")
GRAPH_FORMATS = ("edges", "matrix", "gset", "metis", "dimacs", "mtx", "graphml", "gml", "gal", "gwt")
_MOST_ROWS = 2**62  # more than any file has, and a line's number still fits in 64 bits


@dataclass(frozen=True)
class Reading:
    """Each field is the command-line flag of the same name; None leaves it to the file."""

    column: str | None = None
    id_column: str | None = None
    drop_missing: bool = False
    missing: str | Sequence[str] | None = None
    totals: str | None = None
    comments: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: bool | None = None
    skip_rows: int = 0
    skip_footer: int | None = None
    sheet: str | None = None
    graph_format: str | None = None
    weight_column: str | None = None
    first_node: int | None = None
    combine: str | None = None
    match_by: str | None = None
    graph_delimiter: str | None = None
    graph_decimal: str | None = None
    graph_encoding: str | None = None
    graph_skip_rows: int = 0
    graph_skip_footer: int | None = None
    graph_sheet: str | None = None

    @property
    def markers(self) -> set[str]:
        """The texts that stand for no value."""
        given = self.missing if isinstance(self.missing, list | tuple | set) else [self.missing]
        return {str(text).strip() for text in given if text is not None}

    def __post_init__(self) -> None:
        allowed = {
            "decimal": (".", ","),
            "totals": ("drop", "keep"),
            "first_node": (0, 1),
            "combine": COMBINE,
            "match_by": ("id", "label", "position"),
            "graph_decimal": (".", ","),
            "graph_format": GRAPH_FORMATS,
        }
        for name, choices in allowed.items():
            if (given := getattr(self, name)) not in (None, *choices):
                flag = name.replace("_", "-")
                raise InputError(f"--{flag} is {quoted(given)}: use {' or '.join(map(quoted, choices))}")
        for name in ("skip_rows", "skip_footer", "graph_skip_rows", "graph_skip_footer"):
            count = getattr(self, name) or 0
            if not isinstance(count, Integral) or int(count) < 0:
                flag = name.replace("_", "-")
                raise InputError(f"--{flag} is {quoted(count)}, but must be a whole number, and cannot be negative")
            if int(count) > _MOST_ROWS:
                vars(self)[name] = _MOST_ROWS
        if self.delimiter not in (None, "tab", "\\t", "space", "none") and (
            len(self.delimiter or "") != 1 or self.delimiter in ('"', "\n", "\r")
        ):
            raise InputError(f"--delimiter is {quoted(self.delimiter)}: use one character, tab, space or none")
