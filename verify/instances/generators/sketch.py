"""An instance in plain integers, before a number family moves it to where arithmetic goes wrong."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from random import Random
from typing import Any

import numpy as np

from rangeclust.problems.edges import Edges
from rangeclust.problems.exact.arrays import Array, ExactArray, packed
from rangeclust.problems.objectives import Objective
from rangeclust.problems.pieces import components
from rangeclust.problems.problem import Problem

NEVER = -1  # the weight of an infinite edge


def _nothing() -> Array:
    return np.zeros(0, np.int64)


def bulk_source(rng: Random) -> np.random.RandomState:
    """A source of random arrays. NumPy keeps this one's stream the same in every release."""
    return np.random.RandomState(rng.getrandbits(32))


@dataclass(frozen=True)
class Sketch:
    """`options` holds the least size, and gamma or the normalizer. An edge's weight is at least 0, or `NEVER`."""

    objective: Objective
    values: Array
    k: int
    options: dict[str, Any]
    tails: Array = field(default_factory=_nothing)
    heads: Array = field(default_factory=_nothing)
    weights: Array = field(default_factory=_nothing)

    @property
    def spread(self) -> int:
        return int(self.values.max()) - int(self.values.min())

    def problem(self, unit: Fraction = Fraction(1)) -> Problem:
        """The problem in which each integer stands for that many units."""
        infinite = np.asarray(self.weights == NEVER, dtype=np.bool_)
        weights = ExactArray(packed(np.where(infinite, 0, self.weights))).scaled(unit)
        edges = Edges(self.tails.copy(), self.heads.copy(), weights, infinite)
        values = ExactArray(packed(self.values.copy())).scaled(unit)
        return Problem(self.objective, values, self.k, edges=edges, **self.options)

    def with_edges(self, tails: Array, heads: Array, weights: Array) -> "Sketch":
        """With these edges too, less any loops."""
        kept = tails != heads
        return replace(
            self,
            tails=np.concatenate([self.tails, tails[kept]]),
            heads=np.concatenate([self.heads, heads[kept]]),
            weights=np.concatenate([self.weights, weights[kept]]),
        )

    def only_edges(self, which: Array) -> "Sketch":
        return replace(self, tails=self.tails[which], heads=self.heads[which], weights=self.weights[which])

    def reordered(self, order: Array) -> "Sketch":
        """Node `order[i]` becomes node i."""
        place = np.argsort(order)
        return replace(self, values=self.values[order], tails=place[self.tails], heads=place[self.heads])


def rid_of(sketch: Sketch, features: Any) -> Sketch:
    """A like sketch without these features. Drawing until they are absent by chance fails on large instances."""
    n = len(sketch.values)
    if "ties" in features:
        order = np.argsort(sketch.values, kind="stable")
        ascending = sketch.values[order]
        repeats_so_far = np.cumsum(np.append(False, ascending[1:] == ascending[:-1]))
        sketch = replace(sketch, values=(ascending + repeats_so_far)[np.argsort(order)])
    if "disconnected" in features and sketch.objective.cut:
        firsts = np.unique(components(n, sketch.tails, sketch.heads), return_index=True)[1]
        sketch = sketch.with_edges(firsts[:-1], firsts[1:], np.ones(len(firsts) - 1, np.int64))
    if "parallel" in features:
        pairs = np.minimum(sketch.tails, sketch.heads) * n + np.maximum(sketch.tails, sketch.heads)
        sketch = sketch.only_edges(np.sort(np.unique(pairs, return_index=True)[1]))
    if "zero" in features:
        sketch = replace(sketch, weights=np.where(sketch.weights == 0, 1, sketch.weights))
    if "infinite" in features:
        heavy = max(2 * sketch.spread, int(sketch.weights.max(initial=1)))
        sketch = replace(sketch, weights=np.where(sketch.weights == NEVER, heavy, sketch.weights))
    return sketch
