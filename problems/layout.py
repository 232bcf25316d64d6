"""How results print: plain-text tables, in a terminal and in a notebook alike."""

from collections.abc import Callable, Sequence
from typing import Any


class Printed:
    """A notebook shows the object as `print` does."""

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def aligned(rows: Sequence[Sequence[str]], justify: Callable[[str, int], str] = str.ljust) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(justify, row, widths)).rstrip() for row in rows)
