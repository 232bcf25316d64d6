"""What a candidate's reply is worth."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

from rangeclust.methods import runs
from rangeclust.problems.evaluate import checked_labels, evaluate
from rangeclust.problems.exact.numbers import exact_text, readable, to_float, to_fraction
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import CostError, InputError, quoted
from rangeclust.verify.candidates.running import Reply
from rangeclust.verify.cross_check import CrossCheck, labels_of, refutation, upper
from rangeclust.verify.findings import Finding

NAME = "candidate"

Scored: TypeAlias = tuple[list[int] | None, Fraction | float]


def scored(problem: Problem, reply: Reply, tolerance: Fraction = Fraction(0)) -> Scored | Finding:
    """The reply's labels and their true cost, or what is wrong with it on its face."""
    if reply.fault:
        return Finding(reply.fault, NAME, f"the candidate {reply.detail}")
    if reply.labels is None:
        return None, math.inf
    try:
        checked = checked_labels(problem, reply.labels)
        labels, value = checked.tolist(), evaluate(problem, checked)
    except CostError:
        raise
    except InputError as error:
        return Finding("invalid-labels", NAME, f"the candidate answered {quoted(reply.labels)}: {error}")
    if value == math.inf:
        return Finding("invalid-labels", NAME, "the candidate's labels cut an infinite edge", labels, value)
    try:
        stated = value if reply.value is None else to_fraction(reply.value, "the candidate's value")
    except InputError as error:
        return Finding("unreadable-output", NAME, str(error), labels, value)
    # A short float is read as a decimal, but it may be meant as the binary number that it is.
    is_exact_in_binary = isinstance(reply.value, float) and reply.value == value
    if abs(Fraction(stated - value)) > tolerance * value and not is_exact_in_binary:
        message = f"the candidate reported {quoted(reply.value)}, but its labels cost exactly {exact_text(value)}"
        return Finding("misreported-value", NAME, message, labels, value, miss=share_off(stated, value))
    return labels, value


def share_off(number: Fraction | float, true: Fraction | float) -> float:
    """How far a number is from the true one, as a share of that."""
    if true in (0, math.inf) or number == math.inf:
        return math.inf
    return to_float(abs(Fraction(number) / Fraction(true) - 1))


def judge(reference: CrossCheck, reply: Reply, tolerance: Fraction = Fraction(0)) -> CrossCheck:
    """Add the verdict on a reply to the check of our own methods. A reply that meets a proof is a second opinion."""
    best, outcome = reference.best, scored(reference.problem, reply, tolerance)
    if not isinstance(outcome, Finding):
        reference = _with_claim_tested(reference, *outcome)
    finding = outcome if isinstance(outcome, Finding) else _compared(reference, *outcome, tolerance)
    if finding is None:
        return replace(reference, conclusive=bool(reference.proofs))
    if best is not None:
        finding = replace(finding, reference_labels=labels_of(best), reference_value=best.value)
    return replace(reference, findings=(*reference.findings, finding))


def _with_claim_tested(reference: CrossCheck, labels: list[int] | None, value: Fraction | float) -> CrossCheck:
    """A reply that beats every partition into runs refutes the objective's claim, and not rangeclust."""
    in_runs = reference.solutions.get(runs.NAME)
    if in_runs is None or value >= in_runs.lower_bound or any(f.method == runs.NAME for f in reference.findings):
        return reference
    return replace(
        reference, findings=(*reference.findings, refutation(runs.NAME, in_runs, "the candidate", labels, value))
    )


def _compared(
    reference: CrossCheck, labels: list[int] | None, value: Fraction | float, tolerance: Fraction
) -> Finding | None:
    bounds = {name: solution.lower_bound for name, solution in reference.solutions.items() if name != runs.NAME}
    if beaten := [name for name, bound in bounds.items() if value < bound]:
        message = (
            f"rangeclust is wrong, not the candidate: its labels cost {readable(value)},"
            f" less than {' and '.join(beaten)} held possible. Please report this instance"
        )
        return Finding("reference-wrong", NAME, message, labels, value)
    if reference.best is None or value <= (1 + tolerance) * (optimum := upper(reference.best)):
        return None
    if labels is None:
        return Finding(
            "wrongly-infeasible", NAME, f"the candidate says infeasible, but {readable(optimum)} is possible"
        )
    message = f"the candidate's labels cost {readable(value)}, but {readable(optimum)} is possible"
    return Finding("not-optimal", NAME, message, labels, value, miss=share_off(value, optimum))
