"""How far a number may have been rounded on its way into a model."""

import math
from dataclasses import dataclass
from fractions import Fraction

FLOAT_ERROR = Fraction(8, 2**53)  # as a share: a coefficient may have gone through several operations


@dataclass(frozen=True)
class Precision:
    """A float's, which may then have been printed with only so many `digits`.

    Rounding leaves long numbers. So a row counts as exact if all its numbers are multiples of one unit, and less
    than `short` times that.
    """

    short: int
    digits: int | None = None

    def error(self, number: Fraction) -> Fraction:
        error = FLOAT_ERROR * abs(number)
        if self.digits and number:
            exponent = math.floor(math.log10(abs(number.numerator)) - math.log10(number.denominator) + 1e-13)
            error += Fraction(10) ** (exponent + 1 - self.digits) / 2
        return error


FLOAT_PRECISION = Precision(short=2**32)
TEXT_PRECISION = Precision(short=10**6, digits=12)  # as PuLP prints
