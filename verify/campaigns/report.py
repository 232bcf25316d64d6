"""What a campaign found: counts for each objective, and its failures."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rangeclust.formats.instance import to_instance
from rangeclust.problems.errors import printable
from rangeclust.problems.layout import Printed, aligned
from rangeclust.problems.numbers import exact_text, readable
from rangeclust.problems.objectives import OBJECTIVES
from rangeclust.problems.problem import Problem
from rangeclust.verify.cross_check import CrossCheck, Finding
from rangeclust.verify.instances.structure import STRUCTURES, structures

FORMAT = 1


@dataclass(frozen=True)
class Failure(Printed):
    """The first case of its kind. `problem` and `finding` are those of the shrunk instance."""

    case: str
    problem: Problem
    finding: Finding
    shrinking: str = "not shrunk"
    path: Path | None = None
    replay: str | None = None

    def __str__(self) -> str:
        finding, problem = self.finding, self.problem
        facts = {"instance": describe(problem), "found": f"{self.case}; {self.shrinking}"}
        for who, labels, value in [
            (finding.method, finding.labels, finding.value),
            ("reference", finding.reference_labels, finding.reference_value),
        ]:
            if labels is not None and value is not None:
                facts[who] = f"{_partition(problem, labels)} costs {readable(value)}"
        if self.replay:
            facts["replay"] = self.replay
        lines = [f"  {name:<10} {fact}" for name, fact in facts.items()]
        return printable("\n".join([f"FAILED, {finding.kind}: {finding.message}", *lines]))

    def as_dict(self) -> dict[str, Any]:
        return {
            "instance": to_instance(self.problem),
            **finding_document(self.finding),
            "case": self.case,
            "shrinking": self.shrinking,
            "path": self.path and str(self.path),
            "replay": self.replay,
        }


def finding_document(finding: Finding) -> dict[str, Any]:
    exact = {name: vars(finding)[name] for name in ("value", "reference_value")}
    return vars(finding) | {name: None if value is None else exact_text(value) for name, value in exact.items()}


def describe(problem: Problem) -> str:
    extras = {"edges": problem.edges or None, "gamma": problem.gamma, "f": problem.normalizer}
    given = "".join(f", {name}={value}" for name, value in extras.items() if value is not None)
    return f"{problem.objective}, k={problem.k}, values={problem.values}{given}"


def _partition(problem: Problem, labels: list[int]) -> str:
    if problem.n > 20:
        return f"clusters of sizes {[labels.count(c) for c in range(min(problem.k, 20))]}"
    groups = [sorted(v for v, label in zip(problem.values, labels) if label == c) for c in range(problem.k)]
    return f"{labels} = " + " ".join("{" + ", ".join(map(readable, group)) + "}" for group in groups)


@dataclass
class Tally:
    """Counts for one objective. `ran` and `proved` are by method, `failed` by method and kind."""

    cases: int = 0
    passed: int = 0
    inconclusive: int = 0
    ran: Counter[str] = field(default_factory=Counter)
    proved: Counter[str] = field(default_factory=Counter)
    structures: Counter[str] = field(default_factory=Counter)
    failed: Counter[str] = field(default_factory=Counter)
    relations: Counter[str] = field(default_factory=Counter)

    def count(self, check: CrossCheck) -> None:
        self.cases += 1
        self.passed += check.ok
        self.inconclusive += not check.conclusive and not check.findings
        self.relations.update(check.relations)
        self.ran.update(check.solutions.keys())
        proven = {name: solution for name, solution in check.solutions.items() if solution.proven}
        self.proved.update(proven.keys())
        if proven and not check.findings:
            self.structures.update(structures(next(iter(proven.values()))))
        self.failed.update({f"{finding.method}: {finding.kind}" for finding in check.findings})

    def add(self, other: "Tally") -> None:
        for name, amount in vars(other).items():
            vars(self)[name] += amount


@dataclass
class Report(Printed):
    """`ok` means that there were cases, that every one passed, and that the run was not cut short."""

    scope: str
    tallies: dict[str, Tally] = field(default_factory=dict)
    failures: list[Failure] = field(default_factory=list)
    cut_short: str | None = None
    seconds: float = 0.0
    metamorphic: bool = False

    @property
    def cases(self) -> int:
        return sum(tally.cases for tally in self.tallies.values())

    @property
    def inconclusive(self) -> int:
        return sum(tally.inconclusive for tally in self.tallies.values())

    @property
    def ok(self) -> bool:
        passed = sum(tally.passed for tally in self.tallies.values())
        return 0 < passed == self.cases and self.cut_short is None

    @property
    def verdict(self) -> str:
        stopped = f" Cut short: {self.cut_short}." if self.cut_short else ""
        failed = sum((tally.failed for tally in self.tallies.values()), Counter[str]())
        if failed:
            kinds = ", ".join(f"{name} ×{count:,}" for name, count in failed.items())
            return f"FAILED in a run of {self.cases:,} cases: {kinds}.{stopped}"
        if self.ok and self.metamorphic:
            return f"Every relation holds on all {self.cases:,} cases. That is evidence, not proof, of optimality."
        if self.ok:
            return f"All {self.cases:,} cases agree exactly."
        if self.inconclusive:
            return f"Inconclusive: {self.inconclusive:,} of {self.cases:,} cases could not be settled.{stopped}"
        return f"Inconclusive: {self.cases:,} cases were checked.{stopped}"

    def __str__(self) -> str:
        tallies = {name: self.tallies[name] for name in OBJECTIVES if name in self.tallies}
        methods = list(dict.fromkeys(method for tally in tallies.values() for method in tally.ran))
        counts = [["objective", "cases", "agreed", "inconclusive", "failed"]]
        proofs, shapes = [["proofs by", *methods]], [["optima with", *STRUCTURES]]
        for name, t in tallies.items():
            counts.append([name, *map(str, (t.cases, t.passed, t.inconclusive, t.cases - t.passed - t.inconclusive))])
            proofs.append([name, *(f"{t.proved[m]}/{t.ran[m]}" if t.ran[m] else "-" for m in methods)])
            shapes.append([name, *(str(t.structures[s]) for s in STRUCTURES)])
        tables = [aligned(table) for table in ([counts, proofs, shapes] if methods else [counts])]
        if tested := sum((tally.relations for tally in tallies.values()), Counter[str]()):
            tables.append("relations tested: " + ", ".join(f"{name} ×{count:,}" for name, count in tested.items()))
        return "\n\n".join([self.scope, *tables, *map(str, self.failures), self.verdict])

    def as_dict(self) -> dict[str, Any]:
        """What `verify --json` prints."""
        return {
            "format": FORMAT,
            "ok": self.ok,
            "cases": self.cases,
            "inconclusive": self.inconclusive,
            "failures": [failure.as_dict() for failure in self.failures],
            "scope": self.scope,
            "metamorphic": self.metamorphic,
            "cut_short": self.cut_short,
            "seconds": round(self.seconds, 2),
            "objectives": {name: vars(tally) for name, tally in self.tallies.items()},
        }
