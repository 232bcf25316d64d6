"""The textbook model, for comparison: each cluster has a top and a bottom, and a big M frees them from non-members.

Its partition, order and cut rows are those of our own model, so only the ranges differ. Its rows hold the problem's
numbers, so it suits small integers alone, such as the study's.
"""

from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from rangeclust.models.formulation import Cost, Model, cut_edges, keep_together, order_clusters, partition
from rangeclust.models.program import Linear, Program, add_up
from rangeclust.models.rounding import Backend, IntegerProgram, to_integers
from rangeclust.problems.incumbent import Incumbent
from rangeclust.problems.pieces import nodes_of
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import TIME_LIMIT, Claim
from rangeclust.runtime.deadline import Deadline, OutOfTime

_LIMIT = 10**8


@dataclass
class _WithLengths(Program):
    """A program that also has lengths: integer variables from 0 to M, the whole range."""

    big_m: int = 0
    lengths: set[int] = field(default_factory=set)

    def length(self, name: str) -> Linear:
        variable = self.binary(name)
        self.lengths.add(variable.index)
        return variable


def formulate_big_m(problem: Problem, deadline: Deadline) -> tuple[Model, IntegerProgram]:
    """The model, which reads labels from a point, and the program to solve. A normalizer must be the size."""
    nodes, scale = nodes_of(problem), problem.integers.scale
    values = (nodes.least - nodes.least.min()).tolist()
    program = _WithLengths(deadline, big_m=max(values))
    x = partition(program, problem.n, problem.k)
    keep_together(program, x, problem, nodes)
    if problem.interchangeable:
        order_clusters(program, [x[i] for i in np.argsort(values, kind="stable")], [0] * problem.k)
    columns = [list(column) for column in zip(*x)]
    ranges = [_range(program, members, values, c) for c, members in enumerate(columns)]
    cost: Cost
    if problem.definition.combine == "max":
        largest = program.length("largest")
        for length in ranges:
            program.require(largest >= length)
        cost = {largest.index: Fraction(1, scale)}
    elif problem.normalizer is not None:
        shares = [_share(program, ranges[c], members, c) for c, members in enumerate(columns)]
        cost = {share.index: Fraction(1, scale) for share in shares}
    else:
        cost = {length.index: problem.range_weight(c, 1) / scale for c, length in enumerate(ranges)}
    program.costs = [cost | cut_edges(program, x, nodes, scale)]
    upper = [program.big_m if v in program.lengths else 1 for v in range(len(program.names))]
    return Model(program, x, nodes), replace(to_integers(program, _LIMIT, _LIMIT), upper=upper)


def _range(program: _WithLengths, members: list[Linear], values: list[int], c: int) -> Linear:
    """The top is above each member, and the bottom below."""
    top, bottom, length = (program.length(f"{name}_{c}") for name in ("top", "bottom", "range"))
    for member, value in zip(members, values):
        slack = program.big_m * (Linear({}, 1) - member)
        program.require(top + slack >= value)
        program.require(bottom - slack <= value)
    program.require(length.equals(top - bottom))
    return length


def _share(program: _WithLengths, length: Linear, members: list[Linear], c: int) -> Linear:
    """The range divided by the size, rounded down. A big M switches off the rows of the other sizes."""
    has_size = {s: program.binary(f"size_{c}_{s}") for s in range(1, len(members) + 1)}
    program.require(add_up(has_size.values()).equals(1))
    program.require(add_up(s * chosen for s, chosen in has_size.items()).equals(add_up(members)))
    share = program.length(f"share_{c}")
    for s, chosen in has_size.items():
        slack = program.big_m * (Linear({}, 1) - chosen)
        program.require(s * share + (s - 1) + slack >= length)
    return share


def solve_big_m(problem: Problem, deadline: Deadline, backend: Backend) -> Claim:
    """Shares are rounded down, so exclude each optimum in turn until the bound reaches the best exact value."""
    best, bound = Incumbent(problem), Fraction(0)
    try:
        model, program = formulate_big_m(problem, deadline)
        while True:
            outcome = backend.run(program, deadline)
            if outcome.point is None and outcome.finished:
                return best.claim()
            bound = max(bound, outcome.bound / program.scale)
            if outcome.point is not None:
                best.offer(model.labels(outcome.point))
            if bound >= best.value:
                return best.claim()
            if outcome.point is None or not outcome.finished:
                return best.claim(bound, TIME_LIMIT)
            chosen = [member for row in model.x for member in row if outcome.point[member.index]]
            program.rows.append(add_up(chosen) <= problem.n - 1)
    except OutOfTime:
        return best.claim(bound, TIME_LIMIT)
