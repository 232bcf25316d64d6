"""Solve range clustering problems exactly, and check integer models and optimization code.

>>> import rangeclust as rc
>>> rc.solve(rc.Problem("range-sum", [0, 1, 5, 7], k=2)).value
Fraction(3, 1)
"""

from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rangeclust.estimator import RangeClustering
    from rangeclust.exporting import export
    from rangeclust.fast_algorithms.paper.reductions import reduce_bisection, reduce_k_cut
    from rangeclust.formats.load import read_problem
    from rangeclust.methods.solve import solve
    from rangeclust.methods.sweep import sweep
    from rangeclust.plots import plot
    from rangeclust.problems.evaluate import evaluate
    from rangeclust.problems.objectives import Objective
    from rangeclust.problems.problem import Problem
    from rangeclust.problems.solution import Solution
    from rangeclust.runtime.errors import InputError, SolverError
    from rangeclust.segmentation import segment
    from rangeclust.study.comparison.compare import compare
    from rangeclust.study.instances import generate
    from rangeclust.study.run import run_study
    from rangeclust.verify.campaigns.loop import campaign
    from rangeclust.verify.campaigns.single import check_model
    from rangeclust.verify.certificates.certifying import certify
    from rangeclust.verify.certificates.verdict import check
    from rangeclust.verify.cross_check import cross_check
    from rangeclust.verify.errata.catalogue import errata
    from rangeclust.verify.instances.scope import Scope
    from rangeclust.verify.specs.spec import Spec
    from rangeclust.verify.worst_case import worst_case

__version__ = "0.2.0"

__all__ = [
    "InputError",
    "Objective",
    "Problem",
    "RangeClustering",
    "Scope",
    "Solution",
    "SolverError",
    "Spec",
    "campaign",
    "certify",
    "check",
    "check_model",
    "compare",
    "cross_check",
    "errata",
    "evaluate",
    "export",
    "generate",
    "plot",
    "read_problem",
    "reduce_bisection",
    "reduce_k_cut",
    "run_study",
    "segment",
    "solve",
    "sweep",
    "worst_case",
]

# Each name is imported on first use, so that `rangeclust --help` does not wait for NumPy.
_HOMES = {
    "estimator": ["RangeClustering"],
    "exporting": ["export"],
    "fast_algorithms.paper.reductions": ["reduce_bisection", "reduce_k_cut"],
    "formats.load": ["read_problem"],
    "methods.solve": ["solve"],
    "methods.sweep": ["sweep"],
    "plots": ["plot"],
    "runtime.errors": ["InputError", "SolverError"],
    "problems.evaluate": ["evaluate"],
    "problems.objectives": ["Objective"],
    "problems.problem": ["Problem"],
    "problems.solution": ["Solution"],
    "segmentation": ["segment"],
    "study.comparison.compare": ["compare"],
    "study.instances": ["generate"],
    "study.run": ["run_study"],
    "verify.campaigns.loop": ["campaign"],
    "verify.campaigns.single": ["check_model"],
    "verify.certificates.certifying": ["certify"],
    "verify.certificates.verdict": ["check"],
    "verify.cross_check": ["cross_check"],
    "verify.errata.catalogue": ["errata"],
    "verify.instances.scope": ["Scope"],
    "verify.specs.spec": ["Spec"],
    "verify.worst_case": ["worst_case"],
}

if not TYPE_CHECKING:
    with suppress(ImportError):
        if not find_spec("sklearn"):  # `import *` and `help` must work without the extra
            __all__.remove("RangeClustering")

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"rangeclust.{home}"), name)
                return globals()[name]
        if name == "spaces":
            return import_module("rangeclust.spaces")
        raise AttributeError(f"module 'rangeclust' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
