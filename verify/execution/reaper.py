"""Ending every process that a child has started, whatever group or session it has moved to.

A *reaper* is a process of ours that runs one child at a time. On Linux it is a child subreaper (see prctl(2)): orphans
among its descendants become its own children. It kills only its children and that child's process group, so it
cannot hit a stranger. Other systems have no subreaper, and there only the group is killed.

Run as a script, this file is the reaper of a shell command, and `shell.py` is the caller's side. It imports only a
little of the standard library, so that it starts quickly.
"""

import ctypes
import os
import signal
import socket
import sys

_PR_SET_CHILD_SUBREAPER = 36

# Descriptor 3 is a pipe from the caller. When the caller writes to it or dies, the subshell kills the whole group.
# The command gets a shell of its own, since `setsid` does not wait for its program if it leads a process group.
_RUN_UNTIL_STOPPED = '(read stop <&3; kill -s KILL 0) & /bin/sh -c "$1" 3<&-; exit $?'


def adopt_orphans() -> None:
    """Make this process a reaper. A fork of it is none."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (1, 0, 0, 0)))


def wait_for(child: int) -> int:
    """Wait for a child that leads a process group, and kill that group. Returns the child's exit code."""
    while True:
        ended, status = os.wait()  # an orphan too, or it would stay as a zombie
        if ended == child:
            kill_group(child)
            return os.waitstatus_to_exitcode(status)


def kill_descendants() -> None:
    """Kill our children, and then the orphans that they leave us, until there are none."""
    while killed := [child for child in children() if _kill(child)]:
        for child in killed:
            os.waitpid(child, 0)


def kill_group(leader: int) -> None:
    _kill(-leader)


def _kill(pid: int) -> bool:
    try:
        os.kill(pid, signal.SIGKILL)
    except (ProcessLookupError, PermissionError):  # it has gone, or runs as another user
        return False
    return True


def children() -> list[int]:
    """This process's children. Only Linux lists them."""
    if not os.path.exists("/proc/thread-self/children"):
        return []
    found: list[int] = []
    for thread in os.listdir("/proc/self/task"):
        try:
            with open(f"/proc/self/task/{thread}/children", "rb") as listing:
                found += map(int, listing.read().split())
        except OSError:  # the thread has ended
            continue
    return found


def _serve(control: socket.socket, command: str) -> None:
    """Run the command once for each request, which brings its descriptors 0 to 3.

    The answer is sent once nothing of the run is left. It is the exit code, or the reason why no shell started.
    """
    adopt_orphans()
    control.sendall(b"ready")
    while descriptors := socket.recv_fds(control, 1, 4)[1]:
        try:
            answer = str(wait_for(_spawn(command, descriptors)))
        except OSError as error:
            answer = str(error)
        kill_descendants()
        control.sendall(answer.encode())


def _spawn(command: str, descriptors: list[int]) -> int:
    try:
        for descriptor in descriptors:
            os.set_inheritable(descriptor, False)
        return os.posix_spawn(
            "/bin/sh",
            ["/bin/sh", "-c", _RUN_UNTIL_STOPPED, "sh", command],
            os.environ,
            file_actions=[(os.POSIX_SPAWN_DUP2, ours, theirs) for theirs, ours in enumerate(descriptors)],
            setpgroup=0,
            setsigdef=(signal.SIGPIPE, signal.SIGXFSZ),  # Python ignores them
        )
    finally:
        for descriptor in descriptors:
            os.close(descriptor)


if __name__ == "__main__":
    try:
        _serve(socket.socket(fileno=0), sys.argv[1])
    except ConnectionError:  # the caller has gone
        sys.exit(1)
