"""Reading a model from LP or MPS text, in which x[i][c] is found by its name."""

from fractions import Fraction

from rangeclust.problems.problem import Problem
from rangeclust.verify.formulations.formulation import TEXT_PRECISION, Formulation, formulation_of
from rangeclust.verify.formulations.readers.files import parse_model
from rangeclust.verify.formulations.readers.files.names import find_x
from rangeclust.verify.formulations.readers.files.pyomo import find_pyomos_x, is_pyomos
from rangeclust.verify.formulations.readers.files.scale import read_scale
from rangeclust.verify.formulations.system import Affine, System


def read_text(problem: Problem, text: str, x_names: str | None = None) -> Formulation:
    """A variable of x that is absent is 0."""
    system = parse_model(text)
    x = _x_of(problem, text, system, x_names)
    width = 1 + max(c for _, c in x)
    members = [[Affine() for _ in range(width)] for _ in range(problem.n)]
    for (i, c), number in x.items():
        members[i][c] = Affine({number: Fraction(1)})
    scale = read_scale(text)
    return formulation_of(problem, system, members, scale, TEXT_PRECISION)


def _x_of(problem: Problem, text: str, system: System, x_names: str | None) -> dict[tuple[int, int], int]:
    if is_pyomos(text):
        return find_pyomos_x(system, problem.n, problem.k, x_names)
    return find_x(system, problem.n, x_names)
