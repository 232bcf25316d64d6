"""`rangeclust verify`."""

from typing import Annotated

from typer import Argument, Exit, Option

import rangeclust as rc
from rangeclust.cli import terminal
from rangeclust.cli.problem_flags import ProblemFlags, with_problem_flags
from rangeclust.problems.errors import InputError

_SCOPE_FLAGS = ("objective", "k", "gamma", "normalizer")


@with_problem_flags
def verify(
    flags: ProblemFlags,
    file: Annotated[str | None, Argument(metavar="[FILE]", help="Check this one instance.")] = None,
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
    json: Annotated[bool, Option("--json", help="Print JSON.")] = False,
    jobs: Annotated[int, Option(metavar="N", help="Local processes.")] = 1,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler.")] = None,
) -> None:
    """Cross-check the methods, or your implementation, on one instance or on generated ones.

    \b
    Examples:
      rangeclust verify income.csv -k 5 --objective max-range
      rangeclust verify --cases 600 --jobs 2
    """
    from rangeclust.formats.instance import solution_document
    from rangeclust.verify.campaign import check_one
    from rangeclust.verify.checker import Checker

    if file is not None:
        if cases is not None or max_n is not None or include:
            raise InputError("FILE is one instance: leave out the flags that generate others")
        problem = flags.read(file)[0]
        with terminal.progress(lambda: "checking"):
            check, report = check_one(problem, Checker.of(methods, time_limit), file, out)
        text = "\n\n".join([check.table(), *map(str, report.failures), check.verdict])
        extra = {"methods": {name: solution_document(s) for name, s in check.solutions.items()}}
    else:
        for name, value in vars(flags).items():
            if name not in _SCOPE_FLAGS and value != getattr(ProblemFlags, name):
                raise InputError(f"--{name.replace('_', '-')} needs a FILE")
        scope = rc.Scope(
            flags.objective,
            rc.Scope.max_n if max_n is None else max_n,
            flags.cluster_count(),
            flags.gamma,
            flags.normalizer,
            max_value,
            without + ",fractional" * integers,
            families,
        )
        status = ["starting"]
        with terminal.progress(lambda: status[-1]):
            report = rc.campaign(
                scope,
                cases=cases,
                seed=seed,
                methods=methods,
                time_limit=time_limit,
                time_budget=time_budget,
                include=include or (),
                out=out,
                fail_fast=fail_fast,
                jobs=jobs,
                scheduler=scheduler,
                progress=lambda r: status.__setitem__(0, f"{r.cases:,} cases, {len(r.failures)} kinds of failure"),
            )
        text, extra = str(report), {}
    if json:
        terminal.show_json(report.as_dict() | extra)
    else:
        terminal.show(text)
    raise Exit(terminal.PROVEN if report.ok else terminal.DISAGREEMENT if report.failures else terminal.INCONCLUSIVE)
