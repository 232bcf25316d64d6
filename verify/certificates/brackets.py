"""The certificate of a bracket: anyone's labels, beside the best lower bound that can be written down in the time."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Context
from fractions import Fraction
from typing import Any

from rangeclust.fast_algorithms.search.first_bounds import cheap_bound
from rangeclust.formats.instance import json_number
from rangeclust.formats.options import notes
from rangeclust.problems.evaluate import evaluate
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.exact.numbers import readable
from rangeclust.problems.incumbent import Incumbent
from rangeclust.problems.objectives import MAX_RANGE, PAPERS_SIX
from rangeclust.problems.pieces import pieces_of
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Solution
from rangeclust.runtime.deadline import Deadline, OutOfTime, Within
from rangeclust.runtime.errors import InputError
from rangeclust.verify import check_certificate
from rangeclust.verify.certificates import writing
from rangeclust.verify.certificates.trees import tree_witness

_SHARE_TO_SOLVE = 0.4  # of the time; writing down what a run has proven takes no longer than the run
_CHECKING = 3  # checking a tree is taken to last so many times as long as writing it
_LEAST_SECONDS = 0.02  # worth giving a search
_CLOSE = Fraction(1, 1000)  # of the incumbent: targets that differ by less are not told apart


@dataclass(frozen=True)
class _Witnessed:
    """A lower bound, its witness, and the time that it took to write."""

    bound: Fraction
    witness: writing.Witness
    seconds: float = 0.0


def require_bracketable(problem: Problem) -> None:
    """Every problem of the six objectives has at least its first bound."""
    if problem.definition not in PAPERS_SIX:
        writing.require_certifiable(problem)


def time_to_solve(problem: Problem, deadline: Deadline) -> Deadline:
    """A search must leave time to be repeated for its tree."""
    if writing.needs_a_tree(problem):
        return Within(deadline, deadline.remaining() * _SHARE_TO_SOLVE)
    return Within(deadline, deadline.remaining())


def build(
    problem: Problem,
    labels: Array | None,
    run: Solution,
    deadline: Deadline,
    progress: Callable[[str], None] | None = None,
) -> dict[str, Any]:
    """`run` is what solving gave. With no `labels`, the certificate is of the best partition found."""
    best = Incumbent(problem)
    for known in (labels, run.labels):
        if known is not None:
            best.offer(known)
    if best.labels is None:
        if run.proven:
            return writing.build(problem, run, deadline, progress)  # there is no partition, so no bracket
        raise OutOfTime

    proven = _Witnessed(_first_bound(problem), {"first_bound": True})
    if why := writing.obstacle(problem):
        notes.warning(f"only a first bound is certified, from the gaps and the lightest edges: {why}")
    elif writing.needs_a_tree(problem):
        proven = _by_trees(best, proven, Fraction(min(run.lower_bound, best.value)), deadline, progress)
    elif run.proven:
        proven = _of_the_optimum(problem, run, proven, deadline)

    if labels is None:
        labels = best.labels
    value = Fraction(evaluate(problem, labels))
    if best.value < value:
        notes.warning(f"the labels are not optimal: a partition that costs {readable(best.value)} was found")
    return {
        "format": check_certificate.BRACKET_FORMAT,
        "objective": problem.objective,
        "value": json_number(value),
        "lower_bound": json_number(proven.bound),
        "labels": labels.tolist(),
        "witness": proven.witness,
    }


def _first_bound(problem: Problem) -> Fraction:
    if problem.min_size > 1 and problem.k * problem.n > check_certificate.MOST_SCAN_STEPS:
        problem = problem.replace(min_size=1)  # the checker would not scan the runs, so the bound cannot rest on them
    bound = cheap_bound(problem, pieces_of(problem))
    return bound / problem.k if problem.definition == MAX_RANGE else bound


def _of_the_optimum(problem: Problem, run: Solution, first: _Witnessed, deadline: Deadline) -> _Witnessed:
    try:
        return _Witnessed(Fraction(run.lower_bound), writing.build(problem, run, deadline)["witness"])
    except OutOfTime:
        notes.warning("only a first bound is certified, as the optimum's witness was not ready in time")
    except InputError as error:  # it is too large
        notes.warning(f"only a first bound is certified, as {error}")
    return first


def _by_trees(
    best: Incumbent, proven: _Witnessed, reported: Fraction, deadline: Deadline, progress: Callable[[str], None] | None
) -> _Witnessed:
    """First the bound that the run reported. Then, while a time limit leaves room, bisect up to the incumbent."""
    too_hard: Fraction | float = math.inf  # the least target that has failed
    if reported > proven.bound:
        tree = _tree(best, reported, Within(deadline, 0.9 * deadline.remaining()), progress)
        if tree is None:
            notes.warning(f"the tree for the bound {readable(reported)} passed a limit, so a lower one is certified")
            too_hard = reported
        proven = tree or proven
    if deadline.remaining() == math.inf and too_hard == math.inf:
        return proven

    while proven.bound < best.value and too_hard - proven.bound > _CLOSE * best.value:
        # The tree in hand, or the next one, has to be checked in the time too.
        seconds = min(deadline.remaining() / (1 + _CHECKING), deadline.remaining() - _CHECKING * proven.seconds)
        if seconds < max(proven.seconds, _LEAST_SECONDS):
            break
        target = _next_target(proven.bound, Fraction(min(too_hard, best.value)))
        if tree := _tree(best, target, Within(deadline, seconds), progress):
            proven = tree
        else:
            too_hard = target
    return proven


def _next_target(low: Fraction, high: Fraction) -> Fraction:
    """About halfway, in few digits. Halving alone would never reach the top."""
    if high - low <= _CLOSE * high:
        return high
    middle = (low + high) / 2
    return Fraction(Context(prec=6).divide(middle.numerator, middle.denominator))


def _tree(
    best: Incumbent, target: Fraction, deadline: Deadline, progress: Callable[[str], None] | None
) -> _Witnessed | None:
    """The tree for this target, or for the optimum if that is lower. None if it passes a limit of time or size."""
    while True:
        started, target = time.monotonic(), Fraction(min(target, best.value))
        try:
            witness = tree_witness(best, target, deadline, progress) if target > 0 else {}
        except (OutOfTime, InputError):
            return None
        if best.value >= target:
            return _Witnessed(target, witness, time.monotonic() - started)
