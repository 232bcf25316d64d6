"""Contraction of infinite edges: the pieces that no partition may split."""

from dataclasses import dataclass

import numpy as np

from rangeclust.problems.exact.arrays import INT64_SAFE, Array, total
from rangeclust.problems.problem import Problem


def components(n: int, tails: Array, heads: Array) -> Array:
    """Each node's connected component, numbered in order of first member."""
    root = np.arange(n)
    while (apart := root[tails] != root[heads]).any():
        tails, heads = tails[apart], heads[apart]
        a, b = root[tails], root[heads]
        np.minimum.at(root, np.maximum(a, b), np.minimum(a, b))
        while not np.array_equal(root, above := root[root]):
            root = above
    return np.asarray((np.cumsum(root == np.arange(n)) - 1)[root])


@dataclass(frozen=True)
class Pieces:
    """A graph whose nodes are groups of values, in the units of `Problem.integers`.

    `of[i]` is the piece of value i. Edges are finite and positive, and may be parallel.
    """

    of: Array
    sizes: Array
    least: Array
    greatest: Array
    tails: Array
    heads: Array
    weights: Array

    def __len__(self) -> int:
        return len(self.sizes)

    def alone(self) -> Array:
        """What each piece costs as a cluster: its range and its edges."""
        cost = self.greatest - self.least
        np.add.at(cost, self.tails, self.weights)
        np.add.at(cost, self.heads, self.weights)
        return np.asarray(cost)

    def merged(self, group: Array) -> "Pieces":
        """Contract further: piece p joins `group[p]`."""
        count = int(group.max()) + 1
        sizes = np.bincount(group, self.sizes, count).astype(np.int64)
        least, greatest = np.empty(count, self.least.dtype), np.empty(count, self.least.dtype)
        least[group], greatest[group] = self.least, self.greatest
        np.minimum.at(least, group, self.least)
        np.maximum.at(greatest, group, self.greatest)
        tails, heads = group[self.tails], group[self.heads]
        keep = tails != heads
        return Pieces(group[self.of], sizes, least, greatest, tails[keep], heads[keep], self.weights[keep])


def nodes_of(problem: Problem) -> Pieces:
    """Each value as a piece, without the infinite edges. int64 only if any cost can be added up safely."""
    edges, values, weights = problem.edges, problem.integers.values, problem.integers.weights
    wide = 2 * total(weights) + (problem.k + 2) * int(values.max()) >= INT64_SAFE
    # Copies, since numba would compile each kernel again for read-only arrays.
    values, weights = (array.astype(object if wide else np.int64) for array in (values, weights))
    keep = weights > 0
    ones = np.ones(problem.n, dtype=np.int64)
    return Pieces(np.arange(problem.n), ones, values, values, edges.tails[keep], edges.heads[keep], weights[keep])


def pieces_of(problem: Problem) -> Pieces:
    """The graph with its infinite edges contracted."""
    nodes, edges = nodes_of(problem), problem.edges
    if not edges.infinite.any():
        return nodes
    return nodes.merged(components(problem.n, edges.tails[edges.infinite], edges.heads[edges.infinite]))
