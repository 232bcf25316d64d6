"""A spec's instance, as the checks see it: its costs come from a function, or from a reference model."""

import math
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from numbers import Rational
from typing import Any

import numpy as np

from rangeclust.runtime.deadline import Deadline, OutOfTime
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.execution.reply import Reply
from rangeclust.verify.formulations.check import divisor
from rangeclust.verify.formulations.decider import Undecided
from rangeclust.verify.formulations.formulation import Formulation, InvalidModel
from rangeclust.verify.formulations.oracle import Choice, Oracle
from rangeclust.verify.formulations.pricing import Pricing
from rangeclust.verify.formulations.readers.built import read_model
from rangeclust.verify.formulations.system import InDomain
from rangeclust.verify.specs.data import magnitude, plain_text
from rangeclust.verify.specs.partitions import Partitions
from rangeclust.verify.specs.spec import SpecInstance

MOST_LISTED = 50_000
_FLOAT_COST_ERROR = Fraction(1, 10**9)
_REPEATS = 4
_DEEP_SECONDS = 0.5


def spec_oracle(instance: SpecInstance, allow_empty: bool, deadline: Deadline) -> Oracle:
    if instance.statement.cost is None:
        return ReferenceOracle(instance, allow_empty, deadline)
    return CostOracle(instance, allow_empty)


class _SpecOracle(Oracle):
    def __init__(self, instance: SpecInstance, allow_empty: bool) -> None:
        self._instance, self._stated_space = instance, instance.space
        self.space = self._stated_space
        if allow_empty:
            if not isinstance(self.space, Partitions):
                raise InputError("allow-empty is for partitions: in any other space, the cost says what is allowed")
            if instance.statement.cost is None:
                raise InputError("allow-empty needs a spec with a cost: a reference has no price for fewer clusters")
            k = self.space.k
            if k is not None:
                self.space = Partitions(self.space.n, range(1 + (k if isinstance(k, int) else max(k, default=0))))
        self.sign = -1 if instance.statement.maximize else 1
        self.magnitude, self.seed = magnitude(instance.data), instance.key
        if isinstance(instance.data, list | tuple) and len(instance.data) == self.space.n:
            self.weights = instance.data if all(isinstance(item, int | float) for item in instance.data) else ()
        self._costs: dict[Choice, Fraction | None] = {}

    def is_required(self, solution: Choice) -> bool:
        return self.space is self._stated_space or self._stated_space.normal_form(solution) == solution


class CostOracle(_SpecOracle):
    def __init__(self, instance: SpecInstance, allow_empty: bool) -> None:
        super().__init__(instance, allow_empty)
        self._data = instance.copy()

    def cost(self, solution: Choice) -> Fraction | None:
        if solution not in self._costs:
            self._costs[solution] = self._ask(self._data, solution)
        return self._costs[solution]

    def _ask(self, data: Any, solution: Choice) -> Fraction | None:
        instance, function = self._instance, self._instance.statement.cost
        assert function is not None
        number = instance.ask("cost", function, data, solution)
        error = _FLOAT_COST_ERROR
        if isinstance(number, np.floating):
            error = max(error, 8 * Fraction(float(np.finfo(number.dtype).eps)))
        if isinstance(number, np.generic):
            number = number.item()
        if number is None:
            return None
        if isinstance(number, Rational) and not isinstance(number, bool):
            return self.sign * Fraction(int(number.numerator), int(number.denominator))
        if isinstance(number, float | Decimal) and math.isfinite(number):
            if isinstance(number, float) and not (number.is_integer() and abs(number) < 2**53):
                self.cost_error = max(self.cost_error, error)
            return self.sign * Fraction(number)
        advice = "False would be a cost of 0, so return" if isinstance(number, bool) else "Return"
        raise instance.fault(
            f"its cost of {quoted(solution, 200)} is the {type(number).__name__} {quoted(number)}."
            f" {advice} a finite number, or None for a solution that is not allowed"
        )

    def confirm(self, suspects: list[Choice]) -> None:
        if plain_text(self._data) != plain_text(self._instance.data):
            raise self._instance.fault("its cost changes the instance")
        for solution in [*suspects * _REPEATS, *islice(self._costs, _REPEATS)]:
            if self._ask(self._instance.copy(), solution) != self.cost(solution):
                raise self._instance.fault(f"its cost of {quoted(solution, 200)} differs from one call to the next")

    def optimum(self, deadline: Deadline) -> Choice | None:
        if self._stated_space.count() > MOST_LISTED:
            return None
        with suppress(OutOfTime):
            costs = ((self.cost(solution), solution) for solution in deadline.watching(self._stated_space))
            return min((pair for pair in costs if pair[0] is not None), default=(None, None))[1]
        return None


class ReferenceOracle(_SpecOracle):
    """A solution costs its price in the reference. Raises `Undecided` where Z3 cannot tell that."""

    is_cheap = False

    def __init__(self, instance: SpecInstance, allow_empty: bool, deadline: Deadline) -> None:
        super().__init__(instance, allow_empty)
        formulation = self._built()
        try:
            scale = divisor(formulation, self.sign) or Fraction(self.sign)
            self._reference = Pricing(self, replace(formulation, precision=None), scale, Fraction(0), deadline)
            encoding = self._reference.encoding
        except (InputError, InvalidModel) as error:
            raise instance.fault(f"its reference does not fit: {error}") from None
        if formulation.precision is not None:
            numbers = _numbers_in(formulation)
            if any(number.denominator > 1 for number in numbers):
                self.cost_error, self.magnitude = _FLOAT_COST_ERROR, max([self.magnitude, *map(abs, numbers)])
        self._refuse(encoding.flaw())
        if deep_flaw := encoding.deep_flaw():  # a subtour in the reference changes no tour's price, so it may stay open
            with suppress(Undecided), self._reference.decider.hurried(min(_DEEP_SECONDS, deadline.remaining() / 4)):
                self._refuse(deep_flaw)

    def _built(self) -> Formulation:
        instance, build = self._instance, self._instance.statement.reference
        assert build is not None
        reply: Reply = read_model(None, instance.ask("reference", build, instance.copy()))
        if reply.fault:
            raise instance.fault(f"its reference cannot be used: {reply.detail}")
        formulation: Formulation = reply.payload
        return formulation

    def _refuse(self, flaw: str) -> None:
        if (point := self._reference.decider.point(flaw)) is not None:
            raise self._instance.fault(
                f"its reference admits a point that is no solution: {self._reference.decoded(point)}"
            )

    def cost(self, solution: Choice) -> Fraction | None:
        if solution not in self._costs:
            is_it = self._reference.encoding.encodes(solution)
            self._costs[solution] = self._least_price(is_it) if self._reference.decider.exists(is_it) else None
        return self._costs[solution]

    def _least_price(self, *facts: str) -> Fraction:
        price = self._reference.decider.least_price(*facts)
        if price is None:
            raise Undecided("the reference's price is not known")
        if isinstance(price, float):
            raise self._instance.fault("its reference is unbounded")
        return price

    def why_forbidden(self, solution: Choice) -> str:
        return "the reference model cuts it off"

    def optimum(self, deadline: Deadline) -> Choice | None:
        reference = self._reference
        with suppress(Undecided), reference.decider.hurried(deadline.remaining()):
            point = reference.lowest_point() if reference.decider.exists() else None
            solution = "none" if point is None else reference.decoded(point)
            return None if isinstance(solution, str) or not self.is_required(solution) else solution
        return None


def _numbers_in(formulation: Formulation) -> list[Any]:
    system = formulation.system
    rows = [constraint.rule for constraint in system.constraints if isinstance(constraint.rule, InDomain)]
    expressions = [system.objective, *(row.expression for row in rows)]
    domains = [*(row.domain for row in rows), *(variable.domain for variable in system.variables)]
    return [
        *(number for expression in expressions for number in (expression.constant, *expression.terms.values())),
        *(end for domain in domains for interval in domain for end in interval if end is not None),
    ]
