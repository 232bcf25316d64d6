"""How far the NP-hard variants are proven within one time limit, beside CP-SAT with the tight model."""

import json
import math
import time
from fractions import Fraction

import rangeclust as rc
from benchmarks.inputs import camera, terrain
from benchmarks.measure import isolated, peak_bytes, table, write_page
from benchmarks.real import COUNTY_CASES, NORMALIZED, bisection, counties, states
from rangeclust.methods.warm_up import compile_the_late_bounds
from rangeclust.study.hardness import warm_up
from rangeclust.study.instances import CUT_WEIGHTS, instance

LIMIT = 60
GRAPHS = [
    "karate",
    "chesapeake",
    "lesmis",
    "polbooks",
    "football",
    "adjnoun",
    "de Bruijn 7",
    "power",
    "delaunay_n10",
    "jazz",
]
SIZES = [(NORMALIZED, 2, 150), (NORMALIZED, 3, 40), ("range-cut", 3, 100), ("range-cut", 5, 30)]
HEADER = ["auto", "s", "MB", "cpsat", "s"]
CERTIFIED = ["auto", "s", "MB", "certifying, s", "certificate, MB"]


def warm_run(problem, method):
    """The solution, and the peak memory of the whole process in MB."""
    warm_up("fast-compiled")
    warm_up(method)
    solutions = []
    _, peak = peak_bytes(lambda: solutions.append(rc.solve(problem, method, LIMIT)))
    return solutions[0], peak // 10**6


def certified_run(problem):
    """The columns of `CERTIFIED`: a warm run, and the checked certificate of what it reports."""
    warm_up("fast-compiled")
    compile_the_late_bounds()
    columns = []

    def run():
        started = time.process_time()
        solution = rc.solve(problem, "auto", LIMIT)
        solved = time.process_time()
        certificate = rc.certify(problem, solution, bracket=not solution.proven)
        assert Fraction(certificate.get("lower_bound", certificate["value"])) >= solution.lower_bound
        columns.extend([bracket(solution), solved - started, time.process_time() - solved, certificate])

    _, peak = peak_bytes(run)
    result, solving, certifying, certificate = columns
    return result, solving, peak // 10**6, certifying, len(json.dumps(certificate, separators=(",", ":"))) / 10**6


def side_by_side(problem, describe):
    (auto, memory), (cpsat, _) = (isolated(warm_run, problem, method) for method in ("auto", "cpsat"))
    assert max(auto.lower_bound, cpsat.lower_bound) <= min(auto.value, cpsat.value)
    return describe(auto), auto.seconds, memory, describe(cpsat), cpsat.seconds


def bracket(solution):
    value = f"{float(solution.value):.6g}"
    return f"**{value}**" if solution.proven else f"{float(solution.lower_bound):.6g} to {value}"


def county_rows():
    for case in COUNTY_CASES:
        yield *case, *side_by_side(counties(*case), bracket)


def bisection_rows():
    for name in GRAPHS:
        reduction = bisection(name)
        n = reduction.problem.n // 2

        def cuts(solution, reduction=reduction, n=n):
            cut = reduction.cut(solution.labels)
            if abs(solution.clusters[0].size - n) > 1:
                return "no even split"
            # Even splits differ in cost by their cuts over n⁴.
            least = max(math.ceil(cut - (solution.value - solution.lower_bound) * n**4), 0)
            return f"**{cut}**" if solution.proven else f"{least} to {cut}"

        yield name, n, *side_by_side(reduction.problem, cuts)


def sized_rows():
    cases = [
        (states, "range-cut", 2, "100", 12),
        (states, "range-cut", 2, "1000", 12),
        (states, "range-cut", 3, "100", 10),
        (states, "range-cut", 4, "100", 8),
        (states, "range-cut", 5, "100", 6),
        (states, "range-cut", 4, "1000", 8),
        (states, NORMALIZED, 2, "10", 12),
        (counties, "range-cut", 3, "1", 300),
        (counties, NORMALIZED, 2, "0.001", 300),
    ]
    for data, *case, min_size in cases:
        yield data.__name__, *case, min_size, *isolated(certified_run, data(*case).replace(min_size=min_size))


def grid_rows():
    grids = {"photograph": camera(128), "terrain": terrain()}
    cases = [
        ("photograph", "range-cut", 3),
        ("photograph", NORMALIZED, 2),
        ("terrain", "range-cut", 4),
        ("terrain", NORMALIZED, 3),
    ]
    for name, objective, k in cases:
        values, edges = grids[name]
        yield name, objective, k, *isolated(certified_run, rc.Problem(objective, values, k, edges=edges))


def sized_part():
    return (
        "With a least size. Here and in the next table, times are CPU seconds; the limit is by the clock, so a busy"
        " machine gives an open row fewer. Certifying writes the proof of the result, bracket or not, and checks it."
        " MB includes that.",
        table(["data", "objective", "k", "cut weight", "least size", *CERTIFIED], sized_rows()),
    )


def grid_part():
    return (
        "The photograph of [speed.md](speed.md), sampled to 128×128, and a synthetic height map of 87×61 cells:",
        table(["grid", "objective", "k", *CERTIFIED], grid_rows()),
    )


def random_rows():
    warm_run(instance(NORMALIZED, "random", 10, 2, "1", 0), "auto")
    for objective, k, n in SIZES:
        problems = [instance(objective, "random", n, k, w, seed) for w in CUT_WEIGHTS for seed in range(5)]
        solutions = [rc.solve(problem, "auto", LIMIT) for problem in problems]
        yield (
            objective,
            k,
            n,
            f"{sum(s.proven for s in solutions)} of {len(solutions)}",
            max(s.seconds for s in solutions),
        )


def main():
    write_page(
        "reach",
        "The reach of the NP-hard variants",
        f"Every run is warm and has a limit of {LIMIT} s. A proven optimum is in bold; any other result is a bracket."
        " MB is the peak memory of `auto`'s whole process. `cpsat` solves the tight model.",
        "Unemployment in 3,073 US counties, with their 8,604 borders:",
        table(["objective", "k", "cut weight", *HEADER], county_rows()),
        "Minimum bisection, through the paper's reduction:",
        table(["graph", "nodes", *HEADER], bisection_rows()),
        *sized_part(),
        *grid_part(),
        "`auto` on random graphs with m=3n, at each of the studies' six cut weights and on five seeds:",
        table(["objective", "k", "n", "proven", "slowest, s"], random_rows()),
    )
