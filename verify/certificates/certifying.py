"""`certify`: from a solution or anyone's labels to a certificate that the checker has accepted."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from rangeclust.formats.cluster_names import numbered_labels
from rangeclust.formats.files import FilePath
from rangeclust.formats.options import notes
from rangeclust.methods.solve import solve_by
from rangeclust.problems.evaluate import evaluate
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.exact.numbers import readable
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Solution
from rangeclust.runtime.deadline import Deadline, OutOfTime
from rangeclust.runtime.errors import InputError, SolverError
from rangeclust.verify.certificates import brackets, writing
from rangeclust.verify.certificates.verdict import Verdict, check


def certify(
    problem: Problem,
    solution: Any = None,
    *,
    bracket: bool = False,
    path: FilePath | None = None,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> dict[str, Any]:
    """A certificate that the checker has accepted, also written to `path` if that is given.

    `solution` is a `Solution`, or labels with any names for the clusters; by default the problem is solved.
    The certificate proves it optimal. It raises `InputError` if it is not, or if the certificate would be too large,
    or is not ready within `time_limit` seconds.

    With `bracket`, it proves the labels' cost and the best lower bound that is reached within `time_limit`.
    With no limit, that is the bound of a given `Solution`, and otherwise the optimum.
    """
    deadline = Deadline(time_limit)
    try:
        certificate = (_of_a_bracket if bracket else _of_an_optimum)(problem, solution, deadline, progress)
    except OutOfTime:
        raise InputError(f"the certificate was not ready within the time limit of {time_limit} s") from None
    if path is not None:
        writing.write_certificate(certificate, path)
    return certificate


def _of_an_optimum(
    problem: Problem, given: Any, deadline: Deadline, progress: Callable[[str], None] | None
) -> dict[str, Any]:
    writing.require_certifiable(problem)
    if not isinstance(given, Solution):
        solution = _solved(problem, None if given is None else numbered_labels(problem, given), deadline)
    elif _has_its_value(problem, given):
        solution = given
    else:
        raise InputError("the solution belongs to another problem: its labels do not have its value in this one")
    if not solution.proven:
        raise InputError(
            f"there is no certificate for a solution that is {solution.status}: bracket=True certifies a lower bound"
        )
    certificate = writing.build(problem, solution, deadline, progress)
    if solution is given:
        require_optimal(problem, certificate)
    else:
        checked(problem, certificate)
    return certificate


def _solved(problem: Problem, labels: Array | None, deadline: Deadline) -> Solution:
    """The optimum, with these labels if there are any."""
    solution = solve_by(problem, "auto", deadline)
    if labels is None or solution.value is None:
        return solution
    if (cost := evaluate(problem, labels)) > solution.value:
        raise InputError(
            f"the labels are not optimal: they cost {readable(cost)}, and others {readable(solution.value)}."
            " bracket=True certifies how far they are from the optimum"
        )
    return replace(solution, labels=labels)


def _of_a_bracket(
    problem: Problem, given: Any, deadline: Deadline, progress: Callable[[str], None] | None
) -> dict[str, Any]:
    brackets.require_bracketable(problem)
    run = None
    if isinstance(given, Solution):
        if not _has_its_value(problem, given):
            notes.warning("the solution belongs to another problem, so only its labels are used")
        elif given.labels is not None and writing.needs_a_tree(problem):  # any other optimum is quickly found anew
            run = given
        given = given.labels
    labels = None if given is None else numbered_labels(problem, given)
    run = run or solve_by(problem, "auto", brackets.time_to_solve(problem, deadline))
    certificate = brackets.build(problem, labels, run, deadline, progress)
    checked(problem, certificate)
    return certificate


def _has_its_value(problem: Problem, solution: Solution) -> bool:
    try:
        return solution.labels is None or evaluate(problem, solution.labels) == solution.value
    except InputError:
        return False


def require_optimal(problem: Problem, certificate: dict[str, Any]) -> None:
    """For a solution whose status may be wrong: it is another problem's, or its method has no proof."""
    if not (verdict := _verdict(problem, certificate)):
        raise InputError(
            f"the solution is not the optimum of this problem, as its certificate is {verdict}."
            " `rangeclust certify`, or bracket=True, certifies how far from it any labels are"
        )


def checked(problem: Problem, certificate: dict[str, Any]) -> Verdict:
    """The verdict on a certificate that rests on our own work alone, so that a rejection is our fault."""
    verdict = _verdict(problem, certificate)
    if verdict.lower_bound is None:
        raise SolverError(f"the certificate was withheld, as it is {verdict}. This is a fault in rangeclust")
    return verdict


def _verdict(problem: Problem, certificate: dict[str, Any]) -> Verdict:
    verdict = check(problem, certificate)
    if verdict.is_over_limit:
        raise InputError(f"there is no certificate for this {problem.objective}, as {verdict.reason}")
    return verdict
