"""Sending a user's objective to another process, so that it is still the same objective when it comes back."""

import pickle
import uuid
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any
from weakref import WeakValueDictionary

from rangeclust.runtime.errors import CostError, quoted

if TYPE_CHECKING:
    from rangeclust.problems.objectives import Objective

_by_token: "WeakValueDictionary[str, Objective]" = WeakValueDictionary()


@dataclass(frozen=True)
class _SentCost:
    """It is unpickled only when it is called: a candidate's process seldom needs it, or the modules that it imports."""

    pickled: bytes

    @cached_property
    def _function(self) -> Any:
        return pickle.loads(self.pickled)

    def __call__(self, values: tuple[Fraction, ...]) -> Any:
        return self._function(values)


def parcel(objective: "Objective") -> tuple[Any, ...]:
    """The arguments of `received`."""
    from rangeclust.runtime.pickling import dumps

    try:
        cost = _SentCost(dumps(objective.cost)) if callable(objective.cost) else objective.cost
    except Exception as error:  # an object's own pickling may raise anything
        why = f"it cannot be pickled ({quoted(error, 200)})"
        raise CostError(f"the cost of {quoted(objective.name)} must go to another process, but {why}") from None
    token = uuid.uuid4().hex
    _by_token[token] = objective
    return token, type(objective), objective.name, cost, objective.combine, objective.cut, objective.runs


def received(token: str, kind: "type[Objective]", *fields: Any) -> "Objective":
    objective = _by_token.get(token)
    if objective is None:
        objective = _by_token[token] = kind(*fields)
        vars(objective)["_parcel"] = token, kind, *fields
    return objective
