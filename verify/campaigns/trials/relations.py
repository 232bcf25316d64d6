"""Metamorphic relations, which need no oracle: on a candidate, or on our own methods."""

from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from rangeclust.methods.solve import solve
from rangeclust.methods.table import METHODS
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import CostError, MachineError
from rangeclust.verify.campaigns.reports.report import Report
from rangeclust.verify.campaigns.trials.trial import (
    CandidateCalls,
    Trial,
    method_flags,
    settled,
    shortest,
    tolerance_flags,
)
from rangeclust.verify.candidates import judge
from rangeclust.verify.candidates.running import Command, Function
from rangeclust.verify.cross_check import CERTIFICATE, METHOD_SECONDS, CrossCheck, upper
from rangeclust.verify.findings import Finding
from rangeclust.verify.instances.scope import Scope
from rangeclust.verify.metamorphic.check import Opinion, Subject, check_relations


@dataclass(frozen=True)
class CandidateRelationsTrial(CandidateCalls):
    """The related instances keep to `scope`."""

    candidate: Command | Function
    scope: Scope
    tolerance: Fraction

    def __call__(self, problem: Problem, soft_timeout: float | None = None) -> CrossCheck:
        subject = partial(self._opinion, soft_timeout)
        return settled(check_relations(problem, {judge.NAME: subject}, self.scope, self.tolerance), soft_timeout)

    def _opinion(self, soft_timeout: float | None, problem: Problem) -> Opinion:
        outcome = judge.scored(problem, self.reply(problem, soft_timeout), self.tolerance)
        return outcome if isinstance(outcome, Finding) else outcome[1]

    def rehearse(self, problem: Problem, soft_timeout: float | None = None) -> None:
        self(problem, soft_timeout)

    def blank_report(self, description: str) -> Report:
        return Report(description, metamorphic=True, tolerance=self.tolerance)

    def flags(self) -> list[str]:
        return [*self.candidate_flags(), *tolerance_flags(self.tolerance), "--metamorphic", *self.scope.flags()]


@dataclass(frozen=True)
class MethodRelationsTrial(Trial):
    """With no `methods`, it tests `auto`."""

    methods: tuple[str, ...] | None
    time_limit: float | None
    scope: Scope

    def __call__(self, problem: Problem, soft_timeout: float | None = None) -> CrossCheck:
        time_limit = shortest(self.time_limit, soft_timeout)
        subjects: dict[str, Subject] = {name: partial(_opinion, name, time_limit) for name in self.methods or ["auto"]}
        return settled(check_relations(problem, subjects, self.scope, Fraction(0)), soft_timeout)

    def blank_report(self, description: str) -> Report:
        return Report(description, metamorphic=True)

    def flags(self) -> list[str]:
        return [*method_flags(self.methods, self.time_limit), "--metamorphic", *self.scope.flags()]


def _opinion(method: str, time_limit: float | None, problem: Problem) -> Opinion:
    if method == CERTIFICATE or (method != "auto" and METHODS[method].refusal(problem)):
        return None
    try:
        solution = solve(problem, method, METHOD_SECONDS if time_limit is None else time_limit)
    except (MachineError, MemoryError, CostError):
        raise
    except Exception as error:
        return Finding("crash", method, f"{method} raised {type(error).__name__}: {error}")
    rests_on_a_claim = solution.caveat and problem.definition.is_own
    return upper(solution) if solution.proven and not rests_on_a_claim else None
