"""Correct parts that the wrong implementations are built from.

A run is a stretch of the sorted order, and a split is the position in that order at which a later run starts.
"""

import math
from itertools import pairwise, product

import rangeclust as rc


def exact(problem, **changes):
    """Optimal labels of the problem with some arguments changed, or None if that is infeasible."""
    labels = rc.solve(problem.replace(**changes) if changes else problem).labels
    return None if labels is None else labels.tolist()


def whole(problem):
    """The values over their common denominator, as integers."""
    values = list(problem.values)
    scale = math.lcm(*{value.denominator for value in values})
    return [value.numerator * (scale // value.denominator) for value in values]


def ranked(values):
    """The indices in order of value, and the values in that order."""
    order = sorted(range(len(values)), key=values.__getitem__)
    return order, [values[i] for i in order]


def wrapped(number, bits):
    """What a signed integer of this width holds after `number` is stored in it."""
    half = 1 << (bits - 1)
    return (int(number) + half) % (2 * half) - half


def labelled(order, splits):
    """Labels that number the runs from the lowest."""
    labels = [0] * len(order)
    for cluster, (start, stop) in enumerate(pairwise([0, *sorted(splits), len(order)])):
        for i in order[start:stop]:
            labels[i] = cluster
    return labels


def widest(line, count, places=None):
    """The splits at the `count` widest gaps of the sorted values `line`, among `places` if given."""
    places = range(1, len(line)) if places is None else places
    return sorted(places, key=lambda split: line[split - 1] - line[split])[:count]


def padded(splits, n, k):
    """Exactly k - 1 splits: the first of those given, and the lowest free ones if they are too few."""
    chosen = set(splits[: k - 1])
    for split in range(1, n):
        if len(chosen) < k - 1:
            chosen.add(split)
    return sorted(chosen)


def cover(line, width):
    """The splits of the greedy cover by runs of at most this range."""
    splits = []
    start = 0
    for position, value in enumerate(line):
        if value - line[start] > width:
            splits.append(position)
            start = position
    return splits


def least_width(line, k, covering=cover):
    """The least whole width at which `covering` needs at most k runs."""
    low, high = 0, line[-1] - line[0]
    while low < high:
        middle = (low + high) // 2
        if len(covering(line, middle)) < k:
            high = middle
        else:
            low = middle + 1
    return low


def weighted_options(line, gamma, places=None):
    """(cost, split, whether the lower run carries gamma) for each choice, with costs times gamma's denominator."""
    for split in range(1, len(line)) if places is None else places:
        lower = line[split - 1] - line[0]
        upper = line[-1] - line[split]
        yield lower * gamma.denominator + upper * gamma.numerator, split, False
        yield lower * gamma.numerator + upper * gamma.denominator, split, True


def weighted_labels(order, option):
    """The labels of one of `weighted_options`."""
    _, split, lower_carries = option
    labels = labelled(order, [split])
    return [1 - label for label in labels] if lower_carries else labels


def normalized_cost(line, normalizer):
    """The function that prices the run line[start:stop]."""
    return lambda start, stop: (line[stop - 1] - line[start]) / normalizer(stop - start)


def best_splits(n, k, run_cost, places=None, prune=None):
    """The cheapest k runs, by dynamic programming. `prune` may thin each layer, a dict of stop to (cost, splits)."""
    places = range(1, n) if places is None else sorted(places)
    layer = {0: (0, ())}
    for later_runs in reversed(range(k)):
        stops = [stop for stop in places if min(layer) < stop <= n - later_runs] if later_runs else [n]
        layer = {stop: _best_last_run(layer, stop, run_cost) for stop in stops}
        if prune is not None:
            layer = prune(layer)
    return layer[n][1][:-1]


def _best_last_run(layer, stop, run_cost):
    return min((cost + run_cost(start, stop), (*ends, stop)) for start, (cost, ends) in layer.items() if start < stop)


def bipartitions(n):
    """Each partition into two clusters, once."""
    return ([0, *rest] for rest in product((0, 1), repeat=n - 1) if any(rest))


def cut_weights(edges, labels):
    """The weights of the edges between different clusters."""
    return [weight for i, j, weight in edges if labels[i] != labels[j]]


def clusters_of(values, labels):
    """The values of each cluster that has any. `labels` may cover only the first values."""
    clusters = {}
    for value, label in zip(values, labels):
        clusters.setdefault(label, []).append(value)
    return list(clusters.values())


def pricer(problem):
    """The function from labels to their cost under a cut objective."""
    values, edges = list(problem.values), list(problem.edges)
    normalizer = problem.normalizer or (lambda size: 1)

    def price(labels):
        ranges = sum((max(held) - min(held)) / normalizer(len(held)) for held in clusters_of(values, labels))
        return ranges + sum(cut_weights(edges, labels))

    return price
