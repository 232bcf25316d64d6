"""A model, against the definition of its problem."""

from dataclasses import dataclass, replace

from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError
from rangeclust.verify.campaigns.reports.report import Failure, Report
from rangeclust.verify.campaigns.trials.trial import Trial, method_flags, tolerance_flags
from rangeclust.verify.cross_check import CrossCheck
from rangeclust.verify.formulations.check import ModelCheck


@dataclass(frozen=True)
class ModelTrial(Trial):
    check: ModelCheck

    def __call__(self, problem: Problem, patience: float | None = None) -> CrossCheck:
        return self.check(problem)

    def retry(self, problem: Problem, failure: Failure, patience: float | None) -> CrossCheck:
        try:
            return replace(self.check, runs_solver=False)(problem)
        except InputError:  # a model may be unreadable on an instance that only the shrinker makes
            return CrossCheck(problem, {}, (), conclusive=False)

    def explain(self, failure: Failure) -> Failure:
        findings = replace(self.check, explaining=True)(failure.problem).findings
        return next((replace(failure, finding=f) for f in findings if f.kind == failure.finding.kind), failure)

    def blank_report(self, description: str) -> Report:
        mode = "optimum" if self.check.optimum_only else "prices"
        return Report(description, tolerance=self.check.tolerance, model_check=mode)  # type: ignore[arg-type]

    def flags(self) -> list[str]:
        check = self.check
        return [*method_flags(None, check.time_limit), *check.flags(), *tolerance_flags(check.tolerance)]

    def close(self) -> None:
        self.check.source.close()
