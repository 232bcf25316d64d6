"""A problem in floats, as the heuristics see it. Rounding is safe here, since each result is scored exactly."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rangeclust.fast_algorithms.adjacency import adjacency
from rangeclust.problems.exact.arrays import Array, total
from rangeclust.problems.pieces import Pieces
from rangeclust.problems.problem import Problem


class Level(NamedTuple):
    """A graph whose nodes are groups of values. The arcs out of node v are first[v] to first[v+1]."""

    sizes: Array
    least: Array
    greatest: Array
    first: Array
    heads: Array
    weights: Array

    @property
    def n(self) -> int:
        return len(self.sizes)

    def tails(self) -> Array:
        return np.repeat(np.arange(self.n), np.diff(self.first))


class Score(NamedTuple):
    """What a partition costs. The two terms stay apart, since adding them could round the smaller away."""

    shortfall: int  # how many values the clusters lack to reach the least size
    ranges: float
    cut: float

    def beats(self, other: "Score") -> bool:
        if self.shortfall != other.shortfall:
            return self.shortfall < other.shortfall
        return self.ranges - other.ranges < other.cut - self.cut

    def rank(self) -> tuple[int, float]:
        """A key for sorting, less exact than `beats`."""
        return self.shortfall, self.ranges + self.cut


@dataclass(frozen=True)
class Prices:
    """A unit of range costs `by_label[c] * by_size[s]` in cluster c of size s."""

    by_label: Array
    by_size: Array
    min_size: int

    @property
    def k(self) -> int:
        return len(self.by_label)

    def sizes(self, level: Level, labels: Array) -> Array:
        """The number of values in each cluster."""
        return np.bincount(labels, level.sizes, self.k).astype(np.int64)

    def score(self, level: Level, labels: Array, anchor: Array | None = None, slack: int = 0) -> Score:
        """Each cluster is priced as if its size were up to `slack` nearer to its `anchor`."""
        sizes = self.sizes(level, labels)
        if anchor is not None:
            sizes = np.where(sizes > 0, anchor.clip(sizes - slack, sizes + slack), 0)
        low = np.full(self.k, np.inf)
        high = np.full(self.k, -np.inf)
        np.minimum.at(low, labels, level.least)
        np.maximum.at(high, labels, level.greatest)
        ranges = np.maximum(high - low, 0) * self.by_label * self.by_size[sizes]
        crossing = labels[level.tails()] != labels[level.heads]
        shortfall = np.maximum(self.min_size - sizes, 0).sum()
        return Score(int(shortfall), math.fsum(ranges), float(level.weights[crossing].sum()) / 2)


def prices_of(problem: Problem, min_size: int) -> Prices:
    by_label = np.ones(problem.k)
    if problem.gamma is not None:
        by_label[1] = float(problem.gamma)
    by_size = np.ones(problem.n + 1)
    if problem.normalizer is not None:
        largest = problem.n - problem.k + 1
        by_size[1 : largest + 1] = 1 / problem.normalizer.floats(largest).clip(1e-100)
        by_size[largest:] = by_size[largest]  # a move may leave a cluster empty for a moment
    return Prices(by_label, by_size, min_size)


def level_of(pieces: Pieces) -> Level:
    """The pieces, in units that keep every value and every cut at most 1."""
    graph = adjacency(pieces)
    unit = max(int(pieces.greatest.max()), total(pieces.weights), 1)
    least, greatest, weights = (
        np.asarray(numbers / unit, dtype=np.float64) for numbers in (pieces.least, pieces.greatest, graph.weights)
    )
    return Level(pieces.sizes, least, greatest, graph.first, graph.heads, weights)
