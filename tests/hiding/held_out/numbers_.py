"""Mistakes of overflow, rounding and tolerance."""

import math
from fractions import Fraction
from functools import partial
from itertools import combinations

import numpy as np

from ..parts import (
    bipartitions,
    clusters_of,
    cover,
    cut_weights,
    exact,
    labelled,
    least_width,
    padded,
    ranked,
    weighted_labels,
    weighted_options,
    whole,
    wrapped,
)
from ..record import record
from .recipes import drawn, given, stepped

WRONG = {}
wrong = partial(record, WRONG, "numbers")


@wrong("range-sum", given([-12 * 10**8, 11 * 10**8, 12 * 10**8], 2), max_value=12 * 10**8, without="fractional")
def values_fit_int32_but_gaps_do_not(problem):
    """A gap across zero can be twice the largest value."""
    order, line = ranked(whole(problem))
    gaps = np.diff(np.array(line, dtype=np.int32))
    widest_first = np.argsort(gaps, kind="stable")[::-1]
    return labelled(order, (widest_first[: problem.k - 1] + 1).tolist())


@wrong("max-range", drawn(8, 2, seed=410, top=15 * 10**8), max_value=15 * 10**8, without="negative,fractional")
def reach_of_a_run_overflows(problem):
    """A run's least value plus the width is a 32-bit sum."""
    order, line = ranked(whole(problem))

    def covering(line, width):
        splits = []
        reach = wrapped(line[0] + width, 32)
        for position in range(1, problem.n):
            if line[position] > reach:
                splits.append(position)
                reach = wrapped(line[position] + width, 32)
        return splits

    splits = covering(line, least_width(line, problem.k, covering))
    return labelled(order, padded(splits, problem.n, problem.k))


@wrong("max-range", given(["0", "1e-7", "4e-7"], 2))
def bisects_to_a_millionth(problem):
    """The search ends at an absolute tolerance."""
    order, line = ranked(whole(problem))
    one = math.lcm(*{value.denominator for value in problem.values})
    too_narrow, enough = -1, line[-1] - line[0]
    while enough - too_narrow > max(1, one // 10**6):
        middle = (too_narrow + enough) // 2
        if len(cover(line, middle)) < problem.k:
            enough = middle
        else:
            too_narrow = middle
    return labelled(order, padded(cover(line, enough), problem.n, problem.k))


@wrong("weighted-range-sum", given([0, 1000, 4000, 5000], 2, gamma="0.3334"))
def tidies_gamma_to_a_small_fraction(problem):
    """Meant to undo the noise of floats."""
    order, line = ranked(whole(problem))
    gamma = max(problem.gamma.limit_denominator(1000), Fraction(1, 1000))
    return weighted_labels(order, min(weighted_options(line, gamma)))


@wrong(
    "weighted-range-sum",
    given([0, 10**11, 3 * 10**11 + 1, 4 * 10**11 + 1], 2, gamma="1/2"),
    max_value=10**12,
    without="fractional",
)
def close_costs_count_as_ties(problem):
    """A later split must win by a share of 10⁻⁹."""
    order, line = ranked(whole(problem))
    best, *others = weighted_options(line, problem.gamma)
    for option in others:
        if (best[0] - option[0]) * 10**9 > best[0]:
            best = option
    return weighted_labels(order, best)


@wrong(
    "normalized-range-sum",
    drawn(200, 2, seed=1, top=10**15),
    k=2,
    normalizer="size",
    max_value=10**15,
    without="fractional",
)
def cross_multiplies_in_int64(problem):
    """Compares fractions with no division. The products grow as n³."""
    order, line = ranked(whole(problem))

    def cost(split):
        above = problem.n - split
        return (line[split - 1] - line[0]) * above + (line[-1] - line[split]) * split, split * above

    best = 1
    for split in range(2, problem.n):
        numerator, denominator = cost(split)
        best_numerator, best_denominator = cost(best)
        if wrapped(numerator * best_denominator, 64) < wrapped(best_numerator * denominator, 64):
            best = split
    return labelled(order, [best])


@wrong(
    "normalized-range-sum",
    given([-(10**7), 4 - 10**7, -5 * 10**6, 0, 5 * 10**6, 10**7 - 5, 10**7], 2, normalizer="square"),
    max_value=10**7,
    without="fractional,falling",
)
def single_precision_table(problem):
    """Each value is exact in float32, but the costs are not."""
    order, line = ranked(whole(problem))
    line = np.array(line, dtype=np.float32)
    slack = problem.n - problem.k
    f = problem.normalizer.floats(slack + 1).astype(np.float32)
    costs = {0: np.float32(0)}
    last_starts = []
    for runs in range(1, problem.k + 1):
        starts = np.array(list(costs))
        before = np.array(list(costs.values()))
        costs = {}
        last_starts.append({})
        for stop in range(runs, runs + slack + 1) if runs < problem.k else [problem.n]:
            usable = starts[starts < stop]
            totals = before[: len(usable)] + (line[stop - 1] - line[usable]) / f[stop - usable - 1]
            costs[stop] = totals.min()
            last_starts[-1][stop] = int(usable[totals.argmin()])
    bounds = [problem.n]
    for last_start in reversed(last_starts[1:]):
        bounds.append(last_start[bounds[-1]])
    return labelled(order, bounds[1:])


@wrong(
    "range-cut",
    stepped(7, 2, edges=[(i, j, 2 * 10**8) for i, j in combinations(range(7), 2)]),
    k=2,
    max_n=12,
    max_value=2 * 10**8,
    without="fractional,infinite",
)
def cut_summed_in_int32(problem):
    """Exponential. A partition that cuts many heavy edges seems to cost less than nothing."""
    values = whole(problem)
    edges = [(i, j, int(weight)) for i, j, weight in problem.edges]

    def cost(labels):
        ranges = sum(max(held) - min(held) for held in clusters_of(values, labels))
        return wrapped(ranges + sum(cut_weights(edges, labels)), 32)

    return min(bipartitions(problem.n), key=cost)


@wrong("normalized-range-cut", given([0, 100_000, 300_001, 400_001], 2), max_value=10**6, without="infinite")
def rates_to_four_decimals(problem):
    """An integer solver needs whole coefficients, so each 1/f is scaled and rounded."""
    rates = [max(1, round(10**4 / problem.normalizer(size))) for size in range(1, problem.n - problem.k + 2)]
    return exact(problem, normalizer=[Fraction(10**4, rate) for rate in rates])
