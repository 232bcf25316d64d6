"""Method `auto`: which method to run, and when to hand over to another."""

from rangeclust.fast_algorithms.search.branch_and_bound import branch_and_bound, improve
from rangeclust.methods.table import METHODS, np_hard
from rangeclust.models.cpsat import CPSAT
from rangeclust.models.strategies import strengthened
from rangeclust.problems.deadline import Deadline, Within
from rangeclust.problems.errors import InputError
from rangeclust.problems.evaluate import evaluate
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import TIME_LIMIT, Claim

# One to five seconds. The search ends most instances far sooner; on the rest, CP-SAT is often the quicker.
SEARCH_EFFORT = 10**10


def auto(problem: Problem, deadline: Deadline) -> tuple[str, Claim]:
    """The name of the method that gave the lower bound, and the result."""
    if not np_hard(problem):
        name = _first_that_fits(problem)
        return name, METHODS[name].run(problem, deadline)
    claims = [("fast", branch_and_bound(problem, Within(deadline, deadline.remaining() / 2), SEARCH_EFFORT))]

    def is_open() -> bool:
        last = claims[-1][1]
        return last.gap is not None and last.lower_bound < evaluate(problem, last.labels) and not deadline.expired()

    if is_open():
        claims.append(("cpsat", strengthened(problem, deadline, CPSAT, claims[-1][1].labels)))
    if is_open() and claims[0][1].gap == TIME_LIMIT:  # CP-SAT gave up on the size or the numbers
        claims.append(("fast", improve(problem, claims[-1][1].labels, deadline)))
    name, tightest = max(claims, key=lambda named: named[1].lower_bound)
    return name, Claim(claims[-1][1].labels, tightest.lower_bound, claims[-1][1].gap)


def _first_that_fits(problem: Problem) -> str:
    for name in ("fast", "cpsat", "brute"):
        refusal = METHODS[name].refusal(problem)
        if refusal is None:
            return name
    raise InputError(f"no method fits this {problem.objective}. Only brute knows the objective, and {refusal}")
