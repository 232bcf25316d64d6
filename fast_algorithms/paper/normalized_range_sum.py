"""Normalized range sum for non-decreasing f: O(n) for k=2, and the O(n²k) recursion otherwise.

Repair: ties are not perturbed, since no fixed ε is small enough once ranges are divided by sizes.
"""

from fractions import Fraction

from rangeclust.fast_algorithms.paper.line import Line
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import TIME_LIMIT, Claim
from rangeclust.runtime.deadline import Deadline


def normalized_range_sum(problem: Problem, deadline: Deadline) -> Claim:
    line, n, k = Line.of(problem), problem.n, problem.k
    alpha = line.alpha

    def run(first: int, end: int) -> Fraction:
        return (alpha[end - 1] - alpha[first]) * problem.range_weight(0, end - first)

    # cost[p] is the paper's Q(p, j): the best split of the first p values into j runs.
    cost = {0: Fraction(0)}
    previous: list[dict[int, int]] = []
    for j in range(1, k + 1):
        layer, came_from = {}, {}
        # The last layer needs only p = n, which makes k=2 the paper's single scan.
        for p in range(j, n - k + j + 1) if j < k else [n]:
            if deadline.expired():
                return Claim(line.runs(range(1, k)), Fraction(0), TIME_LIMIT)
            layer[p], came_from[p] = min((q + run(first, p), first) for first, q in cost.items() if first < p)
        cost = layer
        previous.append(came_from)
    starts = [n]
    for came_from in previous[:0:-1]:
        starts.append(came_from[starts[-1]])
    return line.claim(starts[:0:-1], cost[n])
