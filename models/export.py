"""The plain model as LP or MPS text, for any other solver."""

import tempfile
from pathlib import Path
from typing import Literal

from rangeclust.models.cbc import to_pulp
from rangeclust.models.formulation import formulate
from rangeclust.models.program import MAX_SIZE, TooLarge
from rangeclust.models.rounding import to_integers
from rangeclust.problems.deadline import Deadline
from rangeclust.problems.errors import InputError
from rangeclust.problems.numbers import exact_text
from rangeclust.problems.pieces import nodes_of
from rangeclust.problems.problem import Problem

_LIMIT = 10**12 - 1  # PuLP writes 12 digits


def model_text(problem: Problem, dialect: Literal["lp", "mps"]) -> tuple[str, bool]:
    """The file's text, and whether its coefficients are exact."""
    never = Deadline()
    try:
        program = to_integers(formulate(problem, nodes_of(problem), never).program, _LIMIT, _LIMIT)
    except TooLarge:
        raise InputError(f"the model would have more than {MAX_SIZE:,} variables and non-zeros") from None
    model, _ = to_pulp(program, never)
    with tempfile.TemporaryDirectory(prefix="rangeclust-") as folder:
        path = Path(folder, "model")
        (model.writeLP if dialect == "lp" else model.writeMPS)(str(path))
        body = path.read_text()
    notes = [
        f"rangeclust model, format 1: {problem.objective}, n={problem.n}, k={problem.k}",
        "x_i_c is 1 if value i is in cluster c",
        f"scale: {exact_text(program.scale)}",
        "optimum = objective / scale"
        if program.exact
        else "optimum >= objective / scale: coefficients were rounded down to fit 12 digits",
    ]
    mark = "\\" if dialect == "lp" else "*"
    return "".join(f"{mark} {note}\n" for note in notes) + body, program.exact
