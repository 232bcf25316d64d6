"""Inside the candidate's process: which branches of its own files a call takes, as coverage.py sees them."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from coverage import Coverage

from rangeclust.runtime.pickling import is_users_file
from rangeclust.verify.execution.reply import Branch

_PACKAGE = Path(__file__).parents[2]  # rangeclust's own folder


class Tracer:
    """The candidate's own files are those that are not installed; or its package's, if that is."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        # In an editable install the files are links, and coverage.py follows them.
        ours = [file.resolve().parent for file in [_PACKAGE / "__init__.py", *_PACKAGE.glob("*/__init__.py")]]
        self._coverage = Coverage(
            data_file=None,
            config_file=False,
            branch=True,
            include=_installed_package(function),
            omit=[_pattern(folder) + "/*" for folder in ours],
        )
        self._coverage.set_option("run:core", "ctrace")  # the newer core reports each branch only once
        self._coverage.set_option("run:disable_warnings", ["no-data-collected", "trace-changed", "no-ctracer"])
        with self.tracing(set()):  # its set-up takes time, which must not count as the candidate's
            pass

    @contextmanager
    def tracing(self, branches: set[Branch]) -> Iterator[None]:
        """Add the branches that the block takes, even if it raises."""
        self._coverage.start()
        try:
            yield
        finally:
            self._coverage.stop()
            data = self._coverage.get_data()
            files = data.measured_files()
            branches.update((file, start, end) for file in files for start, end in data.arcs(file) or ())
            if data.has_arcs():
                data.purge_files(files)


def _installed_package(function: Callable[[Any], Any]) -> list[str] | None:
    while isinstance(function, partial):
        function = function.func
    package = sys.modules.get(str(getattr(function, "__module__", "")).partition(".")[0])
    file = getattr(package, "__file__", None)
    if file is None or is_users_file(file):
        return None
    path = Path(file).resolve()
    return [_pattern(path.parent) + "/*" if path.stem == "__init__" else _pattern(path)]


def _pattern(path: Path) -> str:
    """The patterns of coverage.py have no escapes, so a special character becomes a wildcard."""
    return re.sub(r"[][*]", "?", str(path))
