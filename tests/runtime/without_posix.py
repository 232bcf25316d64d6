"""Run command lines as on Windows: `python without_posix.py '[["solve", "a.csv"], ...]'`.

It prints the exit code and the standard error of each, as JSON. What Windows lacks is hidden from rangeclust alone,
since the other libraries still take this system for what it is.
"""

import builtins
import importlib
import io
import json
import os
import pkgutil
import select
import signal
import socket
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout

MODULES = {"fcntl", "grp", "posix", "pty", "pwd", "resource", "termios", "tty"}
ATTRIBUTES = {
    os: "fork getpgid getuid killpg posix_spawn register_at_fork sched_getaffinity set_blocking setsid wait WNOHANG",
    select: "epoll poll",
    signal: "alarm pthread_sigmask setitimer SIGALRM SIGCHLD SIGHUP SIGKILL SIGPIPE SIGSTOP SIGXFSZ",
    socket: "AF_UNIX recv_fds send_fds",
}


def asked_by_rangeclust():
    return sys._getframe(2).f_globals.get("__name__", "").startswith("rangeclust")


def hide(module, names):
    class Lacking(type(module)):
        def __getattribute__(self, name):
            if name in names and asked_by_rangeclust():
                raise AttributeError(name)
            return super().__getattribute__(name)

    module.__class__ = Lacking


def import_(name, *arguments, real=builtins.__import__, **options):
    if name in MODULES and asked_by_rangeclust():
        raise ModuleNotFoundError(name)
    return real(name, *arguments, **options)


class Popen(subprocess.Popen):
    def __init__(self, command, *arguments, **options):
        assert command[0] != "/bin/sh"
        assert not options.get("pass_fds")
        super().__init__(command, *arguments, **options)

    def send_signal(self, number):
        assert number == signal.SIGTERM or not asked_by_rangeclust()
        super().send_signal(number)


def outcome(arguments):
    from rangeclust.cli import main

    sys.argv[1:] = arguments
    with redirect_stdout(io.TextIOWrapper(io.BytesIO())), redirect_stderr(io.StringIO()) as errors:
        try:
            main()
        except SystemExit as end:
            return end.code, errors.getvalue()


if __name__ == "__main__":
    for module, names in ATTRIBUTES.items():
        hide(module, names.split())
    builtins.__import__, subprocess.Popen = import_, Popen
    for found in pkgutil.walk_packages(importlib.import_module("rangeclust").__path__, "rangeclust."):
        if not found.name.endswith(("__main__", "readers.python_mip")):  # python-mip is not installed for the tests
            importlib.import_module(found.name)
    print(json.dumps([outcome(arguments) for arguments in json.loads(sys.argv[1])]))
