"""Running a shell command on a text, within a time limit. `reaper.py` starts it, and kills what it leaves."""

import os
import selectors
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from typing import Any

from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.guard import machine_must
from rangeclust.verify.execution import reaper
from rangeclust.verify.execution.logs import Excerpt, read_available
from rangeclust.verify.execution.reply import Reply, crash, ending, hang

OUTPUT_BYTES = 64 << 20  # of standard output, at most
_ANSWER_BYTES = 1000


class Shell:
    """A command, to be run many times. Its reaper starts with the first run, and lasts until `close`."""

    def __init__(self, command: str) -> None:
        self.command = command
        self._reaper: _Reaper | None = None

    def run(self, text: str, timeout: float, output: Excerpt, *, whole: bool) -> Reply:
        """Run it on `text`, and add what it prints to `output`. The reply holds the seconds, and any fault.

        `whole` makes it a fault to print more than `output` keeps.
        """
        with machine_must("run the candidate"):
            self._reaper = self._reaper or _Reaper(self.command)
            try:
                return _run(self._reaper.control, text, timeout, output, whole)
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        ended, self._reaper = self._reaper, None
        if ended:
            ended.end()

    def __reduce__(self) -> tuple[Any, ...]:
        return _shell_of_this_thread, (self.command,)


_worker = threading.local()


def _shell_of_this_thread(command: str) -> Shell:
    """A worker unpickles the command anew with each task, but need not start a reaper for each."""
    shell: Shell | None = getattr(_worker, "shell", None)
    if shell is None or shell.command != command:
        shell = _worker.shell = Shell(command)
    return shell


class _Reaper:
    """The process, and the socket to it. It ends when this object is dropped."""

    def __init__(self, command: str) -> None:
        self.control, theirs = socket.socketpair()
        self.control.setblocking(True)
        with theirs:
            theirs.setblocking(True)
            process = subprocess.Popen(
                [sys.executable, "-S", "-P", reaper.__file__, command],
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                start_new_session=True,  # a signal to our whole group must not reach it
            )
        self.end = weakref.finalize(self, _hang_up, self.control, process, os.getpid())
        self.end.atexit = False  # our exit ends it, and must not wait for another thread's command
        _answer(self.control)  # its start is not the command's time


def _hang_up(control: socket.socket, process: "subprocess.Popen[bytes]", owner: int) -> None:
    with control:
        if os.getpid() == owner:
            with suppress(OSError):
                control.shutdown(socket.SHUT_WR)  # closing is not enough if a fork of ours holds the socket
            process.wait()


def _answer(control: socket.socket) -> str:
    if answer := control.recv(_ANSWER_BYTES):
        return answer.decode()
    raise OSError("the process that starts the command has died")


def _run(control: socket.socket, text: str, timeout: float, output: Excerpt, whole: bool) -> Reply:
    errors = Excerpt()
    with _started(control, text) as (stdout, stderr):
        started = time.perf_counter()
        ended = _read_until_the_end(control, {stdout: output, stderr: errors}, timeout, output if whole else None)
        seconds = time.perf_counter() - started
    answer = _answer(control)
    if whole and output.left_out:
        return replace(too_much(output), seconds=seconds)
    if not ended:
        return replace(hang(timeout), seconds=seconds)
    if code := _exit_code(answer):
        return replace(crash(ending(code), bytes(errors).decode(errors="replace")), seconds=seconds)
    return Reply(seconds=seconds)


def too_much(output: Excerpt) -> Reply:
    detail = f"printed more than {len(output.head) >> 20} MiB on standard output. Logs belong on standard error"
    return Reply(fault="unreadable-output", detail=detail)


@contextmanager
def _started(control: socket.socket, text: str) -> Iterator[tuple[int, int]]:
    """It yields the pipes of the standard output and the standard error. Leaving it stops the command."""
    with ExitStack() as stack:
        source = stack.enter_context(tempfile.TemporaryFile())  # so the command may seek in it, or leave it unread
        source.write(text.encode())
        source.seek(0)
        stdout, their_stdout = _pipe(stack)
        stderr, their_stderr = _pipe(stack)
        their_stop, stop = _pipe(stack)
        os.set_blocking(stdout, False)
        os.set_blocking(stderr, False)
        stack.callback(os.write, stop, b"\n")
        socket.send_fds(control, [b"!"], [source.fileno(), their_stdout, their_stderr, their_stop])
        yield stdout, stderr


def _pipe(stack: ExitStack) -> tuple[int, int]:
    reading, writing = os.pipe()
    stack.callback(os.close, reading)
    stack.callback(os.close, writing)
    return reading, writing


def _read_until_the_end(
    control: socket.socket, streams: dict[int, Excerpt], timeout: float, bounded: Excerpt | None
) -> bool:
    """Whether the reaper answered before the time ran out or `bounded` overflowed."""
    deadline = Deadline(timeout)
    with selectors.DefaultSelector() as selector:
        for source in (control.fileno(), *streams):
            selector.register(source, selectors.EVENT_READ)
        while True:
            ready = [key.fd for key, _ in selector.select(min(deadline.remaining(), 3600))]
            for pipe, excerpt in streams.items():
                excerpt.add(read_available(pipe))
            if control.fileno() in ready:
                return True
            if deadline.expired() or (bounded and bounded.left_out):
                return False


def _exit_code(answer: str) -> int:
    """A shell reports death by a signal as 128 plus its number."""
    try:
        code = int(answer)
    except ValueError:
        raise OSError(answer) from None
    return 128 - code if 128 < code < 128 + signal.NSIG else code
