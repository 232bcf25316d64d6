"""A report's verdict: the result, and then what was tried."""

from fractions import Fraction
from typing import TYPE_CHECKING

from rangeclust.problems.exact.numbers import decimal_text
from rangeclust.verify.findings import BEYOND_PRECISION, IN_DOUBT, ON_THE_CLAIM, ROUNDING, SOLVER_WRONG, UNDECIDED
from rangeclust.verify.instances.generators.generate import DEFAULT_CASES

if TYPE_CHECKING:
    from rangeclust.verify.campaigns.reports.report import Report

_NEARLY_ALL = 0.99
_REMARKS = {
    ON_THE_CLAIM: "On {count:,} the only reference rests on the objective's claim that some optimum consists of runs.",
    ROUNDING: "On {count:,} rounding needed an allowance, of at most a millionth of each cost.",
    IN_DOUBT: "On {count:,} the model is wrong as it is written, but its rounding might explain that.",
    BEYOND_PRECISION: "On {count:,} the instance's numbers are too long for the model's digits, so nothing is known.",
    SOLVER_WRONG: "On {count:,} the model is right, but its own solver gave a wrong answer.",
    UNDECIDED: "On {count:,} Z3 did not decide.",
}


def verdict_of(report: "Report") -> str:
    total, sentences = report.total, [_result(report)]
    if report.cut_short:
        sentences.append(f"Cut short: {report.cut_short}.")
    if report.largest_n:
        things = "items" if report.is_of_a_spec else "values"
        sentences.append(
            f"The largest had {report.largest_n:,} {things}, and {report.with_choice:,} had a real choice."
        )
    if report.is_of_a_spec and not report.failures:
        sentences += _on_the_solutions(report)
    if total.strays_sampled:
        sentences.append(f"On {total.strays_sampled:,} Z3 could not rule out every subtour, so only some were tried.")
    for who, count in total.too_slow.items():
        what = (
            "were too large to build or decide in time"
            if who == "model"
            else f"took the {who} too long or too much memory"
        )
        sentences.append(f"{count:,} more {what}, which is no fault.")
    if report.untried:
        why = "" if report.failures else ", for their size or for lack of time"  # a failure may have ended it
        sentences.append(f"{report.untried:,} more were left untried{why}.")
    sentences += [_REMARKS[kind].format(count=count) for kind, count in total.remarks.items()]
    if not report.failures:
        sentences += report.trace.sentences()
    if report.ok and report.search == "default":
        sentences.append("For faults that need larger instances, run it with --thorough.")
    is_short = report.cases < DEFAULT_CASES and not report.is_of_a_spec  # a slow start can use up the budget
    if report.ok and report.search == "thorough" and is_short:
        sentences.append(f"That is fewer than the {DEFAULT_CASES} cases of a default campaign.")
    return " ".join(sentences)


def _result(report: "Report") -> str:
    cases = f"{report.cases:,}"
    if failed := report.total.failed:
        kinds = ", ".join(f"{name} ×{count:,}" for name, count in failed.items())
        return f"FAILED in a run of {cases} {'case' if report.cases == 1 else 'cases'}: {kinds}."
    if report.ok:
        return _pass(report)
    if report.all_passed and report.is_of_a_spec:
        return f"Inconclusive: none of the {cases} cases had a feasible solution and another to compare it with."
    if report.all_passed:
        return (
            f"Inconclusive: any partition would have passed all {cases} cases."
            " Widen the scope, as with a --max-n above k."
        )
    if report.inconclusive:
        return f"Inconclusive: {report.inconclusive:,} of {cases} cases could not be settled."
    return f"Inconclusive: {cases} cases were checked."


def _pass(report: "Report") -> str:
    total = report.total
    within = f" within a tolerance of {_rounded(report.tolerance)}" if report.tolerance else ""
    on_all = f"on all {report.cases:,} cases{within}" if report.cases > 1 else f"on the one case{within}"
    if report.metamorphic:
        return f"Every relation holds {on_all}. That is evidence, not proof, of optimality."
    if report.model_check:
        noun = "solution" if report.is_of_a_spec else "partition"
        what = f"prices every {noun} {'that was tried ' if total.sampled else ''}rightly"
        if report.model_check == "optimum":
            what = "has the right optima"
        coverage = f"{report.cases - total.sampled:,} complete, {total.sampled:,} sampled"
        extent = "" if report.is_of_a_spec else f": {total.partitions:,} partitions, with k up to {total.largest_k}"
        return f"The model {what} {on_all} ({coverage}){extent}."
    if report.is_of_a_spec and total.sampled:
        return (
            f"The candidate passes {on_all}. On {report.cases - total.sampled:,} it is optimal. The other"
            f" {total.sampled:,} are too large to tell, but no sample or neighbour beats it."
        )
    return f"All {report.cases:,} cases agree{within or ' exactly'}."


def _on_the_solutions(report: "Report") -> list[str]:
    total = report.total
    allowed, forbidden = total.partitions, total.forbidden
    if not allowed + forbidden:
        return []
    sentences = [f"Of the solutions that were tried, {allowed:,} were feasible and {forbidden:,} infeasible."]
    if allowed >= _NEARLY_ALL * (allowed + forbidden):
        sentences.append("Nearly all were feasible: if the problem has constraints, draw instances on which they bind.")
    if forbidden >= _NEARLY_ALL * (allowed + forbidden):
        sentences.append("Nearly all were infeasible, so few objective values were tested: draw looser instances.")
    if total.infeasible:
        sentences.append(f"In {total.infeasible:,} cases, no solution that was tried is feasible.")
    return sentences


def _rounded(share: Fraction) -> str:
    return f"{float(share):g}" if 1e-300 < share < 1e300 else decimal_text(share, 6)
