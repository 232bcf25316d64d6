"""The paper's errors, each refuted by the harness: it finds and shrinks a counterexample, then passes the repair."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from rangeclust.problems.problem import Problem
from rangeclust.runtime.printing import Printed
from rangeclust.verify.campaigns.loop import campaign
from rangeclust.verify.campaigns.reports.report import Failure
from rangeclust.verify.cross_check import cross_check
from rangeclust.verify.errata import as_printed
from rangeclust.verify.instances.scope import Scope

_SEARCH_CASES, _REPAIR_CASES = 20_000, 200


@dataclass(frozen=True)
class Erratum:
    """`scope` keeps to the paper's own assumptions, such as distinct values."""

    place: str
    fault: str
    printed: Callable[[Problem], Any]
    scope: Scope


def _scope(objective: str, k: int, without: str = "ties", families: str = "plain", **more: Any) -> Scope:
    return Scope(objective, k=k, without=f"{without},infinite,fractional", families=families, **more)


ERRATA = [
    Erratum(
        "Weighted range sum",
        "the scan gives γ to the low side only",
        as_printed.gamma_on_the_low_side,
        _scope("weighted-range-sum", 2, gamma="1/2"),
    ),
    Erratum(
        "Max range, k=2",
        "the upper range starts one value too early",
        as_printed.upper_range_from_the_split,
        _scope("max-range", 2),
    ),
    Erratum(
        "Algorithm 3",
        "ranks descend, but the bounds move as if they ascended",
        as_printed.descending_ranks,
        _scope("max-range", 3),
    ),
    Erratum(
        "Algorithm 3",
        "it returns the last guess, which may be infeasible",
        as_printed.last_guess,
        _scope("max-range", 3),
    ),
    Erratum(
        "Algorithm 3",
        "the greedy cover can have fewer than k clusters",
        as_printed.too_few_clusters,
        _scope("max-range", 3),
    ),
    Erratum(
        "Tie perturbation",
        "ε = 1/2 is too coarse once ranges are divided by sizes",
        as_printed.perturbed_by_halves,
        _scope("normalized-range-sum", 2, "negative", normalizer="size"),
    ),
    Erratum(
        "Algorithm 2's proof", "it marks too many gaps when they tie", as_printed.every_tied_gap, _scope("range-sum", 2)
    ),
    Erratum(
        "Algorithm 1, first loop",
        "it skips disjoint intervals, and gives the source a node too many",
        as_printed.printed_first_loop,
        _scope("range-cut", 2),
    ),
    Erratum(
        "Algorithm 1, second loop",
        "it shrinks into the wrong terminal, and skips j=2",
        as_printed.printed_second_loop,
        _scope("range-cut", 2),
    ),
    Erratum(
        "Range cut, fixed k",
        "the k-cut may put a node outside its cluster's interval",
        as_printed.unconfined_k_cut,
        _scope("range-cut", 3, max_n=7),
    ),
]


@dataclass(frozen=True)
class Refutation(Printed):
    """`repaired` means that method `paper` agrees with brute force on the counterexample and on a campaign."""

    place: str
    fault: str
    counterexample: Failure | None
    repaired: bool

    @property
    def ok(self) -> bool:
        return self.counterexample is not None and self.repaired

    def __str__(self) -> str:
        found = (
            str(self.counterexample or "NOT REFUTED")
            .replace("FAILED", "  refuted")
            .replace("the candidate", "the printed version")
        )
        repair = f"passes this and {_REPAIR_CASES} more cases" if self.repaired else "FAILS"
        return f"{self.place}: {self.fault}\n{found}\n  repair     {repair}"


def errata() -> Iterator[Refutation]:
    """Search for a counterexample to each of the paper's errors."""
    for erratum in ERRATA:
        search = campaign(erratum.scope, candidate=erratum.printed, cases=_SEARCH_CASES, fail_fast=True)
        methods = ["paper", "brute"]
        repair = search.cut_short or campaign(erratum.scope, methods=methods, cases=_REPAIR_CASES)
        if isinstance(repair, str) or repair.cut_short:
            raise KeyboardInterrupt
        # A crash or a hang would be our transcription's fault, and refutes nothing.
        wrong = [f for f in search.failures if f.finding.method == "candidate" and f.finding.kind not in _OUR_FAULT]
        found = replace(wrong[0], finding=replace(wrong[0].finding, method="as printed")) if wrong else None
        repaired = repair.ok and (found is None or cross_check(found.problem, methods).ok)
        yield Refutation(erratum.place, erratum.fault, found, repaired)


_OUR_FAULT = ("crash", "hang", "unreadable-output", "reference-wrong")
