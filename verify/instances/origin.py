"""Where a user's objective is defined, so that a report can give the flag that loads it again."""

import os
import sys
from weakref import WeakKeyDictionary

from rangeclust.problems.objectives import Objective
from rangeclust.runtime.pickling import importable, users_modules

_given: WeakKeyDictionary[Objective, str] = WeakKeyDictionary()


def remember_origin(objective: Objective, flag: str) -> None:
    _given[objective] = flag


def origin(objective: Objective) -> str:
    """`MODULE:NAME`; those very words if no module holds it."""
    if objective in _given:
        return _given[objective]
    for module_name, module in (users_modules() | {"__main__": sys.modules["__main__"]}).items():
        names = [name for name, thing in vars(module).items() if thing is objective]
        path = vars(module).get("__file__")
        if names and path:
            return f"{module_name if importable(module_name) else os.path.relpath(path)}:{names[0]}"
    return "MODULE:NAME"
