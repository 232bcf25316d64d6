"""Writing certificates of optimality. `check_certificate.py` reads them, and docs/certificates.md has the proofs."""

import json
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from rangeclust.fast_algorithms.cut.pinned_cut import pinned_cut
from rangeclust.fast_algorithms.cut.range_cut import extremes, with_extremes_merged
from rangeclust.formats.files import FilePath, write_atomically
from rangeclust.formats.instance import json_number, json_numbers, to_instance
from rangeclust.methods.solve import solve
from rangeclust.methods.table import falling_normalizer, np_hard
from rangeclust.problems.deadline import Deadline
from rangeclust.problems.errors import InputError
from rangeclust.problems.exact_array import Array, ExactArray
from rangeclust.problems.layout import Printed
from rangeclust.problems.pieces import pieces_of
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Solution
from rangeclust.verify import check_certificate

Witness: TypeAlias = dict[str, Any]

MAX_TABLE_STEPS = 50_000_000
MAX_TABLE_ENTRIES = 2_000_000
MAX_ROUNDS = 1000
MAX_ROUND_STEPS = 10_000_000  # nodes and edges, over all rounds


@dataclass(frozen=True)
class Verdict(Printed):
    """Whether a certificate was accepted, and what it proves or which condition failed."""

    ok: bool
    reason: str

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return f"{'accepted' if self.ok else 'rejected'}: {self.reason}"


def certify(problem: Problem, solution: Solution | None = None, *, path: FilePath | None = None) -> dict[str, Any]:
    """A certificate for a proven solution (by default, a new one), also written to `path` if that is given."""
    require_certifiable(problem)
    certificate = build(problem, solution or solve(problem), Deadline())
    if path is not None:
        write_certificate(certificate, path)
    return certificate


def check(problem: Problem, certificate: Any) -> Verdict:
    """Run the stand-alone checker on a problem and a certificate as `certify` returns it."""
    try:
        return Verdict(
            True, check_certificate.check(check_certificate.read_instance(to_instance(problem)), certificate)
        )
    except check_certificate.Rejected as error:
        return Verdict(False, str(error))


def write_certificate(certificate: dict[str, Any], path: FilePath) -> None:
    write_atomically(path, json.dumps(certificate, separators=(",", ":")) + "\n")


def require_certifiable(problem: Problem) -> None:
    """Refuse, before any work, a problem that has no certificate or too large a one."""
    width, k = problem.n - problem.k + 1, problem.k
    if np_hard(problem):
        why = "it is NP-hard" if problem.kind.normalized else "only k=2 has one; it is NP-hard for general k"
    elif falling := falling_normalizer(problem):
        why = falling
    elif problem.kind.normalized and ((k - 2) * width**2 // 2 > MAX_TABLE_STEPS or (k - 1) * width > MAX_TABLE_ENTRIES):
        why = f"its table would pass the limit of {MAX_TABLE_ENTRIES:,} entries or {MAX_TABLE_STEPS:,} steps to check"
    else:
        return
    raise InputError(_refusal(problem, why))


def _refusal(problem: Problem, why: str) -> str:
    return f"there is no certificate for this {problem.objective}: {why}. `rangeclust verify` cross-checks it instead"


def build(problem: Problem, solution: Solution, deadline: Deadline) -> dict[str, Any]:
    if not solution.proven:
        raise InputError(f"there is no certificate for a solution that is {solution.status}")
    value, labels = solution.value, solution.labels
    return {
        "format": check_certificate.FORMAT,
        "objective": problem.objective,
        "value": None if value is None else json_number(value),
        "labels": None if labels is None else labels.tolist(),
        "witness": WITNESSES[problem.objective](problem, int(value * problem.integers.scale), deadline)
        if value
        else {},
    }


def _threshold(problem: Problem, goal: int, deadline: Deadline) -> Witness:
    gaps = np.sort(np.diff(np.sort(problem.integers.values)))
    return {"threshold": json_number(Fraction(int(gaps[-max(problem.k - 1, 1)]), problem.integers.scale))}


def _spread_nodes(problem: Problem, goal: int, deadline: Deadline) -> Witness:
    order = np.argsort(problem.values.data, kind="stable")
    values, chosen = problem.integers.values[order].tolist(), [0]
    while len(chosen) <= problem.k:
        chosen.append(min(bisect_left(values, values[chosen[-1]] + goal), problem.n - 1))
    return {"nodes": order[chosen].tolist()}


def _table(problem: Problem, goal: int, deadline: Deadline) -> Witness:
    """The plain recursion, on numerators and denominators: Fractions would reduce at every step."""
    values, width = sorted(problem.integers.values.tolist()), problem.n - problem.k + 1
    rates = [problem.range_weight(0, size).as_integer_ratio() for size in range(1, width + 1)]
    rows = [[Fraction(0)]]
    for j in range(problem.k - 1):
        starts, row = [(*x.as_integer_ratio(), values[q + j]) for q, x in enumerate(rows[-1])], []
        for q in range(width):
            deadline.check()
            top, bottom, last = 1, 0, values[q + j]
            for (a, b, first), (c, d) in zip(starts, rates[max(q + 1 - len(starts), 0) : q + 1][::-1]):
                if (cost := a * d + (last - first) * c * b) * bottom < top * b * d:
                    top, bottom = cost, b * d
            row.append(Fraction(top, bottom))
        rows.append(row)
    return {"table": [[json_number(x / problem.integers.scale) for x in row] for row in rows[1:]]}


def _flow_and_orders(problem: Problem, goal: int, deadline: Deadline) -> Witness:
    pieces, ends = pieces_of(problem), extremes(problem)
    s, t = (int(pieces.of[node]) for node in ends)
    member = np.unique(pieces.of, return_index=True)[1]

    def entries(amounts: Array, *groups: Array) -> list[list[Any]]:
        used = np.flatnonzero(amounts)
        numbers = json_numbers(ExactArray(amounts[used], problem.integers.scale))
        return list(map(list, zip(*(member[group[used]].tolist() for group in groups), numbers)))

    witness: Witness = {"ends": list(ends), "orders": []}
    if s != t:
        cut, every = pinned_cut(pieces, s, t, goal, deadline), np.arange(len(pieces))
        witness["flows"] = entries(cut.edge_flows, pieces.tails, pieces.heads)
        witness |= {"low_tolls": entries(cut.source_tolls, every), "high_tolls": entries(cut.sink_tolls, every)}
    inner, steps = with_extremes_merged(pieces, s, t, goal - int(pieces.greatest[t])), 0
    while len(inner.pieces) > 1 and inner.best > 0:
        deadline.check()
        steps += len(inner.pieces) + len(inner.pieces.tails)
        if steps > MAX_ROUND_STEPS or len(witness["orders"]) == MAX_ROUNDS:
            limit = f"{MAX_ROUNDS:,} merge rounds or {MAX_ROUND_STEPS:,} steps to check"
            raise InputError(_refusal(problem, f"it would pass the limit of {limit}"))
        _, order, joined = inner.ordered()
        witness["orders"].append(np.unique(inner.pieces.of, return_index=True)[1][order].tolist())
        inner.merge(inner.groups(order, joined))
    return witness


# Each gets the optimum in the units of `Problem.integers`.
WITNESSES: dict[str, Callable[[Problem, int, Deadline], Witness]] = {
    "range-sum": _threshold,
    "weighted-range-sum": lambda problem, goal, deadline: {},  # the checker scans the splits itself
    "max-range": _spread_nodes,
    "normalized-range-sum": _table,
    "range-cut": _flow_and_orders,
}
