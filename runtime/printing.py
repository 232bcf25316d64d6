"""How results print: plain-text tables, in a terminal and in a notebook alike."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any

from rangeclust.runtime.errors import printable


class Printed:
    """A notebook shows the object as `print` does."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        # IPython takes the nearest class that has either method, and a dataclass has a `__repr__` of its own.
        cls._repr_pretty_ = cls._repr_pretty_  # type: ignore[method-assign]

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        first, *others = printable(str(self)).split("\n")
        printer.text(first)
        for line in others:
            printer.break_()  # keeps the indent inside a list
            printer.text(line)


def first_few(texts: Iterable[str], most: int, separator: str = ", ") -> str:
    """Joined, with an ellipsis in place of all beyond the `most`."""
    shown = list(islice(texts, most + 1))
    if len(shown) > most:
        shown[most] = "…"
    return separator.join(shown)


def aligned(rows: Sequence[Sequence[str]], justify: Callable[[str, int], str] = str.ljust) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(justify, row, widths)).rstrip() for row in rows)
