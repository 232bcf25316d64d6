"""The integer program of the six objectives. It rests on the definitions alone, on no lemma of the paper.

With the distinct values v_0 < v_1 < … and gaps g_j = v_{j+1} - v_j, a cluster's range is the sum of the
gaps that have a member on both sides.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from rangeclust.models.program import Linear, Program, add_up
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.objectives import PAPERS_SIX, require_served
from rangeclust.problems.pieces import Pieces
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline

SERVED = PAPERS_SIX

Members: TypeAlias = list[list[Linear]]  # x[p][c]: piece p is in cluster c
Cost: TypeAlias = dict[int, Fraction]


@dataclass(frozen=True)
class Model:
    program: Program
    x: Members
    pieces: Pieces

    def labels(self, point: Sequence[int]) -> Array:
        chosen = np.array([[point[member.index] for member in row] for row in self.x])
        return np.asarray(chosen.argmax(axis=1)[self.pieces.of])


def formulate(
    problem: Problem, pieces: Pieces, deadline: Deadline, sizes: Sequence[int] | None = None, *, tight: bool = True
) -> Model:
    """The program over `pieces`: single nodes, or a contraction. `sizes` fixes the clusters' sizes.

    `tight` adds rows that exclude no partition, but many fractional points.
    """
    require_served(problem.definition, SERVED, "the integer program")
    program, k, scale = Program(deadline), problem.k, problem.integers.scale
    x = partition(program, len(pieces), k)
    keep_together(program, x, problem, pieces)
    if problem.interchangeable:
        order_clusters(program, [x[p] for p in np.argsort(pieces.least, kind="stable")], sizes or [0] * k)
    levels = np.unique(np.concatenate([pieces.least, pieces.greatest]))
    gaps = [Fraction(gap, scale) for gap in np.diff(levels).tolist()]
    ranges, insides = [], []
    for c in range(k):
        members = [row[c] for row in x]
        inside = spanned_gaps(program, members, pieces, levels, c)
        insides.append(inside)
        size = add_up(count * member for count, member in zip(pieces.sizes.tolist(), members))
        if problem.min_size > 1:
            program.require(size >= min(problem.min_size, problem.n + 1))
        if sizes is not None:
            program.require(size.equals(sizes[c]))
        if problem.normalizer is not None and sizes is None:
            ranges.append(range_by_size(program, problem, inside, gaps, size, c))
        else:
            weight = problem.range_weight(c, sizes[c] if sizes else 1)
            ranges.append({spans.index: weight * gap for spans, gap in zip(inside, gaps)})
    cut = cut_edges(program, x, pieces, scale)
    if tight and gaps:
        is_open = open_gaps(program, insides)
        if cut and problem.normalizer is None:  # with a normalizer, these rows slow both solvers down
            cut_across_open_gaps(program, is_open, cut, pieces, levels, k)
    if problem.definition.combine == "max":
        program.costs = ranges
    else:
        parts = [*ranges, cut]
        program.costs = [{variable: cost for part in parts for variable, cost in part.items()}]
    return Model(program, x, pieces)


def partition(program: Program, count: int, k: int) -> Members:
    """Each piece is in one cluster, and no cluster is empty."""
    x = [[program.binary(f"x_{p}_{c}") for c in range(k)] for p in range(count)]
    for row in x:
        program.require(add_up(row).equals(1))
    for column in zip(*x):
        program.require(add_up(column) >= 1)
    return x


def keep_together(program: Program, x: Members, problem: Problem, pieces: Pieces) -> None:
    """The ends of an infinite edge share a cluster."""
    never = problem.edges.take(problem.edges.infinite)
    for p, q in zip(pieces.of[never.tails], pieces.of[never.heads]):
        if p != q:
            for here, there in zip(x[p], x[q]):
                program.require(here.equals(there))


def order_clusters(program: Program, x: Members, kinds: Sequence[int]) -> None:
    """Of two interchangeable clusters, the first has the earlier first member."""
    for c in range(len(kinds) - 1):
        if kinds[c] == kinds[c + 1]:
            seen = Linear({})
            for p, row in enumerate(x):
                program.require(row[c + 1] <= seen)
                seen, before = program.binary(f"seen_{p}_{c}"), seen
                program.require(seen <= before + row[c])


def spanned_gaps(program: Program, members: list[Linear], pieces: Pieces, levels: Array, c: int) -> list[Linear]:
    """inside[j] is 1 if the cluster has a member below gap j and one above it."""
    gaps = range(len(levels) - 1)
    below, above, inside = ([program.binary(f"{n}_{c}_{j}") for j in gaps] for n in ("below", "above", "inside"))
    ranks = zip(np.searchsorted(levels, pieces.least), np.searchsorted(levels, pieces.greatest))
    for member, (least, greatest) in zip(members, ranks):
        if least < len(gaps):
            program.require(below[least] >= member)
        if greatest > 0:
            program.require(above[greatest - 1] >= member)
    for j, following in pairwise(gaps):
        program.require(below[j] <= below[following])
        program.require(above[j] >= above[following])
    for j in gaps:
        program.require(inside[j].equals(below[j] + above[j] - 1))
    return inside


def range_by_size(
    program: Program, problem: Problem, inside: list[Linear], gaps: list[Fraction], size: Linear, c: int
) -> Cost:
    """The cluster picks its size s, and pays each spanned gap at that size's rate, 1/f(s)."""
    has_size = {s: program.binary(f"size_{c}_{s}") for s in range(1, problem.n - problem.k + 2)}
    program.require(add_up(has_size.values()).equals(1))
    program.require(add_up(s * chosen for s, chosen in has_size.items()).equals(size))
    rate = {s: problem.range_weight(c, s) for s in has_size}
    cost = {}
    for j, (spans, gap) in enumerate(zip(inside, gaps)):
        pays = {s: program.binary(f"pays_{c}_{j}_{s}") for s in has_size}
        program.require(add_up(pays.values()).equals(spans))
        for s, chosen in has_size.items():
            program.require(pays[s] <= chosen)
            cost[pays[s].index] = gap * rate[s]
    return cost


def cut_edges(program: Program, x: Members, pieces: Pieces, scale: int) -> Cost:
    """An edge is cut if some cluster holds one end and not the other."""
    cost = {}
    for e, (p, q, weight) in enumerate(zip(pieces.tails, pieces.heads, pieces.weights.tolist())):
        cut = program.binary(f"cut_{e}")
        for here, there in zip(x[p], x[q]):
            program.require(cut >= here - there)
            if len(x[p]) > 2:  # with two clusters, the other one gives this row
                program.require(cut >= there - here)
        cost[cut.index] = Fraction(weight, scale)
    return cost


def open_gaps(program: Program, insides: list[list[Linear]]) -> list[Linear]:
    """A gap is open if no cluster spans it. Open gaps part the line into stretches of whole clusters: k at most."""
    is_open = []
    for j, spans in enumerate(zip(*insides)):
        is_open.append(program.binary(f"open_{j}"))
        program.require(add_up(spans) + is_open[j] >= 1)
    program.require(add_up(is_open) <= len(insides) - 1)
    return is_open


def cut_across_open_gaps(
    program: Program, is_open: list[Linear], cut: Cost, pieces: Pieces, levels: Array, k: int
) -> None:
    """An edge across an open gap is cut.

    passed[t][j] is 1 if more than t open gaps lie below level j. So an edge needs k - 1 rows, not one for each gap.
    """
    passed = [[Linear({}), *(program.binary(f"passed_{t}_{j}") for j in range(1, len(levels)))] for t in range(k - 1)]
    for j, opens in enumerate(is_open):
        program.require(opens.equals(add_up(chain[j + 1] - chain[j] for chain in passed)))
        for chain in passed:
            program.require(chain[j] <= chain[j + 1])
        for earlier, later in pairwise(passed):
            program.require(later[j + 1] <= earlier[j])
    ranks = np.searchsorted(levels, pieces.least).tolist()
    for variable, p, q in zip(cut, pieces.tails, pieces.heads):
        low, high = sorted((ranks[p], ranks[q]))
        if low < high:
            for chain in passed:
                program.require(Linear({variable: 1}) >= chain[high] - chain[low])
