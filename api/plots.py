"""Pictures of a solution, of a sweep over k, and of a counterexample."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from rangeclust import comparison_plots
from rangeclust.formats.files import FilePath
from rangeclust.formats.pictures.figures import write_figure
from rangeclust.methods.sweep import Sweep
from rangeclust.problems.evaluate import checked_labels, evaluate
from rangeclust.problems.exact.arrays import Array, ExactArray
from rangeclust.problems.exact.numbers import decimal_text, to_float
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Solution
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.campaigns.reports.report import Failure

_DOTS, _EDGES, _BINS = 300, 400, 300  # the most values and edges that are drawn one by one; a histogram's bins
_LANES = 30


def plot(subject: Any, solution: Solution | Sequence[int] | None = None, ax: Any = None) -> Axes:
    """Draw a problem with a solution or with labels, a sweep, a campaign's failure, or the table of `compare`.

    It returns the Axes. Without `ax`, it opens a new pyplot figure. A table gets a cactus plot, and in a new figure
    two performance profiles beside it.
    """
    if _is_a_comparison(subject) and solution is None:
        return _comparison(subject, ax)
    if not isinstance(subject, Problem | Sweep | Failure) or isinstance(subject, Problem) == (solution is None):
        raise InputError(f"plot takes a problem and its solution, a sweep, a failure or a table, not {quoted(subject)}")
    if isinstance(subject, Failure) and not isinstance(subject.problem, Problem):
        raise InputError("only a range problem's failure can be drawn")
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=(9, 4.5), layout="constrained").subplots()
    if isinstance(subject, Sweep):
        _sweep(ax, subject)
    elif isinstance(subject, Failure):
        _failure(ax, subject)
    elif isinstance(solution, Solution):
        _partition(ax, subject, solution.labels, f"{subject.objective}, k={subject.k}, {solution.status}")
    else:
        _partition(ax, subject, solution, f"{subject.objective}, k={subject.k}")
    assert isinstance(ax, Axes)
    return ax


def write_plot(path: FilePath, subject: Any, solution: Solution | None = None) -> None:
    figure = Figure(figsize=(9, 4.5), layout="constrained")
    if _is_a_comparison(subject):
        _panels(figure, subject)
    else:
        plot(subject, solution, figure.subplots())
    write_figure(path, figure)


def _is_a_comparison(subject: Any) -> bool:
    return set(getattr(subject, "columns", ())) >= comparison_plots.COLUMNS


def _comparison(table: Any, ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        return _panels(pyplot.figure(layout="constrained"), table)
    comparison_plots.cactus(ax, table)
    return ax


def _panels(figure: Figure, table: Any) -> Axes:
    figure.set_size_inches(13, 4.2)
    for draw, ax in zip(comparison_plots.PANELS, figure.subplots(1, len(comparison_plots.PANELS))):
        draw(ax, table)
    return figure.axes[0]


def _positions(numbers: ExactArray, name: str) -> tuple[Array, str]:
    """The numbers as floats; or, where floats cannot tell them apart, their place between the extremes."""
    low, high = (numbers.exact(end) for end in numbers.extremes)
    size = max(abs(low), abs(high))
    if size < 10**100 and (low == high or high - low > max(size / 10**9, Fraction(1, 10**100))):
        return numbers.floats(), name
    places = np.array([to_float((number - low) / (high - low or 1)) for number in numbers])
    return places, f"({name} − {decimal_text(low)}) ÷ {decimal_text(high - low or Fraction(1))}"


def _partition(ax: Axes, problem: Problem, labels: Any, title: str) -> None:
    """A lane for each cluster, with its interval and its members."""
    x, name = _positions(problem.values, "value")
    ax.set(xlabel=name, title=title, yticks=[])
    if labels is None:
        ax.scatter(x[:_DOTS], np.zeros(min(problem.n, _DOTS)), color="0.5")
        return
    labels, k = checked_labels(problem, labels), problem.k
    ax.set_title(f"{title}: {decimal_text(evaluate(problem, labels))}")
    sizes, low, high = np.bincount(labels), np.full(k, np.inf), np.full(k, -np.inf)
    np.minimum.at(low, labels, x)
    np.maximum.at(high, labels, x)
    colours = [f"C{c % 10}" for c in range(k)]
    ax.hlines(range(k), low, high, colours, linewidth=2, zorder=2)
    ax.scatter([*low, *high], [*range(k)] * 2, 150 if k <= _LANES else 4, colours * 2, marker="|", zorder=2)
    if k <= _LANES:
        ax.set_yticks(range(k), [f"{c} ({size:,})" for c, size in enumerate(sizes)])
    else:
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(ylabel="cluster (size)" if k <= _LANES else "cluster", ylim=(-0.6, k - 0.2))
    if problem.n <= _DOTS:
        _members(ax, problem, x, labels)
    elif k <= _LANES:
        for c in np.flatnonzero(high - low > np.ptp(x) / 10**5):
            counts, ends = np.histogram(x[labels == c], 1 + int(_BINS * (high[c] - low[c]) / np.ptp(x)))
            ax.stairs(c + 0.7 * counts / counts.max(), ends, baseline=c, fill=True, color=colours[c], alpha=0.5)


def _members(ax: Axes, problem: Problem, x: Array, labels: Array) -> None:
    # Steps of the golden ratio spread neighbours over the lane, so that equal values and edges stay apart.
    y = labels + 0.7 * ((np.argsort(np.argsort(x)) * 0.618 + 0.5) % 1 - 0.5) * (np.bincount(labels)[labels] > 1)
    ax.scatter(x, y, 28, [f"C{c % 10}" for c in labels], edgecolors="white", linewidths=0.5, zorder=3)
    edges, points = problem.edges, np.column_stack([x, y])
    if not 0 < len(edges) <= _EDGES:
        return
    is_cut, lines = labels[edges.tails] != labels[edges.heads], np.stack([points[edges.tails], points[edges.heads]], 1)
    ax.add_collection(LineCollection(list(lines[~is_cut]), colors="0.75", linewidths=0.8, zorder=1, label="edge"))
    ax.add_collection(LineCollection(list(lines[is_cut]), colors="red", linestyles="--", zorder=1, label="cut edge"))
    ax.legend(loc="upper left", fontsize="small")
    for (_, _, weight), line in zip(edges if len(edges) <= 10 else [], lines):
        ax.annotate(decimal_text(weight), tuple(line.mean(axis=0)), fontsize="small", color="0.3")


def _sweep(ax: Axes, sweep: Sweep) -> None:
    ax.set(xlabel="k", title=sweep.objective)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    brackets = {k: (Fraction(s.lower_bound), s.value) for k, s in sweep.items() if s.value is not None}
    if brackets:
        ends, name = _positions(ExactArray.from_fractions([end for pair in brackets.values() for end in pair]), "cost")
        ax.set_ylabel(name)
        ax.plot(list(brackets), ends[1::2], marker="o")
        if any(low < high for low, high in brackets.values()):
            ax.vlines(list(brackets), ends[::2], ends[1::2], "red", label="unproven: down to the lower bound")
            ax.legend()


def _failure(ax: Axes, failure: Failure) -> None:
    finding, problem = failure.finding, failure.problem
    ax.set_axis_off()
    ax.set_title(f"{finding.kind}: {problem.objective}, k={problem.k}", pad=28)
    for left, labels, name in [(0.0, finding.labels, finding.method), (0.55, finding.reference_labels, "reference")]:
        half = ax.inset_axes((left, 0, 0.45, 1))
        try:
            _partition(half, problem, labels, name if labels is not None else f"{name}: no partition")
        except InputError:
            half.set_title(f"{name}: invalid labels")
