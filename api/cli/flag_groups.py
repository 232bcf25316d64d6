"""Flags that belong together are declared once, as the fields of a dataclass, and arrive as one argument."""

import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import wraps
from typing import Any, get_type_hints

from typer import Option


def flag(metavar: str, text: str, *names: str) -> Any:
    """An option with a value. Its text states the default, if there is one."""
    return Option(*names, metavar=metavar, help=text, show_default=False)


def switch(name: str, text: str) -> Any:
    """An option with no value."""
    return Option(name, help=text)


def given_flags(group: Any) -> list[str]:
    """The fields of a group that differ from their defaults."""
    return [name for name, value in vars(group).items() if value != getattr(type(group), name)]


def with_flag_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of each dataclass among the command's parameters, in place of that parameter."""
    own: list[inspect.Parameter] = []
    groups: dict[str, Any] = {}
    for parameter in inspect.signature(command).parameters.values():
        if is_dataclass(parameter.annotation):
            groups[parameter.name] = parameter.annotation
        else:
            own.append(parameter)
    fields = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=getattr(group, name), annotation=hint)
        for group in groups.values()
        for name, hint in get_type_hints(group, include_extras=True).items()
    ]

    @wraps(command)
    def spread(**given: Any) -> None:
        gathered = {}
        for name, group in groups.items():
            gathered[name] = group(**{field: given.pop(field) for field in group.__dataclass_fields__})
        command(**gathered, **given)

    vars(spread)["__signature__"] = inspect.Signature([*own, *fields])
    spread.__annotations__ = {parameter.name: parameter.annotation for parameter in [*own, *fields]}
    return spread
