"""One round trip visits every item."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, cycle, permutations
from random import Random
from typing import Any

from rangeclust.runtime.errors import InputError
from rangeclust.verify.formulations import smt
from rangeclust.verify.formulations.formulation import XValues
from rangeclust.verify.formulations.oracle import Choice, Encoding, Space
from rangeclust.verify.formulations.smt import XFacts, XSpelling
from rangeclust.verify.specs.orders import Orders
from rangeclust.verify.specs.placement import check_shape, checked_size, not_binary, whole_numbers


@dataclass(frozen=True)
class Tours(Space):
    """A solution is a tuple of the items, from item 0 on. An undirected tour comes once, with its second item below
    its last.

    A model's x is `Pairs(z)`. In a directed tour, `z[i][j]` says that j follows i. In an undirected one, it says that
    i < j are beside each other.
    """

    n: int
    directed: bool = True

    def __post_init__(self) -> None:
        vars(self)["n"] = checked_size(self.n, "n")
        if not self.directed and self.n < 3:
            raise InputError(f"an undirected tour needs 3 items or more, not {self.n}")

    def count(self) -> int:
        return math.factorial(max(self.n - 1, 0)) // (1 if self.directed else 2)

    def __iter__(self) -> Iterator[Choice]:
        start = (0,) if self.n else ()
        tours = ((*start, *others) for others in permutations(range(1, self.n)))
        return (tour for tour in tours if self.directed or tour[1] < tour[-1])

    def closed(self, order: Sequence[int]) -> Choice:
        """The tour that visits the items in this order."""
        start = order.index(0) if order else 0
        tour = (*order[start:], *order[:start])
        return tour if self.directed or tour[1] < tour[-1] else (0, *tour[:0:-1])

    def extremes(self, rng: Random) -> Iterator[Choice]:
        return map(self.closed, Orders(self.n).extremes(rng))

    def sample(self, rng: Random) -> Choice:
        return self.closed(Orders(self.n).sample(rng))

    def neighbour(self, solution: Choice, rng: Random) -> Choice:
        return self.closed(Orders(self.n).neighbour(solution, rng))

    def normal_form(self, answer: Any) -> Choice | str:
        """It may start anywhere, and may end with its start again."""
        items = None if isinstance(answer, set | frozenset) else whole_numbers(answer)
        if items and len(items) == self.n + 1 and items[0] == items[-1]:
            items.pop()
        order = Orders(self.n).normal_form(items)
        return order if isinstance(order, str) else self.closed(order)

    def encoding(self, x: XFacts) -> Encoding:
        check_shape(x.given, self.n, ["pairs"])
        return _ByArcs(x, self)


class _ByArcs(Encoding):
    def __init__(self, x: XFacts, space: Tours) -> None:
        super().__init__(x)
        self._space, self._items = space, range(space.n)
        self._arcs = list((permutations if space.directed else combinations)(self._items, 2))

    def _degrees(self) -> Iterator[tuple[str, list[tuple[int, ...]], int]]:
        """Each set of arcs of which a tour uses a known number."""
        for i in self._items if self._arcs else ():
            others = [j for j in self._items if j != i]
            if self._space.directed:
                yield f"the number of arcs out of item {i}", [(i, j) for j in others], 1
                yield f"the number of arcs into item {i}", [(j, i) for j in others], 1
            else:
                yield f"the number of edges at item {i}", [(min(i, j), max(i, j)) for j in others], 2

    def decode(self, values: XValues) -> Choice | str:
        if why := not_binary({arc: values[arc] for arc in self._arcs}, "z"):
            return why
        for what, arcs, wanted in self._degrees():
            if (degree := sum(values[arc] for arc in arcs)) != wanted:
                return f"{what} is {degree}"
        chosen = {arc for arc in self._arcs if values[arc]}
        if not self._space.directed:
            chosen |= {arc[::-1] for arc in chosen}
        tour = list(self._items[:1])
        while onward := [j for j in self._items if (tour[-1], j) in chosen and j not in tour]:
            tour.append(onward[0])
        return self._space.closed(tour) if len(tour) == self._space.n else f"it has the subtour {tuple(tour)}"

    def flaw(self) -> str:
        degrees = (
            smt.differs(smt.sum_of(self.x.term(*arc) for arc in arcs), wanted) for _, arcs, wanted in self._degrees()
        )
        return smt.any_of([self.x.not_binary(self._arcs), *degrees])

    def declarations(self) -> str:
        return " ".join(f"(declare-const in_subtour_{i} Bool)" for i in self._items)

    def deep_flaw(self) -> str | None:
        """Some items, without item 0, that no arc joins to the others."""
        if self._space.n < 2:
            return None
        uncrossed = (f"(=> {self.x.is_one(i, j)} (= in_subtour_{i} in_subtour_{j}))" for i, j in self._arcs)
        return smt.all_of(["(not in_subtour_0)", smt.any_of(f"in_subtour_{i}" for i in self._items), *uncrossed])

    def near_misses(self, rng: Random) -> Iterator[XSpelling]:
        """Two subtours, of every size in turn. The even split comes first, since short rows miss it longest."""
        n, shortest = self._space.n, 2 if self._space.directed else 3
        for size in cycle(range(n // 2, shortest - 1, -1)):
            order = rng.sample(self._items, n)
            yield self._spelling(order[:size], order[size:])

    def spellings(self, solution: Choice, rng: Random) -> list[XSpelling]:
        return [self._spelling(solution)]

    def _spelling(self, *rounds: Sequence[int]) -> XSpelling:
        chosen = {(items[p - 1], items[p]) for items in rounds for p in range(len(items))}
        if not self._space.directed:
            chosen |= {(j, i) for i, j in chosen}
        return {arc: int(arc in chosen) for arc in self._arcs}
