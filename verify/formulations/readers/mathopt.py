"""Reading a model of OR-Tools' MathOpt, and solving it with the SCIP that OR-Tools holds."""

from collections import defaultdict
from datetime import timedelta
from typing import Any

from ortools.math_opt.python import mathopt

from rangeclust.runtime.errors import quoted
from rangeclust.verify.formulations.formulation import InvalidModel
from rangeclust.verify.formulations.precision import FLOAT_PRECISION
from rangeclust.verify.formulations.readers.builder import SystemBuilder, equal_to, linear, single
from rangeclust.verify.formulations.readers.library import NotSolved, foreign_variable, not_read
from rangeclust.verify.formulations.system import Affine, Point, System

_READ = {
    *("name", "variables", "objective", "linear_constraints", "linear_constraint_matrix"),
    *("quadratic_constraints", "indicator_constraints"),
}


class MathOptReader:
    SOLVER = "SCIP"
    precision = FLOAT_PRECISION

    def __init__(self, model: Any) -> None:
        self._model, self._proto = model, model.export_model()
        for field, _ in self._proto.ListFields():
            if field.name not in _READ:
                raise not_read("the model", field.name.replace("_", " "))
        self._builder = SystemBuilder()
        self._numbers: dict[int, int] = {}  # by id, which skips the variables that were deleted
        variables = self._proto.variables
        for key, name, low, high, is_integer in zip(*_columns(variables), variables.integers, strict=True):
            name = name or f"variable_{key}"
            _require_order(name, low, high)
            self._numbers[key] = self._builder.variable(name, low, high, is_integer)

    def is_expression(self, thing: Any) -> bool:
        return isinstance(thing, mathopt.LinearBase | mathopt.QuadraticBase)

    def expression(self, thing: Any, place: str) -> Affine:
        if not self.is_expression(thing):
            return linear((), thing, place)
        flat = mathopt.as_flat_quadratic_expression(thing)
        terms = ((self._number(variable, place), factor) for variable, factor in flat.linear_terms.items())
        products = (
            (self._number(pair.first_var, place), self._number(pair.second_var, place), factor)
            for pair, factor in flat.quadratic_terms.items()
        )
        return self._builder.quadratic(linear(terms, flat.offset, place), products, place)

    def system(self) -> System:
        proto = self._proto
        self._linear_rows()
        for key, row in sorted(proto.quadratic_constraints.items()):
            name = row.name or f"quadratic constraint {key}"
            expression = self._quadratic(row.linear_terms, row.quadratic_terms, 0, f"row {name}")
            self._row(name, expression, row.lower_bound, row.upper_bound)
        for key, row in sorted(proto.indicator_constraints.items()):
            if row.HasField("indicator_id"):  # MathOpt defines one with no indicator as always met
                self._indicator(row.name or f"indicator constraint {key}", row)
        stated = proto.objective
        objective = self._quadratic(
            stated.linear_coefficients, stated.quadratic_coefficients, stated.offset, "the objective"
        )
        return self._builder.system(objective, stated.maximize)

    def solved(self, seconds: float) -> Point | None:
        settings = mathopt.SolveParameters(
            time_limit=timedelta(seconds=seconds), relative_gap_tolerance=0, absolute_gap_tolerance=0
        )
        result = mathopt.solve(self._model, mathopt.SolverType.GSCIP, params=settings)
        if result.termination.reason == mathopt.TerminationReason.INFEASIBLE:
            return None
        if result.termination.reason != mathopt.TerminationReason.OPTIMAL:
            raise NotSolved
        return self._builder.point({self._numbers[v.id]: value for v, value in result.variable_values().items()})

    def _number(self, variable: Any, place: str) -> int:
        if (
            variable.id not in self._numbers
            or variable.elemental is not self._model.get_variable(variable.id).elemental
        ):
            raise foreign_variable(place)
        return self._numbers[variable.id]

    def _linear_rows(self) -> None:
        matrix = self._proto.linear_constraint_matrix
        terms = defaultdict(list)
        for key, column, factor in zip(matrix.row_ids, matrix.column_ids, matrix.coefficients):
            terms[key].append((self._numbers[column], factor))
        for key, name, low, high in zip(*_columns(self._proto.linear_constraints), strict=True):
            name = name or f"constraint {key}"
            self._row(name, linear(terms[key], 0, f"row {name}"), low, high)

    def _indicator(self, name: str, row: Any) -> None:
        switch = self._numbers[row.indicator_id]
        if not self._builder.is_binary(switch):
            raise InvalidModel(f"the indicator of {quoted(name)} is not binary")
        is_on = equal_to(single(switch), 0 if row.activate_on_zero else 1)
        expression = self._linear(row.expression, 0, f"row {name}")
        self._builder.row(name, expression, row.lower_bound, row.upper_bound, is_on)

    def _row(self, name: str, expression: Affine, low: float, high: float) -> None:
        _require_order(name, low, high)
        self._builder.row(name, expression, low, high)

    def _linear(self, vector: Any, constant: float, place: str) -> Affine:
        return linear(zip((self._numbers[key] for key in vector.ids), vector.values), constant, place)

    def _quadratic(self, vector: Any, matrix: Any, constant: float, place: str) -> Affine:
        entries = zip(matrix.row_ids, matrix.column_ids, matrix.coefficients)
        products = ((self._numbers[u], self._numbers[v], factor) for u, v, factor in entries)
        return self._builder.quadratic(self._linear(vector, constant, place), products, place)


def _columns(table: Any) -> tuple[Any, ...]:
    """Of the variables, or of the linear rows."""
    return table.ids, table.names or [""] * len(table.ids), table.lower_bounds, table.upper_bounds


def _require_order(name: str, low: float, high: float) -> None:
    if low > high:
        raise InvalidModel(f"the lower bound of {quoted(name)} is above its upper bound")
