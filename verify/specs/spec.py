"""Any problem, stated in plain Python."""

import traceback
from collections.abc import Callable, Iterable
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from rangeclust.runtime.errors import CostError, InputError, MachineError, quoted
from rangeclust.verify.formulations.oracle import Space
from rangeclust.verify.specs.data import fingerprint

_MOST_SHOWN = 400


@dataclass(frozen=True, eq=False)
class Statement:
    """A spec without its instances, which is all that a worker needs."""

    name: str
    space: Callable[[Any], Space]
    cost: Callable[[Any, Any], Any] | None
    reference: Callable[[Any], Any] | None
    maximize: bool


class Spec:
    """A problem of your own, for checking a model or a function against.

    `instances` is a Hypothesis strategy, which also shrinks a failure, or a list. An instance is any Python data.
    `space(instance)` returns one of `rangeclust.spaces`. `cost(instance, solution)` returns a number, or None for a
    solution that is not allowed; with `maximize`, it is a gain. In place of a cost, `reference(instance)` may build a
    model that is trusted, whose prices are the costs.
    """

    def __init__(
        self,
        name: str,
        *,
        instances: Any = (),
        space: Callable[[Any], Space],
        cost: Callable[[Any, Any], Any] | None = None,
        reference: Callable[[Any], Any] | None = None,
        maximize: bool = False,
    ) -> None:
        from hypothesis.strategies import SearchStrategy

        if not (isinstance(name, str) and name.strip() and name.isprintable()):
            raise InputError(f"a spec's name must be one line of text, not {quoted(name)}")
        if not isinstance(instances, SearchStrategy):
            if isinstance(instances, str | dict) or not isinstance(instances, Iterable):
                raise InputError(f"instances must be a Hypothesis strategy or a list, not {quoted(instances)}")
            instances = list(instances)
        if not callable(space):
            raise InputError(f"space must be a function from an instance to its space, not {quoted(space)}")
        if (cost is None) == (reference is None) or not callable(cost or reference):
            raise InputError("a spec needs either a cost or a reference, as a function")
        if not isinstance(maximize, bool):
            raise InputError(f"maximize must be True or False, not {quoted(maximize)}")
        self.name, self.instances = name, instances
        self.statement = Statement(name, space, cost, reference, maximize)

    def of(self, data: Any) -> "SpecInstance":
        """One instance, for `check_model`."""
        return SpecInstance(self.statement, data)

    def __repr__(self) -> str:
        return f"<Spec {self.name}>"


@dataclass(frozen=True)
class Drawing:
    """A run of Hypothesis that can be repeated. Rounds after the first are those of a thorough campaign."""

    seed: int
    round: int
    examples: int


@dataclass(frozen=True, eq=False)
class SpecInstance:
    """`data` is the instance, as the spec's functions and the user's code get it."""

    statement: Statement = field(repr=False)
    data: Any
    drawing: Drawing | None = field(default=None, repr=False)

    @property
    def objective(self) -> str:
        """The name under which reports count it."""
        return self.statement.name

    @property
    def n(self) -> int:
        return self.space.n

    @cached_property
    def key(self) -> str:
        return fingerprint(self.data)

    @cached_property
    def space(self) -> Space:
        space = self.ask("space", self.statement.space, self.copy())
        if not isinstance(space, Space):
            raise self.fault(f"its space is {quoted(space)}, which is none of rangeclust.spaces")
        return space

    def copy(self) -> Any:
        """The data for one user's function, which may change it."""
        with suppress(Exception):  # an object's own copying may raise anything
            return deepcopy(self.data)
        return self.data

    def ask(self, role: str, function: Callable[..., Any], *arguments: Any) -> Any:
        """Call one of the spec's functions. If it raises, the spec is at fault."""
        try:
            return function(*arguments)
        except (MachineError, MemoryError):
            raise
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            place = f"{Path(frame.filename).name}, line {frame.lineno}"
            raise self.fault(f"its {role} raised {type(error).__name__} at {place}: {quoted(error, 300)}") from error

    def fault(self, what: str) -> CostError:
        return CostError(f"the spec {quoted(self.objective)} is at fault on the instance {self.shown}: {what}")

    @property
    def shown(self) -> str:
        return quoted(self.data, _MOST_SHOWN).replace("\n", "")  # an array prints on several lines

    def __str__(self) -> str:
        return f"{self.objective}, {self.shown}"
