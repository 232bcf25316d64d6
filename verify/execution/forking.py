"""The processes behind a candidate function, seen from inside. `host.py` is the caller's side.

    keeper        a fresh interpreter that has imported nothing of the candidate's
    └ template    imports the candidate, and never calls it
      └ server    answers calls, until it is killed

The caller asks for a server by sending a new channel down the control socket. The innermost living process forks
one, waits for it to end, and reports how. A template that is unsafe to fork is itself the server, so the keeper
forks the next one, and the import is repeated.

The keeper and the template are reapers (see `reaper.py`): when their child ends, they kill all that it has started.
SIGTERM has the keeper kill everything, and exit.
"""

import os
import signal
import socket
import struct
import sys
import time
import traceback
from enum import Enum, auto
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING, NoReturn

from rangeclust.runtime.errors import MachineError
from rangeclust.runtime.guard import Guard, machine_must
from rangeclust.verify.execution.reaper import adopt_orphans, children, kill_descendants, wait_for

if TYPE_CHECKING:
    from rangeclust.verify.execution.recipe import Callee

OBITUARY = struct.Struct("ii")  # on the control socket: a process's id and its exit code


class Said(Enum):
    """A message on a channel is one of these, and the content that the comment names."""

    WANTS_RECIPE = auto()  # nothing
    LOADED = auto()  # the fingerprints of the user's modules
    READY = auto()  # the server's process id
    BEGUN = auto()  # nothing; the problem has arrived
    STARTING_UP = auto()  # seconds of the call that went on imports or compilation
    REPLIED = auto()  # the reply
    FAILED = auto()  # an InputError or a MachineError


def main(descriptor: int, callee: "Callee | None" = None) -> NoReturn:
    """Be the keeper. Without a `callee`, the template asks for a recipe."""
    try:
        _reset_signals()
        sys.stdout = sys.stderr = open(2, "w", buffering=1, errors="backslashreplace", closefd=False)  # noqa: SIM115
        os.set_inheritable(descriptor, False)
        control = socket.socket(fileno=descriptor)
        control.setblocking(True)
        signal.signal(signal.SIGTERM, _end_everything)
        channel = _in_a_child(control, _next_channel(control))
        signal.signal(signal.SIGTERM, signal.SIG_DFL)

        from rangeclust.verify.execution import serving  # only here, since NumPy starts threads

        callee = callee or serving.load(channel)
        if _is_safe_to_fork():
            channel = _in_a_child(control, channel)
        control.close()
        serving.serve(channel, callee)
    except (EOFError, ConnectionError):  # the caller has gone
        pass
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _reset_signals() -> None:
    for number in (signal.SIGALRM, signal.SIGCHLD, signal.SIGHUP, signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGTERM])


def _end_everything(*_: object) -> NoReturn:
    """Where there are no subreapers, our exit sets off the guards."""
    try:
        kill_descendants()
    finally:
        os._exit(1)


def _next_channel(control: socket.socket) -> Connection:
    _, descriptors, _, _ = socket.recv_fds(control, 1, 1)
    if not descriptors:
        raise EOFError
    os.set_inheritable(descriptors[0], False)
    return Connection(descriptors[0])


def _in_a_child(control: socket.socket, channel: Connection) -> Connection:
    """Fork a child for this channel and each later one, one at a time. Only the children return."""
    adopt_orphans()
    while True:
        try:
            with machine_must("start the candidate's process"):
                guard = Guard()
                pid = guard.fork()
        except MachineError as error:
            channel.send((Said.FAILED, error))
            os._exit(1)
        if pid == 0:
            os.setsid()
            return channel
        channel.close()
        code = wait_for(pid)
        guard.dismiss()
        kill_descendants()
        control.sendall(OBITUARY.pack(pid, code))
        channel = _next_channel(control)


def _is_safe_to_fork() -> bool:
    """A fork would wait for ever on threads that it lacks, and would share helper processes with its siblings."""
    if not os.path.isdir("/proc/self/task") or children():
        return False
    if "numba.np.ufunc.omppool" in sys.modules:  # once set up, it kills any fork that uses it
        return False
    # OpenBLAS keeps threads, but ends them before a fork. So count those that outlast one.
    try:
        if (pid := os.fork()) == 0:
            os._exit(0)
        os.waitpid(pid, 0)
    except OSError:
        return False
    for _ in range(10):
        if len(os.listdir("/proc/self/task")) == 1:
            return True
        time.sleep(0.002)  # a thread that has ended is listed for a moment longer
    return False
