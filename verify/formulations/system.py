"""A model as plain data, whichever library or file it came from. Every number is a Fraction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, TypeAlias

Point: TypeAlias = Sequence[Fraction]  # a value for each variable
Interval: TypeAlias = tuple[Fraction | None, Fraction | None]  # closed; None is no bound
Operation: TypeAlias = Literal["max", "product", "div", "mod", "element"]

_BINARY = ((Fraction(0), Fraction(1)),)


def within(number: Fraction, domain: Sequence[Interval]) -> bool:
    return any((low is None or low <= number) and (high is None or number <= high) for low, high in domain)


@dataclass(frozen=True)
class Variable:
    """It lies in one of the intervals of `domain`, which are in ascending order."""

    name: str
    domain: tuple[Interval, ...]
    is_integer: bool

    @property
    def is_binary(self) -> bool:
        return self.is_integer and self.domain == _BINARY


@dataclass(frozen=True)
class Affine:
    """`constant` plus each coefficient times the variable with that number."""

    terms: dict[int, Fraction] = field(default_factory=dict)
    constant: Fraction = Fraction(0)

    def at(self, point: Point) -> Fraction:
        return self.constant + sum(coefficient * point[variable] for variable, coefficient in self.terms.items())


@dataclass(frozen=True)
class InDomain:
    """A linear row."""

    expression: Affine
    domain: tuple[Interval, ...]

    def holds(self, point: Point) -> bool:
        return within(self.expression.at(point), self.domain)


@dataclass(frozen=True)
class Equation:
    """`target` is the operation's result on the arguments.

    "div" and "mod" round towards zero. The first argument of "element" is an index, from 0, into the others.
    """

    target: Affine
    operation: Operation
    arguments: tuple[Affine, ...]

    def holds(self, point: Point) -> bool:
        return self.target.at(point) == _result(self.operation, [argument.at(point) for argument in self.arguments])


def _result(operation: Operation, numbers: list[Fraction]) -> Fraction | int | None:
    """None where it is not defined."""
    if operation == "max":
        return max(numbers, default=None)
    if operation == "product":
        return math.prod(numbers)
    if operation == "element":
        index, *entries = numbers
        return entries[int(index)] if index in range(len(entries)) else None
    dividend, divisor = numbers
    if divisor == 0:
        return None
    quotient = math.trunc(dividend / divisor)
    return quotient if operation == "div" else dividend - quotient * divisor


@dataclass(frozen=True)
class Tuples:
    """The expressions take the values of one of the `rows`, or of none if they are not `allowed`."""

    expressions: tuple[Affine, ...]
    rows: tuple[tuple[Fraction, ...], ...]
    allowed: bool

    def holds(self, point: Point) -> bool:
        return (tuple(expression.at(point) for expression in self.expressions) in self.rows) == self.allowed


@dataclass(frozen=True)
class Distinct:
    expressions: tuple[Affine, ...]

    def holds(self, point: Point) -> bool:
        return len({expression.at(point) for expression in self.expressions}) == len(self.expressions)


Rule: TypeAlias = InDomain | Equation | Tuples | Distinct


@dataclass(frozen=True)
class Constraint:
    """The rule must hold wherever each of the `conditions` does."""

    name: str
    rule: Rule
    conditions: tuple[InDomain, ...] = ()

    def holds(self, point: Point) -> bool:
        return self.rule.holds(point) or not all(condition.holds(point) for condition in self.conditions)


@dataclass(frozen=True)
class System:
    """Minimize the objective, or maximize it, subject to the constraints."""

    variables: tuple[Variable, ...]
    constraints: tuple[Constraint, ...]
    objective: Affine
    maximize: bool = False

    def broken_at(self, point: Point) -> str | None:
        """The name of a variable or a constraint that rules the point out, if one does."""
        for variable, number in zip(self.variables, point, strict=True):
            if not within(number, variable.domain) or (variable.is_integer and number.denominator != 1):
                return variable.name
        return next((constraint.name for constraint in self.constraints if not constraint.holds(point)), None)
