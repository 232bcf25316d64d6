"""Reading a million plain decimals at once, without passing them through floats."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_WIDTH = 28
_BATCH = 1 << 15


def scan_decimals(texts: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.bool_]]:
    """`digits`, `places` and `plain`: where `plain`, the text is exactly digits / 10^places; elsewhere both are 0.

    Plain means an optional minus, at most one point, and at most 18 significant digits.
    """
    digits, places = np.zeros(len(texts), np.int64), np.zeros(len(texts), np.int64)
    plain = np.zeros(len(texts), np.bool_)
    for start in range(0, len(texts), _BATCH):
        batch = slice(start, start + _BATCH)
        try:
            joined = "\n".join(texts[batch].tolist())
        except TypeError:  # some are ints
            joined = "\n".join(t if isinstance(t, str) else str(t) if abs(t) < 10**18 else "" for t in texts[batch])
        codes = np.frombuffer((joined + "\n").encode("ascii", "replace"), np.uint8)
        ends = np.flatnonzero(codes == ord("\n"))
        if len(ends) == len(plain[batch]):  # else a text holds a line break
            digits[batch], places[batch], plain[batch] = _scan(codes, ends)
    return digits, places, plain


def _scan(codes: NDArray[np.uint8], ends: NDArray[np.intp]) -> tuple[Any, Any, Any]:
    starts = np.concatenate([[0], ends[:-1] + 1])
    negative = codes[starts] == ord("-")
    starts += negative
    lengths = ends - starts
    digits, count = np.zeros(len(ends), np.int64), np.zeros(len(ends), np.int8)
    places, points = np.zeros(len(ends), np.int8), np.zeros(len(ends), np.int8)
    fits = np.ones(len(ends), np.bool_)
    for column in range(min(int(lengths.max()), _WIDTH)):
        code = codes[np.minimum(starts + column, ends)]
        digit = code - np.uint8(ord("0"))
        is_digit = digit < 10
        fits &= ~is_digit | (digits < 10**17)
        digits = np.where(is_digit, digits * 10 + digit, digits)
        count += is_digit
        places += is_digit & (points > 0)
        points += code == ord(".")
    plain = fits & (count > 0) & (points <= 1) & (count + points == lengths)
    return np.where(negative, -digits, digits) * plain, places * plain, plain
