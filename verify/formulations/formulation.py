"""A user's model of one instance, as plain data: its system, and the expressions `x` that spell a solution."""

from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from rangeclust.verify.formulations.precision import Precision
from rangeclust.verify.formulations.system import Affine, Point, System

Key: TypeAlias = tuple[Any, ...]  # (i,) in a vector, (i, c) in a matrix, and (i, j) among pairs
XValues: TypeAlias = defaultdict[Key, Fraction]


class InvalidModel(Exception):
    """The model's own library would refuse to solve it."""


@dataclass(frozen=True)
class Pairs:
    """Marks a model's `x` as a matrix over pairs of items, `z[i][j]` or `z[i, j]`. The space says what a 1 means."""

    z: Any


@dataclass(frozen=True)
class X:
    """A missing entry is 0. `length` is the number of items that it lists, unless it was given by keys."""

    form: Literal["vector", "matrix", "pairs"]
    entries: dict[Key, Affine]
    length: int | None = None

    def at(self, point: Point) -> XValues:
        return defaultdict(Fraction, {key: entry.at(point) for key, entry in self.entries.items()})

    @property
    def columns(self) -> list[Any]:
        keys = dict.fromkeys(key[1] for key in self.entries)
        try:
            return sorted(keys)
        except TypeError:  # keys of mixed types have only the order in which they came
            return list(keys)

    def transposed(self) -> "X":
        return replace(self, entries={key[::-1]: entry for key, entry in self.entries.items()}, length=None)


@dataclass(frozen=True)
class Formulation:
    """The system's objective is `scale` times the cost. With no `precision`, none of its numbers was rounded."""

    system: System
    x: X
    scale: Fraction | None = None
    precision: Precision | None = None
