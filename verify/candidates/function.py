"""A candidate that is a Python function."""

import sys
import threading
import uuid
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from rangeclust.runtime.errors import InputError, quoted
from rangeclust.runtime.pickling import importable, modules_being_imported
from rangeclust.verify.execution.host import Host
from rangeclust.verify.execution.loading import split_name
from rangeclust.verify.execution.recipe import AnswerReader, Callee, Recipe, Request
from rangeclust.verify.execution.reply import Branch, Reply, hang, read_labels
from rangeclust.verify.execution.settings import changed_settings

_WARM_UP_TIMEOUTS = 3  # what a process's first call may take beyond its timeout


class Function:
    """A Python function from an instance to its answer, or its name. It runs in a process of its own.

    Calls share that process until `close`. There, `read(problem, answer)` turns what it returns into a `Reply`.
    The function is imported at once, so a bad name raises `InputError` here.
    """

    remembers = True

    def __init__(self, function: str | Callable[[Any], Any], timeout: float, read: AnswerReader = read_labels) -> None:
        if not isinstance(function, str) and not callable(function):
            raise InputError(f"the candidate {quoted(function)} is not a function")
        self.timeout = timeout
        self._name = function if isinstance(function, str) else _name_of(function)
        self._token = uuid.uuid4().hex
        self._unsendable: str | None = None
        self._branches: set[Branch] | None = None  # while its calls are traced
        if isinstance(function, str):
            function = _found_only_here(function) or function
        if isinstance(function, str):
            runner = _Runner(Recipe.of(function, read, {}))
            runner.started()
        else:
            try:
                runner = _faithful_runner(function, read)
            except InputError as error:
                self._unsendable = str(error)
                runner = _Runner(Callee(function, read))
                runner.started()
        self._source = runner.source
        self._own_runner: _Runner | None = runner

    def __call__(
        self, problem: Any, timeout: float | None = None, read: AnswerReader | None = None, seed: int | None = None
    ) -> Reply:
        request = Request(problem, read, seed, is_traced=self._branches is not None)
        timeout = self.timeout if timeout is None else timeout
        reply = self._runner().call(request, timeout, hurried=timeout < self.timeout)
        if self._branches is not None:
            self._branches |= reply.branches
        if reply.fault == "hang" and self._unsendable:
            note = f"It ran in a fork, which lacks this process's threads, because {self._unsendable}"
            return replace(reply, detail=f"{reply.detail}. {note}")
        return reply

    @contextmanager
    def tracing(self, branches: set[Branch]) -> Iterator[None]:
        """Add the branches that the calls in this block take."""
        self._branches = branches
        try:
            yield
        finally:
            self._branches = None

    def close(self) -> None:
        """End the function's process, so that the next call meets a fresh one."""
        self._runner().close()

    def flags(self) -> list[str]:
        """The flags of `rangeclust verify` that name this candidate."""
        return ["--candidate", self._name]

    def _runner(self) -> "_Runner":
        if self._own_runner:
            return self._own_runner
        if _visitor.token != self._token:
            _visitor.token, _visitor.runner = self._token, _Runner(self._source)
        return _visitor.runner

    def __getstate__(self) -> dict[str, Any]:
        if self._unsendable:
            raise InputError(f"the candidate runs only with one job and no scheduler, because {self._unsendable}")
        return vars(self) | {"_own_runner": None}


class _Visitor(threading.local):
    """A worker gets a new copy of a `Function` with each task. The copies share the runner that its thread keeps."""

    token: str | None = None
    runner: "_Runner"


_visitor = _Visitor()


def _name_of(function: object) -> str:
    return f"{getattr(function, '__module__', 'MODULE')}:{getattr(function, '__name__', 'FUNCTION')}"


def _found_only_here(name: str) -> Callable[[Any], Any] | None:
    """The named function, if its module is one that no other process can import, such as `__main__`."""
    module, attribute = split_name(name)
    for running in modules_being_imported():
        file = getattr(sys.modules[running], "__file__", None)
        if file and Path(file).resolve() == Path(module).resolve():
            module = running
    if module in sys.modules and not importable(module):
        found = getattr(sys.modules[module], attribute, None)
        return found if callable(found) else None
    return None


def _faithful_runner(function: Callable[[Any], Any], read: AnswerReader) -> "_Runner":
    """A runner whose fresh interpreter has the function as we have it. Raises `InputError` if there can be none."""
    runner = _Runner(Recipe.of(function, read, {}))
    if settings := changed_settings(runner.started().fingerprints):
        runner = _Runner(Recipe.of(function, read, settings))
        if lost := changed_settings(runner.started().fingerprints):
            raise InputError(f"{'.'.join(min(lost))} has changed since it was imported")
    return runner


class _Runner:
    """Keeps a host going, and decides how long a call may take. Its processes end when it is dropped."""

    def __init__(self, source: Recipe | Callee) -> None:
        self.source = source
        self._host: Host | None = None
        self._warm = False  # whether the present server has had a call
        self._has_answered = False
        self._has_hung = False  # although it was given all the time for warming up
        self._longest_warm_up = 0.0
        self._may_trace = True

    def started(self) -> Host:
        if self._host and self._host.broken:
            self._host.end()
            self._host = None
        if self._host is None:
            self._host = Host(self.source)
            weakref.finalize(self, self._host.end)
        if not self._host.serving:
            self._warm = False
            self._host.start_server()
        return self._host

    def call(self, request: Request, timeout: float, hurried: bool) -> Reply:
        """`hurried` means that the caller has cut the timeout short."""
        if request.is_traced and self._may_trace:
            reply = self._call(request, timeout, hurried=True)
            if reply.fault != "hang" or hurried:
                return reply
            # Tracing slows a call, so the hang may be ours. If it needs earlier calls, it comes again untraced.
            self._may_trace = False
        return self._call(replace(request, is_traced=False), timeout, hurried)

    def _call(self, request: Request, timeout: float, hurried: bool) -> Reply:
        host = self.started()
        if self._warm:
            return host.call(request, timeout)
        self._warm = True
        return self._first_call(host, request, timeout, hurried)

    def _first_call(self, host: Host, request: Request, timeout: float, hurried: bool) -> Reply:
        """It may be slow in ways that we cannot see to be start-up. That is forgiven if a repeat is in time."""
        generous = not self._has_hung and not (hurried and self._has_answered)
        extra = max(2 * self._longest_warm_up, _WARM_UP_TIMEOUTS * timeout if generous else 0)
        reply = host.call(request, timeout + extra)
        if reply.fault == "hang":
            self._has_hung = self._has_hung or not hurried
            return hang(timeout)
        self._has_answered = True
        if reply.seconds <= timeout or not host.serving:
            return reply
        repeat = host.call(request, timeout)
        if repeat.fault == "hang":
            self._has_hung = self._has_hung or not hurried
            return repeat
        self._longest_warm_up = max(self._longest_warm_up, reply.seconds)
        return replace(reply, seconds=repeat.seconds)

    def close(self) -> None:
        if self._host:
            self._host.stop_server()
