"""The integer program of a user's own objective: one variable for each set of values that could be a cluster."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

import numpy as np

from rangeclust.models.minimize import minimize
from rangeclust.models.program import Linear, Program, TooLarge, add_up
from rangeclust.models.rounding import Backend
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.incumbent import Incumbent
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import INFEASIBLE, SIZE_LIMIT, TIME_LIMIT, Claim
from rangeclust.runtime.deadline import Deadline, OutOfTime

MAX_N = 12


def limit(problem: Problem) -> str | None:
    return None if problem.n <= MAX_N else f"its set-partitioning program is limited to {MAX_N} values"


@dataclass(frozen=True)
class SetPartitioning:
    """`chosen[cluster]` is 1 if exactly these nodes are a cluster."""

    program: Program
    chosen: dict[tuple[int, ...], Linear]
    n: int

    def labels(self, point: Sequence[int]) -> Array:
        labels = np.empty(self.n, np.int64)
        clusters = [cluster for cluster, variable in self.chosen.items() if point[variable.index]]
        for label, cluster in enumerate(clusters):
            labels[list(cluster)] = label
        return labels


def formulate(problem: Problem, deadline: Deadline) -> SetPartitioning:
    program, nodes, values = Program(deadline), range(problem.n), list(problem.values)
    clusters = [cluster for size in problem.sizes for cluster in combinations(nodes, size)]
    chosen = {cluster: program.binary(f"cluster_{number}") for number, cluster in enumerate(clusters)}
    program.require(add_up(chosen.values()).equals(problem.k))
    for i in nodes:
        program.require(add_up(chosen[cluster] for cluster in clusters if i in cluster).equals(1))

    cut = {}
    for e, (i, j, weight) in enumerate(problem.edges):
        together = add_up(chosen[cluster] for cluster in clusters if i in cluster and j in cluster)
        if isinstance(weight, Fraction):
            is_cut = program.binary(f"cut_{e}")
            program.require((together + is_cut).equals(1))
            cut[is_cut.index] = weight
        else:
            program.require(together.equals(1))

    costs = {}
    for cluster in clusters:
        deadline.check()
        costs[cluster] = problem.definition.cost_of(tuple(sorted(values[i] for i in cluster)))
    if problem.definition.combine == "sum":
        program.costs = [{chosen[cluster].index: costs[cluster] for cluster in clusters} | cut]
    else:  # the largest cost of a cluster is that of some node's cluster
        program.costs = [{chosen[c].index: costs[c] for c in clusters if i in c} | cut for i in nodes]
    return SetPartitioning(program, chosen, problem.n)


def solve(problem: Problem, deadline: Deadline, backend: Backend) -> Claim:
    if not problem.sizes:  # a program with no variable is more than some solvers can read
        return INFEASIBLE
    best = Incumbent(problem)
    try:
        model = formulate(problem, deadline)
    except OutOfTime:
        return best.claim(Fraction(0), TIME_LIMIT)
    except TooLarge:
        return best.claim(Fraction(0), SIZE_LIMIT)
    return best.claim(*minimize(model, backend, best))
