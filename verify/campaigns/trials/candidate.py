"""A candidate, against our methods."""

from dataclasses import dataclass, replace
from fractions import Fraction

from rangeclust.methods import runs
from rangeclust.methods.table import METHODS
from rangeclust.problems.problem import Problem
from rangeclust.verify.campaigns.reports.report import Report
from rangeclust.verify.campaigns.trials.methods import MethodsTrial
from rangeclust.verify.campaigns.trials.trial import CandidateCalls, settled, tolerance_flags
from rangeclust.verify.candidates.judge import judge
from rangeclust.verify.candidates.running import Command, Function
from rangeclust.verify.cross_check import CrossCheck
from rangeclust.verify.findings import ON_THE_CLAIM, Finding

_MOST_FOR_BRUTE = 11  # beyond that, another method is quicker
_MOST_TO_TEST_THE_CLAIM = 13  # each further value doubles the calls of the cost


@dataclass(frozen=True)
class CandidateTrial(CandidateCalls):
    """With `one_reference`, the candidate is the second opinion, so that the time goes to more cases."""

    candidate: Command | Function
    references: MethodsTrial
    tolerance: Fraction
    one_reference: bool

    def __call__(self, problem: Problem, soft_timeout: float | None = None) -> CrossCheck:
        reply = self.reply(problem, soft_timeout)
        references = self.references
        if self.one_reference:
            references = replace(references, methods=(*_quickest(problem), runs.NAME))
        check = judge(references.cross_check(problem, soft_timeout), reply, self.tolerance)
        return check if soft_timeout is None else settled(_trusting_the_claim(check), soft_timeout)

    def rehearse(self, problem: Problem, soft_timeout: float | None = None) -> None:
        self.reply(problem, soft_timeout)

    def blank_report(self, description: str) -> Report:
        return Report(description, tolerance=self.tolerance)

    def flags(self) -> list[str]:
        return [*self.references.flags(), *self.candidate_flags(), *tolerance_flags(self.tolerance)]


def _quickest(problem: Problem) -> list[str]:
    """The one method that proves the optimum soonest, if any is worth the wait."""
    if problem.definition.runs and problem.n > _MOST_TO_TEST_THE_CLAIM:
        return []
    order = ("brute",) if problem.n <= _MOST_FOR_BRUTE else ("fast", "subsets", "brute", "cpsat")
    return [name for name in order if not METHODS[name].refusal(problem)][:1]


def _trusting_the_claim(check: CrossCheck) -> CrossCheck:
    """The small cases have tested the claim. On a large one, matching the best runs passes, with a remark."""
    in_runs = check.solutions.get(runs.NAME)
    if check.conclusive or check.findings or in_runs is None or not in_runs.proven:
        return check
    remark = Finding(ON_THE_CLAIM, runs.NAME, f"the only reference here rests on {runs.CLAIM}")
    return replace(check, conclusive=True, remarks=(remark,))
