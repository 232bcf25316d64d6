"""Running the studies: what is missing from each CSV file, then its figure and its page."""

from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from rangeclust.formats.files import FilePath, about, write_atomically
from rangeclust.formats.pictures.figures import write_figure
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.study import hardness, least_size, shapes, stand_ins, states, tightness
from rangeclust.study.definition import Frame, Study
from rangeclust.study.journal import Journal
from rangeclust.verify.execution.executor import run_tasks

STUDIES: dict[str, Study] = {
    "shapes": shapes.STUDY,
    "stand-ins": stand_ins.STUDY,
    "states": states.STUDY,
    "least-size": least_size.STUDY,
    "tightness": tightness.STUDY,
    "hardness": hardness.STUDY,
}


def run_study(
    name: str,
    out: FilePath = "results",
    *,
    quick: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[str], None] = lambda status: None,
) -> Frame:
    """Run or resume one study, write its files into `out`, and return its rows as a DataFrame."""
    if name not in STUDIES:
        raise InputError(f"unknown study {quoted(name)}: use one of {', '.join(STUDIES)}")
    study, out = STUDIES[name], Path(out)
    with about(out):
        out.mkdir(parents=True, exist_ok=True)
    journal = Journal(out / f"{name}.csv", list(study.cases[0]))
    cases = [case for case in study.cases if not quick or study.is_quick(case)]
    missing = [case for case in cases if case not in journal]
    with closing(run_tasks((partial(study.measure, **case) for case in missing), jobs, scheduler)) as results:
        for done, (case, result) in enumerate(zip(missing, results), len(cases) - len(missing) + 1):
            journal.add(case | result)
            progress(f"{name}: {done:,} of {len(cases):,} rows")
    rows, figure = journal.rows(), Figure(layout="constrained")
    paragraphs = study.report(rows, figure, out)
    write_figure(out / f"{name}.png", figure)
    where = " and ".join((rows.machine + "; " + rows.versions).unique())
    source = f"Written by `rangeclust study {name}` from [{len(rows):,} rows]({name}.csv), measured on {where}."
    page = [f"# {study.question}", f"![{study.question}]({name}.png)", *paragraphs, source]
    write_atomically(out / f"{name}.md", "\n\n".join(page) + "\n")
    return rows
