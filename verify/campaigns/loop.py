"""A campaign: many instances through one check, with each kind of failure shrunk and saved."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any

from rangeclust.formats.files import FilePath, check_outputs
from rangeclust.problems.exact.numbers import to_count
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline, OutOfTime
from rangeclust.runtime.errors import InputError, MachineError
from rangeclust.verify.campaigns.cases import Case, CaseResult, Queue, check_batch, generated_cases, given_case
from rangeclust.verify.campaigns.climb import Climb, largest_n
from rangeclust.verify.campaigns.reports.junit import write_junit
from rangeclust.verify.campaigns.reports.report import DEFAULT_CASES, Failure, Report, Tally
from rangeclust.verify.campaigns.shrinking.failures import LARGE_SHRINK_SECONDS, SHRINK_SECONDS, study_last
from rangeclust.verify.campaigns.stored import stored_cases, stored_files
from rangeclust.verify.campaigns.trials.trial import Trial
from rangeclust.verify.candidates.running import DEFAULT_TIMEOUT
from rangeclust.verify.execution.executor import run_tasks
from rangeclust.verify.instances.generators.exhaustive import every_instance, statement
from rangeclust.verify.instances.model_scope import for_models
from rangeclust.verify.instances.scope import SMALL_N, Scope

THOROUGH_SECONDS = 60.0
_BATCH_SECONDS = 0.3
_REMEMBERED_CASES = 20_000
_OVERTIME_SECONDS = 5.0  # for shrinking a failure that is found as the budget ends


def campaign(
    scope: Scope | None = None,
    *,
    candidate: str | Callable[[Problem], Any] | None = None,
    candidate_cmd: str | None = None,
    candidate_format: str = "json",
    model: str | Callable[[Problem], Any] | None = None,
    model_cmd: str | None = None,
    optimum_only: bool = False,
    cases: int | None = None,
    seed: int = 0,
    thorough: bool = False,
    exhaustive: bool = False,
    metamorphic: bool = False,
    tolerance: Any = 0,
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
    """Check our methods, a candidate or a model on generated instances. The arguments are `rangeclust verify`'s flags.

    Ctrl-C, or a fault of the machine, ends it with a report of the cases that were finished.
    """
    scope, started = scope or Scope(), time.monotonic()
    if thorough and time_budget is None:
        time_budget = THOROUGH_SECONDS
    budget = Deadline(time_budget)
    _check_plan(scope, seed, cases, thorough, exhaustive)
    check_outputs([junit], stored_files(include, out))
    given_scope, has_model = scope, model is not None or model_cmd is not None
    if has_model and not exhaustive:
        scope = for_models(scope, thorough)
    climbs = thorough and not has_model
    trial = Trial.of(
        scope,
        methods=methods,
        time_limit=time_limit,
        candidate=candidate,
        candidate_cmd=candidate_cmd,
        candidate_format=candidate_format,
        timeout=timeout,
        tolerance=tolerance,
        metamorphic=metamorphic,
        brief=exhaustive,
        thorough=thorough,
        model=model,
        model_cmd=model_cmd,
        optimum_only=optimum_only,
    )
    is_parallel = jobs != 1 or scheduler is not None
    stored, notes = stored_cases(replace(trial, scope=given_scope), include, out)
    description = statement(scope) if exhaustive else _description(scope, seed, climbs)
    lines = [description, f"Stored instances: {len(stored)}."] if stored else [description]
    report = trial.blank_report("\n".join([*lines, *notes]))
    report.search = "exhaustive" if exhaustive else "thorough" if thorough else "default" if cases != 0 else None

    climb = Climb(scope, seed, float(time_budget or 0), budget, DEFAULT_CASES) if climbs else None
    fresh = [] if climbs else _fresh_cases(scope, seed, cases, exhaustive, endless=time_budget is not None)
    batches = _batches(Queue(chain(stored, fresh)), report, jobs if is_parallel else None)
    if climb:
        batches = chain(batches, _at_most(cases, climb.batches()))
    tasks = (partial(check_batch, trial, batch) for batch in batches)
    recorder = _Recorder(report, trial, out, budget, climb)
    try:
        with closing(trial), closing(run_tasks(tasks, jobs, scheduler, budget, prompt=climbs)) as results:
            while not budget.expired() and not (fail_fast and report.failures) and (done := next(results, None)):
                recorder.record(done, fail_fast)
                if progress:
                    progress(report)
            if exhaustive and budget.expired() and next(results, None):
                report.cut_short = "the time budget ended before the scope was covered"
    except KeyboardInterrupt:
        report.cut_short = "interrupted"
    except OutOfTime:
        report.cut_short = "the time budget ended while the cluster had no workers"
    except (MachineError, MemoryError) as error:
        report.cut_short = str(error) or "this machine ran out of memory"
    report.seconds = time.monotonic() - started
    if junit:
        write_junit(report, junit)
    return report


def _check_plan(scope: Scope, seed: int, cases: int | None, thorough: bool, exhaustive: bool) -> None:
    to_count(seed, "seed")
    if exhaustive and thorough:
        raise InputError("a run is exhaustive or thorough, not both")
    if exhaustive and (cases is not None or scope.families):
        raise InputError("an exhaustive run lists its whole scope, so it takes no number of cases and no families")
    if cases is not None and to_count(cases, "cases") < 0:
        raise InputError(f"cases is {cases}, but cannot be negative")


def _description(scope: Scope, seed: int, climbs: bool) -> str:
    most = largest_n(scope) if climbs else scope.max_n
    sizes = f"climbing towards {most:,} values" if climbs else f"with up to {most} values"
    return " ".join([f"Generated from seed {seed}, {sizes}.", *scope.flags()])


def _fresh_cases(scope: Scope, seed: int, cases: int | None, exhaustive: bool, endless: bool) -> Iterable[Case]:
    if exhaustive:
        return (given_case(f"exhaustive case {i}", problem) for i, problem in enumerate(every_instance(scope, seed)))
    return islice(generated_cases(scope, seed), DEFAULT_CASES if cases is None and not endless else cases)


def _batches(queue: Queue, report: Report, jobs: int | None) -> Iterator[list[Case]]:
    """For workers, each is worth about `_BATCH_SECONDS`, so that sending costs little and progress is prompt."""
    started = time.monotonic()
    while queue:
        if jobs is None:
            yield queue.take(1, keep_together=False)
        else:
            cases_a_second = report.cases / max(time.monotonic() - started, 1)
            yield queue.take(1 + int(cases_a_second * _BATCH_SECONDS / max(jobs, 2)))


def _at_most(cases: int | None, batches: Iterator[list[Case]]) -> Iterator[list[Case]]:
    for batch in batches:
        if cases is not None:
            batch = batch[:cases]
            cases -= len(batch)
        if not batch:
            return
        yield batch


class _Recorder:
    """Counts everything, but keeps only the first failure of each kind, so that memory stays flat."""

    def __init__(
        self, report: Report, trial: Trial, out: FilePath | None, budget: Deadline, climb: Climb | None
    ) -> None:
        self._report, self._trial, self._out, self._budget, self._climb = report, trial, out, budget, climb
        self._history: deque[Case] = deque(maxlen=_REMEMBERED_CASES if trial.remembers else 0)

    def record(self, results: list[CaseResult], fail_fast: bool) -> None:
        report = self._report
        for result in results:
            if self._climb:
                self._climb.record(result)
            if result.tally is None:
                continue
            report.tallies.setdefault(result.objective, Tally()).add(replace(result.tally, seconds=result.seconds))
            report.keep_remarks(result.remarks)
            for failure in result.failures:
                if _kind(failure) not in map(_kind, report.failures):
                    report.failures.append(failure)
                    self._study_last(result.case)
            if fail_fast and report.failures:
                return
            self._history.append(result.case)

    def _study_last(self, case: Case) -> None:
        is_large = self._report.failures[-1].problem.n > SMALL_N
        seconds = min(
            LARGE_SHRINK_SECONDS if is_large else SHRINK_SECONDS, self._budget.remaining() + _OVERTIME_SECONDS
        )
        study_last(self._report.failures, self._trial.within(case.patience), self._history, self._out, seconds)


def _kind(failure: Failure) -> tuple[str, str, str]:
    return failure.problem.objective, failure.finding.method, failure.finding.kind
