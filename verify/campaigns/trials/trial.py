"""What a campaign does with each instance: cross-check our methods, judge a candidate, or test relations."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from rangeclust.formats.files import FilePath
from rangeclust.formats.instance import json_number
from rangeclust.methods import runs
from rangeclust.methods.solve import solve
from rangeclust.methods.table import METHODS
from rangeclust.problems.exact.numbers import to_fraction
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import CostError, InputError, MachineError, quoted
from rangeclust.verify.campaigns.reports.report import ON_THE_CLAIM, Report
from rangeclust.verify.candidates import judge
from rangeclust.verify.candidates.running import DEFAULT_TIMEOUT, Command, Function, Reply
from rangeclust.verify.cross_check import CERTIFICATE, PATIENT, CrossCheck, checked_names, run_methods, upper
from rangeclust.verify.findings import Finding
from rangeclust.verify.instances.scope import SMALL_N, Scope
from rangeclust.verify.metamorphic.check import Opinion, Subject, check_relations

if TYPE_CHECKING:
    from rangeclust.verify.formulations.check import ModelCheck

# Run in turn until two have proven the answer.
REFERENCE = ("brute", "runs", "subsets", "fast", "paper", "cpsat", "milp", CERTIFICATE)
_WHILE_CLIMBING = ("fast", CERTIFICATE, "runs", "subsets", "brute", "paper", "cpsat")
_MOST_FOR_BRUTE = 11  # beyond that, another method is quicker
_MOST_TO_TEST_THE_CLAIM = 13  # with a candidate; each further value doubles the calls of the cost
_OUT_OF_MEMORY = re.compile(r"MemoryError|bad_alloc|OutOfMemory|out of memory|allocation of .* failed|SIGKILL|code 137")


class TooSlow(Exception):
    """A trial ran out of patience, or of memory. `who` is "candidate" or "references"."""

    def __init__(self, who: str) -> None:
        self.who = who


@dataclass(frozen=True)
class Trial:
    """`methods` are the built-in ones to run. None means all, or just enough if `brief`.

    With `patience`, the instance may be beyond anyone's reach: each call gets that many seconds at most, and one
    that needs more raises `TooSlow` and is no finding.
    """

    scope: Scope
    methods: tuple[str, ...] | None
    time_limit: float | None
    candidate: Command | Function | None
    metamorphic: bool
    brief: bool
    tolerance: Fraction = Fraction(0)
    patience: float | None = None
    thorough: bool = False
    model: "ModelCheck | None" = None

    @classmethod
    def of(
        cls,
        scope: Scope,
        *,
        methods: Sequence[str] | None = None,
        time_limit: float | None = None,
        candidate: str | Callable[[Problem], Any] | None = None,
        candidate_cmd: str | None = None,
        candidate_format: str = "json",
        timeout: float = DEFAULT_TIMEOUT,
        tolerance: Any = 0,
        metamorphic: bool = False,
        brief: bool = False,
        thorough: bool = False,
        model: str | Callable[[Problem], Any] | None = None,
        model_cmd: str | None = None,
        model_file: FilePath | None = None,
        optimum_only: bool = False,
        in_this_process: bool = False,
    ) -> "Trial":
        Deadline(time_limit)  # for its check of the number
        if not 0 < timeout < 10**6:
            raise InputError(f"the timeout is {timeout}, but must be between 0 and 1,000,000 seconds")
        share = to_fraction(tolerance, "the tolerance")
        if share < 0:
            raise InputError(f"the tolerance is {quoted(tolerance)}, but cannot be negative")
        subjects = [candidate, candidate_cmd, model, model_cmd, model_file]
        if sum(subject is not None for subject in subjects) > 1:
            raise InputError("give one candidate or one model: a function, a command or a file")
        if any(source is not None for source in (model, model_cmd, model_file)):
            if metamorphic or methods is not None:
                raise InputError("a model is checked against the definition, so it takes no methods and no relations")
            from rangeclust.verify.formulations.check import ModelCheck
            from rangeclust.verify.formulations.sources import model_source

            source = model_source(model, model_cmd, model_file, timeout, in_this_process)
            model_check = ModelCheck(source, optimum_only, share, time_limit)
            return cls(scope, None, time_limit, None, False, brief, share, model=model_check)
        if optimum_only:
            raise InputError("optimum-only is for a model")
        if share and candidate is None and candidate_cmd is None:
            raise InputError("a tolerance is for a candidate or a model: the built-in methods must be exact")
        if candidate_format != "json" and candidate_cmd is None:
            raise InputError("a candidate format is for a candidate command")
        names = None if methods is None else checked_names(methods)
        subject: Command | Function | None = None
        if candidate is not None:
            subject = Function(candidate, timeout)
        if candidate_cmd is not None:
            subject = Command(candidate_cmd, timeout, candidate_format)
        return cls(
            scope, names, time_limit, subject, metamorphic, brief or subject is not None, share, thorough=thorough
        )

    def __call__(self, problem: Problem) -> CrossCheck:
        if self.model:
            return self.model(problem)
        if self.metamorphic:
            check = check_relations(problem, self._subjects(), self.scope, self.tolerance)
        elif self.candidate:
            reply = self._reply(problem)
            check = judge.judge(self._references(problem), reply, self.tolerance)
            if self.patience is not None:
                check = _trusting_the_claim(check)
        else:
            check = self._references(problem)
        if self.patience is not None and not check.conclusive and not check.findings:
            raise TooSlow("references")
        return check

    def within(self, patience: float | None) -> "Trial":
        """The same trial, on the same candidate process."""
        return replace(self, patience=patience)

    def for_shrinking(self) -> "Trial":
        """The same trial, less the work that cannot yield a failure."""
        return replace(self, model=self.model and replace(self.model, runs_solver=False))

    def explaining(self) -> "Trial":
        """The same trial, but it takes the time to explain a model's fault."""
        return replace(self, model=self.model and replace(self.model, explaining=True))

    def _references(self, problem: Problem) -> CrossCheck:
        time_limit = self._time_limit()
        if self.methods is not None:
            return run_methods(problem, self.methods, time_limit)
        is_climbing = self.patience is not None and problem.n > SMALL_N
        if self.candidate and self.thorough:  # the candidate is the second opinion, and the time goes to more cases
            return run_methods(problem, [*_quickest(problem), runs.NAME], time_limit)
        if is_climbing:
            return run_methods(problem, _WHILE_CLIMBING, time_limit, just_enough=True)
        return run_methods(
            problem, REFERENCE if self.brief else checked_names(None), time_limit, just_enough=self.brief
        )

    def _time_limit(self) -> float | None:
        return min((limit for limit in (self.time_limit, self.patience) if limit is not None), default=None)

    def _reply(self, problem: Problem) -> Reply:
        assert self.candidate is not None
        if self.patience is None:
            return self.candidate(problem)
        reply = self.candidate(problem, min(self.patience, self.candidate.timeout))
        if reply.fault == "hang" or (reply.fault == "crash" and _OUT_OF_MEMORY.search(reply.detail)):
            raise TooSlow(judge.NAME)
        return reply

    def _subjects(self) -> dict[str, Subject]:
        if self.candidate:
            return {judge.NAME: self._candidates_opinion}
        return {name: partial(self._methods_opinion, name) for name in self.methods or ["auto"]}

    def _candidates_opinion(self, problem: Problem) -> Opinion:
        outcome = judge.scored(problem, self._reply(problem), self.tolerance)
        return outcome if isinstance(outcome, Finding) else outcome[1]

    def _methods_opinion(self, name: str, problem: Problem) -> Opinion:
        if name == CERTIFICATE or (name != "auto" and METHODS[name].refusal(problem)):
            return None
        time_limit = self._time_limit()
        try:
            solution = solve(problem, name, PATIENT if time_limit is None else time_limit)
        except (MachineError, MemoryError, CostError):
            raise
        except Exception as error:
            return Finding("crash", name, f"{name} raised {type(error).__name__}: {error}")
        return upper(solution) if solution.proven and not (solution.caveat and problem.definition.is_own) else None

    def blank_report(self, description: str) -> Report:
        report = Report(description, metamorphic=self.metamorphic, tolerance=self.tolerance)
        if self.model:
            report.model_check = "optimum" if self.model.optimum_only else "prices"
        return report

    def flags(self) -> list[str]:
        """The flags of `rangeclust verify` that repeat this check."""
        flags = ["--methods", ",".join(self.methods)] if self.methods else []
        if self.time_limit is not None and self.time_limit < math.inf:
            flags += ["--time-limit", f"{self.time_limit:g}"]
        if self.candidate:
            flags += self.candidate.flags()
            if self.candidate.timeout != DEFAULT_TIMEOUT:
                flags += ["--timeout", f"{self.candidate.timeout:g}"]
        if self.model:
            flags += self.model.flags()
        if self.tolerance:
            flags += ["--tolerance", str(json_number(self.tolerance))]
        if self.metamorphic:
            flags += ["--metamorphic", *self.scope.flags()]
        elif self.scope.is_own:  # a saved instance holds only its name
            flags += self.scope.flags()[:2]
        return flags

    @property
    def remembers(self) -> bool:
        """Whether an answer can depend on earlier calls."""
        return self.candidate is not None and self.candidate.remembers

    def rehearse(self, problem: Problem) -> None:
        """Make the calls that a trial of this instance makes, for their effect on the candidate alone."""
        assert self.candidate is not None
        if self.metamorphic:
            check_relations(problem, self._subjects(), self.scope, self.tolerance)
        else:
            self._reply(problem)

    def close(self) -> None:
        """End the candidate's process. A later call meets a fresh one."""
        if self.candidate:
            self.candidate.close()
        if self.model:
            self.model.source.close()


def _quickest(problem: Problem) -> list[str]:
    """The one method that proves the optimum soonest, if any is worth the wait."""
    if problem.definition.runs and problem.n > _MOST_TO_TEST_THE_CLAIM:
        return []
    order = ("brute",) if problem.n <= _MOST_FOR_BRUTE else ("fast", "subsets", "brute", "cpsat")
    return [name for name in order if not METHODS[name].refusal(problem)][:1]


def _trusting_the_claim(check: CrossCheck) -> CrossCheck:
    """A climb has tested the claim on its small cases. On a large one, matching the best runs passes, with a remark."""
    in_runs = check.solutions.get(runs.NAME)
    if check.conclusive or check.findings or in_runs is None or not in_runs.proven:
        return check
    remark = Finding(ON_THE_CLAIM, runs.NAME, f"the only reference here rests on {runs.CLAIM}")
    return replace(check, conclusive=True, remarks=(remark,))
