"""What a campaign found: counts for each objective, and its failures."""

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal, TypeAlias

from rangeclust.problems.exact.numbers import exact_text, readable
from rangeclust.problems.objectives import OBJECTIVES
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import printable, quoted
from rangeclust.runtime.printing import Printed, aligned
from rangeclust.verify.campaigns.reports.lines import Trace
from rangeclust.verify.campaigns.reports.verdict import verdict_of
from rangeclust.verify.cross_check import CrossCheck
from rangeclust.verify.findings import (
    ON_THE_CLAIM,
    Finding,
)
from rangeclust.verify.instances.choice import has_choice
from rangeclust.verify.instances.instance import SPEC_FORMAT, AnyInstance, document, one_line
from rangeclust.verify.instances.structure import STRUCTURES, structures

Search: TypeAlias = Literal["default", "thorough", "exhaustive"]

FORMAT = 1
_CALLS_SHOWN, _MOST_SHOWN = 3, 400


@dataclass(frozen=True)
class Failure(Printed):
    """A report's first failure of its kind. `problem` and `finding` are those of the shrunk instance.

    For a spec, `problem.data` is that instance.
    `earlier_calls` must come first for it to fail. `unsaved` says why it could not be saved, if so.
    """

    case: str
    problem: Any
    finding: Finding
    shrinking: str = "not shrunk"
    path: Path | None = None
    replay: str | None = None
    earlier_calls: tuple[AnyInstance, ...] = ()
    hints: tuple[str, ...] = ()
    unsaved: str | None = None

    def __str__(self) -> str:
        return self.headed("FAILED")

    def headed(self, word: str) -> str:
        finding, problem = self.finding, self.problem
        facts = {"instance": one_line(problem), "found": f"{self.case}; {self.shrinking}"}
        noun = "partition" if isinstance(problem, Problem) else "solution"
        for who, labels, value in [
            (noun if finding.method == "model" else finding.method, finding.labels, finding.value),
            (
                "reference" if isinstance(problem, Problem) else "better",
                finding.reference_labels,
                finding.reference_value,
            ),
        ]:
            if labels is not None:
                facts[who] = _solution(problem, labels, value)
        rows = [*facts.items(), *finding.details]
        rows += [("after", one_line(call)) for call in self.earlier_calls[-_CALLS_SHOWN:]]
        rows += [("hint", hint) for hint in self.hints]
        if self.replay:
            rows.append(("replay", self.replay))
        if self.unsaved:
            rows.append(("not saved", self.unsaved))
        width = max(10, *(len(name) for name, _ in rows))
        lines = [f"  {name:<{width}} {fact}" for name, fact in rows]
        return printable("\n".join([f"{word}, {finding.kind}: {finding.message}", *lines]))

    def as_dict(self) -> dict[str, Any]:
        return {
            "instance": document(self.problem),
            **finding_document(self.finding),
            "case": self.case,
            "shrinking": self.shrinking,
            "path": self.path and str(self.path),
            "replay": self.replay,
            "earlier_calls": list(map(document, self.earlier_calls)),
            "hints": list(self.hints),
        }


def finding_document(finding: Finding) -> dict[str, Any]:
    exact = {name: vars(finding)[name] for name in ("value", "reference_value", "price")}
    texts = {name: None if value is None else exact_text(value) for name, value in exact.items()}
    return {
        name: entry for name, entry in (vars(finding) | texts).items() if name not in ("miss", "hints", "is_sampled")
    }


def _solution(problem: AnyInstance, labels: Any, value: Fraction | float | None) -> str:
    if isinstance(problem, Problem):
        shown, verb = _partition(problem, labels), "costs"
    else:
        shown, verb = quoted(labels, _MOST_SHOWN), "gains" if problem.statement.maximize else "costs"
    return shown if value is None else f"{shown} {verb} {readable(value)}"


def _has_choice(check: CrossCheck) -> bool:
    """Whether the instance can tell right code from code that takes just any solution."""
    if isinstance(check.problem, Problem):
        return has_choice(check.problem)
    coverage = check.coverage
    return bool(check.findings) or (coverage is not None and coverage.has_choice)


def _partition(problem: Problem, labels: list[int]) -> str:
    if problem.n > 20:
        return f"clusters of sizes {[labels.count(c) for c in range(min(problem.k, 20))]}"
    groups = [sorted(v for v, label in zip(problem.values, labels) if label == c) for c in range(problem.k)]
    return f"{labels} = " + " ".join("{" + ", ".join(map(readable, group)) + "}" for group in groups)


@dataclass
class Tally:
    """Counts for one objective. `ran` and `proved` are by method, `failed` by method and kind.

    `with_choice` counts the cases in which partitions differ in cost. `too_slow` counts, by who was too slow, the
    instances that were set aside; they are no cases. `partitions` and `forbidden` count the solutions that were
    tried, as they were allowed or not. Of the cases, `infeasible` had none allowed, `sampled` had more than those, and
    `strays_sampled` had only samples of their subtours tried.
    """

    cases: int = 0
    passed: int = 0
    inconclusive: int = 0
    ran: Counter[str] = field(default_factory=Counter)
    proved: Counter[str] = field(default_factory=Counter)
    structures: Counter[str] = field(default_factory=Counter)
    failed: Counter[str] = field(default_factory=Counter)
    relations: Counter[str] = field(default_factory=Counter)
    with_choice: int = 0
    largest_n: int = 0
    largest_k: int = 0
    partitions: int = 0
    forbidden: int = 0
    infeasible: int = 0
    sampled: int = 0
    strays_sampled: int = 0
    remarks: Counter[str] = field(default_factory=Counter)
    too_slow: Counter[str] = field(default_factory=Counter)
    seconds: float = field(default=0.0, compare=False)

    def count(self, check: CrossCheck) -> None:
        self.cases += 1
        self.passed += check.ok
        self.inconclusive += not check.conclusive and not check.findings
        if check.conclusive or check.findings:
            self.with_choice += _has_choice(check)
            self.largest_n = max(self.largest_n, check.problem.n)
            self.largest_k = max(self.largest_k, check.problem.k if isinstance(check.problem, Problem) else 0)
        if coverage := check.coverage:
            self.partitions += coverage.allowed
            self.forbidden += coverage.forbidden
            self.infeasible += not coverage.allowed
            self.sampled += not coverage.is_complete
            self.strays_sampled += not coverage.has_all_strays
        self.remarks.update(remark.kind for remark in check.remarks)
        self.relations.update(check.relations)
        self.ran.update(check.solutions.keys())
        proven = {name: solution for name, solution in check.solutions.items() if solution.proven}
        self.proved.update(name for name, solution in proven.items() if not solution.caveat)
        if proven and not check.findings:
            self.structures.update(structures(next(iter(proven.values()))))
        self.failed.update({f"{finding.method}: {finding.kind}" for finding in check.findings})

    def add(self, other: "Tally") -> None:
        largest = max(self.largest_n, other.largest_n), max(self.largest_k, other.largest_k)
        for name, amount in vars(other).items():
            vars(self)[name] += amount
        self.largest_n, self.largest_k = largest

    def as_dict(self) -> dict[str, Any]:
        """Without the time, so that one seed gives one document."""
        return {name: amount for name, amount in vars(self).items() if name != "seconds"}


@dataclass
class Report(Printed):
    """The result of `campaign` and `check_model`.

    `ok` means that there were cases, that every one passed, and that the run was not cut short.

    Where instances were generated, one at least must have had a real choice. `search` says how they were, and
    `unwritten` why the JUnit file is missing, if it is.
    """

    scope: str
    tallies: dict[str, Tally] = field(default_factory=dict)
    failures: list[Failure] = field(default_factory=list)
    cut_short: str | None = None
    seconds: float = 0.0
    metamorphic: bool = False
    tolerance: Fraction = Fraction(0)
    search: Search | None = None
    unwritten: str | None = None
    model_check: Literal["prices", "optimum"] | None = None
    is_of_a_spec: bool = False
    untried: int = 0  # instances that were drawn, but left for lack of time
    remarks: list[Failure] = field(default_factory=list)  # of each kind, the one on the smallest instance
    trace: Trace = field(default_factory=Trace)  # of a candidate function in a thorough campaign

    def keep_remarks(self, remarks: list[Failure]) -> None:
        kept = {remark.finding.kind: remark for remark in self.remarks}
        for remark in remarks:
            kind = remark.finding.kind
            if kind not in kept or remark.problem.n < kept[kind].problem.n:
                kept[kind] = remark
        self.remarks = list(kept.values())

    @property
    def cases(self) -> int:
        return sum(tally.cases for tally in self.tallies.values())

    @property
    def inconclusive(self) -> int:
        return sum(tally.inconclusive for tally in self.tallies.values())

    @property
    def largest_n(self) -> int:
        return max((tally.largest_n for tally in self.tallies.values()), default=0)

    @property
    def with_choice(self) -> int:
        return sum(tally.with_choice for tally in self.tallies.values())

    @property
    def total(self) -> Tally:
        total = Tally()
        for tally in self.tallies.values():
            total.add(tally)
        return total

    @property
    def all_passed(self) -> bool:
        return 0 < self.total.passed == self.cases and self.cut_short is None

    @property
    def ok(self) -> bool:
        return self.all_passed and (self.with_choice > 0 or self.search is None)

    @property
    def verdict(self) -> str:
        """The result, then what was tried."""
        return verdict_of(self)

    def __str__(self) -> str:
        names = [name for name in OBJECTIVES if name in self.tallies]
        tallies = {name: self.tallies[name] for name in [*names, *self.tallies]}
        methods = list(dict.fromkeys(method for tally in tallies.values() for method in tally.ran))
        counts = [
            [
                "spec" if self.is_of_a_spec else "objective",
                "cases",
                "agreed",
                "inconclusive",
                "failed",
                "real choice",
                "largest n",
            ]
        ]
        proofs, shapes = [["proofs by", *methods]], [["optima with", *STRUCTURES]]
        for name, t in tallies.items():
            failed = t.cases - t.passed - t.inconclusive
            counts.append([name, *map(str, (t.cases, t.passed, t.inconclusive, failed, t.with_choice, t.largest_n))])
            proofs.append([name, *(f"{t.proved[m]}/{t.ran[m]}" if t.ran[m] else "-" for m in methods)])
            shapes.append([name, *(str(t.structures[s]) for s in STRUCTURES)])
        tables = [aligned(table) for table in ([counts, proofs, shapes] if methods else [counts])]
        if tested := self.total.relations:
            tables.append("relations tested: " + ", ".join(f"{name} ×{count:,}" for name, count in tested.items()))
        remarks = [remark.headed("NOTE") for remark in self.remarks if remark.finding.kind != ON_THE_CLAIM]
        return "\n\n".join([self.scope, *tables, *remarks, *map(str, self.failures), self.verdict])

    def as_dict(self) -> dict[str, Any]:
        """What `verify --json` prints."""
        return {
            "format": SPEC_FORMAT if self.is_of_a_spec else FORMAT,
            "ok": self.ok,
            "cases": self.cases,
            "inconclusive": self.inconclusive,
            "failures": [failure.as_dict() for failure in self.failures],
            "remarks": [remark.as_dict() for remark in self.remarks],
            "scope": self.scope,
            "metamorphic": self.metamorphic,
            "cut_short": self.cut_short,
            "seconds": round(self.seconds, 2),
            "largest_n": self.largest_n,
            "with_choice": self.with_choice,
            "untried": self.untried,
            "traced": self.trace.as_dict() if self.trace.files else None,
            "tolerance": exact_text(self.tolerance),
            "verdict": self.verdict,
            "objectives": {name: tally.as_dict() for name, tally in self.tallies.items()},
        }
