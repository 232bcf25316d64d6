"""Tasks on a Dask cluster."""

import asyncio
import logging
import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InputError, MachineError, quoted
from rangeclust.verify.execution.pool import run_pickled

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.5
# Those that a client's event loop logs to. A logger's filter does not apply to its children.
_LOGGERS = (
    *("distributed.batched", "distributed.client", "distributed.comm", "distributed.comm.tcp", "distributed.core"),
    *("distributed.utils", "tornado.application", "asyncio"),
)

_this_thread = threading.local()


def _is_worth_logging(_: logging.LogRecord) -> bool:
    """A client that loses its scheduler logs tracebacks. Ours need not, since we raise `MachineError` for that."""
    return not getattr(_this_thread, "runs_our_client", False)


def _silence_this_loop() -> None:
    _this_thread.runs_our_client = True
    # A task that failed unseen is reported by whichever thread collects it, but always through its own loop.
    asyncio.get_running_loop().set_exception_handler(lambda loop, context: None)


class DaskPool:
    """A connection to a scheduler. `size` is the number of tasks that its workers can run at once, or 1."""

    def __init__(self, address: str, deadline: Deadline) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: install the extra, as in pip install '.[dask]'") from None
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {quoted(address)}: {error}") from None
        # Each client has an event loop in a thread of its own, so the user's own clients keep their logs.
        self._client.loop.add_callback(_silence_this_loop)
        for name in _LOGGERS:
            logging.getLogger(name).addFilter(_is_worth_logging)
        self._address = address
        self._deadline = deadline
        self._told_of_waiting = False
        self.size = 1

    def submit(self, task: bytes) -> Any:
        with self._talking():
            return self._client.submit(run_pickled, task, pure=False)

    def result(self, future: Any) -> bytes:
        """Wait for a task. Raises `OutOfTime` if the deadline passes while there is no worker to run it."""
        if self.size == 1:
            self._count_threads()
        while True:
            with self._talking(), suppress(TimeoutError):
                return bytes(future.result(_POLL_SECONDS))
            if not self._count_threads():
                self._deadline.check()
                if not self._told_of_waiting:
                    logging.getLogger("rangeclust").warning("the Dask cluster has no workers: waiting for one")
                    self._told_of_waiting = True

    def _count_threads(self) -> int:
        with self._talking():
            threads: int = sum(self._client.nthreads().values())
        self.size = max(threads, 1)
        return threads

    @contextmanager
    def _talking(self) -> Iterator[None]:
        """A task's own exception comes back as data, so whatever is raised here is the cluster's."""
        from distributed import KilledWorker

        lost = f"the Dask cluster at {quoted(self._address)} has closed, or cannot be reached"
        if self._client.status != "running":
            raise MachineError(lost)
        try:
            yield
        except KilledWorker:
            raise MachineError("Dask workers keep dying on one task") from None
        except (CancelledError, asyncio.CancelledError, OSError):
            raise MachineError(lost) from None
        except Exception as error:
            failed = f"the Dask cluster could not run a task: {type(error).__name__}: {quoted(error, 300)}"
            raise MachineError(failed if self._client.status == "running" else lost) from None

    def close(self) -> None:
        with suppress(Exception, asyncio.CancelledError):  # without a scheduler, it may be closing itself already
            self._client.close()
