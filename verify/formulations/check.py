"""The model check of one instance."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, islice
from random import Random
from typing import Any, TypeAlias

from rangeclust.problems.exact.numbers import decimal_text, readable
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.cross_check import CrossCheck
from rangeclust.verify.findings import BEYOND_PRECISION, IN_DOUBT, ROUNDING, SOLVER_WRONG, UNDECIDED, Finding
from rangeclust.verify.formulations.decider import Undecided
from rangeclust.verify.formulations.explain import NAME, explained, kind_of, stated
from rangeclust.verify.formulations.formulation import Formulation, InvalidModel, XValues
from rangeclust.verify.formulations.inquiry import Effort, Inquiry
from rangeclust.verify.formulations.oracle import Choice, Oracle
from rangeclust.verify.formulations.pricing import ADMITS, Fault, Pricing

OracleOf: TypeAlias = Callable[[Any, bool, Deadline], Oracle]

_HINT_SECONDS = 2.0
_MOST_FOR_A_SIGN = 50_000  # solutions, in search of one that is allowed


@dataclass(frozen=True)
class ModelCheck:
    """`oracle_of(problem, allow_empty, deadline)` tells the truth, and `formulation` is the user's model."""

    problem: Any
    oracle_of: OracleOf
    formulation: Formulation
    optimum_only: bool
    allow_empty: bool
    tolerance: Fraction

    def inquiry(self, effort: Effort, seconds: float, solutions: Sequence[Any] = ()) -> Inquiry:
        """`solutions` are priced first. Raises `InvalidModel`, and `Undecided` for a spec's reference."""
        deadline = Deadline(seconds)
        oracle = self.oracle_of(self.problem, self.allow_empty, deadline)
        formulation = replace(self.formulation, x=oracle.fitted(self.formulation.x))
        scale = divisor(formulation, oracle.sign) or _divisor_of_a_constant(
            formulation.system.objective.constant, oracle
        )
        pricing = Pricing(oracle, formulation, scale, self.tolerance, deadline)
        return Inquiry(pricing, effort, [_given(oracle, solution) for solution in solutions])

    def run(self, inquiry: Inquiry) -> CrossCheck:
        """The first certain fault of each kind; or else a pass, or why there is none."""
        faults: dict[str, Fault] = {}
        doubts: list[Fault] = []
        undecided = None
        try:
            for fault in self._faults(inquiry):
                if not fault.certain:
                    doubts.append(fault)
                    continue
                faults.setdefault(fault.kind, fault)
                if self.optimum_only or not inquiry.is_small:
                    break
        except Undecided as reason:
            undecided = reason
        suspects = [fault.solution for fault in (*faults.values(), *doubts) if fault.solution is not None]
        inquiry.pricing.oracle.confirm(suspects)
        check = CrossCheck(self.problem, {}, (), conclusive=False)
        if faults:  # they stand, whatever else is open
            return replace(check, findings=tuple(stated(inquiry, fault) for fault in faults.values()), conclusive=True)
        if doubts:
            return replace(check, remarks=(_on_doubts(inquiry, doubts),))
        if undecided:
            return undecided_check(self.problem, undecided)
        return replace(check, conclusive=True, remarks=_on_the_allowance(inquiry.pricing), coverage=inquiry.coverage)

    def first_fault(self, inquiry: Inquiry, kind: str) -> Fault | None:
        """A certain one of this kind, with no work on others that can be spared. None proves nothing."""
        faults = self._faults(inquiry)
        if kind != inquiry.pricing.oracle.admits and not self.optimum_only:
            faults = inquiry.misprices()
        with suppress(Undecided):
            return next((fault for fault in faults if fault.certain and kind_of(inquiry.pricing, fault) == kind), None)
        return None

    def _faults(self, inquiry: Inquiry) -> Iterator[Fault]:
        return inquiry.faults_at_the_optimum() if self.optimum_only else inquiry.faults()

    def explained(self, inquiry: Inquiry, fault: Fault) -> Finding:
        """The finding in full. A hint is given only after the check has passed as the hint would have it."""
        finding = explained(inquiry, fault, self.optimum_only)
        x, hints = self.formulation.x, []
        if fault.kind == ADMITS and not self.allow_empty:
            with_empty_clusters = replace(self, allow_empty=True)
            if with_empty_clusters._passes(inquiry.effort):
                hints.append("if the model may leave a cluster empty, give --allow-empty")
        if x.form == "pairs" or (x.form == "matrix" and len(x.columns) == inquiry.pricing.oracle.space.n):
            transposed = replace(self, formulation=replace(self.formulation, x=x.transposed()))
            if transposed._passes(inquiry.effort):
                hints.append(
                    "x seems to be transposed: this instance passes if its first index is taken for its second"
                )
        system = self.formulation.system
        turned = replace(
            self, formulation=replace(self.formulation, system=replace(system, maximize=not system.maximize))
        )
        if fault.kind != ADMITS and turned._passes(inquiry.effort):
            hints.append(f"this instance passes if the model {'minimizes' if system.maximize else 'maximizes'} instead")
        return replace(finding, hints=(*finding.hints, *hints))

    def _passes(self, effort: Effort) -> bool:
        with suppress(InputError, InvalidModel, Undecided):
            return self.run(self.inquiry(replace(effort, seconds=0), _HINT_SECONDS)).ok
        return False


def undecided_check(problem: Any, reason: Undecided) -> CrossCheck:
    remark = Finding(UNDECIDED, "z3", f"Z3 did not decide ({reason}); a longer --time-limit may help")
    return CrossCheck(problem, {}, (), conclusive=False, remarks=(remark,))


def divisor(formulation: Formulation, sign: int) -> Fraction | None:
    """What the objective is divided by, to be minimized. With no scale given, the model's direction tells.

    `sign` is the oracle's. A constant objective has no direction, so then there may be no telling.
    """
    system, scale = formulation.system, formulation.scale
    direction = -1 if system.maximize else 1
    if scale == 0:
        raise InvalidModel("its scale is 0")
    if not system.objective.terms:
        return None if scale is None else scale * sign
    if scale is None:
        return Fraction(direction)
    if scale * sign * direction < 0:
        sense = "maximizes" if system.maximize else "minimizes"
        wanted = "negative" if scale > 0 else "positive"
        raise InvalidModel(f"it {sense} its objective, so its scale must be {wanted}, not {quoted(scale)}")
    return scale * sign


def _divisor_of_a_constant(constant: Fraction, oracle: Oracle) -> Fraction:
    """The sign that fits the costs, since CP-SAT does not even keep the direction of a constant."""
    if not constant:
        return Fraction(oracle.sign)
    costs = (
        oracle.cost(solution) for solution in chain(oracle.extremes(Random(0)), islice(oracle.space, _MOST_FOR_A_SIGN))
    )
    cost = next((cost for cost in costs if cost is not None), None)
    if not cost:
        return Fraction(oracle.sign)
    return Fraction(1 if cost * constant > 0 else -1)


def _given(oracle: Oracle, answer: Any) -> Choice:
    solution = oracle.read(answer)
    if isinstance(solution, str):
        raise InputError(f"{quoted(answer)} is given to be priced, but is no {oracle.noun}: {solution}")
    return solution


def _on_the_allowance(pricing: Pricing) -> tuple[Finding, ...]:
    if not pricing.allowance:
        return ()
    message = (
        f"rounded numbers needed an allowance: each price is within {decimal_text(pricing.allowance, 2)} of its cost"
    )
    return (Finding(ROUNDING, NAME, message),)


def _on_doubts(inquiry: Inquiry, doubts: list[Fault]) -> Finding:
    """A doubt is the instance's doing if its own numbers are too long for the model's digits, and else the model's."""
    pricing = inquiry.pricing

    def is_the_instances(doubt: Fault) -> bool:
        cost = None if doubt.solution is None else pricing.oracle.cost(doubt.solution)
        return pricing.is_beyond_precision(cost or Fraction(0))

    doubt = min(doubts, key=is_the_instances)
    finding = stated(inquiry, doubt)
    advice = "Rounding might explain that: give the model smaller numbers, or more digits"
    kind = BEYOND_PRECISION if is_the_instances(doubt) else IN_DOUBT
    return replace(finding, kind=kind, message=f"as it is written, {finding.message}. {advice}")


def on_the_solver(inquiry: Inquiry, solver: str, values: XValues | None) -> tuple[Finding, ...]:
    """A remark, if a right model's own solver calls these values of x optimal, or with None calls it infeasible."""
    pricing, oracle, best = inquiry.pricing, inquiry.pricing.oracle, inquiry.best
    solution = None if values is None else pricing.encoding.decode(values)
    finding = Finding(SOLVER_WRONG, solver, "")
    if isinstance(solution, str):
        answer = f"returns a point that is no {oracle.noun}: {solution}"
    elif solution is not None and oracle.cost(solution) is None:
        answer = f"returns an infeasible {oracle.noun}: {oracle.why_forbidden(solution)}"
    elif best is None:
        return ()
    elif solution is None:
        answer = "calls it infeasible"
    else:
        cost, least = pricing.cost(solution), pricing.cost(best)
        if cost <= least + 2 * pricing.margin(least):
            return ()
        value, possible = oracle.sign * cost, oracle.sign * least
        answer = f"calls a {oracle.noun} of value {readable(value)} optimal, where {readable(possible)} is possible"
        finding = replace(finding, labels=oracle.written(solution), value=value)
    if best is not None:
        finding = replace(
            finding, reference_labels=oracle.written(best), reference_value=oracle.sign * pricing.cost(best)
        )
    return (replace(finding, message=f"the model is right, and its solver is wrong: {solver} {answer}"),)
