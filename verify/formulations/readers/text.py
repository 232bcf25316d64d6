"""Reading a model from LP or MPS text, in which x[i][c] is found by its name."""

import re
from fractions import Fraction

from rangeclust.problems.exact.numbers import parse
from rangeclust.problems.problem import Problem
from rangeclust.verify.formulations.formulation import TEXT_PRECISION, Formulation, formulation_of
from rangeclust.verify.formulations.readers.files import parse_model
from rangeclust.verify.formulations.readers.files.names import find_x
from rangeclust.verify.formulations.system import Affine

_SCALE = re.compile(r"^[\\*] *scale: *([0-9/]+) *$", re.MULTILINE)  # a comment, as `rangeclust export` writes it


def read_text(problem: Problem, text: str, x_names: str | None = None) -> Formulation:
    """A variable of x that is absent is 0."""
    system = parse_model(text)
    x = find_x(system, problem.n, x_names)
    members = [[Affine() for _ in range(1 + max(c for _, c in x))] for _ in range(problem.n)]
    for (i, c), number in x.items():
        members[i][c] = Affine({number: Fraction(1)})
    scale = parse(comment[1], "the scale") if (comment := _SCALE.search(text.replace("\r", ""))) else None
    return formulation_of(problem, system, members, scale, TEXT_PRECISION)
