"""How each `paper` algorithm grows beside its stated bound, and `fast` on the same inputs."""

import numpy as np
from matplotlib.figure import Figure

from benchmarks.inputs import camera
from benchmarks.measure import RESULTS, table, timed, write_page
from benchmarks.speed import solver
from rangeclust.formats.pictures.figures import write_figure


def integers(n):
    return np.random.default_rng(0).integers(10**9, size=n), None


def photograph(n):
    return camera(round(n**0.5))


def sparse(n):
    rng = np.random.default_rng(0)
    return rng.integers(100, size=n), np.column_stack([*rng.integers(n, size=(2, 3 * n)), rng.integers(1, 20, 3 * n)])


LINEAR = [10**4, 10**5, 10**6]
RUNS = [  # objective, options, input, sizes, the paper's bound
    ("range-sum", {"k": 2}, integers, LINEAR, "n"),
    ("range-sum", {"k": 10}, integers, LINEAR, "n"),
    ("weighted-range-sum", {"gamma": "1/2"}, integers, LINEAR, "n"),
    ("max-range", {"k": 2}, integers, LINEAR, "log n, once sorted"),
    ("max-range", {"k": 10}, integers, [10**3, 10**4, 10**5], "n log³ n"),
    ("normalized-range-sum", {"k": 2}, integers, [10**3, 10**4, 10**5], "n"),
    ("normalized-range-sum", {"k": 10}, integers, [100, 200, 400], "n²k"),
    ("range-cut", {"k": 2}, photograph, [100, 225, 400], "mn² log(n²/m)"),
    ("range-cut", {"k": 3}, sparse, [9, 12, 15, 18], "n^O(k²)"),
]


def main():
    figure = Figure(figsize=(9, 5.5), layout="constrained")
    axes, rows = figure.subplots(), []
    for color, (objective, options, make, sizes, bound) in enumerate(RUNS):
        name, times = f"{objective}, k={options.get('k', 2)}", {"paper": [], "fast": []}
        for values, edges in map(make, sizes):
            solver(objective, values, edges=edges, **options)()  # the first run may wait for the compiler
            runs = {method: timed(solver(objective, values, method, edges=edges, **options)) for method in times}
            assert runs["paper"][1].value == runs["fast"][1].value
            for method, (seconds, _) in runs.items():
                times[method].append(seconds)
        axes.loglog(sizes, times["paper"], "o-", color=f"C{color}", label=name)
        axes.loglog(sizes, times["fast"], ".:", color=f"C{color}")
        slope = np.polyfit(np.log(sizes), np.log(times["paper"]), 1)[0]
        rows.append((name, bound, float(slope), sizes[-1], times["paper"][-1], times["fast"][-1]))
    for exponent, name in [(1, "n"), (2, "n²"), (3, "n³")]:  # reference slopes, in a corner that has no data
        axes.loglog([10**5, 10**6], [3e-6, 3e-6 * 10**exponent], "--", color="0.5", linewidth=1)
        axes.annotate(f" {name}", (10**6, 3e-6 * 10**exponent), color="0.35", va="center")
    axes.set(xlabel="n", ylabel="seconds", title="paper (solid) and fast (dotted)")
    figure.legend(loc="outside right center", frameon=False)
    write_figure(RESULTS / "growth.png", figure)
    write_page(
        "growth",
        "Growth of the paper's algorithms",
        "The exponent is the slope of log time against log n. Times include reading, sorting and scoring, which"
        " the paper's bounds leave out, so nothing here is below linear. The graphs have m ≤ 3n edges.",
        table(["problem", "stated bound", "measured exponent", "largest n", "paper, s", "fast, s"], rows),
        "![Time against n on log-log axes](growth.png)",
    )
