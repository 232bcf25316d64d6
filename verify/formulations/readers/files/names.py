"""Finding x[i][c] among a file's variables, by its name."""

import re

from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.formulations.system import System

# x_0_1, and what modelling tools make of x[0, 1]: x(0_1), x[0,1], x_0,1_, x_(0,_1) and x(0,1)#7.
_USUAL = re.compile(r"x[_(\[]+(?P<i>[0-9]{1,9})[_,\]\[)(]+(?P<c>[0-9]{1,9})[_)\]]*(?:#[0-9]+)?")
_NAMES_SHOWN = 4


def check_pattern(x_names: str) -> None:
    if not isinstance(x_names, str) or x_names.count("{i}") != 1 or x_names.count("{c}") != 1:
        raise InputError(
            f"the names of x are {quoted(x_names)}, but must hold {{i}} and {{c}} once each, as in 'y_{{i}}_{{c}}'"
        )


def find_x(system: System, items: int, x_names: str | None = None) -> dict[tuple[int, int], int]:
    """The number of the variable x[i][c], for each that the file has. Both i and c count from 0, without gaps.

    In the file, the items count from 0 or from 1, and the columns may have any numbers.
    """
    found = _by_written_place(system, x_names)
    shown = "x_I_C" if x_names is None else quoted(x_names)
    if not found:
        names = ", ".join(quoted(variable.name) for variable in system.variables[:_NAMES_SHOWN])
        raise InputError(
            f"it has no variables {shown}, which must say that value I is in cluster C. Its first variables are"
            f" {names or 'none'}: give the names of x as a pattern, as in --x 'item{{i}}_in_bin{{c}}'"
        )
    rows = sorted({i for i, _ in found})
    columns = sorted({c for _, c in found})
    if rows not in (list(range(items)), list(range(1, items + 1))):
        cause = f"its variables {shown} have I in {quoted(rows)}, but the values are 0 to {items - 1}"
        if len(columns) == items:
            cause += "; if the cluster comes first in a name, say so, as in --x 'x_{c}_{i}'"
        raise InputError(cause)
    rank = {c: position for position, c in enumerate(columns)}
    return {(i - rows[0], rank[c]): number for (i, c), number in found.items()}


def _by_written_place(system: System, x_names: str | None) -> dict[tuple[int, int], int]:
    # Only digits may part {i} from {c}, as in x{i}{c}. A name is then clear if the two ways to cut it agree.
    ways = [_USUAL] if x_names is None else [_compiled(x_names, digits) for digits in ("[0-9]{1,9}", "[0-9]{1,9}?")]
    found: dict[tuple[int, int], int] = {}
    for number, variable in enumerate(system.variables):
        matches = [way.fullmatch(variable.name) for way in ways]
        places = {(int(match["i"]), int(match["c"])) for match in matches if match}
        if len(places) > 1:
            raise InputError(f"{quoted(variable.name)} fits {quoted(x_names)} in two ways: part its two numbers by _")
        for i, c in places:
            if (i, c) in found:
                raise InputError(f"{quoted(variable.name)} is a second variable for x[{i}][{c}]")
            found[i, c] = number
    return found


def _compiled(x_names: str, digits: str) -> re.Pattern[str]:
    """All but {i} and {c} stands for itself."""
    pattern = re.escape(x_names)
    for index in "ic":
        pattern = pattern.replace(re.escape(f"{{{index}}}"), f"(?P<{index}>{digits})")
    return re.compile(pattern)
