"""Method `auto`: the first method that fits."""

from rangeclust.methods.table import METHODS
from rangeclust.problems.deadline import Deadline
from rangeclust.problems.errors import InputError
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Claim


def auto(problem: Problem, deadline: Deadline) -> tuple[str, Claim]:
    """The method's name, and its result."""
    for name in ("fast", "cpsat", "brute"):
        refusal = METHODS[name].refusal(problem)
        if refusal is None:
            return name, METHODS[name].run(problem, deadline)
    raise InputError(f"no method fits this {problem.objective}. Only brute knows the objective, and {refusal}")
