"""A model as plain data, whichever library or file it came from. Every number is a Fraction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from typing import Literal, TypeAlias

Point: TypeAlias = Sequence[Fraction]  # a value for each variable
Interval: TypeAlias = tuple[Fraction | None, Fraction | None]  # closed; None is no bound
Operation: TypeAlias = Literal["max", "product", "div", "mod", "element"]

_BINARY = ((Fraction(0), Fraction(1)),)


def within(number: Fraction, domain: Sequence[Interval]) -> bool:
    return any((low is None or low <= number) and (high is None or number <= high) for low, high in domain)


@dataclass(frozen=True)
class Variable:
    """It lies in one of the intervals of `domain`, which are in ascending order."""

    name: str
    domain: tuple[Interval, ...]
    is_integer: bool

    @property
    def is_binary(self) -> bool:
        return self.is_integer and self.domain == _BINARY


@dataclass(frozen=True)
class Affine:
    """`constant` plus each coefficient times the variable with that number."""

    terms: dict[int, Fraction] = field(default_factory=dict)
    constant: Fraction = Fraction(0)

    def at(self, point: Point) -> Fraction:
        return self.constant + sum(coefficient * point[variable] for variable, coefficient in self.terms.items())


@dataclass(frozen=True)
class InDomain:
    """A linear row."""

    expression: Affine
    domain: tuple[Interval, ...]

    def holds(self, point: Point) -> bool:
        return within(self.expression.at(point), self.domain)


@dataclass(frozen=True)
class Equation:
    """`target` is the operation's result on the arguments.

    "div" and "mod" round towards zero. The first argument of "element" is an index, from 0, into the others.
    """

    target: Affine
    operation: Operation
    arguments: tuple[Affine, ...]

    def holds(self, point: Point) -> bool:
        return self.target.at(point) == _result(self.operation, [argument.at(point) for argument in self.arguments])


def _result(operation: Operation, numbers: list[Fraction]) -> Fraction | int | None:
    """None where it is not defined."""
    if operation == "max":
        return max(numbers, default=None)
    if operation == "product":
        return math.prod(numbers)
    if operation == "element":
        index, *entries = numbers
        return entries[int(index)] if index in range(len(entries)) else None
    dividend, divisor = numbers
    if divisor == 0:
        return None
    quotient = math.trunc(dividend / divisor)
    return quotient if operation == "div" else dividend - quotient * divisor


@dataclass(frozen=True)
class Tuples:
    """The expressions take the values of one of the `rows`, or of none if they are not `allowed`."""

    expressions: tuple[Affine, ...]
    rows: tuple[tuple[Fraction, ...], ...]
    allowed: bool

    def holds(self, point: Point) -> bool:
        return (tuple(expression.at(point) for expression in self.expressions) in self.rows) == self.allowed


@dataclass(frozen=True)
class Distinct:
    expressions: tuple[Affine, ...]

    def holds(self, point: Point) -> bool:
        return len({expression.at(point) for expression in self.expressions}) == len(self.expressions)


@dataclass(frozen=True)
class Inverse:
    """`forward[i]` is j just where `backward[j]` is i, and each is an index, from 0, into the other."""

    forward: tuple[Affine, ...]
    backward: tuple[Affine, ...]

    def holds(self, point: Point) -> bool:
        forward = {(Fraction(i), entry.at(point)) for i, entry in enumerate(self.forward)}
        backward = {(entry.at(point), Fraction(j)) for j, entry in enumerate(self.backward)}
        return forward == backward


@dataclass(frozen=True)
class Automaton:
    """The expressions are the labels on a walk from the state `start` to one of the `finals`."""

    expressions: tuple[Affine, ...]
    start: int
    finals: tuple[int, ...]
    transitions: tuple[tuple[int, int, int], ...]  # from a state, on a label, to a state

    def holds(self, point: Point) -> bool:
        states = {self.start}
        for expression in self.expressions:
            value = expression.at(point)
            states = {head for tail, label, head in self.transitions if tail in states and label == value}
        return not states.isdisjoint(self.finals)


@dataclass(frozen=True)
class Arc:
    tail: int
    head: int
    chosen: Affine  # 0 or 1


@dataclass(frozen=True)
class Circuit:
    """The chosen arcs enter and leave each node once, and those that are no loops form at most one cycle.

    So a loop lets a node stay out. With a `depot`, there may be any number of cycles, which all meet there.
    """

    arcs: tuple[Arc, ...]
    depot: int | None = None

    @property
    def nodes(self) -> list[int]:
        """Those with an arc, but for the depot."""
        ends = {end for arc in self.arcs for end in (arc.tail, arc.head)}
        return sorted(node for node in ends if node != self.depot)

    def holds(self, point: Point) -> bool:
        chosen = [arc for arc in self.arcs if arc.chosen.at(point) == 1]
        tails = sorted(arc.tail for arc in chosen if arc.tail != self.depot)
        heads = sorted(arc.head for arc in chosen if arc.head != self.depot)
        if not tails == heads == self.nodes:
            return False
        moves = [arc for arc in chosen if arc.tail != arc.head]
        if not moves:
            return True
        root = moves[0].tail if self.depot is None else self.depot
        successor = {arc.tail: arc.head for arc in moves}
        reached = {root}
        for node in (arc.head for arc in moves if arc.tail == root):
            while node not in reached:
                reached.add(node)
                node = successor[node]
        return reached.issuperset(successor)


@dataclass(frozen=True)
class Task:
    """It runs from `start` until just before `end`, if each of its `conditions` holds."""

    name: str
    start: Affine
    end: Affine
    conditions: tuple[InDomain, ...] = ()

    def is_present(self, point: Point) -> bool:
        return all(condition.holds(point) for condition in self.conditions)

    def runs_at(self, time: Fraction, point: Point) -> bool:
        return self.is_present(point) and self.start.at(point) <= time < self.end.at(point)

    def is_apart_from(self, other: "Task", point: Point) -> bool:
        """A task of no length may not lie strictly inside another either."""
        if not (self.is_present(point) and other.is_present(point)):
            return True
        return self.end.at(point) <= other.start.at(point) or other.end.at(point) <= self.start.at(point)


@dataclass(frozen=True)
class NoOverlap:
    """A box has one task for each dimension. Any two boxes are apart in some dimension."""

    boxes: tuple[tuple[Task, ...], ...]

    def holds(self, point: Point) -> bool:
        return all(
            any(task.is_apart_from(other, point) for task, other in zip(*pair)) for pair in combinations(self.boxes, 2)
        )


@dataclass(frozen=True)
class Cumulative:
    """At no time do the running tasks demand more than the capacity. No demand is negative."""

    tasks: tuple[Task, ...]
    demands: tuple[Affine, ...]
    capacity: Affine

    def holds(self, point: Point) -> bool:
        loads = [self._load(task.start.at(point), point) for task in self.tasks]  # a load rises only at a start
        return max([0, *loads]) <= self.capacity.at(point)

    def _load(self, time: Fraction, point: Point) -> Fraction | int:
        return sum(demand.at(point) for task, demand in zip(self.tasks, self.demands) if task.runs_at(time, point))


Rule: TypeAlias = InDomain | Equation | Tuples | Distinct | Inverse | Automaton | Circuit | NoOverlap | Cumulative


@dataclass(frozen=True)
class Constraint:
    """The rule must hold wherever each of the `conditions` does."""

    name: str
    rule: Rule
    conditions: tuple[InDomain, ...] = ()

    def holds(self, point: Point) -> bool:
        return self.rule.holds(point) or not all(condition.holds(point) for condition in self.conditions)


@dataclass(frozen=True)
class System:
    """Minimize the objective, or maximize it, subject to the constraints."""

    variables: tuple[Variable, ...]
    constraints: tuple[Constraint, ...]
    objective: Affine
    maximize: bool = False

    def broken_at(self, point: Point) -> str | None:
        """The name of a variable or a constraint that rules the point out, if one does."""
        for variable, number in zip(self.variables, point, strict=True):
            if not within(number, variable.domain) or (variable.is_integer and number.denominator != 1):
                return variable.name
        return next((constraint.name for constraint in self.constraints if not constraint.holds(point)), None)
