"""Pyomo puts a fixed variable's value in its place, and leaves the variable out of the file.

An absent x[i][c] counts as 0. That is right if it never existed or was fixed at 0, and wrong if it was fixed at 1.
"""

import re

from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.formulations.readers.files.names import find_x
from rangeclust.verify.formulations.system import Constraint, InDomain, System, within

_HEADER = re.compile(r"^(\\\* Source Pyomo model|\* Source: +Pyomo)", re.MULTILINE)
_FIXED = "Pyomo leaves a fixed variable out of its file: in place of fix(), use a constraint, or setlb() and setub()"
_LABELS = "It keeps the variables' names only with io_options={'symbolic_solver_labels': True}"


def is_pyomos(text: str) -> bool:
    return _HEADER.search(text) is not None


def find_pyomos_x(system: System, items: int, columns: int, x_names: str | None) -> dict[tuple[int, int], int]:
    """As `find_x`, but refuse a file that shows a gap where a variable was fixed. x needs at least `columns`."""
    try:
        x = find_x(system, items, x_names)
    except InputError as error:
        raise InputError(f"{error}. {_FIXED}. {_LABELS}") from None
    width = 1 + max(c for _, c in x)
    if width < columns:
        raise InputError(f"x has {width} columns, but needs one for each of the {columns} clusters. {_FIXED}")
    variables_of: dict[int, set[int]] = {}
    for (i, _), number in x.items():
        variables_of.setdefault(i, set()).add(number)
    rows_over: dict[frozenset[int], list[Constraint]] = {}
    for row in system.constraints:
        if isinstance(row.rule, InDomain):
            rows_over.setdefault(frozenset(row.rule.expression.terms), []).append(row)
    for i, variables in variables_of.items():
        rows = rows_over.get(frozenset(variables), [])
        if len(variables) < width and (emptied := _emptied_assignment(rows)):
            raise InputError(
                f"row {quoted(emptied.name)} keeps value {i} out of every cluster for which it has a variable,"
                f" so its x for another seems fixed at 1. {_FIXED}"
            )
    return x


def _emptied_assignment(rows: list[Constraint]) -> Constraint | None:
    """Of the rows over one item's variables, one that holds their sum at 0, unless another still asks for more."""
    if not all(_allows_sum(row, 0) for row in rows):
        return None
    return next((row for row in rows if not _allows_sum(row, 1)), None)


def _allows_sum(row: Constraint, total: int) -> bool:
    """Whether the row can hold when `total` of its variables, 0 or 1, are 1 and the others are 0."""
    assert isinstance(row.rule, InDomain)
    expression = row.rule.expression
    return any(
        within(expression.constant + total * coefficient, row.rule.domain) for coefficient in expression.terms.values()
    )
