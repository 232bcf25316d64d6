"""An objective that no specialized code knows is scored by its definition, and refused by all the rest."""

import math
from fractions import Fraction
from random import Random

import pytest

import rangeclust as rc
from rangeclust.fast_algorithms.search.branch_and_bound import branch_and_bound, improve
from rangeclust.methods.pinned import solve_pinned
from rangeclust.methods.table import METHODS
from rangeclust.models.sizes import cluster_bounds
from rangeclust.problems.objectives import NORMALIZED_RANGE, RANGE, Objective
from rangeclust.problems.pieces import pieces_of
from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.metamorphic.relations import relations
from support import instances, labelings, optimum


def spread_above_the_least(values):
    return sum(value - values[0] for value in values)


# Each with its cluster's cost written again.
UNKNOWN = {
    Objective("max-normalized", NORMALIZED_RANGE, "max"): lambda group: (max(group) - min(group)) / len(group),
    Objective("max-range-cut", RANGE, "max", cut=True): lambda group: max(group) - min(group),
    Objective("spread-cut", spread_above_the_least, cut=True): lambda group: sum(group) - len(group) * min(group),
}
pytestmark = pytest.mark.parametrize("objective", UNKNOWN, ids=lambda objective: objective.name)


def problems_of(objective, count=40):
    for problem in instances("range-cut", count, max_n=5):
        yield rc.Problem(objective, problem.values, problem.k, edges=problem.edges if objective.cut else None)


def plain_cost(problem, labels):
    groups = [[value for value, label in zip(problem.values, labels) if label == c] for c in range(problem.k)]
    combine = {"sum": sum, "max": max}[problem.definition.combine]
    cut = sum((w for i, j, w in problem.edges if labels[i] != labels[j]), Fraction(0))
    return combine(map(UNKNOWN[problem.definition], groups)) + cut


def test_evaluate_and_auto_follow_the_definition(objective):
    for problem in problems_of(objective):
        costs = {labels: plain_cost(problem, labels) for labels in labelings(problem.n, problem.k)}
        assert {labels: rc.evaluate(problem, labels) for labels in costs} == costs
        assert optimum(problem, "auto") == min(costs.values())


@pytest.mark.parametrize(
    "method", [name for name in METHODS if name not in ("brute", "subsets", "runs", "cpsat", "milp")]
)
def test_every_specialized_method_refuses(objective, method):
    with pytest.raises(rc.InputError, match="serves only"):
        rc.solve(rc.Problem(objective, [0, 1, 5]), method)


@pytest.mark.parametrize(
    "use",
    [
        lambda problem, folder: rc.export(problem, folder / "model.lp"),
        lambda problem, folder: rc.certify(problem),
        lambda problem, folder: rc.solve(problem.replace(values=range(30))),
        lambda problem, folder: branch_and_bound(problem, Deadline()),
        lambda problem, folder: improve(problem, [0, 0, 1], Deadline()),
        lambda problem, folder: cluster_bounds(problem, pieces_of(problem), Deadline()),
        lambda problem, folder: solve_pinned(problem, [0], [1], Deadline()),
    ],
)
def test_every_model_bound_and_certificate_refuses(objective, use, tmp_path):
    with pytest.raises(rc.InputError, match=objective.name):
        use(rc.Problem(objective, [0, 1, 5]), tmp_path)


def test_another_objective_s_certificate_is_rejected(objective):
    assert not rc.check(rc.Problem(objective, [0, 0, 5]), rc.certify(rc.Problem("range-sum", [0, 0, 5]))).ok


def test_one_method_is_no_cross_check(objective):
    check = rc.cross_check(rc.Problem(objective, [0, 1, 5]), ["brute", "fast", "paper", "cpsat-plain", "certificate"])
    assert (list(check.solutions), check.ok) == (["brute"], False)


def test_only_the_relation_that_always_holds_is_used(objective):
    for problem in problems_of(objective, 10):
        assert [relation.change for relation in relations(problem, Random(0))] == ["permuting the input"]


def test_it_cannot_take_a_built_in_name(objective):
    with pytest.raises(rc.InputError, match="built-in"):
        rc.Problem(Objective("range-sum", objective.cost, objective.combine, objective.cut), [0, math.pi])
