"""The stand-alone checker, called from Python."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from rangeclust.formats.instance import to_instance
from rangeclust.problems.problem import Problem
from rangeclust.runtime.printing import Printed
from rangeclust.verify import check_certificate


@dataclass(frozen=True)
class Verdict(Printed):
    """The result of `check`. `reason` says what the certificate proves, or which condition failed.

    `ok` means that the labels are optimal, or that the problem is infeasible: a true bracket is not `ok`.
    The labels cost `value`, and no partition costs less than `lower_bound`. Both are None if nothing was proven;
    an infeasible problem has no value and an infinite bound.
    """

    ok: bool
    reason: str
    value: Fraction | None = None
    lower_bound: Fraction | float | None = None
    is_over_limit: bool = False  # then the certificate was neither accepted nor rejected

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        if self.ok:
            return f"accepted: {self.reason}"
        if self.lower_bound is not None:
            return f"only a bracket: {self.reason}"
        if self.is_over_limit:
            return f"no verdict: {self.reason}"
        return f"rejected: {self.reason}"


def check(problem: Problem, certificate: Any) -> Verdict:
    """Run the stand-alone checker on a problem and a certificate as `certify` returns it."""
    try:
        proven = check_certificate.check(check_certificate.read_instance(to_instance(problem)), certificate)
    except check_certificate.OverLimit as error:
        return Verdict(False, f"it is too much to check: {error}", is_over_limit=True)
    except check_certificate.Rejected as error:
        return Verdict(False, str(error))
    return Verdict(proven.optimality_gap == 0, proven.text, proven.value, proven.lower_bound)
