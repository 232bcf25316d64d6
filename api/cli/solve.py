"""`rangeclust solve` and `rangeclust export`."""

from typing import Annotated

from typer import Argument, Exit, Option

import rangeclust as rc
from rangeclust.cli import terminal
from rangeclust.cli.problem_flags import ProblemFlags, with_problem_flags
from rangeclust.problems.deadline import Deadline

File = Annotated[str, Argument(metavar="FILE", help="An instance, a table, a graph, or - for standard input.")]

_EXIT_CODES = {"optimal": terminal.PROVEN, "infeasible": terminal.INFEASIBLE}


@with_problem_flags
def solve(
    flags: ProblemFlags,
    file: File,
    method: Annotated[str, Option(metavar="M", help="auto, fast, paper, cpsat, milp or brute.")] = "auto",
    time_limit: Annotated[float | None, Option(metavar="S", help="Stop with a bracket after S seconds.")] = None,
    json: Annotated[bool, Option("--json", help="Print JSON.")] = False,
    labels: Annotated[str | None, Option(metavar="CSV", help="Write the rows with a cluster column.")] = None,
    certificate: Annotated[str | None, Option(metavar="F", help="Write a proof of optimality.")] = None,
) -> None:
    """Find an optimal partition.

    \b
    Examples:
      rangeclust solve income.csv -k 5 --objective max-range --labels clusters.csv
      rangeclust solve income.csv --objective range-cut --graph borders.csv --cut-weight 100
    """
    from rangeclust.formats.files import check_outputs
    from rangeclust.formats.instance import solution_document
    from rangeclust.formats.labels import write_labels
    from rangeclust.methods.solve import solve_by
    from rangeclust.verify.certify import require_certifiable

    check_outputs([labels, certificate], [file, flags.graph])
    with terminal.progress("reading"):
        problem, source = flags.read(file)
    if certificate:
        require_certifiable(problem)
    deadline = Deadline(time_limit)
    with terminal.progress("solving"), terminal.interrupt_ends(deadline):
        solution = solve_by(problem, method, deadline)
    if json:
        terminal.show_json(solution_document(solution))
    else:
        terminal.show(solution)
    if labels and solution.labels is not None:
        write_labels(labels, problem, source, solution.labels)
    if certificate and solution.proven:
        with terminal.progress("writing the certificate"):
            rc.certify(problem, solution, path=certificate)
    elif certificate:
        terminal.note("note: no certificate was written, as the optimum is not proven")
    raise Exit(_EXIT_CODES.get(solution.status, terminal.INCONCLUSIVE))


@with_problem_flags
def export(
    flags: ProblemFlags,
    file: File,
    to: Annotated[str, Option(metavar="OUT", help="A name that ends in .json, .lp or .mps.")],
) -> None:
    """Write the instance as it was read, or its integer program.

    \b
    Example:
      rangeclust export income.csv --objective range-cut --graph borders.csv --to model.lp
    """
    from rangeclust.formats.files import check_outputs

    check_outputs([to], [file, flags.graph])
    rc.export(flags.read(file)[0], to)
