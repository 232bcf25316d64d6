"""Reading a model from LP or MPS text, in which x[i][c] is found by its name."""

from fractions import Fraction

from rangeclust.problems.problem import Problem
from rangeclust.verify.formulations.formulation import Formulation, X
from rangeclust.verify.formulations.precision import TEXT_PRECISION
from rangeclust.verify.formulations.readers.files import parse_model
from rangeclust.verify.formulations.readers.files.names import find_x
from rangeclust.verify.formulations.readers.files.pyomo import find_pyomos_x, is_pyomos
from rangeclust.verify.formulations.readers.files.scale import read_scale
from rangeclust.verify.formulations.system import Affine, System


def read_text(problem: Problem, text: str, x_names: str | None = None) -> Formulation:
    """A variable of x that is absent is 0."""
    system = parse_model(text)
    x = _x_of(problem, text, system, x_names)
    entries = {key: Affine({number: Fraction(1)}) for key, number in x.items()}
    return Formulation(system, X("matrix", entries), read_scale(text), TEXT_PRECISION)


def _x_of(problem: Problem, text: str, system: System, x_names: str | None) -> dict[tuple[int, int], int]:
    if is_pyomos(text):
        return find_pyomos_x(system, problem.n, problem.k, x_names)
    return find_x(system, problem.n, x_names)
