"""What happens to a failure: it is shrunk, saved, and tried first the next time."""

import hashlib
import json
import shlex
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rangeclust.formats.files import FilePath, about
from rangeclust.formats.instance import to_instance, write_instance
from rangeclust.problems.deadline import Deadline
from rangeclust.problems.errors import InputError
from rangeclust.problems.problem import Problem
from rangeclust.verify.campaigns.report import Failure
from rangeclust.verify.campaigns.shrink import Shrinker
from rangeclust.verify.campaigns.trial import Trial
from rangeclust.verify.instances.generate import generate

SHRINK_SECONDS = 60.0
_SMALL, _FRESH_STARTS = 6, 2000


def shrink_last(failures: list[Failure], trial: Trial, out: FilePath | None, seconds: float) -> None:
    """Shrink and save the list's last failure in place, so that Ctrl-C keeps the smallest found so far."""
    original = failures[-1]
    wanted = original.finding.method, original.finding.kind
    if original.finding.kind == "hang" and trial.candidate:  # each step that succeeds waits out the timeout
        seconds = min(seconds, max(2 * trial.candidate.timeout, 10))

    def fails(problem: Problem) -> bool:
        findings = trial(problem).findings if trial.scope.admits(problem) else ()
        if finding := next((f for f in findings if (f.method, f.kind) == wanted), None):
            failures[-1] = replace(original, problem=problem, finding=finding)
        return finding is not None

    shrinker, outcome = Shrinker(original.problem, fails, Deadline(seconds)), "until interrupted"
    try:
        minimal = shrinker.shrink()
        if minimal and shrinker.best.n > _SMALL >= (trial.scope.k or 1) and _restart(shrinker, trial):
            minimal = shrinker.shrink()
        outcome = "to a local minimum" if minimal else "until its time was up"
    finally:
        shrinking = f"shrunk from {original.problem.n} values {outcome}"
        failures[-1] = saved(replace(failures[-1], shrinking=shrinking), trial, out)


def _restart(shrinker: Shrinker, trial: Trial) -> bool:
    """A local minimum can be large where a small failure exists elsewhere, so look for one afresh."""
    scope = replace(trial.scope, objective=shrinker.best.objective, max_n=_SMALL)
    for index in range(_FRESH_STARTS):
        if shrinker.deadline.expired():
            break
        if shrinker.offer(generate(scope, -1, index)):
            return True
    return False


def saved(failure: Failure, trial: Trial, out: FilePath | None) -> Failure:
    """Write the instance into `out`, under a name that its content determines."""
    if out is None:
        return failure
    digest = hashlib.sha256(json.dumps(to_instance(failure.problem)).encode()).hexdigest()[:10]
    path = Path(out, f"failure-{failure.problem.objective}-{digest}.json")
    with about(out):
        path.parent.mkdir(parents=True, exist_ok=True)
    write_instance(failure.problem, path)
    return replace(failure, path=path, replay=shlex.join(["rangeclust", "verify", str(path), *trial.flags()]))


def stored_instances(include: Sequence[FilePath], out: FilePath | None) -> list[Path]:
    """Failures saved by earlier runs, then what the user adds."""
    if out is not None and Path(out).exists() and not Path(out).is_dir():
        raise InputError(f"{out} is not a folder, so failures cannot be saved in it")
    files = sorted(Path(out).glob("failure-*.json")) if out else []
    for path in map(Path, include):
        found = sorted(path.glob("*.json")) if path.is_dir() else [path]
        if not found:
            raise InputError(f"{path} holds no instance files")
        files += found
    return files
