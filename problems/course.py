"""The course of one solve: what the user has asked of the search, and what it tells of itself as it goes.

It reaches the methods through a context variable, so that none has to hand it down through its layers.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline


class Step(NamedTuple):
    """The bracket after so many seconds. The value is infinite until there is a partition."""

    seconds: float
    lower_bound: Fraction | float
    value: Fraction | float


@dataclass
class Course:
    """The deadline is ended once the bracket is within `optimality_gap`. `watch` hears of each step."""

    problem: Problem | None = None
    deadline: Deadline = field(default_factory=Deadline)
    seed: int = 0
    start: Array | None = None
    optimality_gap: Fraction = Fraction(0)  # a share of the value
    watch: Callable[[Step], None] | None = None
    stats: dict[str, Any] = field(default_factory=dict)
    trace: list[Step] = field(default_factory=list)
    _started: float = field(default_factory=time.perf_counter)

    @property
    def seconds(self) -> float:
        """So far, without the time for compiling."""
        return float(time.perf_counter() - self._started - self.stats.get("compile_seconds", 0))

    def note(self, lower_bound: Fraction | float = Fraction(0), value: Fraction | float = math.inf) -> None:
        """A bound that is proven, or the cost of a partition. Only what narrows the bracket is kept."""
        last = self.trace[-1] if self.trace else Step(0.0, Fraction(0), math.inf)
        value = min(value, last.value)
        step = Step(self.seconds, min(max(lower_bound, last.lower_bound), value), value)
        if step[1:] == last[1:]:
            return
        self.trace.append(step)
        if self.watch:
            self.watch(step)
        if self.optimality_gap and self.is_close_enough(step.lower_bound, step.value):
            self.deadline.expire()

    def is_close_enough(self, lower_bound: Fraction | float, value: Fraction | float) -> bool:
        return value < math.inf and lower_bound >= (1 - self.optimality_gap) * value

    def count_nodes(self, nodes: int) -> None:
        self.stats["nodes"] = self.stats.get("nodes", 0) + nodes

    def excuse_compiling(self, seconds: float) -> None:
        """A first run must not get less search for its time limit than a second."""
        self.stats["compile_seconds"] = self.stats.get("compile_seconds", 0.0) + seconds
        self.deadline.extend(seconds)


_current: ContextVar[Course | None] = ContextVar("course", default=None)


@contextmanager
def following(course: Course) -> Iterator[None]:
    token = _current.set(course)
    try:
        yield
    finally:
        _current.reset(token)


def course_of(problem: Problem | None = None) -> Course:
    """That of the solve in progress. For any other problem, such as a part of it, one that nobody reads."""
    course = _current.get()
    if course is None or (problem is not None and course.problem is not problem):
        return Course()
    return course
