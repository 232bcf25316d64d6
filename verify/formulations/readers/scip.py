"""Reading a PySCIPOpt model, as it was before any presolving, and solving it as its author would."""

from fractions import Fraction
from functools import cache, reduce
from typing import Any

import pyscipopt

from rangeclust.runtime.errors import quoted
from rangeclust.verify.formulations.precision import FLOAT_PRECISION
from rangeclust.verify.formulations.readers.builder import SystemBuilder, equal_to, linear, single, total, weighted_sum
from rangeclust.verify.formulations.readers.library import NotSolved, exact_number, foreign_variable, not_read
from rangeclust.verify.formulations.readers.scip_calls import address_of, call
from rangeclust.verify.formulations.system import Affine, InDomain, Point, System

_ONE = Affine({}, Fraction(1))
_PLUGINS = {  # those that can add or remove points, by the first word of their parameters' names
    "constraints": "constraint handler",
    "pricers": "pricer",
    "benders": "Benders decomposition",
    "propagating": "propagator",
    "presolving": "presolver",
    "separating": "separator",
}


class ScipReader:
    SOLVER = "SCIP"
    precision = FLOAT_PRECISION

    def __init__(self, model: Any) -> None:
        for kind, name in sorted(_plugins(model) - _default_plugins()):
            raise not_read("the model", f"the {kind} {quoted(name)}")
        self._model = model
        self._builder = SystemBuilder(model.infinity())
        self._variables = sorted(model.getVars(transformed=False), key=lambda variable: variable.getIndex())
        self._numbers: dict[int, int] = {}  # by address, since names may repeat
        for variable in self._variables:
            low, high = variable.getLbOriginal(), variable.getUbOriginal()
            is_integer = variable.vtype() in ("BINARY", "INTEGER")  # SCIP does not enforce an implied integer
            self._numbers[variable.ptr()] = self._builder.variable(variable.name, low, high, is_integer)

    def is_expression(self, thing: Any) -> bool:
        return isinstance(thing, pyscipopt.Expr | pyscipopt.scip.GenExpr)

    def expression(self, thing: Any, place: str) -> Affine:
        if isinstance(thing, pyscipopt.scip.GenExpr):
            raise not_read(place, "an expression that is no polynomial")
        if not isinstance(thing, pyscipopt.Expr):
            return linear((), thing, place)
        parts = []
        for term, factor in thing.terms.items():
            if any(variable.ptr() not in self._numbers for variable in term.vartuple):
                raise foreign_variable(place)
            factors = [self._variable(variable.ptr()) for variable in term.vartuple]
            parts.append((exact_number(factor, place), self._product(factors, place)))
        return weighted_sum(parts)

    def system(self) -> System:
        model = self._model
        for number, constraint in enumerate(model.getConss(transformed=False)):
            self._constraint(constraint.name or f"constraint {number}", constraint)
        terms = enumerate(variable.getObj() for variable in self._variables)
        objective = linear(terms, model.getObjoffset(original=True), "the objective")
        return self._builder.system(objective, model.getObjectiveSense() == "maximize")

    def solved(self, seconds: float) -> Point | None:
        model = self._model
        model.hideOutput()
        model.freeTransform()
        if abs(model.getObjlimit()) < model.infinity():  # its "infeasible" would then be no claim about the rows
            raise NotSolved
        model.setParams({"limits/time": seconds, "limits/gap": 0, "limits/absgap": 0})
        model.optimize()
        if model.getStatus() == "infeasible":
            return None
        if model.getStatus() != "optimal":
            raise NotSolved
        return self._builder.point(dict(enumerate(map(model.getVal, self._variables))))

    def _constraint(self, name: str, constraint: Any) -> None:
        model, builder = self._model, self._builder
        kind, place = constraint.getConshdlrName(), f"row {name}"
        if constraint.isModifiable() or not constraint.isChecked():
            raise not_read(place, "modifiable=True" if constraint.isModifiable() else "check=False")
        if constraint.isLinearType():
            builder.row(name, self._linear(constraint, place), model.getLhs(constraint), model.getRhs(constraint))
        elif kind == "nonlinear":
            expression = self._tree(call("SCIPgetExprNonlinear", constraint.ptr()), place)
            builder.row(name, expression, model.getLhs(constraint), model.getRhs(constraint))
        elif kind == "indicator":  # its row is a constraint of its own, with a slack variable
            switch = call("SCIPgetBinaryVarIndicator", constraint.ptr())
            if switch is None:
                raise not_read(place, "an indicator with no binary variable")
            slack = self._variable(model.getSlackVarIndicator(constraint).ptr())
            builder.row(name, slack, None, 0, only_if=equal_to(self._variable(switch), 1))
        elif kind in ("SOS1", "SOS2"):
            builder.sos(name, int(kind[-1]), self._members(constraint))
        elif kind in ("and", "or"):
            *operands, result = self._members(constraint)
            (builder.is_and if kind == "and" else builder.is_or)(name, result, operands)
        elif kind == "xor":
            operands = self._members(constraint)
            parity = call("SCIPgetRhsXor", address_of(model), constraint.ptr())
            counts = map(Fraction, range(parity, len(operands) + 1, 2))
            builder.require(name, InDomain(total(operands), tuple((count, count) for count in counts)))
        else:
            raise not_read("the model", f"the constraint {quoted(name)} of the kind {kind}")

    def _linear(self, constraint: Any, place: str) -> Affine:
        addresses = [variable.ptr() for variable in self._model.getConsVars(constraint)]
        factors = self._model.getConsVals(constraint)
        if all(address in self._numbers for address in addresses):
            return linear(zip(map(self._numbers.__getitem__, addresses), factors), 0, place)
        return weighted_sum((exact_number(factor, place), self._variable(a)) for a, factor in zip(addresses, factors))

    def _members(self, constraint: Any) -> list[Affine]:
        return [self._variable(variable.ptr()) for variable in self._model.getConsVars(constraint)]

    def _variable(self, address: int) -> Affine:
        """One that SCIP does not list is 1 less a binary one."""
        if address in self._numbers:
            return single(self._numbers[address])
        return weighted_sum([(1, _ONE), (-1, single(self._numbers[call("SCIPvarGetNegationVar", address)]))])

    def _product(self, factors: list[Affine], place: str) -> Affine:
        return reduce(lambda left, right: self._builder.times(left, right, place), factors, _ONE)

    def _tree(self, node: int, place: str) -> Affine:
        kind = call("SCIPexprhdlrGetName", call("SCIPexprGetHdlr", node)).decode()
        children = call("SCIPexprGetChildren", node)[: call("SCIPexprGetNChildren", node)]
        parts = [self._tree(child, place) for child in children]
        if kind == "var":
            return self._variable(call("SCIPgetVarExprVar", node))
        if kind == "val":
            return linear((), call("SCIPgetValueExprValue", node), place)
        if kind == "sum":
            numbers = [*call("SCIPgetCoefsExprSum", node)[: len(parts)], call("SCIPgetConstantExprSum", node)]
            return weighted_sum((exact_number(number, place), part) for number, part in zip(numbers, [*parts, _ONE]))
        if kind == "prod":
            return self._product([linear((), call("SCIPgetCoefExprProduct", node), place), *parts], place)
        if kind == "pow":
            return self._builder.power(parts[0], exact_number(call("SCIPgetExponentExprPow", node), place), place)
        if kind == "abs":
            return self._builder.absolute(parts[0], place)
        raise not_read(place, f"the operation {quoted(kind)}")


def _plugins(model: Any) -> set[tuple[str, str]]:
    """SCIP gives each plugin parameters, such as constraints/NAME/sepafreq."""
    paths = (name.split("/") for name in model.getParams())
    return {(_PLUGINS[path[0]], path[1]) for path in paths if path[0] in _PLUGINS and len(path) > 2}


@cache
def _default_plugins() -> set[tuple[str, str]]:
    return _plugins(pyscipopt.Model())
