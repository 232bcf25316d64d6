"""The paper's input: the values in ascending order. Ties stay; a split may fall between equal values."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Claim


@dataclass(frozen=True)
class Line:
    """`alpha[p]` is the p-th least value as an integer, and `order[p]` is its place in the input."""

    alpha: list[int]
    order: Array
    scale: int

    @classmethod
    def of(cls, problem: Problem) -> "Line":
        order = np.argsort(problem.integers.values, kind="stable")
        return cls(problem.integers.values[order].tolist(), order, problem.integers.scale)

    def labels(self, by_position: Sequence[int] | Array) -> Array:
        labels = np.empty(len(self.alpha), dtype=np.int32)
        labels[self.order] = by_position
        return labels

    def runs(self, starts: Sequence[int]) -> Array:
        """Labels of the runs that begin at position 0 and at each of `starts`."""
        return self.labels(np.searchsorted(starts, np.arange(len(self.alpha)), side="right"))

    def claim(self, starts: Sequence[int], cost: Fraction | int) -> Claim:
        return Claim(self.runs(starts), Fraction(cost, self.scale))
