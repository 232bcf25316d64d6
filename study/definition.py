"""What a study consists of, and the pieces that all studies build theirs from."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from rangeclust.problems.exact.numbers import exact_text
from rangeclust.problems.solution import Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Record: TypeAlias = dict[str, Any]
Frame: TypeAlias = Any  # a pandas DataFrame


@dataclass(frozen=True)
class Study:
    """`measure(**case)` gives the rest of a case's row. `report` draws the rows, and returns paragraphs on them.

    The quick cases are among the full ones, so that a quick run adds nothing to a finished study.
    """

    question: str
    cases: list[Record]
    is_quick: Callable[[Record], bool]
    measure: Callable[..., Record]
    report: Callable[[Frame, "Figure", Path], list[str]]


def grid(problems: Iterable[tuple[str, int]], **axes: Iterable[Any]) -> list[Record]:
    """Each objective and k, with every combination of the axes."""
    names = ("objective", "k", *axes)
    return [dict(zip(names, (*problem, *rest))) for problem, *rest in product(problems, *axes.values())]


def outcome(solution: Solution) -> Record:
    return {
        "status": solution.status,
        "reason": solution.reason or "",
        "value": "" if solution.value is None else exact_text(solution.value),
        "lower_bound": exact_text(solution.lower_bound),
        "seconds": round(solution.seconds, 4),
    }


def proven(rows: Frame) -> str:
    return f"{(rows.status == 'optimal').sum():,} of {len(rows):,}"


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = [header, ["---"] * len(header), *([_text(cell) for cell in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:,.0f}" if cell >= 999.5 else f"{cell:.3g}"
    return f"{cell:,}" if type(cell) is int else str(cell)
