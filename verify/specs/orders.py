"""The items stand in a row."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, permutations
from random import Random
from typing import Any

from rangeclust.verify.formulations import smt
from rangeclust.verify.formulations.formulation import XValues
from rangeclust.verify.formulations.oracle import Choice, Encoding, Space
from rangeclust.verify.formulations.smt import XFacts, XSpelling
from rangeclust.verify.specs.placement import Matrix, check_shape, checked_size, not_binary, placement, whole_numbers


@dataclass(frozen=True)
class Orders(Space):
    """A solution is a tuple of the items from first to last.

    A model's x is `x[i][p]`, the position `x[i]`, or `Pairs(z)` in which `z[i][j]` says that i < j comes before j.
    """

    n: int

    def __post_init__(self) -> None:
        vars(self)["n"] = checked_size(self.n, "n")

    def count(self) -> int:
        return math.factorial(self.n)

    def __iter__(self) -> Iterator[Choice]:
        return permutations(range(self.n))

    def extremes(self, rng: Random) -> Iterator[Choice]:
        items = tuple(range(self.n))
        yield from (items, items[::-1], items[1:] + items[:1], items[-1:] + items[:-1], items[::2] + items[1::2])
        yield from (self.sample(rng) for _ in range(3))

    def sample(self, rng: Random) -> Choice:
        return tuple(rng.sample(range(self.n), self.n))

    def neighbour(self, solution: Choice, rng: Random) -> Choice:
        order, p, q = list(solution), rng.randrange(self.n), rng.randrange(self.n)
        step = rng.random()
        if step < 0.3:
            order[p], order[q] = order[q], order[p]
        elif step < 0.5:
            order[p - 1], order[p] = order[p], order[p - 1]
        elif step < 0.8:
            order.insert(q, order.pop(p))
        else:
            stretch = slice(min(p, q), max(p, q) + 1)
            order[stretch] = order[stretch][::-1]
        return tuple(order)

    def normal_form(self, answer: Any) -> Choice | str:
        order = None if isinstance(answer, set | frozenset) else whole_numbers(answer)
        if order is None or sorted(order) != list(range(self.n)):
            return f"it must list each of the items 0 to {self.n - 1} once"
        return tuple(order)

    def encoding(self, x: XFacts) -> Encoding:
        if x.given.form != "pairs":
            return _ByPositions(x, self.n)
        check_shape(x.given, self.n, ["pairs"])
        return _ByPrecedence(x, self.n)


def _positions(order: Choice) -> list[int]:
    return sorted(range(len(order)), key=order.__getitem__)


class _ByPositions(Encoding):
    def __init__(self, x: XFacts, n: int) -> None:
        super().__init__(x)
        self._items, self._placement = range(n), placement(x, n, range(n))

    def decode(self, values: XValues) -> Choice | str:
        positions = self._placement.read(values)
        if isinstance(positions, str):
            return positions
        for i, j in combinations(self._items, 2):
            if positions[i] == positions[j]:
                return f"the items {i} and {j} share the position {positions[i]}"
        return tuple(_positions(tuple(positions)))

    def flaw(self) -> str:
        placed = self._placement
        if isinstance(placed, Matrix):
            return smt.any_of([placed.flaw(), *(smt.differs(placed.size(p), 1) for p in self._items)])
        return smt.any_of([placed.flaw(), smt.negation(placed.all_apart(self._items))])

    def spellings(self, solution: Choice, rng: Random) -> list[XSpelling]:
        return [self._placement.spelling(_positions(solution))]


class _ByPrecedence(Encoding):
    def __init__(self, x: XFacts, n: int) -> None:
        super().__init__(x)
        self._items, self._pairs = range(n), list(combinations(range(n), 2))

    def decode(self, values: XValues) -> Choice | str:
        if why := not_binary({pair: values[pair] for pair in self._pairs}, "z"):
            return why
        for i, j, k in combinations(self._items, 3):
            if values[i, j] == values[j, k] != values[i, k]:
                return f"the items {i}, {j} and {k} come before each other in a circle"
        predecessors = [0] * len(self._items)
        for i, j in self._pairs:
            predecessors[j if values[i, j] else i] += 1
        return tuple(_positions(tuple(predecessors)))

    def flaw(self) -> str:
        """Precedences with no circle of three are an order."""
        before = self.x.is_one
        circles = (
            f"(and (= {before(i, j)} {before(j, k)}) (xor {before(j, k)} {before(i, k)}))"
            for i, j, k in combinations(self._items, 3)
        )
        return smt.any_of([self.x.not_binary(self._pairs), *circles])

    def spellings(self, solution: Choice, rng: Random) -> list[XSpelling]:
        position = _positions(solution)
        return [{(i, j): int(position[i] < position[j]) for i, j in self._pairs}]
