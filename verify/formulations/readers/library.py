"""What the readers of each library share."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol

import numpy as np

from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.formulations.formulation import InvalidModel
from rangeclust.verify.formulations.precision import Precision
from rangeclust.verify.formulations.system import Affine, Point, System

# Most numbers in a model are small and whole, and making a Fraction takes longer than all else in reading one.
_FEW = 256
_WHOLE = {whole: Fraction(whole) for whole in range(-_FEW, _FEW)}


class NotSolved(Exception):
    """A model's own solver claims nothing, as when its time is up."""


class ModelReader(Protocol):
    SOLVER: str

    @property
    def precision(self) -> Precision | None:
        """None if the model holds whole numbers only."""

    def is_expression(self, thing: Any) -> bool:
        """Whether it is one variable or expression of the library, and no collection of them."""

    def expression(self, thing: Any, place: str) -> Affine:
        """From a variable, an expression or a number. `place` names it in an error."""

    def system(self) -> System:
        """It is called after `expression`, so that it can hold a variable of x that is in no row."""

    def solved(self, seconds: float) -> Point | None:
        """The point that the model's own solver calls optimal, or None if it says that there is none."""


def not_read(place: str, kind: str) -> InputError:
    return InputError(f"{place} has {kind}, which the model check does not read")


def foreign_variable(place: str) -> InputError:
    return InputError(f"{place} has a variable of another model, or one that was removed")


def exact_number(number: Any, place: str) -> Fraction:
    """A float counts at its binary value, since that is what a solver gets."""
    if type(number) in (float, int) and abs(number) < _FEW and number == int(number):
        return _WHOLE[int(number)]
    if isinstance(number, np.generic):
        number = number.item()
    if isinstance(number, numbers.Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if not isinstance(number, float | Decimal):
        raise InputError(f"{place} is {quoted(number)}, which is no number, variable or expression of the model")
    if not math.isfinite(number):
        raise InvalidModel(f"{place} holds {number}")
    return Fraction(number)
