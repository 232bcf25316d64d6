"""An exact maximum flow on OR-Tools, for capacities of any size, that a deadline or Ctrl-C can stop."""

import mmap
import os
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from rangeclust.fast_algorithms.kernels import forced
from rangeclust.problems.exact.arrays import Array, total
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import SolverError
from rangeclust.runtime.guard import Guard, machine_must
from rangeclust.runtime.posix import IS_POSIX
from rangeclust.runtime.quiet import without_warnings

_FORK_FROM = 50_000  # arcs


@dataclass(frozen=True)
class Flow:
    """`side` marks the source side of a minimum cut, or is None if the flow reached its limit first."""

    value: int
    arcs: Array
    side: Array | None


def max_flow(
    n: int, tails: Array, heads: Array, capacities: Array, ends: tuple[int, int], limit: int, deadline: Deadline
) -> Flow:
    """The largest flow of at most `limit` from one of `ends` to the other.

    Capacities past 64 bits are taken leading bits first. Each phase leaves a cut with little room, which
    bounds the rest of the flow, so the next phase can clip every capacity to that and look at lower bits.
    """
    # A new source feeds the old one through one arc. The idle arc makes sure that OR-Tools knows the sink.
    tails, heads = np.append(tails, [n, n]), np.append(heads, ends)
    dtype = np.int64 if capacities.dtype != object and limit < 2**61 else object
    capacities = np.append(capacities.astype(dtype, copy=False), np.array([limit, 0], dtype))
    bits = max(len(tails).bit_length() + 3, 8) if forced() else 60
    flow, room = np.zeros(len(tails), dtype), limit
    while True:
        shift = max((room + 1).bit_length() - bits, 0)
        used = np.flatnonzero(flow)
        residual = np.minimum(np.append(capacities - flow, flow[used]), np.array([room + 1], dtype)) >> shift
        arcs = np.append(tails, heads[used]), np.append(heads, tails[used]), residual.astype(np.int64, copy=False)
        pushed, side = _stoppable(n + 1, *arcs, ends[1], deadline)
        pushed = pushed.astype(dtype, copy=False) << shift
        flow += pushed[: len(flow)]
        flow[used] -= pushed[len(flow) :]
        value = int(flow[-2])
        if value == limit or not shift:
            return Flow(value, flow[:-2], None if value == limit else side[:n])
        leaving, entering = side[tails] & ~side[heads], ~side[tails] & side[heads]
        left = total((capacities - flow)[leaving]) + total(flow[entering])
        room = min(left, room - int(pushed[len(flow) - 2]))


def _stoppable(
    n: int, tails: Array, heads: Array, capacities: Array, sink: int, deadline: Deadline
) -> tuple[Array, Array]:
    """One flow from node n - 1. OR-Tools holds the GIL and cannot be stopped, so a large one runs in a child."""
    from ortools.graph.python.max_flow import SimpleMaxFlow

    deadline.check()
    shared = mmap.mmap(-1, 8 * len(tails) + n)
    flow, side = np.frombuffer(shared, np.int64, len(tails)), np.frombuffer(shared, np.bool_, n, 8 * len(tails))

    def solve() -> bool:
        solver = SimpleMaxFlow()
        arcs = solver.add_arcs_with_capacity(tails.astype(np.int32), heads.astype(np.int32), capacities)
        if solver.solve(n - 1, sink) != solver.OPTIMAL:
            return False
        flow[:] = solver.flows(arcs)
        side[solver.get_source_side_min_cut()] = True
        return True

    if not (_in_child(solve, deadline) if len(tails) >= _FORK_FROM and IS_POSIX else solve()):
        raise SolverError("OR-Tools' maximum flow failed")
    return flow, side


def _in_child(work: Callable[[], bool], deadline: Deadline) -> bool:
    succeeded = mmap.mmap(-1, 1)  # not the exit status, which is lost where SIGCHLD is ignored
    with machine_must("start a process for a maximum flow"), Guard() as guard:
        with without_warnings():  # about other threads, whose locks the child never takes
            child = guard.fork()
        if child == 0:
            try:
                signal.signal(signal.SIGINT, signal.SIG_IGN)
                succeeded[0] = work()
            finally:
                os._exit(0)
        _wait_or_kill(child, deadline)
    return bool(succeeded[0])


def _wait_or_kill(child: int, deadline: Deadline) -> None:
    ended = False
    try:
        while not ended:
            deadline.check()
            time.sleep(0.001)
            ended = _has_ended(child)
    finally:
        if not ended and not _has_ended(child):
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


def _has_ended(child: int) -> bool:
    try:
        return os.waitpid(child, os.WNOHANG)[0] != 0
    except ChildProcessError:  # the system or the caller's handler has reaped it
        return True
