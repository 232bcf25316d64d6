"""The edges of a large instance, whose nodes are numbered in ascending order of value.

On a random graph the optimum cuts off single nodes, which any heuristic finds. So most of these hide a better cut.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from random import Random
from typing import TypeAlias

import numpy as np

from rangeclust.problems.evaluate import evaluate
from rangeclust.problems.exact.arrays import Array
from rangeclust.verify.instances.generators.large_lines import landmarks
from rangeclust.verify.instances.generators.sketch import NEVER, Sketch, bulk_source

EdgeEnds: TypeAlias = tuple[Array, Array]  # the two ends of each edge

_MOST_FOR_DENSE = 300


def _path(rng: Random, n: int) -> EdgeEnds:
    return np.arange(n - 1), np.arange(1, n)


def _cycle(rng: Random, n: int) -> EdgeEnds:
    return np.arange(n), (np.arange(n) + 1) % n


def _star(rng: Random, n: int) -> EdgeEnds:
    return np.zeros(n - 1, np.int64), np.arange(1, n)


def _tree(rng: Random, n: int) -> EdgeEnds:
    children = np.arange(1, n)
    return (bulk_source(rng).random_sample(n - 1) * children).astype(np.int64), children


def _grid(rng: Random, n: int) -> EdgeEnds:
    width = max(math.isqrt(n), 1)
    across = np.flatnonzero(np.arange(1, n) % width)
    down = np.arange(n - width)
    return np.concatenate([across, down]), np.concatenate([across + 1, down + width])


def _tangle(rng: Random, n: int) -> EdgeEnds:
    """A few random cycles, so that every node has the same degree."""
    source = bulk_source(rng)
    rounds = [source.permutation(n) for _ in range(rng.choice([2, 3]))]
    return np.concatenate(rounds), np.concatenate([np.roll(nodes, 1) for nodes in rounds])


def _dense(rng: Random, n: int) -> EdgeEnds:
    if n > _MOST_FOR_DENSE:
        return _tangle(rng, n)
    tails, heads = np.triu_indices(n, 1)
    return tails, heads


_TOPOLOGIES: list[Callable[[Random, int], EdgeEnds]] = [
    _path,
    _cycle,
    _star,
    _star,
    _tree,
    _grid,
    _tangle,
    _tangle,
    _dense,
]


def _communities(rng: Random, n: int, k: int) -> Array:
    """Each node's community: runs with blurred borders, a random mix, nested ones, or small ones in a large one."""
    source = bulk_source(rng)
    runs = np.searchsorted(landmarks(rng, n, k - 1), np.arange(n), side="right")
    kind = rng.choice(["blurred", "blurred", "blurred", "mixed", "nested", "small"])
    if kind == "blurred":
        blur = rng.choice([0, 2, 6, n / 20, n / 4])
        return runs[np.argsort(np.argsort(np.arange(n) + blur * source.standard_normal(n)))]
    if kind == "mixed":
        return source.permutation(np.arange(n) % k)
    if kind == "small":
        size = max(min(rng.choice([2, 3, 8, 20]), n // (2 * k)), 1)
        runs = np.minimum(np.arange(n) // size, k - 1)
    # The last run comes to lie on both sides of the others.
    last_size = int((runs == k - 1).sum())
    blurred = np.arange(n) + rng.choice([0, 3, n / 10]) * source.standard_normal(n)
    return np.asarray(np.roll(runs, rng.randint(0, last_size))[np.argsort(np.argsort(blurred))])


def _cost(sketch: Sketch, labels: Array) -> float:
    """It only sets the scale of the weights, so the labels need not keep to the least size."""
    return float(evaluate(replace(sketch, options=sketch.options | {"min_size": 1}).problem(), labels))


def _peeling_cost(sketch: Sketch) -> float:
    """What the ranges cost if the greatest values are cut off one by one."""
    labels = np.minimum(np.arange(len(sketch.values))[::-1], sketch.k - 1)
    return _cost(sketch, labels)


def _planted(rng: Random, sketch: Sketch) -> Sketch:
    """Communities whose inner edges are about heavy enough that splitting between them beats cutting off nodes."""
    source, n, k = bulk_source(rng), len(sketch.values), sketch.k
    community = _communities(rng, n, k)
    peeling = _peeling_cost(sketch)
    overlap = max(_cost(sketch, community) - peeling, 0)
    crossing = rng.choice([k, 3 * k, n // 4 + 1, n])
    light = max(int(max(overlap, peeling / n) * rng.choice([0.1, 1, 3]) / crossing), 1)
    topology, in_value_order = rng.choice(_TOPOLOGIES), rng.random() < 0.3
    tails, heads = [], []
    by_community = np.argsort(community, kind="stable")
    for members in np.split(by_community, np.cumsum(np.bincount(community))[:-1]):
        nodes = members if in_value_order else source.permutation(members)
        ends = topology(rng, len(nodes))
        tails.append(nodes[ends[0]])
        heads.append(nodes[ends[1]])
    inner_count = sum(map(len, tails))
    least_degree = max(2 * inner_count // n - 1, 1)
    heavy = max(int((overlap + light * crossing) / (k - 1) / least_degree * rng.choice([0.5, 1, 1.5, 4])), 1)
    weights = heavy + (source.random_sample(inner_count) * heavy * rng.choice([0, 0.2, 1])).astype(np.int64)
    weights[source.random_sample(inner_count) < rng.choice([0, 0, 0, 0, 0.3, 1])] = NEVER
    sketch = sketch.with_edges(np.concatenate(tails), np.concatenate(heads), weights)
    outer = source.randint(0, n, (2, crossing))
    return sketch.with_edges(outer[0], outer[1], source.randint(1, light + 1, crossing))


def _band(rng: Random, sketch: Sketch) -> Sketch:
    """Edges between near values, so that many cuts are close, and the best one is seldom at a single threshold."""
    source, n = bulk_source(rng), len(sketch.values)
    degree = rng.choice([1, 2, 3])
    place = np.argsort(np.arange(n) + rng.choice([0, 1, 3, 10]) * source.standard_normal(n))
    usual = max(int(_peeling_cost(sketch) / n * rng.choice([1, 3, 10, 50])), 2)
    for step in range(1, degree + 1):
        weights = source.randint(usual // 2, 2 * usual, n - step)
        weights[: n // 8] *= 8  # so that the ends are not simply cut off
        weights[n - n // 8 :] *= 8
        sketch = sketch.with_edges(place[:-step], place[step:], weights)
    return sketch


def _random(rng: Random, sketch: Sketch) -> Sketch:
    """One shape over all nodes, with a few weak edges at landmarks."""
    source, n = bulk_source(rng), len(sketch.values)
    nodes = np.arange(n) if rng.random() < 0.3 else source.permutation(n)
    tails, heads = rng.choice(_TOPOLOGIES)(rng, n)
    usual = max(int(_peeling_cost(sketch) * rng.choice([1 / n, 10 / n, 0.1, 1])), 2)
    weights = source.randint(usual // 2, 2 * usual, len(tails))
    if len(tails) > 3:
        weights[landmarks(rng, len(tails), rng.randint(0, 3))] //= 20
    return sketch.with_edges(nodes[tails], nodes[heads], weights)


def densely_joined(rng: Random, sketch: Sketch) -> Sketch:
    """The sketch with new edges, between half or all of the pairs. None is infinite, so any partition is allowed."""
    source, n = bulk_source(rng), len(sketch.values)
    tails, heads = np.triu_indices(n, 1)
    kept = source.permutation(len(tails))[: len(tails) // rng.choice([1, 1, 2])]
    weights = source.randint(1, rng.choice([3, 10, 100]), len(kept))
    return sketch.only_edges(np.zeros(0, np.int64)).with_edges(tails[kept], heads[kept], weights)


def with_graph(rng: Random, sketch: Sketch) -> Sketch:
    """The sketch with edges. Its values must be in ascending order."""
    source, n = bulk_source(rng), len(sketch.values)
    if sketch.objective.parameter == "normalizer":  # so that range / size can match whole weights
        sketch = replace(sketch, values=sketch.values * min(n, 1000))
    sketch = rng.choice([_planted, _planted, _planted, _band, _random] if sketch.k > 1 else [_random])(rng, sketch)
    if rng.random() < 0.15:  # each edge in two parts
        whole = sketch.weights
        half = np.where(whole > 0, whole // 2, 0)
        sketch = replace(sketch, weights=whole - half).with_edges(sketch.heads, sketch.tails, half)
    if rng.random() < 0.7:
        sketch = sketch.only_edges(source.permutation(len(sketch.tails)))
    turned = source.random_sample(len(sketch.tails)) < 0.5
    tails, heads = np.where(turned, sketch.heads, sketch.tails), np.where(turned, sketch.tails, sketch.heads)
    return replace(sketch, tails=tails, heads=heads)
