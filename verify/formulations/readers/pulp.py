"""Reading a PuLP model, and solving it as its author would."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import pulp

from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.formulations.formulation import InvalidModel
from rangeclust.verify.formulations.precision import FLOAT_PRECISION
from rangeclust.verify.formulations.readers.library import NotSolved, exact_number
from rangeclust.verify.formulations.system import Affine, Constraint, InDomain, Point, System, Variable


class PulpReader:
    SOLVER = "CBC"
    precision = FLOAT_PRECISION

    def __init__(self, model: pulp.LpProblem) -> None:
        if model.sos1 or model.sos2:
            raise InputError("the model has an SOS constraint, which the model check does not read")
        self._model = model
        self._variables: list[pulp.LpVariable] = []
        self._numbers: dict[int, int] = {}  # by identity: PuLP's == makes a constraint

    def is_expression(self, thing: Any) -> bool:
        return isinstance(thing, pulp.LpVariable | pulp.LpAffineExpression | pulp.LpConstraint)

    def expression(self, thing: Any, place: str) -> Affine:
        if isinstance(thing, pulp.LpVariable):
            return Affine({self._number(thing): Fraction(1)})
        if isinstance(thing, pulp.LpAffineExpression | pulp.LpConstraint):
            terms = {self._number(variable): exact_number(factor, place) for variable, factor in thing.items()}
            return Affine({v: factor for v, factor in terms.items() if factor}, exact_number(thing.constant, place))
        return Affine({}, exact_number(thing, place))

    def system(self) -> System:
        model = self._model
        objective = self.expression(0 if model.objective is None else model.objective, "the objective")
        constraints = tuple(self._row(name, row) for name, row in model._constraints.items())
        self._refuse_leftovers()
        for name, count in Counter(variable.name for variable in self._variables).items():
            if count > 1:
                raise InvalidModel(f"{count} of its variables are named {quoted(name)}")
        return System(tuple(map(_variable, self._variables)), constraints, objective, model.sense == pulp.LpMaximize)

    def _refuse_leftovers(self) -> None:
        """PuLP writes the bounds of a variable whose rows were deleted, but no column, and its solver then fails."""
        model = self._model
        used = {
            id(variable) for row in [*model._constraints.values(), model.objective or {}] for variable, _ in row.items()
        }
        for variable in model.variables():
            if id(variable) not in used and variable is not model.dummyVar:
                raise InvalidModel(f"its variable {quoted(variable.name)} is left over from a row that was deleted")

    def _row(self, name: str, row: pulp.LpConstraint) -> Constraint:
        expression = self.expression(row, f"row {name}")
        bound = -expression.constant
        low = None if row.sense == pulp.LpConstraintLE else bound
        high = None if row.sense == pulp.LpConstraintGE else bound
        return Constraint(name, InDomain(Affine(expression.terms), ((low, high),)))

    def _number(self, variable: pulp.LpVariable) -> int:
        if id(variable) not in self._numbers:
            self._numbers[id(variable)] = len(self._variables)
            self._variables.append(variable)
        return self._numbers[id(variable)]

    def solved(self, seconds: float) -> Point | None:
        model = self._model
        model.solve(pulp.COIN_CMD(path=pulp.PULP_CBC_CMD.pulp_cbc_path, msg=False, timeLimit=seconds))
        if model.status == pulp.LpStatusInfeasible:
            return None
        if model.sol_status != pulp.LpSolutionOptimal:
            raise NotSolved
        return [Fraction(variable.varValue or 0) for variable in self._variables]


def _variable(variable: pulp.LpVariable) -> Variable:
    ends: Sequence[Any] = variable.lowBound, variable.upBound
    low, high = (None if end is None else exact_number(end, f"a bound of {variable.name}") for end in ends)
    if variable.cat not in (pulp.LpContinuous, pulp.LpInteger):
        raise InputError(f"the variable {quoted(variable.name)} has the unknown category {quoted(variable.cat)}")
    return Variable(variable.name, ((low, high),), variable.cat == pulp.LpInteger)
