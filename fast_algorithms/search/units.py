"""How the branch and bound's numbers relate to true costs: floats with a bounded error, or whole numbers.

The kernel (tree.py) gets values divided by `value` and edge weights divided by `weight`, both rounded down, and rates
multiplied by `value / weight`. It counts everything twice. So a partition of true cost c has the *kernel cost*
C = 2 * c * scale / weight, and all pruning rests on one promise:

    a bound that the kernel computes for a partition is at most C * (1 + relative) + absolute.
"""

import math
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Context
from fractions import Fraction
from typing import Any

from rangeclust.problems.exact_array import total
from rangeclust.problems.pieces import Pieces
from rangeclust.problems.problem import Problem

_WHOLE_FLOATS = 2**50  # floats hold every whole number up to 8 times this
_GREATEST_RATE = Fraction(10**200)  # lowering a rate only lowers bounds, and this keeps them below 10**216
_GREATEST_CUTOFF = Fraction(10**300)  # above every finite bound, and below `never`
_SHOWN_DIGITS = 18


@dataclass(frozen=True)
class Units:
    """The kernel's units, and the margins of the promise above."""

    exact: bool  # whether the kernel runs on Python ints, with no error
    value: int  # the kernel's unit of value, in those of `Problem.integers`
    weight: Fraction  # and its unit of weight
    rate: list[Any]  # by a cluster's size, the price of one unit of range
    never: Any  # the price of what is impossible: above any cutoff
    scale: int  # of `Problem.integers`
    denominator: int  # no cost times `scale` has a larger one
    relative: Fraction
    absolute: Fraction

    def cutoff(self, best: Fraction) -> Any:
        """No partition cheaper than `best` is bounded above this."""
        scaled = best * self.scale
        # Two fractions a/b > c/d differ by (ad - bc)/bd, which is at least 1/bd. Here d <= `denominator`.
        least_step = Fraction(1, scaled.denominator * self.denominator)
        kernel_cost = 2 * (scaled - least_step) / self.weight
        limit = kernel_cost + abs(kernel_cost) * self.relative + self.absolute
        if self.exact:
            return math.floor(limit)  # bounds are whole
        nearest = float(min(limit, _GREATEST_CUTOFF))
        return math.nextafter(nearest, math.inf)  # the nearest float may lie below the limit

    def at_most(self, bound: Any) -> Fraction:
        """A true lower bound from the kernel's, rounded down to digits that a reader can take in."""
        kernel_cost = (Fraction(bound) - self.absolute) / (1 + self.relative)  # the promise, solved for C
        true_cost = kernel_cost * self.weight / (2 * self.scale)
        return Fraction(Context(_SHOWN_DIGITS, ROUND_FLOOR).divide(true_cost.numerator, true_cost.denominator))


def units_for(problem: Problem, pieces: Pieces, exact: bool, best: Fraction) -> Units:
    """Whole numbers if `exact`, and otherwise floats, for a search among the partitions cheaper than `best`."""
    # The kernel counts a cluster's values if its size matters, and otherwise its pieces.
    members = problem.n if problem.normalizer is not None else len(pieces)
    largest_size = members - problem.k + 1
    rates = [problem.range_weight(0, size) for size in range(1, largest_size + 1)]
    # A cost times `scale` is a whole cut plus k whole ranges, each times a rate. The product of those k rates'
    # denominators is a denominator for it.
    denominator = max(rate.denominator for rate in rates) ** problem.k
    if exact:
        return _whole_units(problem, rates, denominator, best)
    return _float_units(problem, pieces, rates, denominator)


def _whole_units(problem: Problem, rates: list[Fraction], denominator: int, best: Fraction) -> Units:
    """Rates and weights are multiplied by the rates' common denominator, so nothing is rounded."""
    scale = problem.integers.scale
    common = math.lcm(*(rate.denominator for rate in rates))
    return Units(
        exact=True,
        value=1,
        weight=Fraction(1, common),
        rate=[0, *(int(rate * common) for rate in rates)],
        never=int(2 * best * scale * common) + 1,  # above the kernel cost of `best`, and cutoffs only fall
        scale=scale,
        denominator=denominator,
        relative=Fraction(0),
        absolute=Fraction(0),
    )


def _float_units(problem: Problem, pieces: Pieces, rates: list[Fraction], denominator: int) -> Units:
    """Units so coarse that ranges and flows are whole floats, free of error until a rate multiplies them."""
    k = problem.k
    # The longest sum of values, in `tree._covered`, is k ranges and the gaps: k + 1 times the greatest value at most.
    value = 1 + (k + 1) * int(pieces.greatest.max()) // _WHOLE_FLOATS
    # With W the total weight, a cluster's price for edges is a flow (W at most) plus what is left on one arc of some
    # edges (2W at most), perhaps doubled. These units make W < 2**48, so 6W is a whole float.
    weight = 1 + 4 * total(pieces.weights) // _WHOLE_FLOATS
    floats = [float(min(rate * value / weight, _GREATEST_RATE)) for rate in rates]

    # A term of a bound meets at most k + 3 roundings, each a share of at most u = 2**-53: its rate as a float, the
    # product with a range, the sum with the price for edges, k - 1 sums over the clusters, and the sum with the base.
    # No term is negative, so nothing cancels, and they compound to less than 2(k + 3)u. This is 8(k + 8)u.
    relative = Fraction(k + 8, 2**50)

    # A rate that underflows is off by 2**-1075 at most, not by a share. The doubled ranges that rates multiply sum to
    # less than 2**51, so the bound is off by less than 2**-1024, or 6e-309.
    absolute = Fraction(1, 10**300)
    if value > 1:
        # Weights that are rounded down only lower a cost, but a range of rounded values can be up to one unit too
        # long. For k ranges, counted twice, that is 2k times the greatest rate. Twice that covers its own rounding.
        absolute += 4 * k * Fraction(max(floats))

    return Units(
        exact=False,
        value=value,
        weight=Fraction(weight),
        rate=[0.0, *floats],
        never=math.inf,
        scale=problem.integers.scale,
        denominator=denominator,
        relative=relative,
        absolute=absolute,
    )
