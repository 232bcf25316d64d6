"""The certificate of a proven solution. `check_certificate.py` reads it, and docs/certificates.md has the proofs."""

import json
from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from rangeclust.fast_algorithms.cut.pinned_cut import pinned_cut
from rangeclust.fast_algorithms.cut.range_cut import extremes, with_extremes_merged
from rangeclust.fast_algorithms.search import branch_and_bound
from rangeclust.formats.files import FilePath, write_atomically
from rangeclust.formats.instance import json_number, json_numbers
from rangeclust.methods.table import takes_a_search
from rangeclust.problems.exact.arrays import Array, ExactArray
from rangeclust.problems.incumbent import Incumbent
from rangeclust.problems.objectives import (
    MAX_RANGE,
    NORMALIZED_RANGE_SUM,
    RANGE_CUT,
    RANGE_SUM,
    WEIGHTED_RANGE_SUM,
    Objective,
)
from rangeclust.problems.pieces import pieces_of
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Solution
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InputError
from rangeclust.verify import check_certificate
from rangeclust.verify.certificates.trees import needs_format_3, tree_witness

Witness: TypeAlias = dict[str, Any]

MAX_TABLE_STEPS = 50_000_000
MAX_TABLE_ENTRIES = 2_000_000
MAX_ROUNDS = 1000
MAX_ROUND_STEPS = 10_000_000  # nodes and edges, over all rounds


def write_certificate(certificate: dict[str, Any], path: FilePath) -> None:
    write_atomically(path, json.dumps(certificate, separators=(",", ":")) + "\n")


def require_certifiable(problem: Problem) -> None:
    """Refuse, before any work, a problem that has no certificate or too large a one."""
    if why := obstacle(problem):
        raise InputError(_refusal(problem, why))


def needs_a_tree(problem: Problem) -> bool:
    """Whether the optimum rests on a search. Any other has a witness of a polynomial size."""
    return takes_a_search(problem)


def obstacle(problem: Problem) -> str | None:
    if needs_a_tree(problem):
        return "it is too large for the search" if branch_and_bound.is_too_large(problem) else None
    if problem.definition not in WITNESSES:
        return "no kind of witness is known for the objective"
    if problem.min_size > 1 and problem.k * problem.n > MAX_TABLE_STEPS:
        return f"it would pass the limit of {MAX_TABLE_STEPS:,} steps to check"
    if problem.definition == NORMALIZED_RANGE_SUM:
        width = problem.n - problem.k + 1
        steps = (problem.k - 2) * width**2 // 2
        entries = (problem.k - 1) * width
        if steps > MAX_TABLE_STEPS or entries > MAX_TABLE_ENTRIES:
            limit = f"{MAX_TABLE_ENTRIES:,} entries or {MAX_TABLE_STEPS:,} steps to check"
            return f"its table would pass the limit of {limit}"
    return None


def _refusal(problem: Problem, why: str) -> str:
    return f"there is no certificate for this {problem.objective}: {why}. `rangeclust verify` cross-checks it instead"


def build(
    problem: Problem, solution: Solution, deadline: Deadline, progress: Callable[[str], None] | None = None
) -> dict[str, Any]:
    if not solution.proven:
        raise InputError(f"there is no certificate for a solution that is {solution.status}")
    value, labels = solution.value, solution.labels
    witness: Witness = {}
    is_bin_covering = value is None and problem.min_size > 1 and bool(problem.sizes)
    if (value or is_bin_covering) and needs_a_tree(problem):
        best = Incumbent(problem)
        if labels is not None:
            best.offer(labels)
        witness = tree_witness(best, best.value, deadline, progress)
    elif value and problem.min_size == 1:  # 0 needs no witness, and with a least size the checker scans the runs
        witness = WITNESSES[problem.definition](problem, int(value * problem.integers.scale), deadline)
    return {
        "format": _oldest_format(problem, witness),
        "objective": problem.objective,
        "value": None if value is None else json_number(value),
        "labels": None if labels is None else labels.tolist(),
        "witness": witness,
    }


def _oldest_format(problem: Problem, witness: Witness) -> int:
    """The first that has this kind of witness, so that as many checkers as possible can read it."""
    if needs_format_3(witness):
        return check_certificate.BRACKET_FORMAT
    if needs_a_tree(problem) or problem.min_size > 1:
        return check_certificate.TREE_FORMAT
    return check_certificate.FORMAT


def _threshold(problem: Problem, optimum: int, deadline: Deadline) -> Witness:
    gaps = np.sort(np.diff(np.sort(problem.integers.values)))
    return {"threshold": json_number(Fraction(int(gaps[-max(problem.k - 1, 1)]), problem.integers.scale))}


def _spread_nodes(problem: Problem, optimum: int, deadline: Deadline) -> Witness:
    order = np.argsort(problem.values.data, kind="stable")
    values, chosen = problem.integers.values[order].tolist(), [0]
    while len(chosen) <= problem.k:
        chosen.append(min(bisect_left(values, values[chosen[-1]] + optimum), problem.n - 1))
    return {"nodes": order[chosen].tolist()}


def _table(problem: Problem, optimum: int, deadline: Deadline) -> Witness:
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


def _flow_and_orders(problem: Problem, optimum: int, deadline: Deadline) -> Witness:
    pieces, ends = pieces_of(problem), extremes(problem)
    s, t = (int(pieces.of[node]) for node in ends)
    member = np.unique(pieces.of, return_index=True)[1]

    def entries(amounts: Array, *groups: Array) -> list[list[Any]]:
        used = np.flatnonzero(amounts)
        numbers = json_numbers(ExactArray(amounts[used], problem.integers.scale))
        return list(map(list, zip(*(member[group[used]].tolist() for group in groups), numbers)))

    witness: Witness = {"ends": list(ends), "orders": []}
    if s != t:
        cut, every = pinned_cut(pieces, s, t, optimum, deadline), np.arange(len(pieces))
        witness["flows"] = entries(cut.edge_flows, pieces.tails, pieces.heads)
        witness["low_tolls"] = entries(cut.source_multipliers, every)
        witness["high_tolls"] = entries(cut.sink_multipliers, every)
    inner, steps = with_extremes_merged(pieces, s, t, optimum - int(pieces.greatest[t])), 0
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
WITNESSES: dict[Objective, Callable[[Problem, int, Deadline], Witness]] = {
    RANGE_SUM: _threshold,
    WEIGHTED_RANGE_SUM: lambda problem, optimum, deadline: {},  # the checker scans the splits itself
    MAX_RANGE: _spread_nodes,
    NORMALIZED_RANGE_SUM: _table,
    RANGE_CUT: _flow_and_orders,
}
