"""A candidate that is a program, in any language."""

import json
import re
import subprocess
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import ClassVar

from rangeclust.formats.instance import parse_json, to_instance
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.runtime.guard import machine_must
from rangeclust.runtime.posix import require_posix
from rangeclust.verify.candidates.plain import read_plain, to_plain
from rangeclust.verify.execution.logs import Excerpt
from rangeclust.verify.execution.reply import Reply, read_labels
from rangeclust.verify.execution.shell import OUTPUT_BYTES, Shell


def _to_json(problem: Problem) -> str:
    return json.dumps(to_instance(problem)) + "\n"


def _read_json(problem: Problem, text: str) -> Reply:
    with suppress(InputError):
        if isinstance(answer := parse_json(text), dict):
            return read_labels(problem, answer)
    return Reply(fault="unreadable-output", detail=f'printed {quoted(text)}, not {{"labels": [...]}}')


_FORMATS = {"json": (_to_json, _read_json), "plain": (to_plain, read_plain)}


@dataclass(frozen=True)
class Command:
    """A shell command that reads one instance on standard input and prints labels, as "json" or "plain" text."""

    command: str
    timeout: float
    format: str = "json"
    _shell: Shell = field(init=False, repr=False, compare=False)
    remembers: ClassVar[bool] = False  # each call is a process of its own

    def __post_init__(self) -> None:
        require_posix("running your command")
        if self.format not in _FORMATS:
            raise InputError(f"unknown candidate format {quoted(self.format)}: use {' or '.join(_FORMATS)}")
        if not self.command.strip():
            raise InputError("the candidate command is empty")
        if (program := re.match(r"\s*([\w./+-]+)(\s|$)", self.command)) and not _exists(program[1]):
            raise InputError(f"the candidate command {quoted(program[1])} was not found")
        vars(self)["_shell"] = Shell(self.command)

    def __call__(self, problem: Problem, timeout: float | None = None) -> Reply:
        write, read = _FORMATS[self.format]
        timeout = self.timeout if timeout is None else timeout
        output = Excerpt(first=OUTPUT_BYTES + 64 * problem.n, last=0)
        run = self._shell.run(write(problem), timeout, output, whole=True)
        if run.fault:
            return run
        return replace(read(problem, output.head.decode("utf-8-sig", errors="replace")), seconds=run.seconds)

    def flags(self) -> list[str]:
        """The flags of `rangeclust verify` that name this candidate."""
        flags = ["--candidate-cmd", self.command]
        return flags if self.format == "json" else [*flags, "--candidate-format", self.format]

    def close(self) -> None:
        self._shell.close()


def _exists(program: str) -> bool:
    """Judged by what the shell prints, since its exit code is lost where SIGCHLD is ignored."""
    with machine_must("start a shell"):
        return bool(subprocess.run(["/bin/sh", "-c", 'command -v "$1"', "sh", program], capture_output=True).stdout)
