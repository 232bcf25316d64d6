"""Standard output, standard error, progress and exit codes."""

import json
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import Any

from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import printable

PROVEN, DISAGREEMENT, BAD_INPUT, INCONCLUSIVE, INFEASIBLE = range(5)


def exit_code(statuses: Collection[str]) -> int:
    if not {*statuses} <= {"optimal", "infeasible"}:
        return INCONCLUSIVE
    return PROVEN if "optimal" in statuses else INFEASIBLE


def show(result: object) -> None:
    try:
        print(result, flush=True)
    except BrokenPipeError:  # the reader has seen enough; the exit code still tells the result
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def show_json(document: Any) -> None:
    show(json.dumps(document))


def note(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


@contextmanager
def progress(status: str) -> Iterator[Callable[[str], None]]:
    """While the work lasts, show a status and the time: a live line in a terminal, a line each 15 s in a log.

    It yields a function that changes the status.
    """
    started, done = time.monotonic(), threading.Event()

    def update(text: str) -> None:
        nonlocal status
        status = text

    def line() -> str:
        return printable(f"{status} ({time.monotonic() - started:.0f} s)")

    def report() -> None:
        if not sys.stderr.isatty():
            while not done.wait(15):
                note(line())
        elif not done.wait(1):
            from rich.console import Console
            from rich.text import Text

            with Console(stderr=True).status(Text(line())) as spinner:
                while not done.wait(0.2):
                    spinner.update(Text(line()))

    thread = threading.Thread(target=report, daemon=True)
    thread.start()
    try:
        yield update
    finally:
        done.set()
        thread.join()


@contextmanager
def interrupt_ends(deadline: Deadline) -> Iterator[None]:
    """The first Ctrl-C ends the time limit, so the best partition so far is kept. The second aborts."""

    def interrupted(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        os.write(2, b"interrupted: finishing with what is known (Ctrl-C again aborts)\n")
        deadline.expire()

    before = signal.signal(signal.SIGINT, interrupted)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
