"""Reading a CPMpy model through the CP-SAT model that CPMpy makes of it, which is what its default solver sees."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import cpmpy
import numpy as np
from cpmpy.expressions.core import Expression
from cpmpy.expressions.variables import _NumVarImpl  # the class of all variables, negated ones too
from cpmpy.solvers.ortools import CPM_ortools
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.safening import safen_objective

from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.formulations.formulation import InvalidModel
from rangeclust.verify.formulations.precision import Precision
from rangeclust.verify.formulations.readers.cpsat import CpSatReader
from rangeclust.verify.formulations.readers.library import exact_number
from rangeclust.verify.formulations.system import Affine, Point, System

_LONGEST_NAME = 80


class CpmpyReader:
    """It takes a model, or CPMpy's OR-Tools solver with a model in it: only that can hold a `FloatSum` objective."""

    SOLVER = CpSatReader.SOLVER

    def __init__(self, model: Any) -> None:
        is_solver = isinstance(model, CPM_ortools)
        self._solver = model if is_solver else CPM_ortools()
        self._cpsat = CpSatReader(self._solver.ort_model)
        self._meanings: dict[str, str] = {}  # by a variable's name, the entry of x that it was made for
        if not is_solver:
            with _refusing(InvalidModel, "CPMpy says"):
                self._post(model)

    def _post(self, model: Any) -> None:
        for constraint in toplevel_list(model.constraints, merge_and=False):
            with self._naming_rows(_shortened(constraint)):
                self._solver.add(constraint)
        if model.has_objective():
            with self._naming_rows("the objective"):
                self._solver.objective(model.objective_, minimize=model.objective_is_min)

    @contextmanager
    def _naming_rows(self, name: str) -> Iterator[None]:
        rows = self._solver.ort_model.proto.constraints
        first = len(rows)
        yield
        for number in range(first, len(rows)):
            rows[number].name = rows[number].name or name

    @property
    def precision(self) -> Precision | None:
        return self._cpsat.precision

    def is_expression(self, thing: Any) -> bool:
        return isinstance(thing, Expression) and not isinstance(thing, np.ndarray)

    def expression(self, thing: Any, place: str) -> Affine:
        if not self.is_expression(thing):
            return Affine({}, exact_number(thing, place))
        variable = thing if isinstance(thing, _NumVarImpl) else self._variable_for(thing, place)
        return self._cpsat.expression(self._solver.solver_var(variable), place)

    def _variable_for(self, expression: Any, place: str) -> Any:
        """A new variable, and rows that make it equal to the expression. They must rule out no point of the model."""
        if not expression.is_bool() and safen_objective(expression)[1]:
            raise InputError(f"{place} is {_shortened(expression)}, which may divide by 0 or index past an end")
        with _refusing(InputError, f"{place} cannot be read: CPMpy says"), self._naming_rows(place):
            variable = cpmpy.boolvar() if expression.is_bool() else cpmpy.intvar(*expression.get_bounds())
            self._solver.add(expression == variable)
        self._meanings[variable.name] = _bracketed(expression)
        return variable

    def system(self) -> System:
        system, meanings = self._cpsat.system(), _auxiliaries(self._solver) | self._meanings
        variables = (
            replace(variable, name=meanings.get(variable.name, variable.name)) for variable in system.variables
        )
        return replace(system, variables=tuple(variables))

    def solved(self, seconds: float) -> Point | None:
        return self._cpsat.solved(seconds)


def _auxiliaries(solver: Any) -> dict[str, str]:
    """By name, what CPMpy's own variables stand for. It does not publish this, so they may have to stay as BV7."""
    made_for = getattr(getattr(solver, "_csemap", None), "flat_map", {})
    meanings: dict[str, str] = {}
    for expression, variable in made_for.items():
        if variable.name not in {part.name for part in get_variables(expression)}:
            meanings[variable.name] = _bracketed(expression)
    return meanings


def _bracketed(expression: Any) -> str:
    return f"[{_shortened(expression)}]"


def _shortened(expression: Any) -> str:
    text = " ".join(str(expression).split())
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"


@contextmanager
def _refusing(refusal: type[Exception], opening: str) -> Iterator[None]:
    """CPMpy's errors have no class in common."""
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        raise refusal(f"{opening} {quoted(f'{type(error).__name__}: {error}', 300)}") from error
