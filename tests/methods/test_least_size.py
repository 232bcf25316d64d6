import json
import math
import random
from fractions import Fraction

import numpy as np
import pytest
from forgery import best_forgery, claiming, worse_labelings

import rangeclust as rc
from rangeclust.fast_algorithms.line import least_size
from rangeclust.formats.instance import to_instance
from rangeclust.methods.solve import solve_by
from rangeclust.verify.formulations.ours import build
from support import ALL_OBJECTIVES, STATES, Countdown, instances, optimum, plain_optimum, states


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_brute_force_follows_the_definition(objective):
    for problem in instances(objective, 40, max_n=5, min_size="any"):
        assert optimum(problem) == plain_optimum(problem)


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_every_method_and_the_certificate_agree(objective):
    scope = rc.Scope(objective, min_size="any", max_n=8)
    exact = rc.campaign(scope, cases=120, methods="brute,fast,fast-compiled,certificate")
    assert exact.ok, exact
    assert exact.tallies[objective].proved["certificate"] == 120
    solvers = rc.campaign(rc.Scope(objective, min_size=2, max_n=6, max_value=100), cases=14)
    assert solvers.ok, solvers
    assert "paper" not in solvers.tallies[objective].ran


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_a_worse_partition_has_no_certificate(objective):
    for problem in instances(objective, 40, max_n=5, min_size=2):
        for labels in worse_labelings(problem)[:2]:
            assert not rc.check(problem, best_forgery(problem, labels))
            assert not rc.check(problem, claiming(problem, labels, rc.certify(problem)))


def best_runs(values, k, m, combine):
    values = sorted(map(Fraction, values))
    best = {0: 0}
    for _ in range(k):
        best = {
            end: min(combine(cost, values[end - 1] - values[start]) for start, cost in best.items() if start <= end - m)
            for end in range(min(best) + m, len(values) + 1)
        }
    return best[len(values)]


@pytest.mark.parametrize(("objective", "combine"), [("range-sum", Fraction.__radd__), ("max-range", max)])
@pytest.mark.parametrize("kind", ["floats", "tenths", "ties", "huge"])
def test_the_polynomial_objectives_beyond_brute_force(objective, combine, kind):
    rng, source = random.Random(kind), np.random.default_rng(0)
    for _ in range(6):
        n, k = rng.randint(30, 60), rng.randint(2, 6)
        values = {
            "floats": source.normal(size=n) * 10.0 ** source.integers(-9, 9, n),
            "tenths": np.arange(n) * 0.1,
            "ties": source.integers(0, 12, n),
            "huge": [rng.randrange(40) * 10**30 + rng.randrange(3) for _ in range(n)],
        }[kind]
        problem = rc.Problem(objective, values, k, min_size=rng.choice([2, 3, n // k - 1, n // k]))
        expected = best_runs(problem.values, k, problem.min_size, lambda a, b: combine(b, a))
        assert optimum(problem, "fast") == optimum(problem, "fast-compiled") == expected


@pytest.mark.parametrize("objective", ["range-sum", "max-range"])
def test_a_run_that_is_cut_short_gives_a_true_bracket(objective, monkeypatch):
    problem = states(objective, 5, min_size=6)
    best = optimum(problem, "fast")
    solutions = [solve_by(problem, "fast", Countdown(looks)) for looks in range(6)]
    monkeypatch.setattr(least_size, "MAX_STEPS", 0)
    assert all(s.lower_bound <= best <= s.value for s in [*solutions, rc.solve(problem)])
    assert solutions[0].reason == "time limit"


@pytest.mark.parametrize(
    ("objective", "k", "min_size", "cut_weight", "value"),
    [
        ("range-sum", 5, 6, None, 20191),
        ("max-range", 5, 6, None, 9525),
        ("range-cut", 2, 12, 100, 25952),
        ("range-cut", 2, 12, 1000, 37361),
        ("normalized-range-cut", 2, 12, 10, Fraction(13717, 12)),
    ],
)
def test_the_states(objective, k, min_size, cut_weight, value):
    problem = states(objective, k, cut_weight, min_size=min_size)
    certificate = rc.certify(problem)
    assert Fraction(certificate["value"]) == value
    assert rc.check(problem, certificate).ok


def test_the_states_in_three_clusters():
    assert (
        rc.solve(states("range-cut", 3, 100, min_size=10)).value == 27446
    )  # its certificate would take three times as long


def test_optima_that_are_no_runs():
    assert rc.solve(rc.Problem("weighted-range-sum", [0, 9, 9, 10], gamma="1/5", min_size=2)).value == 2
    assert rc.solve(rc.Problem("normalized-range-sum", [0, 10, 10, 10, 11], min_size=2)).value == Fraction(11, 3)


TOO_FEW = rc.Problem("max-range", range(5), 2, min_size=3)
ILL_FITTING = rc.Problem("range-cut", range(6), edges=[(i, i + 1, math.inf) for i in (0, 2, 4)], min_size=3)


@pytest.mark.parametrize("method", ["auto", "brute", "cpsat", "milp", "cpsat-plain"])
@pytest.mark.parametrize(("problem", "why"), [(TOO_FEW, "takes 6 values"), (ILL_FITTING, "sizes 2, 2, 2")])
def test_infeasible_says_why(problem, why, method):
    solution = rc.solve(problem, method)
    assert solution.status == "infeasible"
    assert why in str(solution)


def test_infeasibility_needs_its_proof():
    certificate = rc.certify(ILL_FITTING)
    assert rc.check(ILL_FITTING, certificate).ok
    assert not rc.check(ILL_FITTING.replace(min_size=2), certificate)
    assert not rc.check(ILL_FITTING, certificate | {"witness": {}})


def test_a_small_cluster_is_no_partition():
    problem = rc.Problem("range-sum", [0, 1, 2, 9], min_size=2)
    with pytest.raises(rc.InputError, match="cluster 1 has size 1, but min_size is 2"):
        rc.evaluate(problem, [0, 0, 0, 1])
    assert "smaller than min_size" in rc.check(problem, rc.certify(problem.replace(min_size=1))).reason
    with pytest.raises(rc.InputError, match="least size"):
        rc.solve(problem, "paper")


@pytest.mark.parametrize("size", [0, -1, 1.5, "2", True, None])
def test_a_least_size_is_a_count(size):
    with pytest.raises(rc.InputError, match="min_size"):
        rc.Problem("range-sum", [0, 1], min_size=size)


def test_a_sweep_solves_each_k_anew():
    problem = rc.Problem("range-sum", [0, 1, 2, 30, 31, 32, 33, 90], min_size=2)
    values = [solution.value for solution in rc.sweep(problem, range(1, 6)).values()]
    assert values == [*(optimum(problem.replace(k=k)) for k in range(1, 5)), None]


def test_files_carry_it_in_format_2(cli, tmp_path):
    assert cli("export", STATES / "income.csv", "-k", 5, "--min-size", 6, "--to", "a.json").returncode == 0
    document = json.loads((tmp_path / "a.json").read_text())
    assert (document["format"], document["min_size"]) == (2, 6)
    assert cli("solve", "a.json", "--certificate", "proof.json").returncode == 0
    assert cli("check", "a.json", "proof.json").stdout.endswith("with value 20191\n")
    too_large = cli("solve", "a.json", "--min-size", 10)
    assert (too_large.returncode, "takes 50 values" in too_large.stdout) == (4, True)
    assert to_instance(states("range-sum")).keys() == {"format", "objective", "k", "values"}


@pytest.mark.parametrize("keys", [{"format": 1, "min_size": 2}, {"minsize": 2}, {"min_cluster_size": 2}])
def test_a_least_size_in_a_file_is_never_passed_over(keys, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps({"values": [0, 1, 2, 9]} | keys))
    with pytest.raises(rc.InputError, match="min_size"):
        rc.read_problem(tmp_path / "a.json")


def ignoring_it(problem):
    return rc.solve(problem.replace(min_size=1)).labels


def test_campaigns_draw_it_only_when_asked():
    assert rc.campaign(rc.Scope("range-sum"), candidate=ignoring_it, cases=40).ok
    report = rc.campaign(
        rc.Scope("range-sum", min_size="any", without="infeasible"), candidate=ignoring_it, fail_fast=True
    )
    (failure,) = report.failures
    assert (failure.finding.kind, failure.problem.n, failure.problem.min_size) == ("invalid-labels", 4, 2)


def test_relations_hold():
    assert rc.campaign(rc.Scope(min_size=2, max_n=7), metamorphic=True, cases=48, methods="brute").failures == []


def test_the_model_check_knows_it():
    problem = rc.Problem("range-cut", [0, 1, 2, 9, 4], edges=[(0, 3, 2)], min_size=2)
    assert rc.check_model(problem, build).ok
    (failure,) = rc.check_model(problem, lambda given: build(given.replace(min_size=1))).failures
    assert failure.finding.kind == "admits-non-partition"
    assert "min_size" in str(failure)


def test_the_estimator_takes_it():
    assert rc.RangeClustering(2, min_cluster_size=2).fit([0, 1, 2, 9]).labels_.tolist() == [0, 0, 1, 1]
    with pytest.raises(rc.InputError, match="takes 6 values"):
        rc.RangeClustering(2, min_cluster_size=3).fit([0, 1, 2, 9])
