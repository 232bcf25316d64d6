"""The tight model as LP or MPS text, for any other solver."""

import tempfile
from decimal import ROUND_CEILING, Context, Decimal
from pathlib import Path
from textwrap import wrap
from typing import Literal

from rangeclust.models.cbc import CBC, to_pulp
from rangeclust.models.formulation import formulate
from rangeclust.models.program import MAX_SIZE, TooLarge
from rangeclust.models.rounding import IntegerProgram, round_down, to_integers
from rangeclust.models.widths import can_price_widths, price_widths
from rangeclust.problems.exact.numbers import exact_text
from rangeclust.problems.pieces import nodes_of
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InputError

_LIMIT = 10**12 - 1  # PuLP writes 12 digits
_COMMENT_WIDTH = 78  # CBC and SCIP refuse a long line, even a comment; PuLP keeps the other lines short
_SCALE_DIGITS = 30


def model_text(problem: Problem, dialect: Literal["lp", "mps"]) -> tuple[str, list[str]]:
    """The file's text, and the cautions that it holds."""
    try:
        program = _program(problem)
    except TooLarge:
        raise InputError(f"the model would have more than {MAX_SIZE:,} variables and non-zeros") from None
    model, _ = to_pulp(program, Deadline())
    with tempfile.TemporaryDirectory(prefix="rangeclust-") as folder:
        path = Path(folder, "model")
        (model.writeLP if dialect == "lp" else model.writeMPS)(str(path))
        body = path.read_text()
    cautions = _cautions(program)
    comments = [
        f"rangeclust model, format 1: {problem.objective}, n={problem.n}, k={problem.k}",
        "x_i_c is 1 if value i is in cluster c",
        *_scale_comments(program),
        *(f"caution: {caution}" for caution in cautions),
    ]
    mark = "\\" if dialect == "lp" else "*"
    header = "".join(f"{mark} {line}\n" for comment in comments for line in wrap(comment, _COMMENT_WIDTH))
    return header + body, cautions


def _program(problem: Problem) -> IntegerProgram:
    program = formulate(problem, nodes_of(problem), Deadline()).program
    if len(program.costs) > 1:  # a max range, whose costs would become rows
        *_, rows_are_small = round_down(program.costs, CBC.row_limit)
        if not rows_are_small and can_price_widths(program):
            price_widths(program)
    return to_integers(program, _LIMIT, _LIMIT)


def _scale_comments(program: IntegerProgram) -> list[str]:
    relation = "optimum = objective / scale" if program.exact else "optimum >= objective / scale"
    whole = exact_text(program.scale)
    if len(f"scale: {whole}") <= _COMMENT_WIDTH:
        return [f"scale: {whole}", relation]
    # Upwards, so that objective / scale is still a lower bound.
    upwards = Context(prec=_SCALE_DIGITS, rounding=ROUND_CEILING)
    short = upwards.divide(Decimal(program.scale.numerator), Decimal(program.scale.denominator))
    comments = [f"scale: {short:e}", relation]
    if program.exact:
        comments += [f"that scale is rounded up to {_SCALE_DIGITS} digits; joined, these lines give it exactly:", whole]
    return comments


def _cautions(program: IntegerProgram) -> list[str]:
    """What a solver's answer may not mean. CBC's number range is the narrowest that we know."""
    cautions = []
    if not program.exact:
        cautions.append("coefficients were rounded down to 12 digits, so the model's optimum is a lower bound")
    largest_row = max(sum(a for a in row.terms.values() if a > 0) for row in program.rows)
    if largest_row > CBC.row_limit:
        cautions.append(
            f"a row's coefficients add up to {largest_row:,}: past {CBC.row_limit:,}, solvers may prove a wrong optimum"
        )
    if (total := sum(program.objective.values())) > CBC.objective_limit:
        cautions.append(
            f"the objective's coefficients add up to {total:,}: past {CBC.objective_limit:,},"
            " solvers may take a near tie for the optimum"
        )
    return cautions
