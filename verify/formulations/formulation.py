"""A user's model of one problem: its system, and which of its expressions say where each value goes."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.formulations.system import Affine, Point, System

FLOAT_PRECISION = Fraction(1, 2**53)
TEXT_PRECISION = Fraction(5, 10**12)  # PuLP prints 12 digits


class InvalidModel(Exception):
    """The model's own library would refuse to solve it."""


@dataclass(frozen=True)
class Formulation:
    """`members[i][c]` is 1 when value i is in cluster c. The system's objective is `scale` times the cost.

    A long number in the system may be off by the share `precision`.
    """

    system: System
    members: tuple[tuple[Affine, ...], ...]
    scale: Fraction
    precision: Fraction = FLOAT_PRECISION

    def price_at(self, point: Point) -> Fraction:
        return self.system.objective.at(point) / self.scale

    def memberships_at(self, point: Point) -> list[list[Fraction]]:
        return [[member.at(point) for member in row] for row in self.members]


def formulation_of(
    problem: Problem, system: System, members: Sequence[Sequence[Affine]], scale: Fraction | None, precision: Fraction
) -> Formulation:
    """Check that the parts fit. With no scale, a model that maximizes is taken to maximize minus the cost."""
    direction = -1 if system.maximize else 1
    if scale is not None and scale * direction <= 0:
        aim, sign = ("maximizes", "negative") if system.maximize else ("minimizes", "positive")
        raise InvalidModel(f"it {aim} its objective, so its scale must be {sign}, not {quoted(scale)}")
    if len(members) != problem.n:
        raise InputError(f"x has {len(members)} rows, but needs one for each of the {problem.n} values")
    widths = {len(row) for row in members}
    if len(widths) > 1:
        raise InputError("the rows of x differ in length: put the constant 0 where a value cannot be in a cluster")
    width = widths.pop()
    if width < problem.k or (width > problem.k and not problem.interchangeable):
        raise InputError(f"x has {width} columns, but needs one for each of the {problem.k} clusters")
    return Formulation(system, tuple(map(tuple, members)), scale or Fraction(direction), precision)


def labels_in(problem: Problem, memberships: list[list[Fraction]]) -> list[int] | str:
    """The partition that these memberships encode, or why they are none."""
    columns = []
    for i, row in enumerate(memberships):
        for c, number in enumerate(row):
            if number not in (0, 1):
                return f"x[{i}][{c}] is {quoted(number)}"
        if sum(row) != 1:
            return f"value {i} is in {sum(row) or 'no'} cluster{'s' if sum(row) else ''}"
        columns.append(row.index(Fraction(1)))
    used = sorted(set(columns))
    if len(used) < problem.k:
        return f"only {len(used)} of the {problem.k} clusters hold a value"
    if len(used) > problem.k:
        return f"it has {len(used)} clusters, not {problem.k}"
    for column in used:
        if columns.count(column) < problem.min_size:
            return f"cluster {column} has size {columns.count(column)}, but min_size is {problem.min_size}"
    for i, j, _ in problem.edges.take(problem.edges.infinite):
        if columns[i] != columns[j]:
            return f"it cuts the infinite edge {i}–{j}"
    return [used.index(column) for column in columns]
