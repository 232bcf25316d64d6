"""`rangeclust solve` and `rangeclust export`."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

import rangeclust as rc
from rangeclust.cli import terminal
from rangeclust.cli.flag_groups import with_flag_groups
from rangeclust.cli.own_objective import source_files
from rangeclust.cli.problem_flags import ProblemFlags
from rangeclust.runtime.deadline import Deadline, OutOfTime
from rangeclust.runtime.errors import InputError

if TYPE_CHECKING:
    from rangeclust.problems.course import Step

File = Annotated[str, Argument(metavar="FILE", help="An instance, a table, a graph, or - for standard input.")]

_TO_A_BRACKET = "`rangeclust certify`, with three times the time limit, certifies a bracket"

AsJson = Annotated[bool, Option("--json", help="Print JSON.")]
TimeLimit = Annotated[float | None, Option(metavar="S", help="Stop with a bracket after S seconds.")]


@with_flag_groups
def solve(
    flags: ProblemFlags,
    file: File,
    method: Annotated[
        str, Option(metavar="M", help="auto, fast, paper, cpsat, milp, brute, subsets or runs.")
    ] = "auto",
    time_limit: TimeLimit = None,
    gap: Annotated[str, Option(metavar="R", help="Stop at this relative optimality gap.")] = "0",
    seed: Annotated[int, Option(metavar="S", help="Vary the heuristics and CP-SAT.")] = 0,
    start: Annotated[str | None, Option(metavar="CSV", help="Labels to begin from, as --labels writes them.")] = None,
    json: AsJson = False,
    plot: Annotated[str | None, Option(metavar="PNG", help="Draw the clusters, or the cost by k.")] = None,
    labels: Annotated[str | None, Option(metavar="CSV", help="Write the rows with a cluster column.")] = None,
    certificate: Annotated[str | None, Option(metavar="F", help="Write a proof of optimality.")] = None,
) -> None:
    """Find an optimal partition.

    \b
    Examples:
      rangeclust solve income.csv -k 5 --objective max-range --labels clusters.csv
      rangeclust solve income.csv -k 2..10 --plot elbow.png
      rangeclust solve income.csv --objective range-cut --graph borders.csv --cut-weight 100
    """
    from rangeclust.formats.files import check_outputs
    from rangeclust.formats.instance import solution_document
    from rangeclust.formats.pictures.figures import figure_format
    from rangeclust.formats.tables.labels import write_labels
    from rangeclust.methods.solve import solve_by
    from rangeclust.problems.exact.numbers import decimal_text

    check_outputs([labels, certificate, plot], [file, flags.graph, start, *source_files(flags.objective)])
    if plot:
        figure_format(plot)
    if span := flags.span():
        if labels or certificate or start or seed or gap != "0":
            raise InputError("--labels, --certificate, --start, --seed and --gap need one k, not a span")
        raise Exit(_sweep(flags, file, span, method, time_limit, json, plot))
    loaded = flags.read(file)
    problem = loaded.problem
    if certificate:
        from rangeclust.verify.certificates.writing import require_certifiable

        require_certifiable(problem)
    first = None
    if start is not None:
        from rangeclust.formats.tables.label_files import LabelReading, read_labels

        first, summary = read_labels(start, loaded, flags.reading(), LabelReading())
        terminal.note(summary)
    deadline = Deadline(time_limit)
    with terminal.progress("solving") as update, terminal.interrupt_ends(deadline):

        def watch(step: "Step") -> None:
            update(f"solving: between {decimal_text(step.lower_bound, 7)} and {decimal_text(step.value, 7)}")

        solution = solve_by(problem, method, deadline, seed=seed, start=first, gap=gap, watch=watch)
    terminal.show_json(solution_document(solution)) if json else terminal.show(solution)
    if labels and solution.labels is not None:
        write_labels(labels, loaded, solution.labels)
    if plot:
        from rangeclust.plots import write_plot

        write_plot(plot, problem, solution)
    if certificate and not _certify(problem, solution, certificate, deadline):
        raise Exit(terminal.INCONCLUSIVE)
    raise Exit(terminal.exit_code([solution.status]))


def _certify(problem: "rc.Problem", solution: "rc.Solution", path: str, deadline: Deadline) -> bool:
    """Whether the certificate was written. Only a tree takes a search, so only a tree is held to the time limit."""
    from rangeclust.verify.certificates import certifying, writing

    if not solution.proven:
        terminal.note(f"note: no certificate was written, as the optimum is not proven. {_TO_A_BRACKET}")
        return False
    if not writing.needs_a_tree(problem):
        deadline = Deadline()
    try:
        with terminal.progress("writing the certificate") as update, terminal.interrupt_ends(deadline):
            document = writing.build(problem, solution, deadline, update)
    except OutOfTime:
        why = "as its search was cut short. It takes about as long as solving"
        terminal.note(f"note: no certificate was written, {why}. {_TO_A_BRACKET}")
        return False
    if solution.caveat:
        certifying.require_optimal(problem, document)
    writing.write_certificate(document, path)
    return True


def _sweep(
    flags: ProblemFlags, file: str, span: range, method: str, time_limit: float | None, json: bool, plot: str | None
) -> int:
    from rangeclust.formats.instance import FORMAT, solution_document
    from rangeclust.methods.sweep import sweep_by

    problem = replace(flags, k=str(span[-1])).read(file).problem
    with terminal.progress("solving"), terminal.interrupt_ends(whole := Deadline()):
        sweep = sweep_by(problem, span, method, time_limit, whole)
    if json:
        terminal.show_json({"format": FORMAT, "solutions": [{"k": k} | solution_document(s) for k, s in sweep.items()]})
    else:
        terminal.show(sweep)
    if plot:
        from rangeclust.plots import write_plot

        write_plot(plot, sweep)
    return terminal.exit_code([solution.status for solution in sweep.values()])


@with_flag_groups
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
    rc.export(flags.read(file).problem, to)
