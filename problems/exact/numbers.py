"""Single exact numbers: reading them from text or Python, and writing them back."""

import math
import numbers
import re
from decimal import Context, Decimal
from fractions import Fraction

from rangeclust.runtime.errors import InputError, quoted

MAX_DIGITS = 200_000
MAX_EXPONENT = 10_000
GRID_DIGITS = 15
_UNPRINTABLE = 10**4300  # Python refuses to print an integer from here on

_DECIMAL = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE]([+-]?\d+))?", re.ASCII)
_RATIO = re.compile(r"([+-]?\d+)\s*/\s*(\d+)", re.ASCII)


def is_infinity(number: object) -> bool:
    """Whether this is plus infinity, in any spelling."""
    if isinstance(number, str):
        return number.strip().lower().removeprefix("+") in ("inf", "infinity", "∞")
    if isinstance(number, Decimal):
        return number.is_infinite() and number > 0
    return isinstance(number, numbers.Real) and number == math.inf


def parse(text: str, where: str) -> Fraction:
    """The number that a text such as `0.1`, `1/3` or `2e-3` spells."""
    text = text.strip()
    if len(text) > MAX_DIGITS:
        raise InputError(f"{where} has more than {MAX_DIGITS:,} digits")
    # Decimal, unlike int, converts any number of digits.
    if match := _DECIMAL.fullmatch(text):
        if match[1] and abs(Decimal(match[1])) > MAX_EXPONENT:
            raise InputError(f"{where} is {quoted(text)}: exponents are limited to ±{MAX_EXPONENT:,}")
        number = Decimal(text)
        return Fraction(number) if number else Fraction(0)  # 0e9999 needs no power of ten
    if (match := _RATIO.fullmatch(text)) and Decimal(match[2]):
        return Fraction(int(Decimal(match[1])), int(Decimal(match[2])))
    raise InputError(f"{where} is {quoted(text)}, which is not a finite number")


def to_fraction(number: object, where: str) -> Fraction:
    """The exact meaning of one number. A float of at most 15 digits means that decimal."""
    if isinstance(number, str | Decimal):
        return parse(str(number), where)
    if hasattr(number, "dtype") and getattr(number.dtype, "kind", None) == "m":  # NumPy counts it as an integer
        raise InputError(f"{where} is the duration {quoted(number)}: convert it to a number, such as days")
    if isinstance(number, numbers.Rational) and not isinstance(number, bool):
        return Fraction(int(number.numerator), int(number.denominator))
    if isinstance(number, numbers.Real) and not isinstance(number, bool) and math.isfinite(number):
        short = f"{float(number):.{GRID_DIGITS - 1}e}"
        if float(short) == number:
            return Fraction(short)
        if not hasattr(number, "as_integer_ratio"):
            raise InputError(f"{where} is a {type(number).__name__}, which does not tell its exact value: pass text")
        return Fraction(*number.as_integer_ratio())
    raise InputError(f"{where} is {quoted(number)}, which is not a finite number")


def to_count(number: object, where: str) -> int:
    """A whole number given as one: 2, but not 2.5, "2" or True."""
    if isinstance(number, bool) or not isinstance(number, numbers.Integral):
        raise InputError(f"{where} must be a whole number, not {quoted(number)}")
    if abs(int(number)) >= _UNPRINTABLE:
        raise InputError(f"{where} is a very long number, of over 4,300 digits")
    return int(number)


def exact_text(number: Fraction | float) -> str:
    """`37/6`, `4` or `inf`, however many digits it takes."""
    if isinstance(number, float):
        return str(number)
    top = f"{Decimal(number.numerator):f}"
    return top if number.denominator == 1 else f"{top}/{Decimal(number.denominator):f}"


def decimal_text(number: Fraction | float, digits: int = 12) -> str:
    """The number rounded for reading; it works past the range of a float."""
    if isinstance(number, float):
        return str(number)
    rounded = Context(prec=digits).divide(Decimal(number.numerator), Decimal(number.denominator))
    return f"{rounded:f}" if -7 < rounded.adjusted() < digits else f"{rounded:e}"


def readable(number: Fraction | float) -> str:
    """The exact number where that is short, as a decimal if it has one; else a rounding marked with ≈."""
    rounded = decimal_text(number, GRID_DIGITS)
    if isinstance(number, float):
        return rounded
    if "e" not in rounded and Fraction(rounded) == number:
        return rounded
    exact = exact_text(number)
    return exact if len(exact) <= 30 else f"≈{rounded}"


def to_float(number: Fraction) -> float:
    """The nearest float, or an infinity past the largest."""
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf
