"""What is kept about each wrong implementation."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial


@dataclass(frozen=True)
class Hiding:
    """`scope` is what the author would declare. Called on `witness()` in order, `function` fails on the last."""

    function: Callable
    scope: dict
    kind: str
    witness: Callable


def record(table, kind, objective, recipe, **scope):
    """A decorator that enters a function in `table`. A recipe maps the objective to a list of problems."""

    def enter(function):
        table[function.__name__] = Hiding(function, {"objective": objective, **scope}, kind, partial(recipe, objective))
        return function

    return enter
