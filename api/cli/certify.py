"""`rangeclust certify` and `rangeclust check`."""

from typing import Annotated

from typer import Argument, Exit, Option

from rangeclust.cli import terminal
from rangeclust.cli.flag_groups import flag, with_flag_groups
from rangeclust.cli.own_objective import source_files
from rangeclust.cli.problem_flags import ProblemFlags
from rangeclust.cli.solve import File
from rangeclust.runtime.deadline import Deadline, OutOfTime
from rangeclust.runtime.errors import InputError


@with_flag_groups
def certify(
    flags: ProblemFlags,
    file: File,
    to: Annotated[str, Option(metavar="F", help="Where to write the certificate.")],
    labels: Annotated[str | None, flag("CSV", "A cluster for each row, by any name. Default: the best found.")] = None,
    labels_column: Annotated[str | None, flag("NAME", "The column of --labels that names the clusters.")] = None,
    labels_by: Annotated[str | None, flag("NAME", "The column of --labels that holds the ids, or: position.")] = None,
    labels_header: Annotated[bool | None, Option(help="Whether --labels has a header.", show_default=False)] = None,
    time_limit: Annotated[float | None, flag("S", "Certify the best lower bound reached in S seconds.")] = None,
) -> None:
    """Prove what any labels cost, and a bound that no partition goes below.

    It exits 0 if that proves them optimal, and 3 if it is only a bracket.

    \b
    Examples:
      rangeclust certify income.csv -k 5 --labels kmeans.csv --to proof.json
      rangeclust certify instance.json --time-limit 60 --to proof.json
    """
    from rangeclust.formats.files import check_outputs
    from rangeclust.formats.tables.label_files import LabelReading, read_labels
    from rangeclust.methods.solve import solve_by
    from rangeclust.verify.certificates import brackets
    from rangeclust.verify.certificates.certifying import checked
    from rangeclust.verify.certificates.writing import write_certificate

    check_outputs([to], [file, flags.graph, labels, *source_files(flags.objective)])
    label_reading = LabelReading(labels_column, labels_by, labels_header)
    if labels is None and label_reading != LabelReading():
        raise InputError("--labels-column, --labels-by and --labels-header need --labels")
    if labels == "-" and "-" in (file, flags.graph):
        raise InputError("standard input can hold only one of the values, the graph and the labels")
    loaded = flags.read(file)
    problem, given = loaded.problem, None
    brackets.require_bracketable(problem)
    if labels is not None:
        given, summary = read_labels(labels, loaded, flags.reading(), label_reading)
        terminal.note(summary)

    deadline = Deadline(time_limit)
    solving = brackets.time_to_solve(problem, deadline)
    with terminal.progress("solving"), terminal.interrupt_ends(solving):
        run = solve_by(problem, "auto", solving)
    try:
        with terminal.progress("writing the certificate") as update, terminal.interrupt_ends(deadline):
            certificate = brackets.build(problem, given, run, deadline, update)
    except OutOfTime:
        terminal.note("note: no certificate was written, as no partition was found or ruled out in the time")
        raise Exit(terminal.INCONCLUSIVE) from None
    with terminal.progress("checking the certificate"):
        verdict = checked(problem, certificate)
    write_certificate(certificate, to)
    terminal.show(verdict)
    if loaded.column or flags != ProblemFlags():
        terminal.note("note: `rangeclust check` needs the instance, which `rangeclust export` writes with these flags")
    if not verdict.ok:
        raise Exit(terminal.INCONCLUSIVE)
    raise Exit(terminal.INFEASIBLE if verdict.value is None else terminal.PROVEN)


def check(
    instance: Annotated[str, Argument(metavar="INSTANCE.json")],
    certificate: Annotated[str, Argument(metavar="CERTIFICATE.json")],
    gap: Annotated[str, flag("R", "Exit 0 for a bracket too, if (value - lower bound) / value is R or less.")] = "0",
) -> None:
    """Check a certificate of an optimum, or of a bracket.

    It exits 0 for an optimum, 1 if it is rejected, 2 with no verdict, and 3 for a true bracket that is no optimum.

    \b
    Example:
      rangeclust export income.csv -k 5 --to instance.json
      rangeclust solve instance.json --certificate proof.json
      rangeclust check instance.json proof.json
    """
    from rangeclust.verify.check_certificate import NO_VERDICT, check_files

    with terminal.progress("checking"):
        code, verdict = check_files(instance, certificate, gap)
    (terminal.note if code == NO_VERDICT else terminal.show)(verdict)
    raise Exit(code)
