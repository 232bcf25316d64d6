"""`runs`: the best partition into runs of the sorted values, for an objective whose author claims that this is optimal.

It takes up to n²/2 calls of the cost.
"""

from collections.abc import Callable
from fractions import Fraction
from operator import add

import numpy as np

from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import INFEASIBLE, TIME_LIMIT, Claim
from rangeclust.runtime.deadline import Deadline, OutOfTime

NAME = "runs"
MAX_N = 1000
CLAIM = "the objective's claim that some optimum consists of runs"


def limit(problem: Problem) -> str | None:
    if not problem.definition.runs:
        return "the objective does not claim, by runs=True, that some optimum consists of runs"
    return None if problem.n <= MAX_N else f"it is limited to {MAX_N:,} values"


def caveat(problem: Problem) -> str:
    return f"this is the best partition into runs; that no other is cheaper rests on {CLAIM}"


def solve(problem: Problem, deadline: Deadline) -> Claim:
    n, k, least_size = problem.n, problem.k, problem.min_size
    if n < k * least_size:
        return INFEASIBLE
    order = np.argsort(problem.values.data, kind="stable")
    values = tuple(problem.values.take(order))
    combine: Callable[[Fraction, Fraction], Fraction] = max if problem.definition.combine == "max" else add
    # best[end][count]: the least cost of the first `end` values in so many runs, and where the last of them starts
    best: list[dict[int, tuple[Fraction, int]]] = [{} for _ in range(n + 1)]
    best[0][0] = Fraction(0), 0
    try:
        for end in range(least_size, n + 1):
            counts = [k] if end == n else range(max(k - (n - end) // least_size, 1), k)
            for start in range(end - least_size + 1):
                deadline.check()
                usable = [count for count in counts if count - 1 in best[start]]
                cost = problem.definition.cost_of(values[start:end]) if usable else Fraction(0)
                for count in usable:
                    total = combine(best[start][count - 1][0], cost)
                    if count not in best[end] or total < best[end][count][0]:
                        best[end][count] = total, start
    except OutOfTime:
        return Claim(_labels(order, [n * c // k for c in range(k + 1)]), Fraction(0), TIME_LIMIT)
    ends = [n]
    for count in range(k, 0, -1):
        ends.insert(0, best[ends[0]][count][1])
    return Claim(_labels(order, ends), best[n][k][0])


def _labels(order: Array, ends: list[int]) -> Array:
    labels = np.empty(len(order), np.int64)
    labels[order] = np.repeat(np.arange(len(ends) - 1), np.diff(ends))
    return labels
