"""Timing, peak memory, and writing a page of results."""

import multiprocessing
import os
import re
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import rangeclust as rc
from rangeclust.cli.terminal import progress
from rangeclust.formats.files import write_atomically
from rangeclust.study.definition import markdown_table
from rangeclust.study.machine import machine, versions

ROOT = Path(__file__).parent.parent
RESULTS = ROOT / "results"


def timed(work, repeats=3):
    """The least of a few timings, and the result. Work that takes long is timed once."""
    times = []
    while len(times) < repeats and sum(times) < 5:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def isolated(function, *arguments):
    """Call a function in a new process, so that peak memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_bytes(work):
    """Resident memory before the work, and at its peak, with any child's added in full. Linux only."""

    def status(field):
        return 1024 * int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1])

    Path("/proc/self/clear_refs").write_text("5")
    before = status("VmRSS")
    work()
    return before, status("VmHWM") + 1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss


def table(header, rows):
    def shown(row):
        print(*row, sep="  ", file=sys.stderr, flush=True)
        return row

    return markdown_table(header, map(shown, rows))


def write_page(name, title, *parts):
    source = f"Written by `make bench ONLY={name}` on {machine()}; {versions()}."
    write_atomically(RESULTS / f"{name}.md", "\n\n".join([f"# {title}", source, *parts]) + "\n")


def write_campaign(name, title, **options):
    """Run a campaign, on `JOBS` processes if that is set, and keep its report."""
    jobs = int(os.environ.get("JOBS", os.cpu_count()))
    with progress("starting") as update:
        report = rc.campaign(
            jobs=jobs, out=ROOT / "rangeclust-failures", progress=lambda r: update(f"{r.cases:,} cases"), **options
        )
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    cost = (
        f"It took {report.seconds / 60:.0f} minutes with `--jobs {jobs}`; the main process peaked at {memory:.0f} MiB."
    )
    write_page(name, title, "Proofs are shown as proven/ran.", f"```text\n{report}\n```", cost)
