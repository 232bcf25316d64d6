"""Every method that fits one problem, against each other."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any

from rangeclust.methods import runs
from rangeclust.methods.solve import method_named, solve_by
from rangeclust.methods.table import METHODS
from rangeclust.problems.evaluate import evaluate
from rangeclust.problems.exact.numbers import readable
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Solution
from rangeclust.runtime.deadline import Deadline, OutOfTime
from rangeclust.runtime.errors import CostError, InputError, MachineError
from rangeclust.runtime.printing import Printed, aligned
from rangeclust.verify.certificates import writing
from rangeclust.verify.certificates.verdict import check as check_certificate
from rangeclust.verify.findings import Coverage, Finding

CERTIFICATE = "certificate"
# Default time limits of a method, before and after two have proven the optimum.
METHOD_SECONDS, SETTLED_SECONDS = 30.0, 1.0


@dataclass(frozen=True)
class CrossCheck(Printed):
    """The result of `cross_check`.

    `ok` means that nothing was found wrong, and that two independent methods proved the answer.

    `proofs` names the solutions that count as a proof: those that are settled, have no caveat and were not refuted.
    """

    problem: Any  # a `Problem`; inside a campaign, also a spec's instance
    solutions: dict[str, Solution]
    findings: tuple[Finding, ...]
    conclusive: bool
    relations: tuple[str, ...] = ()  # the metamorphic relations that were tested, if that was the check
    proofs: frozenset[str] = frozenset()
    remarks: tuple[Finding, ...] = ()  # worth telling, but no fault of what was checked
    coverage: Coverage | None = None  # what a model check that passed has gone through

    @property
    def ok(self) -> bool:
        return self.conclusive and not self.findings

    @property
    def best(self) -> Solution | None:
        """The solution with the cheapest partition."""
        return min((s for s in self.solutions.values() if s.value is not None), key=upper, default=None)

    def table(self) -> str:
        rows = [["method", "status", "lower bound", "value", "seconds"]]
        for name, s in self.solutions.items():
            status = s.status + (f" ({s.reason})" if s.reason else "")
            if s.proven and s.caveat:
                status += " (no proof)"
            value = "" if s.value is None else readable(s.value)
            rows.append([name, status, readable(s.lower_bound), value, f"{s.seconds:.2f}"])
        return aligned(rows)

    @property
    def verdict(self) -> str:
        if self.findings:
            return "FAILED."
        if not self.ok and runs.NAME in self.solutions:
            return f"Inconclusive: two independent proofs are needed, and `runs` is none: it rests on {runs.CLAIM}."
        return "All agree." if self.ok else "Inconclusive: fewer than two independent methods proved the answer."

    def __str__(self) -> str:
        return "\n\n".join([self.table(), *(f"{f.kind}: {f.message}" for f in self.findings), self.verdict])


def upper(solution: Solution) -> Fraction | float:
    return math.inf if solution.value is None else solution.value


def labels_of(solution: Solution) -> list[int] | None:
    return None if solution.labels is None else list(map(int, solution.labels))


def cross_check(problem: Problem, methods: Sequence[str] | None = None, time_limit: float | None = None) -> CrossCheck:
    """Run every method that fits, re-score its labels, and demand that all brackets overlap.

    A certificate is checked where the problem has one, and counts as a proof; in `methods` it is "certificate".
    `time_limit` is for each method. By default it is 30 s, and 1 s once two have proven the answer.
    """
    return run_methods(problem, checked_names(methods), time_limit)


def checked_names(methods: Sequence[str] | None) -> tuple[str, ...]:
    if methods is None:
        return (*METHODS, CERTIFICATE)
    names = tuple(dict.fromkeys(map(str.strip, methods.split(",")) if isinstance(methods, str) else methods))
    for name in names:
        if name != CERTIFICATE:
            method_named(name)
    return names


def run_methods(
    problem: Problem, names: Sequence[str], time_limit: float | None, *, just_enough: bool = False
) -> CrossCheck:
    """Run the named methods in turn. With `just_enough`, stop as soon as the answer is settled."""
    evidence = _Evidence(problem, time_limit)
    try:
        _gather_all(evidence, names, just_enough)
    except KeyboardInterrupt:
        raise Interrupted(evidence.check()) from None
    return evidence.check()


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a cross-check, with what the methods had said by then."""

    def __init__(self, so_far: CrossCheck) -> None:
        self.so_far = so_far


def _gather_all(evidence: "_Evidence", names: Sequence[str], just_enough: bool) -> None:
    problem = evidence.problem
    certificate_is_due = CERTIFICATE in names
    for name in names:
        if name == CERTIFICATE or METHODS[name].refusal(problem):
            continue
        if just_enough and evidence.settled:
            break
        solution = evidence.gather(name, partial(solve_by, problem, name))
        # A certificate needs an answer to certify, so it follows the first proof.
        if certificate_is_due and solution is not None and solution.proven and not problem.definition.is_own:
            evidence.gather(CERTIFICATE, partial(_certified, problem, solution))
            certificate_is_due = False


def _is_proof(solution: Solution) -> bool:
    return solution.proven and solution.caveat is None


@dataclass
class _Evidence:
    """What the methods have said so far. `provers` holds the families that have proven their answer."""

    problem: Problem
    time_limit: float | None
    solutions: dict[str, Solution] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    provers: set[str] = field(default_factory=set)

    @property
    def settled(self) -> bool:
        """Whether there are two independent proofs. If they differ, `_overlap` finds that."""
        return len(self.provers) >= 2

    def gather(self, name: str, run: Callable[[Deadline], Solution | Finding | None]) -> Solution | None:
        """Record one method's outcome, and return its solution if it has one."""
        try:
            outcome = run(self._deadline())
        except (MachineError, CostError):
            raise
        except MemoryError:
            raise MachineError(f"this machine ran out of memory in method {name}") from None
        except Exception as error:  # a method's failure is a result of the check, not the end of it
            outcome = Finding("crash", name, f"{name} raised {type(error).__name__}: {error}")
        if isinstance(outcome, Finding):
            self.findings.append(outcome)
        if not isinstance(outcome, Solution):
            return None
        self.solutions[name] = outcome
        self.findings += _rescore(self.problem, name, outcome)
        if _is_proof(outcome):
            self.provers.add(CERTIFICATE if name == CERTIFICATE else METHODS[name].family)
        return outcome

    def check(self) -> CrossCheck:
        findings = (*self.findings, *_overlap(self.solutions))
        refuted = {finding.method for finding in findings}
        proofs = frozenset(name for name, s in self.solutions.items() if _is_proof(s) and name not in refuted)
        return CrossCheck(self.problem, self.solutions, findings, conclusive=self.settled, proofs=proofs)

    def _deadline(self) -> Deadline:
        if self.time_limit is not None:
            return Deadline(self.time_limit)
        return Deadline(SETTLED_SECONDS if self.settled else METHOD_SECONDS)


def _certified(problem: Problem, solution: Solution, deadline: Deadline) -> Solution | Finding | None:
    """The solution again, if the stand-alone checker accepts its certificate; None if it has none."""
    started = time.perf_counter()
    try:
        writing.require_certifiable(problem)
        verdict = check_certificate(problem, writing.build(problem, solution, deadline))
    except (InputError, OutOfTime):
        return None
    if verdict.is_over_limit:
        return None
    if not verdict.ok:
        message = f"the certificate of {solution.method}'s answer is rejected: {verdict.reason}"
        return Finding("certificate-rejected", solution.method, message, labels_of(solution), upper(solution))
    return replace(solution, method=CERTIFICATE, seconds=time.perf_counter() - started)


def _rescore(problem: Problem, name: str, solution: Solution) -> list[Finding]:
    try:
        value = math.inf if solution.labels is None else evaluate(problem, solution.labels)
    except CostError:
        raise
    except InputError as error:
        return [Finding("invalid-labels", name, f"{name}: {error}")]
    if value != upper(solution) or (solution.proven and solution.lower_bound != value):
        bracket = f"{readable(solution.lower_bound)} to {readable(upper(solution))}"
        message = f"{name} reported {bracket}, but its labels cost {readable(value)}"
        return [Finding("misreported-value", name, message, labels_of(solution), value)]
    return []


def _overlap(solutions: dict[str, Solution]) -> list[Finding]:
    """A lower bound above a partition that exists is false, so the blame is never in doubt."""
    if not solutions:
        return []
    best = min(solutions.values(), key=upper)
    return [
        refutation(name, solution, best.method, labels_of(best), upper(best))
        for name, solution in solutions.items()
        if solution.lower_bound > upper(best)
    ]


def refutation(name: str, refuted: Solution, finder: str, labels: list[int] | None, value: Fraction | float) -> Finding:
    """The finding against a method whose bound is above the cost of these labels."""
    bound, better = readable(refuted.lower_bound), f"{finder} has a partition that costs {readable(value)}"
    kind = "wrongly-infeasible" if refuted.status == "infeasible" else "not-optimal"
    message = f"{name} says that nothing costs less than {bound}, but {better}"
    if name == runs.NAME:
        kind, message = "false-claim", f"runs=True is false: the best partition into runs costs {bound}, but {better}"
    return Finding(kind, name, message, labels_of(refuted), upper(refuted), labels, value)
