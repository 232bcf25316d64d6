"""Long campaigns of the NP-hard problems: with certificates against brute force, and beyond it against CP-SAT."""

import os

import rangeclust as rc
from benchmarks.measure import ROOT, table, write_page
from benchmarks.real import NORMALIZED

SMALL, LARGE = {"max_n": 8}, {"min_n": 15, "max_n": 40, "max_value": 10**4}
CAMPAIGNS = [
    (rc.Scope(NORMALIZED, **SMALL), 50_000, "brute"),
    (rc.Scope("range-cut", k=3, **SMALL), 30_000, "brute"),
    (rc.Scope("range-cut", k=4, **SMALL), 20_000, "brute"),
    (rc.Scope(NORMALIZED, k=2, normalizer="size", **LARGE), 600, "cpsat"),
    (rc.Scope(NORMALIZED, k=3, normalizer="size", **LARGE), 200, "cpsat"),
    (rc.Scope("range-cut", k=3, **LARGE), 900, "cpsat"),
    (rc.Scope("range-cut", k=4, **LARGE), 300, "cpsat"),
]
LIMIT = 2


def rows():
    jobs, out = int(os.environ.get("JOBS", os.cpu_count())), ROOT / "rangeclust-failures"
    for scope, cases, reference in CAMPAIGNS:
        methods = ["fast-compiled", "certificate", reference]
        report = rc.campaign(scope, cases=cases, seed=3, methods=methods, time_limit=LIMIT, jobs=jobs, out=out)
        (tally,) = report.tallies.values()
        proofs = (tally.proved[method] for method in methods)
        sizes = f"{scope.min_n} to {scope.max_n}"
        yield scope.objective, scope.k or "any", sizes, reference, report.cases, *proofs, len(report.failures)


def main():
    header = ["objective", "k", "n", "reference", "cases", "search", "certificate", "reference", "disagreements"]
    write_page(
        "searched",
        "The search, cross-checked",
        f"Generated cases, with {LIMIT} s for each method. The three columns after the cases count proofs. A run that"
        " ends without one is still checked: its bracket must hold the others' optimum.",
        table(header, rows()),
    )
