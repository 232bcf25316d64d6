"""The weighted edges of a problem, and their checks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypeAlias, overload

import numpy as np

from rangeclust.problems.exact.arrays import Array, ExactArray, Place, exact_array
from rangeclust.problems.exact.numbers import is_infinity
from rangeclust.problems.exact.read_only import ReadOnlyArrays
from rangeclust.runtime.errors import InputError, quoted

Edge: TypeAlias = tuple[int, int, Fraction | float]


@dataclass(frozen=True, eq=False)
class Edges(ReadOnlyArrays, Sequence[Edge]):
    """A read-only sequence of `(i, j, weight)`. A weight is a Fraction or `math.inf`.

    Parallel edges stay as given. `weights` holds 0 where `infinite` is set.
    """

    tails: Array
    heads: Array
    weights: ExactArray
    infinite: Array

    def take(self, which: Array | slice) -> "Edges":
        return Edges(self.tails[which], self.heads[which], self.weights.take(which), self.infinite[which])

    def among(self, present: Array) -> "Edges":
        """The edges between the rows that `present` marks, which are numbered anew."""
        kept, position = self.take(present[self.tails] & present[self.heads]), np.cumsum(present) - 1
        return replace(kept, tails=position[kept.tails], heads=position[kept.heads])

    def scaled(self, factor: Fraction) -> "Edges":
        """Every finite weight times a factor; "never separate" stays so."""
        return replace(self, weights=self.weights.scaled(factor))

    def __len__(self) -> int:
        return len(self.tails)

    @overload
    def __getitem__(self, index: int) -> Edge: ...
    @overload
    def __getitem__(self, index: slice) -> "Edges": ...
    def __getitem__(self, index: int | slice) -> "Edge | Edges":
        if isinstance(index, slice):
            return self.take(index)
        weight = math.inf if self.infinite[index] else self.weights[index]
        return int(self.tails[index]), int(self.heads[index]), weight

    def __iter__(self) -> Iterator[Edge]:
        weights = (math.inf if never else w for w, never in zip(self.weights, self.infinite.tolist()))
        return zip(self.tails.tolist(), self.heads.tolist(), weights)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        shown = ", ".join(f"({i}, {j}, {quoted(w)})" for i, j, w in self[:8])
        return f"[{shown}{', …' if len(self) > 8 else ''}]"


NO_EDGES = Edges(np.zeros(0, np.int64), np.zeros(0, np.int64), ExactArray(np.zeros(0, np.int64)), np.zeros(0, np.bool_))


def from_columns(tails: Array, heads: Array, weights: Array | ExactArray, *, n: int, place: Place) -> Edges:
    """Check edges given as three columns, and drop the loops. `place(e)` names edge e in an error."""
    edges = weighted(checked_nodes(tails, n, place), checked_nodes(heads, n, place), weights, place)
    is_loop = edges.tails == edges.heads
    return edges.take(~is_loop) if is_loop.any() else edges


def weighted(tails: Array, heads: Array, weights: Array | ExactArray, place: Place) -> Edges:
    """Check the weights of edges whose ends are known to be rows. The loops stay."""
    infinite = np.zeros(len(tails), dtype=np.bool_)
    if not isinstance(weights, ExactArray):
        if weights.dtype.kind == "f":
            infinite = weights == np.inf
        elif weights.dtype.kind in "OU":
            infinite = np.array([type(w) is not int and is_infinity(w) for w in weights], dtype=np.bool_)
        if infinite.any():
            weights = np.where(infinite, 0, weights.astype(object) if weights.dtype.kind == "U" else weights)
    exact = exact_array(weights, "weights", lambda e: f"the weight of {place(e)}")
    if (negative := np.flatnonzero(exact.data < 0)).size:
        e = int(negative[0])
        raise InputError(f"{place(e)} has the negative weight {quoted(exact[e])}")
    return Edges(tails, heads, exact, infinite)


def checked_nodes(ends: Array, n: int, place: Place) -> Array:
    if ends.dtype.kind in "iuf":
        valid = (ends >= 0) & (ends < n)
        if ends.dtype.kind == "f":
            valid &= ends == np.floor(ends)
    else:
        valid = np.array([_is_node(end, n) for end in ends], dtype=np.bool_)
    if not valid.all():
        e = int(np.flatnonzero(~valid)[0])
        raise InputError(f"{place(e)} names node {quoted(ends[e])}, but the nodes are 0 to {n - 1}")
    return ends.astype(np.int64)


def _is_node(end: Any, n: int) -> bool:
    number = isinstance(end, int | float | np.integer | np.floating | Fraction) and not isinstance(end, bool)
    return bool(number and 0 <= end < n and end == int(end))
