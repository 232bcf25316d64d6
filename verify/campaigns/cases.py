"""One case of a campaign, and checking a batch of them. A batch is what a worker gets."""

import time
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import count, islice
from typing import Any

from rangeclust.verify.campaigns.reports.report import Failure, Tally
from rangeclust.verify.campaigns.trials.trial import TooSlow, Trial
from rangeclust.verify.cross_check import CrossCheck
from rangeclust.verify.execution.reply import Branch
from rangeclust.verify.findings import BEYOND_PRECISION
from rangeclust.verify.instances.generators.generate import follows, generate
from rangeclust.verify.instances.generators.large import NoInstance
from rangeclust.verify.instances.instance import AnyInstance
from rangeclust.verify.instances.scope import Scope


@dataclass(frozen=True)
class Case:
    """`make` builds the instance where it is needed, so a case is cheap to send and to keep."""

    name: str
    make: Callable[[], AnyInstance]
    earlier_calls: tuple[AnyInstance, ...] = ()  # to be made first, in a fresh process
    solutions: tuple[Any, ...] = ()  # to be priced first
    is_given: bool = False  # by the user, so it is never set aside
    follows: bool = False  # it must run in the process of the case before it
    soft_timeout: float | None = None  # as in `Trial`
    is_traced: bool = False  # for the branches that a candidate function takes
    group: Hashable = None  # for the planner that asked for it


def _itself(problem: AnyInstance) -> AnyInstance:
    return problem


def given_case(name: str, problem: AnyInstance) -> Case:
    return Case(name, partial(_itself, problem), is_given=True)


def generated_cases(scope: Scope, seed: int) -> Iterator[Case]:
    for index in count():
        yield Case(f"case {index} of seed {seed}", partial(generate, scope, seed, index), follows=follows(scope, index))


class Queue:
    """Cases that are taken a batch at a time."""

    def __init__(self, cases: Iterable[Case]) -> None:
        self._cases = iter(cases)
        self._next = next(self._cases, None)

    def __bool__(self) -> bool:
        return self._next is not None

    def take(self, size: int, keep_together: bool = True) -> list[Case]:
        """`size` cases, if so many are left, and then those that must follow them."""
        if self._next is None:
            return []
        batch = [self._next, *islice(self._cases, size - 1)]
        self._next = next(self._cases, None)
        while keep_together and self._next is not None and self._next.follows:
            batch.append(self._next)
            self._next = next(self._cases, None)
        return batch


@dataclass
class CaseResult:
    """What came of one case. It has no tally if the scope had no such instance."""

    case: Case
    objective: str = ""
    n: int = 0
    tally: Tally | None = None
    failures: list[Failure] = field(default_factory=list)
    seconds: float = 0.0
    remarks: list[Failure] = field(default_factory=list)
    branches: frozenset[Branch] = frozenset()


def check_batch(trial: Trial, batch: list[Case]) -> list[CaseResult]:
    return [_check(trial, case) for case in batch]


def _check(trial: Trial, case: Case) -> CaseResult:
    started = time.perf_counter()
    try:
        problem = case.make()
    except NoInstance:
        return CaseResult(case, seconds=time.perf_counter() - started)
    result = CaseResult(case, problem.objective, problem.n, tally := Tally())
    branches: set[Branch] = set()
    try:
        with trial.tracing(branches) if case.is_traced else nullcontext():
            check = after_calls(trial.given(case.solutions), case.earlier_calls, problem, case.soft_timeout)
    except TooSlow as too_slow:
        tally.too_slow[too_slow.who] += 1
    else:
        if not case.is_given and any(remark.kind == BEYOND_PRECISION for remark in check.remarks):
            tally.remarks[BEYOND_PRECISION] += 1
        else:
            tally.count(check)
        result.branches = frozenset(branches)
        result.remarks = [Failure(case.name, problem, remark) for remark in check.remarks]
        for finding in check.findings:
            result.failures.append(Failure(case.name, problem, finding, earlier_calls=case.earlier_calls))
    result.seconds = time.perf_counter() - started
    return result


def after_calls(
    trial: Trial, earlier_calls: Sequence[AnyInstance], problem: AnyInstance, soft_timeout: float | None = None
) -> CrossCheck:
    """The trial of an instance. With earlier calls, in a fresh process that has answered only those."""
    if earlier_calls and trial.remembers:
        trial.close()
        for earlier in earlier_calls:
            with suppress(TooSlow):
                trial.rehearse(earlier, soft_timeout)
    return trial(problem, soft_timeout)
