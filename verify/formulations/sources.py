"""Where a model comes from: a function, a command or a file. Each gives a reply whose payload is a `Formulation`."""

import json
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from rangeclust.formats.files import FilePath, about
from rangeclust.formats.instance import to_instance
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError, MachineError, quoted
from rangeclust.verify.candidates.running import Command, Function, timeout_flags
from rangeclust.verify.execution.reply import Reply, abridged
from rangeclust.verify.formulations.formulation import InvalidModel
from rangeclust.verify.formulations.readers.built import SOLVER_SECONDS, UNREADABLE, read_model, solve_model
from rangeclust.verify.formulations.readers.files.command import model_from, text_of
from rangeclust.verify.formulations.readers.files.names import check_pattern
from rangeclust.verify.formulations.readers.text import read_text
from rangeclust.verify.instances.instance import argument


class ModelSource(Protocol):
    def model(self, problem: Problem, soft_timeout: float | None) -> Reply:
        """`soft_timeout` cuts the timeout short."""

    def solution(self, problem: Problem) -> Reply:
        """As `solve_model` gives it."""

    def flags(self) -> list[str]: ...
    def close(self) -> None: ...


class ModelFunction:
    """It runs in a process of its own. Its solver gets calls of its own, so that a hang there is not the model's."""

    def __init__(self, build: str | Callable[[Problem], Any], timeout: float) -> None:
        self._builder = Function(build, timeout, read_model)

    def model(self, problem: Problem, soft_timeout: float | None) -> Reply:
        return self._builder(argument(problem), soft_timeout and min(soft_timeout, self._builder.timeout))

    def solution(self, problem: Problem) -> Reply:
        return self._builder(argument(problem), self._builder.timeout + SOLVER_SECONDS, solve_model)

    def flags(self) -> list[str]:
        return ["--model", self._builder.flags()[1], *timeout_flags(self._builder.timeout)]

    def close(self) -> None:
        self._builder.close()


@dataclass(frozen=True)
class LocalModelFunction:
    """It runs in this process, which suits one instance."""

    build: Callable[[Problem], Any]

    def __post_init__(self) -> None:
        if not callable(self.build):
            raise InputError(f"the model must be given as a function that builds it, not {quoted(self.build)}")

    def model(self, problem: Problem, soft_timeout: float | None) -> Reply:
        return self._call(problem, read_model)

    def solution(self, problem: Problem) -> Reply:
        return self._call(problem, solve_model)

    def _call(self, problem: Problem, read: Callable[[Problem, Any], Reply]) -> Reply:
        try:
            return read(problem, self.build(argument(problem)))
        except (MachineError, MemoryError):
            raise
        except Exception as error:
            return Reply(
                fault="crash", detail=abridged("raised " + "".join(traceback.format_exception(error, limit=-2)))
            )

    def flags(self) -> list[str]:
        return []

    def close(self) -> None:
        """Nothing was started."""


def _from_text(problem: Problem, text: str, origin: str, x_names: str | None) -> Reply:
    try:
        return Reply(payload=read_text(problem, text, x_names))
    except InputError as error:
        return Reply(fault=UNREADABLE, detail=f"{origin}: {error}")
    except InvalidModel as error:
        return Reply(fault="invalid-model", detail=f"cannot be solved: {error}")


def _text_flags(x_names: str | None, timeout: float) -> list[str]:
    names = [] if x_names is None else ["--x", x_names]
    return [*names, *timeout_flags(timeout)]


@dataclass(frozen=True)
class ModelCommand:
    """It reads an instance as JSON, and prints LP or MPS, or writes it to `{lp}` or `{mps}`."""

    command: str
    timeout: float
    x_names: str | None = None

    def __post_init__(self) -> None:
        Command(self.command, self.timeout)  # for its checks

    def model(self, problem: Problem, soft_timeout: float | None) -> Reply:
        seconds = min(soft_timeout or self.timeout, self.timeout)
        output = model_from(self.command, json.dumps(to_instance(problem)) + "\n", seconds)
        return (
            output if isinstance(output, Reply) else _from_text(problem, output, "the command's output", self.x_names)
        )

    def solution(self, problem: Problem) -> Reply:
        return Reply()  # text has no solver of its own

    def flags(self) -> list[str]:
        return ["--model-cmd", self.command, *_text_flags(self.x_names, self.timeout)]

    def close(self) -> None:
        """Nothing outlives a call."""


@dataclass(frozen=True)
class ModelFile:
    """The model of one instance."""

    path: FilePath
    timeout: float  # only for the command that replays a failure
    x_names: str | None = None

    def model(self, problem: Problem, soft_timeout: float | None) -> Reply:
        with about(self.path):
            text = text_of(self.path)
        return _from_text(problem, text, str(self.path), self.x_names)

    def solution(self, problem: Problem) -> Reply:
        return Reply()

    def flags(self) -> list[str]:
        return ["--model-file", str(self.path), *_text_flags(self.x_names, self.timeout)]

    def close(self) -> None:
        """Nothing was started."""


def model_source(
    build: str | Callable[[Problem], Any] | None,
    command: str | None,
    path: FilePath | None,
    timeout: float,
    in_this_process: bool,
    x_names: str | None = None,
) -> ModelSource:
    """One of the first three must be given."""
    if x_names is not None:
        check_pattern(x_names)
    if command is not None:
        return ModelCommand(command, timeout, x_names)
    if path is not None:
        return ModelFile(path, timeout, x_names)
    assert build is not None
    return (
        LocalModelFunction(build) if in_this_process and not isinstance(build, str) else ModelFunction(build, timeout)
    )
