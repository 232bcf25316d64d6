"""A bound on a cut into p parts: it takes p − c edges from every spanning forest of a graph with c components.

One forest says little. But many that share the edges evenly, by weight, cannot all lose the same light ones.
"""

import math
from collections import Counter
from fractions import Fraction

import numpy as np

from rangeclust.fast_algorithms.kernels import helper, runner
from rangeclust.problems.exact.arrays import Array

_MOST_FORESTS, _MOST_EDGES = 256, 10_000_000  # of all forests


def forests_for(count: int) -> int:
    """How many to pack on so many pieces. The loads stay uneven by a few forests, however many there are."""
    return max(min(_MOST_FORESTS, _MOST_EDGES // count), 1)


def packed_forests(count: int, tails: Array, heads: Array, weights: Array) -> list[Array]:
    """Each forest's edges. It prefers those that the forests before it have loaded least, for their weight."""
    logarithms = np.array([math.log(weight) for weight in weights.tolist()])  # a weight may be too large for a float
    loads, forests = np.zeros(len(weights)), []
    for _ in range(forests_for(count)):
        order = np.argsort(np.log(loads + 1) - logarithms, kind="stable")
        forests.append(np.flatnonzero(runner(_spanning, large=True)(count, tails, heads, order)))
        loads[forests[-1]] += 1
    return forests


def least_weights(forests: list[Array], weights: Array, most: int) -> list[int]:
    """Entry j, up to `most`: the least that a set of edges weighs if it has j of every forest.

    An edge's weight is shared among the forests that use it, and the set pays the cheapest shares.
    """
    loads = np.bincount(np.concatenate(forests), minlength=len(weights)).tolist()
    kinds = Counter((weight, load) for weight, load in zip(weights.tolist(), loads) if load)
    shares: list[Fraction] = []
    for weight, load in sorted(kinds, key=lambda kind: Fraction(*kind)):
        shares += [Fraction(weight, load)] * min(load * kinds[weight, load], most * len(forests) - len(shares))
    least = [Fraction(0)]
    for j in range(most):
        least.append(least[-1] + sum(shares[j * len(forests) : (j + 1) * len(forests)]))
    return [math.ceil(weight) for weight in least]


def _spanning(count: int, tails: Array, heads: Array, order: Array) -> Array:
    """Kruskal's algorithm: whether each edge is taken."""
    parent, is_taken = np.arange(count), np.zeros(len(order), np.bool_)
    for edge in order:
        one, other = _root(parent, tails[edge]), _root(parent, heads[edge])
        is_taken[edge] = one != other
        parent[one] = other
    return is_taken


@helper
def _root(parent: Array, v: int) -> int:
    while parent[v] != v:
        parent[v] = parent[parent[v]]
        v = parent[v]
    return v
