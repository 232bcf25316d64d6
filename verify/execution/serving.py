"""Inside the candidate's process: loading the function, and answering calls."""

import inspect
import os
import pickle
import random
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from itertools import groupby, islice
from multiprocessing.connection import Connection
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from rangeclust.runtime.errors import InputError, MachineError
from rangeclust.runtime.pickling import is_users_file
from rangeclust.verify.execution.forking import Said
from rangeclust.verify.execution.recipe import Callee, Recipe, Request
from rangeclust.verify.execution.reply import UNTRACED_THREAD, Branch, Reply, abridged, require_sound_machine
from rangeclust.verify.execution.settings import fingerprint_modules

if TYPE_CHECKING:
    from rangeclust.verify.execution.tracing import Tracer

_SAMPLE_SECONDS = 0.02
_FRAMES_SEARCHED, _FRAMES_SHOWN = 1000, 8


def load(channel: Connection) -> Callee:
    """Ask for the recipe, and follow it."""
    channel.send((Said.WANTS_RECIPE, None))
    recipe: Recipe = channel.recv()
    try:
        callee = recipe.load()
    except BaseException as error:
        try:
            is_our_refusal = isinstance(error, InputError) and not _places(error)
            raise InputError(f"cannot import {recipe.title}: {error if is_our_refusal else _described(error)}")
        except (InputError, MachineError) as failure:
            channel.send((Said.FAILED, failure))
        os._exit(1)
    channel.send((Said.LOADED, fingerprint_modules()))
    return callee


def serve(channel: Connection, callee: Callee) -> NoReturn:
    channel.send((Said.READY, os.getpid()))
    tracer = None
    while True:
        request = channel.recv()
        if request.is_traced and tracer is None:
            tracer = _tracer(callee)
        channel.send((Said.BEGUN, None))
        try:
            channel.send_bytes(_answer(channel, callee, request, tracer if request.is_traced else None))
        except MachineError as error:
            channel.send((Said.FAILED, error))


def _tracer(callee: Callee) -> "Tracer | None":
    try:
        from rangeclust.verify.execution.tracing import Tracer
    except ImportError:  # as in a Python without sqlite3, which is no fault of the candidate's
        return None
    return Tracer(callee.function)


def _answer(channel: Connection, callee: Callee, request: Request, tracer: "Tracer | None") -> bytes:
    """The pickled message, since a reply that cannot be pickled is a crash too."""
    started = time.perf_counter()
    branches: set[Branch] = {UNTRACED_THREAD} if tracer and threading.active_count() > 1 else set()
    try:
        options = _seeded(callee, request.seed)
        with _reporting_start_up(channel) as start_up, tracer.tracing(branches) if tracer else nullcontext():
            started = time.perf_counter()
            answer = _call_and_end_its_forks(callee, request.argument, options)
            seconds = max(time.perf_counter() - started - sum(start_up), 0)
            reply = (request.read or callee.read)(request.argument, answer)
        return pickle.dumps((Said.REPLIED, replace(reply, seconds=seconds, branches=frozenset(branches))))
    except MachineError as error:
        raise MachineError(str(error)) from None  # a subclass may be unknown to the caller
    except BaseException as error:
        seconds = time.perf_counter() - started
        reply = Reply(fault="crash", detail=f"raised {_described(error)}")
        return pickle.dumps((Said.REPLIED, replace(reply, seconds=seconds, branches=frozenset(branches))))


def _call_and_end_its_forks(callee: Callee, argument: Any, options: dict[str, int]) -> Any:
    """A fork that leaves the function exits with a script's code. It shares our channel, and must not answer on it."""
    server, exit_code = os.getpid(), 0
    try:
        return callee.function(argument, **options)
    except SystemExit as leaving:
        exit_code = leaving.code if isinstance(leaving.code, int) else int(leaving.code is not None)
        raise
    except BaseException:
        exit_code = 1
        raise
    finally:
        if os.getpid() != server:
            os._exit(exit_code)


def _seeded(callee: Callee, seed: int | None) -> dict[str, int]:
    if seed is None:
        return {}
    random.seed(seed)
    np.random.seed(seed)
    with suppress(TypeError, ValueError):  # a built-in function has no signature
        if "seed" in inspect.signature(callee.function).parameters:
            return {"seed": seed}
    return {}


@contextmanager
def _reporting_start_up(channel: Connection) -> Iterator[list[float]]:
    """Look at this thread's stack now and then, and tell the caller of time spent importing or compiling."""
    calling, done = threading.get_ident(), threading.Event()
    spans: list[float] = []

    def sample() -> None:
        before = time.perf_counter()
        while not done.wait(_SAMPLE_SECONDS):
            now = time.perf_counter()
            if _is_starting_up(calling):
                spans.append(now - before)
                channel.send((Said.STARTING_UP, now - before))
            before = now

    sampler = threading.Thread(target=sample, daemon=True)
    sampler.start()
    try:
        yield spans
    finally:
        done.set()
        sampler.join()


def _is_starting_up(thread: int) -> bool:
    for frame, _ in islice(traceback.walk_stack(sys._current_frames()[thread]), _FRAMES_SEARCHED):
        file, function = frame.f_code.co_filename, frame.f_code.co_name
        if file.startswith("<frozen importlib") or ("/numba/" in file and "compile" in function):
            return True
    return False


def _described(error: BaseException) -> str:
    """The exception's whole text, its cause, and where in the user's code it was raised."""
    text = "".join(traceback.format_exception_only(error)).strip()
    if error.__cause__:
        text += "\ncaused by " + "".join(traceback.format_exception_only(error.__cause__)).strip()
    require_sound_machine(text)
    return abridged("\n".join([text, *_places(error)]))


def _places(error: BaseException) -> list[str]:
    """The place that raised, and then the user's own calls that led there."""
    frames = [
        frame
        for frame in reversed(traceback.extract_tb(error.__traceback__))
        if Path(frame.filename).parent != Path(__file__).parent and "importlib" not in frame.filename
    ]
    users = [frame for frame in frames[1:] if is_users_file(frame.filename)]
    places = [
        f"  at {Path(frame.filename).name}, line {frame.lineno}, in {frame.name}: {frame.line or ''}".rstrip(": ")
        for frame in [*frames[:1], *(users or frames[1:])]
    ]
    return [place for place, _ in groupby(places)][:_FRAMES_SHOWN]  # a recursion is shown once
