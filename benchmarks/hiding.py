"""How many faults that hide from small tests a thorough campaign finds, and whether it passes right code."""

import statistics
import time

import rangeclust as rc
from benchmarks.measure import table, write_page
from tests.hiding.held_out import HELD_OUT, HELD_OUT_RIGHT

SECONDS = 30


def thorough(function, scope):
    """The report, and the seconds that it took, shrinking included."""
    started = time.monotonic()
    report = rc.campaign(rc.Scope(**scope), candidate=function, thorough=True, time_budget=SECONDS, fail_fast=True)
    return report, time.monotonic() - started


def catches(wrong_ones):
    for name, hiding in wrong_ones.items():
        by_default = rc.campaign(rc.Scope(**hiding.scope), candidate=hiding.function, fail_fast=True)
        report, seconds = thorough(hiding.function, hiding.scope)
        failure = report.failures[0] if report.failures else None
        found = (failure.finding.kind, seconds, failure.problem.n) if failure else ("missed", "", "")
        yield name, hiding.kind, "caught" if by_default.failures else "missed", *found


def passes(right_ones):
    for name, (function, scope) in right_ones.items():
        report, _ = thorough(function, scope)
        yield name, "passed" if report.ok else report.verdict, report.cases, report.largest_n


def measured(wrong_ones, right_ones):
    """The parts of a page."""
    rows = []
    header = ["implementation", "kind", "default", "thorough", "seconds", "shrunk n"]
    details = table(header, (rows.append(row) or row for row in catches(wrong_ones)))
    by_default = sum(row[2] == "caught" for row in rows)
    seconds = [row[4] for row in rows if row[3] != "missed"]
    return [
        "A language model wrote them without sight of the generators, and the generators were written without sight of"
        " them. Each meets one campaign of each kind, with seed 0.",
        f"Of {len(rows)} wrong ones, a default campaign catches {by_default}."
        f" `--thorough` with a budget of {SECONDS} s catches {len(seconds)},"
        f" in a median of {statistics.median(seconds):.0f} s with shrinking.",
        details,
        "The right ones, under the same budget:",
        table(["implementation", "verdict", "cases", "largest n"], passes(right_ones)),
    ]


def main():
    what = "The implementations of `tests/hiding/held_out` fail on size, on numbers, on state or as heuristics."
    write_page("hiding", "Faults that hide", what, *measured(HELD_OUT, HELD_OUT_RIGHT))
