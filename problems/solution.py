"""What a method claims, and the solution that is left once the claim has been re-scored."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal, TypeAlias

import numpy as np

from rangeclust.problems.course import Step
from rangeclust.problems.evaluate import Cluster, checked_labels, clusters_of, cost
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.exact.numbers import decimal_text, exact_text, readable
from rangeclust.problems.exact.read_only import ReadOnlyArrays
from rangeclust.problems.feasibility import why_infeasible
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError, SolverError
from rangeclust.runtime.printing import Printed, aligned

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]

TIME_LIMIT = "time limit"
NUMBER_RANGE = "number range"
SIZE_LIMIT = "size limit"
OPTIMALITY_GAP = "within the optimality gap"


@dataclass(frozen=True)
class Claim:
    """A method's raw answer. `reason` says why it stopped short; without one, it claims a proof."""

    labels: Any
    lower_bound: Fraction | float
    reason: str | None = None


INFEASIBLE = Claim(None, math.inf)


@dataclass(frozen=True, eq=False)
class Solution(ReadOnlyArrays, Printed):
    """A bracket, `lower_bound ≤ optimum ≤ value`, and the labels that cost `value`.

    `status` is "optimal" when the two are equal, and "feasible" when `reason` kept them apart. With
    "infeasible" and "unknown", `value` and `labels` are None; an infeasible problem's bound is infinite.
    If a least size is to blame for that, `reason` says how.
    `caveat` is set where the method is not known to be right, so that its bound and its status are only its opinion.

    For a cut objective, `value` is `ranges` plus `cut`; otherwise those are None. `stats` has `nodes` and `root_bound`
    where the method has them, and `compile_seconds`, which `seconds` leaves out. `trace` lists
    `(seconds, lower_bound, value)` as the bracket narrowed.
    """

    status: Status
    value: Fraction | None
    lower_bound: Fraction | float
    labels: Array | None
    method: str
    clusters: tuple[Cluster, ...] = ()
    reason: str | None = None
    seconds: float = 0.0
    caveat: str | None = None
    cut: Fraction | None = None
    stats: Mapping[str, Any] = field(default_factory=dict, repr=False)
    trace: tuple[Step, ...] = field(default=(), repr=False)

    @property
    def proven(self) -> bool:
        """Whether the method settled the problem: optimal or infeasible."""
        return self.status in ("optimal", "infeasible")

    @property
    def ranges(self) -> Fraction | None:
        """What the clusters cost, without the cut."""
        return None if self.value is None or self.cut is None else self.value - self.cut

    def __str__(self) -> str:
        facts = {"status": self.status + (f" ({self.reason})" if self.reason else ""), "method": self.method}
        if self.value is not None:
            facts["value"] = _both_ways(self.value)
        if self.ranges is not None and self.cut is not None:
            facts["of which"] = f"clusters {readable(self.ranges)}, cut {readable(self.cut)}"
        if not self.proven:
            facts["lower bound"] = _both_ways(self.lower_bound)
        if self.caveat:
            facts["caveat"] = self.caveat
        lines = [f"{name:<12} {fact}" for name, fact in facts.items()]
        if self.clusters:
            rows = [("cluster", "size", "least", "greatest")]
            rows += [
                (str(i), str(c.size), readable(c.least), readable(c.greatest)) for i, c in enumerate(self.clusters)
            ]
            lines += ["", aligned(rows, str.rjust)]
        return "\n".join(lines)


def _both_ways(number: Fraction | float) -> str:
    exact, rounded = exact_text(number), decimal_text(number)
    if exact == rounded:
        return exact
    return f"{exact} {'=' if 'e' not in rounded and Fraction(rounded) == number else '≈'} {rounded}"


def settle(problem: Problem, claim: Claim, method: str) -> Solution:
    """Score a claim's labels by the definition, and refuse a claim that they contradict."""
    bound = claim.lower_bound
    if claim.labels is None:
        if bound == math.inf:
            reason = why_infeasible(problem) if problem.min_size > 1 else None
            return Solution("infeasible", None, bound, None, method, reason=reason)
        if claim.reason is None:
            raise SolverError(f"{method} returned no partition and no reason")
        return Solution("unknown", None, bound, None, method, reason=claim.reason)
    try:
        labels = checked_labels(problem, claim.labels)
        clusters = clusters_of(problem, labels)
    except InputError as error:
        raise SolverError(f"{method} returned invalid labels: {error}") from error
    value = cost(problem, labels, clusters)
    if isinstance(value, float):
        raise SolverError(f"{method} returned labels that cut an infinite edge")
    if bound > value or (bound < value and claim.reason is None):
        raise SolverError(f"{method} claimed {exact_text(bound)}, but its labels cost {exact_text(value)}")
    if problem.interchangeable:
        labels, clusters = _in_order(labels, clusters)
    solution = Solution("optimal", value, value, labels, method, tuple(clusters))
    if problem.definition.cut:
        edges = problem.edges
        solution = replace(solution, cut=edges.weights.take(labels[edges.tails] != labels[edges.heads]).sum())
    if bound == value:
        return solution
    return replace(solution, status="feasible", lower_bound=bound, reason=claim.reason)


def _in_order(labels: Array, clusters: list[Cluster]) -> tuple[Array, list[Cluster]]:
    """Renumber by least value, then greatest, then first member."""
    keys: list[tuple[Any, ...]] = [(c.least, c.greatest) for c in clusters]
    if len(set(keys)) < len(keys):
        first = np.full(len(keys), len(labels))
        np.minimum.at(first, labels, np.arange(len(labels)))
        keys = [(*key, int(i)) for key, i in zip(keys, first)]
    order = sorted(range(len(keys)), key=keys.__getitem__)
    if order == list(range(len(keys))):
        return labels, clusters
    return np.argsort(order).astype(np.int32)[labels], [clusters[c] for c in order]
