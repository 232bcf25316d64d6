"""Running one method on one problem."""

import time
from dataclasses import replace

from rangeclust.methods.auto import auto
from rangeclust.methods.table import METHODS, Method
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Solution, settle
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InputError, quoted


def solve(problem: Problem, method: str = "auto", time_limit: float | None = None) -> Solution:
    """Solve a problem exactly, or bracket its optimum if `time_limit` seconds are not enough.

    A method that does not fit the problem raises `InputError`, and one that fails raises `SolverError`.
    """
    return solve_by(problem, method, Deadline(time_limit))


def solve_by(problem: Problem, method: str, deadline: Deadline) -> Solution:
    started = time.perf_counter()
    if method == "auto":
        method, claim = auto(problem, deadline)
    elif refusal := method_named(method).refusal(problem):
        raise InputError(f"method {method} does not fit this problem: {refusal}")
    else:
        claim = METHODS[method].run(problem, deadline)
    solution = settle(problem, claim, method)
    return replace(solution, seconds=time.perf_counter() - started, caveat=METHODS[method].caveat(problem))


def method_named(name: str) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"unknown method {quoted(name)}: use one of {', '.join(METHODS)}")
    return METHODS[name]
