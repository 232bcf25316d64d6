"""Reading a Pyomo model. Its sums are worked out by Pyomo, so that the numbers are those that a solver gets."""

from functools import reduce
from typing import Any

import pyomo.core as pyo
from pyomo.core.expr import numeric_expr
from pyomo.core.expr.numvalue import NumericValue
from pyomo.repn import generate_standard_repn

from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.formulations.formulation import InvalidModel
from rangeclust.verify.formulations.precision import FLOAT_PRECISION
from rangeclust.verify.formulations.readers.builder import SystemBuilder, linear, negated, total, weighted_sum
from rangeclust.verify.formulations.readers.library import NotSolved, foreign_variable, not_read
from rangeclust.verify.formulations.system import Affine, Point, System

_READ = {pyo.Block, pyo.Constraint, pyo.Objective, pyo.SOSConstraint}
_CONSTRAIN_NOTHING = {
    *(pyo.Var, pyo.BooleanVar, pyo.Param, pyo.Expression, pyo.ExternalFunction, pyo.Suffix),
    *(pyo.Set, pyo.SetOf, pyo.RangeSet, pyo.BuildAction, pyo.BuildCheck),
}


class PyomoReader:
    SOLVER = "Pyomo's solver"
    precision = FLOAT_PRECISION

    def __init__(self, model: Any) -> None:
        if not model.is_constructed():
            raise InputError("the Pyomo model is abstract: return what its create_instance() gives")
        self._model = model
        self._builder = SystemBuilder()
        self._numbers: dict[int, int] = {}  # by identity: Pyomo's == makes a constraint

    def is_expression(self, thing: Any) -> bool:
        return isinstance(thing, NumericValue)

    def expression(self, thing: Any, place: str) -> Affine:
        if not self.is_expression(thing):
            return linear((), thing, place)
        flat = _flat(thing, place)
        if flat is None:
            return self._nonlinear(thing, place)
        return self._polynomial(flat, flat.constant, place)

    def system(self) -> System:
        self._refuse_other_components()
        objectives = self._active(pyo.Objective)
        if len(objectives) > 1:
            names = ", ".join(quoted(objective.name) for objective in objectives)
            raise not_read("the model", f"several active objectives ({names})")
        for row in self._active(pyo.Constraint):
            self._row(row)
        for sos in self._active(pyo.SOSConstraint):
            members = [(self.expression(variable, sos.name), weight) for variable, weight in sos.get_items()]
            self._builder.weighted_sos(sos.name, sos.level, members)
        if not objectives:
            return self._builder.system(Affine(), maximize=False)
        (objective,) = objectives
        return self._builder.system(self.expression(objective.expr, "the objective"), not objective.is_minimizing())

    def solved(self, seconds: float) -> Point | None:
        """Pyomo has no solver of its own, and a model does not say which one its author uses."""
        raise NotSolved

    def _active(self, kind: Any) -> list[Any]:
        return list(self._model.component_data_objects(kind, active=True))

    def _refuse_other_components(self) -> None:
        for kind in sorted(self._model.collect_ctypes(active=True) - _READ - _CONSTRAIN_NOTHING, key=str):
            for component in self._model.component_objects(kind, active=True):
                if not component.is_indexed() or any(getattr(part, "active", True) for part in component.values()):
                    raise not_read("the model", f"the {kind.__name__} {quoted(component.name)}")
        if any(suffix.local_name == "sosno" for suffix in self._model.component_objects(pyo.Suffix, active=True)):
            raise not_read("the model", "SOS constraints in the suffix sosno")

    def _row(self, row: Any) -> None:
        name = row.name
        place = f"row {name}"
        try:
            low, body, high = row.lb, row.body, row.ub
        except ValueError as error:
            raise _invalid(place, error) from None
        flat = _flat(body, place)
        if flat is None:
            self._builder.row(name, self._nonlinear(body, place), low, high)
            return
        expression = self._polynomial(flat, 0, place)
        linear((), flat.constant, place)  # it must be finite
        low, high = (None if end is None else end - flat.constant for end in (low, high))
        self._builder.row(name, expression, low, high)

    def _polynomial(self, flat: Any, constant: Any, place: str) -> Affine:
        numbers = [self._number(variable, place) for variable in flat.linear_vars]
        products = [
            (self._number(u, place), self._number(v, place), factor)
            for (u, v), factor in zip(flat.quadratic_vars, flat.quadratic_coefs)
        ]
        return self._builder.quadratic(linear(zip(numbers, flat.linear_coefs), constant, place), products, place)

    def _nonlinear(self, node: Any, place: str) -> Affine:
        if node.is_named_expression_type():
            return self.expression(node.expr, place)
        if isinstance(node, numeric_expr.Expr_ifExpression):
            raise not_read(place, "an Expr_if")
        builder = self._builder
        parts = [self.expression(argument, place) for argument in node.args]
        match node:
            case numeric_expr.SumExpression():
                return total(parts)
            case numeric_expr.NegationExpression():
                return negated(parts[0])
            case numeric_expr.ProductExpression():
                return reduce(lambda left, right: builder.times(left, right, place), parts)
            case numeric_expr.DivisionExpression() if not parts[1].terms:
                return weighted_sum([(1 / parts[1].constant, parts[0])])
            case numeric_expr.PowExpression() if not parts[1].terms:
                return builder.power(parts[0], parts[1].constant, place)
            case numeric_expr.AbsExpression():
                return builder.absolute(parts[0], place)
            case numeric_expr.MaxExpression():
                return builder.maximum(parts, place)
            case numeric_expr.MinExpression():
                return builder.minimum(parts, place)
        raise not_read(place, f"the operation {quoted(node.getname())} on a variable")

    def _number(self, variable: Any, place: str) -> int:
        if id(variable) not in self._numbers:
            if variable.model() is not self._model:
                raise foreign_variable(place)
            if not (variable.is_integer() or variable.is_continuous()):
                raise not_read(f"the variable {quoted(variable.name)}", f"the domain {quoted(str(variable.domain))}")
            try:
                low, high = variable.bounds
            except ValueError as error:
                raise _invalid(f"a bound of {variable.name}", error) from None
            self._numbers[id(variable)] = self._builder.variable(variable.name, low, high, variable.is_integer())
        return self._numbers[id(variable)]


def _flat(expression: Any, place: str) -> Any:
    """Parameters and fixed variables are replaced by their values. None if it is not linear or quadratic."""
    try:
        flat = generate_standard_repn(expression, quadratic=True)
    except (ValueError, ZeroDivisionError) as error:
        if "Unexpected expression" in str(error):  # such as a maximum
            return None
        raise _invalid(place, error) from None
    return flat if flat.nonlinear_expr is None else None


def _invalid(place: str, error: Exception) -> InvalidModel:
    return InvalidModel(f"of {place}, Pyomo says {quoted(' '.join(str(error).split()), 300)}")
