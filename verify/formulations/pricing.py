"""One solution's price against its cost. The model is judged by its numbers as they are written."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import SolverError
from rangeclust.verify.formulations import smt
from rangeclust.verify.formulations.decider import Decider, Undecided, price_is
from rangeclust.verify.formulations.formulation import Formulation
from rangeclust.verify.formulations.oracle import Choice, Encoding, Oracle
from rangeclust.verify.formulations.precision import FLOAT_PRECISION
from rangeclust.verify.formulations.rounding import Rounding
from rangeclust.verify.formulations.system import Affine, InDomain, Point, System

ADMITS, UNDERCHARGES, OVERCHARGES, EXCLUDES = "admits", "undercharges", "overcharges", "excludes"
MOST_ALLOWED = Fraction(1, 10**6)  # as a share of the cost at stake
_ERRORS_IN_A_PRICE = 32


@dataclass(frozen=True)
class Fault:
    """A point that should not exist, or a solution that lacks the point that it should have.

    One that is not `certain` is there as the model is written, but the rounding of its numbers might explain it.
    """

    kind: str
    solution: Choice | None = None
    point: Point | None = None
    certain: bool = True


@dataclass
class Pricing:
    """A price is the objective over `scale`. It passes within the share `tolerance` of its cost, and an allowance.

    An allowance is given only for an error that rounding explains. It is at most `MOST_ALLOWED` of the cost, or of
    `least_stake` where the cost is 0. `allowance` is the largest that has been given.
    """

    oracle: Oracle
    formulation: Formulation
    scale: Fraction
    tolerance: Fraction
    deadline: Deadline
    least_stake: Fraction = Fraction(1)
    allowance: Fraction = field(default=Fraction(0), init=False)

    @cached_property
    def encoding(self) -> Encoding:
        encoding = self.oracle.space.encoding(smt.XFacts(self.formulation.x, self.formulation.system.variables))
        encoding.weights = self.oracle.weights
        return encoding

    @cached_property
    def decider(self) -> Decider:
        return Decider(self.formulation.system, self.scale, self.encoding.declarations(), self.deadline)

    def is_ruled_out_by_x_alone(self, fact: str) -> bool:
        """Whether the rows that hold only x's variables leave no point with this fact. Z3 is then spared the others."""
        with suppress(Undecided), self._rows_of_x.hurried(self.deadline.remaining() / 4):
            return not self._rows_of_x.exists(fact)
        return False

    @cached_property
    def _rows_of_x(self) -> Decider:
        system = self.formulation.system
        in_x = {v for entry in self.formulation.x.entries.values() for v in entry.terms}
        rows = tuple(
            row
            for row in system.constraints
            if isinstance(row.rule, InDomain) and row.rule.expression.terms.keys() <= in_x
        )
        return Decider(
            System(system.variables, rows, Affine()), self.scale, self.encoding.declarations(), self.deadline
        )

    def cost(self, solution: Choice) -> Fraction:
        """That of a solution that is known to be allowed."""
        cost = self.oracle.cost(solution)
        assert cost is not None
        return cost

    def decoded(self, point: Point) -> Choice | str:
        return self.encoding.decode(self.formulation.x.at(point))

    def most_allowed(self, cost: Fraction) -> Fraction:
        return MOST_ALLOWED * (self.oracle.stake(cost) or self.least_stake)

    def margin(self, cost: Fraction) -> Fraction:
        """The most by which a price that has passed may be off."""
        return self.tolerance * abs(cost) + min(self.allowance, self.most_allowed(cost))

    def stray_point(self, *facts: str) -> Fault | None:
        """A point with these facts, which must make it no solution or a forbidden one."""
        point = self.decider.point(*facts)
        if point is None:
            return None
        solution = self.decoded(point)
        if not isinstance(solution, str) and self.oracle.cost(solution) is not None:
            raise SolverError("Z3 gave a point with nothing wrong in it")
        is_in_doubt = self._rounding is not None and self._rounding.may_admit(point, any_row=True)
        return Fault(ADMITS, None if isinstance(solution, str) else solution, point, certain=not is_in_doubt)

    def undercharge(self, solution: Choice, *facts: str) -> Fault | None:
        """A point below the cost, among those with these facts, which must make it this solution."""
        cost = self.cost(solution)
        due = cost - self.tolerance * abs(cost)
        for allowance in self._plain_allowances(cost):
            if not self.decider.exists(*facts, price_is("<", due - allowance)):
                return self._allow(allowance)
        point = self.decider.point(*facts, price_is("<", due - allowance))
        if point is None or self.decoded(point) != solution or self.decider.price_at(point) >= due:
            raise SolverError("Z3 gave a point with nothing wrong in it")
        if self._is_explained(point, cost, due):  # but a lower point may be beyond that
            point = self.lowest_point(*facts) or point
        if not self._is_explained(point, cost, due):
            return Fault(UNDERCHARGES, solution, point)
        if self.decider.exists(*facts, price_is("<", due - self.most_allowed(cost))):
            return Fault(UNDERCHARGES, solution, point, certain=False)
        return self._allow(self.most_allowed(cost))

    def lowest_point(self, *facts: str) -> Point | None:
        """A point of least price among those with these facts, or a very low one if there is no least."""
        price = self.decider.least_price(*facts)
        if price is None:
            return None
        far_below = -1000 * self.oracle.space.n * max(self.oracle.magnitude, self.least_stake)
        return self.decider.point(*facts, price_is("<=", far_below if price == -math.inf else Fraction(price)))

    def _is_explained(self, point: Point, cost: Fraction, due: Fraction) -> bool:
        unexplained = due - self.decider.price_at(point) - self._noise(cost)
        if unexplained <= 0:
            return True
        return self._rounding is not None and unexplained * abs(self.scale) <= self._rounding.shortfall_at(point)

    def is_paid(self, cost: Fraction, *facts: str) -> bool:
        """Whether a point with these facts has this cost for its price, or less, with no close look at rounding."""
        for allowance in self._plain_allowances(cost):
            if self.decider.exists(*facts, price_is("<=", cost + self.tolerance * abs(cost) + allowance)):
                self._allow(allowance)
                return True
        return False

    def overcharge(self, solution: Choice, is_it: str) -> Fault | None:
        """The lack of a point that has the fact `is_it` and is priced at this solution's cost."""
        cost = self.cost(solution)
        if self.is_paid(cost, is_it):
            return None
        due = cost + self.tolerance * abs(cost)
        kind = OVERCHARGES if self.decider.exists(is_it) else EXCLUDES
        if not self._loosened.exists(is_it, price_is("<=", due + self._noise(cost) + self._objective_error)):
            return Fault(kind, solution)
        if not self.decider.exists(is_it, price_is("<=", due + self.most_allowed(cost))):
            return Fault(kind, solution, certain=False)
        return self._allow(self.most_allowed(cost))

    def hurried_point(self, seconds: float, *facts: str) -> Point | None:
        """A point, if Z3 finds one soon. It is a source of samples, so None proves nothing."""
        with suppress(Undecided), self.decider.hurried(seconds):
            return self.decider.point(*facts)
        return None

    def is_beyond_precision(self, cost: Fraction) -> bool:
        """Whether the instance's own numbers are so large beside this cost that no rounded model could pass."""
        precision = self.formulation.precision or FLOAT_PRECISION
        error = _ERRORS_IN_A_PRICE * self.oracle.space.n * precision.error(self.oracle.magnitude)
        return error > self.most_allowed(cost)

    def _allow(self, allowance: Fraction) -> Fault | None:
        self.allowance = max(self.allowance, allowance)
        return None

    def _plain_allowances(self, cost: Fraction) -> list[Fraction]:
        """None at first, so that an exact model is known as one; then what the rounding of any price explains."""
        noise = min(self._noise(cost), self.most_allowed(cost))
        return [noise] if self.allowance or not noise else [Fraction(0), noise]

    def _noise(self, cost: Fraction) -> Fraction:
        """What floats may have lost before a number reached the model or the cost, and the price's last digits."""
        precision = self.formulation.precision
        if precision is None and not self.oracle.cost_error:
            return Fraction(0)
        last_digits = _ERRORS_IN_A_PRICE * (precision or FLOAT_PRECISION).error(cost)
        return self.oracle.data_error + self.oracle.cost_error * abs(cost) + last_digits

    @cached_property
    def _rounding(self) -> Rounding | None:
        system, precision = self.formulation.system, self.formulation.precision
        return None if precision is None else Rounding(system, precision, self.oracle.unit, self.oracle.magnitude)

    @cached_property
    def _loosened(self) -> Decider:
        system = self._rounding.loosened() if self._rounding else self.formulation.system
        if system == self.formulation.system:
            return self.decider
        return Decider(system, self.scale, self.encoding.declarations(), self.deadline)

    @cached_property
    def _objective_error(self) -> Fraction:
        return self._rounding.objective_error() / abs(self.scale) if self._rounding else Fraction(0)
