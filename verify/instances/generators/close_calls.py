"""Near-ties of the whole objective: one gap or weight is tuned to where the optimal partition changes."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import TypeAlias

import numpy as np

from rangeclust.methods.solve import solve
from rangeclust.methods.table import METHODS, takes_a_search
from rangeclust.problems.evaluate import evaluate
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.problem import Problem
from rangeclust.verify.instances.generators.sketch import NEVER, Sketch

Knob: TypeAlias = Callable[[int], Sketch]  # the sketch with one gap or weight set to this number

_KNOBS_TRIED = 3
_REFINEMENTS = 4
_MOST_FOR_BRUTE = 10
_MOST_FOR_OWN = 8
_MOST_FOR_FAST = 600


def _method(problem: Problem) -> str | None:
    """One that is quick without a time limit, which would make the instance depend on the machine."""
    if problem.n <= (_MOST_FOR_OWN if problem.definition.is_own else _MOST_FOR_BRUTE):
        return "brute"
    if problem.n > _MOST_FOR_FAST or takes_a_search(problem) or METHODS["fast"].refusal(problem):
        return None
    return "fast"


def close_call(rng: Random, sketch: Sketch) -> Sketch:
    """A like sketch whose two best partitions are a step or two from a tie, or the same one if none is found."""
    method = _method(sketch.problem())
    if method is None or sketch.spread == 0:
        return sketch
    for _ in range(_KNOBS_TRIED):
        knob = _knob(rng, sketch)
        tie = _turning_point(knob, 2 * sketch.spread, method)
        if tie is not None:
            return knob(max(tie + rng.choice([-1, 0, 1, 2]), 1))
    return sketch


def _knob(rng: Random, sketch: Sketch) -> Knob:
    finite = np.flatnonzero(sketch.weights != NEVER).tolist()
    if finite and rng.random() < 0.5:
        is_chosen = np.arange(len(sketch.weights)) == rng.choice(finite)
        others = np.where(is_chosen, 0, sketch.weights).astype(object)
        return lambda weight: replace(sketch, weights=others + is_chosen.astype(object) * weight)
    levels = np.unique(sketch.values).tolist()
    gap = rng.randrange(len(levels) - 1)
    is_above = (sketch.values > levels[gap]).astype(object)
    closed = sketch.values - is_above * (levels[gap + 1] - levels[gap])
    return lambda width: replace(sketch, values=closed + is_above * width)


def _turning_point(knob: Knob, high: int, method: str) -> int | None:
    """A setting at which, or just after which, two partitions are both optimal.

    A partition's cost is linear in the setting, or nearly so. So the optima at two settings are taken to tie where
    their lines cross. If a third partition is cheaper there, it replaces the upper one.
    """
    low = 1
    below, above = (solve(knob(setting).problem(), method).labels for setting in (low, high))
    if below is None or above is None:
        return None
    for _ in range(_REFINEMENTS):
        lead_at_low = _excess(knob(low), above, below)
        lead_at_high = _excess(knob(high), below, above)
        if lead_at_low <= 0 or lead_at_high <= 0:
            return None
        crossing = low + int((high - low) * lead_at_low / (lead_at_low + lead_at_high))
        problem = knob(crossing).problem()
        best = solve(problem, method)
        if best.labels is None or best.value == evaluate(problem, below):
            return crossing
        high, above = crossing, best.labels
    return None


def _excess(sketch: Sketch, labels: Array, other_labels: Array) -> Fraction:
    problem = sketch.problem()
    return Fraction(evaluate(problem, labels) - evaluate(problem, other_labels))
