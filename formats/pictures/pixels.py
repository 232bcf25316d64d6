"""A picture in memory: rows, columns, and red, green, blue and opacity. And its grey levels."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from rangeclust.problems.exact.arrays import Array
from rangeclust.runtime.errors import InputError

MAX_PIXELS = 25_000_000
_MAX_LEVEL = 2**52  # a thousand times this fits in 64 bits
_SPAN_DIGITS = 6


def check_pixel_count(width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise InputError(f"it has {width} by {height} pixels, but the limit is {MAX_PIXELS:,}")


def with_four_channels(array: Array) -> Array:
    """Integers become int64. Floats keep their type, which tells how finely they were rounded."""
    shaped = array.ndim >= 2 and array.shape[2:] in ((), (1,), (3,), (4,)) and array.size
    if array.dtype.kind not in "biuf" or not shaped:
        raise InputError(
            "a picture is an array of numbers, by rows, columns and then grey, RGB or RGBA,"
            f" not {array.dtype} of shape {array.shape}"
        )
    channels = np.asarray(array).reshape(*array.shape[:2], -1)
    _refuse(np.ma.getmaskarray(array).reshape(channels.shape), "is masked: fill the masked pixels first")
    is_float = array.dtype.kind == "f"
    if is_float:
        _refuse(~np.isfinite(channels), "is not a finite number")
    elif array.dtype.itemsize == 8:
        _refuse((channels > _MAX_LEVEL) | (channels < -float(_MAX_LEVEL)), "is beyond ±2^52")
    pixels = np.full((*array.shape[:2], 4), 255, array.dtype if is_float else np.int64)
    pixels[..., : max(channels.shape[2], 3)] = channels
    return pixels


def _refuse(faulty: Array, fault: str) -> None:
    if faulty.any():
        row, column, _ = np.unravel_index(faulty.argmax(), faulty.shape)
        raise InputError(f"the pixel in row {row}, column {column} {fault}")


def is_grey(pixels: Array) -> bool:
    return bool((pixels[..., 1:3] == pixels[..., :1]).all())


@dataclass(frozen=True)
class Greys:
    """A pixel's brightness is its level times `unit`. `rounded` says that floats lost digits on the way."""

    levels: Array
    unit: Fraction = Fraction(1)
    rounded: bool = False


def greys(pixels: Array) -> Greys:
    """The luma of ITU-R 601, in whole grey levels."""
    colours = _in_levels(pixels[..., :3]) if pixels.dtype.kind == "f" else Greys(pixels[..., :3])
    return Greys((colours.levels @ [299, 587, 114] + 500) // 1000, colours.unit, colours.rounded)


def _in_levels(floats: Array) -> Greys:
    """The levels that the floats were made from, if they show. Otherwise a grid of six digits over their span."""
    wide = floats.astype(np.float64)
    low, high = float(wide.min()), float(wide.max())
    largest = max(-low, high)
    if largest <= 1:
        for white in (255, 65535):
            levels = np.rint(wide * white)
            if (np.abs(levels / white - wide) <= np.spacing(np.abs(floats))).all():
                return Greys(levels.astype(np.int64), Fraction(1, white))
    if largest <= _MAX_LEVEL and (wide == np.rint(wide)).all():
        return Greys(wide.astype(np.int64))
    if not 1e-290 < largest < 1e290:
        raise InputError(f"the picture's values reach {largest:g}: rescale them")

    # The second term keeps a level within 15 digits, where the span is tiny beside the values.
    span = (high - low) or largest
    exponent = max(math.floor(math.log10(span)) + 1 - _SPAN_DIGITS, math.floor(math.log10(largest)) - 14)
    steps_in_one = 10.0**-exponent
    levels = np.rint(wide * steps_in_one)
    rounded = bool(((levels / steps_in_one).astype(floats.dtype) != floats).any())
    return Greys(levels.astype(np.int64), Fraction(10) ** exponent, rounded)
