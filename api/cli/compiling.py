"""`rangeclust compile`."""

import logging
import os
import time
from collections.abc import Callable
from functools import partial

from rangeclust.cli import terminal
from rangeclust.runtime.posix import IS_POSIX


def compile_() -> None:
    """Compile all of rangeclust's kernels now, so that no later run waits for that.

    They are kept beside the package, or in the folder that NUMBA_CACHE_DIR names.
    """
    from rangeclust.methods.warm_up import HALVES
    from rangeclust.verify.execution.executor import run_tasks

    started = time.monotonic()
    jobs = min(len(HALVES), os.cpu_count() or 1) if IS_POSIX else 1
    with terminal.progress("compiling"):
        list(run_tasks([partial(_unannounced, half) for half in HALVES], jobs))
    terminal.show(f"All kernels are ready, after {time.monotonic() - started:.0f} s.")


def _unannounced(work: Callable[[], None]) -> None:
    logging.getLogger("rangeclust").setLevel(logging.ERROR)
    work()
