"""What do optima look like, and does normalizing balance the clusters?"""

from pathlib import Path

from matplotlib.figure import Figure

from rangeclust.methods.solve import solve
from rangeclust.problems.solution import Solution
from rangeclust.study.definition import Frame, Record, Study, grid, markdown_table, outcome, proven
from rangeclust.study.instances import CUT_WEIGHTS, instance
from rangeclust.verify.instances.structure import structures

_COLOURS = {"runs": "C0", "overlapping": "C2", "nested": "C4", "peeled": "C1", "unproven": "0.6"}
_PROBLEMS = [(objective, k) for k in (2, 3) for objective in ("range-cut", "normalized-range-cut")]
_N = 24


def shape(solution: Solution) -> str:
    """The first that applies: all clusters but one are single nodes; one lies inside another; two overlap; runs."""
    if not solution.proven:
        return "unproven"
    if sum(cluster.size > 1 for cluster in solution.clusters) == 1:
        return "peeled"
    return next(name for name in ("nested", "overlapping", "runs") if name in structures(solution))


def measure(objective: str, k: int, family: str, n: int, cut_weight: str, seed: int) -> Record:
    solution = solve(instance(objective, family, n, k, cut_weight, seed), time_limit=30)
    return outcome(solution) | {"shape": shape(solution), "smallest": min(c.size for c in solution.clusters)}


def report(rows: Frame, figure: Figure, out: Path) -> list[str]:
    problems, families = rows.groupby(["k", "objective"], sort=False), list(rows.family.unique())
    figure.set_size_inches(3 * len(problems), 2 * len(families) + 2.8)
    panels = figure.subplots(len(families) + 1, len(problems), sharex=True, sharey="row", squeeze=False)
    for column, ((k, objective), problem) in zip(panels.T, problems):
        column[0].set_title(f"{objective}, k={k}")
        for axes, family in zip(column, families):
            shapes, below = (
                [problem["shape"][(problem.family == family) & (problem.cut_weight == w)] for w in CUT_WEIGHTS],
                [0.0] * len(CUT_WEIGHTS),
            )
            for name, colour in _COLOURS.items():
                shares = [(some == name).sum() / max(len(some), 1) for some in shapes]
                axes.bar(range(len(shares)), shares, bottom=below, color=colour, label=name)
                below = [a + b for a, b in zip(below, shares)]
        optima = problem[problem.status == "optimal"]
        sizes = [optima.smallest[optima.cut_weight == w] for w in CUT_WEIGHTS]
        column[-1].boxplot(sizes, positions=range(len(sizes)), whis=(0, 100), medianprops={"color": "C3", "lw": 2})
        column[-1].axhline(_N / k, color="0.5", linestyle=":")
        column[-1].set_xticks(range(len(CUT_WEIGHTS)), CUT_WEIGHTS, fontsize=9)
        column[-1].set_xlabel("cut weight")
    for axes, name in zip(panels[:, 0], [*(f"{f}: share" for f in families), "smallest cluster\n(dotted: even)"]):
        axes.set_ylabel(name)
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=5, frameon=False)
    sizes = rows[rows.status == "optimal"].pivot(
        index=["k", "family", "cut_weight", "seed"], columns="objective", values="smallest"
    )
    change = (sizes["normalized-range-cut"] - sizes["range-cut"]).dropna()
    table = [
        [objective, k, *(f"{(runs['shape'] == name).mean():.0%}" for name in _COLOURS), float(runs.smallest.mean())]
        for (k, objective), runs in problems
    ]
    return [
        f"Optima of {_N} values; {proven(rows)} are proven. One is *peeled* if all clusters but one are single nodes."
        " Otherwise it is *nested* if one cluster's interval holds another's, *overlapping* if two intervals cross,"
        " and else *runs* of the sorted order.",
        markdown_table(["objective", "k", *_COLOURS, "mean size of the smallest cluster"], table),
        f"On the same values and graph, normalizing makes the smallest cluster larger in {(change > 0).mean():.0%} of"
        f" {len(change):,} instances, and smaller in {(change < 0).mean():.0%}. On average, it"
        f" {'does' if change.mean() > 0 else 'does not'} balance the sizes.",
    ]


STUDY = Study(
    "What do optima look like?",
    grid(_PROBLEMS, family=("random", "grid", "planted"), n=[_N], cut_weight=CUT_WEIGHTS, seed=range(30)),
    lambda case: case["seed"] == 0 and case["k"] == 2,
    measure,
    report,
)
