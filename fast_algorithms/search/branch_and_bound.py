"""The NP-hard objectives, exactly and with no solver. docs/search.md explains the search and proves its bounds.

Three things take turns: the walk that proves the optimum, the heuristics, and easier walks that raise the lower bound
in case time runs out. Turns are measured in work, not time, so a run that ends with a proof is the same every time.
"""

import math
from fractions import Fraction
from itertools import count, islice

from rangeclust.fast_algorithms.heuristics.local_search import further_tries, local_search
from rangeclust.fast_algorithms.search.ascent import Ascent, takes_frames
from rangeclust.fast_algorithms.search.first_bounds import above_any_cost, cheap_bound
from rangeclust.fast_algorithms.search.frames import Frames
from rangeclust.fast_algorithms.search.tree import Walk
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
_FIRST_RUNG = 24  # the turn from which the lower bound gets any
_FIRST_ASCENT = 4  # the turn from which frames get any, until they are ready
_ASCENT_TURNS = 8  # for each of the walk's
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
    floor = cheap_bound(problem, pieces)
    course = course_of(problem)
    course.stats.update(nodes=0, root_bound=floor)
    course.note(floor)
    if floor >= best.value or (problem.k == 1 and start is not None):
        return best.claim()
    if is_too_large(problem):
        return best.claim(floor, SIZE_LIMIT)
    if deadline.expired():
        return best.claim(floor, TIME_LIMIT)

    ceiling = above_any_cost(problem)
    walk, rising = Walk(best, pieces, ceiling), _RisingFloor(best, pieces, floor, ceiling)
    tries = further_tries(problem, start, deadline)
    tries_a_turn = max(_TURN // (_WORK_OF_A_TRY + _MORE_FOR_EACH_PIECE * (len(pieces) + len(pieces.tails))), 1)
    eager_turns = 2 + min(len(pieces) // 10, 500) // tries_a_turn  # a large graph has more places to try
    last_tried, last_improved, walk_began = start, 0, 0
    framer = Framer(problem)
    for turn in count():
        walk.advance(min(_TURN, effort - turn * _TURN), deadline)
        if walk.done:
            break
        if deadline.expired() or (turn + 1) * _TURN >= effort:
            return best.claim(rising.floor, TIME_LIMIT)
        is_framing = framer.wants_a_turn(best.value)
        if is_framing:
            framer.take_turn(turn, deadline)
            rising.floor = max(rising.floor, framer.floor)
            course.note(rising.floor)
            if framer.is_done:
                rising.frames = framer.frames
                if (framed := Walk(best, pieces, ceiling, framer.frames)).assessor.frames:
                    walk, walk_began = framed, turn
        before = best.value
        if turn - last_improved < eager_turns or turn % _EVERY == 0:
            for labels in islice(tries, tries_a_turn):
                if labels is not last_tried and labels is not None:
                    best.offer(last_tried := labels)
        if rising.floor >= best.value:
            break
        if best.value < before:
            last_improved = turn
            if turn - walk_began < _EARLY_TURNS:  # little is lost, and a lower cutoff contracts and closes more
                walk, walk_began = Walk(best, pieces, ceiling, rising.frames), turn
        is_its_turn = turn >= _FIRST_RUNG and turn % _EVERY == 1 and not is_framing
        if course.gap or is_its_turn:  # a gap is closed from below
            rising.climb(_TURN, deadline)
        if rising.floor >= best.value:
            break
    return best.claim()


class Framer:
    """Gives the ascent its turns, if the problem takes frames. A short search never starts it."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._ascent: Ascent | None = None
        self.is_done = not takes_frames(problem)
        self.frames: Frames | None = None  # the best so far
        self.floor = Fraction(0)  # their bound

    def wants_a_turn(self, incumbent: Fraction | float) -> bool:
        """Frames cannot prove that no partition exists. And they wait while a fair try leaves them far behind."""
        if self.is_done or incumbent == math.inf:
            return False
        return self._ascent is None or self._ascent.progress < _FAIR_TRY or 2 * self.floor >= incumbent

    def take_turn(self, turn: int, deadline: Deadline) -> None:
        if turn < _FIRST_ASCENT:
            return
        self._ascent = self._ascent or Ascent(self._problem)
        self._ascent.advance(_ASCENT_TURNS * _TURN, deadline)
        self.frames, self.is_done = self._ascent.best, self._ascent.done
        if self.frames:
            self.floor = Fraction(self.frames.bound, self._problem.integers.scale)


class _RisingFloor:
    """Raises `floor` rung by rung. A walk that aims below the optimum ends far sooner, and proves its aim a bound."""

    def __init__(self, best: Incumbent, pieces: Pieces, floor: Fraction, ceiling: Fraction) -> None:
        self._best, self._pieces, self._ceiling = best, pieces, ceiling
        self.floor = floor
        self.frames: Frames | None = None
        self._step = Fraction(1, 2)  # of the way from the floor to the incumbent
        self._patience = _TURN
        self._walk: Walk | None = None

    def climb(self, work: float, deadline: Deadline) -> None:
        while work > 0 and not deadline.expired():
            top = Fraction(min(self._best.value, self._ceiling))
            if self.floor >= top:
                return
            walk = self._walk = self._walk or Walk(
                self._best, self._pieces, self.floor + self._step * (top - self.floor), self.frames
            )
            before = walk.assessor.work
            walk.advance(work, deadline)
            work -= max(walk.assessor.work - before, _TURN / 32)
            if walk.done:
                self.floor, self._walk = Fraction(min(walk.target, self._best.value)), None
                course_of(self._best.problem).note(self.floor)
                if walk.assessor.work < self._patience / 16:  # it was easy, so be bolder
                    self._step = min(2 * self._step, Fraction(1, 2) + self._step / 2, Fraction(15, 16))
            elif walk.assessor.work > self._patience:
                self._step, self._patience, self._walk = self._step / 2, 2 * self._patience, None
