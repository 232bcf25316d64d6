"""Child processes and temporary folders: none outlives us, and a failure to make one is the machine's."""

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Self

from rangeclust.runtime.errors import MachineError
from rangeclust.runtime.posix import IS_POSIX

# Only one line is ever written, so the second `read` returns when the pipe closes: when its writer has died.
_WAIT_AND_CLEAN = """
read signal pid
read nothing
[ -z "$pid" ] || kill -s "$signal" -- "-$pid" "$pid"
[ -z "$1" ] || rm -rf -- "$1"
"""


class Guard:
    """A small shell that kills one child and removes one temporary folder, should this process be killed outright.

    It does nothing once it is dismissed, and nothing on Windows.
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

    def watch(self, pid: int, signal: str = "KILL") -> None:
        """Name the child, and the signal that ends it. If it leads a process group, the whole group gets that."""
        if self._shell and self._shell.stdin:
            with suppress(BrokenPipeError):
                self._shell.stdin.write(f"{signal} {pid}\n".encode())

    def dismiss(self) -> None:
        if self._shell:
            self._shell.kill()
            self._shell.wait()
        self.let_go()

    def let_go(self) -> None:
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
