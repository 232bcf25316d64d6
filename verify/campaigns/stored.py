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
from rangeclust.formats.instance import parse_json
from rangeclust.runtime.errors import InputError, printable
from rangeclust.verify.campaigns.cases import Case
from rangeclust.verify.campaigns.domains.domain import Domain
from rangeclust.verify.campaigns.reports.report import Failure
from rangeclust.verify.campaigns.trials.trial import Trial
from rangeclust.verify.instances.instance import document as document_of

EARLIER_CALLS = "earlier_calls"  # a key of format 2
SOLUTIONS = "solutions"  # a key of format 3


def saved(failure: Failure, trial: Trial, domain: Domain, out: FilePath | None) -> Failure:
    """The failure with its hints. Its instance goes into `out`, under a name that its content determines.

    If that fails, the result says why.
    """
    failure = replace(failure, hints=domain.hints(failure))
    if out is None:
        return failure
    document = document_of(failure.problem)
    if failure.earlier_calls:
        calls = list(map(document_of, failure.earlier_calls))
        document |= {"format": max(document["format"], 2), EARLIER_CALLS: calls}
    if failure.finding.is_sampled and failure.finding.labels is not None:
        document |= {"format": 3, SOLUTIONS: [failure.finding.labels]}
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
    if "--objective" not in flags:
        flags += domain.flags()
    return replace(failure, path=path, replay=shlex.join(["rangeclust", "verify", str(path), *flags]))


def saved_document(path: FilePath, only_with: Sequence[str] = ()) -> dict[str, Any]:
    """The JSON object in a file, or an empty one. With `only_with`, it is parsed only if it names such a key."""
    if Path(path).suffix != ".json":
        return {}
    with about(path):
        text, _ = decode(read_bytes(path))
        if only_with and not any(f'"{key}"' in text for key in only_with):
            return {}
        document = parse_json(text)
    return document if isinstance(document, dict) else {}


def listed(document: dict[str, Any], key: str) -> list[Any]:
    if not isinstance(entries := document.get(key, []), list):
        raise InputError(f'"{key}" must be a list')
    return entries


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


def stored_cases(domain: Domain, include: Sequence[FilePath], out: FilePath | None) -> tuple[list[Case], list[str]]:
    """The cases within the scope, and a note on each file that is not.

    What the user names must be checked, so a file, or a whole folder, that is out of scope is an error.
    """
    loaded = {path: domain.load(path, is_saved=True) for path in _saved_failures(out)}
    for named in include:
        files = {path: domain.load(path, is_saved=False) for path in _files_at(Path(named))}
        if all(isinstance(case, str) for case in files.values()):
            objection = next(iter(files.values()))
            raise InputError(printable(f"{named} is beyond the scope, so it would not be checked: {objection}"))
        loaded |= files
    notes = [
        f"Left out as beyond the scope: {path}, since {why}." for path, why in loaded.items() if isinstance(why, str)
    ]
    return [case for case in loaded.values() if isinstance(case, Case)], list(map(printable, notes))
