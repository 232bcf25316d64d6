"""Where a user's objective or spec is defined, so that a report can give the flag that loads it again."""

import os
import sys
from weakref import WeakKeyDictionary

from rangeclust.runtime.pickling import importable, users_modules

_given: WeakKeyDictionary[object, str] = WeakKeyDictionary()


def remember_origin(thing: object, flag: str) -> None:
    _given[thing] = flag


def origin(thing: object) -> str:
    """`MODULE:NAME`; those very words if no module holds it."""
    if thing in _given:
        return _given[thing]
    for module_name, module in (users_modules() | {"__main__": sys.modules["__main__"]}).items():
        names = [name for name, found in vars(module).items() if found is thing]
        path = vars(module).get("__file__")
        if names and path:
            return f"{module_name if importable(module_name) else os.path.relpath(path)}:{names[0]}"
    return "MODULE:NAME"
