"""The size of certificates, and the cost of writing and checking them."""

import tempfile
from pathlib import Path

import rangeclust as rc
from benchmarks.inputs import camera, normal
from benchmarks.measure import table, timed, write_page
from benchmarks.real import COUNTY_CASES, NORMALIZED, bisection, counties, states
from rangeclust.verify.check_certificate import check_files


def measured(problem, folder):
    instance, certificate = Path(folder, "instance.json"), Path(folder, "certificate.json")
    rc.export(problem, instance)
    solving, solution = timed(lambda: rc.solve(problem))
    writing, _ = timed(lambda: rc.certify(problem, solution, path=certificate), 1)
    checking, (code, verdict) = timed(lambda: check_files(instance, certificate), 1)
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
    with tempfile.TemporaryDirectory() as folder:
        write_page(
            "certificates",
            "Certificates",
            "Values are normal floats, which the instance file holds as exact fractions; the range cut is the"
            " photograph of [speed.md](speed.md). The check is pure Python and includes reading both files.",
            table(header, (measured(problem, folder) for problem in problems)),
            "Trees, for the NP-hard instances of [reach.md](reach.md) and the US states:",
            table(["instance", *header], tree_rows(folder)),
        )
