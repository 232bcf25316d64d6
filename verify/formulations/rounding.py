"""What a model's floats stand for, and what to allow for those that stand for no simple fraction.

Only a long number that is not whole can be the result of rounding. So a model without any is judged exactly.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from rangeclust.problems.problem import Problem
from rangeclust.verify.formulations.formulation import Formulation
from rangeclust.verify.formulations.system import Affine, Constraint, InDomain, Interval, Variable
from rangeclust.verify.instances.scope import largest_number

_LONG = Fraction(1, 2**13)  # a numerator is long if it is at least this share of 1/precision
_ERRORS_IN_A_NUMBER = 8  # roundings that may have gone into one coefficient
_ERRORS_IN_A_ROW = 16
_ERRORS_IN_A_PRICE = 256
MOST_ALLOWED = Fraction(1, 10**6)  # as a share of the instance's numbers, however large the model's own are


def _is_long(number: Fraction, precision: Fraction) -> bool:
    return number.denominator > 1 and abs(number.numerator) * precision >= _LONG


def simplest(number: Fraction, precision: Fraction) -> Fraction:
    """The simple fraction that a long number is a rounding of, or the number itself if there is none."""
    if not _is_long(number, precision):
        return number
    error = abs(number) * precision * _ERRORS_IN_A_NUMBER
    # Some fraction with a denominator near 1/sqrt(error) is that close by chance, so only far simpler ones count.
    simple = number.limit_denominator(max(math.isqrt(int(1 / error)) // 32, 1))
    return simple if abs(simple - number) <= error else number


@dataclass(frozen=True)
class Readings:
    """`meant` has each long number replaced by its simple fraction.

    `loosened` is None if there was no long number. Otherwise each row and bound that held one is a little wider in
    it, so that rounding excludes nothing, and a price may then be off by `allowance`.
    """

    meant: Formulation
    loosened: Formulation | None
    allowance: Fraction
    all_simple: bool = True  # whether each long number stood for a simple fraction


def readings(problem: Problem, formulation: Formulation) -> Readings:
    precision = formulation.precision
    long_numbers: list[Fraction] = []

    def as_meant(number: Fraction) -> Fraction:
        if _is_long(number, precision):
            long_numbers.append(abs(number))
        return simplest(number, precision)

    given = formulation.system
    system = replace(
        given,
        variables=tuple(replace(v, domain=_mapped_domain(v.domain, as_meant)) for v in given.variables),
        constraints=tuple(_mapped_row(constraint, as_meant) for constraint in given.constraints),
        objective=_mapped_affine(given.objective, as_meant),
    )
    meant = replace(formulation, system=system)
    if not long_numbers:
        return Readings(meant, None, Fraction(0))

    instance_size = max(largest_number(problem) + problem.edges.weights.sum(), Fraction(1))
    size = max(instance_size, max(long_numbers) / abs(formulation.scale))
    allowance = min(_ERRORS_IN_A_PRICE * precision * size, MOST_ALLOWED * instance_size)
    slack = allowance * _ERRORS_IN_A_ROW / _ERRORS_IN_A_PRICE * max(abs(formulation.scale), Fraction(1))
    variables = [_loosened_variable(*pair, precision, slack) for pair in zip(given.variables, system.variables)]
    constraints = [_loosened_row(*pair, precision, slack) for pair in zip(given.constraints, system.constraints)]
    loosened = replace(system, variables=tuple(variables), constraints=tuple(constraints))
    all_simple = not any(_is_long(simplest(number, precision), precision) for number in set(long_numbers))
    return Readings(meant, replace(formulation, system=loosened), allowance, all_simple)


def _mapped_domain(domain: tuple[Interval, ...], change: Callable[[Fraction], Fraction]) -> tuple[Interval, ...]:
    return tuple((low and change(low), high and change(high)) for low, high in domain)


def _mapped_affine(affine: Affine, change: Callable[[Fraction], Fraction]) -> Affine:
    return Affine({variable: change(factor) for variable, factor in affine.terms.items()}, change(affine.constant))


def _mapped_row(constraint: Constraint, change: Callable[[Fraction], Fraction]) -> Constraint:
    """The other kinds of rule are CP-SAT's, whose numbers are whole."""
    rule = constraint.rule
    if not isinstance(rule, InDomain):
        return constraint
    rule = InDomain(_mapped_affine(rule.expression, change), _mapped_domain(rule.domain, change))
    return replace(constraint, rule=rule)


def _ends(domain: tuple[Interval, ...]) -> list[Fraction]:
    return [end for interval in domain for end in interval if end is not None]


def _widened(domain: tuple[Interval, ...], slack: Fraction) -> tuple[Interval, ...]:
    return tuple((None if low is None else low - slack, None if high is None else high + slack) for low, high in domain)


def _loosened_variable(given: Variable, meant: Variable, precision: Fraction, slack: Fraction) -> Variable:
    if any(_is_long(end, precision) for end in _ends(given.domain)):
        return replace(meant, domain=_widened(meant.domain, slack))
    return meant


def _loosened_row(given: Constraint, meant: Constraint, precision: Fraction, slack: Fraction) -> Constraint:
    if not isinstance(given.rule, InDomain) or not isinstance(meant.rule, InDomain):
        return meant
    numbers = [*given.rule.expression.terms.values(), given.rule.expression.constant, *_ends(given.rule.domain)]
    if any(_is_long(number, precision) for number in numbers):
        return replace(meant, rule=replace(meant.rule, domain=_widened(meant.rule.domain, slack)))
    return meant
