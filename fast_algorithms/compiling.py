"""Compiling a kernel takes seconds. That is announced once, and is not charged to the solve that needed it."""

import logging
import threading
import time
from collections.abc import Collection
from typing import Any

from numba.core import event

from rangeclust.problems.course import course_of

ANNOUNCEMENT = (
    "compiling for this machine, which takes up to half a minute and counts against no time limit."
    " It is kept for later runs; `rangeclust compile` does all of it ahead"
)


class _Stopwatch(event.Listener):  # type: ignore[misc]  # numba has no annotations
    """numba tells it of each compilation that its cache could not spare, a user's own included."""

    def __init__(self, kernels: Collection[Any]) -> None:
        self._kernels = kernels
        self._started = threading.local()
        self.has_announced = False

    def _is_ours(self, happening: Any) -> bool:
        return any(happening.data["dispatcher"] is kernel for kernel in self._kernels)

    def on_start(self, happening: Any) -> None:
        if self._is_ours(happening):
            if not self.has_announced:
                self.has_announced = True
                logging.getLogger("rangeclust").warning(ANNOUNCEMENT)
            self._started.at = time.perf_counter()

    def on_end(self, happening: Any) -> None:
        if self._is_ours(happening):
            course_of().excuse_compiling(time.perf_counter() - self._started.at)


def watch_compiling(kernels: Collection[Any]) -> None:
    """`kernels` is a live view of ours."""
    event.register("numba:compile", _Stopwatch(kernels))
