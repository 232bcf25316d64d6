"""Starting a fresh Python, and killing a process with all that it started. POSIX only."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

_BOOT = "import sys; sys.path[:] = sys.argv[2:]; from {module} import main; main(int(sys.argv[1]))"


def start_python(module: str, descriptor: int) -> "subprocess.Popen[bytes]":
    """Run `module.main(descriptor)` in a new interpreter and session, with our import path.

    Unlike `multiprocessing`, it never runs the user's script again. What it prints goes to standard error, so that
    none of it ends up in a report.
    """
    command = [sys.executable, "-c", _BOOT.format(module=module), str(descriptor), *map(str, sys.path)]
    return subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=2, pass_fds=[descriptor], start_new_session=True)


def children_of(pid: int) -> list[int]:
    """A process's children. Only Linux lists them."""
    children: list[int] = []
    with suppress(OSError):
        for listing in Path(f"/proc/{pid}/task").glob("*/children"):
            with suppress(OSError):
                children += map(int, listing.read_text().split())
    return children


def kill_group(leader: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)


def kill_tree(pid: int) -> None:
    """Kill a process group, and on Linux also the descendants that have left it."""
    family = [pid]
    for member in family:
        family += children_of(member)
    for member in family:
        kill_group(member)
        with suppress(ProcessLookupError, PermissionError):
            os.kill(member, signal.SIGKILL)
