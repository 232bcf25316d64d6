"""Which instances a campaign tries, and in what batches."""

import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass

from rangeclust.problems.exact.numbers import to_count
from rangeclust.runtime.deadline import to_seconds
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.campaigns.cases import Case, Queue
from rangeclust.verify.campaigns.reports.report import Report, Search

THOROUGH_SECONDS = 60.0
_BATCH_SECONDS = 0.3


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Each is a flag of `rangeclust verify`."""

    cases: int | None
    seed: int
    thorough: bool
    exhaustive: bool
    time_budget: float | None
    fail_fast: bool

    def __post_init__(self) -> None:
        to_count(self.seed, "seed")
        if self.exhaustive and self.thorough:
            raise InputError("a run is exhaustive or thorough, not both")
        if self.cases is not None:
            vars(self)["cases"] = checked_cases(self.cases)
        if self.time_budget is not None:
            vars(self)["time_budget"] = to_seconds(self.time_budget, "the time budget")

    @property
    def seconds(self) -> float | None:
        return THOROUGH_SECONDS if self.thorough and self.time_budget is None else self.time_budget

    @property
    def search(self) -> Search | None:
        if self.exhaustive:
            return "exhaustive"
        if self.thorough:
            return "thorough"
        if self.cases != 0:
            return "default"
        return None


def checked_cases(cases: object) -> int:
    """No run reaches `sys.maxsize` cases, and `islice` takes no more."""
    count = to_count(cases, "cases")
    if count < 0:
        raise InputError(f"cases is {quoted(count)}, but cannot be negative")
    return min(count, sys.maxsize)


def batches_of(queue: Queue, report: Report, jobs: int | None) -> Iterator[list[Case]]:
    """For workers, each is worth about `_BATCH_SECONDS`, so that sending costs little and progress is prompt."""
    started = time.monotonic()
    while queue:
        if jobs is None:
            yield queue.take(1, keep_together=False)
        else:
            cases_a_second = report.cases / max(time.monotonic() - started, 1)
            yield queue.take(1 + int(cases_a_second * _BATCH_SECONDS) // max(jobs, 2))


def at_most(cases: int | None, batches: Iterator[list[Case]]) -> Iterator[list[Case]]:
    for batch in batches:
        if cases is not None:
            batch = batch[:cases]
            cases -= len(batch)
        if not batch:
            return
        yield batch
