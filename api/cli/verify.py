"""`rangeclust verify`."""

from typing import Annotated, Any

from typer import Argument, Exit, Option

import rangeclust as rc
from rangeclust.cli import terminal
from rangeclust.cli.problem_flags import ProblemFlags, with_problem_flags
from rangeclust.cli.solve import AsJson
from rangeclust.problems.errors import InputError

Jobs = Annotated[int, Option(metavar="N", help="Local processes.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler.")]

_SCOPE_FLAGS = ("objective", "k", "gamma", "normalizer")


@with_problem_flags
def verify(
    flags: ProblemFlags,
    file: Annotated[str | None, Argument(metavar="[FILE]", help="Check this one instance.")] = None,
    candidate: Annotated[str | None, Option(metavar="MODULE:FUNCTION", help="A Python function to test.")] = None,
    candidate_cmd: Annotated[str | None, Option(metavar="CMD", help="A shell command to test.")] = None,
    timeout: Annotated[float, Option(metavar="S", help="Seconds after which a candidate counts as hung.")] = 10.0,
    exhaustive: Annotated[bool, Option("--exhaustive", help="Every instance of a small scope.")] = False,
    metamorphic: Annotated[bool, Option("--metamorphic", help="Test relations, with no oracle.")] = False,
    methods: Annotated[str | None, Option(metavar="A,B", help="The methods to run. Default: all that fit.")] = None,
    time_limit: Annotated[float | None, Option(metavar="S", help="Seconds for each method on each case.")] = None,
    cases: Annotated[int | None, Option(metavar="N", help="Instances to generate. Default: 200.")] = None,
    max_n: Annotated[int | None, Option(metavar="N", help="The most values in one. Default: 9.")] = None,
    seed: Annotated[int, Option(metavar="S")] = 0,
    integers: Annotated[bool, Option("--integers", help="Generate whole numbers only.")] = False,
    max_value: Annotated[int | None, Option(metavar="N", help="Generate no number beyond ±N.")] = None,
    without: Annotated[
        str,
        Option(
            metavar="A,B",
            help="Leave out: ties, negative, fractional, parallel, zero, infinite, disconnected, infeasible, falling.",
        ),
    ] = "",
    families: Annotated[str, Option(metavar="A,B", help="Draw from these generators only.")] = "",
    include: Annotated[list[str] | None, Option(metavar="PATH", help="Also check this instance or folder.")] = None,
    time_budget: Annotated[float | None, Option(metavar="S", help="Start no case after S seconds.")] = None,
    fail_fast: Annotated[bool, Option("--fail-fast", help="Stop at the first failure.")] = False,
    out: Annotated[
        str, Option(metavar="DIR", help="Where failures are saved, and tried first.")
    ] = "rangeclust-failures",
    json: AsJson = False,
    plot: Annotated[str | None, Option(metavar="PNG", help="Draw the first failure's two partitions.")] = None,
    junit: Annotated[str | None, Option(metavar="XML", help="Write a JUnit report.")] = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
) -> None:
    """Cross-check the methods, or your implementation, on one instance or on generated ones.

    \b
    Examples:
      rangeclust verify income.csv -k 5 --objective max-range
      rangeclust verify --cases 600 --jobs 2
      rangeclust verify --objective range-sum --candidate mine:cluster
      rangeclust verify --objective range-cut -k 2 --integers --candidate-cmd ./mine --junit report.xml
    """
    from rangeclust.formats.files import check_outputs
    from rangeclust.formats.instance import solution_document
    from rangeclust.formats.pictures.figures import figure_format
    from rangeclust.verify.campaigns.junit import write_junit
    from rangeclust.verify.campaigns.loop import check_one
    from rangeclust.verify.campaigns.trial import Trial

    check_outputs([junit, plot], [file, flags.graph])
    if plot:
        figure_format(plot)
    checking: dict[str, Any] = {"candidate": candidate, "candidate_cmd": candidate_cmd, "timeout": timeout}
    checking |= {"methods": methods, "time_limit": time_limit, "metamorphic": metamorphic}
    limits: dict[str, Any] = {"max_value": max_value, "without": without + ",fractional" * integers}
    limits |= {"objective": flags.objective, "k": flags.cluster_count(), "families": families}
    if file is not None:
        if cases is not None or max_n is not None or include or exhaustive:
            raise InputError("FILE is one instance: leave out the flags that generate others")
        problem = flags.read(file)[0]
        trial = Trial.of(rc.Scope(max_n=problem.n, **limits), **checking)
        with terminal.progress("checking"):
            check, report = check_one(problem, trial, file, out)
        if junit:
            write_junit(report, junit)
        text = str(report) if metamorphic else "\n\n".join([check.table(), *map(str, report.failures), check.verdict])
        extra = {"methods": {name: solution_document(s) for name, s in check.solutions.items()}}
    else:
        for name, value in vars(flags).items():
            if name not in _SCOPE_FLAGS and value != getattr(ProblemFlags, name):
                raise InputError(f"--{name.replace('_', '-')} needs a FILE")
        limits |= {"gamma": flags.gamma, "normalizer": flags.normalizer}
        with terminal.progress("starting") as update:
            report = rc.campaign(
                rc.Scope(max_n=rc.Scope.max_n if max_n is None else max_n, **limits),
                cases=cases,
                seed=seed,
                exhaustive=exhaustive,
                time_budget=time_budget,
                fail_fast=fail_fast,
                include=include or (),
                out=out,
                junit=junit,
                jobs=jobs,
                scheduler=scheduler,
                progress=lambda so_far: update(f"{so_far.cases:,} cases, {len(so_far.failures)} kinds of failure"),
                **checking,
            )
        text, extra = str(report), {}
    if json:
        terminal.show_json(report.as_dict() | extra)
    else:
        terminal.show(text)
    if plot and report.failures:
        from rangeclust.plots import write_plot

        write_plot(plot, report.failures[0])
    elif plot:
        terminal.note("note: nothing failed, so there is no plot")
    raise Exit(terminal.PROVEN if report.ok else terminal.DISAGREEMENT if report.failures else terminal.INCONCLUSIVE)


def errata() -> None:
    """Run the paper's algorithms as printed, refute each error, and show that its repair passes."""
    outcomes = []
    for number, refutation in enumerate(rc.errata(), 1):
        terminal.show(f"{number}. {refutation}\n")
        outcomes.append(refutation.ok)
    terminal.show(f"{sum(outcomes)} of {len(outcomes)} errors are refuted and repaired.")
    raise Exit(terminal.PROVEN if all(outcomes) else terminal.DISAGREEMENT)


def check(
    instance: Annotated[str, Argument(metavar="INSTANCE.json")],
    certificate: Annotated[str, Argument(metavar="CERTIFICATE.json")],
) -> None:
    """Accept or reject a certificate of optimality.

    \b
    Example:
      rangeclust export income.csv -k 5 --to instance.json
      rangeclust solve instance.json --certificate proof.json
      rangeclust check instance.json proof.json
    """
    from rangeclust.verify.check_certificate import check_files

    with terminal.progress("checking"):
        code, verdict = check_files(instance, certificate)
    (terminal.note if code == terminal.BAD_INPUT else terminal.show)(verdict)
    raise Exit(code)
