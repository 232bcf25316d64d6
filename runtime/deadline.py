"""Time limits. A method asks between steps, and returns its bracket once the time is up."""

import math
import time
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from rangeclust.runtime.errors import InputError, quoted

Item = TypeVar("Item")

_STRIDE = 1024


class OutOfTime(Exception):
    """Raised by `Deadline.check` to leave nested loops."""


def to_seconds(given: Any, name: str) -> float:
    """A user's number of seconds. None is infinite, and so is a number beyond the floats."""
    if given is None:
        return math.inf
    seconds = math.nan
    if hasattr(given, "__float__") and not isinstance(given, bool | str):
        try:
            seconds = float(given)
        except OverflowError:
            seconds = math.inf if given > 0 else -math.inf
        except (TypeError, ValueError):  # such as an array
            pass
    if not seconds >= 0:
        raise InputError(f"{name} must be a number of seconds, 0 or more, not {quoted(given)}")
    return seconds


class Deadline:
    def __init__(self, seconds: float | None = None) -> None:
        self._end: float = time.monotonic() + to_seconds(seconds, "the time limit")

    def remaining(self) -> float:
        return max(self._end - time.monotonic(), 0.0)

    def expired(self) -> bool:
        return time.monotonic() >= self._end

    def check(self) -> None:
        if self.expired():
            raise OutOfTime

    def watching(self, items: Iterable[Item]) -> Iterator[Item]:
        """The items of a long loop of short steps, with a `check` after every so many."""
        for count, item in enumerate(items, 1):
            if count % _STRIDE == 0:
                self.check()
            yield item

    def extend(self, seconds: float) -> None:
        self._end += seconds

    def expire(self) -> None:
        """End it now, as the command line does on Ctrl-C."""
        self._end = -math.inf


class Within(Deadline):
    """A time limit that also ends when another one does."""

    def __init__(self, whole: Deadline, seconds: float | None) -> None:
        super().__init__(seconds)
        self._whole = whole

    def expired(self) -> bool:
        return super().expired() or self._whole.expired()

    def extend(self, seconds: float) -> None:
        super().extend(seconds)
        self._whole.extend(seconds)
