"""A bound on the cut that sees the clusters which are still empty: each must be cut loose from the rest."""

from itertools import accumulate

import numpy as np

from rangeclust.fast_algorithms.search.contraction import Contraction
from rangeclust.fast_algorithms.search.forests import least_weights, packed_forests
from rangeclust.problems.exact.arrays import Array, total
from rangeclust.problems.pieces import components


class Connectivity:
    """Parallel edges are added up, and edges are in order of their two pieces."""

    def __init__(self, contraction: Contraction) -> None:
        graph, self._k = contraction.graph, contraction.problem.k
        self._count, self._cut_step = len(contraction.pieces), contraction.cut_step
        tails = graph.heads[graph.reverse]
        edges = np.flatnonzero((tails < graph.heads) & (graph.weights > 0))
        edges = edges[np.lexsort((graph.heads[edges], tails[edges]))]
        self._tails, self._heads, self._weights = tails[edges], graph.heads[edges], graph.weights[edges]
        self._components = int(components(self._count, self._tails, self._heads).max()) + 1
        # Entry j: the least that it takes to make j more components.
        self._to_split = [0, *accumulate(np.sort(self._weights)[: self._k].tolist())]
        self.forests: list[Array] = []

    def pack_forests(self) -> None:
        """Raise the bounds by spanning forests. These are kept only if they do raise one."""
        forests = packed_forests(self._count, self._tails, self._heads, self._weights)
        most = max(min(self._k, self._count) - self._components, 0)
        weights = self._weights // self._cut_step
        least = least_weights(forests, weights, most)
        while len(forests) > 1 and least_weights(half := forests[: len(forests) // 2], weights, most) == least:
            forests = half  # they prove as much, in a smaller certificate
        for j, steps in enumerate(least):
            if steps * self._cut_step > self._to_split[j]:
                self._to_split[j], self.forests = steps * self._cut_step, forests

    def least_cut(self, labels: Array, empty: int) -> int:
        """The edges cut so far and what the clusters to come add; or what the forests ask for k parts.

        Count the clusters that have a piece as one part, and each empty one as another. The edges between these parts
        are none of those cut so far.
        """
        tails, heads = labels[self._tails], labels[self._heads]
        cut_so_far = total(self._weights[(tails >= 0) & (heads >= 0) & (tails != heads)])
        least = cut_so_far + self._to_make(min(empty + 1, self._k))
        return max(least, self._to_make(self._k)) if self.forests else least

    def _to_make(self, parts: int) -> int:
        return int(self._to_split[max(parts - self._components, 0)])

    def beside(self, labels: Array, c: int) -> int | None:
        """The free piece with the heaviest edge to cluster c, if any has one."""
        tails, heads = labels[self._tails], labels[self._heads]
        edges = np.flatnonzero(((tails == c) & (heads < 0)) | ((tails < 0) & (heads == c)))
        if not len(edges):
            return None
        edge = edges[self._weights[edges].argmax()]
        return int(self._heads[edge] if tails[edge] == c else self._tails[edge])
