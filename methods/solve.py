"""Running one method on one problem."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from rangeclust.methods.auto import auto
from rangeclust.methods.table import METHODS, Method
from rangeclust.problems.course import Course, Step, following
from rangeclust.problems.evaluate import checked_labels, evaluate
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.exact.numbers import to_count, to_fraction
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import OPTIMALITY_GAP, TIME_LIMIT, Claim, Solution, settle
from rangeclust.runtime.deadline import Deadline, Within
from rangeclust.runtime.errors import InputError, SolverError, quoted


def solve(
    problem: Problem,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    seed: int = 0,
    start: Any = None,
    gap: Any = 0,
) -> Solution:
    """Solve a problem exactly, or bracket its optimum if `time_limit` seconds are not enough.

    `seed` varies the heuristics and CP-SAT. `start` is labels to begin from, so the answer is never worse. With `gap`,
    a search may stop once its lower bound is within that share of its value. Time for compiling is not counted.
    A method that does not fit the problem raises `InputError`, and one that fails raises `SolverError`.
    """
    return solve_by(problem, method, Deadline(time_limit), seed=seed, start=start, gap=gap)


def solve_by(
    problem: Problem,
    method: str,
    deadline: Deadline,
    *,
    seed: int = 0,
    start: Any = None,
    gap: Any = 0,
    watch: Callable[[Step], None] | None = None,
) -> Solution:
    share = _checked_optimality_gap(gap)
    if share:  # reaching it ends this solve, and not the caller's other work
        deadline = Within(deadline, deadline.remaining())
    course = Course(problem, deadline, checked_seed(seed), _checked_start(problem, start), share, watch)
    with following(course):
        if method == "auto":
            method, claim = auto(problem, deadline)
        elif refusal := method_named(method).refusal(problem):
            raise InputError(f"method {method} does not fit this problem: {refusal}")
        else:
            claim = METHODS[method].run(problem, deadline)
    solution = settle(problem, claim, method)
    if course.start is not None:
        solution = _no_worse_than(problem, course.start, solution)
    value = math.inf if solution.value is None else solution.value
    if solution.reason == TIME_LIMIT and course.is_close_enough(solution.lower_bound, value):
        solution = replace(solution, reason=OPTIMALITY_GAP)
    seconds = course.seconds
    trace = (*course.trace, Step(seconds, solution.lower_bound, value))
    return replace(solution, seconds=seconds, caveat=METHODS[method].caveat(problem), stats=course.stats, trace=trace)


def _no_worse_than(problem: Problem, start: Array, solution: Solution) -> Solution:
    """Not every method can begin from a start."""
    cost = evaluate(problem, start)
    if solution.value is not None and solution.value <= cost:
        return solution
    if solution.lower_bound <= cost:
        return settle(problem, Claim(start, solution.lower_bound, solution.reason), solution.method)
    if METHODS[solution.method].caveat(problem):  # its bound was only its opinion, and the start refutes that
        return settle(problem, Claim(start, Fraction(0), "the start beats the method's own claim"), solution.method)
    raise SolverError(f"{solution.method} holds that nothing is as cheap as the start")


def checked_seed(seed: object) -> int:
    if not 0 <= to_count(seed, "the seed") < 2**31:
        raise InputError(f"the seed is {quoted(seed)}, but must be from 0 to {2**31 - 1:,}")
    return to_count(seed, "the seed")


def _checked_optimality_gap(gap: Any) -> Fraction:
    share = to_fraction(gap, "the optimality gap")
    if not 0 <= share <= 1:
        raise InputError(f"the optimality gap is {quoted(gap)}, but must be a share from 0 to 1, such as 0.05")
    return share


def _checked_start(problem: Problem, start: Any) -> Array | None:
    if start is None:
        return None
    try:
        labels = checked_labels(problem, start.labels if isinstance(start, Solution) else start).copy()
        cost = evaluate(problem, labels)
    except InputError as error:
        raise InputError(f"the start is no partition of this problem: {error}") from None
    if cost == math.inf:
        raise InputError("the start cuts an infinite edge")
    return labels


def method_named(name: str) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"unknown method {quoted(name)}: use one of {', '.join(METHODS)}")
    return METHODS[name]
