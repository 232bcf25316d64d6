"""From exact costs to integers that a solver can be trusted with.

Costs are non-negative and only ever rounded down, so a bound on the rounded program is a true lower bound.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from rangeclust.models.program import Program, Row, Terms
from rangeclust.runtime.deadline import Deadline


@dataclass(frozen=True)
class IntegerProgram:
    """Variable v runs from 0 to `upper[v]`. `objective / scale` is the cost if `exact`, else at most that."""

    names: list[str]
    upper: list[int]
    rows: list[Row]
    objective: Terms
    scale: Fraction
    exact: bool


@dataclass(frozen=True)
class Outcome:
    """A solver's best point and proven bound. `finished` without a point means infeasible."""

    point: Sequence[int] | None
    bound: int
    finished: bool


@dataclass(frozen=True)
class Backend:
    """A solver, and the largest numbers that it is trusted with."""

    run: Callable[[IntegerProgram, Deadline], Outcome]
    objective_limit: int  # the sum of the costs in the objective
    row_limit: int  # the sum of the costs in a row
    count_limit: int  # one coefficient of a row that counts values


def round_down(costs: list[dict[int, Fraction]], limit: int) -> tuple[list[Terms], Fraction, bool]:
    """The costs times one scale, each adding up to `limit` at most; the scale; and whether nothing was lost."""
    common = math.lcm(*{a.denominator for cost in costs for a in cost.values()})
    whole = [{v: a.numerator * (common // a.denominator) for v, a in cost.items()} for cost in costs]
    unit = math.gcd(*(a for cost in whole for a in cost.values())) or 1
    largest = max(sum(cost.values()) for cost in whole)
    exact = largest <= limit * unit
    if not exact:
        unit = -(-largest // limit)
    return (
        [{v: a // unit for v, a in cost.items() if a >= unit} for cost in whole],
        Fraction(common, unit),
        exact,
    )


def to_integers(program: Program, objective_limit: int, row_limit: int) -> IntegerProgram:
    upper = [1] * len(program.names)
    if len(program.costs) == 1:
        (objective,), scale, exact = round_down(program.costs, objective_limit)
        return IntegerProgram(program.names, upper, list(program.rows), objective, scale, exact)
    costs, scale, exact = round_down(program.costs, row_limit)
    largest = len(upper)
    rows = [*program.rows, *(Row(cost | {largest: -1}, "<=", 0) for cost in costs)]
    upper.append(max(sum(cost.values()) for cost in costs))
    return IntegerProgram([*program.names, "largest"], upper, rows, {largest: 1}, scale, exact)


def cut_off(program: Program, value: Fraction, row_limit: int) -> list[Row]:
    """Rows that every point cheaper than `value` satisfies."""
    capped = [{v: min(a, value) for v, a in cost.items()} for cost in program.costs]
    costs, scale, _ = round_down(capped, row_limit)
    return [Row(cost, "<=", min(math.ceil(value * scale) - 1, row_limit)) for cost in costs]
