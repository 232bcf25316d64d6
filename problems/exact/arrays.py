"""Many exact numbers, held as one NumPy array over a common denominator."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, Self, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from rangeclust.problems.exact.columns import read_column
from rangeclust.problems.exact.decimals import scan_decimals
from rangeclust.problems.exact.numbers import GRID_DIGITS, to_float, to_fraction
from rangeclust.problems.exact.read_only import ReadOnlyArrays
from rangeclust.runtime.errors import InputError, quoted

Array: TypeAlias = NDArray[Any]
Place: TypeAlias = Callable[[int], str]

_BATCH = 1 << 15  # entries worked on at once, so that temporaries stay in the cache
INT64_SAFE = 2**62  # below this, the difference of two entries cannot wrap
MAX_SCALE_BITS = 2**32  # the common denominator's bits times the number of entries
MAX_DENOMINATOR_BITS = 2**20
# Held exactly, numbers may take far more room than their text: 7e9999 does, and so does 1 beside 7e-9999.
MAX_GROWTH_BITS = 2**27
FREE_GROWTH_BITS = 1_200  # for each entry: enough for the exponent of any float


def packed(integers: Iterable[int] | Array) -> Array:
    """Integers as int64 where that is safe, else as Python ints."""
    array = integers if isinstance(integers, np.ndarray) else np.array(list(integers), dtype=object)
    fits = array.size == 0 or max(int(array.max()), -int(array.min())) < INT64_SAFE
    return array.astype(np.int64 if fits else object, copy=False)


def times(integers: Array, factor: int) -> Array:
    """The exact product, widened to Python ints if it must be."""
    if factor == 1 or integers.size == 0:
        return integers
    largest = max(int(integers.max()), -int(integers.min()), 1)
    return integers * factor if largest * factor < INT64_SAFE else integers.astype(object) * factor


def total(integers: Array) -> int:
    """The exact sum of non-negative integers."""
    if integers.size and int(integers.max()) * integers.size >= INT64_SAFE:
        integers = integers.astype(object)
    return int(integers.sum())


@dataclass(frozen=True, eq=False)
class ExactArray(ReadOnlyArrays, Sequence[Fraction]):
    """A read-only sequence of Fractions: entry i is exactly `data[i] / denominator`.

    `data` is int64, Python ints, or float64 at its binary value; it compares as the numbers do.
    """

    data: Array
    denominator: int = 1

    def exact(self, entry: Any) -> Fraction:
        """The meaning of one element of `data`."""
        return Fraction(entry.item() if isinstance(entry, np.generic) else entry) / self.denominator

    @cached_property
    def extremes(self) -> tuple[Any, Any]:
        """The least and greatest element of `data`."""
        return self.data.min(), self.data.max()

    @cached_property
    def integral(self) -> "ExactArray":
        """The same numbers with integer `data`."""
        if self.data.dtype != np.float64:
            return self
        mantissas, exponents = np.frexp(self.data)
        odd = (mantissas * 2.0**53).astype(np.int64)
        trailing = np.frexp(odd & -odd)[1].clip(1) - 1
        powers = np.where(odd == 0, 0, exponents - 53 + trailing)
        shift = -min(int(powers.min(initial=0)), 0)
        if int(exponents.max(initial=0)) + shift < 62:
            return ExactArray(np.ldexp(self.data, shift).astype(np.int64), self.denominator << shift)
        data = (odd >> trailing).astype(object) << (powers + shift).astype(object)
        return ExactArray(packed(data), self.denominator << shift)

    def over(self, denominator: int) -> Array:
        """The numerators over a multiple of `integral.denominator`."""
        factor = denominator // self.integral.denominator
        _check_growth(factor.bit_length() * len(self), len(self))
        return times(self.integral.data, factor)

    def copy(self) -> "ExactArray":
        """The same numbers in an array of their own."""
        copied = ExactArray(self.data.copy(), self.denominator)
        if "extremes" in vars(self):  # which spares two passes
            vars(copied)["extremes"] = self.extremes
        return copied

    def take(self, which: Array | slice) -> "ExactArray":
        return ExactArray(self.data[which], self.denominator)

    def scaled(self, factor: Fraction) -> "ExactArray":
        """Every entry times a non-negative factor."""
        whole = self.integral
        _check_growth(factor.numerator.bit_length() * len(self), len(self))
        return ExactArray(times(whole.data, factor.numerator), whole.denominator * factor.denominator)

    def sum(self) -> Fraction:
        """The sum of non-negative entries."""
        return Fraction(total(self.integral.data), self.integral.denominator)

    def floats(self) -> Array:
        """The nearest float to each entry."""
        if self.data.dtype == np.float64 and self.denominator == 1:
            return self.data
        if self.data.dtype == np.int64 and max(self.denominator, np.abs(self.data).max(initial=0)) < 2**53:
            return self.data / self.denominator
        return np.array([to_float(number) for number in self], dtype=np.float64)

    def __len__(self) -> int:
        return len(self.data)

    @overload
    def __getitem__(self, index: int) -> Fraction: ...
    @overload
    def __getitem__(self, index: slice | Array) -> "ExactArray": ...
    def __getitem__(self, index: int | slice | Array) -> "Fraction | ExactArray":
        picked = self.data[index]
        return ExactArray(picked, self.denominator) if isinstance(picked, np.ndarray) else self.exact(picked)

    def __iter__(self) -> Iterator[Fraction]:
        whole = self.integral
        return (Fraction(entry, whole.denominator) for entry in whole.data.tolist())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        if dtype is not None and np.dtype(dtype).kind == "f":
            return np.array(self.floats(), dtype=dtype)
        return np.array(list(self), dtype=dtype or object)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return "[" + ", ".join(quoted(x) for x in self[:12]) + (", …]" if len(self) > 12 else "]")

    @classmethod
    def from_fractions(cls, fractions: Sequence[Fraction]) -> Self:
        lengths = [x.denominator.bit_length() for x in fractions]
        _check_growth(max(lengths, default=0) * len(lengths) - sum(lengths), len(lengths))
        common = 1
        for denominator in sorted({x.denominator for x in fractions}):  # in order, powers of ten divide cheaply
            common = math.lcm(common, denominator)
            _check_denominator(common, len(fractions))
        return cls(packed(x.numerator * (common // x.denominator) for x in fractions), common)


def as_items(things: object, name: str) -> Array:
    """Any one-dimensional collection as an array, with no number changed on the way."""
    array = read_column(things, name)
    if np.ma.is_masked(array):
        why = "masked" if isinstance(things, np.ma.MaskedArray) else "missing"
        raise InputError(f"{name}[{np.ma.getmaskarray(array).argmax()}] is {why}")
    return np.asarray(array)


def exact_array(things: object, name: str, place: Place | None = None) -> ExactArray:
    """Read finite numbers of any kind. `place(i)` names entry i in an error."""
    if isinstance(things, ExactArray):
        return things
    where = place or (lambda i: f"{name}[{i}]")
    array = as_items(things, name)
    if array.dtype == object:
        kinds = set(map(type, array))
        if kinds <= {int}:
            return ExactArray(packed(array.copy()))
        if kinds <= {float, np.float64}:
            array = array.astype(np.float64)
        elif kinds <= {str, int} and len(array) > 100:
            return from_texts(array, where, scan_decimals(array))
    if array.dtype.kind in "iu":
        return ExactArray(packed(array.copy()))
    if array.dtype.kind == "f" and array.dtype.itemsize <= 8:
        return _from_floats(array.astype(np.float64, copy=False), where)
    if array.dtype.kind in "mM":
        raise InputError(f"{name} holds dates or durations: convert them to numbers, such as days")
    return _from_mixed(array, where)


def from_texts(texts: Array, where: Place, scanned: tuple[Array, Array, Array]) -> ExactArray:
    """Plain decimals in bulk, as `scan_decimals` found them; whatever else there is, one by one."""
    digits, places, plain = scanned
    others = np.flatnonzero(~plain)
    rest = ExactArray.from_fractions(_one_by_one(texts, others.tolist(), where))
    finest = int(places.max(initial=0))
    common = math.lcm(10**finest, rest.denominator)
    _check_denominator(common, len(texts))
    _check_growth(common.bit_length() * (len(texts) - len(others)), len(texts))
    factors = packed(common // 10**p for p in range(finest + 1))
    wide = factors.dtype == object or (np.abs(digits) > (INT64_SAFE - 1) // factors[places]).any()
    rest_data = rest.over(common)
    dtype = object if wide or rest_data.dtype == object else np.int64
    data = digits.astype(dtype) * factors.astype(dtype)[places]
    data[others] = rest_data
    return ExactArray(data, common)


def _one_by_one(items: Array, rows: list[int], where: Place) -> list[Fraction]:
    """The items in these rows. It stops as soon as their exponents have taken too much room."""
    fractions, growth = [], 0
    for i in rows:
        item = items[i]
        number = to_fraction(item, where(i))
        fractions.append(number)
        if isinstance(item, str | Decimal):
            written = 7 * len(str(item))  # a decimal place takes 3.4 bits above the line, and as many below
            added = max(number.numerator.bit_length() + number.denominator.bit_length() - written, 0)
            growth += added
            shared = added * len(items) if number.numerator < 0 else 0  # the methods subtract the least from all
            if _is_too_much(max(growth, shared), len(items)):
                raise InputError(
                    f"{where(i)} is {quoted(item)}: with such exponents, so many numbers are too long to hold."
                    " Rescale or round them first"
                )
    return fractions


def _is_too_much(growth_bits: int, count: int) -> bool:
    return growth_bits > max(MAX_GROWTH_BITS, FREE_GROWTH_BITS * count)


def _check_growth(growth_bits: int, count: int) -> None:
    if _is_too_much(growth_bits, count):
        raise InputError(f"over a common denominator, {count:,} numbers are too long to hold: round the finest first")


def _check_denominator(common: int, count: int) -> None:
    if common.bit_length() > min(MAX_DENOMINATOR_BITS, MAX_SCALE_BITS // max(count, 1)):
        raise InputError("the numbers' common denominator is too large to hold: round them first")


def _from_mixed(items: Array, where: Place) -> ExactArray:
    # The floats among the items are one float array: they lie on a decimal grid together or not at all.
    is_float = float_entries(items)
    at, others = np.flatnonzero(is_float).tolist(), np.flatnonzero(~is_float).tolist()
    floats = dict(zip(at, _from_floats(items[at].astype(np.float64), lambda i: where(at[i])))) if at else {}
    numbers = floats | dict(zip(others, _one_by_one(items, others, where)))
    return ExactArray.from_fractions([numbers[i] for i in range(len(items))])


def float_entries(items: Array) -> Array:
    """Where the items are floats of up to 64 bits."""
    if items.dtype != object:
        return np.full(len(items), items.dtype.kind == "f" and items.dtype.itemsize <= 8)
    return np.array([isinstance(item, float | np.float32 | np.float16) for item in items], dtype=np.bool_)


def _from_floats(floats: Array, where: Place) -> ExactArray:
    """`floats` may be the caller's own array: it is neither kept nor locked."""
    binary = ExactArray(floats.view())
    largest = float(np.abs(binary.extremes).max()) if floats.size else 0.0
    if not math.isfinite(largest):
        i = int(np.flatnonzero(~np.isfinite(floats))[0])
        raise InputError(f"{where(i)} is {floats[i]}, which is not a finite number")
    places = GRID_DIGITS - 1 - Decimal(repr(largest)).adjusted()
    # Measured data fails on its first few entries, which spares a pass over the rest.
    if _grid_steps(floats[:64], places) is None:
        return binary.copy()
    # Their own few places mostly do for all, which spares a slow division of every entry.
    few = next((fewer for fewer in range(min(places, 8)) if _grid_steps(floats[:64], fewer) is not None), places)
    for tried in dict.fromkeys([few, places]):
        if (steps := _grid_steps(floats, tried)) is not None:
            return _in_lowest_terms(steps, tried)
    return binary.copy()


def _in_lowest_terms(steps: Array, places: int) -> ExactArray:
    common = math.gcd(int(np.gcd.reduce(steps[:64])), 10**GRID_DIGITS)
    if common > 1 and (steps % common).any():
        common = math.gcd(int(np.gcd.reduce(steps)), 10**GRID_DIGITS)
    unit = common / Fraction(10) ** places
    return ExactArray(times(steps // common if common > 1 else steps, unit.numerator), unit.denominator)


def _grid_steps(floats: Array, places: int) -> Array | None:
    """Each float as a multiple of 10^-places, or None if one is not the nearest float to any multiple."""
    if 0 <= places <= 22:  # such powers of ten are floats, so the division is correctly rounded
        steps = np.empty(len(floats), np.int64)
        for start in range(0, len(floats), _BATCH):
            some = floats[start : start + _BATCH]
            steps[start : start + _BATCH] = rounded = np.rint(some * 10.0**places)
            if not np.array_equal(rounded / 10.0**places, some):
                return None
        return steps
    scaled = [Fraction(repr(x)) * Fraction(10) ** places for x in floats.tolist()]
    if any(step.denominator != 1 for step in scaled):
        return None
    return np.array([step.numerator for step in scaled], dtype=np.int64)
