"""How tight are the models? The LP gap and the time to proof of the textbook model, the plain one and the tight one."""

import time
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import dok_array

from rangeclust.methods.solve import solve
from rangeclust.models.cbc import CBC
from rangeclust.models.cpsat import CPSAT
from rangeclust.models.formulation import SERVED, formulate
from rangeclust.models.rounding import Backend, to_integers
from rangeclust.models.strategies import plain
from rangeclust.problems.objectives import OBJECTIVES
from rangeclust.problems.pieces import nodes_of
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Solution, settle
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import SolverError
from rangeclust.study.big_m import formulate_big_m, solve_big_m
from rangeclust.study.definition import Frame, Record, Study, grid, markdown_table, outcome, proven
from rangeclust.study.hardness import require_agreement, warm_up
from rangeclust.study.instances import instance

LIMIT = 5
MODELS = ("big-M", "plain", "tight")
_BACKENDS = {"cpsat": CPSAT, "milp": CBC}
_SOLVER_NAMES = {"cpsat": "CP-SAT", "milp": "CBC"}
# A row's method is a solver and a model. Files from before there were three models hold the plain one alone.
_METHODS = [f"{solver}-{model}" for model in MODELS for solver in _BACKENDS]
_INSTANCE = ["objective", "k", "n", "seed"]


def relaxation(problem: Problem, model: str = "plain") -> float:
    """The model's optimum once its variables may be fractions. In floats: it is a measurement, no proof."""
    if model == "big-M":
        _, program = formulate_big_m(problem, Deadline())
    else:
        ours = formulate(problem, nodes_of(problem), Deadline(), tight=model == "tight")
        program = to_integers(ours.program, 2**30, 2**30)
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


def solve_model(problem: Problem, model: str, backend: Backend, limit: float | None = None) -> Solution:
    """Solve the model by itself, with no start and no bound from outside."""
    started, deadline = time.perf_counter(), Deadline(limit)
    if model == "big-M":
        claim = solve_big_m(problem, deadline, backend)
    else:
        claim = plain(problem, deadline, backend, tight=model == "tight")
    return replace(settle(problem, claim, model), seconds=time.perf_counter() - started)


def measure(objective: str, k: int, n: int, cut_weight: str, seed: int, method: str, limit: int) -> Record:
    solver, model = method.split("-", 1)
    warm_up(solver)
    graph = instance("range-cut", "random", n, k, cut_weight, seed)
    edges = graph.edges if OBJECTIVES[objective].cut else None
    gamma = "1/2" if OBJECTIVES[objective].parameter == "gamma" else None
    problem = graph.replace(objective=objective, edges=edges, gamma=gamma)
    gap = 1 - relaxation(problem, model) / Fraction(solve(problem).value or 0)
    gap = max(gap, 0.0)  # the LP's own rounding can pass the optimum
    return outcome(solve_model(problem, model, _BACKENDS[solver], limit)) | {"lp_gap": round(gap, 6)}


def report(rows: Frame, figure: Figure, out: Path) -> list[str]:
    require_agreement(rows, _INSTANCE)
    rows = rows[rows.groupby(_INSTANCE).method.transform("nunique") == len(_METHODS)]  # compare like with like
    parts = rows.method.str.split("-", n=1)
    rows = rows.assign(solver=parts.str[0], model=parts.str[1])
    figure.set_size_inches(13, 4.6)
    gap_axes, *time_axes = figure.subplots(1, 3)
    _draw_gaps(gap_axes, rows)
    for axes, solver in zip(time_axes, _BACKENDS):
        _draw_times(axes, rows[rows.solver == solver], _SOLVER_NAMES[solver])
    figure.legend(*gap_axes.get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
    sizes = ", ".join(map(str, rows.n.unique()))
    return [
        f"Three [models](../docs/models.md#the-formulation), each solved with no start, on random instances with"
        f" n = {sizes} and a limit of {LIMIT} s. The LP gap is the share of the optimum that the LP relaxation misses;"
        " this is its median.",
        _gap_table(rows),
        f"Seconds are geometric means. An unproven run counts as {LIMIT} s, so a mean with any is a lower bound.",
        _time_table(rows),
    ]


def _gap_table(rows: Frame) -> str:
    table = []
    for (objective, k), runs in rows.groupby(["objective", "k"], sort=False):
        medians = runs.groupby("model").lp_gap.median()
        table.append([objective, k, *(f"{medians[model]:.0%}" for model in MODELS)])
    return markdown_table(["objective", "k", *MODELS], table)


def _time_table(rows: Frame) -> str:
    table = []
    for solver, name in _SOLVER_NAMES.items():
        for model in MODELS:
            runs = rows[(rows.solver == solver) & (rows.model == model)]
            seconds = runs.seconds.where(runs.status == "optimal", LIMIT)
            means = np.exp(np.log(seconds).groupby(runs.objective).mean())
            table.append([name, model, proven(runs), *(f"{means[each]:.2g}" for each in rows.objective.unique())])
    return markdown_table(["solver", "model", "proves", *rows.objective.unique()], table)


def _draw_gaps(axes: Axes, rows: Frame) -> None:
    problems = rows.objective + ", k=" + rows.k.astype(str)
    names = list(problems.unique())
    for m, model in enumerate(MODELS):
        mine = rows.model == model
        places = problems[mine].map(names.index) + (m - 1) / 4
        axes.scatter(100 * rows.lp_gap[mine], places, s=10, color=f"C{m}", label=model)
    axes.set(xlabel="% of the optimum", xlim=(-3, 103), title="LP gap")
    axes.set_yticks(range(len(names)), names)
    axes.invert_yaxis()


def _draw_times(axes: Axes, rows: Frame, solver: str) -> None:
    for m, model in enumerate(MODELS):
        seconds = sorted(rows.seconds[(rows.model == model) & (rows.status == "optimal")])
        counts = [*range(1, len(seconds) + 1), len(seconds)]
        axes.step([*seconds, LIMIT], counts, where="post", color=f"C{m}")
    instances = len(rows) // len(MODELS)
    axes.set(xscale="log", xlim=(2e-3, LIMIT), ylim=(0, instances + 1))
    axes.set(xlabel="seconds", ylabel=f"instances proven, of {instances}", title=solver)


_PROBLEMS = [(served.name, k) for served in SERVED for k in (2, 3) if k == 2 or served.parameter != "gamma"]
STUDY = Study(
    "How tight are the models?",
    grid(_PROBLEMS, n=(8, 16, 24), cut_weight=["0.1"], seed=range(2), method=_METHODS, limit=[LIMIT]),
    lambda case: case["n"] == 8 and case["seed"] == 0 and case["k"] == 2,
    measure,
    report,
)
