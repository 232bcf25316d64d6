"""The modelling libraries whose models can be read: one row each."""

import importlib
import sys
from dataclasses import dataclass
from typing import Any

from rangeclust.runtime.errors import InputError
from rangeclust.verify.formulations.readers.library import ModelReader


@dataclass(frozen=True)
class ModellingLibrary:
    name: str
    model_class: str  # as MODULE:NAME
    reader_class: str  # as MODULE:NAME, with a module of this folder

    def has_built(self, model: Any) -> bool:
        """A library that is not loaded has built no model, so it need not be imported."""
        module, name = self.model_class.split(":")
        return isinstance(model, getattr(sys.modules.get(module), name, ()))

    def reader(self, model: Any) -> ModelReader:
        module, name = self.reader_class.split(":")
        reader: ModelReader = getattr(importlib.import_module(f"{__package__}.{module}"), name)(model)
        return reader


LIBRARIES = (
    ModellingLibrary("CPMpy", "cpmpy:Model", "cpmpy:CpmpyReader"),
    ModellingLibrary("CPMpy", "cpmpy.solvers.ortools:CPM_ortools", "cpmpy:CpmpyReader"),
    ModellingLibrary("CP-SAT", "ortools.sat.python.cp_model:CpModel", "cpsat:CpSatReader"),
    ModellingLibrary("PuLP", "pulp:LpProblem", "pulp:PulpReader"),
    ModellingLibrary("Pyomo", "pyomo.core.base.PyomoModel:Model", "pyomo:PyomoReader"),
    ModellingLibrary("gurobipy", "gurobipy:Model", "gurobi:GurobiReader"),
    ModellingLibrary("python-mip", "mip:Model", "python_mip:PythonMipReader"),
    ModellingLibrary("PySCIPOpt", "pyscipopt:Model", "scip:ScipReader"),
    ModellingLibrary("pywraplp", "ortools.linear_solver.pywraplp:Solver", "pywraplp:PywraplpReader"),
    ModellingLibrary(
        "model_builder", "ortools.linear_solver.python.model_builder:Model", "model_builder:ModelBuilderReader"
    ),
    ModellingLibrary("MathOpt", "ortools.math_opt.python.model:Model", "mathopt:MathOptReader"),
)


def reader_for(model: Any) -> ModelReader:
    for library in LIBRARIES:
        if library.has_built(model):
            return library.reader(model)
    names = ", ".join(dict.fromkeys(library.name for library in LIBRARIES))
    raise InputError(
        f"the model is a {type(model).__name__}, and not a model of {names}:"
        " print any other as LP or MPS, and give --model-cmd"
    )
