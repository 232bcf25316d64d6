"""Range sum and weighted range sum, each in O(n) on sorted values."""

from fractions import Fraction
from itertools import pairwise

from rangeclust.fast_algorithms.paper.line import Line
from rangeclust.fast_algorithms.paper.selection import select
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Claim
from rangeclust.runtime.deadline import Deadline


def range_sum(problem: Problem, deadline: Deadline) -> Claim:
    """Split at the k-1 widest gaps: one scan for k=2, and Algorithm 2 otherwise."""
    line = Line.of(problem)
    gaps = [b - a for a, b in pairwise(line.alpha)]
    chosen = [gaps.index(max(gaps))] if problem.k == 2 else widest(gaps, problem.k - 1)
    return line.claim([i + 1 for i in chosen], sum(gaps) - sum(gaps[i] for i in chosen))


def widest(gaps: list[int], count: int) -> list[int]:
    """Ascending indices of the `count` widest gaps. Repair: of those tied for last, take only enough."""
    if count == 0:
        return []
    threshold = select(gaps, len(gaps) - count)
    spare = count - sum(gap > threshold for gap in gaps)
    tied = set([i for i, gap in enumerate(gaps) if gap == threshold][:spare])
    return [i for i, gap in enumerate(gaps) if gap > threshold or i in tied]


def weighted_range_sum(problem: Problem, deadline: Deadline) -> Claim:
    """Scan every split. Repair: either side may be the one that carries gamma."""
    line, gamma = Line.of(problem), problem.range_weight(1, 1)
    alpha, full, reduced = line.alpha, gamma.denominator, gamma.numerator
    cost, low_label, start = min(
        (low * (alpha[p - 1] - alpha[0]) + high * (alpha[-1] - alpha[p]), low_label, p)
        for low_label, (low, high) in enumerate([(full, reduced), (reduced, full)])
        for p in range(1, len(alpha))
    )
    return Claim(line.runs([start]) ^ low_label, Fraction(cost, full * line.scale))
