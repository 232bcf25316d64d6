"""An oracle that shares no code with the package, and other things that several test files need."""

import math
import os
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest

import rangeclust as rc
from rangeclust.problems.objectives import OBJECTIVES
from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.instances.generators.generate import generate

ROOT = Path(__file__).parent.parent
STATES = ROOT / "examples" / "us-states"
ALL_OBJECTIVES = list(OBJECTIVES)
GRAPH_FREE = [name for name, objective in OBJECTIVES.items() if not objective.cut]
# By exclusion, so that a new objective is tested until someone says why it should not be.
POLYNOMIAL_FOR_TWO = [name for name in OBJECTIVES if name != "normalized-range-cut"]
PUBLIC_DATA = Path(os.environ.get("RANGECLUST_DATA", ROOT.parent / "shared" / "data"))


def public_data(name):
    """A file that we may not ship. docs/architecture.md says where each comes from."""
    path = PUBLIC_DATA / name
    if not path.exists():
        pytest.skip(f"needs the public file {name} under $RANGECLUST_DATA: see docs/architecture.md")
    return path


def plain_cost(problem, labels):
    values = list(problem.values)
    groups = [[v for v, label in zip(values, labels) if label == c] for c in range(problem.k)]
    ranges = [max(group) - min(group) for group in groups]
    if problem.objective == "max-range":
        return max(ranges)
    if problem.objective == "weighted-range-sum":
        return ranges[0] + problem.gamma * ranges[1]
    if problem.objective.startswith("normalized"):
        ranges = [r / problem.normalizer(len(group)) for r, group in zip(ranges, groups)]
    return sum(ranges) + sum((w for i, j, w in problem.edges if labels[i] != labels[j]), Fraction(0))


def labelings(n, k, min_size=1):
    return (labels for labels in product(range(k), repeat=n) if min(map(labels.count, range(k))) >= min_size)


def plain_optimum(problem):
    costs = (plain_cost(problem, labels) for labels in labelings(problem.n, problem.k, problem.min_size))
    return min(costs, default=math.inf)


def optimum(problem, method="brute"):
    solution = rc.solve(problem, method)
    assert solution.proven
    return math.inf if solution.value is None else solution.value


def instances(objective, count, seed=0, **scope):
    return [generate(rc.Scope(objective, **scope), seed, index) for index in range(count)]


def states(objective, k=2, cut_weight=None, **options):
    graph = None if cut_weight is None else STATES / "borders.csv"
    return rc.read_problem(STATES / "income.csv", objective, k, graph=graph, cut_weight=cut_weight, **options)


class Countdown(Deadline):
    """A deadline that passes after a number of looks at it, so that time-outs are tested without a clock."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    def expired(self):
        self.looks -= 1
        return self.looks < 0
