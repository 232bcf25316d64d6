"""A failure may lie outside what the code was written for. A hint names the flag that says so."""

import math

from rangeclust.verify.campaigns.reports.report import Failure
from rangeclust.verify.candidates.judge import NAME
from rangeclust.verify.findings import Finding
from rangeclust.verify.instances.features import FEATURES, fits_floats, largest_number
from rangeclust.verify.instances.scope import SMALL_N, Scope

_ROUNDING_ERROR = 1e-6
_HUGE = 2**30
_REFUSALS = ("crash", "invalid-labels", "wrongly-infeasible", "unreadable-output")


def plain_hints(finding: Finding) -> tuple[str, ...]:
    """Those that do not depend on the instance."""
    if finding.miss is None or finding.miss >= _ROUNDING_ERROR:
        return finding.hints
    enough = 10.0 ** max(math.ceil(math.log10(finding.miss or 1e-300)) + 1, -9)
    return (
        *finding.hints,
        f"its relative error is only {finding.miss:.1e}; --tolerance {enough:g} allows that",
    )


def hints(failure: Failure, scope: Scope) -> tuple[str, ...]:
    """For a range problem's shrunk failure, whose features are therefore likely to be needed."""
    problem, finding = failure.problem, failure.finding
    if failure.earlier_calls:  # the cause is the state, and the instance was not shrunk
        return ()
    if finding.method not in (NAME, "model") or finding.kind == "reference-wrong":
        return ()
    found = list(plain_hints(finding))
    if finding.method == NAME and not scope.floats and not fits_floats(problem):
        found.append("it has numbers that no float64 holds exactly; if the code works in floats, give --floats")
    if largest_number(problem) >= _HUGE and scope.max_value is None:
        found.append("it has huge numbers; if the code is not meant for them, give --max-value")
    if FEATURES["fractional"](problem) and (finding.kind in _REFUSALS or finding.method != NAME):
        found.append("it has fractions; if the code takes whole numbers only, give --integers")
    if finding.kind not in _REFUSALS:
        return tuple(found)
    if FEATURES["excess-k"](problem):
        found.append("k is above the number of distinct values; if the code rules that out, give --without excess-k")
    elif scope.min_n == 1 and problem.n <= 3:
        found.append(f"it is tiny; if the code needs more values, give --min-n {problem.n + 1}")
    if problem.n > SMALL_N and finding.kind == "crash":
        found.append("it is large; if the code has a stated limit, give --max-n")
    return tuple(found)
