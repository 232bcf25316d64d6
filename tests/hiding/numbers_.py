"""Mistakes that need large numbers, fine ones, or totals that are nearly tied."""

import math
from fractions import Fraction
from functools import partial

import numpy as np

from . import parts
from .recipes import drawn, given
from .record import record

WRONG = {}
wrong = partial(record, WRONG, "numbers")

INT32_MAX = 2**31 - 1
BILLION = 10**9


@wrong("range-sum", given([-2 * BILLION, 2 * BILLION, 2 * BILLION + 5]), max_value=INT32_MAX, without="fractional")
def gaps_in_int32(problem):
    """The values fit 32 bits, but a gap across zero need not."""
    order, line = parts.ranked(parts.whole(problem))
    splits = sorted(range(1, problem.n), key=lambda split: -parts.wrapped(line[split] - line[split - 1], 32))
    return parts.labelled(order, splits[: problem.k - 1])


@wrong("range-sum", given([0, 4 * 10**8, 8 * 10**8 + 1]), max_value=BILLION, without="fractional")
def gaps_in_float32(problem):
    """Takes exact gaps, but ranks them in single precision."""
    order, line = parts.ranked(parts.whole(problem))
    splits = sorted(range(1, problem.n), key=lambda split: -np.float32(line[split] - line[split - 1]))
    return parts.labelled(order, splits[: problem.k - 1])


@wrong("range-sum", given([2**60, 2**60 + 1, 2**60 + 9]), max_value=2**62, without="fractional")
def values_in_float64(problem):
    """Integers past 2**53 lose their last bits."""
    order, line = parts.ranked([float(value) for value in problem.values])
    return parts.labelled(order, parts.widest(line, problem.k - 1))


@wrong("max-range", given([0, 10**8, 19 * 10**8, 2 * BILLION]), max_value=INT32_MAX, without="fractional,negative")
def run_limit_in_int32(problem):
    """The end of a run, start + width, overflows."""
    order, line = parts.ranked(parts.whole(problem))

    def covering(line, width):
        splits = []
        start = 0
        for position in range(1, len(line)):
            if line[position] > parts.wrapped(line[start] + width, 32):
                splits.append(position)
                start = position
        return splits

    splits = covering(line, parts.least_width(line, problem.k, covering))
    return parts.labelled(order, parts.padded(splits, problem.n, problem.k))


def _bisect_until(problem, close_enough):
    order, line = parts.ranked(list(problem.values))
    low, high = Fraction(0), line[-1] - line[0]
    if len(parts.cover(line, low)) < problem.k:
        high = low
    while not close_enough(low, high):
        middle = (low + high) / 2
        if len(parts.cover(line, middle)) < problem.k:
            high = middle
        else:
            low = middle
    return parts.labelled(order, parts.padded(parts.cover(line, high), problem.n, problem.k))


@wrong("max-range", given(["0", "1e-12", "6e-12"]))
def bisects_to_an_absolute_epsilon(problem):
    """Stops when the ends are 1e-9 apart."""
    return _bisect_until(problem, lambda low, high: high - low <= Fraction(1, BILLION))


@wrong("max-range", given([0, 10**8 + 1, 2 * 10**8 + 1, 7 * 10**8], 3), max_value=BILLION, without="fractional")
def bisects_to_a_relative_epsilon(problem):
    """Stops when the ends agree to six digits."""
    return _bisect_until(problem, lambda low, high: high - low <= high / 10**6)


def _weighted_in_bits(problem, bits):
    order, line = parts.ranked(parts.whole(problem))
    options = parts.weighted_options(line, problem.gamma)
    return parts.weighted_labels(order, min(options, key=lambda option: parts.wrapped(option[0], bits)))


@wrong("weighted-range-sum", drawn(6, top=BILLION, gamma="3/10"), max_value=BILLION, without="fractional")
def scaled_cost_in_int32(problem):
    """Clears gamma's denominator in 32 bits."""
    return _weighted_in_bits(problem, 32)


@wrong("weighted-range-sum", drawn(6, top=BILLION, gamma="0.333333333333"), max_value=BILLION, without="fractional")
def scaled_cost_in_int64(problem):
    """Clears gamma's denominator in 64 bits, which a long gamma overflows."""
    return _weighted_in_bits(problem, 64)


# The splits after the first and the second value cost 40 gamma and 10 + 20 gamma, which tie at gamma = 1/2.
TIED_AT_A_HALF = [0, 10, 30, 40, 50]


@wrong("weighted-range-sum", given(TIED_AT_A_HALF, gamma="0.5000001"))
def gamma_to_six_decimals(problem):
    """Rounds gamma."""
    return parts.exact(problem, gamma=max(round(problem.gamma, 6), Fraction(1, 10**6)))


@wrong("weighted-range-sum", given(TIED_AT_A_HALF, gamma="0.5001"))
def gamma_with_a_small_denominator(problem):
    """Takes the nearest fraction with a denominator up to 1,000."""
    return parts.exact(problem, gamma=max(problem.gamma.limit_denominator(1000), Fraction(1, 1000)))


@wrong("weighted-range-sum", given([0, 10**12, 2 * 10**12 + 1], gamma="1/2"))
def improvement_must_be_relative(problem):
    """A split must beat the best so far by one part in 10**9."""
    order, line = parts.ranked(parts.whole(problem))
    best, *others = parts.weighted_options(line, problem.gamma)
    for option in others:
        if option[0] * BILLION < best[0] * (BILLION - 1):
            best = option
    return parts.weighted_labels(order, best)


def _normalized_with(problem, convert):
    order, line = parts.ranked(list(problem.values))
    run_cost = parts.normalized_cost(line, problem.normalizer)
    splits = parts.best_splits(problem.n, problem.k, lambda start, stop: convert(run_cost(start, stop)))
    return parts.labelled(order, splits)


@wrong("normalized-range-sum", given([0, 10**17, 2 * 10**17 + 1]), max_value=10**18, without="falling,fractional")
def totals_in_float64(problem):
    """Each run's cost is exact, but they are added and compared as floats."""
    return _normalized_with(problem, float)


@wrong("normalized-range-sum", given(["0", "1e-7", "9e-7"]), without="falling")
def totals_in_millionths(problem):
    """Fixed-point costs."""
    return _normalized_with(problem, lambda cost: math.floor(cost * 10**6))


@wrong("normalized-range-sum", given([0, 10**19, 10**20]), without="falling")
def infinity_is_10_to_the_18(problem):
    """The table starts at a sentinel, which dearer runs never replace."""
    return _normalized_with(problem, lambda cost: min(cost, 10**18))


@wrong("normalized-range-sum", drawn(30, top=BILLION), max_value=BILLION, without="falling,fractional")
def common_denominator_in_int64(problem):
    """If f is whole, scales the costs by the least common multiple of its values, in 64 bits."""
    table = [problem.normalizer(size) for size in range(1, problem.n - problem.k + 2)]
    if any(entry.denominator > 1 for entry in table):
        return parts.exact(problem)
    scale = math.lcm(*(entry.numerator for entry in table))
    return _normalized_with(problem, lambda cost: parts.wrapped(cost * scale, 64))


@wrong("range-cut", given([0, 1, 10**10], edges=[(1, 2, math.inf)]))
def infinite_weight_is_a_billion(problem):
    """Stands 10**9 in for an infinite weight, and checks only for feasibility with the true one."""
    if parts.exact(problem) is None:
        return None
    return parts.exact(problem, edges=[(i, j, BILLION if w == math.inf else w) for i, j, w in problem.edges])


@wrong(
    "range-cut",
    given([0, 1, 2, 3], edges=[(0, 1, BILLION), (0, 2, BILLION), (0, 3, BILLION), (1, 2, 1)]),
    k=2,
    max_value=BILLION,
    without="fractional,infinite",
)
def total_in_int32(problem):
    """Each weight fits 32 bits, but three of them do not."""
    price = parts.pricer(problem)
    return min(parts.bipartitions(problem.n), key=lambda labels: parts.wrapped(price(labels), 32))


@wrong(
    "range-cut",
    given([0, 1, 50], edges=[(1, 2, BILLION)] * 3),
    max_value=BILLION,
    without="fractional,infinite",
)
def parallel_edges_add_in_int32(problem):
    """Merged capacities overflow, and a negative one carries no flow."""
    weights = {}
    for i, j, weight in problem.edges:
        pair = min(i, j), max(i, j)
        weights[pair] = parts.wrapped(weights.get(pair, 0) + weight, 32)
    return parts.exact(problem, edges=[(i, j, weight) for (i, j), weight in weights.items() if weight > 0])


@wrong("range-cut", given([0, 1, 2], edges=[(0, 1, "1.0000002"), (1, 2, "1.0000001")]))
def capacities_in_millionths(problem):
    """Rounds the weights for an integer flow."""
    return parts.exact(problem, edges=[(i, j, w if w == math.inf else round(w, 6)) for i, j, w in problem.edges])


@wrong("normalized-range-cut", given([0, 1, 2], edges=[(0, 1, "1e-12")]))
def tiny_weights_are_dropped(problem):
    """Takes a weight below 1e-9 for zero."""
    return parts.exact(problem, edges=[edge for edge in problem.edges if edge[2] >= Fraction(1, BILLION)])


@wrong(
    "normalized-range-cut",
    given([0, 9, 10], edges=[(0, 1, BILLION), (1, 2, BILLION)]),
    k=2,
    max_value=BILLION,
    without="fractional,infinite",
)
def relative_gap_of_a_millionth(problem):
    """Accepts the first partition within a solver's usual relative gap, in which a heavy cut hides the ranges."""
    price = parts.pricer(problem)
    least = price(parts.exact(problem))
    return next(labels for labels in parts.bipartitions(problem.n) if price(labels) - least <= least / 10**6)


@wrong("normalized-range-cut", given([0, 10**6, 10**6], edges=[(0, 1, "707106.8")], normalizer="sqrt"))
def normalizer_to_four_decimals(problem):
    """Tabulates f with four decimals."""
    sizes = range(1, problem.n - problem.k + 2)
    table = [max(round(problem.normalizer(size), 4), Fraction(1, 10**4)) for size in sizes]
    return parts.exact(problem, normalizer=table)
