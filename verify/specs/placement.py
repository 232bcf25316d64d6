"""The two ways in which x gives each item a place: a matrix of 0 and 1, or a vector of whole numbers."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from numbers import Real
from typing import Any

from rangeclust.problems.exact.numbers import to_count
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.formulations import smt
from rangeclust.verify.formulations.formulation import X, XValues
from rangeclust.verify.formulations.smt import XFacts, XSpelling


def checked_size(number: object, name: str) -> int:
    if (size := to_count(number, name)) < 0:
        raise InputError(f"{name} is {size}, but cannot be negative")
    return size


def whole_numbers(answer: Any) -> list[int] | None:
    """The answer as a list, if it is a collection of whole numbers."""
    if isinstance(answer, str | bytes | dict) or not is_collection(answer):
        return None
    items = [item.item() if getattr(item, "shape", None) == () else item for item in answer]
    if all(isinstance(item, Real) and abs(item) != math.inf and item % 1 == 0 for item in items):
        return list(map(int, items))
    return None


def is_collection(thing: Any) -> bool:
    return hasattr(thing, "__iter__") and getattr(thing, "shape", None) != ()


def check_shape(x: X, n: int, forms: Sequence[str], width: int | None = None) -> None:
    """`width` is the number of columns, where their keys are places."""
    names = {"vector": "a vector x[i]", "matrix": "a matrix x[i][c]", "pairs": "spaces.Pairs(z)"}
    if x.entries and x.form not in forms:
        raise InputError(f"x is {names[x.form]}, but this problem needs {' or '.join(names[form] for form in forms)}")
    if x.length not in (None, n) and x.form != "pairs":
        advice = "; it may be transposed" if x.form == "matrix" and len(x.columns) == n else ""
        raise InputError(f"x has {x.length} rows, but needs one for each of the {n} items{advice}")
    widths = [n, n if x.form == "pairs" else width]
    for key in x.entries:
        for index, count in zip(key, widths):
            if count is not None and index not in range(count):
                raise InputError(f"x has the key {quoted(key)}, but {quoted(index)} is not from 0 to {count - 1}")


def not_binary(values: Mapping[Any, Fraction], name: str = "x") -> str | None:
    """The first entry that is neither 0 nor 1, in words."""
    for key, value in values.items():
        if value not in (0, 1):
            return f"{name}{''.join(f'[{index}]' for index in key)} is {quoted(value)}"
    return None


class Matrix:
    """x[i][c] is 1 if item i is at place c."""

    def __init__(self, x: XFacts, n: int, places: Sequence[Any]) -> None:
        self._x, self._items, self.places = x, range(n), places

    def read(self, values: XValues) -> list[Any] | str:
        """Each item's place, or why it has none."""
        if why := not_binary(values):
            return why
        rows = [[place for place in self.places if values[i, place]] for i in self._items]
        for i, row in enumerate(rows):
            if len(row) != 1:
                return f"x[{i}] has {len(row) or 'no'} entries of 1"
        return [row[0] for row in rows]

    def flaw(self) -> str:
        rows = (smt.differs(smt.sum_of(self._x.term(i, c) for c in self.places), 1) for i in self._items)
        return smt.any_of([self._x.not_binary(self._x.given.entries), *rows])

    def spelling(self, places: Sequence[Any]) -> XSpelling:
        return {(i, c): int(c == place) for i, place in enumerate(places) for c in self.places}

    def size(self, place: Any) -> str:
        return smt.sum_of(self._x.term(i, place) for i in self._items)

    def is_used(self, place: Any) -> str:
        return smt.any_of(self._x.is_one(i, place) for i in self._items)

    def together(self, i: int, j: int) -> str:
        return smt.all_of(f"(= {self._x.is_one(i, c)} {self._x.is_one(j, c)})" for c in self.places)

    def all_apart(self, items: Sequence[int]) -> str:
        if len(items) > len(self.places):  # Z3 takes exponential time to see that pigeons outnumber holes
            return "false"
        pairs = combinations(items, 2)
        shared = (smt.all_of([self._x.is_one(i, c), self._x.is_one(j, c)]) for i, j in pairs for c in self.places)
        return smt.negation(smt.any_of(shared))


class Vector:
    """x[i] is the place of item i. With no `places`, it may be any whole number."""

    def __init__(self, x: XFacts, n: int, places: range | None) -> None:
        self._x, self._items, self.places = x, range(n), places

    def read(self, values: XValues) -> list[Any] | str:
        for i in self._items:
            value = values[i,]
            if value.denominator != 1 or (self.places is not None and int(value) not in self.places):
                return f"x[{i}] is {quoted(value)}"
        return [int(values[i,]) for i in self._items]

    def flaw(self) -> str:
        flaws = [self._x.not_whole((i,) for i in self._items)]
        if self.places is not None:
            flaws += [smt.outside(self._x.term(i), self.places) if self.places else "true" for i in self._items]
        return smt.any_of(flaws)

    def spelling(self, places: Sequence[Any]) -> XSpelling:
        return {(i,): place for i, place in enumerate(places)}

    def size(self, place: int) -> str:
        return smt.count_of(self._x.equals(place, i) for i in self._items)

    def together(self, i: int, j: int) -> str:
        return f"(= {self._x.term(i)} {self._x.term(j)})"

    def all_apart(self, items: Sequence[int]) -> str:
        if len(items) > self._x.count_whole_values((i,) for i in items):  # as in a matrix; a fraction is a flaw
            return "false"
        return smt.negation(smt.any_of(self.together(i, j) for i, j in combinations(items, 2)))


def placement(x: XFacts, n: int, places: range) -> Matrix | Vector:
    """For a space whose places are numbered."""
    check_shape(x.given, n, ["matrix", "vector"], len(places))
    return Matrix(x, n, places) if x.given.form == "matrix" else Vector(x, n, places)
