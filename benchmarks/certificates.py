"""The size of certificates, and the cost of writing and checking them."""

import tempfile
import time
from fractions import Fraction
from pathlib import Path

import rangeclust as rc
from benchmarks.inputs import camera, normal
from benchmarks.measure import table, write_page
from benchmarks.real import COUNTY_CASES, NORMALIZED, bisection, counties, states
from rangeclust.verify.check_certificate import check_files

RUN_SECONDS = 5
BRACKET_CASES = [
    (states, "range-cut", 4, 8, "100"),
    (states, "range-cut", 5, 6, "100"),
    (states, "range-cut", 4, 8, "1000"),
    (states, NORMALIZED, 4, 8, "100"),
    (counties, "range-cut", 3, 300, "1"),
    (counties, NORMALIZED, 3, 300, "0.001"),
]


def cpu_timed(work):
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def measured(problem, folder):
    instance, certificate = Path(folder, "instance.json"), Path(folder, "certificate.json")
    rc.export(problem, instance)
    solving, solution = cpu_timed(lambda: rc.solve(problem))
    for _ in range(2 if solving < 6 else 0):  # a short run may have loaded compiled code
        solving = min(solving, cpu_timed(lambda: rc.solve(problem))[0])
    writing, _ = cpu_timed(lambda: rc.certify(problem, solution, path=certificate))
    checking, (code, verdict) = cpu_timed(lambda: check_files(instance, certificate))
    assert code == 0, verdict
    sizes = (path.stat().st_size / 1e6 for path in (instance, certificate))
    return problem.objective, problem.n, problem.k, *sizes, solving, writing, checking, checking / solving


def tree_rows(folder):
    rc.solve(bisection("polbooks").problem, "fast-compiled")  # load the compiled code
    in_states = [
        ("range-cut", 3, "100"),
        ("range-cut", 3, "1000"),
        (NORMALIZED, 2, "1"),
        (NORMALIZED, 2, "100"),
        (NORMALIZED, 3, "10"),
    ]
    for case in in_states:
        yield f"states, weight {case[2]}", *measured(states(*case), folder)
    for name in ("karate", "chesapeake", "lesmis", "polbooks", "football", "adjnoun"):
        yield f"bisection of {name}", *measured(bisection(name).problem, folder)
    for case in COUNTY_CASES:
        yield f"counties, weight {case[2]}", *measured(counties(*case), folder)


def bracketed(problem, limit, folder):
    """A run's own bound is certified; then, from its labels alone, the best bound in three times its limit."""
    path = Path(folder, "bracket.json")
    solving, run = cpu_timed(lambda: rc.solve(problem, time_limit=limit))
    certifying, same = cpu_timed(lambda: rc.certify(problem, run, bracket=True, path=path))
    assert Fraction(same["lower_bound"]) == run.lower_bound
    size = path.stat().st_size / 1e6
    afresh, best = cpu_timed(lambda: rc.certify(problem, run.labels, bracket=True, time_limit=3 * limit))
    bracket = f"{float(run.lower_bound):,.5g} to {float(run.value):,.5g}"
    return (
        bracket,
        solving,
        certifying,
        certifying / solving,
        size,
        f"{float(Fraction(best['lower_bound'])):,.5g}",
        afresh,
    )


def bracket_rows(folder):
    for source, objective, k, min_size, weight in BRACKET_CASES:
        problem = source(objective, k, weight).replace(min_size=min_size)
        rc.solve(problem, time_limit=2)  # load the compiled code
        yield f"{source.__name__}, weight {weight}", objective, k, min_size, *bracketed(problem, RUN_SECONDS, folder)


def main():
    values, edges = camera()
    problems = [
        rc.Problem("range-sum", normal(10**6), 10),
        rc.Problem("weighted-range-sum", normal(10**6), gamma="1/2"),
        rc.Problem("max-range", normal(10**6), 10),
        rc.Problem("normalized-range-sum", normal(2000), 5),
        rc.Problem("range-cut", values, edges=edges),
    ]
    header = [
        "objective",
        "n",
        "k",
        "instance, MB",
        "certificate, MB",
        "solve, s",
        "certify, s",
        "check, s",
        "check ÷ solve",
    ]
    bracket_header = ["instance", "objective", "k", "least size", "the run's bracket", "run, s", "certify, s"]
    bracket_header += ["certify ÷ run", "certificate, MB", "bound from the labels", "certify, s"]
    with tempfile.TemporaryDirectory() as folder:
        write_page(
            "certificates",
            "Certificates",
            "Values are normal floats, which the instance file holds as exact fractions; the range cut is the"
            " photograph of [speed.md](speed.md). The check is pure Python and includes reading both files."
            " `certify` runs the checker too, so its time includes a check. All times are CPU times.",
            table(header, (measured(problem, folder) for problem in problems)),
            "Trees, for the NP-hard instances of [reach.md](reach.md) and the US states:",
            table(["instance", *header], tree_rows(folder)),
            f"Brackets under a least size. A run has a limit of {RUN_SECONDS} s, and then its bound is certified."
            f" The last two columns start from its labels alone, with a limit of {3 * RUN_SECONDS} s.",
            table(bracket_header, bracket_rows(folder)),
        )
