"""Silencing a library's warnings in one thread.

`warnings.catch_warnings` swaps the filters of the whole process, so two threads that overlap in it can leave all
warnings off for good. This adds one filter instead, and takes only that one out again.
"""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any


class _ThisThread:
    """Stands where a filter has its pattern for the message, and matches whatever one thread says."""

    def __init__(self) -> None:
        self.thread: int | None = threading.get_ident()

    def match(self, message: str) -> bool:
        return self.thread == threading.get_ident()


@contextmanager
def without_warnings() -> Iterator[None]:
    pattern = _ThisThread()
    entry = ("ignore", pattern, Warning, None, 0)
    filters: Any = warnings.filters
    filters.insert(0, entry)
    try:
        yield
    finally:
        pattern.thread = None  # other code may have copied the filters meanwhile
        with suppress(ValueError):  # or cleared them
            filters.remove(entry)
