"""Finding the globals that the caller has set since it imported a module, as a fixture or a monkeypatch does.

A fresh import lacks them, and would be other code than the user means to test. So the candidate's process takes
fingerprints of the user's modules as it imported them, and the caller compares its own with those.
"""

from collections import OrderedDict, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import PosixPath
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any, TypeAlias

from rangeclust.runtime.pickling import users_modules

_DEPTH, _BREADTH = 3, 50
_SCALARS = (type(None), bool, int, str, bytes, Fraction, PosixPath)

Settings: TypeAlias = dict[tuple[str, str], Any]  # by the module's name and the global's


@dataclass(frozen=True)
class Fingerprint:
    """Enough of a value to tell it from another, across processes. `parts` is None where they do not count."""

    label: object
    parts: "dict[Any, Fingerprint] | None" = None

    def fits(self, other: "Fingerprint | None") -> bool:
        if other is None or self.label != other.label:
            return False
        if self.parts is None:
            return True
        if other.parts is None or self.parts.keys() != other.parts.keys():
            return False
        return all(part.fits(other.parts[key]) for key, part in self.parts.items())


Fingerprints: TypeAlias = dict[str, dict[str, Fingerprint]]  # by the module's name, then the global's


def fingerprint_modules() -> Fingerprints:
    """The globals of the user's modules in this process."""
    modules = users_modules()
    return {
        name: {key: _fingerprint(value, modules, _DEPTH) for key, value in _named(vars(module)).items()}
        for name, module in modules.items()
    }


def changed_settings(fresh: Fingerprints) -> Settings:
    """Our globals that differ from those of a fresh import."""
    modules = users_modules()
    return {
        (name, key): value
        for name in fresh.keys() & modules.keys()
        for key, value in _named(vars(modules[name])).items()
        if key not in fresh[name] or not fresh[name][key].fits(_fingerprint(value, modules, _DEPTH))
    }


def _named(namespace: Mapping[str, Any]) -> dict[str, Any]:
    """Without Python's own entries, and without modules, which come and go with imports."""
    return {
        key: value
        for key, value in list(namespace.items())
        if key.isidentifier() and not key.startswith("__") and type(value) is not ModuleType
    }


def _fingerprint(value: Any, modules: Collection[str], depth: int) -> Fingerprint:
    kind = type(value)
    if kind in _SCALARS:
        return Fingerprint((kind.__name__, value))
    if kind in (float, Decimal):
        return Fingerprint(repr(value))  # NaN equals nothing
    if kind is FunctionType:
        return Fingerprint((value.__code__.co_qualname, value.__code__.co_firstlineno))
    label = (kind.__qualname__, value.__qualname__ if issubclass(kind, type) else None)
    parts = _parts(value, modules) if depth else None
    if parts is None:
        return Fingerprint(label)
    return Fingerprint(label, {key: _fingerprint(part, modules, depth - 1) for key, part in parts.items()})


def _parts(value: Any, modules: Collection[str]) -> dict[Any, Any] | None:
    """What a value holds. A container that starts empty is taken for a cache, which a fresh process must not have."""
    kind = type(value)
    if kind is tuple:
        return dict(enumerate(value[:_BREADTH]))
    if kind is list:
        return dict(enumerate(value[:_BREADTH])) or None
    if kind in (dict, defaultdict, OrderedDict):
        return {key: value[key] for key in list(value)[:_BREADTH] if type(key) in _SCALARS} or None
    if kind is set and len(value) <= _BREADTH:
        return {key: None for key in value if type(key) in _SCALARS} or None
    home = (value if issubclass(kind, type) else kind).__module__
    if kind is SimpleNamespace or home in modules:
        return _named(getattr(value, "__dict__", {}))
    return None
