"""Correct implementations in varied styles. None uses the project's solvers, or the parts of the wrong ones."""

import heapq
import math
from fractions import Fraction
from functools import cache, lru_cache
from itertools import combinations, pairwise

import numpy as np

RIGHT = {}


def right(**scope):
    """A decorator that enters a function in `RIGHT`."""

    def enter(function):
        RIGHT[function.__name__] = (function, scope)
        return function

    return enter


def _sorted(values):
    values = list(values)
    order = sorted(range(len(values)), key=values.__getitem__)
    return order, [values[i] for i in order]


def _labels(order, splits):
    """Labels for the runs of `order` that start at 0 and at each split."""
    labels = [0] * len(order)
    for cluster, (start, stop) in enumerate(pairwise([0, *sorted(splits), len(order)])):
        for i in order[start:stop]:
            labels[i] = cluster
    return labels


def _cost(problem, labels):
    cut = [weight for i, j, weight in problem.edges if labels[i] != labels[j]]
    if math.inf in cut:
        return math.inf
    total = sum(cut)
    spans = []
    for cluster in range(problem.k):
        held = [value for value, label in zip(problem.values, labels) if label == cluster]
        span = max(held) - min(held)
        if problem.normalizer is not None:
            span /= problem.normalizer(len(held))
        if problem.gamma is not None and cluster == 1:
            span *= problem.gamma
        spans.append(span)
    return max(spans) if problem.objective == "max-range" else total + sum(spans)


def _partitions(n, k, labels=()):
    opened = len(set(labels))
    if len(labels) == n:
        yield list(labels)
        return
    for label in range(min(opened + 1, k)):
        if max(opened, label + 1) + n - len(labels) - 1 >= k:
            yield from _partitions(n, k, (*labels, label))


@right()
def every_partition(problem):
    """Exponential: any objective, by the definition."""
    best, least = None, math.inf
    for labels in _partitions(problem.n, problem.k):
        namings = [labels] if problem.gamma is None else [labels, [1 - label for label in labels]]
        for naming in namings:
            cost = _cost(problem, naming)
            if cost < least:
                best, least = naming, cost
    return best


@right(objective="normalized-range-cut", k=2)
def every_bit_mask(problem):
    """Exponential, on integers of any width."""
    choices = ([(mask >> i) & 1 for i in range(problem.n)] for mask in range(1, 2 ** (problem.n - 1)))
    best = min(choices, key=lambda labels: _cost(problem, labels))
    return None if _cost(problem, best) == math.inf else best


@right(objective="range-cut")
def branch_and_bound(problem):
    """Exponential and recursive. Ranges and the cut only grow, so a partial cost is a bound."""
    values = list(problem.values)
    earlier = [[] for _ in values]
    for i, j, weight in problem.edges:
        earlier[max(i, j)].append((min(i, j), weight))
    best, least = None, math.inf

    def extend(labels, intervals, cut):
        nonlocal best, least
        i = len(labels)
        cost = cut + sum(high - low for low, high in intervals)
        if cost >= least or len(intervals) + problem.n - i < problem.k:
            return
        if i == problem.n:
            best, least = labels, cost
            return
        for label in range(min(len(intervals) + 1, problem.k)):
            weights = [weight for j, weight in earlier[i] if labels[j] != label]
            if math.inf in weights:
                continue
            low, high = intervals[label] if label < len(intervals) else (values[i], values[i])
            grown = [*intervals[:label], (min(low, values[i]), max(high, values[i])), *intervals[label + 1 :]]
            extend([*labels, label], grown, cut + sum(weights))

    extend([], [], 0)
    return best


@right(objective="range-sum")
def heap_of_gaps(problem):
    """The textbook method."""
    order, line = _sorted(problem.values)
    splits = heapq.nlargest(problem.k - 1, range(1, problem.n), key=lambda split: line[split] - line[split - 1])
    return _labels(order, splits)


@right(objective="range-sum")
def merges_and_prints(problem):
    """Quadratic: closes the narrowest gap until k runs are left, and says so each time."""
    order, line = _sorted(problem.values)
    gaps = {split: line[split] - line[split - 1] for split in range(1, problem.n)}
    while len(gaps) >= problem.k:
        split = min(gaps, key=gaps.get)
        print("closing the gap below position", split)
        del gaps[split]
    return _labels(order, gaps)


@right(objective="range-sum", max_value=10**18, without="fractional")
def numpy_int64(problem):
    """No difference of two values passes 2 * 10**18, which fits."""
    values = np.array([int(value) for value in problem.values], dtype=np.int64)
    order = np.argsort(values)
    opens_run = np.zeros(problem.n, dtype=np.int64)
    opens_run[np.argsort(-np.diff(values[order]))[: problem.k - 1] + 1] = 1
    labels = np.empty(problem.n, dtype=np.int64)
    labels[order] = np.cumsum(opens_run)
    return labels


_GAP_BUFFER = []


@right(objective="range-sum")
def reuses_its_buffer(problem):
    """The buffer only grows, and only the part just written is read."""
    order, line = _sorted(problem.values)
    while len(_GAP_BUFFER) < problem.n:
        _GAP_BUFFER.append(None)
    for split in range(1, problem.n):
        _GAP_BUFFER[split] = line[split] - line[split - 1]
    splits = sorted(range(1, problem.n), key=_GAP_BUFFER.__getitem__, reverse=True)
    return _labels(order, splits[: problem.k - 1])


@right(objective="weighted-range-sum")
def scores_each_split_anew(problem):
    """Quadratic: evaluates each split, either way round, by the definition."""
    order, _ = _sorted(problem.values)
    choices = (_labels(way, [split]) for way in (order, order[::-1]) for split in range(1, problem.n))
    return min(choices, key=lambda labels: _cost(problem, labels))


@lru_cache(maxsize=64)
def _weighted_answer(values, gamma):
    order, line = _sorted(values)
    options = []
    for split in range(1, len(line)):
        lower, upper = line[split - 1] - line[0], line[-1] - line[split]
        options.append((lower + gamma * upper, split, 0))
        options.append((gamma * lower + upper, split, 1))
    _, split, flip = min(options)
    return tuple(label ^ flip for label in _labels(order, [split]))


@right(objective="weighted-range-sum")
def caches_on_everything(problem):
    """The key is the whole input, and the cached answer cannot be changed."""
    return list(_weighted_answer(tuple(problem.values), problem.gamma))


@right(objective="max-range")
def table_of_differences(problem):
    """Memory-hungry: bisects on the entries of an n×n table."""
    order, line = _sorted(problem.values)
    table = [[abs(high - low) for high in line] for low in line]
    widths = sorted({width for row in table for width in row})

    def starts(width):
        found = [0]
        for position in range(problem.n):
            if table[found[-1]][position] > width:
                found.append(position)
        return found

    low, high = 0, len(widths) - 1
    while low < high:
        middle = (low + high) // 2
        if len(starts(widths[middle])) <= problem.k:
            high = middle
        else:
            low = middle + 1
    splits = set(starts(widths[low])[1:])
    spare = [split for split in range(1, problem.n) if split not in splits]
    return _labels(order, [*splits, *spare[: problem.k - 1 - len(splits)]])


@right(objective="max-range")
def every_set_of_splits(problem):
    """Exponential in k."""
    order, line = _sorted(problem.values)

    def largest_range(splits):
        return max(line[stop - 1] - line[start] for start, stop in pairwise([0, *splits, problem.n]))

    return _labels(order, min(combinations(range(1, problem.n), problem.k - 1), key=largest_range))


@right(objective="normalized-range-sum", without="falling")
def cubic_table(problem):
    """The O(n²k) dynamic program, in fractions."""
    order, line = _sorted(problem.values)
    layer = {0: (Fraction(0), ())}
    for runs in range(1, problem.k + 1):
        following = {}
        for stop in range(runs, problem.n - problem.k + runs + 1):
            following[stop] = min(
                (cost + (line[stop - 1] - line[start]) / problem.normalizer(stop - start), (*starts, start))
                for start, (cost, starts) in layer.items()
                if start < stop
            )
        layer = following
    return _labels(order, layer[problem.n][1][1:])


@right(objective="normalized-range-sum")
def recursion_on_subsets(problem):
    """Exponential, and right for a falling f too: chooses the companions of the first value left."""
    values = list(problem.values)

    def price(members):
        held = [values[i] for i in members]
        return (max(held) - min(held)) / problem.normalizer(len(held))

    @cache
    def best(left, k):
        if k == 1:
            return price(left), (left,)
        options = []
        for count in range(len(left) - k + 1):
            for companions in combinations(left[1:], count):
                cost, clusters = best(tuple(i for i in left[1:] if i not in companions), k - 1)
                cluster = (left[0], *companions)
                options.append((cost + price(cluster), (cluster, *clusters)))
        return min(options)

    _, clusters = best(tuple(range(problem.n)), problem.k)
    labels = {i: label for label, cluster in enumerate(clusters) for i in cluster}
    return [labels[i] for i in range(problem.n)]
