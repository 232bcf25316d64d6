"""The number families. Each moves a sketch to where arithmetic goes wrong, and keeps its close calls close."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random

import numpy as np

from rangeclust.problems.exact.arrays import Array, packed, times
from rangeclust.problems.problem import Problem
from rangeclust.verify.instances.generators.close_calls import close_call
from rangeclust.verify.instances.generators.sketch import Sketch, bulk_source

# With numbers of at most this many units, a float64 adds and subtracts them exactly, with bits to spare.
FLOAT_ROOM = 2**40


@dataclass(frozen=True)
class Numbers:
    """x becomes `offset + unit·(stretch·x + noise)`; weights get no offset. Noise breaks ties by a hair."""

    unit: Fraction = Fraction(1)
    offset: int = 0
    stretch: int = 1
    noise: int = 0
    centred: bool = False  # one of the values moves to 0 first
    tuned: bool = False  # to a near-tie of the whole objective
    at_bound: bool = False  # the numbers fill all the room that they have


def _signed(rng: Random, sizes: list[int]) -> int:
    return rng.choice([-1, 1]) * rng.choice(sizes)


def _fine(rng: Random, stretches: list[int], **fields: int) -> Numbers:
    """Numbers of the sketch's own size, whose last digits decide."""
    stretch = rng.choice(stretches)
    return replace(Numbers(unit=Fraction(1, stretch), stretch=stretch), **fields)  # type: ignore[arg-type]


def _close_call(rng: Random, stretches: list[int]) -> Numbers:
    numbers = _fine(rng, stretches, tuned=True)
    return numbers if rng.random() < 0.3 else replace(numbers, unit=Fraction(1))


NUMBERS: dict[str, Callable[[Random], Numbers]] = {
    "plain": lambda rng: Numbers(),
    "negative": lambda rng: Numbers(offset=rng.choice([0, 0, 0, -1000]), centred=True),
    "fractional": lambda rng: Numbers(
        unit=Fraction(1, rng.choice([2, 3, 7, 10, 100, 1024])), offset=rng.randint(-1, 1)
    ),
    "tiny": lambda rng: Numbers(unit=Fraction(1, 10 ** rng.choice([7, 10, 13, 20]))),
    "near-ties": lambda rng: _fine(rng, [10**4, 10**7, 10**10, 10**13, 10**18, 10**24], noise=2),
    "close-call": lambda rng: _close_call(rng, [10**3, 10**7, 10**11, 10**15, 10**20, 10**40]),
    "large": lambda rng: Numbers(stretch=rng.choice([10**3, 10**6, 2**28, 2**31, 10**12]), noise=2),
    "at-bound": lambda rng: Numbers(noise=rng.choice([0, 2]), centred=rng.random() < 0.5, at_bound=True),
    "huge-offset": lambda rng: Numbers(offset=_signed(rng, [10**8, 2**31 - 4, 10**15, 2**53, 2**63 - 4, 10**30])),
    "past-2^53": lambda rng: Numbers(stretch=2 ** rng.randint(52, 57), noise=3),
    "past-2^63": lambda rng: Numbers(
        stretch=rng.choice([2**60, 2**62, 2**63, 10**25]), offset=rng.choice([0, -(2**63)]), noise=3
    ),
}

# The same families in numbers that a float64 holds exactly.
FLOAT_NUMBERS = NUMBERS | {
    "fractional": lambda rng: Numbers(unit=Fraction(1, rng.choice([2, 4, 16, 1024])), offset=rng.randint(-1, 1)),
    "tiny": lambda rng: Numbers(unit=Fraction(1, 2 ** rng.choice([24, 34, 44, 66, 100]))),
    "near-ties": lambda rng: _fine(rng, [2**12, 2**20, 2**26, 2**32], noise=2),
    "close-call": lambda rng: _close_call(rng, [2**10, 2**20, 2**26, 2**32]),
    "huge-offset": lambda rng: Numbers(
        offset=_signed(rng, [4090, 10**5, 2**24 - 4, 10**8, 10**9, 2**31 - 4, 1_700_000_000_000, 2**50])
    ),
    "past-2^53": lambda rng: Numbers(unit=Fraction(2 ** rng.randint(52, 57))),
    "past-2^63": lambda rng: Numbers(unit=Fraction(2 ** rng.choice([60, 62, 63, 83, 100]))),
}

# For models: numbers that stay exact beside a big M, and in the 12 digits of an LP file.
MODEST_BOUND, MODEST_UNIT = 10**9, Fraction(1, 1024)
MODEST_NUMBERS = {name: FLOAT_NUMBERS[name] for name in ("plain", "negative", "fractional", "at-bound")} | {
    "tiny": lambda rng: Numbers(unit=MODEST_UNIT),
    "near-ties": lambda rng: _fine(rng, [64], noise=2),
    "large": lambda rng: Numbers(stretch=rng.choice([10**2, 10**3, 10**5, 10**6, 10**7]), noise=2),
    "huge-offset": lambda rng: Numbers(offset=_signed(rng, [100, 10**4, 10**6, 10**8])),
}

_WORD_BOUNDS = [2**15 - 1, 2**31 - 1, 2**31 - 1, 2**32 - 1, 2**53, 2**63 - 1, 2**63 - 1, 2**64 - 1]


@dataclass(frozen=True)
class Limits:
    """What a scope asks of the numbers. `bound` is the greatest magnitude."""

    bound: int | None
    floats: bool
    whole: bool
    non_negative: bool


def dressed(rng: Random, sketch: Sketch, numbers: Numbers, limits: Limits) -> Problem:
    """The sketch in these numbers. It keeps to the limits wherever that is simple; the caller checks the rest."""
    if limits.whole and numbers.unit < 1:
        numbers = replace(numbers, unit=Fraction(1))
    if limits.non_negative:
        numbers = replace(numbers, offset=abs(numbers.offset), centred=False)
    sketch = replace(sketch, values=sketch.values - sketch.values.min())
    if numbers.at_bound:
        return _at_bound(rng, sketch, numbers, limits)
    if limits.bound is not None and numbers.unit > 1:
        numbers = replace(numbers, unit=Fraction(1))
    room = _room(numbers, limits)
    if room is not None:
        largest = max(sketch.spread, 1) * (4 if numbers.tuned else 1)  # tuning can triple the spread
        numbers = replace(numbers, stretch=max(min(numbers.stretch, room // largest - numbers.noise), 1))
    sketch = _stretched(rng, sketch, numbers)
    if room is not None:
        sketch = _squeezed(sketch, room)
    if numbers.tuned:
        sketch = close_call(rng, sketch)
    shift = _shift(rng, sketch, numbers, limits)
    return replace(sketch, values=_plus(sketch.values, shift)).problem(numbers.unit)


def _room(numbers: Numbers, limits: Limits) -> int | None:
    """The most units that a value or a weight may have."""
    rooms = [FLOAT_ROOM] if limits.floats else []
    if limits.bound is not None:
        rooms.append(int(limits.bound / numbers.unit))
    return min(rooms, default=None)


def _plus(integers: Array, amount: int) -> Array:
    return packed(integers.astype(object) + amount) if abs(amount) >= 2**61 else packed(integers + amount)


def _stretched(rng: Random, sketch: Sketch, numbers: Numbers) -> Sketch:
    source = bulk_source(rng)

    def lengths(integers: Array) -> Array:
        return np.asarray(times(integers, numbers.stretch) + source.randint(0, numbers.noise + 1, len(integers)))

    weights = np.where(sketch.weights > 0, lengths(sketch.weights), sketch.weights)
    return replace(sketch, values=lengths(sketch.values), weights=weights)


def _squeezed(sketch: Sketch, room: int) -> Sketch:
    """Within the room: the values are scaled down, and the weights with them. Heavier weights are clipped."""
    top = int(sketch.values.max())
    values, weights = sketch.values, sketch.weights
    if top > room:
        values = packed(values.astype(object) * room // top)
        weights = np.where(weights > 0, np.maximum(weights.astype(object) * room // top, 1), weights)
    if weights.max(initial=0) > room:
        weights = np.minimum(weights.astype(object), room)
    return replace(sketch, values=values, weights=packed(weights))


def _shift(rng: Random, sketch: Sketch, numbers: Numbers, limits: Limits) -> int:
    """How many units every value moves. An offset beyond the bound stops at it."""
    shift = int(numbers.offset / numbers.unit)
    if numbers.centred:
        median = np.sort(sketch.values)[len(sketch.values) // 2]
        shift -= int(median) + rng.randint(0, 1) * numbers.stretch
    if limits.bound is None:
        return shift
    most = int(limits.bound / numbers.unit)
    return max(min(shift, most - int(sketch.values.max())), -most)


def _at_bound(rng: Random, sketch: Sketch, numbers: Numbers, limits: Limits) -> Problem:
    """The values reach the bound, or a machine word's, so that their differences, sums and products pass it."""
    bound = limits.bound or rng.choice(_WORD_BOUNDS)
    if limits.floats:
        bound = min(bound, FLOAT_ROOM)
    width = 2 * bound if numbers.centred else bound
    stretch = max(width // max(sketch.spread, 1), 1)
    sketch = _squeezed(_stretched(rng, sketch, replace(numbers, stretch=stretch)), width)
    weights = packed(np.minimum(sketch.weights.astype(object), bound))
    return replace(sketch, values=_plus(sketch.values, bound - int(sketch.values.max())), weights=weights).problem()


_PLAIN_GAMMAS = [Fraction(text) for text in ("1", "1/2", "1/2", "1/3", "2/3", "1/10", "9/10", "3/4", "1/1000")]


def draw_gamma(rng: Random, limits: Limits) -> Fraction:
    """A simple fraction, any fraction, one next to 1 or a tiny one. Its denominator respects the bound."""
    denominators = [4, 16, 64, 1024, 2**20] if limits.floats else [7, 12, 100, 997, 1000, 10**6 + 3, 10**12, 10**20]
    most = max(limits.bound or denominators[-1], 1024)
    denominator = rng.choice([choice for choice in denominators if choice <= most])
    kind = rng.random()
    if kind < 0.35:
        return rng.choice([gamma for gamma in _PLAIN_GAMMAS if not limits.floats or gamma.denominator in (1, 2, 4)])
    if kind < 0.8:
        return Fraction(rng.randint(1, denominator), denominator)
    return Fraction(rng.choice([1, denominator - 1]), denominator)
