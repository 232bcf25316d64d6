"""Reading a model of OR-Tools' linear solver, and solving it as its author would."""

from typing import Any

from ortools.linear_solver import linear_solver_pb2, pywraplp
from ortools.linear_solver.python.linear_solver_natural_api import OFFSET_KEY, LinearExpr

from rangeclust.verify.formulations.precision import FLOAT_PRECISION
from rangeclust.verify.formulations.readers.builder import SystemBuilder, linear, single
from rangeclust.verify.formulations.readers.library import NotSolved, foreign_variable
from rangeclust.verify.formulations.readers.mp_model import read_mp_model
from rangeclust.verify.formulations.system import Affine, Point, System


class PywraplpReader:
    SOLVER = "OR-Tools' linear solver"
    precision = FLOAT_PRECISION

    def __init__(self, solver: Any) -> None:
        self._solver = solver
        self._variables = solver.variables()
        self._builder = SystemBuilder()

    def is_expression(self, thing: Any) -> bool:
        return isinstance(thing, pywraplp.Variable | LinearExpr)

    def expression(self, thing: Any, place: str) -> Affine:
        if isinstance(thing, pywraplp.Variable):
            return single(self._number(thing, place))
        if not isinstance(thing, LinearExpr):
            return linear((), thing, place)
        factors = thing.GetCoeffs()
        constant = factors.pop(OFFSET_KEY, 0)
        return linear(((self._number(variable, place), a) for variable, a in factors.items()), constant, place)

    def system(self) -> System:
        proto = linear_solver_pb2.MPModelProto()
        self._solver.ExportModelToProto(proto)
        if not self._solver.IsMip():  # GLOP and its like take an integer variable for a continuous one
            for variable in proto.variable:
                variable.is_integer = False
        return read_mp_model(proto, self._builder)

    def solved(self, seconds: float) -> Point | None:
        solver, parameters = self._solver, pywraplp.MPSolverParameters()
        solver.SuppressOutput()
        solver.SetTimeLimit(round(1000 * seconds))
        if solver.IsMip():
            parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)
        status = solver.Solve(parameters)
        if status == solver.INFEASIBLE:
            return None
        if status != solver.OPTIMAL:
            raise NotSolved
        return self._builder.point(dict(enumerate(variable.solution_value() for variable in self._variables)))

    def _number(self, variable: Any, place: str) -> int:
        v: int = variable.index()
        if v >= len(self._variables) or variable.this != self._variables[v].this:
            raise foreign_variable(place)
        return v
