"""Finding a formulation's faults on one problem: every partition's price against its true cost."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from rangeclust.problems.evaluate import evaluate
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import SolverError
from rangeclust.verify.formulations import smt
from rangeclust.verify.formulations.decider import IS_PARTITION, Decider, encodes, price_is
from rangeclust.verify.formulations.formulation import Formulation, labels_in
from rangeclust.verify.formulations.system import Point


@dataclass(frozen=True)
class Priced:
    """A partition and its true cost."""

    labels: list[int]
    cost: Fraction


@dataclass(frozen=True)
class Fault:
    """A point that should not exist, or a partition that lacks the point that it should have."""

    kind: str
    partition: Priced | None = None
    point: Point | None = None


def every_partition(problem: Problem) -> list[Priced]:
    """Those that the problem allows, cheapest first, so that a fault at the optimum is the one that is shown."""
    labellings = list(_labellings([], problem.n, problem.k))
    labellings = [x for x in labellings if min(map(x.count, range(problem.k))) >= problem.min_size]
    if not problem.interchangeable:
        labellings += [[1 - label for label in labels] for labels in labellings]
    costs = [evaluate(problem, labels) for labels in labellings]
    partitions = [Priced(labels, Fraction(cost)) for labels, cost in zip(labellings, costs) if cost < math.inf]
    return sorted(partitions, key=lambda partition: partition.cost)


def _labellings(start: list[int], n: int, k: int) -> Iterator[list[int]]:
    """Clusters are numbered in order of first member, so each partition comes once."""
    used = max(start, default=-1) + 1
    if k - used > n - len(start):
        return
    if len(start) == n:
        yield start
        return
    for label in range(min(used + 1, k)):
        yield from _labellings([*start, label], n, k)


@dataclass
class Inquiry:
    """A price passes if it is within `allowance` of the cost, plus the share `tolerance` of that.

    Both formulations are one model. What must not exist is sought in `strict`, and what must exist in `lenient`.
    """

    problem: Problem
    partitions: list[Priced]
    strict: Formulation
    lenient: Formulation
    allowance: Fraction
    tolerance: Fraction
    deadline: Deadline

    @cached_property
    def strictly(self) -> Decider:
        return Decider(self.problem, self.strict, self.deadline)

    @cached_property
    def leniently(self) -> Decider:
        return self.strictly if self.lenient is self.strict else Decider(self.problem, self.lenient, self.deadline)

    def margin(self, cost: Fraction) -> Fraction:
        return self.allowance + self.tolerance * cost

    def is_paid(self, partition: Priced) -> str:
        """The fact that a point costs no more than this partition."""
        return price_is("<=", partition.cost + self.margin(partition.cost))

    def faults(self) -> Iterator[Fault]:
        """The first fault of each kind."""
        if (point := self.strictly.point(f"(not {IS_PARTITION})")) is not None:
            yield self._fault_at(point)
        for partition in self.partitions:
            is_short = price_is("<", partition.cost - self.margin(partition.cost))
            if (point := self.strictly.point(encodes(self.problem, partition.labels), is_short)) is not None:
                yield self._fault_at(point)
                break
        kinds = set()
        for partition in self.partitions:
            fault = self._unpaid(partition)
            if fault and fault.kind not in kinds:
                kinds.add(fault.kind)
                yield fault

    def faults_at_the_optimum(self) -> Iterator[Fault]:
        """One, if the model's optimum is not the true one, or one of its optimal points is no optimal partition."""
        if not self.partitions:
            if (point := self.strictly.point()) is not None:
                yield self._fault_at(point)
            return
        best = self.partitions[0]
        margin = self.margin(best.cost)
        optimal = [partition for partition in self.partitions if partition.cost <= best.cost + 2 * margin]
        is_optimal = smt.any_of(encodes(self.problem, partition.labels) for partition in optimal)
        is_wrong = smt.any_of([f"(not {is_optimal})", price_is("<", best.cost - margin)])
        if (point := self.strictly.point(self.is_paid(best), is_wrong)) is not None:
            yield self._fault_at(point)
        elif not self.leniently.exists(is_optimal, self.is_paid(best)):
            faults = [fault for partition in optimal if (fault := self._unpaid(partition))]
            yield next((fault for fault in faults if fault.kind == "overcharges"), faults[0])

    def _unpaid(self, partition: Priced) -> Fault | None:
        is_it = encodes(self.problem, partition.labels)
        if self.leniently.exists(is_it, self.is_paid(partition)):
            return None
        return Fault("overcharges" if self.leniently.exists(is_it) else "excludes", partition)

    def _fault_at(self, point: Point) -> Fault:
        """What is wrong with a point is worked out again here, in plain fractions."""
        labels = labels_in(self.problem, self.strict.memberships_at(point))
        if isinstance(labels, str):
            return Fault("admits-non-partition", point=point)
        cost = Fraction(evaluate(self.problem, labels))
        if self.strict.price_at(point) >= cost:
            raise SolverError("Z3 gave a point with nothing wrong in it")
        return Fault("undercharges", Priced(labels, cost), point)
