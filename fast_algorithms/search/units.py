"""How the branch and bound's numbers relate to true costs: floats with a bounded error, or whole numbers."""

import math
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Context
from fractions import Fraction
from typing import Any

from rangeclust.problems.exact_array import total
from rangeclust.problems.pieces import Pieces
from rangeclust.problems.problem import Problem

_WHOLE_FLOATS = 2**50  # sums of flows, and of all ranges, stay below this and so have no error


@dataclass(frozen=True)
class Units:
    exact: bool
    value: int  # the kernel's units of value and of weight, in those of `Problem.integers`
    weight: Fraction
    rate: list[Any]
    never: Any
    scale: int
    denominator: int  # no cost times `scale` has a larger one
    relative: Fraction  # the kernel's bound exceeds a true one by this share, plus `absolute`, at most
    absolute: Fraction

    def cutoff(self, best: Fraction) -> Any:
        """No partition cheaper than `best` is bounded above this. Two costs that differ do so by a least step."""
        best *= self.scale
        limit = 2 * (best - Fraction(1, best.denominator * self.denominator)) / self.weight
        limit += abs(limit) * self.relative + self.absolute
        return math.floor(limit) if self.exact else math.nextafter(float(min(limit, Fraction(10**300))), math.inf)

    def at_most(self, bound: Any) -> Fraction:
        """A true lower bound from the kernel's, rounded down to digits that a reader can take in."""
        true = (Fraction(bound) - self.absolute) / (1 + self.relative) * self.weight / (2 * self.scale)
        return Fraction(Context(18, ROUND_FLOOR).divide(true.numerator, true.denominator))


def units_for(problem: Problem, pieces: Pieces, exact: bool, best: Fraction) -> Units:
    k, scale = problem.k, problem.integers.scale
    rates = [
        problem.range_weight(0, s) for s in range(1, (problem.n if problem.kind.normalized else len(pieces)) - k + 2)
    ]
    denominator = max(rate.denominator for rate in rates) ** k
    if exact:
        common = math.lcm(*(rate.denominator for rate in rates))
        whole, never = [int(rate * common) for rate in rates], int(2 * best * scale * common) + 1
        return Units(True, 1, Fraction(1, common), [0, *whole], never, scale, denominator, Fraction(0), Fraction(0))
    largest = (k + 1) * int(pieces.greatest.max()), 4 * total(pieces.weights)
    value, weight = (1 + size // _WHOLE_FLOATS for size in largest)
    floats = [float(min(rate * value / weight, Fraction(10**200))) for rate in rates]
    # Weights and rates only round down, but a range of rounded values can be one unit too long.
    absolute = 4 * k * Fraction(max(floats)) * (value > 1) + Fraction(1, 10**300)
    relative = Fraction(k + 8, 2**50)
    return Units(False, value, Fraction(weight), [0.0, *floats], math.inf, scale, denominator, relative, absolute)
