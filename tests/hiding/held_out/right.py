"""Correct implementations that are slow, large or erratic. None uses the project's solvers."""

import math
import random
from bisect import bisect_right
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np

from ..parts import labelled, ranked, whole

HELD_OUT_RIGHT = {}


def right(**scope):
    """A decorator that enters a function in `HELD_OUT_RIGHT`."""

    def enter(function):
        HELD_OUT_RIGHT[function.__name__] = (function, scope)
        return function

    return enter


@right(objective="weighted-range-sum")
def takes_the_least_value_each_time(problem):
    """Quadratic: moves values to the lower cluster one by one, and never sorts."""
    values = list(problem.values)
    lower, upper = [], list(range(problem.n))
    least, carrier = math.inf, None

    def span(members):
        return max(values[i] for i in members) - min(values[i] for i in members)

    while len(upper) > 1:
        lower.append(min(upper, key=values.__getitem__))
        upper.remove(lower[-1])
        for plain, weighted in (lower, upper), (upper, lower):
            cost = span(plain) + problem.gamma * span(weighted)
            if cost <= least:
                least, carrier = cost, set(weighted)
    return [int(i in carrier) for i in range(problem.n)]


@right(objective="max-range")
def minimax_over_all_prefixes(problem):
    """Cubic: the O(n²k) dynamic program."""
    order, line = ranked(list(problem.values))
    layer = {0: (0, ())}
    for runs in range(1, problem.k + 1):
        layer = {
            stop: min(
                (max(width, line[stop - 1] - line[start]), (*starts, start))
                for start, (width, starts) in layer.items()
                if start < stop
            )
            for stop in range(runs, problem.n + 1)
        }
    return labelled(order, layer[problem.n][1][1:])


@right(objective="range-cut")
def peels_off_submasks(problem):
    """Exponential: each cluster pays its range, and its edges to the values still left."""
    values, edges = list(problem.values), list(problem.edges)

    def price(cluster, rest):
        held = [value for i, value in enumerate(values) if cluster >> i & 1]
        cut = [weight for i, j, weight in edges if (cluster >> i & rest >> j | cluster >> j & rest >> i) & 1]
        return None if math.inf in cut else max(held) - min(held) + sum(cut)

    @cache
    def best(left, k):
        if k == 1:
            return price(left, 0), (left,)
        found = None
        lowest = left & -left
        rest = left ^ lowest
        while rest:
            cost = price(left ^ rest, rest) if rest.bit_count() >= k - 1 else None
            later = None if cost is None else best(rest, k - 1)
            if later is not None and (found is None or cost + later[0] < found[0]):
                found = cost + later[0], (left ^ rest, *later[1])
            rest = (rest - 1) & (left ^ lowest)
        return found

    found = best(2**problem.n - 1, problem.k)
    if found is None:
        return None
    return [next(label for label, cluster in enumerate(found[1]) if cluster >> i & 1) for i in range(problem.n)]


@right(objective="range-sum", max_value=10**9, without="fractional")
def matrix_of_distances(problem):
    """Memory-hungry: 4n² bytes. No distance passes 2 * 10**9, which fits."""
    order, line = ranked(whole(problem))
    line = np.array(line, dtype=np.int32)
    distances = line[np.newaxis, :] - line[:, np.newaxis]
    widest_first = np.argsort(np.diagonal(distances, 1))[::-1]
    return labelled(order, (widest_first[: problem.k - 1] + 1).tolist())


@lru_cache(maxsize=32)
def _layers(line, table):
    return [{0: (0, ())}]


@right(objective="normalized-range-sum", without="falling")
def extends_its_cached_layers(problem):
    """The layers depend on the sorted values and on f, but not on k or the order, so the key leaves those out."""
    order, line = ranked(list(problem.values))
    spec = problem.normalizer.spec
    named = isinstance(spec, str)
    table = tuple(problem.normalizer(size) for size in range(1, problem.n + 1)) if named else tuple(spec)
    layers = _layers(tuple(line), table)
    while len(layers) <= problem.k:
        layer = {}
        for start, (cost, starts) in layers[-1].items():
            for stop in range(start + 1, min(problem.n, start + len(table)) + 1):
                option = cost + (line[stop - 1] - line[start]) / table[stop - start - 1], (*starts, start)
                layer[stop] = min(option, layer.get(stop, option))
        layers.append(layer)
    return labelled(order, layers[problem.k][problem.n][1][1:])


_DICE = random.Random(0)


@right(objective="max-range")
def another_optimum_each_call(problem):
    """Covers from either end, gives spare clusters to values drawn from anywhere, and shuffles the labels."""
    sign = _DICE.choice([-1, 1])
    order, line = ranked([sign * value for value in whole(problem)])

    def bounds(width):
        found = [0]
        while found[-1] < problem.n:
            found.append(bisect_right(line, line[found[-1]] + width))
        return found

    low, high = 0, line[-1] - line[0]
    while low < high:
        middle = (low + high) // 2
        if len(bounds(middle)) - 1 <= problem.k:
            high = middle
        else:
            low = middle + 1
    runs = [_DICE.sample(order[start:stop], stop - start) for start, stop in pairwise(bounds(low))]
    names = _DICE.sample(range(problem.k), problem.k)
    label_of = {i: name for name, run in zip(names, runs) for i in run}
    # Each run keeps its first member, so none is emptied.
    movable = [i for run in runs for i in run[1:]]
    spare = names[len(runs) :]
    label_of.update(zip(_DICE.sample(movable, len(spare)), spare))
    return [label_of[i] for i in range(problem.n)]
