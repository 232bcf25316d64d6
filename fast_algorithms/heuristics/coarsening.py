"""Smaller graphs, in which a group of nodes moves as one."""

import numpy as np

from rangeclust.fast_algorithms.heuristics.landscape import Level
from rangeclust.fast_algorithms.kernels import runner
from rangeclust.problems.exact.arrays import Array


def coarsened(
    level: Level, colours: Array, largest: int, rate: float, rng: np.random.Generator, *, large: bool
) -> tuple[Level, Array]:
    """A coarser level, and each node's group in it.

    A group has one colour and at most `largest` values. `rate` is about what a unit of range costs.
    """
    order = rng.permutation(level.n)
    noise = 1 + rng.random(level.n) / 2
    leaders = runner(_leaders, large=large)(*level, colours, order, noise, largest, rate)
    # Groups are numbered at random, so that ties between moves fall differently each time.
    leading = order[leaders[order] == order]
    number = np.empty(level.n, dtype=np.int64)
    number[leading] = np.arange(len(leading))
    group = number[leaders]
    return Level(*runner(_contract, large=large)(*level, group, len(leading))), group


def _leaders(
    sizes: Array,
    least: Array,
    greatest: Array,
    first: Array,
    heads: Array,
    weights: Array,
    colours: Array,
    order: Array,
    noise: Array,
    largest: int,
    rate: float,
) -> Array:
    """Each lone node joins a neighbour's group: a small one, by a heavy edge, with values like its own."""
    n = len(sizes)
    leader = np.zeros(n, np.int64)
    group_size = np.zeros(n, np.int64)
    for v in range(n):
        leader[v], group_size[v] = v, sizes[v]
    for v in order:
        if group_size[v] > sizes[v]:
            continue
        best_rating = 0.0
        for a in range(first[v], first[v + 1]):
            u, weight = leader[heads[a]], weights[a]
            if colours[u] != colours[v] or group_size[u] + sizes[v] > largest or weight == 0:
                continue
            distance = abs(least[u] - least[v]) + abs(greatest[u] - greatest[v])
            rating = weight / (weight + rate * distance) * weight * noise[u] / group_size[u]
            if rating > best_rating:
                best_rating, leader[v] = rating, u
        if leader[v] != v:
            group_size[leader[v]] += sizes[v]
    return leader


def _contract(
    sizes: Array, least: Array, greatest: Array, first: Array, heads: Array, weights: Array, group: Array, count: int
) -> tuple[Array, Array, Array, Array, Array, Array]:
    """The fields of the level whose nodes are the groups."""
    new_sizes = np.zeros(count, np.int64)
    new_least, new_greatest = np.zeros(count), np.zeros(count)
    last_member = np.zeros(count, np.int64)  # each group's members form a chain; node v is v + 1, and 0 ends it
    member_before = np.zeros(len(sizes), np.int64)
    for v in range(len(sizes)):
        g = group[v]
        new_least[g] = min(new_least[g], least[v]) if new_sizes[g] else least[v]
        new_greatest[g] = max(new_greatest[g], greatest[v])
        new_sizes[g] += sizes[v]
        member_before[v], last_member[g] = last_member[g], v + 1
    new_first = np.zeros(count + 1, np.int64)
    new_heads, new_weights = np.zeros(len(heads), np.int64), np.zeros(len(heads))
    past_arc_to = np.zeros(count, np.int64)  # one past the latest arc into each group
    arcs = 0
    for g in range(count):
        v = last_member[g] - 1
        while v >= 0:
            for a in range(first[v], first[v + 1]):
                h = group[heads[a]]
                if h == g:
                    continue
                if past_arc_to[h] <= new_first[g]:
                    new_heads[arcs] = h
                    arcs += 1
                    past_arc_to[h] = arcs
                new_weights[past_arc_to[h] - 1] += weights[a]
            v = member_before[v] - 1
        new_first[g + 1] = arcs
    return new_sizes, new_least, new_greatest, new_first, new_heads[:arcs], new_weights[:arcs]
