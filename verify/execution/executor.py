"""Running tasks here, on local processes or on a Dask cluster, through one interface."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from typing import Any, TypeVar

from rangeclust.problems.exact.numbers import to_count
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InputError
from rangeclust.runtime.pickling import dumps
from rangeclust.verify.execution.cluster import DaskPool
from rangeclust.verify.execution.pool import LocalPool, unpickled

Result = TypeVar("Result")

_TASKS_PER_WORKER = 8
_PROMPT_TASKS_PER_WORKER = 3


def run_tasks(
    tasks: Iterable[Callable[[], Result]],
    jobs: int = 1,
    scheduler: str | None = None,
    deadline: Deadline | None = None,
    prompt: bool = False,
) -> Generator[Result, None, None]:
    """The tasks' results, in order. Few are in flight at once, so memory stays flat; close it to stop them.

    `prompt` is for tasks that are chosen in the light of earlier results: fewer are then taken ahead.
    A task whose worker is killed runs again. Raises `MachineError` if workers keep dying or the cluster closes, and
    `OutOfTime` if the deadline passes while the cluster has no workers.
    """
    if to_count(jobs, "jobs") < 1:
        raise InputError(f"jobs is {jobs}, but must be at least 1")
    if jobs == 1 and scheduler is None:
        yield from (task() for task in tasks)
        return
    pending = iter(tasks)
    ahead = _PROMPT_TASKS_PER_WORKER if prompt else _TASKS_PER_WORKER
    futures: deque[Any] = deque()
    pool: DaskPool | LocalPool = DaskPool(scheduler, deadline or Deadline()) if scheduler else LocalPool(jobs)
    with closing(pool):
        while True:
            while len(futures) < ahead * pool.size and (task := next(pending, None)):
                futures.append(pool.submit(dumps(task)))
            if not futures:
                return
            yield unpickled(pool.result(futures.popleft()))
