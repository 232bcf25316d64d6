"""A range clustering problem, as the model check sees it."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import Any

import numpy as np

from rangeclust.formats.instance import to_instance
from rangeclust.methods.solve import solve
from rangeclust.problems.evaluate import evaluate
from rangeclust.problems.pieces import components
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InputError
from rangeclust.verify.formulations import smt
from rangeclust.verify.formulations.formulation import X
from rangeclust.verify.formulations.oracle import Choice, Encoding, Oracle
from rangeclust.verify.instances.features import largest_number
from rangeclust.verify.specs.assignments import Assignments, Placed
from rangeclust.verify.specs.partitions import Grouping, Partitions, clusters_from, labels_from
from rangeclust.verify.specs.placement import whole_numbers


def range_oracle(problem: Problem, allow_empty: bool, deadline: Deadline) -> Oracle:
    return RangeOracle(problem, allow_empty)


class RangeOracle(Oracle):
    """Gamma belongs to cluster 1, so the weighted sum has assignments for its space, and the others partitions.

    With `allow_empty`, the space has fewer clusters too. Those solutions are not required.
    """

    noun = "partition"
    admits = "admits-non-partition"

    def __init__(self, problem: Problem, allow_empty: bool) -> None:
        self._problem, self._allow_empty = problem, allow_empty
        n, k, edges = problem.n, problem.k, problem.edges
        self.space = (
            Partitions(n, range(1, k + 1) if allow_empty else k) if problem.interchangeable else Assignments(n, k)
        )
        self.magnitude, self.unit = largest_number(problem), Fraction(1, problem.integers.scale)
        self.seed = json.dumps(to_instance(problem))
        self.weights = problem.integers.values.tolist()
        self._ties = [(i, j) for i, j, _ in edges.take(edges.infinite)]
        self._piece = components(n, edges.tails[edges.infinite], edges.heads[edges.infinite]).tolist()
        self._costs: dict[Choice, Fraction | None] = {}

    def written(self, solution: Choice) -> list[int]:
        return labels_from(solution) if self._problem.interchangeable else list(solution)

    def read(self, answer: Any) -> Choice | str:
        labels = whole_numbers(answer)
        return "it must be a list of labels" if labels is None else self.space.normal_form(labels)

    def carried_over(self, problem: Problem, answer: list[int]) -> list[list[int]]:
        """Shrinking either drops values, or keeps each in its place. Clusters beyond k join the last."""
        labels = list(answer)
        if problem.n != self._problem.n:
            before = iter(zip(problem.values, answer))
            labels = [next((c for old, c in before if old == value), 0) for value in self._problem.values]
        if problem.interchangeable:
            labels = [min(label, self._problem.k - 1) for label in labels_from(clusters_from(labels))]
        return super().carried_over(problem, labels)

    def _from_labels(self, labels: Sequence[int]) -> Choice:
        return clusters_from(labels) if self._problem.interchangeable else tuple(labels)

    def cost(self, solution: Choice) -> Fraction | None:
        if solution not in self._costs:
            self._costs[solution] = None if self.why_forbidden(solution) else self._cost(self.written(solution))
        return self._costs[solution]

    def _cost(self, labels: list[int]) -> Fraction:
        problem, used = self._problem, len(set(labels))
        if used == problem.k:
            return Fraction(evaluate(problem, np.array(labels)))
        if not problem.interchangeable:
            return (max(problem.values) - min(problem.values)) * problem.range_weight(labels[0], problem.n)
        try:
            fewer = problem.replace(k=used)
        except InputError:  # the normalizer's table has no entry for so large a cluster, so nothing is due
            return Fraction(0)
        return Fraction(evaluate(fewer, np.array(labels)))

    def why_forbidden(self, solution: Choice) -> str:
        problem, labels = self._problem, self.written(solution)
        sizes = Counter(labels)
        if len(sizes) < problem.k and not self._allow_empty:
            return f"only {len(sizes)} of the {problem.k} clusters hold a value"
        if min(sizes.values()) < problem.min_size:
            return f"a cluster has size {min(sizes.values())}, but min_size is {problem.min_size}"
        return next((f"it cuts the infinite edge {i}–{j}" for i, j in self._ties if labels[i] != labels[j]), "")

    def forbidden(self, encoding: Encoding) -> str:
        least = self._problem.min_size
        if isinstance(encoding, Placed):
            sizes = map(encoding.placement.size, range(self._problem.k))
            if self._allow_empty:
                return smt.any_of(f"(< 0.0 {size} {least}.0)" for size in sizes)
            return smt.any_of(f"(< {size} {least}.0)" for size in sizes)
        assert isinstance(encoding, Grouping)
        too_small = [encoding.has_a_cluster_below(least)] if least > 1 else []
        return smt.any_of([*too_small, *(smt.negation(encoding.together(i, j)) for i, j in self._ties)])

    def is_required(self, solution: Choice) -> bool:
        return len(set(solution)) == self._problem.k

    def fitted(self, x: X) -> X:
        problem = self._problem
        if x.form != "matrix":
            return x
        columns = x.columns
        if len(columns) < problem.k or (len(columns) > problem.k and not problem.interchangeable):
            advice = "; it may be transposed" if len(columns) == problem.n else ""
            raise InputError(
                f"x has {len(columns)} columns, but needs one for each of the {problem.k} clusters{advice}"
            )
        number = {column: c for c, column in enumerate(columns)}
        return replace(x, entries={(i, number[column]): entry for (i, column), entry in x.entries.items()})

    def optimum(self, deadline: Deadline) -> Choice | None:
        try:
            solution = solve(self._problem, time_limit=deadline.remaining())
        except InputError:  # no method reaches this far for a user's own objective
            return None
        if solution.labels is None or not solution.proven or solution.caveat:
            return None
        return self._from_labels(solution.labels.tolist())

    def extremes(self, rng: Random) -> Iterator[Choice]:
        """One huge cluster, interleaved clusters and runs, along each of several orders; and the most edges cut."""
        problem = self._problem
        ascending = np.argsort(problem.values.data, kind="stable").tolist()
        listed, shuffled = list(range(problem.n)), rng.sample(range(problem.n), problem.n)
        yield from self._lopsided(ascending[::-1])
        yield from self._dealt(ascending)
        yield from self._lopsided(listed)
        yield from self._coloured(shuffled)
        yield from self._runs(ascending, [1] * problem.k)
        yield from self._lopsided(shuffled)
        yield from self._runs(self._connected(), [1] * problem.k)
        yield from self._dealt(listed)
        yield from self._lopsided(listed[::-1])
        yield from self._runs(listed, [1] * problem.k)
        yield from self._lopsided(ascending)

    def sample(self, rng: Random) -> Choice:
        problem, skew = self._problem, rng.choice([0, 1, 4])
        order = rng.sample(range(problem.n), problem.n)
        if rng.random() < 0.3:
            order.sort(key=problem.values.data.__getitem__)
        shares = [(1 - rng.random()) ** skew for _ in range(problem.k)]
        return next(self._runs(order, shares), None) or self.space.sample(rng)

    def _lopsided(self, order: list[int]) -> Iterator[Choice]:
        shares = [0.0] * (self._problem.k - 1) + [1.0]
        yield from self._runs(order, shares)
        if not self._problem.interchangeable:
            yield from self._runs(order, shares[::-1])

    def _dealt(self, order: list[int]) -> Iterator[Choice]:
        k = self._problem.k
        return self._runs([i for turn in range(k) for i in order[turn::k]], [1] * k)

    def _runs(self, order: list[int], shares: Sequence[float]) -> Iterator[Choice]:
        """Cut the order into runs with these shares of the spare values. A piece goes where its first value does."""
        problem, piece_sizes = self._problem, Counter(self._piece)
        spare = max(problem.n - problem.k * problem.min_size, 0)
        wanted = [problem.min_size + round(spare * share / sum(shares)) for share in shares]
        pieces = list(dict.fromkeys(self._piece[i] for i in order))
        label_of, label, size = {}, 0, 0
        for done, piece in enumerate(pieces):
            clusters_left = problem.k - 1 - label
            if size and clusters_left and (size >= wanted[label] or len(pieces) - done <= clusters_left):
                label, size = label + 1, 0
            label_of[piece] = label
            size += piece_sizes[piece]
        if label == problem.k - 1:
            yield self._from_labels([label_of[piece] for piece in self._piece])

    def _neighbours(self) -> list[list[int]]:
        neighbours: list[list[int]] = [[] for _ in range(self._problem.n)]
        for i, j in zip(self._problem.edges.tails.tolist(), self._problem.edges.heads.tolist()):
            neighbours[i].append(j)
            neighbours[j].append(i)
        return neighbours

    def _connected(self) -> list[int]:
        """Breadth first, so that runs cut few edges."""
        neighbours, order = self._neighbours(), dict[int, None]()
        for root in range(self._problem.n):
            queue = [root]
            for i in queue:
                if i not in order:
                    order[i] = None
                    queue += neighbours[i]
        return list(order)

    def _coloured(self, order: list[int]) -> Iterator[Choice]:
        """Many edges are cut if each node in turn takes the colour that its neighbours have least."""
        k, neighbours, colour = self._problem.k, self._neighbours(), dict[int, int]()
        classes: list[list[int]] = [[] for _ in range(k)]
        for i in order:
            taken = Counter(colour.get(j) for j in neighbours[i])
            colour[i] = min(range(k), key=lambda c: (taken[c], len(classes[c])))
            classes[colour[i]].append(i)
        shares = [max(len(members) - self._problem.min_size, 0) + 1e-9 for members in classes]
        return self._runs([i for members in classes for i in members], shares)
