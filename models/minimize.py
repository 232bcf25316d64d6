"""Solving one model exactly on a back end that can only be trusted with small integers."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Protocol

from rangeclust.models.program import Program, Row
from rangeclust.models.rounding import Backend, IntegerProgram, cut_off, to_integers
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.incumbent import Incumbent
from rangeclust.problems.solution import NUMBER_RANGE, TIME_LIMIT
from rangeclust.runtime.deadline import OutOfTime
from rangeclust.runtime.errors import SolverError

MAX_SOLVES = 8


class Solvable(Protocol):
    """A program, and the partition that each of its points stands for."""

    @property
    def program(self) -> Program: ...

    def labels(self, point: Sequence[int]) -> Array: ...


def minimize(model: Solvable, backend: Backend, best: Incumbent) -> tuple[Fraction | float, str | None]:
    """Offer the model's optimum to `best`. Return a bound on what was not ruled out, and why it stopped short.

    Where costs had to be rounded, the rounded optimum proves nothing by itself. It is then excluded and the
    program solved again, until the runner-up's bound reaches the best exact value.
    """
    program = model.program
    if program.largest_count > backend.count_limit:  # unlike a cost, a count cannot be rounded
        return Fraction(0), NUMBER_RANGE
    integers = to_integers(program, backend.objective_limit, backend.row_limit)
    if isinstance(best.value, Fraction):
        integers.rows.extend(cut_off(program, best.value, backend.row_limit))
    bound = Fraction(0)
    for _ in range(MAX_SOLVES):
        try:
            outcome = backend.run(integers, program.deadline)
        except OutOfTime:
            return bound, TIME_LIMIT
        if outcome.point is None:
            return (math.inf, None) if outcome.finished else (max(bound, outcome.bound / integers.scale), TIME_LIMIT)
        _check_point(integers, outcome.point)
        bound = max(bound, outcome.bound / integers.scale)
        value = best.offer(model.labels(outcome.point))
        if bound > value or (bound < value and integers.exact and outcome.finished):
            raise SolverError(f"the solver's bound, {bound}, does not fit its own partition's cost, {value}")
        if bound >= best.value:
            return bound, None
        if not outcome.finished:
            return bound, TIME_LIMIT
        integers.rows.append(_nothing_as_dear(program, outcome.point))
    return bound, NUMBER_RANGE


def _nothing_as_dear(program: Program, point: Sequence[int]) -> Row:
    """Exclude every point that pays for all that this one does: none of them is cheaper."""
    paid = max(({v: a for v, a in cost.items() if point[v]} for cost in program.costs), key=lambda c: sum(c.values()))
    return Row(dict.fromkeys(paid, 1), "<=", len(paid) - 1)


def _check_point(program: IntegerProgram, point: Sequence[int]) -> None:
    for row in program.rows:
        activity = sum(a * point[v] for v, a in row.terms.items())
        if activity > row.bound or (row.sense == "==" and activity < row.bound):
            raise SolverError("the solver returned a point that breaks a constraint")
