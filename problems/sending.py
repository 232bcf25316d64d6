"""Sending a user's objective to another process, so that it is still the same objective when it comes back."""

import pickle
import uuid
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

from rangeclust.runtime.errors import CostError, quoted

_by_token: WeakValueDictionary[str, object] = WeakValueDictionary()


@dataclass(frozen=True)
class SentCost:
    """It is unpickled only when it is called: a candidate's process seldom needs it, or the modules that it imports."""

    pickled: bytes

    @classmethod
    def of(cls, cost: object, name: str) -> "SentCost":
        from rangeclust.runtime.pickling import dumps

        try:
            return cls(dumps(cost))
        except Exception as error:  # an object's own pickling may raise anything
            why = f"it cannot be pickled ({quoted(error, 200)})"
            raise CostError(f"the cost of {quoted(name)} must go to another process, but {why}") from None

    @cached_property
    def _function(self) -> Any:
        return pickle.loads(self.pickled)

    def __call__(self, values: tuple[Fraction, ...]) -> Any:
        return self._function(values)


def parcel(thing: object, *fields: Any) -> tuple[Any, ...]:
    """The arguments of `received`, for a thing that its class makes from these fields."""
    token = uuid.uuid4().hex
    _by_token[token] = thing
    return token, type(thing), *fields


def received(token: str, kind: type, *fields: Any) -> object:
    """The thing itself, if this process has it. A new one keeps its parcel, so that it is sent on as it came."""
    thing = _by_token.get(token)
    if thing is None:
        thing = _by_token[token] = kind(*fields)
        vars(thing)["_parcel"] = token, kind, *fields
    return thing
