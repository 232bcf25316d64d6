"""How far the NP-hard variants are proven within one time limit, and how much sooner than by the plain model."""

import math
import os
import statistics
import tempfile
from fractions import Fraction
from pathlib import Path

import rangeclust as rc
from benchmarks.measure import ROOT, table, write_page
from rangeclust.study.hardness import warm_up
from rangeclust.study.instances import CUT_WEIGHTS, FAMILIES, instance

LIMIT = 60
GRAPHS = Path(os.environ.get("RANGECLUST_DATA", ROOT.parent / "shared" / "data")) / "graphs"
BISECTIONS = {"karate": (34, 10), "chesapeake": (39, 46), "lesmis": (77, 61), "polbooks": (105, 19)}
NORMALIZED = "normalized-range-cut"
SIZES = [(NORMALIZED, 2, 150), (NORMALIZED, 3, 40), ("range-cut", 3, 100), ("range-cut", 5, 30)]


def solved(problem, *methods):
    solutions = [rc.solve(problem, method, LIMIT) for method in methods]
    assert max(s.lower_bound for s in solutions) <= min(s.value for s in solutions if s.value is not None)
    return solutions


def proofs(solutions):
    return f"{sum(s.proven for s in solutions)} of {len(solutions)}", max(s.seconds for s in solutions)


def reduction(name, n):
    with tempfile.TemporaryDirectory() as folder:
        (values := Path(folder, "values.txt")).write_text("0\n" * n)
        return rc.reduce_bisection(n, rc.read_problem(values, "range-cut", graph=GRAPHS / f"{name}.graph").edges)


def random_rows():
    for objective, k, n in SIZES:
        problems = [instance(objective, "random", n, k, w, seed) for w in CUT_WEIGHTS for seed in range(5)]
        yield objective, k, n, *proofs([solved(problem, "auto")[0] for problem in problems])


def family_rows():
    for family in FAMILIES:
        weights = CUT_WEIGHTS[: 1 if family == "reduction" else None]
        problems = [instance(NORMALIZED, family, 36, 2, w, seed) for w in weights for seed in range(3)]
        fast, cpsat = zip(*(solved(problem, "fast", "cpsat") for problem in problems))
        yield family, *proofs(fast), *proofs(cpsat)


def bisection_rows():
    for name, (n, known) in BISECTIONS.items():
        (solution,) = solved((reduced := reduction(name, n)).problem, "auto")
        assert reduced.cut(solution.labels) == known
        yield name, n, "auto", solution.status, known, solution.seconds
    reduced, n = reduction("football", 115), 115
    for method in ("auto", "fast", "cpsat"):
        (solution,) = solved(reduced.problem, method)
        assert abs(solution.clusters[0].size - n) == 1
        # The optimum is the cost of an even split, plus the bisection over n⁴.
        low = max(math.ceil((solution.lower_bound - Fraction(1, 57) - Fraction(1, 58)) * n**4), 0)
        cut = reduced.cut(solution.labels)
        yield "football", n, method, solution.status, cut if solution.proven else f"{low} to {cut}", solution.seconds


def beside_plain():
    problems = {
        f"{o}, k={k}, n={n}, weight {w}": instance(o, "random", n, k, w, 0) for o, k, n in SIZES for w in ("0.1", "10")
    }
    problems |= {f"{NORMALIZED}, k=2, n=36, {f}": instance(NORMALIZED, f, 36, 2, "0.1", 0) for f in FAMILIES}
    problems |= {"range-cut, k=3, n=40, tied": instance("range-cut", "tied", 40, 3, "0.1", 0)}
    problems |= {
        f"bisection of {name}": reduction(name, n).problem for name, (n, _) in BISECTIONS.items() if GRAPHS.exists()
    }
    for name, problem in problems.items():
        auto, plain = solved(problem, "auto", "cpsat-plain")
        assert auto.proven
        outcome = "proven" if plain.proven else f"unproven ({plain.reason})"
        yield name, auto.seconds, plain.seconds, outcome, plain.seconds / auto.seconds


def main():
    for method in ("fast-compiled", "cpsat"):
        warm_up(method)
    parts = [
        f"Every run is warm and has a limit of {LIMIT} s. `auto` on random graphs with m=3n, at each of the studies'"
        " six cut weights and on five seeds:",
        table(["objective", "k", "n", "proven", "slowest, s"], random_rows()),
        "Two independent methods on normalized range cut with k=2 and n=36; their brackets always overlap:",
        table(["family", "fast proves", "slowest, s", "cpsat proves", "slowest, s"], family_rows()),
        "Minimum bisection through the paper's reduction, on graphs of the 10th DIMACS Challenge."
        " `RANGECLUST_DATA/graphs` is the"
        " folder of their METIS files.",
        table(
            ["graph", "nodes", "method", "status", "bisection", "seconds"], bisection_rows() if GRAPHS.exists() else []
        ),
    ]
    rows = list(beside_plain())
    ratios = [row[-1] for row in rows if row[2] > 1]
    write_page(
        "reach",
        "The reach of the NP-hard variants",
        *parts,
        f"On the {len(ratios)} instances below that take `cpsat-plain` more than a second, `auto` is"
        f" {statistics.geometric_mean(ratios):,.0f} times faster in geometric mean. An unproven run counts as the time"
        " it was given, which understates this.",
        table(["instance", "auto, s", "plain, s", "plain", "ratio"], rows),
    )
