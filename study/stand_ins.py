"""How far off is a polynomial stand-in, when its partition is scored as a normalized range cut?"""

from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from rangeclust.fast_algorithms.heuristics.local_search import local_search
from rangeclust.formats.instance import write_instance
from rangeclust.methods.solve import solve
from rangeclust.problems.evaluate import evaluate
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline
from rangeclust.study.definition import Frame, Record, Study, grid, markdown_table, outcome, proven
from rangeclust.study.instances import CUT_WEIGHTS, GRAPHS, instance
from rangeclust.verify.execution.reply import Reply
from rangeclust.verify.instances.scope import Scope
from rangeclust.verify.worst_case import search_for_the_worst

_STAND_INS: dict[str, Callable[[Problem], Any]] = {
    "normalized-range-sum": lambda p: solve(Problem("normalized-range-sum", p.values, p.k)).labels,
    "range-cut": lambda p: solve(Problem("range-cut", p.values, p.k, edges=p.edges)).labels,
    "minimum-cut": lambda p: solve(Problem("range-cut", [0] * p.n, p.k, edges=p.edges)).labels,
    "local-search": lambda p: local_search(p, Deadline()),
}
_N = 24
_STEPS_A_ROW = 2  # so that a quick study stays quick


def measure(objective: str, k: int, family: str, n: int, cut_weight: str, seed: int) -> Record:
    problem = instance(objective, family, n, k, cut_weight, seed)
    best = solve(problem, time_limit=30)
    optimum = Fraction(best.value or 0)
    return outcome(best) | {name: float(evaluate(problem, run(problem)) / optimum) for name, run in _STAND_INS.items()}


def _sought(name: str, steps: int, out: Path) -> str:
    """The worst ratio that a search over small instances finds, as a link to its instance."""
    scope = Scope("normalized-range-cut", max_n=8, normalizer="size", without="fractional,negative,infinite,falling")
    worst = search_for_the_worst(scope, lambda problem: Reply(_STAND_INS[name](problem)), Deadline(), steps)
    if worst.problem is None:
        return "none"
    write_instance(worst.problem, out / (file := f"stand-ins-sought-{name}.json"))
    return f"[{float(worst.ratio):,.3g}]({file})" + (
        "" if worst.zero_optimum is None else ", and it misses an optimum of 0"
    )


def report(rows: Frame, figure: Figure, out: Path) -> list[str]:
    figure.set_size_inches(12, 3.8)
    table = []
    for axes, name in zip(figure.subplots(1, len(_STAND_INS), sharex=True, sharey=True), _STAND_INS):
        for f, (family, runs) in enumerate(rows.groupby("family", sort=False)):
            places = runs.cut_weight.map(CUT_WEIGHTS.index) + (f - 1.5) / 6
            done = runs.status == "optimal"
            axes.scatter(places[done], runs[name][done], s=9, color=f"C{f}", alpha=0.6, label=family)
            axes.scatter(places[~done], runs[name][~done], marker="^", color=f"C{f}")
        axes.set(title=name, xlabel="cut weight", yscale="log")
        axes.set_xticks(range(len(CUT_WEIGHTS)), CUT_WEIGHTS, fontsize=9)
        worst, file = rows.loc[rows[name].idxmax()], f"stand-ins-worst-{name}.json"
        case = instance(worst.objective, worst.family, int(worst.n), int(worst.k), worst.cut_weight, int(worst.seed))
        write_instance(case, out / file)
        link = f"[{worst.family}, k={worst.k}, cut weight {worst.cut_weight}]({file})"
        ratios = [float(rows[name].quantile(q)) for q in (0.5, 0.9, 1)]
        optimal = (rows[name] == 1) & (rows.status == "optimal")
        table.append([name, f"{optimal.mean():.0%}", *ratios, link, _sought(name, _STEPS_A_ROW * len(rows), out)])
    figure.axes[0].set_ylabel("cost ÷ optimum")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    closest = min(_STAND_INS, key=lambda name: rows[name].max())
    return [
        f"Each stand-in's partition of {_N} values, for k=2 and 3, is scored as a normalized range cut and divided by"
        f" the optimum. {proven(rows)} optima are proven; a triangle would mark a ratio to the best partition known."
        " Where a stand-in has several optima, the one that `solve` returns counts. The last column is what"
        f" `rc.worst_case` finds in {_STEPS_A_ROW * len(rows):,} steps, with up to 8 values within ±10⁶."
        " On so few, the local search makes no move from its first start.",
        markdown_table(
            ["stand-in", "optimal", "median ratio", "90th percentile", "worst", "worst instance", "worst when sought"],
            table,
        ),
        f"The safest is {closest}, at most {rows[closest].max():.3g} times the optimum on these instances.",
    ]


STUDY = Study(
    "How far off are the polynomial stand-ins?",
    grid([("normalized-range-cut", k) for k in (2, 3)], family=GRAPHS, n=[_N], cut_weight=CUT_WEIGHTS, seed=range(20)),
    lambda case: case["seed"] == 0 and case["k"] == 2,
    measure,
    report,
)
