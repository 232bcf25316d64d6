"""A campaign: many instances through one check, with each kind of failure shrunk and saved."""

import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from rangeclust.formats.files import FilePath, check_outputs
from rangeclust.problems.exact.numbers import to_count
from rangeclust.runtime.deadline import Deadline, OutOfTime
from rangeclust.runtime.errors import InputError, MachineError, quoted
from rangeclust.verify.campaigns.cases import Case, CaseResult, Queue, check_batch
from rangeclust.verify.campaigns.domains.domain import Domain
from rangeclust.verify.campaigns.domains.ranges import RangeDomain
from rangeclust.verify.campaigns.plan import Plan, at_most, batches_of
from rangeclust.verify.campaigns.reports.junit import write_junit
from rangeclust.verify.campaigns.reports.report import Failure, Report, Tally
from rangeclust.verify.campaigns.shrinking.failures import LARGE_SHRINK_SECONDS, SHRINK_SECONDS, FailureStudy
from rangeclust.verify.campaigns.stored import saved, stored_cases, stored_files
from rangeclust.verify.campaigns.trials.options import TrialOptions
from rangeclust.verify.candidates.running import DEFAULT_TIMEOUT
from rangeclust.verify.execution.executor import run_tasks
from rangeclust.verify.instances.scope import SMALL_N, Scope
from rangeclust.verify.specs.spec import Spec

_REMEMBERED_CASES = 20_000
_OVERTIME_SECONDS = 5.0  # for shrinking a failure that is found as the budget ends


def campaign(
    scope: Scope | Spec | None = None,
    *,
    candidate: str | Callable[[Any], Any] | None = None,
    candidate_cmd: str | None = None,
    candidate_format: str = "json",
    model: str | Callable[[Any], Any] | None = None,
    model_cmd: str | None = None,
    x_names: str | None = None,
    optimum_only: bool = False,
    allow_empty: bool = False,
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

    `scope` restricts the range problems that are drawn, or is the `Spec` of any other problem.
    Ctrl-C, or a fault of the machine, ends it with a report of the cases that were finished.
    """
    options = TrialOptions(
        candidate=candidate,
        candidate_cmd=candidate_cmd,
        candidate_format=candidate_format,
        model=model,
        model_cmd=model_cmd,
        x_names=x_names,
        optimum_only=optimum_only,
        allow_empty=allow_empty,
        metamorphic=metamorphic,
        methods=methods,
        tolerance=tolerance,
        time_limit=time_limit,
        timeout=timeout,
    )
    plan = Plan(
        cases=cases, seed=seed, thorough=thorough, exhaustive=exhaustive, time_budget=time_budget, fail_fast=fail_fast
    )
    check_outputs([junit], stored_files(include, out))
    domain = _domain(scope, options, plan)
    report = _Campaign(domain, options, plan, include, out).run(jobs, scheduler, progress)
    report.is_of_a_spec = isinstance(scope, Spec)
    if junit:
        write_junit(report, junit)
    return report


def _domain(scope: Scope | Spec | None, options: TrialOptions, plan: Plan) -> Domain:
    if isinstance(scope, Spec):
        from rangeclust.verify.campaigns.domains.specs import SpecDomain  # it loads Z3 and Hypothesis

        return SpecDomain(scope)
    if scope is not None and not isinstance(scope, Scope):
        raise InputError(f"a campaign is about a Scope or a Spec, not {quoted(scope)}")
    return RangeDomain.of(scope or Scope(), options, plan)


class _Campaign:
    """Counts everything, but keeps only the first failure of each kind, so that memory stays flat."""

    def __init__(
        self, domain: Domain, options: TrialOptions, plan: Plan, include: Sequence[FilePath], out: FilePath | None
    ) -> None:
        self._started, self._budget = time.monotonic(), Deadline(plan.seconds)
        self._domain, self._plan, self._out = domain, plan, out
        draw = domain.draw(plan, self._budget)
        self._trial = domain.trial(options, plan.search)
        stored, notes = stored_cases(domain, include, out)
        if stored:
            notes.insert(0, f"Stored instances: {len(stored)}.")
        self._cases, self._planner = chain(stored, draw.cases), draw.planner
        self._report = self._trial.blank_report("\n".join([draw.description, *notes]))
        self._report.search = plan.search
        self._history: deque[Case] = deque(maxlen=_REMEMBERED_CASES if self._trial.remembers else 0)

    def run(self, jobs: int, scheduler: str | None, progress: Callable[[Report], None] | None) -> Report:
        report, budget = self._report, self._budget
        is_parallel = to_count(jobs, "jobs") != 1 or scheduler is not None
        batches = batches_of(Queue(self._cases), report, jobs if is_parallel else None)
        if self._planner:
            batches = chain(batches, at_most(self._plan.cases, self._planner.batches()))
        tasks = (partial(check_batch, self._trial, batch) for batch in batches)
        results = run_tasks(tasks, jobs, scheduler, budget, prompt=self._planner is not None)
        try:
            with closing(self._trial), closing(results):
                while not budget.expired() and not self._has_failed_fast and (done := next(results, None)):
                    self._record(done)
                    if progress:
                        progress(report)
                if self._plan.exhaustive and budget.expired() and next(results, None):
                    report.cut_short = "the time budget ended before the scope was covered"
        except KeyboardInterrupt:
            report.cut_short = "interrupted"
        except OutOfTime:
            report.cut_short = "the time budget ended while the cluster had no workers"
        except (MachineError, MemoryError) as error:
            report.cut_short = str(error) or "this machine ran out of memory"
        report.trace.finish()
        report.untried = self._planner.left_untried() if self._planner else 0
        report.seconds = time.monotonic() - self._started
        return report

    @property
    def _has_failed_fast(self) -> bool:
        return self._plan.fail_fast and bool(self._report.failures)

    def _record(self, results: list[CaseResult]) -> None:
        report = self._report
        for result in results:
            if self._planner:
                self._planner.record(result)
            if result.tally is None:
                continue
            report.tallies.setdefault(result.objective, Tally()).add(replace(result.tally, seconds=result.seconds))
            report.trace.add(result.branches, result.n)
            report.keep_remarks(result.remarks)
            for failure in result.failures:
                if _kind(failure) not in map(_kind, report.failures):
                    report.failures.append(failure)
                    self._study_last(result.case)
            if self._has_failed_fast:
                return
            self._history.append(result.case)

    def _study_last(self, case: Case) -> None:
        failures = self._report.failures
        is_large = failures[-1].problem.n > SMALL_N
        seconds = LARGE_SHRINK_SECONDS if is_large else SHRINK_SECONDS
        seconds = min(seconds, self._budget.remaining() + _OVERTIME_SECONDS)
        study = FailureStudy(failures, self._trial, self._domain, case.soft_timeout, seconds)
        try:
            study.run(self._history)
        finally:
            failures[-1] = saved(failures[-1], self._trial, self._domain, self._out)
            self._trial.close()


def _kind(failure: Failure) -> tuple[str, str, str]:
    return failure.problem.objective, failure.finding.method, failure.finding.kind
