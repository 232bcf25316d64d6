"""What a least cluster size costs on the US states, in value and in time to proof."""

from fractions import Fraction
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from rangeclust.formats.load import read_problem
from rangeclust.methods.solve import solve
from rangeclust.methods.table import takes_a_search
from rangeclust.problems.objectives import OBJECTIVES
from rangeclust.study.definition import Frame, Record, Study, grid, markdown_table, outcome, proven
from rangeclust.study.hardness import warm_up
from rangeclust.study.states import BORDERS, INCOME

LIMIT = 20
_CUT_WEIGHTS = {"range-cut": "100", "normalized-range-cut": "10"}
_NAMED_SIZE = 12  # the clusters of this least size are listed


def measure(objective: str, k: int, min_size: int, seed: str, limit: int) -> Record:
    graph = BORDERS if OBJECTIVES[objective].cut else None
    problem = read_problem(INCOME, objective, k, graph=graph, cut_weight=_CUT_WEIGHTS.get(objective), min_size=min_size)
    if takes_a_search(problem):
        warm_up("fast-compiled")
    solution = solve(problem, time_limit=limit)
    assert solution.labels is not None
    return outcome(solution) | {"labels": " ".join(map(str, solution.labels))}


def _draw(rows: Frame, figure: Figure) -> None:
    figure.set_size_inches(11, 4.2)
    by_value, by_time = figure.subplots(1, 2, sharex=True)
    colours = {objective: f"C{number}" for number, objective in enumerate(rows.objective.unique())}
    for (objective, k), runs in rows.groupby(["objective", "k"], sort=False):
        style = {"color": colours[objective], "linestyle": "-" if k == 2 else "--"}
        is_proven = runs.status == "optimal"
        open_runs = runs[~is_proven]
        # A line breaks at an unproven run, or it would show a value and a time that nobody measured.
        ratios, seconds = runs.ratio.where(is_proven), runs.seconds.where(is_proven)
        by_value.plot(runs.min_size, ratios, marker="o", markersize=3, label=f"{objective}, k={k}", **style)
        by_value.vlines(open_runs.min_size, open_runs.least_ratio, open_runs.ratio, color=colours[objective], alpha=0.5)
        by_time.plot(runs.min_size, seconds, marker="o", markersize=3, **style)
    by_value.set(xlabel="least size", ylabel="optimum ÷ optimum with no least size", title="Value (a bar is a bracket)")
    by_time.set(xlabel="least size", ylabel="seconds", yscale="log", title="Time to proof (proven runs only)")
    figure.legend(loc="outside right center", frameon=False, fontsize=8)


def _named_clusters(rows: Frame) -> list[str]:
    names, incomes = (column for _, column in pd.read_csv(INCOME).items())
    table = []
    for run in rows[(rows.min_size == _NAMED_SIZE) & rows.objective.isin(list(_CUT_WEIGHTS))].itertuples():
        for _, members in incomes.groupby(pd.Series(map(int, run.labels.split()))):
            heading = f"{run.objective}, k={run.k}" + ("" if run.status == "optimal" else " (unproven)")
            table.append([heading, f"{members.min():,} to {members.max():,}", ", ".join(names[members.index])])
    header = ["problem", "incomes, $", "states"]
    return [f"The clusters at a least size of {_NAMED_SIZE}:", markdown_table(header, table)] if table else []


def report(rows: Frame, figure: Figure, out: Path) -> list[str]:
    free = {(run.objective, run.k): Fraction(run.value) for run in rows[rows.min_size == 1].itertuples()}
    runs = list(rows.itertuples())
    rows = rows.assign(
        ratio=[float(Fraction(run.value) / free[run.objective, run.k]) for run in runs],
        least_ratio=[float(Fraction(run.lower_bound) / free[run.objective, run.k]) for run in runs],
    )
    _draw(rows, figure)
    cells = [
        f"{run.ratio:.2f} in {run.seconds:.2g} s"
        if run.status == "optimal"
        else f"{run.least_ratio:.2f} to {run.ratio:.2f}"
        for run in rows.itertuples()
    ]
    problems = rows.assign(cell=cells).groupby(["objective", "k"], sort=False)
    weights = " and ".join(f"{weight} in {objective}" for objective, weight in _CUT_WEIGHTS.items())
    return [
        f"The incomes of the lower 48 states; a border weighs {weights}. `auto` proves {proven(rows)} cases within"
        f" {LIMIT} s. The optimum, as a multiple of that with no least size, and its time to proof, by least size:",
        markdown_table(
            ["objective", "k", *map(str, rows.min_size.unique())], [[*key, *runs.cell] for key, runs in problems]
        ),
        *_named_clusters(rows),
    ]


_OBJECTIVES = ("range-sum", "max-range", "normalized-range-sum", *_CUT_WEIGHTS)
STUDY = Study(
    "What does a least cluster size cost?",
    grid(
        [(objective, k) for objective in _OBJECTIVES for k in (2, 3)],
        min_size=(1, 2, 4, 8, _NAMED_SIZE, 16),
        seed=["none: real data"],
        limit=[LIMIT],
    ),
    lambda case: (
        case["k"] == 2 and case["min_size"] in (1, _NAMED_SIZE) and case["objective"] in ("range-sum", "range-cut")
    ),
    measure,
    report,
)
