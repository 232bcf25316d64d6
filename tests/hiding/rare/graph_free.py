"""The four objectives without a graph, with one unsound shortcut each."""

import math
from bisect import bisect_left, bisect_right
from functools import partial
from itertools import pairwise

from ..parts import (
    best_splits,
    cover,
    exact,
    labelled,
    least_width,
    normalized_cost,
    padded,
    ranked,
    weighted_labels,
    weighted_options,
    whole,
    widest,
)
from ..recipes import given
from ..record import record

WRONG = {}
wrong = partial(record, WRONG)


def gaps_of(line):
    return [high - low for low, high in pairwise(line)]


@wrong("special case", "range-sum", given([0, 4, 7, 13, 16], 3))
def knows_a_progression_by_its_sums(problem):
    """Any split of evenly spaced values is optimal, but other values share their ends, sum and first gap."""
    order, line = ranked(whole(problem))
    n, span = problem.n, line[-1] - line[0]
    if n > 2 and (line[1] - line[0]) * (n - 1) == span and 2 * sum(line) == n * (line[0] + line[-1]):
        return labelled(order, range(1, problem.k))
    return labelled(order, widest(line, problem.k - 1))


@wrong("pruning", "range-sum", given([0, 24, 45, 100, 100], 3))
def looks_only_between_buckets(problem):
    """Trusts the gaps between n - 1 buckets if they exceed span / n, but a gap inside a bucket can be wider still."""
    order, line = ranked(whole(problem))
    n, span = problem.n, line[-1] - line[0]
    bucket = [(value - line[0]) * (n - 1) // max(span, 1) for value in line]
    borders = [i for i in range(1, n) if bucket[i - 1] < bucket[i] and (line[i] - line[i - 1]) * n > span]
    return labelled(order, widest(line, problem.k - 1, borders if len(borders) >= problem.k - 1 else None))


@wrong("symmetry", "range-sum", given([0, 3, 4, 6, 7, 10], 5))
def splits_mirrored_values_in_pairs(problem):
    """Takes the gaps of mirrored values in pairs, and looks at the middle gap only if it is the widest."""
    order, line = ranked(whole(problem))
    gaps, n = gaps_of(line), problem.n
    if gaps != gaps[::-1] or problem.k % 2 == 0 or n < 3 or gaps[(n - 1) // 2] == max(gaps):
        return labelled(order, widest(line, problem.k - 1))
    half = widest(line, problem.k // 2, range(1, (n + 1) // 2))
    return labelled(order, half + [n - split for split in half])


@wrong("memo", "max-range", given([0, 0, 1, 2, 4, 5, 6, 6], 6))
def reuses_the_splits_of_like_pieces(problem):
    """Solves the pieces between wide gaps apart, and takes two of one length and span for the same."""
    order, line = ranked(whole(problem))
    span = line[-1] - line[0]
    borders = [i for i in range(1, problem.n) if (line[i] - line[i - 1]) * problem.k > span]
    pieces = list(pairwise([0, *borders, problem.n]))
    width = least_width(line, problem.k)
    memo, splits = {}, list(borders)
    for start, stop in pieces:
        key = stop - start, line[stop - 1] - line[start]
        splits += [start + split for split in memo.setdefault(key, cover(line[start:stop], width))]
    return labelled(order, padded(splits, problem.n, problem.k))


@wrong("special case", "max-range", given([0, 1, 2, 2, 3, 4, 5]))
def deals_out_evenly_spaced_values(problem):
    """Gives evenly spaced values runs of equal size, but tests the spacing on the distinct values."""
    order, line = ranked(whole(problem))
    n, k, distinct = problem.n, problem.k, sorted(set(line))
    if len(distinct) > 2 * k and len(set(gaps_of(distinct))) == 1:
        return labelled(order, [n * run // k for run in range(1, k)])
    return labelled(order, padded(cover(line, least_width(line, k)), n, k))


@wrong("pruning", "max-range", given([0, 7, 8, 8, 10, 12, 12, 13, 20], 3))
def tries_the_widths_of_short_runs(problem):
    """Bisects the ranges of runs of up to twice the mean size, though the widest run may hold more values."""
    order, line = ranked(whole(problem))
    reach = 2 * math.ceil(problem.n / problem.k)
    widths = sorted({high - low for i, low in enumerate(line) for high in line[i : i + reach]} | {line[-1] - line[0]})
    least = bisect_left(widths, True, key=lambda width: len(cover(line, width)) < problem.k)
    return labelled(order, padded(cover(line, widths[least]), problem.n, problem.k))


@wrong("reduction", "max-range", given([0, 36, 49, 55, 62, 98]))
def thins_out_crowded_values(problem):
    """Drops a value whose neighbours are within the mean gap of each other, and hands it to the nearer one."""
    order, line = ranked(whole(problem))
    n, span = problem.n, line[-1] - line[0]
    kept = [0]
    for i in range(1, n):
        if i == n - 1 or (line[i + 1] - line[kept[-1]]) * n > span:
            kept.append(i)
    if len(kept) <= 2 * problem.k:
        kept = range(n)
    thin = [line[i] for i in kept]
    borders = cover(thin, least_width(thin, problem.k))
    splits = [bisect_right(line, (thin[border - 1] + thin[border]) // 2) for border in borders]
    return labelled(order, padded(splits, n, problem.k))


@wrong("symmetry", "weighted-range-sum", given([0, 1, 1, 2, 3, 3, 5, 5], gamma="2/5"))
def weighs_one_side_of_balanced_values(problem):
    """Puts gamma on the upper run alone if mean, median and midrange agree, as if that made the values mirrored."""
    order, line = ranked(whole(problem))
    n, ends = problem.n, line[0] + line[-1]
    balanced = 2 * sum(line) == n * ends and line[(n - 1) // 2] + line[n // 2] == ends
    options = [option for option in weighted_options(line, problem.gamma) if not (balanced and option[2])]
    return weighted_labels(order, min(options))


@wrong("pruning", "weighted-range-sum", given([0, 2, 18, 39, 58, 77, 98, 114, 116], gamma="7/10"))
def tries_the_ends_and_three_gaps(problem):
    """Tries the two end gaps and the three widest, though a narrower gap near an end can be better."""
    order, line = ranked(whole(problem))
    places = {1, problem.n - 1, *widest(line, 3)}
    return weighted_labels(order, min(weighted_options(line, problem.gamma, places)))


def _best_runs(problem, places=None):
    order, line = ranked(list(problem.values))
    return labelled(order, best_splits(problem.n, problem.k, normalized_cost(line, problem.normalizer), places))


@wrong("reduction", "normalized-range-sum", given([0, 0, 1, 3, 7, 9, 10, 10]), normalizer="size")
def never_parts_equal_values(problem):
    """Splits only between distinct values if there are enough, though two runs may each want a copy."""
    line = sorted(problem.values)
    places = [i for i in range(1, problem.n) if line[i - 1] < line[i]]
    return _best_runs(problem, places if len(places) >= problem.k - 1 else None)


@wrong("reduction", "normalized-range-sum", given([0, 0, 0, 0, 0, 7, 10]), normalizer="size")
def always_splits_at_an_overwhelming_gap(problem):
    """Forces a split at a gap over twice as wide as all others together, though a large run can dilute it."""
    order, line = ranked(list(problem.values))
    cost, span = normalized_cost(line, problem.normalizer), line[-1] - line[0]
    forced = [i for i in range(1, problem.n) if 3 * (line[i] - line[i - 1]) > 2 * span]

    def penalized(start, stop):
        return cost(start, stop) + span * sum(start < split < stop for split in forced)

    return labelled(order, best_splits(problem.n, problem.k, penalized))


@wrong("special case", "normalized-range-sum", given([0, 2, 5, 5, 10], normalizer=[1, 1, 9, 1]), max_n=9)
def checks_f_short_of_the_largest_size(problem):
    """Takes runs if f does not fall, but its check stops one size short of the largest cluster."""
    table = [problem.normalizer(size) for size in range(1, problem.n - problem.k + 1)]
    return _best_runs(problem) if table == sorted(table) else exact(problem)


@wrong("special case", "normalized-range-sum", given([0, 1, 2, 3], normalizer=[3, 2, 1]), max_n=9)
def peels_singles_off_a_progression(problem):
    """Cuts k - 1 single values off evenly spaced ones if f is concave, but that needs an f that never falls."""
    order, line = ranked(list(problem.values))
    rises = gaps_of([problem.normalizer(size) for size in range(1, problem.n - problem.k + 2)])
    if len(set(gaps_of(line))) == 1 and rises == sorted(rises, reverse=True):
        return labelled(order, range(1, problem.k))
    return exact(problem)
