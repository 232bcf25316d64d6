"""Reading a gurobipy model, and solving it as its author would."""

from typing import Any

import gurobipy as gp
from gurobipy import GRB

from rangeclust.runtime.errors import quoted
from rangeclust.verify.formulations.precision import FLOAT_PRECISION
from rangeclust.verify.formulations.readers.builder import SystemBuilder, equal_to, linear, single
from rangeclust.verify.formulations.readers.library import NotSolved, foreign_variable, not_read
from rangeclust.verify.formulations.system import Affine, Point, System

_INFINITY = 1e20
_USER_CUT = -1  # as a row's `Lazy`
_GENERAL_KINDS = {getattr(GRB, name): name.removeprefix("GENCONSTR_") for name in dir(GRB) if "GENCONSTR_" in name}
_NOT_READ = {  # by the attribute that shows it; older versions lack some
    "IsMultiObj": "several objectives (setObjectiveN)",
    "NumScenarios": "several scenarios",
    "NumPWLObjVars": "a piecewise-linear objective",
    "NumNLConstrs": "a nonlinear constraint",
}


class GurobiReader:
    """Variable v is the one with the index v."""

    SOLVER = "Gurobi"
    precision = FLOAT_PRECISION

    def __init__(self, model: Any) -> None:
        model.update()
        self._model = model
        self._variables = model.getVars()
        self._builder = SystemBuilder(_INFINITY)
        self._refuse_the_rest()
        columns = (model.getAttr(name, self._variables) for name in ("VarName", "LB", "UB", "VType"))
        for name, low, high, kind in zip(*columns):
            v = self._builder.variable(name, low, high, kind in (GRB.INTEGER, GRB.SEMIINT))
            if kind == GRB.BINARY:
                self._builder.make_binary(v)
            if kind in (GRB.SEMICONT, GRB.SEMIINT):
                self._builder.allow_zero(v)
        for constraint in model.getGenConstrs():  # first, since they can make a variable binary
            self._general(constraint)

    def is_expression(self, thing: Any) -> bool:
        return isinstance(thing, gp.Var | gp.LinExpr | gp.QuadExpr)

    def expression(self, thing: Any, place: str) -> Affine:
        if isinstance(thing, gp.MVar | gp.MLinExpr | gp.MQuadExpr) and thing.size == 1:
            thing = thing.item()
        if isinstance(thing, gp.Var):
            return single(self._number(thing, place))
        if isinstance(thing, gp.LinExpr):
            terms = ((self._number(thing.getVar(i), place), thing.getCoeff(i)) for i in range(thing.size()))
            return linear(terms, thing.getConstant(), place)
        if isinstance(thing, gp.QuadExpr):
            products = [
                (self._number(thing.getVar1(i), place), self._number(thing.getVar2(i), place), thing.getCoeff(i))
                for i in range(thing.size())
            ]
            return self._builder.quadratic(self.expression(thing.getLinExpr(), place), products, place)
        return linear((), thing, place)

    def system(self) -> System:
        model, builder = self._model, self._builder
        self._linear_rows()
        for number, row in enumerate(model.getQConstrs()):
            name = row.QCName or f"QC{number}"
            builder.row_by_sense(name, self.expression(model.getQCRow(row), f"row {name}"), row.QCSense, row.QCRHS)
        for number, sos in enumerate(model.getSOSs()):
            width, variables, weights = model.getSOS(sos)
            members = [single(variable.index) for variable in variables]
            builder.weighted_sos(f"sos{width}_{number}", width, zip(members, weights))
        return builder.system(self.expression(model.getObjective(), "the objective"), model.ModelSense == GRB.MAXIMIZE)

    def solved(self, seconds: float) -> Point | None:
        settings = {"OutputFlag": 0, "TimeLimit": seconds, "MIPGap": 0, "MIPGapAbs": 0, "Threads": 1}
        try:
            with self._model.copy() as model:
                for name, setting in settings.items():
                    model.setParam(name, setting)
                model.setParam("DualReductions", 0)  # so that it tells infeasible from unbounded
                model.optimize()
                if model.Status == GRB.INFEASIBLE:
                    return None
                if model.Status != GRB.OPTIMAL:
                    raise NotSolved
                return self._builder.point(dict(enumerate(model.getAttr("X", model.getVars()))))
        except gp.GurobiError:  # as when the model is too large for the licence
            raise NotSolved from None

    def _refuse_the_rest(self) -> None:
        model = self._model
        for attribute, kind in _NOT_READ.items():
            if getattr(model, attribute, 0):
                raise not_read("the model", kind)
        if hasattr(model, "getNLObj") and model.getNLObj() is not None:
            raise not_read("the model", "a nonlinear objective")
        if model.Params.LazyConstraints:
            raise not_read("the model", "LazyConstraints set, and so rows from a callback")

    def _number(self, variable: Any, place: str) -> int:
        v: int = variable.index
        if not (0 <= v < len(self._variables) and variable.sameAs(self._variables[v])):
            raise foreign_variable(place)
        return v

    def _linear_rows(self) -> None:
        rows = self._model.getConstrs()
        if not rows:
            return
        matrix = self._model.getA().tocsr()
        starts, columns, factors = matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.tolist()
        attributes = (self._model.getAttr(name, rows) for name in ("ConstrName", "Sense", "RHS", "Lazy"))
        for start, end, name, sense, bound, laziness in zip(starts, starts[1:], *attributes):
            if laziness == _USER_CUT:
                raise not_read("the model", f"the user cut {quoted(name)}")
            terms = zip(columns[start:end], factors[start:end])
            self._builder.row_by_sense(name, linear(terms, 0, f"row {name}"), sense, bound)

    def _general(self, constraint: Any) -> None:
        model, builder = self._model, self._builder
        name, kind = constraint.GenConstrName, _GENERAL_KINDS.get(constraint.GenConstrType, "unknown")
        if kind == "INDICATOR":
            switch, value, expression, sense, bound = model.getGenConstrIndicator(constraint)
            is_on = equal_to(self._binary(switch), int(value))
            builder.row_by_sense(name, self.expression(expression, f"row {name}"), sense, bound, is_on)
        elif kind in ("MAX", "MIN"):
            target, variables, constant = (model.getGenConstrMax if kind == "MAX" else model.getGenConstrMin)(
                constraint
            )
            arguments = [single(variable.index) for variable in variables]
            if (constant > -_INFINITY) if kind == "MAX" else (constant < _INFINITY):
                arguments.append(linear((), constant, f"row {name}"))
            (builder.is_max if kind == "MAX" else builder.is_min)(name, single(target.index), arguments)
        elif kind == "ABS":
            target, argument = model.getGenConstrAbs(constraint)
            builder.is_abs(name, single(target.index), single(argument.index))
        elif kind == "AND":
            target, variables = model.getGenConstrAnd(constraint)
            builder.is_and(name, self._binary(target), list(map(self._binary, variables)))
        elif kind == "OR":
            target, variables = model.getGenConstrOr(constraint)
            builder.is_or(name, self._binary(target), list(map(self._binary, variables)))
        else:
            raise not_read("the model", f"the general constraint {quoted(name)} of the kind {kind}")

    def _binary(self, variable: Any) -> Affine:
        """Gurobi makes a variable binary if it is used as one."""
        self._builder.make_binary(variable.index)
        return single(variable.index)
