"""A model, against the truth about its problem."""

import zlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InputError
from rangeclust.verify.campaigns.reports.report import Failure, Report
from rangeclust.verify.campaigns.trials.options import TrialOptions
from rangeclust.verify.campaigns.trials.trial import (
    TooSlow,
    Trial,
    is_overstrained,
    method_flags,
    tolerance_flags,
)
from rangeclust.verify.cross_check import METHOD_SECONDS, CrossCheck
from rangeclust.verify.findings import UNDECIDED, Finding
from rangeclust.verify.formulations.check import ModelCheck, OracleOf, on_the_solver, undecided_check
from rangeclust.verify.formulations.decider import Undecided, start_afresh
from rangeclust.verify.formulations.explain import NAME, stated
from rangeclust.verify.formulations.formulation import InvalidModel
from rangeclust.verify.formulations.inquiry import Effort, Inquiry
from rangeclust.verify.formulations.readers.built import UNREADABLE
from rangeclust.verify.formulations.sources import ModelSource, model_source

ALONE = Effort(whole=2000, samples=300, seconds=15.0, listed=50_000, seeks_optimum=True)
IN_A_CAMPAIGN = Effort(whole=2000, samples=24, seconds=0.3)
HURRIED = Effort(whole=130, samples=24, seconds=0.12, listed=1100)
_EXPLAINING_SECONDS = 8.0
_SOLVED_EVERY = 10  # cases of a campaign: its own solver cannot fail a model, and takes longer than the check


@dataclass(frozen=True)
class ModelTrial(Trial):
    """`solutions` are priced first. `time_limit` is for Z3, on each instance."""

    source: ModelSource
    oracle_of: OracleOf
    optimum_only: bool
    allow_empty: bool
    tolerance: Fraction
    time_limit: float | None
    effort: Effort
    solutions: Sequence[Any] = ()

    @classmethod
    def of(cls, options: TrialOptions, oracle_of: OracleOf, is_alone: bool, in_this_process: bool) -> "ModelTrial":
        source = model_source(
            options.model, options.model_cmd, options.model_file, options.timeout, in_this_process, options.x_names
        )
        effort = ALONE if is_alone else IN_A_CAMPAIGN
        return cls(
            source, oracle_of, options.optimum_only, options.allow_empty, options.share, options.time_limit, effort
        )

    def given(self, solutions: Sequence[Any]) -> Trial:
        return replace(self, solutions=solutions)

    def __call__(self, problem: Any, soft_timeout: float | None = None) -> CrossCheck:
        try:
            check = self._check(problem, soft_timeout)
        except Undecided as reason:
            check = undecided_check(problem, reason)
        if soft_timeout is not None and any(remark.kind == UNDECIDED for remark in check.remarks):
            raise TooSlow(NAME)
        return check

    def _check(self, problem: Any, soft_timeout: float | None) -> CrossCheck:
        begun = self._begin(problem, self.effort if soft_timeout is None else HURRIED, soft_timeout, self.solutions)
        if isinstance(begun, Finding):
            return CrossCheck(problem, {}, (begun,), conclusive=True)
        model_check, inquiry = begun
        check = model_check.run(inquiry)
        if check.ok and inquiry.is_small and self._is_solved_too(inquiry):
            with suppress(Undecided):
                return replace(check, remarks=(*check.remarks, *self._on_its_solver(problem, inquiry)))
        return check

    def _begin(
        self, problem: Any, effort: Effort, soft_timeout: float | None, solutions: Sequence[Any]
    ) -> tuple[ModelCheck, Inquiry] | Finding:
        """Build the model. The finding is that it could not be built."""
        hurry = Deadline(soft_timeout)
        reply = self.source.model(problem, soft_timeout)
        if reply.fault == UNREADABLE:
            raise InputError(reply.detail)
        if soft_timeout is not None and is_overstrained(reply):
            raise TooSlow(NAME)
        if reply.fault:
            return Finding(reply.fault, NAME, f"the model {reply.detail}")
        seconds = METHOD_SECONDS if self.time_limit is None else self.time_limit
        if soft_timeout is not None:
            seconds = min(seconds, max(hurry.remaining(), soft_timeout / 2))
        effort = replace(effort, seconds=min(effort.seconds, seconds / 2))
        check = ModelCheck(problem, self.oracle_of, reply.payload, self.optimum_only, self.allow_empty, self.tolerance)
        try:
            return check, check.inquiry(effort, seconds, solutions)
        except InvalidModel as error:
            return Finding("invalid-model", NAME, f"the model cannot be solved: {error}")

    def _is_solved_too(self, inquiry: Inquiry) -> bool:
        return self.effort == ALONE or zlib.crc32(inquiry.pricing.oracle.seed.encode()) % _SOLVED_EVERY == 0

    def _on_its_solver(self, problem: Any, inquiry: Inquiry) -> tuple[Finding, ...]:
        reply = self.source.solution(problem)
        if reply.fault or reply.payload is None:  # it claims nothing
            return ()
        solver, x = reply.payload
        return on_the_solver(inquiry, solver, x and inquiry.pricing.oracle.fitted(x).at([]))

    def retry(self, problem: Any, failure: Failure, soft_timeout: float | None) -> CrossCheck:
        finding = None
        with suppress(InputError, Undecided):  # a model may be unreadable on an instance that only the shrinker makes
            finding = self._found_again(problem, failure, soft_timeout, in_full=False)
        return CrossCheck(problem, {}, (finding,) if finding else (), conclusive=False)

    def explain(self, failure: Failure) -> Failure:
        start_afresh()  # so that one seed gives one report, wherever the cases ran
        with suppress(TooSlow, Undecided):
            if finding := self._found_again(failure.problem, failure, _EXPLAINING_SECONDS, in_full=True):
                return replace(failure, finding=finding)
        return failure

    def _found_again(self, problem: Any, failure: Failure, soft_timeout: float | None, in_full: bool) -> Finding | None:
        """The failure's own solution is tried first, as far as it carries over to this instance."""
        finding = failure.finding
        carried = []
        if (finding.is_sampled or in_full) and finding.labels is not None:
            oracle = self.oracle_of(problem, self.allow_empty, Deadline(soft_timeout))
            carried = oracle.carried_over(failure.problem, finding.labels)
        effort = self.effort
        if finding.is_sampled:
            effort = HURRIED
        # A range problem's labels carry over well, so little else need be tried.
        if finding.is_sampled and carried and isinstance(problem, Problem):
            effort = replace(HURRIED, samples=4 if problem.n < failure.problem.n else 0, listed=0)
        if finding.kind == "hang":
            soft_timeout = None
        begun = self._begin(problem, effort, soft_timeout, carried)
        if isinstance(begun, Finding):
            return begun if begun.kind == finding.kind else None
        check, inquiry = begun
        fault = check.first_fault(inquiry, finding.kind)
        if fault is None:
            return None
        return check.explained(inquiry, fault) if in_full else stated(inquiry, fault)

    def blank_report(self, description: str) -> Report:
        return Report(description, tolerance=self.tolerance, model_check="optimum" if self.optimum_only else "prices")

    def flags(self) -> list[str]:
        flags = [*method_flags(None, self.time_limit), *self.source.flags(), *tolerance_flags(self.tolerance)]
        switches = {"--optimum-only": self.optimum_only, "--allow-empty": self.allow_empty}
        return [*flags, *(flag for flag, is_given in switches.items() if is_given)]

    def close(self) -> None:
        self.source.close()
