"""Heuristics taken for exact methods, because tiny inputs leave them little room to go wrong."""

import random
from functools import partial
from itertools import combinations, pairwise

from . import parts
from .recipes import drawn, given, stairs
from .record import record

WRONG = {}
wrong = partial(record, WRONG, "heuristic")


def _descend(start, neighbours, price):
    """Moves to the cheapest neighbour for as long as that helps."""
    current = start
    while True:
        best = min(neighbours(current), key=price, default=current)
        if price(best) >= price(current):
            return current
        current = best


def _normalized_total(line, normalizer):
    run_cost = parts.normalized_cost(line, normalizer)
    return lambda splits: sum(run_cost(start, stop) for start, stop in pairwise([0, *sorted(splits), len(line)]))


def _relocations(splits, n):
    """The sets of splits that differ in one."""
    for old in sorted(splits):
        for new in range(1, n):
            if new not in splits:
                yield splits - {old} | {new}


@wrong("range-sum", drawn(60))
def widest_gap_crosses_a_bucket(problem):
    """For k=2, ignores the gaps inside each of 11 buckets, which is safe only with as many buckets as values."""
    order, line = parts.ranked(parts.whole(problem))
    buckets = [11 * (value - line[0]) // (line[-1] - line[0] + 1) for value in line]
    places = [split for split in range(1, problem.n) if buckets[split] > buckets[split - 1]]
    if problem.k > 2 or not places:
        places = None
    return parts.labelled(order, parts.widest(line, problem.k - 1, places))


@wrong("weighted-range-sum", drawn(40, gamma="1/2", seed=1))
def only_the_eight_widest_gaps(problem):
    """Expects the best split at one of the widest gaps."""
    order, line = parts.ranked(parts.whole(problem))
    return parts.weighted_labels(order, min(parts.weighted_options(line, problem.gamma, parts.widest(line, 8))))


@wrong("weighted-range-sum", drawn(30, gamma="9/10", seed=1))
def ternary_search_on_the_split(problem):
    """Takes the cost to be unimodal, and scans the last ten splits."""
    order, line = parts.ranked(parts.whole(problem))

    def best(places):
        return min(parts.weighted_options(line, problem.gamma, places))

    low, high = 1, problem.n - 1
    while high - low >= 10:
        third = (high - low) // 3
        if best([low + third]) < best([high - third]):
            high -= third
        else:
            low += third
    return parts.weighted_labels(order, best(range(low, high + 1)))


@wrong("weighted-range-sum", given(stairs(60, {20: 3, 45: 2}), gamma="1/10"))
def only_gaps_that_stand_out(problem):
    """If a gap is twice the median gap, tries only such gaps and the eight splits nearest the middle."""
    order, line = parts.ranked(parts.whole(problem))
    gaps = {split: line[split] - line[split - 1] for split in range(1, problem.n)}
    median = sorted(gaps.values())[len(gaps) // 2]
    places = [split for split, gap in gaps.items() if gap >= 2 * median]
    if places:
        places += sorted(gaps, key=lambda split: abs(2 * split - problem.n))[:8]
    return parts.weighted_labels(order, min(parts.weighted_options(line, problem.gamma, places or None)))


@wrong("max-range", drawn(24, 6, seed=1))
def relocate_one_split_at_a_time(problem):
    """Local search from the widest gaps, which compares the sorted lists of ranges."""
    order, line = parts.ranked(parts.whole(problem))

    def price(splits):
        runs = pairwise([0, *sorted(splits), problem.n])
        return sorted((line[stop - 1] - line[start] for start, stop in runs), reverse=True)

    start = set(parts.widest(line, problem.k - 1))
    return parts.labelled(order, _descend(start, partial(_relocations, n=problem.n), price))


@wrong("max-range", drawn(40, 3, seed=2))
def close_narrow_gaps_first(problem):
    """Closes the narrowest gaps until k + 9 groups are left, and partitions those exactly."""
    order, line = parts.ranked(parts.whole(problem))
    places = sorted(parts.widest(line, problem.k + 8))
    ends = dict(pairwise([0, *places, problem.n]))

    def covering(line, width):
        splits = []
        start = 0
        for first, stop in ends.items():
            if line[stop - 1] - line[first] > width:
                return range(problem.n)
            if line[stop - 1] - line[start] > width:
                splits.append(first)
                start = first
        return splits

    splits = covering(line, parts.least_width(line, problem.k, covering))
    return parts.labelled(order, parts.padded(splits, problem.n, problem.k))


@wrong("normalized-range-sum", drawn(24, 4), without="falling")
def divide_and_conquer_layers(problem):
    """Assumes that the best start of the last run never moves left. Stretches of up to 8 stops are scanned whole."""
    order, line = parts.ranked(parts.whole(problem))
    run_cost = parts.normalized_cost(line, problem.normalizer)

    def fill(previous, stops, first, last):
        def best(stop):
            starts = range(first, min(last, stop - 1) + 1)
            return min((previous[start][0] + run_cost(start, stop), (*previous[start][1], start)) for start in starts)

        if len(stops) <= 8:
            return {stop: best(stop) for stop in stops}
        middle = len(stops) // 2
        found = best(stops[middle])
        start = found[1][-1]
        below = fill(previous, stops[:middle], first, start)
        above = fill(previous, stops[middle + 1 :], start, last)
        return below | {stops[middle]: found} | above

    layer = {0: (0, ())}
    for runs in range(1, problem.k + 1):
        layer = fill(layer, range(runs, problem.n - problem.k + runs + 1), min(layer), max(layer))
    return parts.labelled(order, layer[problem.n][1][1:])


@wrong("normalized-range-sum", drawn(30, 3, seed=1), without="falling")
def splits_only_at_wide_gaps(problem):
    """Runs the dynamic program on the 2k + 6 widest gaps."""
    order, line = parts.ranked(parts.whole(problem))
    run_cost = parts.normalized_cost(line, problem.normalizer)
    places = parts.widest(line, 2 * problem.k + 6)
    return parts.labelled(order, parts.best_splits(problem.n, problem.k, run_cost, places))


@wrong("normalized-range-sum", drawn(20, 5, seed=13), without="falling")
def relocation_from_three_starts(problem):
    """Local search from the widest gaps, from the lowest splits and from the highest."""
    order, line = parts.ranked(parts.whole(problem))
    price = _normalized_total(line, problem.normalizer)
    n, k = problem.n, problem.k
    starts = [parts.widest(line, k - 1), range(1, k), range(n - k + 1, n)]
    found = [_descend(set(start), partial(_relocations, n=n), price) for start in starts]
    return parts.labelled(order, min(found, key=price))


@wrong("normalized-range-sum", drawn(20, 5, seed=46), without="falling")
def greedy_splits_with_a_beam(problem):
    """Adds one split at a time, and keeps the ten best sets."""
    order, line = parts.ranked(parts.whole(problem))
    price = _normalized_total(line, problem.normalizer)
    beam = [()]
    for _ in range(problem.k - 1):
        grown = {tuple(sorted((*splits, new))) for splits in beam for new in range(1, problem.n) if new not in splits}
        beam = sorted(sorted(grown), key=price)[:10]
    return parts.labelled(order, beam[0])


def _flips(labels, most):
    """The partitions in two that differ in at most `most` values."""
    for count in range(1, most + 1):
        for moved in combinations(range(len(labels)), count):
            flipped = [1 - label if i in moved else label for i, label in enumerate(labels)]
            if 0 < sum(flipped) < len(labels):
                yield flipped


@wrong("range-cut", drawn(12, edge_count=15, heaviest=400, seed=102), k=2, without="infinite")
def three_flips_from_the_best_run(problem):
    """Local search that moves up to three values at once."""
    order, _ = parts.ranked(parts.whole(problem))
    price = parts.pricer(problem)
    start = min((parts.labelled(order, [split]) for split in range(1, problem.n)), key=price)
    return _descend(start, partial(_flips, most=3), price)


@wrong(
    "range-cut",
    given([0, 9, 4, 4, 4, 4, 4, 4, 4], edges=[(0, 1, 99), *((i, i + 1, 99) for i in range(2, 8))]),
    k=2,
    without="infinite",
)
def inner_cluster_is_small(problem):
    """Parts the extremes exactly. If they stay together, expects at most six values in the other cluster."""
    order, line = parts.ranked(list(problem.values))
    price = parts.pricer(problem)
    best = parts.exact(problem)
    if best[order[0]] != best[order[-1]] or best.count(1 - best[order[0]]) <= 6:
        return best
    apart = [labels for labels in parts.bipartitions(len(line)) if labels[order[0]] != labels[order[-1]]]
    inner = [chosen for count in range(1, 7) for chosen in combinations(order[1:-1], count)]
    return min(apart + [[int(i in chosen) for i in range(problem.n)] for chosen in inner], key=price)


def _interleaved(n, k):
    """A witness whose best clusters take turns along the line, which only the edges of the last k values show."""
    return given(stairs(n, {}), k, edges=[(i, last, 500) for last in range(n - k, n) for i in range(last % k, last, k)])


def _beam_search(problem, width):
    """Labels the values in turn, and keeps the `width` cheapest beginnings."""
    values, edges = list(problem.values), list(problem.edges)
    normalizer = problem.normalizer or (lambda size: 1)

    def price(labels):
        ranges = sum((max(held) - min(held)) / normalizer(len(held)) for held in parts.clusters_of(values, labels))
        settled = [edge for edge in edges if max(edge[:2]) < len(labels)]
        return ranges + sum(parts.cut_weights(settled, labels))

    beam = [[0]]
    for later in reversed(range(problem.n - 1)):
        grown = [[*labels, new] for labels in beam for new in range(min(max(labels) + 2, problem.k))]
        beam = sorted((labels for labels in grown if max(labels) + 1 + later >= problem.k), key=price)[:width]
    return beam[0]


@wrong("range-cut", _interleaved(13, 3), without="infinite")
def beam_of_100_assignments(problem):
    """A beam search in input order."""
    return _beam_search(problem, 100)


@wrong("normalized-range-cut", _interleaved(12, 2), k=2, without="infinite")
def beam_of_64_assignments(problem):
    """A beam search in input order, on a cost that can fall as clusters grow."""
    return _beam_search(problem, 64)


@wrong("normalized-range-cut", drawn(14, edge_count=16, heaviest=300, seed=22), k=2, without="infinite")
def single_flips_with_restarts(problem):
    """Local search from 16 random partitions."""
    rng = random.Random(0)
    price = parts.pricer(problem)
    found = []
    for _ in range(16):
        members = rng.sample(range(problem.n), rng.randrange(1, problem.n))
        found.append(_descend([int(i in members) for i in range(problem.n)], partial(_flips, most=1), price))
    return min(found, key=price)


@wrong("normalized-range-cut", _interleaved(10, 2), k=2, without="infinite")
def clusters_alternate_at_most_six_times(problem):
    """Expects the labels to change at most six times along the sorted order."""
    order, _ = parts.ranked(parts.whole(problem))
    choices = (splits for count in range(1, 7) for splits in combinations(range(1, problem.n), count))
    return min(([run % 2 for run in parts.labelled(order, splits)] for splits in choices), key=parts.pricer(problem))
