"""Running tasks here, on local processes or on a Dask cluster, through one interface."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

from rangeclust.problems.errors import InputError, SolverError, quoted
from rangeclust.problems.numbers import to_count

Result = TypeVar("Result")

_RESTARTS = 3


def run_tasks(
    tasks: Iterable[Callable[[], Result]], jobs: int = 1, scheduler: str | None = None
) -> Generator[Result, None, None]:
    """The tasks' results, in order. Few are in flight at once, so memory stays flat; close it to stop them.

    A task whose worker is killed runs again: Dask sees to that itself, and a local pool is restarted.
    """
    if to_count(jobs, "jobs") < 1:
        raise InputError(f"jobs is {jobs}, but must be at least 1")
    if jobs == 1 and scheduler is None:
        yield from (task() for task in tasks)
        return
    tasks, restarts = iter(tasks) if scheduler else (partial(_unwinding, task) for task in tasks), 0
    waiting: deque[Callable[[], Result]] = deque()
    while True:
        with _cluster(scheduler) if scheduler else _processes(jobs) as (executor, workers):
            try:
                futures: deque[Future[Result]] = deque(executor.submit(task) for task in waiting)
                while True:
                    while len(waiting) < 8 * workers and (task := next(tasks, None)):
                        waiting.append(task)
                        futures.append(executor.submit(task))
                    if not futures:
                        return
                    yield futures.popleft().result()
                    waiting.popleft()
                    restarts = 0
            except BrokenExecutor:
                if (restarts := restarts + 1) > _RESTARTS:
                    raise SolverError("worker processes keep dying on one task; run it with --jobs 1") from None


@contextmanager
def _processes(jobs: int) -> Iterator[tuple[Executor, int]]:
    others = set(multiprocessing.active_children())
    # Spawned, not forked: the solvers leave threads behind.
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), initializer=_start_worker)
    try:
        yield pool, jobs
    finally:
        workers = set(multiprocessing.active_children()) - others
        pool.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.terminate()
        for worker in workers:
            worker.join(1)
            worker.kill()


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _unwinding(task: Callable[[], Result]) -> Result:
    """A terminated task unwinds, to kill what it started. Between tasks a worker must die at once: unwinding
    there would free the queue with half a message read, and the next reader would fail on the rest."""
    try:
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
        try:
            return task()
        finally:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
    except SystemExit:
        os._exit(1)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
        threading.Event().wait(1)
        os._exit(1)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("--scheduler needs Dask: install the extra, as in pip install '.[dask]'") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {quoted(address)}: {error}") from None
    with client:
        try:
            yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 1)
        except KilledWorker as error:
            raise SolverError(f"Dask workers keep dying on one task: {error}") from None
