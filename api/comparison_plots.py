"""Pictures of a comparison. Only a run that is proven, and that no other refutes, is drawn as proven."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from rangeclust.runtime.errors import printable

COLUMNS = {"instance", "method", "seed", "status", "ratio", "seconds", "finding"}
_QUICKEST = 1e-3  # seconds; below that, a time says nothing


def _proven(table: Any) -> Any:
    has_no_finding = table.finding.isna() | (table.finding == "")
    proven = table[table.status.isin(["optimal", "infeasible"]) & has_no_finding]
    return proven.assign(seconds=proven.seconds.clip(lower=_QUICKEST))


def cactus(ax: Axes, table: Any) -> None:
    """How many runs each method proves within a given time."""
    proven = _proven(table)
    for number, method in enumerate(table.method.unique()):
        seconds = np.sort(proven.seconds[proven.method == method].to_numpy(float))
        name = printable(str(method)).replace("$", r"\$")
        label = f" {name}: {len(seconds)} of {(table.method == method).sum()} proven"  # a first _ would hide it
        ax.plot(np.arange(1, len(seconds) + 1), seconds, marker="o", markersize=3, color=f"C{number % 10}", label=label)
    ax.set(title="cactus plot", xlabel="runs proven", ylabel="seconds for each", yscale="log")
    if not len(proven):
        ax.set_ylim(_QUICKEST, 1)
    ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    ax.legend(fontsize="small")


def time_profile(ax: Axes, table: Any) -> None:
    proven = _proven(table)
    quickest = proven.groupby(["instance", "seed"]).seconds.transform("min")
    _profile(ax, table, proven.assign(factor=proven.seconds / quickest))
    ax.set(title="performance profile", xlabel="time to proof ÷ the quickest", ylabel="share of runs proven")


def value_profile(ax: Axes, table: Any) -> None:
    """This one is for heuristics too, so it says nothing of proofs."""
    _profile(ax, table, table[np.isfinite(table.ratio.to_numpy(float))].assign(factor=lambda runs: runs.ratio))
    ax.set(title="quality, proven or not", xlabel="value ÷ the best known", ylabel="share of runs")


def _profile(ax: Axes, table: Any, runs: Any) -> None:
    """The share of each method's runs that are among these, with a factor of at most x."""
    end = 1.1 * max([1.0, *runs.factor])
    for number, method in enumerate(table.method.unique()):
        factors = np.sort(runs.factor[runs.method == method].to_numpy(float))
        shares = np.arange(len(factors) + 1) / (table.method == method).sum()
        ax.step([1, *factors, end], [*shares, shares[-1]], where="post", color=f"C{number % 10}", alpha=0.8)
    ax.set(xscale="log" if end > 10 else "linear", ylim=(-0.02, 1.02))


PANELS = (cactus, time_profile, value_profile)
