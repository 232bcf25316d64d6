"""Range cut for k=2 when some nodes are pinned to each side."""

import math
from fractions import Fraction

import numpy as np

from rangeclust.fast_algorithms.cut.pinned_cut import pinned_cut
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.incumbent import Incumbent
from rangeclust.problems.objectives import RANGE_CUT, require_served
from rangeclust.problems.pieces import components, pieces_of
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import INFEASIBLE, TIME_LIMIT, Solution, settle
from rangeclust.runtime.deadline import Deadline, OutOfTime


def solve_pinned(problem: Problem, first: Array, second: Array, deadline: Deadline) -> Solution:
    """The best partition that holds the nodes `first` on one side and `second` on the other."""
    require_served(problem.definition, [RANGE_CUT], "the pinned cut")
    pieces, scale = pieces_of(problem), problem.integers.scale
    ties = np.concatenate([np.stack([pins[1:], pins[:-1]]) for pins in (pieces.of[first], pieces.of[second])], axis=1)
    pieces = pieces.merged(components(len(pieces), *ties))
    source, sink = int(pieces.of[first[0]]), int(pieces.of[second[0]])
    if source == sink:
        return settle(problem, INFEASIBLE, "fast")
    best = Incumbent(problem)
    for end in (source, sink):
        best.offer(pieces.of == end)
    try:
        cut = pinned_cut(pieces, source, sink, math.ceil(best.value * scale), deadline)
    except OutOfTime:
        spans = sum(int(pieces.greatest[end] - pieces.least[end]) for end in (source, sink))
        return settle(problem, best.claim(Fraction(spans, scale), TIME_LIMIT), "fast")
    if cut.side is not None:
        best.offer(cut.side[pieces.of])
    return settle(problem, best.claim(Fraction(cut.bound, scale)), "fast")
