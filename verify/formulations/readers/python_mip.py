"""Reading a python-mip model, and solving it as its author would. The model lives in its solver."""

import sys
from typing import Any

import mip

from rangeclust.runtime.errors import InputError
from rangeclust.verify.formulations.precision import FLOAT_PRECISION
from rangeclust.verify.formulations.readers.builder import SystemBuilder, linear, single
from rangeclust.verify.formulations.readers.library import NotSolved, foreign_variable, not_read
from rangeclust.verify.formulations.system import Affine, Point, System

_INFINITIES = {"SolverCbc": 1e30, "SolverGurobi": 1e20, "SolverHighs": 1e20}


class PythonMipReader:
    """Variable v is the one with the index v."""

    SOLVER = "python-mip's solver"
    precision = FLOAT_PRECISION

    def __init__(self, model: Any) -> None:
        self._model = model
        solver = type(model.solver).__name__
        if solver not in _INFINITIES:
            raise not_read("the model", f"the solver {solver}")
        _refuse_hidden_rows(model, solver)
        self._builder = SystemBuilder(_INFINITIES[solver])
        for variable in model.vars:
            name = variable.name or f"variable_{variable.idx}"  # CBC names all unnamed ones but the first
            self._builder.variable(name, variable.lb, variable.ub, variable.var_type != mip.CONTINUOUS)

    def is_expression(self, thing: Any) -> bool:
        return isinstance(thing, mip.Var | mip.LinExpr)

    def expression(self, thing: Any, place: str) -> Affine:
        if isinstance(thing, mip.Var):
            return single(self._number(thing, place))
        if isinstance(thing, mip.LinExpr):
            terms = ((self._number(variable, place), factor) for variable, factor in thing.expr.items())
            return linear(terms, thing.const, place)
        return linear((), thing, place)

    def system(self) -> System:
        model = self._model
        for row in model.constrs:
            name, body = row.name, row.expr
            terms = ((variable.idx, factor) for variable, factor in body.expr.items())
            self._builder.row_by_sense(name, linear(terms, 0, f"row {name}"), body.sense, -body.const)
        # `model.objective` drops small coefficients.
        terms = ((variable.idx, variable.obj) for variable in model.vars)
        return self._builder.system(linear(terms, model.objective_const, "the objective"), model.sense == mip.MAXIMIZE)

    def solved(self, seconds: float) -> Point | None:
        model = self._model
        if model.cutoff < _INFINITIES["SolverGurobi"]:  # its "infeasible" would then be no claim about the rows
            raise NotSolved
        model.verbose, model.max_mip_gap, model.max_mip_gap_abs = 0, 0, 0
        status = model.optimize(max_seconds=seconds)
        if status in (mip.OptimizationStatus.INFEASIBLE, mip.OptimizationStatus.INT_INFEASIBLE):
            return None
        if status != mip.OptimizationStatus.OPTIMAL:
            raise NotSolved
        return self._builder.point({variable.idx: variable.x for variable in model.vars})

    def _number(self, variable: Any, place: str) -> int:
        if variable.model is not self._model or variable.idx < 0:
            raise foreign_variable(place)
        return int(variable.idx)


def _refuse_hidden_rows(model: Any, solver: str) -> None:
    """python-mip hands these to its solver, and has no way to get them back. HiGHS takes no SOS or lazy row."""
    if model.lazy_constrs_generator is not None:
        raise not_read("the model", "a lazy_constrs_generator")
    if model.cuts_generator is not None:
        raise not_read("the model", "a cuts_generator")
    sos_count = 0
    if solver == "SolverGurobi":
        model.solver.update()
        sos_count = model.solver.get_int_attr("NumSOS")
    if solver == "SolverCbc":
        library = sys.modules["mip.cbc"].cbclib
        sos_count = library.Cbc_numberSOS(model.solver._model)
        # CBC does not even count its lazy rows. The one trace is that cffi keeps each function that was ever called.
        if "Cbc_addLazyConstraint" in vars(library):
            raise InputError(
                "add_lazy_constr was called in this process, and CBC does not give such rows back: use add_constr"
            )
    if sos_count:
        raise InputError("the model has an SOS constraint, which python-mip does not give back: state it in rows")
