"""A bound on the cut that sees the clusters which are still empty: each must be cut loose from the rest."""

from itertools import accumulate

import numpy as np

from rangeclust.fast_algorithms.search.ground import Ground
from rangeclust.problems.exact.arrays import Array, total
from rangeclust.problems.pieces import components


class Connectivity:
    """A *link* is all the weight between two pieces, if there is any."""

    def __init__(self, ground: Ground) -> None:
        graph, self._k = ground.graph, ground.problem.k
        tails = graph.heads[graph.reverse]
        links = np.flatnonzero((tails < graph.heads) & (graph.weights > 0))
        self._tails, self._heads, self._weights = tails[links], graph.heads[links], graph.weights[links]
        self._components = int(components(len(ground.pieces), self._tails, self._heads).max()) + 1
        self._lightest = [0, *accumulate(np.sort(self._weights)[: self._k].tolist())]

    def least_cut(self, labels: Array, empty: int) -> int:
        """The links cut so far, and the lightest ones for the clusters to come.

        Count the clusters that have a piece as one part, and each empty one as another. Every part beyond the graph's
        components takes one more link, and that link is none of those cut so far.
        """
        parts = min(empty + 1, self._k)
        tails, heads = labels[self._tails], labels[self._heads]
        cut_so_far = total(self._weights[(tails >= 0) & (heads >= 0) & (tails != heads)])
        return cut_so_far + int(self._lightest[max(parts - self._components, 0)])
