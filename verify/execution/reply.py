"""What a candidate answered, or why it did not."""

import errno
import numbers
import os
import signal
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import MachineError, printable, quoted

Branch: TypeAlias = tuple[str, int, int]  # a file, a line, and the line that ran next
UNTRACED_THREAD: Branch = ("", 0, 0)  # stands for whatever a thread did that is older than the call

MAX_MESSAGE = 8000  # characters: enough for a sanitizer's report
_MANY_LABELS = 1000
_MACHINE_FAULTS = (
    *map(os.strerror, (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.ENFILE, errno.EAGAIN)),
    "SIGXFSZ",
    "No usable temporary directory",
    "can't start new thread",
    "Cannot fork",
)


@dataclass(frozen=True)
class Reply:
    """Labels (None for "infeasible") and perhaps a value; or the kind of `fault` that left no answer.

    Over 1,000 integer labels come as an array, and all others as a list. `seconds` is the time of the call, without
    a function's start-up. `payload` is for a reader other than `read_labels`.
    """

    labels: list[Any] | Array | None = None
    value: Any = None
    fault: str | None = None
    detail: str = ""
    seconds: float = 0.0
    payload: Any = None
    solver_seconds: float = 0.0  # where a model's own solver has run after the call
    branches: frozenset[Branch] = frozenset()  # that a traced call took


def read_labels(problem: Problem, answer: Any) -> Reply:
    """Read labels, None, or a mapping with "labels" and perhaps "value"."""
    labels, value = (answer.get("labels", ""), answer.get("value")) if isinstance(answer, Mapping) else (answer, None)
    if labels is None:
        return Reply()
    if isinstance(labels, str | bytes | Mapping | set) or not isinstance(labels, Iterable):
        return Reply(fault="unreadable-output", detail=f"answered {quoted(answer)}, which holds no list of labels")
    return Reply(_packed_labels(labels), standard(value))


def _packed_labels(labels: Iterable[Any]) -> list[Any] | Array:
    if type(labels) is np.ndarray and labels.ndim == 1 and labels.dtype.kind in "iu":
        return labels if len(labels) > _MANY_LABELS else list(labels.tolist())
    items = [label if type(label) is int else standard(label) for label in labels]
    if len(items) > _MANY_LABELS and set(map(type, items)) == {int} and max(map(abs, items)) < 2**31:
        return np.array(items, dtype=np.int32)
    return items


def standard(item: Any) -> Any:
    """The same in one of Python's own types. The caller may be unable to import the candidate's classes."""
    if isinstance(item, np.generic):
        item = item.item()
    if item is None or type(item) in (bool, int, float, str, Fraction, Decimal, np.longdouble):
        return item
    if isinstance(item, numbers.Integral):
        return int(item)
    if isinstance(item, numbers.Rational):
        return Fraction(int(item.numerator), int(item.denominator))
    if isinstance(item, numbers.Real):
        return float(item)
    if isinstance(item, str | Decimal):
        return str(item)
    return f"{type(item).__name__} {quoted(item)}"


def hang(seconds: float) -> Reply:
    return Reply(fault="hang", detail=f"gave no answer in {seconds:g} s, and was killed", seconds=seconds)


def crash(what: str, message: str = "") -> Reply:
    """`what` happened, such as "exited with code 3", and the candidate left this message."""
    require_sound_machine(what)
    require_sound_machine(message)
    message = abridged(message)
    separator = ":\n" if "\n" in message else ": "
    return Reply(fault="crash", detail=what + separator + message if message else what)


def require_sound_machine(message: str) -> None:
    """Raise `MachineError` if a candidate's last words tell of a full disk, or of no more processes."""
    for fault in _MACHINE_FAULTS:
        if fault in message[-MAX_MESSAGE:]:
            raise MachineError(f"this machine could not run the candidate: {fault}")


def abridged(message: str) -> str:
    """A printable message. One that is too long loses its middle, since the cause is at one end or the other."""
    message = message.strip()
    if len(message) > MAX_MESSAGE:
        half = MAX_MESSAGE // 2
        message = f"{message[:half]}\n[… {len(message) - MAX_MESSAGE:,} characters left out …]\n{message[-half:]}"
    return printable(message.replace("\r\n", "\n").replace("\t", "    "))


def ending(code: int | None) -> str:
    """How a process ended. A negative code is a signal, and None is unknown."""
    if code is None:
        return "was killed"
    if code >= 0:
        return f"exited with code {code}"
    names = {int(known): f" ({known.name})" for known in signal.Signals}
    return f"was killed by signal {-code}{names.get(-code, '')}"
