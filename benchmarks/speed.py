"""`fast` at real sizes, beside its peers."""

import math
import warnings

import numpy as np

import rangeclust as rc
from benchmarks.inputs import EVERYDAY, camera, normal
from benchmarks.measure import isolated, peak_bytes, table, timed, write_page

SORTLIKE = {"range-sum": {"k": 10}, "weighted-range-sum": {"gamma": "1/2"}, "max-range": {"k": 10}}


def solver(objective, values, method="fast", **options):
    def run():
        solution = rc.solve(rc.Problem(objective, values, **options), method)
        assert solution.status == "optimal"
        return solution

    return run


def beside_sort(objective, n, kind="normal"):
    values = EVERYDAY[kind](n)
    solver(objective, values[:100_000], **SORTLIKE[objective])()
    work = solver(objective, values, **SORTLIKE[objective])
    before, peak = peak_bytes(work)
    memory = f"{(peak - before) / values.nbytes + 1:.1f}× the input"
    return f"{objective}, {kind}", n, timed(work)[0], "np.sort", timed(lambda: np.sort(values))[0], memory


def beside_ckmeans(n, kind="normal"):
    import ckwrap

    work = solver("normalized-range-sum", values := EVERYDAY[kind](n), k=10)
    work()
    seconds, memory = timed(work)[0], f"{peak_bytes(work)[1] / 1e9:.2f} GB"
    theirs = timed(lambda: ckwrap.ckmeans(values, 10))[0]
    return f"normalized-range-sum, {kind}", n, seconds, "ckwrap.ckmeans", theirs, memory


def sized_beside_ckmeans(objective, min_size):
    import ckwrap

    values = normal(10**6)
    ours = timed(solver(objective, values, k=10, min_size=min_size))[0]
    theirs = timed(lambda: ckwrap.ckmeans(values, 10))[0]
    return f"{objective}, least size {min_size:,}", len(values), ours, "ckwrap.ckmeans", theirs, ""


def beside_recursion(n):
    from benchmarks.peers import plain_recursion

    values = normal(n)
    plain_recursion(values[:20], 10)
    ours, solution = timed(solver("normalized-range-sum", values, k=10))
    theirs, value = timed(lambda: plain_recursion(values, 10))
    assert math.isclose(value, solution.value, rel_tol=1e-12)
    return "normalized-range-sum", n, ours, "compiled plain recursion", theirs, ""


def beside_breaks(n):
    from mapclassify import MaximumBreaks

    ours, solution = timed(solver("range-sum", values := normal(n), k=10))
    with warnings.catch_warnings(action="ignore"):
        theirs, breaks = timed(lambda: MaximumBreaks(values, 10))
    assert np.array_equal(breaks.yb, solution.labels)
    return "range-sum", n, ours, "mapclassify.MaximumBreaks", theirs, ""


def beside_flow(side):
    from benchmarks.peers import bare_flow

    values, edges = camera(side)
    work = solver("range-cut", values, edges=edges)
    work()
    memory = f"{peak_bytes(work)[1] / 1e9:.2f} GB"
    (ours, solution), (theirs, apart) = timed(work), timed(bare_flow(values, edges))
    parted = solution.labels[values.argmin()] != solution.labels[values.argmax()]
    assert solution.value == apart if parted else solution.value <= apart
    return f"range-cut, {side}×{side} camera", side * side, ours, "one SimpleMaxFlow", theirs, memory


def beside_paper(side):
    values, edges = camera(side)
    (ours, a), (theirs, b) = (timed(solver("range-cut", values, m, edges=edges)) for m in ("fast", "paper"))
    assert a.value == b.value
    return f"range-cut, {side}×{side} camera", side * side, ours, "method paper", theirs, ""


def rows(runs):
    for run in runs:
        name, n, ours, peer, theirs, memory = isolated(*run)
        yield name, n, ours, peer, theirs, ours / theirs, memory


def main():
    header = ["objective", "n", "fast, s", "peer", "peer, s", "fast ÷ peer", "peak memory"]
    targets = [(beside_sort, objective, 10**7, kind) for objective in SORTLIKE for kind in EVERYDAY]
    targets += [(beside_breaks, 10**7), *((beside_ckmeans, 10**6, kind) for kind in ("normal", "uniform", "prices"))]
    targets += [(beside_recursion, 50_000), (beside_flow, 512), (beside_paper, 30)]
    targets += [(sized_beside_ckmeans, o, size) for o in ("range-sum", "max-range") for size in (1000, 50_000)]
    larger = [
        *((beside_sort, objective, 10**8) for objective in SORTLIKE),
        (beside_ckmeans, 10**7),
        (beside_flow, 1620),
    ]
    write_page(
        "speed",
        "`fast` beside its peers",
        "Each time is warm and the least of up to three, from raw unsorted arrays through `Problem` to labels and the"
        " exact value. Values are normal floats unless they are named; `benchmarks/inputs.py` makes them."
        " k is 10 (2 for the weighted sum). The photograph has values"
        " 1000·grey and weights 1 + round(1000·exp(−(Δgrey/20)²)) between 4-neighbours. Where a peer solves the same"
        " objective, the run checks that the answers agree; `ckmeans` solves k-means and is only a yardstick."
        " Memory in GB is the whole process, plus the flow's child process in full.",
        table(header, rows(targets)),
        "## Ten times larger",
        table(header, rows(larger)),
    )
