"""Pickling a user's function so that it means the same in a fresh interpreter.

cloudpickle sends by value what has no importable name: lambdas, closures and a notebook's functions. This adds
modules that cannot be imported by name, such as pytest's, and the things that such functions often hold.
"""

import functools
import io
import marshal
import os
import sys
import sysconfig
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.machinery import PathFinder
from multiprocessing.pool import ThreadPool
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

_STANDARD_LIBRARY = sysconfig.get_path("stdlib") + os.sep
_LOCK, _REENTRANT_LOCK = type(threading.Lock()), type(threading.RLock())
_CACHED_FUNCTION = type(functools.cache(len))
_registry_lock = threading.RLock()  # cloudpickle's list of modules to send by value is global


def dumps(thing: object, stand_ins: bool = False) -> bytes:
    """Bytes for `pickle.loads`. `stand_ins` is for a process that serves only this thing: see `_StandIn`."""
    with _registry_lock:
        registered = cloudpickle.list_registry_pickle_by_value()
        nameless = [module for name, module in users_modules().items() if not (name in registered or importable(name))]
        for module in nameless:
            cloudpickle.register_pickle_by_value(module)
        try:
            _FunctionPickler(file := io.BytesIO(), stand_ins).dump(thing)
        finally:
            for module in nameless:
                cloudpickle.unregister_pickle_by_value(module)
    return file.getvalue()


def is_users_file(path: str) -> bool:
    """Whether this is neither Python's own nor an installed package's."""
    installed = "site-packages" in path or "dist-packages" in path
    return not (installed or path.startswith((_STANDARD_LIBRARY, "<frozen")))


def users_modules() -> dict[str, ModuleType]:
    """The imported modules that are the user's own files, apart from the main script."""
    found = {}
    for name, module in sys.modules.copy().items():
        if type(module) is not ModuleType or name.partition(".")[0] in ("rangeclust", "__main__"):
            continue
        path = vars(module).get("__file__")
        if isinstance(path, str) and is_users_file(path) and vars(module).get("__name__") == name:
            found[name] = module
    return found


def importable(name: str) -> bool:
    """Whether a fresh interpreter with our import path can get this imported module by its name."""
    path = getattr(sys.modules[name], "__file__", None)
    if name == "__main__":
        return False
    if path is None or not is_users_file(path):
        return True
    if any(f"{name}.".startswith(f"{running}.") for running in modules_being_imported()):
        return False
    return _leads_to(name, path, tuple(sys.path))


def modules_being_imported() -> list[str]:
    """The modules whose top level has called us. A process that imported one would call us again, without end."""
    frames = (frame for frame, _ in traceback.walk_stack(sys._getframe()))
    names = (frame.f_globals.get("__name__") for frame in frames if frame.f_code.co_name == "<module>")
    return [name for name in names if name in sys.modules and name != "__main__"]


@functools.lru_cache(maxsize=4096)
def _leads_to(name: str, path: str, _import_path: tuple[str, ...]) -> bool:
    """`_import_path` is there only as a part of the cache's key."""
    finders = [finder for finder in sys.meta_path if hasattr(finder, "find_spec")]
    found, *parts = name.split(".")
    spec = next(filter(None, (finder.find_spec(found, None) for finder in finders)), None)
    for part in parts:
        if spec is None or spec.submodule_search_locations is None or found not in sys.modules:
            return False
        found = f"{found}.{part}"
        spec = PathFinder.find_spec(found, list(spec.submodule_search_locations))
    return bool(spec and spec.origin and os.path.realpath(spec.origin) == os.path.realpath(path))


def _sent_by_name(module: str) -> bool:
    return module in sys.modules and module not in cloudpickle.list_registry_pickle_by_value() and importable(module)


class _FunctionPickler(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, file: io.BytesIO, stand_ins: bool) -> None:
        super().__init__(file)
        self._stand_ins: dict[str, _StandInGlobals] | None = {} if stand_ins else None

    def reducer_override(self, thing: Any) -> Any:
        kind = type(thing)
        # Locks and pools belong to one process's threads, so the other process gets new ones.
        if kind is _LOCK:
            return _new_lock, ()
        if kind is _REENTRANT_LOCK:
            return threading.RLock, ()
        if kind is ThreadPoolExecutor and _initializer_of(thing) is None:
            return ThreadPoolExecutor, (thing._max_workers,)
        if kind is ThreadPool and thing._initializer is None:
            return ThreadPool, (thing._processes,)
        if kind is _CACHED_FUNCTION and ("<" in thing.__qualname__ or not _sent_by_name(thing.__module__)):
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        if kind is CodeType:  # cloudpickle drops the file's name, which tracebacks and `inspect` need
            return marshal.loads, (marshal.dumps(thing),)
        if kind is CellType:
            return _reduced_cell(thing)
        reduced = super().reducer_override(thing)
        if kind is FunctionType and reduced is not NotImplemented:
            return self._sharing_variables(thing, reduced)
        return reduced

    def _sharing_variables(self, function: FunctionType, reduced: tuple[Any, ...]) -> tuple[Any, ...]:
        """cloudpickle gives a function private copies of its closure's variables and of its module's globals.

        Then it would not see what a sibling assigns to them. So it gets the shared ones. No public call does
        that, and `reduced` is laid out as cloudpickle pleases: tests/runtime/test_pickling.py fails if that changes.
        """
        make, (code, namespace, name, defaults, _), (attributes, slots), *rest = reduced
        module = function.__globals__.get("__name__", "")
        if getattr(sys.modules.get(module), "__dict__", None) is function.__globals__:
            if _sent_by_name(module):
                namespace = _GlobalsOf(sys.modules[module])
                slots = slots | {"__globals__": {}}
            elif self._stand_ins is not None:
                namespace = self._stand_ins.setdefault(module, _StandInGlobals(module, namespace))
        return make, (code, namespace, name, defaults, function.__closure__), (attributes, slots), *rest


class _StandIn(ModuleType):
    """Holds what was sent of a module that cannot be imported, since numba and pickle look that up by its name."""


@dataclass(frozen=True)
class _StandInGlobals:
    name: str
    namespace: dict[str, Any]

    def __reduce__(self) -> tuple[Any, ...]:
        return _install_stand_in, (self.name, self.namespace)


def _install_stand_in(name: str, namespace: dict[str, Any]) -> dict[str, Any]:
    if name in sys.modules and name != "__main__":  # the name is another module's here
        return namespace
    module = sys.modules.setdefault(name, _StandIn(name))
    vars(module).update(namespace)
    return vars(module)


@dataclass(frozen=True)
class _GlobalsOf:
    module: ModuleType

    def __reduce__(self) -> tuple[Any, ...]:
        return vars, (self.module,)


def _reduced_cell(cell: CellType) -> tuple[Any, ...]:
    """Made empty and filled later, since a function's cell may hold that function."""
    try:
        return _new_cell, (), [cell.cell_contents], None, None, _fill_cell
    except ValueError:  # the variable has no value yet
        return _new_cell, ()


def _new_cell() -> CellType:
    return CellType()


def _fill_cell(cell: CellType, contents: list[Any]) -> None:
    cell.cell_contents = contents[0]


def _initializer_of(executor: Any) -> object:
    if sys.version_info >= (3, 14):
        return executor._create_worker_context().initializer
    return executor._initializer


def _new_lock() -> object:
    return threading.Lock()


def _cached(function: Any, parameters: dict[str, Any]) -> object:
    return functools.lru_cache(**parameters)(function)
