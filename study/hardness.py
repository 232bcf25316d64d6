"""Where is it hard? Time to proof by size, k, family and method."""

import math
from fractions import Fraction
from functools import cache
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rangeclust.methods.solve import solve
from rangeclust.runtime.errors import SolverError
from rangeclust.study.definition import Frame, Record, Study, grid, markdown_table, outcome, proven
from rangeclust.study.instances import FAMILIES, instance

LIMIT = 3
_METHODS = ("fast", "cpsat", "milp")
_PROBLEMS = [("normalized-range-cut", 2), ("normalized-range-cut", 3), ("range-cut", 3), ("range-cut", 5)]
_SIZES = (10, 20, 40, 80, 160)


@cache
def warm_up(method: str) -> None:
    """Load a solver or the compiled code, so that no timing includes that."""
    solve(instance("range-cut", "grid", 11, 3, "0.1", 0), method)
    if method == "fast-compiled":  # these kernels are not needed for that one
        solve(instance("normalized-range-cut", "tied", 80, 2, "0.1", 0), method)


def measure(objective: str, k: int, family: str, n: int, cut_weight: str, seed: int, method: str, limit: int) -> Record:
    if n > _SIZES[0]:  # the smallest need no compiler, which keeps a quick run quick
        warm_up("fast-compiled")
    warm_up(method)
    return outcome(solve(instance(objective, family, n, k, cut_weight, seed), method, limit))


def require_agreement(rows: Frame, keys: list[str]) -> None:
    for case, runs in rows.groupby(keys):
        bound = max(map(Fraction, runs.lower_bound))
        if any(Fraction(value) < bound for value in runs.value.dropna()):
            raise SolverError(f"the methods' brackets do not overlap on {', '.join(map(str, case))}")


def _draw(axes: Axes, runs: Frame, method: str, number: int) -> None:
    """Every run is drawn at the time that it took. A median needs more than half of its runs proven."""
    shift, colour = 1.1 ** (number - 1), f"C{number}"
    medians = runs.seconds.where(runs.done, math.inf).groupby(runs.n).median()
    medians = medians[medians < math.inf]
    axes.plot(medians.index * shift, medians, color=colour, label=method)
    axes.scatter(runs.n[runs.done] * shift, runs.seconds[runs.done], s=9, color=colour, alpha=0.6)
    axes.scatter(runs.n[~runs.done] * shift, runs.seconds[~runs.done], s=22, marker="x", color=colour, linewidths=0.9)


def report(rows: Frame, figure: Figure, out: Path) -> list[str]:
    require_agreement(rows, ["objective", "k", "family", "n", "seed"])
    rows = rows.assign(done=rows.status == "optimal")
    problems, families = rows.groupby(["objective", "k"]), list(rows.family.unique())
    figure.set_size_inches(2.4 * len(families) + 1, 2.1 * len(problems) + 0.8)
    panels = figure.subplots(len(problems), len(families), sharex=True, sharey=True, squeeze=False)
    for line, ((objective, k), problem) in zip(panels, problems):
        line[0].set_ylabel(f"{objective}\nk={k}, seconds")
        for axes, family in zip(line, families):
            for m, method in enumerate(_METHODS):
                _draw(axes, problem[(problem.family == family) & (problem.method == method)], method, m)
            axes.set(xscale="log", yscale="log", ylim=(5e-4, 3 * LIMIT))
            axes.set_xticks(_SIZES, list(map(str, _SIZES)))
            axes.minorticks_off()
    for top, bottom, family in zip(panels[0], panels[-1], families):
        top.set_title(family)
        bottom.set_xlabel("n")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    shares = rows.groupby("family").done.mean().sort_values()
    reasons = ", ".join(f"the {reason} ({count:,})" for reason, count in rows.reason.value_counts().items())
    methods = [method for method in _METHODS if method in set(rows.method)]

    def table(by: list[str]) -> str:
        groups = rows.groupby(by, sort=False)
        return markdown_table(
            [*by, *methods], [[*key, *(proven(runs[runs.method == m]) for m in methods)] for key, runs in groups]
        )

    return [
        f"Each dot is a proof, with a limit of {LIMIT} s at cut weight 0.1, and each line a median over seeds."
        " A cross is a run that stopped at that time with no proof. On every instance, the methods' brackets overlap.",
        f"What left runs unproven: {reasons or 'nothing'}.",
        f"The hardest family is {shares.index[0]}, with {shares.iloc[0]:.0%} of its runs proven; the easiest is"
        f" {shares.index[-1]}, with {shares.iloc[-1]:.0%}. Runs proven:",
        *map(table, (["family"], ["objective", "k"], ["n"])),
    ]


STUDY = Study(
    "Where is it hard?",
    grid(_PROBLEMS, family=FAMILIES, n=_SIZES, cut_weight=["0.1"], seed=range(4), method=_METHODS, limit=[LIMIT]),
    lambda case: case["n"] == 10 and case["seed"] == 0 and case["k"] == 3 and case["objective"] == "range-cut",
    measure,
    report,
)
