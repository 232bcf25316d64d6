"""A campaign: many instances through one check, with each kind of failure shrunk and saved."""

import pickle
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import chain, count, islice
from typing import Any, TypeAlias

from rangeclust.formats.files import FilePath, check_outputs
from rangeclust.formats.load import read_problem
from rangeclust.problems.deadline import Deadline
from rangeclust.problems.errors import InputError
from rangeclust.problems.numbers import to_count
from rangeclust.problems.problem import Problem
from rangeclust.verify.campaigns.failures import SHRINK_SECONDS, saved, shrink_last, stored_instances
from rangeclust.verify.campaigns.junit import write_junit
from rangeclust.verify.campaigns.report import Failure, Report, Tally
from rangeclust.verify.campaigns.trial import Trial
from rangeclust.verify.candidates.running import DEFAULT_TIMEOUT
from rangeclust.verify.cross_check import CrossCheck
from rangeclust.verify.executor import run_tasks
from rangeclust.verify.instances.exhaustive import every_instance, statement
from rangeclust.verify.instances.generate import generate
from rangeclust.verify.instances.scope import Scope

DEFAULT_CASES = 200
_BATCH_SECONDS = 0.3

Case: TypeAlias = tuple[str, Problem | int]  # a name, and an instance or the index that generates one
Batch: TypeAlias = tuple[dict[str, Tally], list[Failure]]


def campaign(
    scope: Scope | None = None,
    *,
    candidate: str | Callable[[Problem], Any] | None = None,
    candidate_cmd: str | None = None,
    cases: int | None = None,
    seed: int = 0,
    exhaustive: bool = False,
    metamorphic: bool = False,
    methods: Sequence[str] | None = None,
    time_limit: float | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    time_budget: float | None = None,
    fail_fast: bool = False,
    include: Sequence[FilePath] = (),
    out: FilePath | None = None,
    junit: FilePath | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[Report], None] | None = None,
) -> Report:
    """Check our methods, or a candidate, on generated instances. The arguments are `rangeclust verify`'s flags.

    Ctrl-C ends it with a report of the cases that were finished.
    """
    scope, started, budget = scope or Scope(), time.monotonic(), Deadline(time_budget)
    trial = Trial.of(
        scope,
        methods=methods,
        time_limit=time_limit,
        candidate=candidate,
        candidate_cmd=candidate_cmd,
        timeout=timeout,
        metamorphic=metamorphic,
        brief=exhaustive,
    )
    if parallel := jobs != 1 or scheduler is not None:
        _check_sendable(trial)
    check_outputs([junit], files := stored_instances(include, out))
    stored: list[Case] = [(str(path), problem) for path in files if scope.admits(problem := read_problem(path))]
    description, fresh = _fresh_cases(scope, seed, cases, exhaustive, endless=time_budget is not None)
    report = Report(description + (f"\nStored instances: {len(stored)}." if stored else ""), metamorphic=metamorphic)

    def batches() -> Iterator[list[Case]]:
        """Each is worth about `_BATCH_SECONDS`, so that sending costs little and progress is prompt."""
        pending = chain(stored, fresh)
        while True:
            rate = report.cases / max(time.monotonic() - started, 1)
            if not (batch := list(islice(pending, 1 + int(rate * _BATCH_SECONDS / max(jobs, 2)) * parallel))):
                return
            yield batch

    tasks = (partial(_check, trial, seed, batch) for batch in batches())
    try:
        with closing(trial), closing(run_tasks(tasks, jobs, scheduler)) as results:
            while not budget.expired() and not (fail_fast and report.failures) and (done := next(results, None)):
                _record(report, done, trial, out, min(SHRINK_SECONDS, budget.remaining() + 5))
                if progress:
                    progress(report)
            if exhaustive and budget.expired() and next(results, None):
                report.cut_short = "the time budget ended before the scope was covered"
    except KeyboardInterrupt:
        report.cut_short = "interrupted"
    report.seconds = time.monotonic() - started
    if junit:
        write_junit(report, junit)
    return report


def check_one(problem: Problem, trial: Trial, name: str, out: FilePath | None) -> tuple[CrossCheck, Report]:
    """One given instance, as it is: its check, and the same as a report."""
    with closing(trial):
        check, tally = trial(problem), Tally()
    tally.count(check)
    failures = [saved(Failure(name, problem, finding), trial, out) for finding in check.findings]
    return check, Report(f"The instance {name}.", {problem.objective: tally}, failures, metamorphic=trial.metamorphic)


def _check_sendable(trial: Trial) -> None:
    try:
        pickle.dumps(trial)
    except (pickle.PicklingError, AttributeError, TypeError):
        raise InputError("to run on other processes, the candidate must be a function that they can import") from None


def _fresh_cases(
    scope: Scope, seed: int, cases: int | None, exhaustive: bool, endless: bool
) -> tuple[str, Iterable[Case]]:
    to_count(seed, "seed")
    if exhaustive:
        if cases is not None or scope.families:
            raise InputError("an exhaustive run lists its whole scope, so it takes no number of cases and no families")
        return statement(scope), ((f"exhaustive case {i}", p) for i, p in enumerate(every_instance(scope, seed)))
    if cases is not None and to_count(cases, "cases") < 0:
        raise InputError(f"cases is {cases}, but cannot be negative")
    indices = islice(count(), DEFAULT_CASES if cases is None and not endless else cases)
    description = " ".join([f"Generated from seed {seed}, with up to {scope.max_n} values.", *scope.flags()])
    return description, ((f"case {i} of seed {seed}", i) for i in indices)


def _check(trial: Trial, seed: int, batch: list[Case]) -> Batch:
    tallies: dict[str, Tally] = {}
    failures = []
    for name, case in batch:
        problem = case if isinstance(case, Problem) else generate(trial.scope, seed, case)
        check = trial(problem)
        tallies.setdefault(problem.objective, Tally()).count(check)
        failures += [Failure(name, problem, finding) for finding in check.findings]
    return tallies, failures


def _record(report: Report, batch: Batch, trial: Trial, out: FilePath | None, seconds: float) -> None:
    """Count everything, but keep only the first failure of each kind, so that memory stays flat."""

    def kind(failure: Failure) -> tuple[str, str, str]:
        return failure.problem.objective, failure.finding.method, failure.finding.kind

    tallies, failures = batch
    for objective, tally in tallies.items():
        report.tallies.setdefault(objective, Tally()).add(tally)
    for failure in failures:
        if kind(failure) not in map(kind, report.failures):
            report.failures.append(failure)
            shrink_last(report.failures, trial, out, seconds)
