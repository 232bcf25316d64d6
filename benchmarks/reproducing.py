"""A few lines that show a library's failure without rangeclust, and running them in a fresh interpreter."""

import json
import signal
import subprocess
import sys
from dataclasses import dataclass

from benchmarks.adapters import renumbered
from benchmarks.float_limits import cost

_SECONDS = 120  # enough for a library that compiles itself

_CLUSTERS = "clusters = lambda labels: [[Fraction(v) for v, c in zip(values, labels) if c == d] for d in set(labels)]"
# Each objective again, in the standard library alone: its imports, and then its lines.
_COSTS = {
    "k-means": (
        ["from fractions import Fraction", "from statistics import pvariance"],
        [_CLUSTERS, "cost = lambda labels: sum(len(c) * pvariance(c) for c in clusters(labels))"],
    ),
    "k-medians": (
        ["from fractions import Fraction", "from statistics import median"],
        [_CLUSTERS, "cost = lambda labels: sum(abs(v - median(c)) for c in clusters(labels) for v in c)"],
    ),
    "number-partitioning": (
        ["from fractions import Fraction"],
        [_CLUSTERS, "cost = lambda labels: max(map(sum, clusters(labels)))"],
    ),
    "minimum-cut": (
        ["from fractions import Fraction"],
        ["cost = lambda labels: sum(Fraction(w) for i, j, w in edges if labels[i] != labels[j])"],
    ),
}


@dataclass(frozen=True)
class Reproduction:
    """Lines that were seen to show a failure. `labels` are the library's, if it gave any."""

    source: str
    symptom: str
    labels: list[int] | None


def _calling(adapter, problem):
    # The formatter writes 1e18 where Python writes 1e+18, and it checks the page's code blocks.
    inputs = [f"{name} = {value!r}".replace("e+", "e") for name, value in adapter.inputs(problem).items()]
    return [f"import {adapter.package}", "", *inputs, adapter.call]


def _run(lines):
    """The last line that they print, and how they fail if they do."""
    try:
        command = [sys.executable, "-I", "-c", "\n".join(lines)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        return None, f"no answer in {_SECONDS} s"
    if done.returncode < 0:
        return None, signal.Signals(-done.returncode).name
    if done.returncode > 0:
        return None, done.stderr.splitlines()[-1]
    return done.stdout.splitlines()[-1], None


def answer_afresh(adapter, problem):
    """The library's labels, or else how it fails."""
    printed, error = _run([*_calling(adapter, problem), "print([int(label) for label in labels])"])
    return (None, error) if error else (renumbered(json.loads(printed)), None)


def reproduction(adapter, failure):
    """Lines that fail as the campaign's case did, or None if a fresh interpreter does not bear that out."""
    problem, finding = failure.problem, failure.finding
    lines = _calling(adapter, problem)
    labels, error = answer_afresh(adapter, problem)
    if error:
        # The campaign must have met the same error, or else these lines are what is broken.
        is_the_same = error in finding.message or (finding.kind == "hang" and error.startswith("no answer"))
        return Reproduction("\n".join([*lines, f"# {error}"]), f"ends in `{error}`", None) if is_the_same else None
    count, value = len(set(labels)), cost(problem, labels)
    if finding.kind == "invalid-labels" and count != problem.k:
        symptom = f"gives {count} cluster{'s' * (count > 1)} for k={problem.k}"
        lines.append("print(len(set(labels)))")
        expected = str(count)
    elif finding.kind == "not-optimal" and value > finding.reference_value:
        symptom = "misses the optimum"
        imports, definitions = _COSTS[problem.objective]
        lines = [*imports, *lines, *definitions, f"print(cost(labels), cost({finding.reference_labels}))"]
        expected = f"{value} {finding.reference_value}"
    else:
        return None
    if _run(lines) != (expected, None):
        return None
    return Reproduction("\n".join(lines) + f"  # {expected}", symptom, labels)
