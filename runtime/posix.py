"""What only a POSIX system has: fork, sessions, process groups, /bin/sh, and most signals."""

import os

from rangeclust.runtime.errors import InputError

IS_POSIX = hasattr(os, "fork")


def require_posix(feature: str) -> None:
    """`feature` is such as "running a command"."""
    if not IS_POSIX:
        raise InputError(f"{feature} needs a POSIX system, such as Linux. On Windows, use WSL")
