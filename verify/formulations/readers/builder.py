"""The building blocks of integer programs, as the rules of a `System`. All arithmetic stays linear."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.formulations.formulation import InvalidModel
from rangeclust.verify.formulations.readers.library import exact_number, not_read
from rangeclust.verify.formulations.system import (
    Affine,
    Constraint,
    Equation,
    InDomain,
    Interval,
    Point,
    System,
    Variable,
    within,
)

_ZERO, _ONE = Fraction(0), Fraction(1)
_FREE, _UNIT = (None, None), (_ZERO, _ONE)


def single(v: int) -> Affine:
    return Affine({v: _ONE})


def equal_to(expression: Affine, value: int) -> InDomain:
    return InDomain(expression, ((Fraction(value), Fraction(value)),))


def weighted_sum(parts: Iterable[tuple[Fraction | int, Affine]]) -> Affine:
    terms: dict[int, Fraction] = {}
    constant = _ZERO
    for weight, part in parts:
        constant += weight * part.constant
        for v, factor in part.terms.items():
            terms[v] = terms.get(v, _ZERO) + weight * factor
    return Affine({v: factor for v, factor in terms.items() if factor}, constant)


def total(parts: Iterable[Affine]) -> Affine:
    return weighted_sum((1, part) for part in parts)


def negated(expression: Affine) -> Affine:
    return weighted_sum([(-1, expression)])


def linear(terms: Iterable[tuple[int, Any]], constant: Any, place: str) -> Affine:
    """From a library's own numbers, each with the number of its variable."""
    factors: dict[int, Fraction] = {}
    for v, number in terms:
        factor = exact_number(number, place)
        factors[v] = factors[v] + factor if v in factors else factor
    return Affine({v: factor for v, factor in factors.items() if factor}, exact_number(constant, place))


class SystemBuilder:
    """Variables are numbered as they are added. A bound of `infinity` or more in size is none."""

    def __init__(self, infinity: float = math.inf) -> None:
        self._infinity = infinity
        self._variables: list[Variable] = []
        self._constraints: list[Constraint] = []
        self._definitions: dict[int, Callable[[Point], Fraction]] = {}  # of the variables that the library lacks
        self._products: dict[tuple[int, int], int] = {}

    def system(self, objective: Affine, maximize: bool) -> System:
        return System(tuple(self._variables), tuple(self._constraints), objective, maximize)

    def point(self, values: Mapping[int, float]) -> Point:
        """From a solver's value for each of the library's variables."""
        point: list[Fraction] = []
        for v in range(len(self._variables)):
            point.append(self._definitions[v](point) if v in self._definitions else Fraction(values[v]))
        return point

    def variable(self, name: str, low: Any, high: Any, is_integer: bool) -> int:
        interval = self._interval(low, high, f"a bound of {name}")
        self._variables.append(Variable(name, (interval,), is_integer))
        return len(self._variables) - 1

    def allow_zero(self, v: int) -> None:
        """Makes a variable semi-continuous, or semi-integer."""
        variable = self._variables[v]
        if not within(_ZERO, variable.domain):
            ((low, _),) = variable.domain
            zero = ((_ZERO, _ZERO),)
            domain = zero + variable.domain if low is not None and low > 0 else variable.domain + zero
            self._variables[v] = replace(variable, domain=domain)

    def make_binary(self, v: int) -> None:
        """Keeps those of 0 and 1 that the variable's bounds allow."""
        variable = self._variables[v]
        low = _ZERO if within(_ZERO, variable.domain) else _ONE
        high = _ONE if within(_ONE, variable.domain) else _ZERO
        self._variables[v] = Variable(variable.name, ((low, high),), is_integer=True)

    def is_binary(self, v: int) -> bool:
        """It may also be fixed at 0 or at 1."""
        variable = self._variables[v]
        low, high = variable.domain[0][0], variable.domain[-1][1]
        return variable.is_integer and low is not None and high is not None and low > -1 and high < 2

    def row(self, name: str, expression: Affine, low: Any, high: Any, only_if: InDomain | None = None) -> None:
        """An end that is None, or infinite, is no bound."""
        interval = self._interval(low, high, f"row {name}")
        if constant := expression.constant:
            low, high = (None if end is None else end - constant for end in interval)
            expression, interval = Affine(expression.terms), (low, high)
        self.require(name, InDomain(expression, (interval,)), only_if)

    def row_by_sense(
        self, name: str, expression: Affine, sense: str, bound: Any, only_if: InDomain | None = None
    ) -> None:
        """The sense is "<", ">" or "=", and is never strict."""
        low, high = {"<": (None, bound), ">": (bound, None), "=": (bound, bound)}[sense]
        self.row(name, expression, low, high, only_if)

    def require(self, name: str, rule: InDomain | Equation, only_if: InDomain | None = None) -> None:
        self._constraints.append(Constraint(name, rule, () if only_if is None else (only_if,)))

    def is_max(self, name: str, target: Affine, arguments: Iterable[Affine]) -> None:
        self.require(name, Equation(target, "max", tuple(arguments)))

    def is_min(self, name: str, target: Affine, arguments: Iterable[Affine]) -> None:
        self.is_max(name, negated(target), map(negated, arguments))

    def is_abs(self, name: str, target: Affine, argument: Affine) -> None:
        self.is_max(name, target, [argument, negated(argument)])

    def is_or(self, name: str, target: Affine, binaries: Sequence[Affine]) -> None:
        self.is_max(name, target, binaries or [Affine()])

    def is_and(self, name: str, target: Affine, binaries: Sequence[Affine]) -> None:
        self.is_min(name, target, binaries or [Affine({}, _ONE)])

    def maximum(self, arguments: Sequence[Affine], place: str) -> Affine:
        v = self._auxiliary(f"max#{len(self._variables)}", lambda point: max(part.at(point) for part in arguments))
        self.is_max(place, single(v), arguments)
        return single(v)

    def minimum(self, arguments: Sequence[Affine], place: str) -> Affine:
        return negated(self.maximum(list(map(negated, arguments)), place))

    def absolute(self, argument: Affine, place: str) -> Affine:
        return self.maximum([argument, negated(argument)], place)

    def weighted_sos(self, name: str, width: int, members: Iterable[tuple[Affine, float]]) -> None:
        """The weights give the members' order."""
        ordered = sorted(members, key=lambda member: member[1])
        if width > 1 and len({weight for _, weight in ordered}) < len(ordered):
            raise InputError(f"the SOS{width} constraint {quoted(name)} has equal weights, so its order is unknown")
        self.sos(name, width, [member for member, _ in ordered])

    def sos(self, name: str, width: int, members: Sequence[Affine]) -> None:
        """A special ordered set: all members are 0, but for `width` neighbours at most."""

        def starts_at(place: int) -> Callable[[Point], Fraction]:
            return lambda point: Fraction(place == next((i for i, x in enumerate(members) if x.at(point)), None))

        starts = [
            single(self._auxiliary(f"{name}_starts_at_{place}", starts_at(place), is_binary=True))
            for place in range(len(members))
        ]
        self.row(name, total(starts), None, 1)
        for place, member in enumerate(members):
            in_reach = starts[max(place - width + 1, 0) : place + 1]
            self.require(name, equal_to(member, 0), only_if=equal_to(total(in_reach), 0))

    def quadratic(self, linear_part: Affine, products: Iterable[tuple[int, int, Any]], place: str) -> Affine:
        """Each product is two variables and a coefficient."""
        parts = [(exact_number(factor, place), self._product(u, v, place)) for u, v, factor in products if factor]
        return weighted_sum([(1, linear_part), *parts]) if parts else linear_part

    def times(self, left: Affine, right: Affine, place: str) -> Affine:
        linear_part = weighted_sum([(left.constant, right), (right.constant, Affine(left.terms))])
        products = ((u, v, a * b) for u, a in left.terms.items() for v, b in right.terms.items())
        return self.quadratic(linear_part, products, place)

    def power(self, base: Affine, exponent: Fraction, place: str) -> Affine:
        if exponent not in (1, 2):
            raise not_read(place, f"a power of {float(exponent):g}")
        return base if exponent == 1 else self.times(base, base, place)

    def _product(self, u: int, v: int, place: str) -> Affine:
        """With a binary u, it is 0 if u is 0, and v if u is 1."""
        u, v = sorted((u, v), key=lambda w: (not self.is_binary(w), w))
        name = f"{self._variables[u].name}*{self._variables[v].name}"
        if not self.is_binary(u):
            raise not_read(place, f"the product {quoted(name)} with no binary factor")
        if u == v:
            return single(u)
        if (u, v) not in self._products:
            product = self._auxiliary(name, lambda point: point[u] * point[v], self.is_binary(v))
            self._products[u, v] = product
            self.require(f"product {name}", equal_to(single(product), 0), equal_to(single(u), 0))
            self.require(f"product {name}", equal_to(Affine({product: _ONE, v: -_ONE}), 0), equal_to(single(u), 1))
        return single(self._products[u, v])

    def _auxiliary(self, name: str, definition: Callable[[Point], Fraction], is_binary: bool = False) -> int:
        v = len(self._variables)
        self._variables.append(Variable(name, (_UNIT if is_binary else _FREE,), is_integer=is_binary))
        self._definitions[v] = definition
        return v

    def _interval(self, low: Any, high: Any, place: str) -> Interval:
        if (low is not None and low >= self._infinity) or (high is not None and high <= -self._infinity):
            raise InvalidModel(f"{place} is infinite on the side that allows no value")
        return (
            None if low is None or low <= -self._infinity else exact_number(low, place),
            None if high is None or high >= self._infinity else exact_number(high, place),
        )
