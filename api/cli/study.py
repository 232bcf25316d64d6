"""`rangeclust study`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from rangeclust.cli import terminal
from rangeclust.cli.verify_flags import Jobs, Scheduler
from rangeclust.runtime.errors import printable


def study(
    name: Annotated[
        str | None,
        Argument(metavar="NAME", help="shapes, stand-ins, states, least-size, tightness or hardness. Default: all."),
    ] = None,
    quick: Annotated[bool, Option("--quick", help="Run only a few small cases of each.")] = False,
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the results.")] = Path("results"),
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
) -> None:
    """Run experiments on the NP-hard variants.

    Each writes a CSV file, a figure and a page. Rows that the folder already has are kept, so a run resumes.

    \b
    Example:
      rangeclust study hardness --out my-results --jobs 2
    """
    from rangeclust.study.run import STUDIES, run_study

    try:
        for chosen in [name] if name else STUDIES:
            with terminal.progress(chosen) as update:
                rows = run_study(chosen, out, quick=quick, jobs=jobs, scheduler=scheduler, progress=update)
            terminal.show(printable(f"{chosen}: {len(rows):,} rows; see {out / f'{chosen}.md'}"))
    except KeyboardInterrupt:
        terminal.note("interrupted: the finished rows are saved, and the same command goes on from them")
        raise Exit(terminal.INCONCLUSIVE) from None
