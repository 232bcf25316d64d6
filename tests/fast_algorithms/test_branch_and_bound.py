import math
import random

import numpy as np
import pytest

import rangeclust as rc
from rangeclust.fast_algorithms.kernels import as_if_large
from rangeclust.fast_algorithms.search import branch_and_bound as search
from rangeclust.problems.pieces import pieces_of
from rangeclust.problems.solution import settle
from rangeclust.runtime.deadline import Deadline
from rangeclust.study.instances import FAMILIES, instance
from support import PUBLIC_DATA, instances, optimum, public_data

CUTS = ["range-cut", "normalized-range-cut"]


def from_a_poor_start(problem, effort=math.inf):
    """A good start would hide a bound that prunes too much."""
    start = np.minimum(pieces_of(problem).of, problem.k - 1)
    return settle(problem, search.improve(problem, start, Deadline(), effort), "fast")


def feasible(objective, count, seed):
    return [p for p in instances(objective, count, seed, max_n=9) if len(pieces_of(p)) >= p.k]


@pytest.mark.parametrize("objective", [served.name for served in search.SERVED])
def test_the_search_matches_brute_force(objective):
    for problem in feasible(objective, 300, 0):
        with as_if_large():
            solution = from_a_poor_start(problem)
        assert (solution.status, solution.value) == ("optimal", optimum(problem))


@pytest.mark.parametrize("objective", CUTS)
@pytest.mark.parametrize("family", FAMILIES)
def test_the_bound_is_true_wherever_the_search_stops(objective, family, monkeypatch):
    monkeypatch.setattr(search, "_TURN", 4000)
    monkeypatch.setattr(search, "_FIRST_PROBE", 0)
    monkeypatch.setattr(search, "_EVERY", 2)
    monkeypatch.setattr(search, "further_tries", lambda *_: iter(()))
    problem = instance(objective, family, 10, 3, "0.1", 0)
    best = optimum(problem)
    for effort in [0, *(1000 * 2**i for i in range(11))]:
        with as_if_large():
            solution = from_a_poor_start(problem, effort)
        assert solution.lower_bound <= best <= solution.value


def test_an_unfinished_run_has_raised_its_bound():
    problem = instance("normalized-range-cut", "tied", 160, 3, "0.1", 0)
    early, late = (search.branch_and_bound(problem, Deadline(), effort) for effort in (1, 80_000_000))
    assert late.reason == "time limit"
    assert late.lower_bound > 2 * early.lower_bound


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


def test_weights_that_differ_only_beyond_a_float_decide_the_optimum():
    rng = random.Random(0)
    for objective in CUTS * 20:
        edges = [(*rng.sample(range(8), 2), 10**30 + rng.randrange(4)) for _ in range(14)]
        problem = rc.Problem(objective, [rng.randrange(3) for _ in range(8)], 3, edges=edges)
        assert from_a_poor_start(problem).value == optimum(problem)


@pytest.mark.parametrize(
    ("objective", "k", "cut_weight", "value"),
    [("range-cut", 3, "1", 241), ("range-cut", 5, "1", 225), ("normalized-range-cut", 3, "0.1", "4516/15355")],
)
def test_the_counties_are_proven_and_certified(objective, k, cut_weight, value):
    problem = rc.read_problem(
        public_data("us-counties/unemployment.csv"),
        objective,
        k,
        graph=PUBLIC_DATA / "us-counties/borders.csv",
        cut_weight=cut_weight,
        column="per_mille",
        id_column="fips",
    )
    certificate = rc.certify(problem)
    assert certificate["value"] == value
    assert rc.check(problem, certificate).ok


@pytest.mark.parametrize("exponent", [290, 308, 320, 336, 400, 700])
def test_rates_near_and_past_underflow(exponent):
    table = [1, f"9e{exponent}", f"8e{exponent}", 1]
    for problem in (
        rc.Problem("normalized-range-cut", [15, 20, 32, 38, 57], normalizer=table),
        rc.Problem("normalized-range-cut", [15, 20, 32, 38, 57], normalizer=table, edges=[(0, 1, 3), (3, 4, 5)]),
        rc.Problem("weighted-range-sum", [44, 53, 53, 57, 59], gamma=f"7e-{exponent}", min_size=2),
    ):
        assert optimum(problem, "fast") == optimum(problem, "fast-compiled") == optimum(problem)
        assert rc.check(problem, rc.certify(problem)).ok


def test_a_cost_of_0_that_is_found_late_ends_the_search():
    ends = set(np.cumsum([8, 6, 5, 4, 7, 9, 9, 7, 7, 8, 6, 4, 9, 7, 4]).tolist())
    ties = [(i - 1, i, math.inf) for i in range(1, 100) if i not in ends]
    assert optimum(rc.Problem("range-cut", [0] * 100, 5, edges=ties, min_size=20), "fast") == 0


def test_no_bound_is_below_the_range_sum_with_the_same_least_size():
    for seed in range(5):
        problem = instance("range-cut", "random", 40, 4, "0.1", seed).replace(min_size=9)
        range_sum = optimum(rc.Problem("range-sum", problem.values, 4, min_size=9), "fast")
        assert rc.solve(problem, time_limit=1e-9).lower_bound >= range_sum


def test_auto_searches_where_the_normalizer_falls():
    table = ["1/7", "10/3", "1/11", "13/5", "1/17", "19/2", "1/23"]
    problem = rc.Problem("normalized-range-sum", [3, 14, 15, 92, 65, 35, 89, 79, 32], 3, normalizer=table)
    solution = rc.solve(problem)
    assert (solution.method, solution.status, solution.value) == ("fast", "optimal", optimum(problem))
