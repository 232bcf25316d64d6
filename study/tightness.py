"""How tight are the models? The gap of the LP relaxation, and CP-SAT beside CBC."""

from fractions import Fraction
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import dok_array

from rangeclust.methods.solve import solve
from rangeclust.models.formulation import SERVED, formulate
from rangeclust.models.rounding import to_integers
from rangeclust.problems.deadline import Deadline
from rangeclust.problems.errors import SolverError
from rangeclust.problems.objectives import OBJECTIVES
from rangeclust.problems.pieces import nodes_of
from rangeclust.problems.problem import Problem
from rangeclust.study.definition import Frame, Record, Study, grid, markdown_table, outcome, proven
from rangeclust.study.hardness import require_agreement, warm_up
from rangeclust.study.instances import instance

LIMIT = 5
_SOLVERS = {"cpsat-plain": "CP-SAT", "milp-plain": "CBC"}


def relaxation(problem: Problem) -> float:
    """The plain model's optimum once its variables may be fractions. In floats: it is a measurement, no proof."""
    program = to_integers(formulate(problem, nodes_of(problem), Deadline()).program, 2**30, 2**30)
    matrix = dok_array((len(program.rows), len(program.upper)))
    for r, row in enumerate(program.rows):
        for variable, coefficient in row.terms.items():
            matrix[r, variable] = coefficient
    lows = [row.bound if row.sense == "==" else -np.inf for row in program.rows]
    result = milp(
        [program.objective.get(variable, 0) for variable in range(len(program.upper))],
        constraints=LinearConstraint(matrix.tocsr(), lows, [row.bound for row in program.rows]),
        bounds=Bounds(0, program.upper),
    )
    if not result.success:
        raise SolverError(f"the LP relaxation failed: {result.message}")
    return float(result.fun / program.scale)


def measure(objective: str, k: int, n: int, cut_weight: str, seed: int, method: str, limit: int) -> Record:
    warm_up(method)
    graph = instance("range-cut", "random", n, k, cut_weight, seed)
    edges = graph.edges if OBJECTIVES[objective].cut else None
    gamma = "1/2" if OBJECTIVES[objective].parameter == "gamma" else None
    problem = graph.replace(objective=objective, edges=edges, gamma=gamma)
    gap = 1 - relaxation(problem) / Fraction(solve(problem).value or 0)
    return outcome(solve(problem, method, limit)) | {"lp_gap": round(gap, 6)}


def report(rows: Frame, figure: Figure, out: Path) -> list[str]:
    keys = ["objective", "k", "n", "seed"]
    require_agreement(rows, keys)
    rows = rows.assign(time=rows.seconds.where(rows.status == "optimal", 3 * LIMIT))
    figure.set_size_inches(12, 4.6)
    gaps, times = figure.subplots(1, 2)
    table, names = [], list(rows.objective.unique())
    for (objective, k), runs in rows.groupby(["objective", "k"], sort=False):
        place = names.index(objective)
        marker, colour = "o" if k == 2 else "s", f"C{place}"
        gaps.scatter(100 * runs.lp_gap, [place + (k - 2.5) / 3] * len(runs), s=14, marker=marker, color=colour)
        both = runs.pivot(index=keys, columns="method", values="time")
        times.scatter(*(both[method] for method in _SOLVERS), s=14, marker=marker, color=colour, alpha=0.7)
        counts = (proven(runs[runs.method == method]) for method in _SOLVERS)
        table.append([objective, k, f"{runs.lp_gap.median():.0%}", f"{runs.lp_gap.max():.0%}", *counts])
    gaps.set(xlabel="gap of the LP relaxation, % of the optimum", xlim=(-3, 103), title="circles: k=2; squares: k=3")
    gaps.set_yticks(range(len(names)), names)
    gaps.invert_yaxis()
    span = (2e-3, 6 * LIMIT)
    times.plot(span, span, color="0.5", linestyle=":")
    for band in (times.axhspan, times.axvspan):
        band(LIMIT, span[1], color="0.92", zorder=0)
    times.set(xscale="log", yscale="log", xlim=span, ylim=span, xlabel="CP-SAT, seconds", ylabel="CBC, seconds")
    times.set_title("time to proof; grey: unproven")
    both = rows[rows.status == "optimal"].pivot(index=keys, columns="method", values="seconds").dropna()
    ratio = np.exp(np.log(both["milp-plain"] / both["cpsat-plain"]).mean())
    sizes = ", ".join(map(str, rows.n.unique()))
    return [
        f"The plain models, on random instances with n = {sizes} and a limit of {LIMIT} s. The gap is the share of the"
        " optimum that the LP relaxation misses.",
        markdown_table(["objective", "k", "median gap", "worst gap", "CP-SAT proves", "CBC proves"], table),
        f"On the {len(both)} instances that both prove, CBC takes {ratio:.2g} times as long as CP-SAT,"
        " in geometric mean.",
    ]


_PROBLEMS = [(served.name, k) for served in SERVED for k in (2, 3) if k == 2 or served.parameter != "gamma"]
STUDY = Study(
    "How tight are the models?",
    grid(_PROBLEMS, n=(8, 16, 24), cut_weight=["0.1"], seed=range(4), method=_SOLVERS, limit=[LIMIT]),
    lambda case: case["n"] == 8 and case["seed"] == 0 and case["k"] == 2,
    measure,
    report,
)
