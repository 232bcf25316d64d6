"""Reading what a user's `build(problem)` returns. This runs in the process of that function."""

import sys
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.execution.reply import Reply
from rangeclust.verify.formulations.formulation import (
    FLOAT_PRECISION,
    Formulation,
    InvalidModel,
    formulation_of,
    labels_in,
)
from rangeclust.verify.formulations.readers.library import ModelReader, NotSolved, exact_number
from rangeclust.verify.formulations.rounding import simplest

UNREADABLE = "unreadable"  # the fault of a reply that we cannot judge; it is no finding
SOLVER_SECONDS = 3.0


def read_model(problem: Problem, answer: Any) -> Reply:
    """A reply whose payload is the `Formulation`."""
    try:
        return Reply(payload=_read(problem, answer)[1])
    except InputError as error:
        return Reply(fault=UNREADABLE, detail=str(error))
    except InvalidModel as error:
        return Reply(fault="invalid-model", detail=f"cannot be solved: {error}")


def solve_model(problem: Problem, answer: Any) -> Reply:
    """The labels that the model's own solver calls optimal. The payload is its name, or None if it claims nothing.

    If its point is no partition, the detail says why.
    """
    reader, formulation = _read(problem, answer)
    if reader is None:
        return Reply()
    try:
        point = reader.solved(SOLVER_SECONDS)
    except NotSolved:
        return Reply()
    if point is None:
        return Reply(payload=reader.SOLVER)
    rounded = [[Fraction(round(number)) for number in row] for row in formulation.memberships_at(point)]
    labels = labels_in(problem, rounded)
    if isinstance(labels, str):
        return Reply(detail=labels, payload=reader.SOLVER)
    return Reply(labels, payload=reader.SOLVER)


def _read(problem: Problem, answer: Any) -> tuple[ModelReader | None, Formulation]:
    if isinstance(answer, Formulation):
        return None, answer
    if not isinstance(answer, tuple | list) or len(answer) not in (2, 3):
        raise InputError(f"the function must return (model, x) or (model, x, scale), not {quoted(answer)}")
    model, x, *given_scale = answer
    reader = _reader(model)
    members = [
        [reader.expression(member, f"x[{i}][{c}]") for c, member in enumerate(row)] for i, row in enumerate(_rows(x))
    ]
    scale = simplest(exact_number(given_scale[0], "the scale"), FLOAT_PRECISION) if given_scale else None
    return reader, formulation_of(problem, reader.system(), members, scale, FLOAT_PRECISION)


def _reader(model: Any) -> ModelReader:
    """A library that is not loaded has built no model, so it need not be imported."""
    pulp, cp_model = sys.modules.get("pulp"), sys.modules.get("ortools.sat.python.cp_model")
    if pulp and isinstance(model, pulp.LpProblem):
        from rangeclust.verify.formulations.readers.pulp import PulpReader

        return PulpReader(model)
    if cp_model and isinstance(model, cp_model.CpModel):
        from rangeclust.verify.formulations.readers.cpsat import CpSatReader

        return CpSatReader(model)
    raise InputError(
        f"the model is a {type(model).__name__}, not a pulp.LpProblem or a cp_model.CpModel:"
        " print any other as LP or MPS, and give --model-cmd"
    )


def _rows(x: Any) -> list[list[Any]]:
    """Lists, an array, or dictionaries such as `x[i][c]` and `x[i, c]`, in which a missing entry is 0."""
    try:
        if isinstance(x, Mapping) and all(isinstance(key, tuple) for key in x):
            entries = {(i, c): member for (i, c), member in x.items()}
        else:
            entries = {(i, c): member for i, row in _numbered(x) for c, member in _numbered(row)}
        nodes, clusters = sorted({i for i, _ in entries}), sorted({c for _, c in entries})
    except (TypeError, ValueError):
        raise InputError(f"x must hold x[i][c] for each value i and cluster c, but is {quoted(x)}") from None
    if nodes != list(range(len(nodes))):
        raise InputError(f"x must be indexed by the positions of the values, from 0, not by {quoted(nodes)}")
    return [[entries.get((i, c), 0) for c in clusters] for i in nodes]


def _numbered(things: Any) -> Any:
    return things.items() if isinstance(things, Mapping) else enumerate(things)
