import math
import random
from dataclasses import replace

import numpy as np
import pytest

import rangeclust as rc
from rangeclust.fast_algorithms.kernels import as_if_large
from rangeclust.fast_algorithms.search import branch_and_bound as search
from rangeclust.fast_algorithms.search import tree as search_tree
from rangeclust.methods import auto
from rangeclust.problems.deadline import Deadline
from rangeclust.problems.pieces import pieces_of
from rangeclust.problems.solution import settle
from rangeclust.study.instances import FAMILIES, instance
from support import instances, optimum

CUTS = ["range-cut", "normalized-range-cut"]


def from_a_poor_start(problem, effort=math.inf):
    """A good start would hide a bound that prunes too much."""
    start = np.minimum(pieces_of(problem).of, problem.k - 1)
    return settle(problem, search.improve(problem, start, Deadline(), effort), "fast")


def feasible(objective, count, seed):
    return [p for p in instances(objective, count, seed, max_n=9) if len(pieces_of(p)) >= p.k]


@pytest.mark.parametrize("objective", CUTS)
def test_the_search_matches_brute_force(objective):
    for problem in feasible(objective, 500, 0):
        with as_if_large():
            solution = from_a_poor_start(problem)
        assert (solution.status, solution.value) == ("optimal", optimum(problem))


@pytest.mark.parametrize("objective", CUTS)
def test_the_search_in_whole_numbers_matches_brute_force(objective, monkeypatch):
    monkeypatch.setattr(search, "CLOSE_CALLS", 0)
    for problem in feasible(objective, 150, 1):
        solution = from_a_poor_start(problem)
        assert (solution.status, solution.value) == ("optimal", optimum(problem))


def check_each_bound(problem, pieces, order, labels):
    """A bound that is too high seldom changes the result, so each one is looked at."""
    cost = rc.evaluate(problem, labels[pieces.of])
    units = search.units_for(problem, pieces, False, cost)
    graph = search._instance(problem, pieces, units)
    tree = search._tree(graph, problem.n)
    for depth, piece in enumerate(order):
        tree.piece[depth], tree.labels[piece] = piece, labels[piece]
        bound = search_tree._bound(graph, tree, depth + 1, *search_tree._survey(graph, tree), math.inf)
        assert units.at_most(bound) <= cost
    assert bound == pytest.approx(float(2 * cost * units.scale))


@pytest.mark.parametrize("objective", CUTS)
def test_no_bound_on_the_way_to_a_partition_exceeds_its_cost(objective):
    rng = random.Random(0)
    for _ in range(600):
        values, k = [*sorted(rng.choices(range(40), k=9)), rng.choice([40, 4000])], rng.choice([2, 3])
        ties = [(i, min(i + rng.choice([1, 1, 1, 3]), 9), math.inf) for i in rng.sample(range(9), 4)]
        edges = [(*rng.sample(range(10), 2), rng.choice(["1/8", "1/2", 2])) for _ in range(rng.randrange(8))]
        problem = rc.Problem(objective, values, k, edges=ties + edges)
        pieces = search._unbreakable(pieces_of(problem), 10**9)
        order = [0, *rng.sample(range(1, len(pieces)), len(pieces) - 1)]
        drawn = rng.sample([*range(k), *rng.choices(range(k), k=len(pieces) - k)], len(pieces))
        labels = np.array([list(dict.fromkeys(drawn)).index(c) for c in drawn])[np.argsort(order)]
        check_each_bound(problem, pieces, order, labels)


@pytest.mark.parametrize("objective", CUTS)
@pytest.mark.parametrize("family", FAMILIES)
def test_the_bound_is_true_wherever_the_search_stops(objective, family):
    problem = instance(objective, family, 10, 3, "0.1", 0)
    best = optimum(problem)
    for effort in [0, *(int(1000 * 1.5**i) for i in range(20))]:
        solution = from_a_poor_start(problem, effort)
        assert solution.lower_bound <= best <= solution.value


@pytest.mark.parametrize(("objective", "n", "k"), [("range-cut", 18, 3), ("normalized-range-cut", 24, 2)])
@pytest.mark.parametrize("family", FAMILIES)
def test_the_search_matches_cpsat_beyond_brute_force(objective, family, n, k):
    for cut_weight in ["0.01", "1"]:
        problem = instance(objective, family, n, k, cut_weight, 1)
        with as_if_large():
            assert from_a_poor_start(problem).value == optimum(problem, "cpsat")


@pytest.mark.parametrize("objective", CUTS)
def test_a_graph_too_large_to_search_gets_a_true_bracket(objective, monkeypatch):
    monkeypatch.setattr(search, "MAX_NUMBERS", 0)
    solutions = [(from_a_poor_start(problem), optimum(problem)) for problem in feasible(objective, 150, 2)]
    assert all(s.lower_bound <= best <= s.value for s, best in solutions)
    assert any(s.reason == "size limit" and s.lower_bound > 0 for s, _ in solutions)


def test_auto_hands_over_to_cpsat_and_back(monkeypatch):
    problem = instance("range-cut", "random", 11, 3, "0.1", 0)
    monkeypatch.setattr(auto, "SEARCH_EFFORT", 1)
    solution = rc.solve(problem)
    assert (solution.status, solution.method, solution.value) == ("optimal", "cpsat", optimum(problem))
    monkeypatch.setattr(auto, "CPSAT", replace(auto.CPSAT, objective_limit=3, row_limit=3))
    solution = rc.solve(problem)
    assert (solution.status, solution.method, solution.value) == ("optimal", "fast", optimum(problem))


def test_many_wide_clusters_do_not_round_the_bound_upward():
    k, wide = 34, 2**48 - 2**20
    values = [0, wide] * k + [wide + 3 * i for i in range(1, 1001)]
    problem = rc.Problem("range-cut", values, k, edges=[(2 * i, 2 * i + 1, math.inf) for i in range(k)])
    cost, pieces = rc.evaluate(problem, [i // 2 for i in range(2 * k)] + [0] * 1000), pieces_of(problem)
    units = search.units_for(problem, pieces, False, cost)
    tree = search._tree(graph := search._instance(problem, pieces, units), len(pieces))
    tree.labels[:k] = range(k)
    assert units.at_most(search_tree._bound(graph, tree, 1, *search_tree._survey(graph, tree), 0)) <= cost
