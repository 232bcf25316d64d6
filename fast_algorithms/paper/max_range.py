"""Max range: O(log n) for k=2 and O(n log³ n) otherwise, on sorted values."""

from bisect import bisect_right
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import islice

from rangeclust.fast_algorithms.paper.line import Line
from rangeclust.fast_algorithms.paper.selection import select_difference
from rangeclust.problems.exact.arrays import packed
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import TIME_LIMIT, Claim
from rangeclust.runtime.deadline import Deadline, OutOfTime


def max_range(problem: Problem, deadline: Deadline) -> Claim:
    line = Line.of(problem)
    return line.claim(*halves(line.alpha)) if problem.k == 2 else _algorithm_3(line, problem.k, deadline)


def halves(alpha: list[int]) -> tuple[list[int], int]:
    """Split at the midpoint of the extremes. Repair: the upper range begins after the split."""
    start = min(bisect_right(alpha, (alpha[0] + alpha[-1]) // 2), len(alpha) - 1)
    return [start], max(alpha[start - 1] - alpha[0], alpha[-1] - alpha[start])


def greedy_cover(alpha: list[int], z: int, k: int) -> list[int]:
    """Where the runs of range at most z begin, after the first. k of them means that z is infeasible."""
    starts = [0]
    while len(starts) <= k and (start := bisect_right(alpha, alpha[starts[-1]] + z)) < len(alpha):
        starts.append(start)
    return starts[1:]


def padded(starts: list[int], n: int, k: int) -> list[int]:
    """Repair: the greedy cover may need fewer than k runs, and splitting one raises no range."""
    used = set(starts)
    return sorted([*starts, *islice((p for p in range(1, n) if p not in used), k - 1 - len(starts))])


def _algorithm_3(line: Line, k: int, deadline: Deadline) -> Claim:
    """Binary search over the ranks of the pairwise differences.

    Repairs: ranks ascend, the answer is the last feasible z, and the optimum may be 0.
    """
    alpha, n = line.alpha, len(line.alpha)
    difference: Callable[[int], int] = partial(select_difference, packed(alpha), deadline=deadline)
    feasible, infeasible = alpha[-1] - alpha[0], -1
    low, high = 0, n * (n - 1) // 2 - 1
    if len(greedy_cover(alpha, 0, k)) < k:
        feasible = high = 0
    try:
        while low < high:
            middle = (low + high) // 2
            if len(greedy_cover(alpha, z := difference(middle), k)) < k:
                high, feasible = middle, z
            else:
                low, infeasible = middle + 1, z
    except OutOfTime:
        labels = line.runs(padded(greedy_cover(alpha, feasible, k), n, k))
        return Claim(labels, Fraction(infeasible + 1, line.scale), TIME_LIMIT)
    return line.claim(padded(greedy_cover(alpha, feasible, k), n, k), feasible)
