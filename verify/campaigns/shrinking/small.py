"""Shrinking a failing instance to a locally minimal one that fails in the same way."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice, pairwise
from typing import Any, TypeAlias

from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InputError

Change: TypeAlias = dict[str, Any]  # arguments for `Problem.replace`


def size(problem: Problem) -> tuple[Any, ...]:
    """The order that every step descends: nodes, edges, k, min_size, the normalizer, the numbers, tidiness."""
    spec = problem.normalizer.spec if problem.normalizer else "size"
    numbers = [*problem.values, *problem.edges.weights, problem.gamma or Fraction(1)]
    numbers += [] if isinstance(spec, str) else spec
    magnitude = sum(2 * (abs(x.numerator) + x.denominator) + (x < 0) for x in numbers) + 9 * int(
        problem.edges.infinite.sum()
    )
    kind = (spec != "size") + (not isinstance(spec, str))
    return problem.n, len(problem.edges), problem.k, problem.min_size, kind, magnitude, list(problem.values)


@dataclass
class Shrinker:
    """`fails` says whether an instance still shows the failure. `best` is always one that does."""

    best: Problem
    fails: Callable[[Problem], bool]
    deadline: Deadline
    _tried: set[int] = field(default_factory=set)

    def shrink(self) -> bool:
        """Whether it reached an instance that no step improves, rather than the deadline."""
        before = None
        while before is not self.best:
            before = self.best
            for changes in PASSES:
                position = 0
                # After a success the pass goes on from where it stood, on the smaller instance.
                while (found := self._first_success(islice(changes(self.best), position, None))) is not None:
                    position += found
        return not self.deadline.expired()

    def offer(self, problem: Problem) -> bool:
        order = size(problem)
        key = hash((*order[:-1], *problem.values, *problem.edges, problem.gamma, str(problem.normalizer)))
        if key in self._tried or order >= size(self.best):
            return False
        self._tried.add(key)
        if failing := self.fails(problem):
            self.best = problem
        return failing

    def _first_success(self, changes: Iterable[Change]) -> int | None:
        for position, change in enumerate(changes):
            if self.deadline.expired():
                break
            try:
                smaller = self.best.replace(**change)
            except InputError:  # such as k above the nodes that are left
                continue
            if self.offer(smaller):
                return position
        return None


def _stretches(count: int) -> Iterator[range]:
    """Halves, quarters and so on, down to single entries."""
    length = max(count // 2, 1)
    while length:
        yield from (range(start, min(start + length, count)) for start in range(0, count, length))
        length //= 2


def _without(problem: Problem, gone: Iterable[int], heir: int | None = None) -> Iterator[Change]:
    """Remove nodes, with or without a cluster each. Their edges go too, or pass to `heir`."""
    gone = set(gone)
    index = {old: new for new, old in enumerate(i for i in range(problem.n) if i not in gone)}
    values = [problem.values[i] for i in index]
    index |= {} if heir is None else dict.fromkeys(gone, index[heir])
    edges = [(index[i], index[j], w) for i, j, w in problem.edges if i in index and j in index]
    for k in dict.fromkeys([problem.k, max(problem.k - len(gone), 2), problem.k - 1]):
        yield {"values": values, "edges": edges, "k": k}
    if problem.min_size > 1:
        yield {"values": values, "edges": edges, "min_size": min(problem.min_size - 1, len(values) // problem.k)}


def _fewer_nodes(problem: Problem) -> Iterator[Change]:
    for gone in _stretches(problem.n):
        yield from _without(problem, gone)
    for i, j, _ in problem.edges:
        yield from _without(problem, [j], i)
        yield from _without(problem, [i], j)


def _fewer_edges(problem: Problem) -> Iterator[Change]:
    edges = list(problem.edges)
    for gone in _stretches(len(edges)):
        yield {"edges": edges[: gone.start] + edges[gone.stop :]}


def _plainer_options(problem: Problem) -> Iterator[Change]:
    yield from ({"k": k} for k in (1, 2, problem.k // 2, problem.k - 1))
    if problem.min_size > 1:
        yield from ({"min_size": size} for size in (1, 2, problem.min_size // 2, problem.min_size - 1))
    if problem.gamma is not None:
        yield from ({"gamma": gamma} for gamma in ("1", "1/2", "1/3", "2/3", "1/10"))
    if problem.normalizer is not None:
        yield {"normalizer": "size"}
        if not isinstance(table := problem.normalizer.spec, str):
            yield {"normalizer": table[: problem.n - problem.k + 1]}
            for s, entry in enumerate(table):
                yield from ({"normalizer": [*table[:s], less, *table[s + 1 :]]} for less in _smaller(entry))


def _rescaled(problem: Problem) -> Iterator[Change]:
    """Changes to all numbers at once, which keep the balance between ranges and cuts."""
    values = list(problem.values)
    low, high, levels = min(values), max(values), sorted(set(values))
    yield {"values": [v - low for v in values]}
    yield {"values": [high - v for v in values]}
    rank = {value: r for r, value in enumerate(levels)}
    yield {"values": [rank[v] for v in values]}
    yield from ({"values": [v - low + start for v in values]} for start in _smaller(low))
    largest = max([high - low, *problem.edges.weights]) or Fraction(1)
    for unit in [Fraction(1, problem.integers.scale), *(largest / top for top in (3, 6, 12, 30, 100, 10**4)), 10, 2]:
        edges = [(i, j, w if w == math.inf else round(w / unit)) for i, j, w in problem.edges]
        yield {"values": [round((v - low) / unit) for v in values], "edges": edges}
    order = sorted(range(problem.n), key=values.__getitem__)
    place = {old: new for new, old in enumerate(order)}
    yield {"values": sorted(values), "edges": [(*sorted((place[i], place[j])), w) for i, j, w in problem.edges]}


def _smaller(number: Fraction) -> Iterator[Fraction]:
    """Simpler numbers, boldest first, then ever shorter steps, which find a threshold.

    Steps stop at a hundredth: large numbers that must stay close to each other would only crawl down in turns.
    """
    yield from (abs(number), *map(Fraction, (0, 1, 2, int(number), math.ceil(number))))
    yield from (number.limit_denominator(most) for most in (2, 10, 1000))
    step = int(number / 2)
    while abs(step) > 1 and 100 * abs(step) > abs(number):
        yield number - step
        step = int(Fraction(step, 4))
    if abs(number) < 1000:
        yield number - (1 if number > 0 else -1)


def _shorter_stride(problem: Problem) -> Iterator[Change]:
    """Numbers that are nearly multiples of one stride keep their remainders, which decide the close calls."""
    low = min(problem.values)
    lengths = {b - a for a, b in pairwise(sorted(set(problem.values)))} | set(problem.edges.weights)
    for stride in sorted(length for length in lengths if length > 20)[:5]:
        for loss in (stride - shorter for shorter in _smaller(stride)):
            edges = [(i, j, w if w == math.inf else w - round(w / stride) * loss) for i, j, w in problem.edges]
            yield {"values": [v - round((v - low) / stride) * loss for v in problem.values], "edges": edges}


def _smaller_numbers(problem: Problem) -> Iterator[Change]:
    values, edges = list(problem.values), list(problem.edges)
    levels = sorted(set(values))
    for below, above in pairwise(levels):
        for gap in _smaller(above - below):
            yield {"values": [v - (above - below - gap) * (v >= above) for v in values]}
    for i, value in enumerate(values):
        yield from ({"values": [*values[:i], less, *values[i + 1 :]]} for less in _smaller(value))
    for e, (i, j, weight) in enumerate(edges):
        for less in _smaller(weight if isinstance(weight, Fraction) else Fraction(4)):
            yield {"edges": [*edges[:e], (i, j, less), *edges[e + 1 :]]}


PASSES = (_fewer_nodes, _fewer_edges, _plainer_options, _rescaled, _shorter_stride, _smaller_numbers)
