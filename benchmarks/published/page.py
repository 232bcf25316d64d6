"""Running each entry's campaign and reproduction, and the page that tells of them."""

import ast
import re
import subprocess
import sys
import time
from dataclasses import dataclass
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

import rangeclust as rc
from benchmarks.measure import isolated, table, write_page

PACKAGES = ("abcvoting", "corankco", "graphilp", "pabutools", "preflibtools", "prtpy", "pyjobshop", "spopt")
REPRODUCTIONS = Path(__file__).parent / "reproductions"
_SECONDS = 120


@dataclass(frozen=True)
class Examination:
    """`reproduction` is the text of a script that was seen to show the fault."""

    title: str
    verdict: str
    figures: list
    failures: list[str]
    reproduction: str | None


def entries(package):
    return import_module(f"benchmarks.published.{package}").ENTRIES


def count_entries(package):
    return len(entries(package))


def reproduced(script):
    """The script, if in a fresh interpreter each of its `print` lines gives what that line's comment says."""
    source = script.read_text()
    expected = re.findall(r"^ *print\(.*\)  # (.*)$", source, re.MULTILINE)
    done = subprocess.run([sys.executable, "-I", script], capture_output=True, text=True, timeout=_SECONDS, check=True)
    # Solvers and packages print lines of their own first.
    return source if expected and done.stdout.splitlines()[-len(expected) :] == expected else None


def verdict(entry, report, reproduction):
    if report.failures:
        kinds = ", ".join(failure.finding.kind for failure in report.failures)
        return f"**fault** ({kinds})" if reproduction else f"unconfirmed ({kinds})"
    if not report.ok:
        return "inconclusive"
    return "passes, on optima" if entry.optimum_only else "passes"


def examine(package, number):
    entry = entries(package)[number]
    start = time.perf_counter()
    report = rc.campaign(entry.spec, model=entry.build, optimum_only=entry.optimum_only)
    seconds = time.perf_counter() - start
    reproduction = None
    if report.failures and entry.reproduction:
        reproduction = reproduced(REPRODUCTIONS / f"{entry.reproduction}.py")
    title = f"{package} {version(package)}, `{entry.spec.name}`"
    if entry.variant:
        title += f", {entry.variant}"
    figures = [entry.library, entry.glue_lines(), report.cases, report.largest_n, round(seconds)]
    failures = [str(failure) for failure in report.failures]
    return Examination(title, verdict(entry, report, reproduction), figures, failures, reproduction)


def section(examination):
    yield f"## {examination.title}"
    if examination.reproduction:
        tree = ast.parse(examination.reproduction)
        code = "\n".join(examination.reproduction.splitlines()[tree.body[0].end_lineno :]).strip()
        yield ast.get_docstring(tree)
        yield f"```python\n{code}\n```"
    else:
        yield "No script bears this out with the package's own solver, so it is not counted as a fault."
    yield "The campaign reported:"
    yield "```text\n" + "\n\n".join(examination.failures) + "\n```"


METHOD = """\
## Method

Each model meets one default campaign, with seed 0 and one job, under a spec of what its package documents. The specs
are in `benchmarks/published/`. Their strategies draw small whole numbers, and no failing instance is given to them.
A language model wrote them, having read the packages' source. Passing is evidence, and no proof. "On optima" means
`optimum_only`, for a model that drops solutions on purpose.

The packages' code runs unchanged. Where it builds and solves in one call, a shared helper stops it before it solves,
and takes the model. So what a package does afterwards, such as reading the answer back, is not checked.

**Lines** are those of the strategy, the cost, the spec and the function that returns the model, with all that they use
but that helper. They are up to 120 columns wide. Imports, blank lines and comments are not counted.
**Seconds** are by the clock, and include shrinking. A default campaign limits its time, so a busy machine tries fewer
cases.

A failure is a **fault** only if a script without rangeclust shows it, with the package's own solver. Each script below
was run in a fresh interpreter, and printed what its comments say. The scripts are not generated: their instances
were chosen to show each fault plainly."""


def main():
    # Each in a process of its own: the memory is then its own, and no two packages' solvers meet.
    places = [(package, number) for package in PACKAGES for number in range(isolated(count_entries, package))]
    examinations = []

    def rows():
        for place in places:
            examinations.append(each := isolated(examine, *place))
            yield [each.title, each.verdict, *map(str, each.figures)]

    verdicts = table(["model", "verdict", "library", "lines", "cases", "largest n", "seconds"], rows())
    sections = [part for each in examinations if each.failures for part in section(each)]
    write_page("published", "Published packages' models", verdicts, METHOD, *sections)
