"""Stored instances: saving a failure, and the files that a campaign tries first."""

import hashlib
import json
import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from rangeclust.formats.files import FilePath, about, decode, read_bytes, write_atomically
from rangeclust.formats.instance import instance_arguments, parse_json, to_instance
from rangeclust.formats.load import read_problem
from rangeclust.problems.objectives import OBJECTIVES, Objective
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError, printable
from rangeclust.verify.campaigns.cases import Case, given_case
from rangeclust.verify.campaigns.reports.hints import hints
from rangeclust.verify.campaigns.reports.report import Failure
from rangeclust.verify.campaigns.trials.trial import Trial
from rangeclust.verify.cross_check import PATIENT
from rangeclust.verify.instances.scope import Scope

_EARLIER_CALLS = "earlier_calls"  # a key of format 2
_SOLUTIONS = "solutions"  # a key of format 3


def saved(failure: Failure, trial: Trial, scope: Scope, out: FilePath | None) -> Failure:
    """The failure with its hints. Its instance goes into `out`, under a name that its content determines.

    If that fails, the result says why.
    """
    failure = replace(failure, hints=hints(failure, scope))
    if out is None:
        return failure
    document = to_instance(failure.problem)
    if failure.earlier_calls:
        document |= {"format": 2, _EARLIER_CALLS: list(map(to_instance, failure.earlier_calls))}
    if failure.finding.is_sampled and failure.finding.labels is not None:
        document |= {"format": 3, _SOLUTIONS: [failure.finding.labels]}
    text = json.dumps(document)
    digest = hashlib.sha256(text.encode()).hexdigest()[:10]
    name = re.sub(r"[^A-Za-z0-9-]+", "_", failure.problem.objective)[:60]  # a user's own may hold anything
    path = Path(out, f"failure-{name}-{digest}.json")
    try:
        with about(out):
            path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, text + "\n")
    except InputError as error:
        return replace(failure, unsaved=str(error))
    flags = trial.flags()
    if scope.is_own and "--objective" not in flags:  # a saved instance holds only its name
        flags += scope.flags()[:2]
    return replace(failure, path=path, replay=shlex.join(["rangeclust", "verify", str(path), *flags]))


def earlier_calls(path: FilePath, definition: Objective) -> tuple[Problem, ...]:
    """The calls that a saved failure needs before its instance. Any other file has none."""
    with about(path):
        return tuple(_problem(instance_arguments(call), definition) for call in _listed(path, _EARLIER_CALLS))


def saved_solutions(path: FilePath) -> list[Any]:
    """The labels on which a model failed, where they were found by sampling."""
    with about(path):
        return _listed(path, _SOLUTIONS)


def _listed(path: FilePath, key: str) -> list[Any]:
    if Path(path).suffix != ".json":
        return []
    text, _ = decode(read_bytes(path))
    document = parse_json(text) if f'"{key}"' in text else None
    if not isinstance(document, dict) or (key == _SOLUTIONS and document.get("format") != 3):
        return []
    if not isinstance(entries := document.get(key, []), list):
        raise InputError(f'"{key}" must be a list')
    return entries


def _problem(arguments: dict[str, Any], known: Objective) -> Problem:
    if arguments["objective"] == known.name:
        arguments["objective"] = known
    return Problem(**arguments)


def _own_objective_in(path: Path) -> str | None:
    """The name of the user's own objective that this instance file has, if it has one."""
    if path.suffix != ".json":
        return None
    with about(path):
        document = parse_json(decode(read_bytes(path))[0])
    name = document.get("objective") if isinstance(document, dict) and document.get("format") in (2, 3) else None
    return name if isinstance(name, str) and name not in OBJECTIVES else None


def stored_files(include: Sequence[FilePath], out: FilePath | None) -> list[Path]:
    """Failures saved by earlier runs, then what the user adds."""
    return [*_saved_failures(out), *(file for path in include for file in _files_at(Path(path)))]


def _saved_failures(out: FilePath | None) -> list[Path]:
    if out is None:
        return []
    with about(out):
        if Path(out).exists() and not Path(out).is_dir():
            raise InputError("it is not a folder, so failures cannot be saved in it")
        return sorted(Path(out).glob("failure-*.json"))


def _files_at(path: Path) -> list[Path]:
    files = sorted(path.glob("*.json")) if path.is_dir() else [path]
    if not files:
        raise InputError(f"{path} holds no instance files")
    return files


def stored_cases(
    trial: Trial, scope: Scope, generated: Scope, include: Sequence[FilePath], out: FilePath | None
) -> tuple[list[Case], list[str]]:
    """The cases within the scope, and a note on each file that is not.

    What the user names must be checked, so a file, or a whole folder, that is out of scope is an error. A saved
    failure must be within `generated` too, the scope of the generators: a candidate's may not suit a model.
    """
    cases: list[Case] = []
    notes: list[str] = []

    def leave_out(path: Path, objection: str) -> str:
        notes.append(printable(f"Left out as beyond the scope: {path}, since {objection}."))
        return objection

    def add(path: Path, is_saved: bool) -> str | None:
        own = _own_objective_in(path)
        if own and own not in scope.objectives:
            return leave_out(path, f"its objective is {own}, which only --objective MODULE:NAME can load")
        problem = read_problem(path, scope.objective if own else None)
        if objection := (generated if is_saved else scope).objection(problem):
            return leave_out(path, objection)
        # A thorough run may have saved it, and code that has since been mended may be slower.
        patience = (
            PATIENT if is_saved and (trial.timeout or generated is not scope) and problem.n > generated.max_n else None
        )
        calls, solutions = earlier_calls(path, problem.definition), tuple(saved_solutions(path))
        cases.append(
            replace(given_case(str(path), problem), earlier_calls=calls, solutions=solutions, patience=patience)
        )
        return None

    for path in _saved_failures(out):
        add(path, is_saved=True)
    for named in include:
        objections = [add(path, is_saved=False) for path in _files_at(Path(named))]
        if all(objections):
            raise InputError(printable(f"{named} is beyond the scope, so it would not be checked: {objections[0]}"))
    return cases, notes
