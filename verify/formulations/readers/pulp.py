"""Reading a model of PuLP 3 or 4, and solving it as its author would."""

from collections import Counter
from collections.abc import Hashable, Iterator
from typing import Any

import pulp

from rangeclust.models.cbc import bundled_cbc
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.formulations.formulation import InvalidModel
from rangeclust.verify.formulations.precision import FLOAT_PRECISION
from rangeclust.verify.formulations.readers.builder import SystemBuilder, linear, single
from rangeclust.verify.formulations.readers.library import NotSolved, exact_number, foreign_variable
from rangeclust.verify.formulations.system import Affine, Point, System

_IS_PULP_4 = hasattr(pulp.LpProblem, "toRustModel")
_SENSES = {pulp.LpConstraintLE: "<", pulp.LpConstraintGE: ">", pulp.LpConstraintEQ: "="}


class PulpReader:
    SOLVER = "CBC"
    precision = FLOAT_PRECISION

    def __init__(self, model: pulp.LpProblem) -> None:
        self._model = model
        self._builder = SystemBuilder()
        self._variables: dict[int, pulp.LpVariable] = {}
        self._numbers: dict[Hashable, int] = {}
        self._version = _Pulp4(model) if _IS_PULP_4 else _Pulp3(model)

    def is_expression(self, thing: Any) -> bool:
        return isinstance(thing, pulp.LpVariable | pulp.LpAffineExpression | pulp.LpConstraint)

    def expression(self, thing: Any, place: str) -> Affine:
        if isinstance(thing, pulp.LpVariable):
            return single(self._number(thing, place))
        if self.is_expression(thing):
            terms = ((self._number(variable, place), factor) for variable, factor in thing.items())
            return linear(terms, thing.constant, place)
        return linear((), thing, place)

    def system(self) -> System:
        model = self._model
        objective = self.expression(0 if model.objective is None else model.objective, "the objective")
        for name, row in self._version.rows():
            self._builder.row_by_sense(name, self.expression(row, f"row {name}"), _SENSES[row.sense], 0)
        for name, width, members in self._version.ordered_sets():
            weighted = [(self.expression(variable, name), weight) for variable, weight in members]
            self._builder.weighted_sos(name, width, weighted)
        self._version.refuse_leftovers()
        for name, count in Counter(variable.name for variable in self._variables.values()).items():
            if count > 1:
                raise InvalidModel(f"{count} of its variables are named {quoted(name)}")
        return self._builder.system(objective, model.sense == pulp.LpMaximize)

    def _number(self, variable: pulp.LpVariable, place: str) -> int:
        key = self._version.key(variable, place)
        if key not in self._numbers:
            if variable.cat not in (pulp.LpContinuous, pulp.LpInteger):
                name, category = quoted(variable.name), quoted(variable.cat)
                raise InputError(f"the variable {name} has the unknown category {category}")
            low, high = self._version.bounds(variable)
            v = self._builder.variable(variable.name, low, high, variable.cat == pulp.LpInteger)
            self._numbers[key], self._variables[v] = v, variable
        return self._numbers[key]

    def solved(self, seconds: float) -> Point | None:
        model, path = self._model, bundled_cbc()
        if path is None or model.sos1 or model.sos2:  # PuLP leaves an SOS out of the file that CBC gets
            raise NotSolved
        model.solve(pulp.COIN_CMD(path=path, msg=False, timeLimit=seconds))
        if model.status == pulp.LpStatusInfeasible:
            return None
        if model.sol_status != pulp.LpSolutionOptimal:
            raise NotSolved
        return self._builder.point({v: variable.varValue or 0 for v, variable in self._variables.items()})


class _Pulp3:
    """A variable is an object of its own, and belongs to whichever models use it."""

    def __init__(self, model: pulp.LpProblem) -> None:
        self._model = model

    def key(self, variable: pulp.LpVariable, place: str) -> Hashable:
        return id(variable)  # its == makes a constraint

    def bounds(self, variable: pulp.LpVariable) -> list[Any]:
        """An infinite number is refused, as PuLP would."""
        ends = variable.lowBound, variable.upBound
        return [None if end is None else exact_number(end, f"a bound of {variable.name}") for end in ends]

    def rows(self) -> Iterator[tuple[str, Any]]:
        yield from self._model._constraints.items()

    def ordered_sets(self) -> Iterator[tuple[str, int, Any]]:
        for width, sets in (1, self._model.sos1), (2, self._model.sos2):
            for key, members in sets.items():
                yield f"sos{width}_{key}", width, members.items()

    def refuse_leftovers(self) -> None:
        """PuLP writes the bounds of a variable whose rows were deleted, but no column, and its solver then fails."""
        model = self._model
        rows = [*model._constraints.values(), model.objective or {}]
        used = {id(variable) for row in rows for variable, _ in row.items()}
        for variable in model.variables():
            if id(variable) not in used and variable is not model.dummyVar:
                raise InvalidModel(f"its variable {quoted(variable.name)} is left over from a row that was deleted")


class _Pulp4:
    """A variable is a handle into one model, made anew each time that it is asked for."""

    def __init__(self, model: pulp.LpProblem) -> None:
        self._model = model
        self._variables = model.variables()
        self._identity = self._variables[0]._var.model_identity() if self._variables else None

    def key(self, variable: pulp.LpVariable, place: str) -> Hashable:
        if variable._var.model_identity() != self._identity:
            raise foreign_variable(place)
        return int(variable.id)

    def bounds(self, variable: pulp.LpVariable) -> list[Any]:
        return [variable.lowBound, variable.upBound]

    def rows(self) -> Iterator[tuple[str, Any]]:
        return ((row.name, row) for row in self._model.constraints())

    def ordered_sets(self) -> Iterator[tuple[str, int, Any]]:
        by_id = {variable.id: variable for variable in self._variables}
        for number, (width, key, members) in enumerate(self._model.toRustModel().sos_export()):
            yield key or f"sos{width}_{number}", width, [(by_id[v], weight) for v, weight in members]

    def refuse_leftovers(self) -> None:
        """It leaves a variable that is in no row out of its files, so there are none."""
