"""Methods that are exact on almost all tiny inputs, and not in general."""

import heapq
import math
from functools import cache, partial
from itertools import combinations, pairwise

from ..parts import (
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
from ..record import record
from .descent import polished, scaled_pricer, single_moves, singletons, swaps, thresholds
from .recipes import drawn, given

WRONG = {}
wrong = partial(record, WRONG, "heuristic")


@wrong("weighted-range-sum", drawn(20, 2, seed=13, gamma="9/10"))
def walks_inward_while_it_pays(problem):
    """The cost drifts up away from the ends, so each walk stops after five splits with no gain."""
    order, line = ranked(whole(problem))

    def walk(places):
        best = None
        idle = 0
        for split in places:
            option = min(weighted_options(line, problem.gamma, [split]))
            idle += 1
            if best is None or option < best:
                best, idle = option, 0
            if idle == 5:
                break
        return best

    places = range(1, problem.n)
    return weighted_labels(order, min(walk(places), walk(reversed(places))))


@wrong("max-range", drawn(30, 8, seed=5))
def rebalances_four_runs_at_a_time(problem):
    """Starts from the widest gaps, and stops when no four neighbouring runs can do better."""
    order, line = ranked(whole(problem))
    bounds = [0, *sorted(widest(line, problem.k - 1)), problem.n]
    count = min(4, problem.k)
    improved = True
    while improved:
        improved = False
        for first in range(problem.k - count + 1):
            window = bounds[first : first + count + 1]
            part = line[window[0] : window[-1]]
            width = least_width(part, count)
            if width < max(line[stop - 1] - line[start] for start, stop in pairwise(window)):
                splits = padded(cover(part, width), len(part), count)
                bounds[first + 1 : first + count] = [window[0] + split for split in splits]
                improved = True
    return labelled(order, bounds[1:-1])


@wrong("normalized-range-sum", drawn(20, 4, seed=1), without="falling")
def borrows_the_k_means_speedup(problem):
    """Divide and conquer, as if the last run's start never moved left when its stop moves right."""
    order, line = ranked(whole(problem))
    run_cost = normalized_cost(line, problem.normalizer)

    def filled(layer, stops, first, last):
        if not stops:
            return {}
        middle = len(stops) // 2
        stop = stops[middle]
        starts = range(first, min(last + 1, stop))
        cost, start = min((layer[start][0] + run_cost(start, stop), start) for start in starts)
        below = filled(layer, stops[:middle], first, start)
        above = filled(layer, stops[middle + 1 :], start, last)
        return below | {stop: (cost, (*layer[start][1], start))} | above

    layer = {0: (0, ())}
    for runs in range(1, problem.k + 1):
        stops = range(runs, problem.n - problem.k + runs + 1) if runs < problem.k else [problem.n]
        layer = filled(layer, stops, min(layer), max(layer))
    return labelled(order, layer[problem.n][1][1:])


@wrong("normalized-range-sum", drawn(20, 3, seed=13), without="falling")
def leaves_the_scan_after_four_rises(problem):
    """Takes the total to be roughly convex in the last run's length."""
    order, line = ranked(whole(problem))
    run_cost = normalized_cost(line, problem.normalizer)

    def best_ending(layer, stop):
        tried = []
        rises = 0
        for start in reversed(range(min(layer), min(max(layer) + 1, stop))):
            cost = layer[start][0] + run_cost(start, stop)
            rises = rises + 1 if tried and cost > tried[-1][0] else 0
            tried.append((cost, start))
            if rises == 4:
                break
        cost, start = min(tried)
        return cost, (*layer[start][1], start)

    layer = {0: (0, ())}
    for runs in range(1, problem.k + 1):
        stops = range(runs, problem.n - problem.k + runs + 1) if runs < problem.k else [problem.n]
        layer = {stop: best_ending(layer, stop) for stop in stops}
    return labelled(order, layer[problem.n][1][1:])


@wrong("normalized-range-sum", drawn(16, 4, seed=3), without="falling")
def relocates_one_split_at_a_time(problem):
    """Descends from two starts: greedy splitting, and the widest gaps."""
    order, line = ranked(whole(problem))
    run_cost = cache(normalized_cost(line, problem.normalizer))

    def runs(splits):
        return pairwise([0, *sorted(splits), problem.n])

    def total(splits):
        return sum(run_cost(start, stop) for start, stop in runs(splits))

    @cache
    def best_inside(start, stop):
        change, split = min((run_cost(start, at) + run_cost(at, stop), at) for at in range(start + 1, stop))
        return change - run_cost(start, stop), split

    def with_one_more(splits):
        _, split = min(best_inside(start, stop) for start, stop in runs(splits) if stop - start > 1)
        return splits | {split}

    def descended(splits):
        while True:
            moved = min((with_one_more(splits - {split}) for split in sorted(splits)), key=total, default=splits)
            if total(moved) >= total(splits):
                return splits
            splits = moved

    greedy = set()
    for _ in range(problem.k - 1):
        greedy = with_one_more(greedy)
    return labelled(order, min(descended(greedy), descended(set(widest(line, problem.k - 1))), key=total))


@wrong("range-cut", drawn(14, 2, seed=47, edge_count=16, heaviest=300), k=2, without="infinite")
def flips_values_and_edges(problem):
    """Descends from the best three thresholds and the best lone value, moving a value or both ends of an edge."""
    price = scaled_pricer(problem)
    pairs = [(i, j) for i, j, _ in problem.edges]

    def edge_moves(labels):
        return ({i: 1 - labels[i], j: 1 - labels[j]} for i, j in pairs)

    starts = [*heapq.nsmallest(3, thresholds(problem), key=price), min(singletons(problem.n), key=price)]
    return min((polished(start, price, single_moves, edge_moves) for start in starts), key=price)


@wrong("range-cut", drawn(12, 2, seed=13, edge_count=50, heaviest=40), k=2)
def sparsifies_to_three_forests(problem):
    """Takes three heaviest spanning forests to preserve every cut that matters."""
    left = sorted(problem.edges, key=lambda edge: edge[2], reverse=True)
    kept = []
    for _ in range(3):
        trees = [{i} for i in range(problem.n)]
        skipped = []
        for i, j, weight in left:
            if trees[i] is trees[j]:
                skipped.append((i, j, weight))
                continue
            kept.append((i, j, weight))
            smaller, larger = sorted((trees[i], trees[j]), key=len)
            larger |= smaller
            for member in smaller:
                trees[member] = larger
        left = skipped
    return exact(problem, edges=kept)


@wrong("range-cut", drawn(10, 4, seed=0, edge_count=14, heaviest=200), without="infinite")
def bisects_and_mends_pairs(problem):
    """Splits one cluster at a time exactly, and then splits each two clusters anew while that helps."""
    values, edges = list(problem.values), list(problem.edges)

    @cache
    def halves(members):
        place = {i: position for position, i in enumerate(members)}
        inside = [(place[i], place[j], weight) for i, j, weight in edges if i in place and j in place]
        sides = exact(problem, values=[values[i] for i in members], edges=inside, k=2)
        return [i for i, side in zip(members, sides) if side]

    def split(labels, old, new):
        members = tuple(i for i, label in enumerate(labels) if label in (old, new))
        return dict.fromkeys(members, old) | dict.fromkeys(halves(members), new)

    def pair_splits(labels):
        return (split(labels, old, new) for old, new in combinations(range(problem.k), 2))

    labels = [0] * problem.n
    for new in range(1, problem.k):
        changes = [split(labels, old, new) for old in range(new) if labels.count(old) > 1]
        options = [[change.get(i, label) for i, label in enumerate(labels)] for change in changes]
        labels = min(options, key=scaled_pricer(problem.replace(k=new + 1)))
    return polished(labels, scaled_pricer(problem), pair_splits)


_TWO_CLIQUES = [(i, j, 10) for clique in (range(5), range(5, 10)) for i, j in combinations(clique, 2)]
_BRIDGED = given([0] * 5 + [1] * 6, 2, edges=[*_TWO_CLIQUES, (4, 5, 11), (9, 10, 12)])


@wrong("normalized-range-cut", _BRIDGED, k=2, without="infinite")
def coarsens_along_heavy_edges(problem):
    """Contracts each edge that is the heaviest at both ends and outweighs its length. Then solves, and refines."""
    values, edges = list(problem.values), list(problem.edges)
    heaviest = [0] * problem.n
    for i, j, weight in edges:
        heaviest[i] = max(heaviest[i], weight)
        heaviest[j] = max(heaviest[j], weight)

    def dominant(i, j, weight):
        return weight == heaviest[i] == heaviest[j] and weight > abs(values[i] - values[j])

    labels = exact(problem, edges=[(i, j, math.inf if dominant(i, j, weight) else weight) for i, j, weight in edges])
    starts = singletons(problem.n) if labels is None else [labels, *singletons(problem.n)]
    price = scaled_pricer(problem)
    return polished(min(starts, key=price), price, single_moves)


@wrong("normalized-range-cut", drawn(10, 3, seed=0, edge_count=12, heaviest=100), without="infinite,falling")
def merges_greedily_then_swaps(problem):
    """Descends from two starts: greedy merging, and the optimum without the graph."""
    values, edges = list(problem.values), list(problem.edges)

    @cache
    def own_cost(members):
        held = [values[i] for i in members]
        inside = sum(weight for i, j, weight in edges if i in members and j in members)
        return (max(held) - min(held)) / problem.normalizer(len(held)) - inside

    @cache
    def increase(pair):
        one, other = pair
        return own_cost(one | other) - own_cost(one) - own_cost(other)

    clusters = [frozenset([i]) for i in range(problem.n)]
    while len(clusters) > problem.k:
        pair = min(combinations(clusters, 2), key=increase)
        clusters = [*(members for members in clusters if members not in pair), pair[0] | pair[1]]
    label_of = {i: label for label, members in enumerate(clusters) for i in members}
    starts = [[label_of[i] for i in range(problem.n)], exact(problem, objective="normalized-range-sum", edges=None)]
    price = scaled_pricer(problem)
    return min((polished(start, price, single_moves, swaps) for start in starts), key=price)
