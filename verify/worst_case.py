"""The instance on which a heuristic does worst: a local search over instances, by the ratio to the optimum."""

import math
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from random import Random
from typing import Any

from rangeclust.formats.instance import FORMAT, to_instance
from rangeclust.methods.solve import checked_seed, solve
from rangeclust.problems.exact.numbers import exact_text, readable
from rangeclust.problems.problem import Problem, describe
from rangeclust.runtime.deadline import Deadline, Within, to_seconds
from rangeclust.runtime.errors import InputError, SolverError, printable
from rangeclust.runtime.printing import Printed
from rangeclust.verify.campaigns.domains.ranges import candidate_of
from rangeclust.verify.campaigns.plan import checked_cases
from rangeclust.verify.campaigns.reports.report import Failure
from rangeclust.verify.campaigns.shrinking.small import Shrinker
from rangeclust.verify.campaigns.trials.methods import MethodsTrial
from rangeclust.verify.campaigns.trials.options import TrialOptions
from rangeclust.verify.candidates import judge
from rangeclust.verify.candidates.running import DEFAULT_TIMEOUT
from rangeclust.verify.execution.reply import Reply
from rangeclust.verify.findings import Finding
from rangeclust.verify.instances.generators.generate import generate
from rangeclust.verify.instances.generators.mutations import mutated
from rangeclust.verify.instances.scope import Scope

_USUAL_BOUND = 10**6  # on the numbers, where the scope has none: many ratios grow with them without end
_SEARCHING_SHARE = 0.8  # of the time; the rest is for shrinking
_FRESH_SHARE = 0.15  # of the steps, once some instance has a ratio above 1
_STALE_STEPS = 250  # without a gain, after which the search starts from another instance
_SOLVING_SECONDS = 1.0


@dataclass(frozen=True)
class WorstCase(Printed):
    """The result of `worst_case`. On `problem`, the candidate's `labels` cost `ratio` times the `optimum`.

    No ratio can tell of an optimum of 0, so `zero_optimum` is an instance on which the candidate misses one, if any
    was met. `failure` is the first on which it gave no partition. `problem` is None if no instance had a ratio.
    """

    problem: Problem | None = None
    ratio: Fraction = Fraction(1)
    optimum: Fraction | None = None
    labels: list[int] | None = None
    zero_optimum: Problem | None = None
    failure: Failure | None = None
    cases: int = 0

    def __str__(self) -> str:
        parts = [f"None of {self.cases:,} instances had a ratio."]
        if self.problem is not None and self.optimum is not None:
            costs = f"{readable(self.ratio * self.optimum)}, where {readable(self.optimum)} is possible"
            parts = [
                f"The worst ratio in {self.cases:,} instances is {readable(self.ratio)}. Others may be worse.\n"
                f"  instance   {describe(self.problem)}\n  candidate  {self.labels} costs {costs}"
            ]
        if self.zero_optimum is not None:
            parts.append(
                f"It also misses an optimum of 0, which has no ratio:\n  instance   {describe(self.zero_optimum)}"
            )
        return printable("\n\n".join([*parts, *([str(self.failure)] if self.failure else [])]))

    def as_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "ratio": exact_text(self.ratio),
            "instance": self.problem and to_instance(self.problem),
            "optimum": None if self.optimum is None else exact_text(self.optimum),
            "labels": self.labels,
            "zero_optimum": self.zero_optimum and to_instance(self.zero_optimum),
            "failure": self.failure and self.failure.as_dict(),
            "cases": self.cases,
        }


def worst_case(
    scope: Scope | None = None,
    *,
    candidate: str | Callable[[Problem], Any] | None = None,
    candidate_cmd: str | None = None,
    candidate_format: str = "json",
    time_budget: float | None = 30.0,
    cases: int | None = None,
    seed: int = 0,
    timeout: float = DEFAULT_TIMEOUT,
    progress: Callable[[WorstCase], None] | None = None,
) -> WorstCase:
    """Search the scope for the instance with the greatest ratio of the candidate's cost to the optimum, and shrink it.

    It ends after `time_budget` seconds or `cases` instances, or with Ctrl-C. Numbers keep within ±10⁶ unless the scope
    has a `max_value`.
    """
    options = TrialOptions(
        candidate=candidate, candidate_cmd=candidate_cmd, candidate_format=candidate_format, timeout=timeout
    )
    seconds = to_seconds(time_budget, "the time budget")
    cases = None if cases is None else checked_cases(cases)
    if (code := candidate_of(options)) is None:
        raise InputError("the worst case is that of a candidate: give a function or a command")
    with closing(code):
        return search_for_the_worst(scope or Scope(), code, Deadline(seconds), cases, seed, progress)


def search_for_the_worst(
    scope: Scope,
    answer: Callable[[Problem], Reply],
    budget: Deadline,
    cases: int | None,
    seed: int = 0,
    progress: Callable[[WorstCase], None] | None = None,
) -> WorstCase:
    if not isinstance(scope, Scope):
        raise InputError("the worst case is sought among range problems, so it needs a Scope")
    if cases is None and budget.remaining() == math.inf:
        raise InputError("the search for a worst case needs a time budget or a number of cases")
    search = _RatioSearch(replace(scope, max_value=scope.max_value or _USUAL_BOUND), answer)
    with suppress(KeyboardInterrupt):
        searching = Within(budget, _SEARCHING_SHARE * budget.remaining())
        for _ in search.steps(checked_seed(seed)):
            if progress:
                progress(search.worst)
            if searching.expired() or (cases is not None and search.worst.cases >= cases):
                break
        search.shrink(budget)
    return _confirmed(search.worst)


class _RatioSearch:
    """`worst` always holds the worst that has been met."""

    def __init__(self, scope: Scope, answer: Callable[[Problem], Reply]) -> None:
        self._scope, self._answer = scope, answer
        self.worst = WorstCase()

    def steps(self, seed: int) -> Iterator[None]:
        """Keep a change that leaves the ratio no lower, so that the search can cross a plateau."""
        rng, fresh = Random(seed), (generate(self._scope, seed, index) for index in count())
        here, stale = WorstCase(), 0
        while True:
            is_fresh = here.problem is None or rng.random() < (_FRESH_SHARE if here.ratio > 1 else 0.7)
            problem = next(fresh) if is_fresh or here.problem is None else mutated(rng, here.problem, self._scope)
            there = self._measured(problem)
            self._keep(there)
            stale = 0 if there.ratio > here.ratio else stale + 1
            if there.problem is not None and there.ratio >= here.ratio:
                here = there
            if stale > _STALE_STEPS:
                here, stale = WorstCase(), 0
            yield

    def _measured(self, problem: Problem) -> WorstCase:
        """It is empty if the optimum is not proven soon, or the instance is infeasible."""
        best = solve(problem, time_limit=_SOLVING_SECONDS)
        if best.status != "optimal" or best.caveat or best.value is None:
            return WorstCase()
        outcome = judge.scored(problem, self._answer(problem))
        if isinstance(outcome, Finding):
            return WorstCase(failure=Failure("in the search for a worst case", problem, outcome))
        labels, value = outcome
        if labels is None:
            finding = Finding(
                "wrongly-infeasible", judge.NAME, f"it says infeasible, but {readable(best.value)} is possible"
            )
            return WorstCase(failure=Failure("in the search for a worst case", problem, finding))
        if value < best.value:
            raise SolverError(f"rangeclust is wrong on {describe(problem)}: the candidate beats its optimum")
        if not best.value:
            return WorstCase(zero_optimum=problem if value else None)
        return WorstCase(problem, Fraction(value) / best.value, best.value, labels)

    def _keep(self, met: WorstCase) -> None:
        worst = self.worst
        is_worse = met.problem is not None and (worst.problem is None or met.ratio > worst.ratio)
        self.worst = replace(
            met if is_worse else worst,
            zero_optimum=worst.zero_optimum or met.zero_optimum,
            failure=worst.failure or met.failure,
            cases=worst.cases + 1,
        )

    def shrink(self, deadline: Deadline) -> None:
        def misses_zero(problem: Problem) -> bool:
            if not self._scope.admits(problem) or self._measured(problem).zero_optimum is None:
                return False
            self.worst = replace(self.worst, zero_optimum=problem)
            return True

        def keeps_the_ratio(problem: Problem) -> bool:
            met = self._measured(problem) if self._scope.admits(problem) else WorstCase()
            if met.problem is None or met.ratio < self.worst.ratio:
                return False
            self.worst = replace(self.worst, problem=problem, ratio=met.ratio, optimum=met.optimum, labels=met.labels)
            return True

        if self.worst.zero_optimum is not None:
            Shrinker(self.worst.zero_optimum, misses_zero, Within(deadline, deadline.remaining() / 3)).shrink()
        if self.worst.problem is not None:
            Shrinker(self.worst.problem, keeps_the_ratio, deadline).shrink()


def _confirmed(worst: WorstCase) -> WorstCase:
    """The search trusts one method. What it reports must stand with a second."""
    if worst.problem is not None:
        check = MethodsTrial(None, None, just_enough=True)(worst.problem)
        if check.findings or (check.best and check.best.value != worst.optimum):
            raise SolverError(f"rangeclust's own methods disagree on {describe(worst.problem)}")
    return worst
