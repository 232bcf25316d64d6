"""Reading a model from LP or MPS text, in which x[i][c] is found by its name."""

import re
from fractions import Fraction

from rangeclust.problems.exact.numbers import parse
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.formulations.formulation import TEXT_PRECISION, Formulation, formulation_of
from rangeclust.verify.formulations.readers.files import parse_model
from rangeclust.verify.formulations.system import Affine

# x_0_1, and what modelling tools make of x[0, 1]: x(0_1), x[0,1], x_0,1_, x_(0,_1) and x(0,1)#7.
_MEMBER = re.compile(r"x[_(\[]+([0-9]{1,9})[_,\]\[)(]+([0-9]{1,9})[_)\]]*(?:#[0-9]+)?")
_SCALE = re.compile(r"^[\\*] *scale: *([0-9/]+) *$", re.MULTILINE)  # a comment, as `rangeclust export` writes it


def read_text(problem: Problem, text: str) -> Formulation:
    """Values are numbered from 0, or from 1 if the names run from 1 to n. A variable that is absent is 0."""
    system = parse_model(text)
    found: dict[tuple[int, int], Affine] = {}
    for number, variable in enumerate(system.variables):
        if match := _MEMBER.fullmatch(variable.name):
            place = int(match[1]), int(match[2])
            if place in found:
                raise InputError(f"{quoted(variable.name)} is a second variable for x[{place[0]}][{place[1]}]")
            found[place] = Affine({number: Fraction(1)})
    if not found:
        raise InputError("it has no variables x_I_C, which must say that value I is in cluster C")
    nodes, clusters = sorted({i for i, _ in found}), sorted({c for _, c in found})
    if nodes not in (list(range(problem.n)), list(range(1, problem.n + 1))):
        raise InputError(f"its variables x_I_C have I in {quoted(nodes)}, but the values are 0 to {problem.n - 1}")
    members = [[found.get((i, c), Affine()) for c in clusters] for i in nodes]
    scale = parse(comment[1], "the scale") if (comment := _SCALE.search(text.replace("\r", ""))) else None
    return formulation_of(problem, system, members, scale, TEXT_PRECISION)
