"""How well the harness catches wrong implementations, and how fast its oracle is."""

import statistics
from itertools import product

import rangeclust as rc
from benchmarks.measure import table, timed, write_page
from tests.wrong import WRONG

SEEDS = range(10)


def catches():
    for name, (objective, function) in WRONG.items():
        reports = [rc.campaign(rc.Scope(objective), candidate=function, seed=s, fail_fast=True) for s in SEEDS]
        caught = [report for report in reports if report.failures]
        cases, sizes = [r.cases for r in caught], [r.failures[0].problem.n for r in caught]
        kinds = ", ".join(sorted({r.failures[0].finding.kind for r in caught}))
        yield (
            name,
            objective,
            len(caught),
            float(statistics.median(cases)),
            max(cases),
            f"{min(sizes)}–{max(sizes)}",
            kinds,
        )


def itertools_loop(problem):
    """Each partition once, in Fractions."""
    values, edges, best = list(problem.values), list(problem.edges), None
    for rest in product(range(problem.k), repeat=problem.n - 1):
        if list(dict.fromkeys(labels := (0, *rest))) == list(range(problem.k)):
            groups = [[v for v, label in zip(values, labels) if label == c] for c in range(problem.k)]
            cost = sum(max(g) - min(g) for g in groups) + sum(w for i, j, w in edges if labels[i] != labels[j])
            best = cost if best is None else min(best, cost)
    return best


def oracle_speed():
    values, cycle = [3, 14, 1, 59, 26, 5, 35, 8, 97], [(i, (i + 1) % 9, i + 5) for i in range(9)]
    for problem in (rc.Problem("range-sum", values, 3), rc.Problem("range-cut", values, 3, edges=cycle)):
        ours, solution = timed(lambda problem=problem: rc.solve(problem, "brute"), 20)
        theirs, value = timed(lambda problem=problem: itertools_loop(problem))
        assert solution.value == value
        yield problem.objective, 1000 * ours, 1000 * theirs, theirs / ours


def main():
    write_page(
        "harness",
        "The harness, measured",
        f"Each wrong implementation of `tests/wrong.py` meets a default campaign (200 cases) on {len(SEEDS)} seeds.",
        table(
            ["implementation", "objective", "seeds caught", "cases to catch, median", "worst", "shrunk n", "kind"],
            catches(),
        ),
        "`brute` beside an itertools-and-Fraction loop that visits each partition once, at n=9 and k=3:",
        table(["objective", "brute, ms", "loop, ms", "times faster"], oracle_speed()),
    )
