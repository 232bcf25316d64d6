"""The function f by which the normalized objectives divide a cluster's range."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from rangeclust.problems.exact.arrays import Array, ExactArray, exact_array
from rangeclust.runtime.errors import InputError, quoted

NAMED: dict[str, Callable[[int], float]] = {
    "size": lambda size: size,
    "square": lambda size: size * size,
    "sqrt": math.sqrt,
    "log": lambda size: math.log(1 + size),
}
_IN_BULK: dict[str, Callable[[Array], Array]] = {
    "size": np.asarray,
    "square": np.square,
    "sqrt": np.sqrt,
    "log": np.log1p,
}


@dataclass(frozen=True)
class Normalizer:
    """Call it with a size to get f(size) exactly. `spec` is a name, or the table f(1), f(2), …"""

    spec: str | ExactArray

    def __call__(self, size: int) -> Fraction:
        return Fraction(NAMED[self.spec](int(size))) if isinstance(self.spec, str) else self.spec[size - 1]

    def floats(self, largest: int) -> Array:
        """f(1), …, f(largest), each within a few units in the last place."""
        if not isinstance(self.spec, str):
            return self.spec[:largest].floats()
        return _IN_BULK[self.spec](np.arange(1.0, largest + 1))

    def first_drop(self, largest: int) -> int | None:
        """The least size up to `largest` at which f falls, if there is one."""
        if isinstance(self.spec, str):
            return None
        table = self.spec.data[:largest]
        drops = np.flatnonzero(table[1:] < table[:-1])
        return int(drops[0]) + 2 if drops.size else None

    def __repr__(self) -> str:
        return repr(self.spec)


def as_normalizer(normalizer: object, largest: int) -> Normalizer:
    """Check a name or a table that must cover cluster sizes up to `largest`."""
    spec = normalizer.spec if isinstance(normalizer, Normalizer) else normalizer
    if isinstance(spec, str):
        if spec not in NAMED:
            raise InputError(f"unknown normalizer {quoted(spec)}: use {', '.join(NAMED)} or f(1), f(2), …")
        return Normalizer(spec)
    table = exact_array(spec, "normalizer")
    if len(table) < largest:
        raise InputError(f"the normalizer lists {len(table)} sizes, but a cluster can hold {largest} values")
    if (bad := np.flatnonzero(table.data <= 0)).size:
        raise InputError(f"normalizer[{bad[0]}] is {quoted(table[int(bad[0])])}, but f must be positive")
    return Normalizer(table)
