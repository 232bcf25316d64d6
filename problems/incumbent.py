"""The best partition that a search has seen."""

import math
from dataclasses import dataclass
from fractions import Fraction

from rangeclust.problems.course import course_of
from rangeclust.problems.evaluate import evaluate
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Claim


@dataclass
class Incumbent:
    problem: Problem
    labels: Array | None = None
    value: Fraction | float = math.inf

    def offer(self, labels: Array) -> Fraction | float:
        """Score labels by the definition, keep them if they are better, and return their cost."""
        value = evaluate(self.problem, labels)
        if value < self.value:
            self.labels, self.value = labels, value
            course_of(self.problem).note(value=value)
        return value

    def claim(self, unexplored: Fraction | float = math.inf, reason: str | None = None) -> Claim:
        """The result, given a lower bound on every partition that the search has not ruled out."""
        return Claim(self.labels, min(self.value, unexplored), reason)
