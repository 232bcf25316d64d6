"""Reading a model of OR-Tools' model_builder, and solving it with the SCIP that OR-Tools holds."""

from typing import Any

from ortools.linear_solver.python import model_builder, model_builder_helper

from rangeclust.verify.formulations.precision import FLOAT_PRECISION
from rangeclust.verify.formulations.readers.builder import SystemBuilder, linear
from rangeclust.verify.formulations.readers.library import NotSolved, foreign_variable
from rangeclust.verify.formulations.readers.mp_model import read_mp_model
from rangeclust.verify.formulations.system import Affine, Point, System


class ModelBuilderReader:
    SOLVER = "SCIP"
    precision = FLOAT_PRECISION

    def __init__(self, model: Any) -> None:
        self._model = model
        self._builder = SystemBuilder()

    def is_expression(self, thing: Any) -> bool:
        return isinstance(thing, model_builder.LinearExpr)

    def expression(self, thing: Any, place: str) -> Affine:
        if not self.is_expression(thing):
            return linear((), thing, place)
        flat = model_builder_helper.FlatExpr(thing)
        if any(variable.helper is not self._model.helper for variable in flat.vars):
            raise foreign_variable(place)
        return linear(zip((variable.index for variable in flat.vars), flat.coeffs), flat.offset, place)

    def system(self) -> System:
        return read_mp_model(self._model.export_to_proto(), self._builder)

    def solved(self, seconds: float) -> Point | None:
        solver = model_builder.Solver("scip")
        solver.set_time_limit_in_seconds(seconds)
        solver.set_solver_specific_parameters("limits/gap = 0")
        status = solver.solve(self._model)
        if status == model_builder.SolveStatus.INFEASIBLE:
            return None
        if status != model_builder.SolveStatus.OPTIMAL:
            raise NotSolved
        variables = map(self._model.var_from_index, range(self._model.num_variables))
        return self._builder.point(dict(enumerate(map(solver.value, variables))))
