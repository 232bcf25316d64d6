"""Range cut for k=2 in one maximum flow and one global cut.

Take a least value s and a greatest value t. Either they are apart, which is a pinned cut, or they are together,
and the cost is the whole range R plus the range and the edges of the other cluster.
"""

import math
from fractions import Fraction

import numpy as np

from rangeclust.fast_algorithms.cut.inner_cut import InnerCut
from rangeclust.fast_algorithms.cut.max_flow import max_flow
from rangeclust.fast_algorithms.cut.pinned_cut import pinned_cut
from rangeclust.problems.exact.arrays import Array, total
from rangeclust.problems.incumbent import Incumbent
from rangeclust.problems.pieces import Pieces, pieces_of
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import INFEASIBLE, TIME_LIMIT, Claim
from rangeclust.runtime.deadline import Deadline, OutOfTime

_SHORT_CHAINS = 64  # values for each gap; with more, the chains cost less than a bare flow that settles nothing


def extremes(problem: Problem) -> tuple[int, int]:
    """Two different nodes, of least and of greatest value."""
    values = problem.integers.values
    return int(values.argmin()), problem.n - 1 - int(values[::-1].argmax())


def with_extremes_merged(pieces: Pieces, s: int, t: int, best: int) -> InnerCut:
    group = np.arange(len(pieces))
    if s != t:
        group[max(s, t) :] -= 1
        group[max(s, t)] = min(s, t)
    return InnerCut(pieces.merged(group), min(s, t), best)


def _edges_alone_suffice(
    problem: Problem, pieces: Pieces, ends: tuple[int, int], best: int, deadline: Deadline
) -> bool:
    """True if a flow on the bare graph, which is far quicker, shows that parting the ends cannot beat `best`.

    Two intervals cover all but one gap, and the cut is at least any flow between the ends.
    """
    ascending = problem.integers.values[np.argsort(problem.values.data)]
    gaps = np.diff(ascending)
    if np.count_nonzero(gaps) * _SHORT_CHAINS < problem.n:
        return False
    needed = best - int(ascending[-1]) + int(gaps.max())
    tails, heads = np.append(pieces.tails, pieces.heads), np.append(pieces.heads, pieces.tails)
    weights = np.tile(pieces.weights, 2)
    if any(total(weights[tails == end]) < needed for end in ends):
        return False
    return max_flow(len(pieces), tails, heads, weights, ends, needed, deadline).value == needed


def two_way_cut(problem: Problem, deadline: Deadline) -> Claim:
    pieces, scale = pieces_of(problem), problem.integers.scale
    if len(pieces) < 2:
        return INFEASIBLE
    s, t = (int(pieces.of[node]) for node in extremes(problem))
    whole = int(pieces.greatest[t])
    # Peeling one piece off gives a first partition, and keeps the flow small.
    first = Incumbent(problem)
    for piece in dict.fromkeys([s, t, int(pieces.alone().argmin())]):
        first.offer(pieces.of == piece)
    labels: Array | None = first.labels
    best, bound, inner = math.ceil(first.value * scale), 0, None
    try:
        if s != t and not _edges_alone_suffice(problem, pieces, (s, t), best, deadline):
            apart = pinned_cut(pieces, s, t, best, deadline)
            if apart.side is not None:
                best, labels = apart.bound, ~apart.side[pieces.of]
        bound = min(best, whole)
        if best > whole:
            inner = with_extremes_merged(pieces, s, t, best - whole)
            inner.search(deadline)
            best = whole + inner.best
        bound, reason = best, None
    except OutOfTime:
        reason = TIME_LIMIT
    return Claim(labels if inner is None or inner.inside is None else inner.inside, Fraction(bound, scale), reason)
