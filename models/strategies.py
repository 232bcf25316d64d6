"""The two ways to solve a problem by integer programming: plain, and strengthened."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import islice

from rangeclust.models.formulation import formulate
from rangeclust.models.minimize import minimize
from rangeclust.models.program import TooLarge
from rangeclust.models.rounding import Backend
from rangeclust.models.sizes import SERVED as SIZES_SERVED
from rangeclust.models.sizes import cluster_bounds, size_vectors
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.incumbent import Incumbent
from rangeclust.problems.pieces import Pieces, nodes_of, pieces_of
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import INFEASIBLE, SIZE_LIMIT, TIME_LIMIT, Claim
from rangeclust.runtime.deadline import Deadline, OutOfTime

MAX_VECTORS = 20_000
MAX_PIECES_FOR_VECTORS = 5_000


def plain(problem: Problem, deadline: Deadline, backend: Backend, *, tight: bool = False) -> Claim:
    """One model over the nodes as given, with no start, no contraction and no bound from outside.

    It leaves out the tightening rows too, unless asked, so that a fault in them would show as a disagreement.
    """
    best = Incumbent(problem)
    return best.claim(*_one_model(nodes_of(problem), None, best, backend, deadline, tight=tight))


def strengthened(problem: Problem, deadline: Deadline, backend: Backend, start: Array | None = None) -> Claim:
    """Contract infinite edges, cut off at `start`, and solve only the vectors of sizes that could win."""
    pieces, best = pieces_of(problem), Incumbent(problem)
    if len(pieces) < problem.k:
        return INFEASIBLE
    if start is not None:
        best.offer(start)
    if problem.definition in SIZES_SERVED and len(pieces) <= MAX_PIECES_FOR_VECTORS:
        try:
            bounds = cluster_bounds(problem, pieces, deadline)
            found = size_vectors(bounds, problem.n, problem.k, best.value, deadline)
            vectors = sorted(islice(found, MAX_VECTORS))
        except OutOfTime:
            return best.claim(Fraction(0), TIME_LIMIT)
        if len(vectors) < MAX_VECTORS:
            return _model_per_vector(pieces, vectors, best, backend, deadline)
    return best.claim(*_one_model(pieces, None, best, backend, deadline))


def _model_per_vector(
    pieces: Pieces,
    vectors: list[tuple[Fraction, tuple[int, ...]]],
    best: Incumbent,
    backend: Backend,
    deadline: Deadline,
) -> Claim:
    unexplored: Fraction | float = math.inf
    reason = None
    for cheap, sizes in vectors:  # in ascending order of their cheap bounds
        if cheap >= best.value:
            break
        if reason in (TIME_LIMIT, SIZE_LIMIT):
            return best.claim(min(unexplored, cheap), reason)
        bound, stopped_by = _one_model(pieces, sizes, best, backend, deadline)
        unexplored, reason = min(unexplored, max(bound, cheap)), stopped_by or reason
    return best.claim(unexplored, reason)


def _one_model(
    pieces: Pieces,
    sizes: Sequence[int] | None,
    best: Incumbent,
    backend: Backend,
    deadline: Deadline,
    *,
    tight: bool = True,
) -> tuple[Fraction | float, str | None]:
    if best.value == 0:
        return Fraction(0), None
    try:
        model = formulate(best.problem, pieces, deadline, sizes, tight=tight)
    except OutOfTime:
        return Fraction(0), TIME_LIMIT
    except TooLarge:
        return Fraction(0), SIZE_LIMIT
    return minimize(model, backend, best)
