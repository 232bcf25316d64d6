"""The items are split into clusters, which have no names."""

import math
from abc import abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from random import Random
from typing import Any

from rangeclust.runtime.errors import quoted
from rangeclust.verify.formulations import smt
from rangeclust.verify.formulations.formulation import XValues
from rangeclust.verify.formulations.oracle import Choice, Encoding, Space
from rangeclust.verify.formulations.smt import XFacts, XSpelling
from rangeclust.verify.specs.placement import (
    Matrix,
    Vector,
    check_shape,
    checked_size,
    is_collection,
    not_binary,
    whole_numbers,
)


def clusters_from(labels: Iterable[Hashable]) -> Choice:
    clusters: dict[Hashable, list[int]] = {}
    for i, label in enumerate(labels):
        clusters.setdefault(label, []).append(i)
    return tuple(map(tuple, clusters.values()))


def labels_from(clusters: Choice) -> list[int]:
    label = {i: c for c, cluster in enumerate(clusters) for i in cluster}
    return [label[i] for i in range(len(label))]


@dataclass(frozen=True)
class Partitions(Space):
    """A solution is a tuple of clusters, each a sorted tuple of items, in order of first item. No cluster is empty.

    `k` is their number, a `range` of numbers, or None for any. A model's x is `x[i][c]` with any number of columns, a
    label `x[i]`, or `Pairs(z)` in which `z[i][j]` says that i < j are together.
    """

    n: int
    k: int | range | None = None

    def __post_init__(self) -> None:
        vars(self)["n"] = checked_size(self.n, "n")
        if self.k is not None and not isinstance(self.k, range):
            vars(self)["k"] = checked_size(self.k, "k")

    @property
    def ks(self) -> list[int]:
        """The numbers of clusters that occur."""
        possible = range(min(self.n, 1), self.n + 1)
        return [k for k in possible if self.k is None or (k in self.k if isinstance(self.k, range) else k == self.k)]

    def count(self) -> int:
        stirling = [1] + [0] * max(self.ks, default=0)
        for _ in range(self.n):
            stirling = [0] + [k * stirling[k] + stirling[k - 1] for k in range(1, len(stirling))]
        return sum(stirling[k] for k in self.ks)

    def __iter__(self) -> Iterator[Choice]:
        for k in self.ks:
            stack: list[tuple[list[int], int]] = [([], 0)]  # labels that count up by first use, and how many are used
            while stack:
                labels, used = stack.pop()
                if len(labels) == self.n:
                    yield clusters_from(labels)
                    continue
                must_open = k - used == self.n - len(labels)
                options = [used] if must_open else range(min(used + 1, k))
                stack += [([*labels, label], max(used, label + 1)) for label in reversed(options)]

    def extremes(self, rng: Random) -> Iterator[Choice]:
        ks, items = self.ks, range(self.n)
        for k in dict.fromkeys([*ks[:1], *ks[-1:], *ks[len(ks) // 3 :][:1], *ks[len(ks) // 2 :][:1]]):
            yield clusters_from(min(i, k - 1) for i in items)  # one huge cluster
            yield clusters_from(i % k for i in items)
            yield clusters_from(min(self.n - 1 - i, k - 1) for i in items)
            yield clusters_from(i * k // self.n for i in items)

    def sample(self, rng: Random) -> Choice:
        k, skew = rng.choice(self.ks), rng.choice([0, 1, 4])
        weights = [(1 - rng.random()) ** skew for _ in range(k)]
        labels = [*range(k), *rng.choices(range(k), weights, k=self.n - k)]
        return clusters_from(rng.sample(labels, self.n))

    def neighbour(self, solution: Choice, rng: Random) -> Choice:
        labels, i, j = labels_from(solution), rng.randrange(self.n), rng.randrange(self.n)
        step = rng.random()
        if step < 0.55:
            labels[i] = labels[j]
        elif step < 0.8:
            labels[i], labels[j] = labels[j], labels[i]
        elif step < 0.9:
            labels[i] = len(solution)
        else:
            labels = [labels[j] if label == labels[i] else label for label in labels]
        clusters = clusters_from(labels)
        return clusters if len(clusters) in self.ks else solution

    def normal_form(self, answer: Any) -> Choice | str:
        """From clusters of items, of which some may be empty, or from a label for each item."""
        if isinstance(answer, str | dict) or not is_collection(answer):
            return "it must be a list of clusters of items, or of labels"
        entries = list(answer)
        labels = whole_numbers(entries)
        if labels is None:
            groups = [whole_numbers(entry) for entry in entries]
            if None in groups or sorted(i for group in groups for i in group or ()) != list(range(self.n)):
                return f"its clusters must hold each of the items 0 to {self.n - 1} once"
            labels = labels_from(tuple(groups))
        if len(labels) != self.n:
            return f"it has {len(labels)} labels for {self.n} items"
        return self.counted(clusters_from(labels))

    def counted(self, clusters: Choice) -> Choice | str:
        """The clusters, or why their number is wrong."""
        if len(clusters) in self.ks:
            return clusters
        if isinstance(self.k, int) and len(clusters) < self.k:
            return f"only {len(clusters)} of the {self.k} clusters hold an item"
        return f"it has {len(clusters)} clusters, not {quoted(self.k)}"

    def encoding(self, x: XFacts) -> "Grouping":
        check_shape(x.given, self.n, ["matrix", "vector", "pairs"])
        return {"matrix": _ByColumns, "vector": _ByLabels, "pairs": _ByPairs}[x.given.form](x, self)  # type: ignore[abstract]


class Grouping(Encoding):
    """What the three forms of x have in common."""

    def __init__(self, x: XFacts, space: Partitions) -> None:
        super().__init__(x)
        self.space, self._items = space, range(space.n)

    @abstractmethod
    def together(self, i: int, j: int) -> str: ...

    def has_a_cluster_below(self, size: int) -> str:
        mates = (smt.count_of(self.together(i, j) for j in self._items if j != i) for i in self._items)
        return smt.any_of(f"(< {count} {size - 1}.0)" for count in mates)

    def _is_miscounted(self, count: str, possible: range) -> str:
        """`count` is the number of clusters, which is known to be among the `possible`."""
        ks = self.space.ks
        if all(k in ks for k in possible):
            return "false"
        if ks and len(ks) == ks[-1] - ks[0] + 1:
            return smt.outside(count, range(ks[0], ks[-1] + 1))
        return smt.all_of(smt.differs(count, k) for k in ks)

    def _has_wrong_number_of_firsts(self) -> str:
        n = self.space.n
        if len(self.space.ks) == max(n, 1):
            return "false"
        firsts = (smt.negation(smt.any_of(self.together(i, j) for i in range(j))) for j in self._items)
        return self._is_miscounted(smt.count_of(firsts), range(min(n, 1), n + 1))


class _ByPlaces(Grouping):
    """Each item has a place, and the numbering of the clusters is the model's choice."""

    placement: Matrix | Vector

    def decode(self, values: XValues) -> Choice | str:
        places = self.placement.read(values)
        return places if isinstance(places, str) else self.space.counted(clusters_from(places))

    def together(self, i: int, j: int) -> str:
        return self.placement.together(i, j)

    def declarations(self) -> str:
        return f"(declare-const misplaced Bool) (assert (= misplaced {self.placement.flaw()}))"

    def encodes(self, solution: Choice) -> str:
        members = (self.together(first, i) for first, *others in solution for i in others)
        return smt.all_of(["(not misplaced)", *members, self.placement.all_apart([first for first, *_ in solution])])

    def _spellings(self, solution: Choice, places: Sequence[Any], rng: Random) -> list[XSpelling]:
        """The orders that symmetry breaking tends to ask for, and then one at random."""
        if len(solution) > len(places):
            return []
        by_size = sorted(solution, key=len)
        orders: list[Sequence[Any]] = [solution, by_size[::-1], by_size, solution[::-1]]
        if weights := self.weights:
            for measure in (min, max, sum):
                measures = {cluster: measure(weights[i] for i in cluster) for cluster in solution}
                ascending = sorted(solution, key=measures.__getitem__)
                orders += [ascending, ascending[::-1]]
        numberings = [dict(zip(order, places)) for order in orders]
        if len(places) >= self.space.n:  # a representative's column
            numberings += [{cluster: places[cluster[end]] for cluster in solution} for end in (0, -1)]
        numberings.append(dict(zip(solution, rng.sample(places, len(solution)))))
        labels = labels_from(solution)
        return [self.placement.spelling([place[solution[c]] for c in labels]) for place in numberings]


class _ByColumns(_ByPlaces):
    placement: Matrix

    def __init__(self, x: XFacts, space: Partitions) -> None:
        super().__init__(x, space)
        self._columns = x.given.columns
        self.placement = Matrix(x, space.n, self._columns)

    def flaw(self) -> str:
        columns, n = self._columns, self.space.n
        if self.space.ks == [len(columns)]:
            return smt.any_of(["misplaced", *(f"(< {self.placement.size(c)} 1.0)" for c in columns)])
        possible = range(min(n, 1), min(len(columns), n) + 1)
        is_miscounted = self._is_miscounted(smt.count_of(map(self.placement.is_used, columns)), possible)
        if len(columns) != n or is_miscounted == "false":
            return smt.any_of(["misplaced", is_miscounted])
        # Where each column in use holds its own item, the diagonal counts them, and Z3 can add that up.
        is_off = smt.any_of(
            f"(and {self.placement.is_used(c)} (not {self.x.is_one(i, c)}))" for i, c in enumerate(columns)
        )
        diagonal = smt.sum_of(self.x.term(i, c) for i, c in enumerate(columns))
        return smt.any_of(["misplaced", f"(ite {is_off} {is_miscounted} {self._is_miscounted(diagonal, possible)})"])

    def has_a_cluster_below(self, size: int) -> str:
        placement = self.placement
        return smt.any_of(f"(and {placement.is_used(c)} (< {placement.size(c)} {size}.0))" for c in self._columns)

    def count_spellings(self, solution: Choice) -> int:
        return math.perm(len(self._columns), len(solution))

    def spellings(self, solution: Choice, rng: Random) -> list[XSpelling]:
        return self._spellings(solution, self._columns, rng)


class _ByLabels(_ByPlaces):
    def __init__(self, x: XFacts, space: Partitions) -> None:
        super().__init__(x, space)
        self.placement = Vector(x, space.n, None)

    def flaw(self) -> str:
        return smt.any_of(["misplaced", self._has_wrong_number_of_firsts()])

    def count_spellings(self, solution: Choice) -> int:
        """There is no end to them, but Z3's work grows with the orders of the labels."""
        return math.factorial(len(solution))

    def spellings(self, solution: Choice, rng: Random) -> list[XSpelling]:
        from_one = self._spellings(solution, range(1, len(solution) + 1), rng)[:1]
        *from_zero, at_random = self._spellings(solution, range(len(solution)), rng)
        return [*from_zero, *from_one, at_random]


class _ByPairs(Grouping):
    def __init__(self, x: XFacts, space: Partitions) -> None:
        super().__init__(x, space)
        self._pairs = list(combinations(self._items, 2))

    def decode(self, values: XValues) -> Choice | str:
        if why := not_binary({pair: values[pair] for pair in self._pairs}, "z"):
            return why
        firsts = [next((i for i in range(j) if values[i, j]), j) for j in self._items]
        for i, j in self._pairs:
            if values[i, j] != (firsts[i] == firsts[j]):
                return f"being together is not transitive at the items {i} and {j}"
        return self.space.counted(clusters_from(firsts))

    def together(self, i: int, j: int) -> str:
        return self.x.is_one(min(i, j), max(i, j)) if i != j else "true"

    def flaw(self) -> str:
        flaws = [self.x.not_binary(self._pairs), self._has_wrong_number_of_firsts()]
        for triple in combinations(self._items, 3):
            a, b, c = (self.together(i, j) for i, j in combinations(triple, 2))
            flaws.append(f"(ite {a} (xor {b} {c}) (and {b} {c}))")  # just two of the three pairs
        return smt.any_of(flaws)

    def spellings(self, solution: Choice, rng: Random) -> list[XSpelling]:
        labels = labels_from(solution)
        return [{(i, j): int(labels[i] == labels[j]) for i, j in self._pairs}]
