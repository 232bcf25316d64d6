"""Each item goes to one of m places, which are not interchangeable."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from random import Random
from typing import Any

from rangeclust.verify.formulations.formulation import XValues
from rangeclust.verify.formulations.oracle import Choice, Encoding, Space
from rangeclust.verify.formulations.smt import XFacts, XSpelling
from rangeclust.verify.specs.placement import checked_size, placement, whole_numbers


@dataclass(frozen=True)
class Assignments(Space):
    """A solution is a tuple of each item's place, from 0 to m−1. A model's x is `x[i][c]`, or the place `x[i]`."""

    n: int
    m: int

    def __post_init__(self) -> None:
        vars(self).update(n=checked_size(self.n, "n"), m=checked_size(self.m, "m"))

    def count(self) -> int:
        return int(self.m**self.n)

    def __iter__(self) -> Iterator[Choice]:
        return product(range(self.m), repeat=self.n)

    def extremes(self, rng: Random) -> Iterator[Choice]:
        items, m = range(self.n), self.m
        if not m:
            return
        for place in dict.fromkeys([0, m - 1, rng.randrange(m)]):
            yield (place,) * self.n
        yield tuple(i % m for i in items)
        yield tuple(m - 1 - i % m for i in items)
        yield tuple(i * m // self.n for i in items)
        yield tuple(rng.sample([i % m for i in items], self.n))
        yield from (self.sample(rng) for _ in range(4))

    def sample(self, rng: Random) -> Choice:
        skew = rng.choice([0, 1, 4])
        weights = [(1 - rng.random()) ** skew for _ in range(self.m)]
        return tuple(rng.choices(range(self.m), weights, k=self.n))

    def neighbour(self, solution: Choice, rng: Random) -> Choice:
        places, i, j = list(solution), rng.randrange(self.n), rng.randrange(self.n)
        step = rng.random()
        if step < 0.55:
            places[i] = rng.randrange(self.m)
        elif step < 0.9:
            places[i], places[j] = places[j], places[i]
        else:  # a whole place closes
            heir = rng.randrange(self.m)
            places = [heir if place == solution[i] else place for place in places]
        return tuple(places)

    def normal_form(self, answer: Any) -> Choice | str:
        if isinstance(answer, dict) and answer.keys() == set(range(self.n)):
            answer = [answer[i] for i in range(self.n)]
        places = whole_numbers(answer)
        if places is None or len(places) != self.n or not all(0 <= place < self.m for place in places):
            return f"it must give each of the {self.n} items a place from 0 to {self.m - 1}"
        return tuple(places)

    def encoding(self, x: XFacts) -> "Placed":
        return Placed(x, self.n, self.m)


class Placed(Encoding):
    def __init__(self, x: XFacts, n: int, m: int) -> None:
        super().__init__(x)
        self.placement = placement(x, n, range(m))

    def decode(self, values: XValues) -> Choice | str:
        places = self.placement.read(values)
        return places if isinstance(places, str) else tuple(places)

    def flaw(self) -> str:
        return self.placement.flaw()

    def spellings(self, solution: Choice, rng: Random) -> list[XSpelling]:
        return [self.placement.spelling(solution)]
