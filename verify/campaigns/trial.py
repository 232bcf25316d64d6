"""What a campaign does with each instance: cross-check our methods, judge a candidate, or test relations."""

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random
from typing import Any

from rangeclust.formats.instance import to_instance
from rangeclust.methods.solve import solve
from rangeclust.methods.table import METHODS
from rangeclust.problems.deadline import Deadline
from rangeclust.problems.errors import InputError
from rangeclust.problems.numbers import readable
from rangeclust.problems.problem import Problem
from rangeclust.verify.campaigns.report import describe
from rangeclust.verify.candidates import judge
from rangeclust.verify.candidates.relations import relations
from rangeclust.verify.candidates.running import DEFAULT_TIMEOUT, Command, Function
from rangeclust.verify.cross_check import CERTIFICATE, PATIENT, CrossCheck, Finding, checked_names, run_methods, upper
from rangeclust.verify.instances.scope import Scope

# Run in turn until two have proven the answer.
REFERENCE = ("brute", "fast", "paper", "cpsat", "milp", CERTIFICATE)


@dataclass(frozen=True)
class Trial:
    """`methods` are the built-in ones to run. None means all, or just enough if `brief`."""

    scope: Scope
    methods: tuple[str, ...] | None
    time_limit: float | None
    candidate: Command | Function | None
    metamorphic: bool
    brief: bool

    @classmethod
    def of(
        cls,
        scope: Scope,
        *,
        methods: Sequence[str] | None = None,
        time_limit: float | None = None,
        candidate: str | Callable[[Problem], Any] | None = None,
        candidate_cmd: str | None = None,
        timeout: float = DEFAULT_TIMEOUT,
        metamorphic: bool = False,
        brief: bool = False,
    ) -> "Trial":
        Deadline(time_limit)  # for its check of the number
        if not 0 < timeout < 10**6:
            raise InputError(f"the timeout is {timeout}, but must be between 0 and 1,000,000 seconds")
        if candidate is not None and candidate_cmd is not None:
            raise InputError("give one candidate: a function or a command")
        subject: Command | Function | None = None if candidate is None else Function(candidate, timeout)
        subject = subject if candidate_cmd is None else Command(candidate_cmd, timeout)
        names = None if methods is None else checked_names(methods)
        return cls(scope, names, time_limit, subject, metamorphic, brief or subject is not None)

    def __call__(self, problem: Problem) -> CrossCheck:
        if self.metamorphic:
            return self._related(problem)
        brief = self.brief and self.methods is None
        check = run_methods(
            problem, REFERENCE if brief else checked_names(self.methods), self.time_limit, just_enough=brief
        )
        return check if self.candidate is None else judge.judge(check, self.candidate(problem))

    def _related(self, problem: Problem) -> CrossCheck:
        """No oracle: the subject's answers to related instances must fit each other."""
        rng = Random(json.dumps(to_instance(problem)))  # from the instance alone, so that a saved one replays
        admitted = [relation for relation in relations(problem, rng) if self.scope.admits(relation.other)]
        findings, tested = [], []
        for name in [judge.NAME] if self.candidate else self.methods or ["auto"]:
            if isinstance(before := self._value(name, problem), Finding):
                findings.append(before)
            if before is None or isinstance(before, Finding):
                continue
            for relation in admitted:
                after = self._value(name, relation.other)
                result = f"{relation.change} gives {describe(relation.other)}"
                if isinstance(after, Finding):
                    findings.append(replace(after, message=f"{result}, on which {after.message}", labels=None))
                elif after is not None:
                    tested.append(relation.change.split()[0])
                    if not relation.holds(before, after):
                        values = f"{readable(before)} before and {readable(after)} after"
                        findings.append(Finding("broken-relation", name, f"{result}; no optima are {values}"))
        return CrossCheck(problem, {}, tuple(findings), conclusive=bool(tested), relations=tuple(tested))

    def _value(self, name: str, problem: Problem) -> Fraction | float | Finding | None:
        """What the subject holds to be the optimum, or None if it does not claim to know."""
        if self.candidate:
            outcome = judge.scored(problem, self.candidate(problem))
            return outcome if isinstance(outcome, Finding) else outcome[1]
        if name == CERTIFICATE or (name != "auto" and METHODS[name].refusal(problem)):
            return None
        try:
            solution = solve(problem, name, PATIENT if self.time_limit is None else self.time_limit)
        except Exception as error:
            return Finding("crash", name, f"{name} raised {type(error).__name__}: {error}")
        return upper(solution) if solution.proven else None

    def flags(self) -> list[str]:
        """The flags of `rangeclust verify` that repeat this check."""
        flags = ["--methods", ",".join(self.methods)] if self.methods else []
        if self.time_limit is not None and self.time_limit < math.inf:
            flags += ["--time-limit", f"{self.time_limit:g}"]
        if self.candidate:
            flags += self.candidate.flags()
            if self.candidate.timeout != DEFAULT_TIMEOUT:
                flags += ["--timeout", f"{self.candidate.timeout:g}"]
        return flags + (["--metamorphic", *self.scope.flags()] if self.metamorphic else [])

    def close(self) -> None:
        if self.candidate:
            self.candidate.close()
