"""What the readers of each library share."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol

import numpy as np

from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.formulations.formulation import InvalidModel
from rangeclust.verify.formulations.system import Affine, Point, System


class NotSolved(Exception):
    """A model's own solver claims nothing, as when its time is up."""


class ModelReader(Protocol):
    SOLVER: str

    def expression(self, thing: Any, place: str) -> Affine: ...
    def system(self) -> System: ...
    def solved(self, seconds: float) -> Point | None: ...


def exact_number(number: Any, place: str) -> Fraction:
    """A float counts at its binary value here. `rounding.py` asks what it stands for."""
    if isinstance(number, np.generic):
        number = number.item()
    if isinstance(number, numbers.Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if not isinstance(number, float | Decimal):
        raise InputError(f"{place} is {quoted(number)}, which is no number, variable or expression of the model")
    if not math.isfinite(number):
        raise InvalidModel(f"{place} holds {number}")
    return Fraction(number)
