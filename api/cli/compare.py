"""`rangeclust compare`."""

from typing import Annotated

from typer import Argument, Exit, Option

import rangeclust as rc
from rangeclust.cli import terminal
from rangeclust.cli.flag_groups import flag
from rangeclust.cli.verify_flags import Jobs, Scheduler
from rangeclust.runtime.errors import InputError, printable, quoted


def compare(
    folder: Annotated[str, Argument(metavar="DIR", help="A folder of instances, each a .json file.")],
    methods: Annotated[str, Option(metavar="A,B", help="Our methods; '' for none.")] = "auto",
    candidate: Annotated[list[str] | None, flag("[NAME=]MODULE:FUNCTION", "Your function. May be given again.")] = None,
    model: Annotated[list[str] | None, flag("[NAME=]MODULE:FUNCTION", "Your model. May be given again.")] = None,
    time_limit: Annotated[float, Option(metavar="S", help="Seconds for each run.")] = 10.0,
    seeds: Annotated[int, Option(metavar="N", help="Run each with the seeds 0 to N−1.")] = 1,
    out: Annotated[str, Option(metavar="DIR", help="Where the runs and the table are kept.")] = "rangeclust-runs",
    plot: Annotated[str | None, flag("PNG", "Draw a cactus plot and performance profiles.")] = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
) -> None:
    """Compare our methods, your functions and your models, and recompute every objective value.

    Runs that the folder already has are kept, so the same command goes on after a kill.

    \b
    Example:
      rangeclust compare instances --methods fast,cpsat --candidate mine:cluster --seeds 3 --plot runs.png
    """
    from rangeclust.formats.files import check_outputs
    from rangeclust.formats.pictures.figures import figure_format
    from rangeclust.study.comparison.table import summary

    check_outputs([plot], [])
    if plot:
        figure_format(plot)
    try:
        with terminal.progress("starting") as update:
            table = rc.compare(
                folder,
                methods,
                candidates=_named(candidate),
                models=_named(model),
                time_limit=time_limit,
                seeds=range(seeds),
                out=out,
                jobs=jobs,
                scheduler=scheduler,
                progress=update,
            )
    except KeyboardInterrupt:
        terminal.note("interrupted: the finished runs are saved, and the same command goes on from them")
        raise Exit(terminal.INCONCLUSIVE) from None
    terminal.show(printable(f"{summary(table)}\n\nEvery run is in {out}/table.csv."))
    if plot:
        from rangeclust.plots import write_plot

        write_plot(plot, table)
    raise Exit(terminal.DISAGREEMENT if table.finding.notna().any() else terminal.PROVEN)


def _named(flags: list[str] | None) -> dict[str, str]:
    functions: dict[str, str] = {}
    for given in flags or []:
        name, _, function = given.rpartition("=")
        if functions.setdefault(name or function, function) != function:
            raise InputError(f"the name {quoted(name)} is given twice")
    return functions
