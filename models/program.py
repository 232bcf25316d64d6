"""A solver-neutral program over binary variables, so that each formulation is written once."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, TypeAlias

from rangeclust.runtime.deadline import Deadline

MAX_SIZE = 3_000_000  # variables plus non-zeros

Terms: TypeAlias = dict[int, int]  # variable -> coefficient


class TooLarge(Exception):
    """The program would pass `MAX_SIZE`."""


@dataclass(frozen=True)
class Row:
    terms: Terms
    sense: Literal["<=", "=="]
    bound: int


@dataclass(frozen=True)
class Linear:
    """A linear expression with integer coefficients. `<=`, `>=` and `equals` make rows."""

    terms: Terms
    constant: int = 0

    @property
    def index(self) -> int:
        """The number of the variable that this expression is."""
        (index,) = self.terms
        return index

    def __add__(self, other: "Linear | int") -> "Linear":
        return add_up([self, other if isinstance(other, Linear) else Linear({}, other)])

    def __sub__(self, other: "Linear | int") -> "Linear":
        return self + -1 * other

    def __rmul__(self, factor: int) -> "Linear":
        return Linear({v: factor * a for v, a in self.terms.items()}, factor * self.constant)

    def __le__(self, other: "Linear | int") -> Row:
        difference = self - other
        return Row(difference.terms, "<=", -difference.constant)

    def __ge__(self, other: "Linear | int") -> Row:
        return -1 * self <= -1 * other

    def equals(self, other: "Linear | int") -> Row:
        row = self <= other
        return Row(row.terms, "==", row.bound)


def add_up(expressions: Iterable[Linear]) -> Linear:
    terms: Terms = {}
    constant = 0
    for expression in expressions:
        constant += expression.constant
        for variable, coefficient in expression.terms.items():
            terms[variable] = terms.get(variable, 0) + coefficient
    return Linear(terms, constant)


@dataclass
class Program:
    """Minimize the largest of `costs` (most often there is one) subject to `rows`.

    Rows hold counts only, such as the sizes of pieces. The problem's numbers appear in `costs` alone, exact and
    non-negative.
    """

    deadline: Deadline
    names: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    costs: list[dict[int, Fraction]] = field(default_factory=list)
    size: int = 0

    @property
    def largest_count(self) -> int:
        return max((abs(count) for row in self.rows for count in row.terms.values()), default=0)

    def binary(self, name: str) -> Linear:
        self._grow(1)
        self.names.append(name)
        return Linear({len(self.names) - 1: 1})

    def require(self, row: Row) -> None:
        self._grow(len(row.terms))
        self.rows.append(row)

    def _grow(self, amount: int) -> None:
        self.deadline.check()
        self.size += amount
        if self.size > MAX_SIZE:
            raise TooLarge
