"""Running someone else's implementation so that nothing it does can stop the harness. POSIX only."""

import importlib
import json
import os
import re
import runpy
import signal
import subprocess
import sys
import tempfile
import threading
import traceback
import uuid
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass, field
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path
from typing import IO, Any, NoReturn

import numpy as np

from rangeclust.formats.instance import parse_json, to_instance
from rangeclust.problems.deadline import Deadline
from rangeclust.problems.errors import InputError, quoted
from rangeclust.problems.problem import Problem

DEFAULT_TIMEOUT = 10.0


@dataclass(frozen=True)
class Reply:
    """Labels (None for "infeasible") and perhaps a value; or the kind of `fault` that left no answer."""

    labels: list[Any] | None = None
    value: Any = None
    fault: str | None = None
    detail: str = ""


def _reply(answer: Any) -> Reply:
    labels, value = (answer.get("labels", ""), answer.get("value")) if isinstance(answer, Mapping) else (answer, None)
    if labels is None:
        return Reply()
    if isinstance(labels, str | bytes | Mapping | set) or not isinstance(labels, Iterable):
        return Reply(fault="unreadable-output", detail=f"answered {quoted(answer)}, which holds no list of labels")
    return Reply([label.item() if isinstance(label, np.generic) else label for label in labels], value)


def _hang(timeout: float) -> Reply:
    return Reply(fault="hang", detail=f"gave no answer in {timeout:g} s, and was killed")


def _ended(code: int) -> str:
    return f"was killed by signal {-code}" if code < 0 else f"exited with code {code}"


def _kill_tree(pid: int) -> None:
    """Kill a process group, and on Linux also the descendants that have left it."""
    family = [pid]
    for member in family:
        for listing in Path(f"/proc/{member}/task").glob("*/children"):
            with suppress(OSError):
                family += map(int, listing.read_text().split())
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(pid, signal.SIGKILL)
    for member in family:
        with suppress(ProcessLookupError, PermissionError):
            os.kill(member, signal.SIGKILL)


@dataclass(frozen=True)
class Command:
    """A shell command that reads one instance on standard input and prints `{"labels": [...]}`."""

    command: str
    timeout: float

    def __post_init__(self) -> None:
        if not self.command.strip():
            raise InputError("the candidate command is empty")
        if program := re.match(r"\s*([\w./+-]+)(\s|$)", self.command):
            found = subprocess.run(["sh", "-c", 'command -v "$1"', "sh", program[1]], capture_output=True)
            if found.returncode:
                raise InputError(f"the candidate command {quoted(program[1])} was not found")

    def __call__(self, problem: Problem) -> Reply:
        # Files, not pipes: neither a full pipe nor a child that holds one open can block us.
        with tempfile.TemporaryFile() as stdin, tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
            stdin.write(json.dumps(to_instance(problem)).encode() + b"\n")
            stdin.seek(0)
            process = subprocess.Popen(
                self.command, shell=True, stdin=stdin, stdout=stdout, stderr=stderr, start_new_session=True
            )
            try:
                stopped = self._wait(process, [stdout, stderr], 64 * problem.n + (1 << 26))
            finally:
                if process.returncode is None:
                    _kill_tree(process.pid)
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(process.pid, signal.SIGKILL)
                process.wait()
            if stopped:
                return stopped
            if process.returncode:
                stderr.seek(max(os.fstat(stderr.fileno()).st_size - 2000, 0))
                last = stderr.read().decode(errors="replace").strip().rpartition("\n")[2]
                return Reply(fault="crash", detail=f"{_ended(process.returncode)}: {quoted(last, 200)}")
            stdout.seek(0)
            text = stdout.read().decode("utf-8-sig", errors="replace")
        with suppress(InputError):
            if isinstance(answer := parse_json(text), dict):
                return _reply(answer)
        return Reply(fault="unreadable-output", detail=f'printed {quoted(text)}, not {{"labels": [...]}}')

    def _wait(self, process: "subprocess.Popen[bytes]", outputs: list[IO[bytes]], limit: int) -> Reply | None:
        deadline = Deadline(self.timeout)
        while True:
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.02)
            if sum(os.fstat(output.fileno()).st_size for output in outputs) > limit:
                return Reply(fault="unreadable-output", detail=f"printed more than {limit >> 20} MiB")
            if process.returncode is not None:
                return None
            if deadline.expired():
                return _hang(self.timeout)

    def flags(self) -> list[str]:
        return ["--candidate-cmd", self.command]

    def close(self) -> None:
        """Nothing outlives a call."""


def load_function(name: str) -> Callable[[Problem], Any]:
    """`module:function`, with the module found from the working folder, or `path/file.py:function`."""
    module, _, function = name.rpartition(":")
    if not module or not function:
        raise InputError(f"the candidate is {quoted(name)}, but must be MODULE:FUNCTION")
    folder = str(Path(module).resolve().parent if module.endswith(".py") else Path.cwd())
    if folder not in sys.path:
        sys.path.insert(0, folder)
    try:
        with redirect_stdout(sys.stderr):
            names = runpy.run_path(module) if module.endswith(".py") else vars(importlib.import_module(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot import {quoted(module)}: {type(error).__name__}: {quoted(error, 200)}") from None
    if not callable(found := names.get(function)):
        raise InputError(f"{quoted(module)} has no function {quoted(function)}")
    return found  # type: ignore[no-any-return]


class _Children(threading.local):
    """This thread's child process, kept between calls, and the candidate that it serves."""

    token: str | None = None
    pid: int
    pipe: Connection


_child = _Children()


@dataclass(frozen=True)
class Function:
    """A Python function from a `Problem` to labels, or its name. It runs in a child process."""

    function: str | Callable[[Problem], Any]
    timeout: float
    token: str = field(default_factory=lambda: uuid.uuid4().hex)

    def __post_init__(self) -> None:
        if not callable(self._loaded()):
            raise InputError(f"the candidate {quoted(self.function)} is not a function")

    def _loaded(self) -> Callable[[Problem], Any]:
        return load_function(self.function) if isinstance(self.function, str) else self.function

    def __call__(self, problem: Problem) -> Reply:
        if _child.token != self.token:
            self._start()
        try:
            _child.pipe.send(problem)
            if _child.pipe.poll(self.timeout):
                reply: Reply = _child.pipe.recv()
                return reply
        except (EOFError, OSError):
            return Reply(fault="crash", detail=_ended(self._stop()))
        except BaseException:
            self._stop()
            raise
        self._stop()
        return _hang(self.timeout)

    def _start(self) -> None:
        self.close()
        function, (ours, theirs) = self._loaded(), Pipe()
        sys.stdout.flush()
        sys.stderr.flush()
        with warnings.catch_warnings(action="ignore"):  # forked, so that closures and lambdas work too
            pid = os.fork()
        if pid == 0:
            ours.close()
            _serve(function, theirs, self.timeout)
        theirs.close()
        _child.token, _child.pid, _child.pipe = self.token, pid, ours

    def _stop(self) -> int:
        _child.token = None
        _kill_tree(_child.pid)
        _child.pipe.close()
        return os.waitstatus_to_exitcode(os.waitpid(_child.pid, 0)[1])

    def close(self) -> None:
        if _child.token is not None:
            self._stop()

    def flags(self) -> list[str]:
        f: Any = self.function
        return ["--candidate", f if isinstance(f, str) else f"{f.__module__}:{getattr(f, '__name__', 'FUNCTION')}"]


def _serve(function: Callable[[Problem], Any], pipe: Connection, timeout: float) -> NoReturn:
    try:
        os.setsid()
        os.dup2(2, 1)  # what it prints must not end up in a report
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        for number in (signal.SIGALRM, signal.SIGTERM, signal.SIGINT):
            signal.signal(number, signal.SIG_DFL)
        while True:
            problem = pipe.recv()
            signal.alarm(int(timeout) + 5)  # in case the harness itself is killed while this hangs
            try:
                with redirect_stdout(sys.stderr):
                    reply = _reply(function(problem))
                pipe.send(reply)
            except BaseException as error:
                frame = traceback.extract_tb(error.__traceback__)[-1]
                where = f"{Path(frame.filename).name}, line {frame.lineno}"
                pipe.send(Reply(fault="crash", detail=f"raised {type(error).__name__}: {quoted(error, 200)} ({where})"))
            signal.alarm(0)
    finally:
        os._exit(1)
