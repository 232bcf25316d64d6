"""All that a fresh interpreter needs to make a candidate function."""

import decimal
import pickle
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, TypeAlias

from rangeclust.runtime.errors import InputError, quoted
from rangeclust.runtime.pickling import dumps
from rangeclust.verify.execution.loading import load_function
from rangeclust.verify.execution.reply import Reply
from rangeclust.verify.execution.settings import Settings

AnswerReader: TypeAlias = Callable[[Any, Any], Reply]  # from the function's argument and its answer


@dataclass(frozen=True)
class Callee:
    """A function in memory, and the reader of what it returns."""

    function: Callable[[Any], Any]
    read: AnswerReader


@dataclass(frozen=True)
class Request:
    """One call of the function. `read` stands in for its usual reader.

    A `seed` goes to `random` and NumPy's global generator, and to the function if it has a parameter of that name.
    """

    argument: Any
    read: AnswerReader | None = None
    seed: int | None = None
    is_traced: bool = False


@dataclass(frozen=True)
class Recipe:
    """The function or its name, pickled; and what it may rely on of the interpreter that made the recipe."""

    title: str
    pickled: bytes
    import_path: list[str] = field(default_factory=lambda: list(map(str, sys.path)))
    arguments: list[str] = field(default_factory=lambda: list(sys.argv))
    recursion_limit: int = field(default_factory=sys.getrecursionlimit)
    digit_limit: int = field(default_factory=sys.get_int_max_str_digits)
    decimals: decimal.Context = field(default_factory=decimal.getcontext)

    @classmethod
    def of(cls, function: str | Callable[[Any], Any], read: AnswerReader, settings: Settings) -> "Recipe":
        try:
            pickled = dumps((function, read, settings), stand_ins=True)
        except Exception as error:  # an object's own pickling may raise anything
            raise InputError(f"it cannot be pickled ({quoted(error, 200)})") from None
        return cls(quoted(function) if isinstance(function, str) else "the candidate", pickled)

    def load(self) -> Callee:
        sys.path += [folder for folder in self.import_path if folder not in sys.path]  # a cluster's worker lacks them
        sys.argv = self.arguments
        function, read, settings = pickle.loads(self.pickled)
        for (module, name), value in settings.items():
            setattr(import_module(module), name, value)
        sys.setrecursionlimit(self.recursion_limit)
        sys.set_int_max_str_digits(self.digit_limit)
        decimal.setcontext(self.decimals)
        return Callee(load_function(function) if isinstance(function, str) else function, read)
