"""A function, against the best solution of a spec's space."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from random import Random
from typing import Any

from rangeclust.problems.exact.numbers import decimal_text, readable
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import quoted
from rangeclust.verify.campaigns.reports.report import Report
from rangeclust.verify.campaigns.trials.trial import CandidateCalls, TooSlow, method_flags, shortest, tolerance_flags
from rangeclust.verify.candidates.judge import NAME, share_off
from rangeclust.verify.candidates.running import Function
from rangeclust.verify.cross_check import METHOD_SECONDS, CrossCheck
from rangeclust.verify.execution.reply import Reply, standard
from rangeclust.verify.findings import ROUNDING, Coverage, Finding
from rangeclust.verify.formulations.check import undecided_check
from rangeclust.verify.formulations.decider import Undecided
from rangeclust.verify.formulations.oracle import Choice, Oracle
from rangeclust.verify.formulations.sampling import samples
from rangeclust.verify.specs.costs import spec_oracle
from rangeclust.verify.specs.spec import SpecInstance

_MOST_LISTED = 5040  # the orders of 7 items
_MOST_FOR_A_REFERENCE = 32
_SAMPLES, _NEIGHBOURS = 40, 300


def read_answer(data: object, answer: Any) -> Reply:
    """This runs in the function's process. The payload is the answer in Python's own types."""
    return Reply(payload=_plain(answer, depth=2))


def _plain(thing: Any, depth: int) -> Any:
    if (
        not depth
        or isinstance(thing, str | bytes)
        or not isinstance(thing, Iterable)
        or getattr(thing, "shape", 0) == ()
    ):
        return standard(thing)
    if isinstance(thing, Mapping):
        return {standard(key): _plain(value, depth - 1) for key, value in thing.items()}
    items = tuple(_plain(item, depth - 1) for item in thing)
    return frozenset(items) if isinstance(thing, set | frozenset) else items


@dataclass(frozen=True)
class SpecCandidateTrial(CandidateCalls):
    """`time_limit` is for Z3, where the spec has a reference."""

    candidate: Function
    tolerance: Fraction
    time_limit: float | None

    def __call__(self, problem: SpecInstance, soft_timeout: float | None = None) -> CrossCheck:
        reply = self.reply(problem, soft_timeout)
        check = CrossCheck(problem, {}, (), conclusive=True)
        if reply.fault:
            return replace(check, findings=(Finding(reply.fault, NAME, f"the candidate {reply.detail}"),))
        deadline = Deadline(shortest(METHOD_SECONDS if self.time_limit is None else self.time_limit, soft_timeout))
        try:
            return self._judged(check, spec_oracle(problem, False, deadline), reply.payload, deadline)
        except Undecided as reason:
            if soft_timeout is not None:
                raise TooSlow("references") from None
            return undecided_check(problem, reason)

    def _judged(self, check: CrossCheck, oracle: Oracle, answer: Any, deadline: Deadline) -> CrossCheck:
        solution = None if answer is None else oracle.read(answer)
        if isinstance(solution, str) or (solution is not None and oracle.cost(solution) is None):
            oracle.confirm([] if isinstance(solution, str) else [solution])
            why = solution if isinstance(solution, str) else oracle.why_forbidden(solution)
            return replace(
                check, findings=(Finding("invalid-labels", NAME, f"the candidate answered {quoted(answer)}: {why}"),)
            )
        coverage = Coverage()
        costs = {rival: oracle.cost(rival) for rival in _rivals(oracle, solution, coverage, deadline)}
        for cost in costs.values():
            coverage.count(cost)
        coverage.has_choice = len(set(costs.values())) > 1  # or any answer would pass
        least, best = min(((cost, rival) for rival, cost in costs.items() if cost is not None), default=(None, None))
        oracle.confirm([suspect for suspect in (solution, best) if suspect is not None])
        check = replace(check, coverage=coverage)
        if least is None or best is None:
            return check
        possible = oracle.sign * least
        finding = Finding("", NAME, "", reference_labels=oracle.written(best), reference_value=possible)
        cost = None if solution is None else oracle.cost(solution)
        if solution is None or cost is None:
            message = f"the candidate says infeasible, but {readable(possible)} is possible"
            return replace(check, findings=(replace(finding, kind="wrongly-infeasible", message=message),))
        excess = cost - least - self.tolerance * abs(least)
        if excess <= 0:
            return check
        allowance = oracle.cost_error * max(abs(least), abs(cost)) + oracle.data_error
        if oracle.cost_error and excess <= allowance:
            message = (
                f"costs in floats needed an allowance: the answer is within {decimal_text(allowance, 2)} of the best"
            )
            return replace(check, remarks=(Finding(ROUNDING, NAME, message),))
        value = oracle.sign * cost
        message = f"the candidate's solution has the value {readable(value)}, but {readable(possible)} is possible"
        finding = replace(finding, kind="not-optimal", message=message, miss=share_off(value, possible))
        return replace(check, findings=(replace(finding, labels=oracle.written(solution), value=value),))

    def rehearse(self, problem: SpecInstance, soft_timeout: float | None = None) -> None:
        self.reply(problem, soft_timeout)

    def blank_report(self, description: str) -> Report:
        return Report(description, tolerance=self.tolerance)

    def flags(self) -> list[str]:
        return [*method_flags(None, self.time_limit), *self.candidate_flags(), *tolerance_flags(self.tolerance)]


def _rivals(oracle: Oracle, answer: Choice | None, coverage: Coverage, deadline: Deadline) -> Iterable[Choice]:
    """The solutions that must not beat the answer. The coverage notes whether an optimum is sure to be among them."""
    space, rng, own = oracle.space, Random(oracle.seed), [] if answer is None else [answer]
    if space.count() <= (_MOST_LISTED if oracle.is_cheap else _MOST_FOR_A_REFERENCE):
        coverage.has_all_solutions = True
        return space
    if not oracle.is_cheap:
        if (optimum := oracle.optimum(Deadline(deadline.remaining() / 2))) is not None:
            coverage.has_all_solutions = True
            return [*own, optimum, *islice(space.extremes(rng), 2)]
        return [*own, *space.extremes(rng)]
    neighbours = [space.neighbour(solution, rng) for solution in own for _ in range(_NEIGHBOURS)]
    return [*own, *neighbours, *islice(samples(oracle, [*own, *space.extremes(rng)], rng), _SAMPLES)]
