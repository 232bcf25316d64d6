"""What campaigns find in other people's libraries, with lines that reproduce each finding without rangeclust."""

import sys
from dataclasses import dataclass, replace
from functools import partial
from importlib.metadata import version

import rangeclust as rc
from benchmarks.adapters import ADAPTERS, Adapter
from benchmarks.float_limits import (
    ROUNDING,
    RUN_COSTS,
    TOLERANCE,
    centred,
    excusing,
    is_float_limit,
    is_right,
    plain_float64,
)
from benchmarks.measure import table, write_page
from benchmarks.reproducing import Reproduction, answer_afresh, reproduction
from rangeclust.problems.exact.numbers import readable
from rangeclust.verify.campaigns.reports.report import Failure, Report

SECONDS = 30
# A campaign keeps the first failure of each kind, so a fault on huge numbers can hide one on everyday ones.
BOUNDS, BOUNDED_CASES = (100, 10**6), 200
_PATH = [(0, 1, 1), (1, 2, 1)]


@dataclass(frozen=True)
class Confirmed:
    """A failure that a fresh interpreter has repeated."""

    failure: Failure
    lines: Reproduction
    is_limit: bool  # of float64, and so no fault

    @property
    def kind(self):
        if self.lines.labels is None:
            return self.failure.finding.kind  # a crash or a hang
        count, k = len(set(self.lines.labels)), self.failure.problem.k
        if count == k:
            return "not optimal"
        return "too few clusters" if count < k else "too many clusters"


@dataclass(frozen=True)
class Examination:
    adapter: Adapter
    thorough: Report
    excused: Report | None  # run only if a limit of float64 was met
    confirmed: list[Confirmed]
    unconfirmed: list[Failure]


def bounded(adapter, bound):
    scope = adapter.scope
    return replace(scope, max_n=9, max_value=bound, without=sorted({*scope.without, "fractional"}))


def tier(adapter, problem):
    """0 for whole numbers within the first bound, and so on."""
    return sum(not bounded(adapter, bound).admits(problem) for bound in BOUNDS)


def campaign(scope, candidate, **options):
    report = rc.campaign(scope, candidate=candidate, tolerance=TOLERANCE, **options)
    print(*report.failures, report.verdict, sep="\n", file=sys.stderr, flush=True)
    if report.cut_short or any(f.finding.method != "candidate" for f in report.failures):
        raise RuntimeError(f"this campaign says nothing of the library:\n{report}")
    if any(f.finding.kind == "reference-wrong" for f in report.failures):
        raise RuntimeError(f"rangeclust is wrong:\n{report}")
    return report


def examine(adapter):
    print(f"\n{adapter.name}", file=sys.stderr)
    confirmed, unconfirmed = [], []

    def confirming(report):
        for failure in report.failures:
            lines = reproduction(adapter, failure)
            if lines is None:
                unconfirmed.append(failure)
                continue
            optimum = failure.finding.reference_value
            is_limit = lines.labels is not None and is_float_limit(failure.problem, lines.labels, optimum)
            confirmed.append(Confirmed(failure, lines, is_limit))
        return report

    # A library that compiles itself does so here, outside the budget.
    answer_afresh(adapter, rc.Problem(adapter.objective, [1, 2, 4], 2, edges=_PATH if adapter.objective.cut else None))
    thorough = confirming(campaign(adapter.scope, adapter, thorough=True, time_budget=SECONDS))
    if thorough.failures:
        for bound in BOUNDS:
            confirming(campaign(bounded(adapter, bound), adapter, cases=BOUNDED_CASES))
    excused = None
    if any(found.is_limit for found in confirmed):
        excused = confirming(campaign(adapter.scope, partial(excusing, adapter), thorough=True, time_budget=SECONDS))
    return Examination(adapter, thorough, excused, distinct(adapter, confirmed), unconfirmed)


def distinct(adapter, confirmed):
    """The simplest of each kind, and one past every bound, which may have a cause of its own."""

    def order(found):
        return found.is_limit, tier(adapter, found.failure.problem), found.failure.problem.n

    kept = {}
    for found in sorted(confirmed, key=order):
        is_past_bounds = tier(adapter, found.failure.problem) == len(BOUNDS)
        kept.setdefault((found.kind, found.is_limit, is_past_bounds), found)
    return list(kept.values())


def verdict(examination):
    if faults := [found for found in examination.confirmed if not found.is_limit]:
        return "**fault**: " + "; ".join(dict.fromkeys(found.kind for found in faults))
    if examination.unconfirmed:
        return "inconclusive"
    if examination.excused:
        return "passes, up to float64's limit" if examination.excused.ok else "inconclusive"
    return "passes" if examination.thorough.ok else "inconclusive"


def shown(problem):
    if problem.n > 8 or len(problem.edges):
        return f"{problem.n} values; k={problem.k}"
    return f"{', '.join(map(readable, problem.values))}; k={problem.k}"


def row(examination):
    adapter, report = examination.adapter, examination.excused or examination.thorough
    smallest = shown(examination.confirmed[0].failure.problem) if examination.confirmed else ""
    facts = version(adapter.package), adapter.objective.name, verdict(examination), smallest
    return adapter.name, *facts, report.cases, report.largest_n


def diagnosis(adapter, found):
    """What the same instance says of the cause."""
    problem, optimum = found.failure.problem, found.failure.finding.reference_value
    if problem.objective not in RUN_COSTS:
        return ""
    is_plain_right = is_right(problem, plain_float64(problem), optimum)
    if found.is_limit:
        plain = "happens to get it right" if is_plain_right else "errs here too"
        return f" This is a limit of float64's running sums, and no fault. The plain float64 recursion {plain}."
    sentence = f" The plain float64 recursion {'gets it right' if is_plain_right else 'misses the optimum here'}."
    if tier(adapter, problem) == 0:
        return sentence
    labels, _ = answer_afresh(adapter, centred(problem))
    if labels is not None and is_right(problem, labels, optimum):
        return f"{sentence} So does the library, once the median is subtracted from the values."
    return f"{sentence} Subtracting the median from the values does not help the library."


def section(examination):
    adapter = examination.adapter
    yield f"## {adapter.name}"
    if adapter.note:
        yield adapter.note
    for found in examination.confirmed:
        yield f"It {found.lines.symptom}.{diagnosis(adapter, found)}"
        yield f"```python\n{found.lines.source}\n```"
    for failure in examination.unconfirmed:
        yield (
            f"A campaign also met a failure of the kind `{failure.finding.kind}` on {shown(failure.problem)}."
            " A fresh interpreter did not repeat it, so it is not counted."
        )


METHOD = f"""\
## Method

Each function is meant to give an optimum. It meets a campaign with an `rc.Objective`, seed 0 and `--floats --thorough`,
for {SECONDS} s, start-up and shrinking included. The table counts that campaign's cases. To see whether everyday input
is affected, a function that fails then meets {BOUNDED_CASES} cases of whole numbers within ±{BOUNDS[0]:,}, and as many
within ±{BOUNDS[1]:,}. The table shows the simplest failing input of all these.

A cost within a share of {float(TOLERANCE):g} of the optimum passes. Passing is evidence, and no proof. Past 13 values,
the reference for k-means and k-medians is the best partition into runs.

**Input.** No instance has fewer than 2 values. For k-means and k-medians, k is at most the number of distinct values.
Number partitioning gets whole numbers of 0 or more, and may leave a bin empty. `complete_karmarkar_karp` gets k=2,
where its objective is ours. `stoer_wagner` gets connected graphs with finite weights and no parallel edges.

**A fault, or float64's limit.** The yardstick is the *plain float64 recursion*: the textbook one, on running sums of
the values less their median. A wrong answer is a *limit* if that loses as much, or if the loss is within the sums'
rounding: n × {float(ROUNDING):g} of the cost of all values in one cluster. A library that meets a limit gets another
thorough campaign, in which limits are excused, and the table counts that one's cases.

**The lines below** were generated from the shrunk failures. Each block was run in a fresh interpreter, and gave what
its last comment says. Where two costs are printed, the first is the library's and the second is the optimum."""


def main():
    examinations = [examine(adapter) for adapter in ADAPTERS]
    header = ["function", "version", "objective", "verdict", "smallest input", "cases", "largest n"]
    with_findings = [each for each in examinations if each.confirmed or each.unconfirmed]
    write_page(
        "libraries",
        "Other people's libraries",
        table(header, map(row, examinations)),
        METHOD,
        *(part for examination in with_findings for part in section(examination)),
    )
