"""The NP-hard cut objectives, exactly and with no solver.

The search runs in floats and prunes only beyond a margin that covers their error. Each partition that it
reaches is scored by the definition. If many are too close to call, it starts again in whole numbers.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from rangeclust.fast_algorithms.adjacency import adjacency
from rangeclust.fast_algorithms.heuristics.local_search import local_search
from rangeclust.fast_algorithms.kernels import runner
from rangeclust.fast_algorithms.search.tree import DONE, LEAF, SearchInput, Tree, search
from rangeclust.fast_algorithms.search.units import Units, units_for
from rangeclust.problems.deadline import Deadline
from rangeclust.problems.exact_array import Array, total
from rangeclust.problems.incumbent import Incumbent
from rangeclust.problems.objectives import NORMALIZED_RANGE_CUT, RANGE_CUT, require_served
from rangeclust.problems.pieces import Pieces, components, pieces_of
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import INFEASIBLE, SIZE_LIMIT, TIME_LIMIT, Claim

SERVED = (RANGE_CUT, NORMALIZED_RANGE_CUT)
MAX_NUMBERS = 50_000_000  # in the stack of flows, and in the work of one bound
CLOSE_CALLS = 200
_INTERPRETED_WORK = 30_000_000  # a second or two
_MOMENT = 100_000_000  # the work between two looks at the clock
_SLOWDOWN = 50  # of interpreted code


def branch_and_bound(problem: Problem, deadline: Deadline, effort: float = math.inf) -> Claim:
    """`effort` caps the work in steps of the inner loops: unlike a time limit, it ends every run at one point."""
    start = local_search(problem, deadline)
    return INFEASIBLE if start is None else improve(problem, start, deadline, effort)


def improve(problem: Problem, start: Array, deadline: Deadline, effort: float = math.inf) -> Claim:
    require_served(problem.definition, SERVED, "the branch and bound")
    best, k = Incumbent(problem), problem.k
    pieces = _unbreakable(pieces_of(problem), Fraction(best.offer(start)) * problem.integers.scale)
    if len(pieces) <= k or k == 1:
        if len(pieces) == k:
            best.offer(pieces.of)
        return best.claim()
    floor = _cheap_bound(problem, pieces)
    if floor >= best.value:
        return best.claim()
    values = problem.n if problem.normalizer is not None else len(pieces)
    work = k * (values**2 // 2 + 10 * len(pieces.tails) + 20 * len(pieces))
    if max(work, 2 * k * len(pieces) * len(pieces.tails)) > MAX_NUMBERS:
        return best.claim(floor, SIZE_LIMIT)
    search = _TreeWalk(best, pieces, values, work, exact=False)
    while not search.done:
        if search.close_calls == CLOSE_CALLS and not search.units.exact:
            effort -= search.spent
            search = _TreeWalk(best, pieces, values, work * _SLOWDOWN, exact=True)
        if deadline.expired() or search.spent >= effort:
            return best.claim(max(floor, search.bound()), TIME_LIMIT)
        search.advance(effort)
    return best.claim()


class _TreeWalk:
    """One run through the tree. It starts interpreted, and moves to compiled code once that is worth the wait."""

    def __init__(self, best: Incumbent, pieces: Pieces, values: int, work: int, *, exact: bool) -> None:
        self.best, self.pieces, self.work = best, pieces, work
        self.units = units_for(best.problem, pieces, exact, Fraction(best.value))
        instance = _instance(best.problem, pieces, self.units)
        self.arrays = self.state = (instance, _tree(instance, values))
        self.close_calls, self.spent, self.done = 0, 0, False

    def advance(self, effort: float) -> None:
        """Search for a moment, or up to the next partition."""
        large = self.spent + self.work * len(self.pieces) > _INTERPRETED_WORK
        kernel = runner(search, large=large, fits=not self.units.exact)
        if kernel is search and self.state is self.arrays:
            self.state = _listed(self.arrays[0]), _listed(self.arrays[1])
        elif kernel is not search and self.state is not self.arrays:
            for array, listed in zip(self.arrays[1], self.state[1]):
                array[...] = listed
            self.state = self.arrays
        steps = min(_MOMENT / (_SLOWDOWN if kernel is search else 1), effort - self.spent) / self.work
        taken, outcome = kernel(*self.state, self.units.cutoff(Fraction(self.best.value)), math.ceil(steps))
        self.spent, self.done = self.spent + taken * self.work, outcome == DONE
        if outcome == LEAF:
            before = self.best.value
            self.close_calls += self.best.offer(np.array(self.state[1].labels)[self.pieces.of]) >= before

    def bound(self) -> Fraction:
        """A lower bound on every partition that is still to come."""
        t = self.state[1]
        return self.units.at_most(next((t.floor[d] for d in range(t.depth[0]) if t.untried[d]), t.floor[t.depth[0]]))


def _listed(tables: Any) -> Any:
    return type(tables)(*(table.tolist() if isinstance(table, np.ndarray) else table for table in tables))


def _unbreakable(pieces: Pieces, budget: Fraction) -> Pieces:
    """Contract the edges that a better partition cannot afford, and number the pieces by least value."""
    heavy = pieces.weights >= math.ceil(budget)
    pieces = pieces.merged(components(len(pieces), pieces.tails[heavy], pieces.heads[heavy]))
    return pieces.merged(np.argsort(np.argsort(pieces.least, kind="stable")))


def _splits(pieces: Pieces) -> tuple[Array, Array]:
    """The distinct values that bound pieces, and each gap between them, as 0 where a piece spans it."""
    levels = np.unique(np.concatenate([pieces.least, pieces.greatest]))
    begun, ended = (np.searchsorted(np.sort(ends), levels[:-1], "right") for ends in (pieces.least, pieces.greatest))
    return levels, np.where(begun > ended, 0, np.diff(levels))


def _cheap_bound(problem: Problem, pieces: Pieces) -> Fraction:
    """For any size: all gaps but k-1 are paid at the best rate, and each cluster past the components cuts an edge."""
    k, f = problem.k, problem.normalizer
    levels, splits = _splits(pieces)
    covered = Fraction(int(levels[-1]) - total(np.sort(splits)[::-1][: k - 1]))
    if f is not None:
        covered /= f(problem.n - k + 1) if isinstance(f.spec, str) else max(f.spec[: problem.n - k + 1])
    cuts = max(k - 1 - int(components(len(pieces), pieces.tails, pieces.heads).max()), 0)
    return (covered + total(np.sort(pieces.weights)[:cuts])) / problem.integers.scale


def _instance(problem: Problem, pieces: Pieces, units: Units) -> SearchInput:
    graph, (levels, splits), kind = adjacency(pieces), _splits(pieces), object if units.exact else np.float64
    rounded = levels.astype(object) // units.value
    weights = graph.weights.astype(object) * units.weight.denominator // units.weight.numerator
    return SearchInput(
        k=problem.k,
        by_size=problem.normalizer is not None,
        never=units.never,
        rate=np.array(units.rate, kind),
        sizes=pieces.sizes if problem.normalizer is not None else np.ones_like(pieces.sizes),
        least=np.searchsorted(levels, pieces.least),
        greatest=np.searchsorted(levels, pieces.greatest),
        levels=rounded.astype(kind),
        splits=np.where(splits > 0, np.diff(rounded), 0).astype(kind),
        first=graph.first,
        heads=graph.heads,
        weights=weights.astype(kind),
        reverse=graph.reverse,
    )


def _tree(g: SearchInput, values: int) -> Tree:
    """At the root, where the first piece is about to open the first cluster."""
    n, k = len(g.sizes), g.k
    indices = {"depth": 1, "choices": (n, k)}
    indices |= dict.fromkeys(("piece", "untried", "labels", "free", "queue", "via"), n)
    indices |= dict.fromkeys(("size", "low", "high"), k)
    numbers = {"floor": n, "residual": (n + 1, k, len(g.heads)), "flow": (n + 1, k)}
    numbers |= dict.fromkeys(("ordered", "window", "price", "cheapest"), values + 1)
    t = Tree(
        **{name: np.zeros(shape, np.int64) for name, shape in indices.items()},
        **{name: np.zeros(shape, g.levels.dtype) for name, shape in numbers.items()},
    )
    t.labels[:], t.untried[0] = -1, 1
    return t
