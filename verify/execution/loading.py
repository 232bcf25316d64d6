"""Importing a user's code by its name. This changes the import path, so a candidate is imported in its own process."""

import importlib
import importlib.util
import os
import re
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError, quoted


def split_name(name: str) -> tuple[str, str]:
    """The module or file, and the function."""
    module, _, function = name.rpartition(":")
    if not module or not function:
        raise InputError(f"the candidate is {quoted(name)}, but must be MODULE:FUNCTION")
    return module, function


def load_function(name: str) -> Callable[[Problem], Any]:
    """`module:function`, with the module found from the working folder, or `path/file.py:function`."""
    source, function = split_name(name)
    if not callable(found := getattr(load_module(source), function, None)):
        raise InputError(f"{quoted(source)} has no function {quoted(function)}")
    return found  # type: ignore[no-any-return]


def load_module(source: str) -> ModuleType:
    return _import_file(Path(source).resolve()) if source.endswith(".py") else _import_module(source)


def _import_module(name: str) -> ModuleType:
    if name in sys.modules and (path := Path(f"{name}.py")).is_file():  # the user's select.py, say, and not Python's
        return _import_file(path.resolve())
    if os.getcwd() not in sys.path:
        sys.path.insert(0, os.getcwd())
    return importlib.import_module(name)


def _import_file(path: Path) -> ModuleType:
    """Make it a real module, which pickle and numba can find again by its name."""
    if _name_is_free(path):
        name = path.stem
        sys.path.insert(0, str(path.parent))
    else:  # the module that has the name keeps it, for the file may well import that one
        name = "rangeclust_candidate_" + re.sub(r"\W", "_", path.stem)
        sys.path.append(str(path.parent))
    _keep_numba_cache_apart(path.parent, name)
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec and spec.loader
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _name_is_free(path: Path) -> bool:
    if "." in path.stem or path.stem in sys.modules:
        return False
    spec = importlib.util.find_spec(path.stem)
    return spec is None or (spec.origin is not None and Path(spec.origin).resolve() == path)


def _keep_numba_cache_apart(folder: Path, name: str) -> None:
    """numba's cache records the module's name, and the user may import the same file under another."""
    root = os.environ.get("NUMBA_CACHE_DIR") or folder / "__pycache__"
    os.environ["NUMBA_CACHE_DIR"] = str(Path(root, f"rangeclust-{name}"))
