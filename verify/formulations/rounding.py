"""How much of an error the rounding of a model's numbers might explain.

Nothing here can make a model pass. A pass rests on the numbers as they are written. These estimates only tell a
fault from a doubt, so they lean towards doubt.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from rangeclust.verify.formulations.precision import Precision
from rangeclust.verify.formulations.system import Affine, InDomain, Interval, Point, System

_PASSES = 4  # over the tight rows; an error is followed through a chain of so many
_SAFETY = 2


@dataclass(frozen=True)
class Rounding:
    """`unit` is the finest step in the instance's own numbers, and `magnitude` the greatest of them."""

    system: System
    precision: Precision
    unit: Fraction
    magnitude: Fraction

    def may_be_rounded(self, row: InDomain) -> bool:
        """A big M can swallow a small value whole, so the row must have room for the instance's unit too."""
        terms = row.expression.terms
        numbers = [number for number in (*terms.values(), *_constants(row)) if number]
        steps = [factor * self.unit for v, factor in terms.items() if not self.system.variables[v].is_integer]
        return bool(numbers) and max(map(abs, numbers)) >= self.precision.short * _gcd([*numbers, *steps])

    def error(self, row: InDomain, sizes: Sequence[Fraction]) -> Fraction:
        """How far a row may be off where its variables have these sizes."""
        if not self.may_be_rounded(row):
            return Fraction(0)
        return self._error_in(row.expression, sizes) + max(map(self.precision.error, _constants(row)))

    def _error_in(self, expression: Affine, sizes: Sequence[Fraction]) -> Fraction:
        errors = (self.precision.error(factor) * abs(sizes[v]) for v, factor in expression.terms.items())
        return sum(errors, self.precision.error(expression.constant))

    def loosened(self) -> System:
        """The system with each row and bound wider by its error. It has every point that the model may be meant to."""
        variables = [
            replace(variable, domain=self._widened(_bounds(self.system, v)).domain)
            for v, variable in enumerate(self.system.variables)
        ]
        constraints = [
            replace(constraint, rule=self._widened(rule))
            if isinstance(rule := constraint.rule, InDomain)
            else constraint
            for constraint in self.system.constraints
        ]
        return replace(self.system, variables=tuple(variables), constraints=tuple(constraints))

    def objective_error(self) -> Fraction:
        """How far the objective may be off at any point."""
        return self._error_in(self.system.objective, self._likely_sizes)

    def _widened(self, row: InDomain) -> InDomain:
        slack = self.error(row, self._likely_sizes)
        return replace(row, domain=tuple(_wider(interval, slack) for interval in row.domain)) if slack else row

    @cached_property
    def _likely_sizes(self) -> list[Fraction]:
        """A variable is taken to be no larger than its bounds, or than a row or the instance could make it."""
        largest = self.magnitude
        for row in _linear_rows(self.system):
            if factors := list(map(abs, row.expression.terms.values())):
                largest = max(largest, max(*factors, *map(abs, _constants(row))) / min(factors))
        sizes = []
        for variable in self.system.variables:
            ends = [end for interval in variable.domain for end in interval]
            sizes.append(min(largest, max((largest if end is None else abs(end) for end in ends), default=largest)))
        return sizes

    def shortfall_at(self, point: Point) -> Fraction | float:
        """By how much the objective at this point may be too low.

        Only the rows that are tight can have let it fall. Each one's error is weighed by an estimate, from above, of
        its Lagrange multiplier. If rounding may have let in the point itself, there is no limit.
        """
        if self.may_admit(point):
            return math.inf
        tight = list(self._tight_rows(point))
        weights = {v: abs(factor) for v, factor in self.system.objective.terms.items()}
        multipliers = [Fraction(0)] * len(tight)
        for _ in range(_PASSES):
            for number, (row, _slack, _error) in enumerate(tight):
                factors = {v: abs(a) for v, a in row.expression.terms.items() if not self.system.variables[v].is_binary}
                multipliers[number] = max((weights.get(v, 0) / a for v, a in factors.items()), default=Fraction(0))
                for v, factor in factors.items():
                    weights[v] = max(weights.get(v, Fraction(0)), multipliers[number] * factor)
        in_rows = sum(multiplier * error for multiplier, (_, _, error) in zip(multipliers, tight))
        return _SAFETY * (in_rows + self._error_in(self.system.objective, point))

    def may_admit(self, point: Point, any_row: bool = False) -> bool:
        """Whether a row of integers, or with `any_row` any, holds here by a hair or has lost a whole unit."""
        for row, slack, error in self._tight_rows(point):
            factors = {v: abs(factor) for v, factor in row.expression.terms.items()}
            if not any_row and not all(self.system.variables[v].is_integer for v in factors):
                continue
            if slack > 0 or (factors and 2 * error >= min(factors.values())):
                return True
        return False

    def _tight_rows(self, point: Point) -> Iterator[tuple[InDomain, Fraction, Fraction]]:
        """Each row and bound that is within its error of being broken, with its slack and that error."""
        bounds = (_bounds(self.system, v) for v, variable in enumerate(self.system.variables) if not variable.is_binary)
        for row in (*_linear_rows(self.system, point), *bounds):
            value = row.expression.at(point)
            slacks = [abs(value - end) for interval in row.domain for end in interval if end is not None]
            if slacks and min(slacks) <= (error := self.error(row, point)):
                yield row, min(slacks), error


def _linear_rows(system: System, point: Point | None = None) -> Iterator[InDomain]:
    """With a point, only those that are enforced there."""
    for constraint in system.constraints:
        is_enforced = point is None or all(condition.holds(point) for condition in constraint.conditions)
        if isinstance(constraint.rule, InDomain) and is_enforced:
            yield constraint.rule


def _bounds(system: System, v: int) -> InDomain:
    return InDomain(Affine({v: Fraction(1)}), system.variables[v].domain)


def _constants(row: InDomain) -> list[Fraction]:
    return [row.expression.constant, *(end for interval in row.domain for end in interval if end is not None)]


def _wider(interval: Interval, slack: Fraction) -> Interval:
    low, high = interval
    return None if low is None else low - slack, None if high is None else high + slack


def _gcd(numbers: list[Fraction]) -> Fraction:
    return Fraction(math.gcd(*(x.numerator for x in numbers)), math.lcm(*(x.denominator for x in numbers)))
