"""Running a shell command on a text, within a time limit."""

import os
import selectors
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.guard import Guard, machine_must
from rangeclust.verify.execution.processes import kill_tree
from rangeclust.verify.execution.reply import Reply, crash, ending, hang

# An outer shell reports the exit code, which a caller that ignores SIGCHLD is never told. Its descriptor 0 is the
# pipe for that. The command reads a file, so it may seek in its input, or leave it unread.
_RUN_AND_REPORT = '/bin/sh -c "$1" < "$2"; echo $? >&0'
_CHUNK = 1 << 20


def run_shell(
    command: str, text: str, timeout: float, limit: int = 1 << 26, encoding: str = "utf-8-sig"
) -> tuple[str | Reply, float]:
    """What the command prints when given `text`, or the fault that it ends in; and the seconds that it took.

    It may print `limit` bytes. Nothing that it starts outlives the call.
    """
    with (
        machine_must("run the candidate"),
        tempfile.TemporaryDirectory(prefix="rangeclust-") as folder,
        Guard(folder) as guard,
    ):
        source = Path(folder, "input")
        source.write_bytes(text.encode())
        started = time.perf_counter()
        with _started(command, source, guard) as pipes:
            outcome = _outcome(pipes, timeout, limit, encoding)
            seconds = time.perf_counter() - started
    return replace(outcome, seconds=seconds) if isinstance(outcome, Reply) else outcome, seconds


@contextmanager
def _started(command: str, source: Path, guard: Guard) -> Iterator[tuple[int, int, int]]:
    """It yields the pipes of the exit code, the standard output and the standard error."""
    reading, writing = os.pipe()
    with open(reading, "rb") as codes:
        with open(writing, "wb") as theirs:
            shell = subprocess.Popen(
                ["/bin/sh", "-c", _RUN_AND_REPORT, "sh", command, source],
                stdin=theirs,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                start_new_session=True,
            )
        with shell:
            try:
                guard.watch(shell.pid)
                assert shell.stdout and shell.stderr
                yield codes.fileno(), shell.stdout.fileno(), shell.stderr.fileno()
            finally:
                kill_tree(shell.pid)


def _outcome(pipes: tuple[int, int, int], timeout: float, limit: int, encoding: str) -> str | Reply:
    """Read until the exit code comes. The outputs may never close, since a child can hold them open."""
    codes, stdout, stderr = pipes
    received = {pipe: bytearray() for pipe in pipes}
    deadline = Deadline(timeout)
    with selectors.DefaultSelector() as selector:
        for pipe in pipes:
            os.set_blocking(pipe, False)
            selector.register(pipe, selectors.EVENT_READ)
        ended = False
        while not ended:
            ready = [key.fd for key, _ in selector.select(min(deadline.remaining(), 3600))]
            ended = codes in ready
            for pipe in pipes if ended else ready:
                if not _drain(pipe, received[pipe]) and not ended:
                    selector.unregister(pipe)
            if len(received[stdout]) + len(received[stderr]) > limit:
                return Reply(fault="unreadable-output", detail=f"printed more than {limit >> 20} MiB")
            if not ended and deadline.expired():
                return hang(timeout)
    code = _exit_code(received[codes])
    if code == 0:
        return received[stdout].decode(encoding, errors="replace")
    return crash(ending(code), received[stderr].decode(errors="replace"))


def _drain(pipe: int, received: bytearray) -> bool:
    """Take all that a pipe holds, which is at most one chunk. False means that it has closed."""
    with suppress(BlockingIOError):
        chunk = os.read(pipe, _CHUNK)
        received.extend(chunk)
        return bool(chunk)
    return True


def _exit_code(report: bytearray) -> int | None:
    """A shell reports death by a signal as 128 plus its number."""
    if not report:
        return None
    code = int(report)
    return 128 - code if 128 < code < 128 + signal.NSIG else code
