"""A campaign: many instances through one check, with each kind of failure shrunk and saved."""

import hashlib
import json
import shlex
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain, count, islice, takewhile
from pathlib import Path
from typing import TypeAlias

from rangeclust.formats.files import FilePath, about
from rangeclust.formats.instance import to_instance, write_instance
from rangeclust.formats.load import read_problem
from rangeclust.problems.deadline import Deadline
from rangeclust.problems.errors import InputError
from rangeclust.problems.numbers import to_count
from rangeclust.problems.problem import Problem
from rangeclust.verify.checker import Checker
from rangeclust.verify.cross_check import CrossCheck
from rangeclust.verify.executor import run_tasks
from rangeclust.verify.generate import generate
from rangeclust.verify.report import Failure, Report, Tally
from rangeclust.verify.scope import Scope

DEFAULT_CASES = 200

Case: TypeAlias = Problem | int  # an instance, or the index that generates one
Batch: TypeAlias = tuple[dict[str, Tally], list[Failure]]


def campaign(
    scope: Scope | None = None,
    *,
    cases: int | None = None,
    seed: int = 0,
    methods: Sequence[str] | None = None,
    time_limit: float | None = None,
    time_budget: float | None = None,
    include: Sequence[FilePath] = (),
    out: FilePath | None = None,
    fail_fast: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[Report], None] | None = None,
) -> Report:
    """Check generated instances. The arguments are the flags of `rangeclust verify`.

    Ctrl-C ends it with a report of the cases that were finished.
    """
    scope, started, budget = scope or Scope(), time.monotonic(), Deadline(time_budget)
    checker = Checker.of(methods, time_limit)
    if cases is None and time_budget is None:
        cases = DEFAULT_CASES
    if cases is not None and to_count(cases, "cases") < 0:
        raise InputError(f"cases is {cases}, but cannot be negative")
    files = [(str(path), read_problem(path)) for path in _instance_files(include, out)]
    stored: list[tuple[str, Case]] = [(name, problem) for name, problem in files if scope.admits(problem)]
    report = Report(f"Seed {to_count(seed, 'seed')}, up to {scope.max_n} values")
    fresh: Iterable[tuple[str, Case]] = ((f"case {i} of seed {seed}", i) for i in islice(count(), cases))
    report.scope += f", and {len(stored)} stored instances." if stored else "."

    batches: Iterable[list[tuple[str, Case]]] = chain(
        ([case] for case in stored), _batches(fresh, serial=jobs == 1 and not scheduler)
    )
    tasks = (partial(_check, checker, scope, seed, batch) for batch in batches)
    try:
        with closing(run_tasks(takewhile(lambda _: not budget.expired(), tasks), jobs, scheduler)) as results:
            for tallies, failures in results:
                for objective, tally in tallies.items():
                    report.tallies.setdefault(objective, Tally()).add(tally)
                for failure in failures:
                    if all(_kind(failure) != _kind(known) for known in report.failures):
                        report.failures.append(saved(failure, checker, out))
                if progress:
                    progress(report)
                if budget.expired() or (fail_fast and failures):
                    break
    except KeyboardInterrupt:
        report.cut_short = "interrupted"
    report.seconds = time.monotonic() - started
    return report


def check_one(problem: Problem, checker: Checker, name: str, out: FilePath | None) -> tuple[CrossCheck, Report]:
    """One given instance, as it is: its check, and the same as a report."""
    check, tally = checker(problem), Tally()
    tally.count(check)
    failures = [saved(Failure(name, problem, finding), checker, out) for finding in check.findings]
    return check, Report(f"The instance {name}.", {problem.objective: tally}, failures)


def _instance_files(include: Sequence[FilePath], out: FilePath | None) -> list[Path]:
    """Failures saved by earlier runs, then what the user adds."""
    files = sorted(Path(out).glob("failure-*.json")) if out else []
    for path in map(Path, include):
        found = sorted(path.glob("*.json")) if path.is_dir() else [path]
        if not found:
            raise InputError(f"{path} holds no instance files")
        files += found
    return files


def _batches(cases: Iterable[tuple[str, Case]], *, serial: bool) -> Iterator[list[tuple[str, Case]]]:
    """Batches grow as the run does: short runs report promptly, and long ones spend little on sending."""
    cases = iter(cases)
    for sent in count():
        if not (batch := list(islice(cases, 1 if serial else min(1 + sent // 20, 60)))):
            return
        yield batch


def _check(checker: Checker, scope: Scope, seed: int, batch: list[tuple[str, Case]]) -> Batch:
    tallies: dict[str, Tally] = {}
    failures = []
    for name, case in batch:
        problem = case if isinstance(case, Problem) else generate(scope, seed, case)
        check = checker(problem)
        tallies.setdefault(problem.objective, Tally()).count(check)
        failures += [Failure(name, problem, finding) for finding in check.findings]
    return tallies, failures


def _kind(failure: Failure) -> tuple[str, str, str]:
    return failure.problem.objective, failure.finding.method, failure.finding.kind


def saved(failure: Failure, checker: Checker, out: FilePath | None) -> Failure:
    """Write the instance into `out`, under a name that its content determines."""
    if out is None:
        return failure
    digest = hashlib.sha256(json.dumps(to_instance(failure.problem)).encode()).hexdigest()[:10]
    path = Path(out, f"failure-{failure.problem.objective}-{digest}.json")
    with about(out):
        path.parent.mkdir(parents=True, exist_ok=True)
    write_instance(failure.problem, path)
    return replace(failure, path=path, replay=shlex.join(["rangeclust", "verify", str(path), *checker.flags()]))
