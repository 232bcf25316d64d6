"""Our own methods, against each other."""

from dataclasses import dataclass

from rangeclust.problems.problem import Problem
from rangeclust.verify.campaigns.reports.report import Report
from rangeclust.verify.campaigns.trials.trial import Trial, method_flags, settled, shortest
from rangeclust.verify.cross_check import CERTIFICATE, CrossCheck, checked_names, run_methods
from rangeclust.verify.instances.scope import SMALL_N

# Each is run in turn until two have proven the answer.
_IN_ORDER_OF_TRUST = ("brute", "runs", "subsets", "fast", "paper", "cpsat", "milp", CERTIFICATE)
_IN_ORDER_OF_REACH = ("fast", CERTIFICATE, "runs", "subsets", "brute", "paper", "cpsat")


@dataclass(frozen=True)
class MethodsTrial(Trial):
    """`methods` are those to run. None means all, or with `just_enough` as many as settle the answer."""

    methods: tuple[str, ...] | None
    time_limit: float | None
    just_enough: bool

    def __call__(self, problem: Problem, soft_timeout: float | None = None) -> CrossCheck:
        return settled(self.cross_check(problem, soft_timeout), soft_timeout)

    def cross_check(self, problem: Problem, soft_timeout: float | None) -> CrossCheck:
        time_limit = shortest(self.time_limit, soft_timeout)
        if self.methods is not None:
            return run_methods(problem, self.methods, time_limit)
        if soft_timeout is not None and problem.n > SMALL_N:
            return run_methods(problem, _IN_ORDER_OF_REACH, time_limit, just_enough=True)
        if self.just_enough:
            return run_methods(problem, _IN_ORDER_OF_TRUST, time_limit, just_enough=True)
        return run_methods(problem, checked_names(None), time_limit)

    def blank_report(self, description: str) -> Report:
        return Report(description)

    def flags(self) -> list[str]:
        return method_flags(self.methods, self.time_limit)
