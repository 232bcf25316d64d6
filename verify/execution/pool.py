"""Tasks on local processes. Each is a fresh interpreter: the solvers leave threads behind, so a fork is unsafe."""

import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any, NoReturn

import cloudpickle

from rangeclust.runtime.errors import MachineError, quoted
from rangeclust.runtime.guard import Guard, machine_must
from rangeclust.runtime.posix import require_posix
from rangeclust.verify.execution.processes import start_python
from rangeclust.verify.execution.reaper import kill_group

_ATTEMPTS = 4
_UNWIND_SECONDS = 1.0
_WORKER_BYTES = 256 << 20  # a worker that has loaded the solvers takes about this much


def run_pickled(task: bytes) -> bytes:
    """Run a task in a worker. Its exception comes back as data, so any other is the pool's or the cluster's."""
    outcome: tuple[Any, Exception | None]
    try:
        outcome = pickle.loads(task)(), None
    except Exception as error:
        error.add_note("In the worker:\n" + "".join(traceback.format_tb(error.__traceback__)))
        outcome = None, error
    return bytes(cloudpickle.dumps(outcome))


def unpickled(outcome: bytes) -> Any:
    """Return or raise what the task did."""
    result, error = pickle.loads(outcome)
    if error is not None:
        raise error
    return result


class LocalPool:
    """Each of `size` threads feeds a worker process of its own, and replaces it if it dies."""

    def __init__(self, jobs: int) -> None:
        require_posix("running more than one job")
        self.size = min(jobs, _most_workers())
        if self.size < jobs:
            note = "jobs is %s, but this machine has memory for %d workers, so no more are started"
            logging.getLogger("rangeclust").warning(note, quoted(jobs), self.size)
        self._threads = ThreadPoolExecutor(self.size)
        self._workers: dict[int, _Worker] = {}  # by thread
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, task: bytes) -> Future[bytes]:
        try:
            return self._threads.submit(self._run, task)
        except RuntimeError as error:
            raise MachineError(f"this machine could not start a worker: {error}") from None

    def result(self, future: Future[bytes]) -> bytes:
        while True:
            with suppress(TimeoutError):  # a signal that another thread received is handled only when this one wakes
                return future.result(0.2)

    def _run(self, task: bytes) -> bytes:
        thread = threading.get_ident()
        for _ in range(_ATTEMPTS):
            with self._lock:
                if self._closed:
                    break
                if thread not in self._workers:
                    self._workers[thread] = _Worker()
                worker = self._workers[thread]
            with suppress(EOFError, OSError):
                return worker.run(task)
            with self._lock:
                if not self._closed:
                    self._workers.pop(thread).end()
        raise MachineError("worker processes keep dying on one task; run it with --jobs 1")

    def close(self) -> None:
        with self._lock:
            self._closed = True
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers.values():
            worker.process.terminate()
        for worker in self._workers.values():
            worker.end()
        self._threads.shutdown()


def _most_workers() -> int:
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return max(memory // _WORKER_BYTES, os.cpu_count() or 1)


class _Worker:
    def __init__(self) -> None:
        with machine_must("start a worker"):
            self._pipe, theirs = Pipe()
            self._guard = Guard()
            with theirs:
                self.process = start_python(__name__, theirs.fileno())
        self._guard.watch(self.process.pid)

    def run(self, task: bytes) -> bytes:
        self._pipe.send_bytes(task)
        return self._pipe.recv_bytes()

    def end(self) -> None:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(_UNWIND_SECONDS)
        kill_group(self.process.pid)
        self.process.wait()
        self._guard.dismiss()


def main(descriptor: int) -> NoReturn:
    """Be a worker. SIGTERM unwinds the task, which then ends what it started and removes its files."""
    try:
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        os.set_inheritable(descriptor, False)
        sys.stdout = sys.stderr
        pipe = Connection(descriptor)
        while True:
            pipe.send_bytes(run_pickled(pipe.recv_bytes()))
    except (EOFError, ConnectionError):  # the caller has gone
        pass
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(1)
