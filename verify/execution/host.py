"""The processes behind a candidate function, seen from the caller. `forking.py` describes them."""

import contextvars
import os
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from multiprocessing import Pipe
from multiprocessing.connection import Connection, wait
from typing import Any

import cloudpickle

from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError, MachineError, quoted
from rangeclust.runtime.guard import Guard, machine_must
from rangeclust.runtime.pickling import dumps
from rangeclust.runtime.posix import require_posix
from rangeclust.verify.execution import forking
from rangeclust.verify.execution.forking import OBITUARY, Said
from rangeclust.verify.execution.logs import Relay
from rangeclust.verify.execution.processes import start_python
from rangeclust.verify.execution.reaper import kill_group
from rangeclust.verify.execution.recipe import Callee, Recipe, Request
from rangeclust.verify.execution.reply import Reply, crash, ending, hang
from rangeclust.verify.execution.settings import Fingerprints

START_UP_SECONDS = 120.0  # for an import, and for the imports and compilation within one call
_OBITUARY_SECONDS = 10.0


class Host:
    """A keeper, and at most one server. From a `Callee`, the keeper is a fork of this process."""

    def __init__(self, source: Recipe | Callee) -> None:
        require_posix("running your function in a process of its own")
        self.fingerprints: Fingerprints = {}
        self._source = source
        self._owner = os.getpid()
        self._server: int | None = None
        self._channel: Connection | None = None
        self._ended = False
        with machine_must("start the candidate's process"):
            self._control, theirs = socket.socketpair()
            self._control.setblocking(True)
            self._guard = Guard()
            self._output = Relay()
            with theirs:
                if isinstance(source, Recipe):
                    self._python = start_python(forking.__name__, theirs.fileno(), self._output.writing)
                    self._keeper = self._python.pid
                    self._guard.watch(self._keeper, "TERM")
                else:
                    self._keeper = self._fork(source, theirs)

    def _fork(self, callee: Callee, theirs: socket.socket) -> int:
        def fork() -> int:
            if pid := self._guard.fork("TERM"):
                return pid
            try:
                self._control.close()
                os.setsid()
                os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
                os.dup2(self._output.writing, 1)
                os.dup2(self._output.writing, 2)
                forking.main(theirs.detach(), callee)
            finally:
                os._exit(1)

        # GNU OpenMP keeps a team for each thread that has used it. A new thread has none for the fork to wait on.
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(contextvars.copy_context().run, fork).result()

    @property
    def serving(self) -> bool:
        return self._server is not None

    @property
    def broken(self) -> bool:
        """Whether it can start no more servers. With none running, any news is of the keeper's or template's death."""
        return self._ended or (not self.serving and bool(wait([self._control], 0)))

    def start_server(self) -> None:
        """Raises `InputError` if the function cannot be loaded."""
        try:
            with machine_must("start the candidate's process"):
                self._channel, theirs = Pipe()
                with theirs:
                    socket.send_fds(self._control, [b"!"], [theirs.fileno()])
                self._await_server(self._channel)
        except BaseException:
            self.end()
            raise

    def _await_server(self, channel: Connection) -> None:
        loading: Recipe | None = None
        while not self.serving:
            try:
                said, content = self._receive(START_UP_SECONDS)
            except (EOFError, TimeoutError) as error:
                if loading is None:
                    raise MachineError("this machine could not start the candidate's process") from None
                if isinstance(error, TimeoutError):
                    raise InputError(f"cannot import {loading.title}: it takes over {START_UP_SECONDS:g} s") from None
                code = self._obituary()[1]
                failure = MachineError if code == -signal.SIGKILL else InputError  # as when memory runs out
                raise failure(f"cannot import {loading.title}: its process {ending(code)}") from None
            if said is Said.WANTS_RECIPE:
                assert isinstance(self._source, Recipe)
                loading = self._source
                channel.send(loading)
            elif said is Said.LOADED:
                self.fingerprints, loading = content, None
            else:
                self._server = content

    def call(self, request: Request, seconds: float) -> Reply:
        """Ask the server, and wait `seconds` beyond what it spends starting up. A hang or a death ends the server."""
        started = time.perf_counter()
        try:
            try:
                return self._exchange(request, seconds)
            except TimeoutError:
                self.stop_server()
                return hang(seconds)
            except (EOFError, ConnectionError):
                return replace(crash(ending(self.stop_server())), seconds=time.perf_counter() - started)
        except BaseException:
            self.end()
            raise

    def _exchange(self, request: Request, seconds: float) -> Reply:
        assert self._channel
        self._channel.send_bytes(_pickled(request))
        self._receive(START_UP_SECONDS)  # the clock starts once the request has arrived
        due, start_up = self._now() + seconds, 0.0
        while True:
            said, content = self._receive(due + min(start_up, START_UP_SECONDS) - self._now())
            if said is Said.REPLIED:
                reply: Reply = content
                return reply
            start_up += content

    def _receive(self, seconds: float) -> tuple[Said, Any]:
        """The next message. The control socket tells of a death even if the dead one's children hold the channel."""
        assert self._channel
        if self._channel not in self._wait([self._channel, self._control], seconds):
            raise EOFError
        try:
            said, content = self._channel.recv()
        except OSError:  # it died within a message
            raise EOFError from None
        if said is Said.FAILED:
            raise content
        return said, content

    def _wait(self, sources: list[Any], seconds: float) -> list[Any]:
        """The sources that are ready, as soon as one is. Until then, what the function prints is passed on."""
        due = self._now() + seconds
        while True:
            ready = wait([*sources, self._output.reading], min(max(due - self._now(), 0), 3600))
            self._output.pass_on()
            if ready := [source for source in ready if source in sources]:
                return ready
            if self._now() >= due:
                raise TimeoutError

    def _now(self) -> float:
        """A clock that stands still while our own standard error holds the function up."""
        return time.monotonic() - self._output.seconds_writing

    def stop_server(self) -> int | None:
        """Kill the server, if there is one, with all that it started. Returns its exit code, if that is known."""
        server, self._server = self._server, None
        if server is None:
            return None
        assert self._channel
        try:
            kill_group(server)
            self._channel.close()
            pid, code = self._obituary()
            self._output.flush()
        except BaseException:
            self.end()
            raise
        if pid == server:
            return code
        self.end()
        return None

    def _obituary(self) -> tuple[int | None, int | None]:
        with suppress(ConnectionError):
            if wait([self._control], _OBITUARY_SECONDS) and (notice := self._control.recv(OBITUARY.size)):
                pid, code = OBITUARY.unpack(notice)
                return pid, code
        return None, None

    def end(self) -> None:
        """Kill every process. A fork of the owner leaves them alone."""
        if self._ended or os.getpid() != self._owner:
            return
        self._ended = True
        self._server = None
        with suppress(ProcessLookupError):
            os.kill(self._keeper, signal.SIGTERM)
        self._control.close()  # this ends a keeper that is too young to heed the signal
        if self._channel:
            self._channel.close()
        if isinstance(self._source, Recipe):
            self._python.wait()
        else:
            with suppress(ChildProcessError):  # where SIGCHLD is ignored
                os.waitpid(self._keeper, 0)
        self._guard.dismiss()
        self._output.close()


def _pickled(request: Request) -> bytes:
    """A spec's data may be of a class that only a test module has. Only a `Problem` is spared the search."""
    if isinstance(request.argument, Problem):
        return bytes(cloudpickle.dumps(request, protocol=4))
    try:
        return dumps(request)
    except Exception as error:  # an object's own pickling may raise anything
        raise InputError(
            f"an instance must go to the function's process, but cannot be pickled: {quoted(error, 200)}"
        ) from None
