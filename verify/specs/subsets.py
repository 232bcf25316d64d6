"""Each item is chosen or not."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from random import Random
from typing import Any

from rangeclust.verify.formulations.formulation import XValues
from rangeclust.verify.formulations.oracle import Choice, Encoding, Space
from rangeclust.verify.formulations.smt import XFacts, XSpelling
from rangeclust.verify.specs.placement import check_shape, checked_size, not_binary, whole_numbers


@dataclass(frozen=True)
class Subsets(Space):
    """A solution is a sorted tuple of the chosen items. A model's `x[i]` is 1 if item i is chosen."""

    n: int

    def __post_init__(self) -> None:
        vars(self)["n"] = checked_size(self.n, "n")

    def count(self) -> int:
        return 1 << self.n

    def __iter__(self) -> Iterator[Choice]:
        return (subset for size in range(self.n + 1) for subset in combinations(range(self.n), size))

    def extremes(self, rng: Random) -> Iterator[Choice]:
        items = tuple(range(self.n))
        yield from ((), items, items[-1:], items[:-1], items[:1], items[1:], items[::2], items[self.n // 2 :])

    def sample(self, rng: Random) -> Choice:
        return tuple(sorted(rng.sample(range(self.n), rng.randint(0, self.n))))

    def neighbour(self, solution: Choice, rng: Random) -> Choice:
        chosen = set(solution) ^ {rng.randrange(self.n)}
        if solution and rng.random() < 0.4:  # mostly a swap, which keeps the number chosen
            chosen ^= {rng.choice(solution)}
        return tuple(sorted(chosen))

    def normal_form(self, answer: Any) -> Choice | str:
        if isinstance(answer, list | tuple) and any(isinstance(item, bool) for item in answer):
            return "it must list the chosen items, and not say True or False for each"
        items = whole_numbers(answer)
        if items is None or len(set(items)) < len(items) or not all(0 <= i < self.n for i in items):
            return f"it must list the chosen items, from 0 to {self.n - 1}, once each"
        return tuple(sorted(items))

    def encoding(self, x: XFacts) -> Encoding:
        check_shape(x.given, self.n, ["vector"])
        return _Chosen(x, self.n)


class _Chosen(Encoding):
    def __init__(self, x: XFacts, n: int) -> None:
        super().__init__(x)
        self._items = range(n)

    def decode(self, values: XValues) -> Choice | str:
        return not_binary(values) or tuple(i for i in self._items if values[i,])

    def flaw(self) -> str:
        return self.x.not_binary(self.x.given.entries)

    def spellings(self, solution: Choice, rng: Random) -> list[XSpelling]:
        chosen = set(solution)
        return [{(i,): int(i in chosen) for i in self._items}]
