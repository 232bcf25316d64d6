"""Reading what a user's `build(problem)` returns. This runs in the process of that function."""

import time
import traceback
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from rangeclust.problems.exact.numbers import to_fraction
from rangeclust.runtime.errors import InputError, MachineError, quoted
from rangeclust.verify.execution.reply import Reply, abridged
from rangeclust.verify.formulations.formulation import Formulation, InvalidModel, Key, Pairs, X
from rangeclust.verify.formulations.precision import FLOAT_PRECISION
from rangeclust.verify.formulations.readers.library import ModelReader, NotSolved, exact_number
from rangeclust.verify.formulations.readers.table import reader_for
from rangeclust.verify.formulations.system import Affine

UNREADABLE = "unreadable"  # the fault of a reply that we cannot judge; it is no finding
SOLVER_SECONDS = 3.0


def read_model(problem: object, answer: Any) -> Reply:
    """A reply whose payload is the `Formulation`."""
    try:
        return Reply(payload=_read(answer)[1])
    except InputError as error:
        return Reply(fault=UNREADABLE, detail=str(error))
    except InvalidModel as error:
        return Reply(fault="invalid-model", detail=f"cannot be solved: {error}")
    except (MachineError, MemoryError):
        raise
    except Exception as error:  # the model was built, so this is no crash of its own
        cause = abridged("".join(traceback.format_exception(error, limit=-2)))
        return Reply(fault=UNREADABLE, detail=f"the model was built, but rangeclust failed to read it:\n{cause}")


def solve_model(problem: object, answer: Any, seconds: float = SOLVER_SECONDS) -> Reply:
    """The payload is the name of the model's own solver and its optimal x, in constants, or None for "infeasible".

    There is no payload if the solver claims nothing.
    """
    try:
        reader, formulation = _read(answer)
    except Exception:
        return read_model(problem, answer)  # it tells whose fault that is
    if reader is None:
        return Reply()
    started = time.perf_counter()
    try:
        point = reader.solved(seconds)
    except NotSolved:
        detail = "the model's library has no solver here, or that proved nothing in time"
        return Reply(detail=detail, solver_seconds=time.perf_counter() - started)
    reply = Reply(payload=(reader.SOLVER, None), solver_seconds=time.perf_counter() - started)
    if point is None:
        return reply
    rounded = {key: Affine({}, Fraction(round(value))) for key, value in formulation.x.at(point).items()}
    return replace(reply, payload=(reader.SOLVER, replace(formulation.x, entries=rounded)))


def _read(answer: Any) -> tuple[ModelReader | None, Formulation]:
    if isinstance(answer, Formulation):
        return None, answer
    if not isinstance(answer, tuple | list) or len(answer) not in (2, 3):
        raise InputError(f"the function must return (model, x) or (model, x, scale), not {quoted(answer)}")
    model, given_x, *given_scale = answer
    reader = reader_for(model)
    x = _x(reader, given_x)
    system = reader.system()
    if not given_scale:
        return reader, Formulation(system, x, None, reader.precision)
    scale = exact_number(given_scale[0], "the scale")
    if isinstance(given_scale[0], float) and scale.denominator > 1:
        return reader, Formulation(system, x, to_fraction(given_scale[0], "the scale"), FLOAT_PRECISION)
    return reader, Formulation(system, x, scale, reader.precision)


def _x(reader: ModelReader, given: Any) -> X:
    """From lists, an array, or anything with `.items()`, such as `x[i][c]` and `x[i, c]`."""
    is_pairs = isinstance(given, Pairs)
    whole = given.z if is_pairs else given
    if not _is_container(reader, whole):
        raise InputError(f"x must hold an entry for each item, but is {quoted(whole)}")
    rows = list(_keyed(whole))
    things: dict[Key, Any] = {}
    for key, row in rows:
        if _is_container(reader, row):
            things |= {(*key, *inner): thing for inner, thing in _keyed(row)}
        else:
            things[key] = row
    depths = set(map(len, things))
    if not (depths <= {2} or (depths == {1} and not is_pairs)):
        wanted = "z[i][j]" if is_pairs else "x[i] or x[i][c]"
        raise InputError(f"x must hold {wanted} throughout, but has the key {quoted(max(things, key=len))}")
    if is_pairs and len({len(row) for _, row in rows if isinstance(row, list | tuple)}) > 1:
        raise InputError("the rows of z differ in length: fill them up with None, or key them as {(i, j): …}")
    if is_pairs:
        things = {(i, j): thing for (i, j), thing in things.items() if i != j and thing is not None}
    entries = {key: reader.expression(thing, "x" + "".join(f"[{i}]" for i in key)) for key, thing in things.items()}
    if is_pairs:
        return X("pairs", entries)
    return X("vector" if depths == {1} else "matrix", entries, None if hasattr(whole, "items") else len(rows))


def _is_container(reader: ModelReader, thing: Any) -> bool:
    """Some libraries' expressions have `.items()` too."""
    if reader.is_expression(thing) or isinstance(thing, str) or getattr(thing, "shape", None) == ():
        return False
    return any(hasattr(thing, name) for name in ("items", "__iter__", "shape"))


def _keyed(container: Any) -> Iterable[tuple[Key, Any]]:
    pairs = container.items() if hasattr(container, "items") else enumerate(container)
    return ((tuple(map(_plain, key)) if isinstance(key, tuple) else (_plain(key),), thing) for key, thing in pairs)


def _plain(index: Any) -> int | str:
    """The caller may be unable to import the class of a key."""
    if isinstance(index, float) and index.is_integer():
        return int(index)
    return index.__index__() if hasattr(index, "__index__") else str(index)
