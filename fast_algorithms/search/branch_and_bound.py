"""The NP-hard objectives, exactly and with no solver. docs/search.md explains the search and proves its bounds.

Three things take turns: the search that proves the optimum, the heuristics, and searches with a lower cutoff, which
raise the lower bound in case time runs out. Turns are measured in work, not time, so a run that ends with a proof is
the same every time.
"""

import math
from fractions import Fraction
from itertools import count, islice

from rangeclust.fast_algorithms.heuristics.local_search import further_tries, local_search
from rangeclust.fast_algorithms.search.dual_ascent import DualAscent, takes_frames
from rangeclust.fast_algorithms.search.first_bounds import above_any_cost, cheap_bound
from rangeclust.fast_algorithms.search.frames import Frames
from rangeclust.fast_algorithms.search.tree import TreeSearch
from rangeclust.problems.course import course_of
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.incumbent import Incumbent
from rangeclust.problems.objectives import (
    NORMALIZED_RANGE_CUT,
    NORMALIZED_RANGE_SUM,
    RANGE_CUT,
    WEIGHTED_RANGE_SUM,
    require_served,
)
from rangeclust.problems.pieces import Pieces, pieces_of
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import INFEASIBLE, SIZE_LIMIT, TIME_LIMIT, Claim
from rangeclust.runtime.deadline import Deadline

SERVED = (RANGE_CUT, NORMALIZED_RANGE_CUT, NORMALIZED_RANGE_SUM, WEIGHTED_RANGE_SUM)
MAX_NUMBERS = 20_000_000  # k times the values and edges
MAX_N_BY_SIZE = 70_000  # where a range's price depends on a size: the first table of windows takes n²/2 steps

_TURN = 2_000_000  # work
_WORK_OF_A_TRY, _MORE_FOR_EACH_PIECE = 150_000, 15  # and for each edge
_EARLY_TURNS = 24  # in which an improvement is worth a fresh start
_EVERY = 8  # the heuristics get one turn in so many, unless they have lately improved; and so does the lower bound
_FIRST_PROBE = 24  # the turn from which the lower bound gets any
_FIRST_ASCENT = 4  # the turn from which frames get any, until they are ready
_ASCENT_TURNS = 8  # for each of the search's
_FAIR_TRY = 0.2  # of the ascent's steps


def branch_and_bound(problem: Problem, deadline: Deadline, effort: float = math.inf) -> Claim:
    """`effort` caps the work: unlike a time limit, it ends every run at one point."""
    require_served(problem.definition, SERVED, "the branch and bound")
    return improve(problem, local_search(problem, deadline), deadline, effort)


def is_too_large(problem: Problem) -> bool:
    by_size = problem.definition.parameter is not None
    return problem.k * (problem.n + len(problem.edges)) > MAX_NUMBERS or (by_size and problem.n > MAX_N_BY_SIZE)


def improve(problem: Problem, start: Array | None, deadline: Deadline, effort: float = math.inf) -> Claim:
    require_served(problem.definition, SERVED, "the branch and bound")
    best, pieces = Incumbent(problem), pieces_of(problem)
    if len(pieces) < problem.k or not problem.sizes:
        return INFEASIBLE
    if start is not None:
        best.offer(start)
    lower_bound = cheap_bound(problem, pieces)
    course = course_of(problem)
    course.stats.update(nodes=0, root_bound=lower_bound)
    course.note(lower_bound)
    if lower_bound >= best.value or (problem.k == 1 and start is not None):
        return best.claim()
    if is_too_large(problem):
        return best.claim(lower_bound, SIZE_LIMIT)
    if deadline.expired():
        return best.claim(lower_bound, TIME_LIMIT)

    ceiling = above_any_cost(problem)
    search, probing = TreeSearch(best, pieces, ceiling), _BoundProbing(best, pieces, lower_bound, ceiling)
    tries = further_tries(problem, start, deadline)
    tries_a_turn = max(_TURN // (_WORK_OF_A_TRY + _MORE_FOR_EACH_PIECE * (len(pieces) + len(pieces.tails))), 1)
    eager_turns = 2 + min(len(pieces) // 10, 500) // tries_a_turn  # a large graph has more places to try
    last_tried, last_improved, search_began = start, 0, 0
    frame_builder = FrameBuilder(problem)
    for turn in count():
        search.advance(min(_TURN, effort - turn * _TURN), deadline)
        if search.done:
            break
        if deadline.expired() or (turn + 1) * _TURN >= effort:
            return best.claim(probing.lower_bound, TIME_LIMIT)
        is_framing = frame_builder.wants_a_turn(best.value)
        if is_framing:
            frame_builder.take_turn(turn, deadline)
            probing.lower_bound = max(probing.lower_bound, frame_builder.lower_bound)
            course.note(probing.lower_bound)
            if frame_builder.is_done:
                probing.frames = frame_builder.frames
                if (framed := TreeSearch(best, pieces, ceiling, frame_builder.frames)).assessor.frames:
                    search, search_began = framed, turn
        before = best.value
        if turn - last_improved < eager_turns or turn % _EVERY == 0:
            for labels in islice(tries, tries_a_turn):
                if labels is not last_tried and labels is not None:
                    best.offer(last_tried := labels)
        if probing.lower_bound >= best.value:
            break
        if best.value < before:
            last_improved = turn
            if turn - search_began < _EARLY_TURNS:  # little is lost, and a lower cutoff contracts and prunes more
                search, search_began = TreeSearch(best, pieces, ceiling, probing.frames), turn
        is_its_turn = turn >= _FIRST_PROBE and turn % _EVERY == 1 and not is_framing
        if course.optimality_gap or is_its_turn:  # the user may be waiting for the lower bound
            probing.advance(_TURN, deadline)
        if probing.lower_bound >= best.value:
            break
    return best.claim()


class FrameBuilder:
    """Gives the dual ascent its turns, if the problem takes frames. A short search never starts it."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._ascent: DualAscent | None = None
        self.is_done = not takes_frames(problem)
        self.frames: Frames | None = None  # the best so far
        self.lower_bound = Fraction(0)  # their bound

    def wants_a_turn(self, incumbent: Fraction | float) -> bool:
        """Frames cannot prove that no partition exists. And they wait while a fair try leaves them far behind."""
        if self.is_done or incumbent == math.inf:
            return False
        return self._ascent is None or self._ascent.progress < _FAIR_TRY or 2 * self.lower_bound >= incumbent

    def take_turn(self, turn: int, deadline: Deadline) -> None:
        if turn < _FIRST_ASCENT:
            return
        self._ascent = self._ascent or DualAscent(self._problem)
        self._ascent.advance(_ASCENT_TURNS * _TURN, deadline)
        self.frames, self.is_done = self._ascent.best, self._ascent.done
        if self.frames:
            self.lower_bound = Fraction(self.frames.bound, self._problem.integers.scale)


class _BoundProbing:
    """Raises `lower_bound` in steps, by searches with a cutoff below the optimum. Those end far sooner."""

    def __init__(self, best: Incumbent, pieces: Pieces, lower_bound: Fraction, ceiling: Fraction) -> None:
        self._best, self._pieces, self._ceiling = best, pieces, ceiling
        self.lower_bound = lower_bound
        self.frames: Frames | None = None
        self._step = Fraction(1, 2)  # of the way from the lower bound to the incumbent
        self._work_limit = _TURN
        self._search: TreeSearch | None = None

    def advance(self, work: float, deadline: Deadline) -> None:
        while work > 0 and not deadline.expired():
            top = Fraction(min(self._best.value, self._ceiling))
            if self.lower_bound >= top:
                return
            search = self._search = self._search or TreeSearch(
                self._best, self._pieces, self.lower_bound + self._step * (top - self.lower_bound), self.frames
            )
            before = search.assessor.work
            search.advance(work, deadline)
            work -= max(search.assessor.work - before, _TURN / 32)
            if search.done:
                self.lower_bound, self._search = Fraction(min(search.target, self._best.value)), None
                course_of(self._best.problem).note(self.lower_bound)
                if search.assessor.work < self._work_limit / 16:  # it was easy, so be bolder
                    self._step = min(2 * self._step, Fraction(1, 2) + self._step / 2, Fraction(15, 16))
            elif search.assessor.work > self._work_limit:
                self._step, self._work_limit, self._search = self._step / 2, 2 * self._work_limit, None
