"""Child processes and temporary folders: none outlives us, and a failure to make one is the machine's."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Self

from rangeclust.runtime.errors import MachineError
from rangeclust.runtime.posix import IS_POSIX

# Only one line is ever written, so the second `read` returns when the pipe closes: when its writer has died.
_WAIT_AND_CLEAN = """
read signal pid
read nothing
[ -z "$pid" ] || kill -s "$signal" -- "-$pid" "$pid"
[ -z "$1" ] || rm -rf -- "$1"
"""
# Descriptor 0 is the guard's pipe. The subshell takes the SIGPIPE, should the guard have gone.
_NAME_ITSELF_AND_RUN = '(echo "KILL $$" >&0); exec "$@" </dev/null'
CANNOT_RUN = (126, 127)  # the shell's exit codes for a program that it may not run, and one that it cannot find


class Guard:
    """A small shell that kills one child and removes one temporary folder, should this process be killed outright.

    It does nothing once it is dismissed, and nothing on Windows.

    With `start` and `fork`, the child names itself to the guard, and holds the pipe open until it has. Were we to name
    it, we could be killed first.
    """

    def __init__(self, folder: str = "") -> None:
        self._shell: subprocess.Popen[bytes] | None = None
        if IS_POSIX:
            self._shell = subprocess.Popen(
                ["/bin/sh", "-c", _WAIT_AND_CLEAN, "sh", folder],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,  # a signal to our whole group must not reach it
            )

    def start(self, command: list[str], output: IO[str]) -> "subprocess.Popen[bytes]":
        """Start a program as the child, with no input."""
        if self._shell is None:
            return subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        by_a_shell = ["/bin/sh", "-c", _NAME_ITSELF_AND_RUN, "sh", *command]
        return subprocess.Popen(by_a_shell, stdin=self._shell.stdin, stdout=output, stderr=output)

    def fork(self, signal: str = "KILL") -> int:
        """Fork the child, as `os.fork` does."""
        pid = os.fork()
        if pid == 0:
            try:
                self.watch(os.getpid(), signal)
                self._let_go()
            except BaseException:  # such as Ctrl-C, which must not unwind into our copy of the caller
                os._exit(1)
        return pid

    def watch(self, pid: int, signal: str = "KILL") -> None:
        """Name the child, and the signal that ends it. If it leads a process group, the whole group gets that.

        This is enough only for a child that waits for our first request, and ends if we die before we make one.
        """
        if self._shell and self._shell.stdin:
            with suppress(BrokenPipeError):
                self._shell.stdin.write(f"{signal} {pid}\n".encode())

    def dismiss(self) -> None:
        if self._shell:
            self._shell.kill()
            self._shell.wait()
        self._let_go()

    def _let_go(self) -> None:
        """Close our end of the pipe. A fork must, or it would hide its parent's death."""
        if self._shell and self._shell.stdin:
            self._shell.stdin.close()
            self._shell.poll()  # in a fork, this tells `Popen` that the shell is not its to wait for
        self._shell = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.dismiss()


@contextmanager
def machine_must(task: str) -> Iterator[None]:
    """Turn the system's refusal of a file or a process into `MachineError`. `task` is such as "run CBC"."""
    try:
        yield
    except OSError as error:
        raise MachineError(f"this machine could not {task}: {error}") from None
