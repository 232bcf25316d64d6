"""Real data: the incomes and borders of the lower 48 US states, across k and cut weight."""

from collections import Counter
from importlib.resources import files
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rangeclust.formats.load import read_problem
from rangeclust.methods.solve import solve
from rangeclust.study.definition import Frame, Record, Study, grid, markdown_table, outcome, proven

INCOME, BORDERS = (str(files("rangeclust") / "us_states" / name) for name in ("income.csv", "borders.csv"))
LIMIT = 30


def measure(objective: str, k: int, cut_weight: str, seed: str, limit: int) -> Record:
    solution = solve(read_problem(INCOME, objective, k, graph=BORDERS, cut_weight=cut_weight), time_limit=limit)
    assert solution.labels is not None
    return outcome(solution) | {"labels": " ".join(map(str, solution.labels))}


def _name_the_lone(axes: Axes, y: int, incomes: Frame, names: Frame) -> None:
    """Names go above and below in turn, so that neighbours stay apart."""
    for turn, (state, income) in enumerate(incomes.sort_values().items()):
        offset = (0, -10) if turn % 2 else (0, 5)
        axes.annotate(names[state], (income, y), xytext=offset, textcoords="offset points", ha="center", fontsize=6)


def report(rows: Frame, figure: Figure, out: Path) -> list[str]:
    names, incomes = (column for _, column in pd.read_csv(INCOME).items())
    objectives, table, alone = rows.groupby("objective", sort=False), [], Counter[str]()
    figure.set_size_inches(15, 1.2 + 0.42 * len(rows) / len(objectives))
    for axes, (objective, runs) in zip(figure.subplots(1, len(objectives), squeeze=False)[0], objectives):
        cells: dict[int, list[str]] = {}
        for y, run in enumerate(runs.itertuples()):
            labels = pd.Series(map(int, run.labels.split()))
            for c, members in incomes.groupby(labels):
                single = len(members) == 1
                axes.scatter(
                    members, [y] * len(members), s=55 if single else 12, marker="*" if single else "o", color=f"C{c}"
                )
                alone.update(names[members.index] if single and run.status == "optimal" else [])
            _name_the_lone(axes, y, incomes[labels.map(labels.value_counts()) == 1], names)
            sizes = "+".join(map(str, labels.value_counts().sort_index()))
            cells.setdefault(run.k, []).append(sizes + ("" if run.status == "optimal" else " (unproven)"))
        ticks = [
            f"k={r.k}, weight {r.cut_weight}{'' if r.status == 'optimal' else ', unproven'}" for r in runs.itertuples()
        ]
        axes.set_yticks(range(len(runs)), ticks, fontsize=8)
        axes.set(title=objective, xlabel="income per head in 2009, $ (star: a state alone)", ylim=(len(runs), -1))
        table += [[objective, k, *sizes] for k, sizes in cells.items()]
    often = ", ".join(f"{name} ({count})" for name, count in alone.most_common(3))
    return [
        f"Each border weighs the cut weight, in dollars. `auto` proves {proven(rows)} cases within {LIMIT} s."
        " The clusters' sizes, from the poorest cluster up, by cut weight:",
        markdown_table(["objective", "k", *rows.cut_weight.unique()], table),
        f"The states that most optima leave alone in a cluster: {often or 'none'}.",
    ]


_PROBLEMS = [(objective, k) for objective in ("range-cut", "normalized-range-cut") for k in (2, 3, 4, 5)]
STUDY = Study(
    "How do the US states cluster?",
    grid(_PROBLEMS, cut_weight=("1", "10", "100", "1000", "10000"), seed=["none: real data"], limit=[LIMIT]),
    lambda case: case["k"] == 2,
    measure,
    report,
)
