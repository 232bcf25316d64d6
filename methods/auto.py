"""Method `auto`: the first method that fits."""

from rangeclust.methods.table import METHODS
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Claim
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InputError


def auto(problem: Problem, deadline: Deadline) -> tuple[str, Claim]:
    """The method's name, and its result."""
    names = ("subsets", "runs", "brute") if problem.definition.is_own else ("fast", "cpsat", "brute")
    refusals = []
    for name in names:
        refusal = METHODS[name].refusal(problem)
        if refusal is None:
            return name, METHODS[name].run(problem, deadline)
        refusals.append(f"Not {name}: {refusal}")
    raise InputError(". ".join([f"no method fits this {problem.objective} of {problem.n:,} values", *refusals]))
