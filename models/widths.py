"""Max range with no number of the problem in any row.

The usual rows, `largest >= the gaps that a cluster spans`, hold the gaps' lengths, and solvers prove wrong optima
when those are large. But the largest range is a *width*: the length of some stretch of consecutive gaps. So the
program can choose among the widths, and pay in the objective alone. The price is a row for each pair of gaps.
"""

from fractions import Fraction
from itertools import accumulate, combinations_with_replacement, pairwise

from rangeclust.models.program import Linear, Program

MAX_ROWS = 100_000


def can_price_widths(program: Program) -> bool:
    """Whether `price_widths` would add few enough rows."""
    return sum(len(cost) * (len(cost) + 1) // 2 for cost in program.costs) <= MAX_ROWS


def price_widths(program: Program) -> None:
    """Replace a max range's costs, which list each cluster's `inside` variables from left to right, by one sum."""
    gaps = list(program.costs[0].values())
    levels = [Fraction(0), *accumulate(gaps)]
    stretches = combinations_with_replacement(range(len(gaps)), 2)
    width_of = {(first, last): levels[last + 1] - levels[first] for first, last in stretches}
    widths = sorted(set(width_of.values()))
    reaches = {width: program.binary(f"reaches_{w}") for w, width in enumerate(widths)}  # some range is this or more
    for narrower, wider in pairwise(widths):
        program.require(reaches[narrower] >= reaches[wider])
    for cost in program.costs:
        inside = [Linear({variable: 1}) for variable in cost]
        for (first, last), width in width_of.items():
            spans_stretch = inside[first] if first == last else inside[first] + inside[last] - 1
            program.require(reaches[width] >= spans_stretch)
    steps = pairwise([Fraction(0), *widths])
    program.costs = [{reaches[wider].index: wider - narrower for narrower, wider in steps}]
