import copy
import json
import math
import pickle
import runpy
import shlex
from contextlib import closing
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pulp
import pytest
from hypothesis import given, settings

import rangeclust as rc
from rangeclust.methods.solve import solve_by
from rangeclust.testing import assert_optimal, problems
from rangeclust.verify.campaigns.domains.ranges import RangeDomain
from rangeclust.verify.campaigns.reports.report import Tally
from rangeclust.verify.campaigns.trials.options import TrialOptions
from support import ROOT, Countdown, instances, labelings, optimum

EXAMPLES = ROOT / "examples" / "objectives"
K_MEANS, K_MEDIANS, PARTITIONING = (
    runpy.run_path(EXAMPLES / f"{name}.py")[name] for name in ("k_means", "k_medians", "number_partitioning")
)
K_CUT = rc.Objective("k-cut", lambda values: 0, cut=True)
WIDEST_PLUS_CUT = rc.Objective("widest plus cut", lambda values: values[-1] - values[0], "max", cut=True)
RECIPROCAL = rc.Objective("reciprocal", lambda values: 1 / (1 + sum(values) + len(values)))
OWN = [K_MEANS, PARTITIONING, K_CUT, WIDEST_PLUS_CUT, RECIPROCAL]
each = pytest.mark.parametrize("objective", OWN, ids=lambda objective: objective.name)


def plain_optimum(problem):
    definition, costs = problem.definition, [math.inf]
    for labels in labelings(problem.n, problem.k, problem.min_size):
        groups = [tuple(sorted(v for v, label in zip(problem.values, labels) if label == c)) for c in range(problem.k)]
        combined = {"sum": sum, "max": max}[definition.combine](map(definition.cost, groups))
        costs.append(combined + sum(w for i, j, w in problem.edges if labels[i] != labels[j]))
    return min(costs)


@each
def test_each_reference_follows_the_definition(objective):
    for number, problem in enumerate(instances(objective, 40, max_n=5, without="negative", min_size="any")):
        best = plain_optimum(problem)
        assert optimum(problem, "brute") == optimum(problem, "subsets") == best
        for method in ("cpsat", "milp") if number % 3 == 0 else ():
            solution = rc.solve(problem, method)
            assert solution.lower_bound <= best <= (math.inf if solution.value is None else solution.value)


@pytest.mark.parametrize("method", ["subsets", "cpsat", "milp"])
@pytest.mark.parametrize("combine", ["sum", "max"])
def test_a_range_of_your_own_has_the_built_in_optimum(method, combine):
    own = rc.Objective("my range", lambda values: values[-1] - values[0], combine)
    values = [3, 41, 5, 9, 26, 53, 58, 9, 7, 93, 23, 84, 62][: 13 if method == "subsets" else 8]
    built_in = rc.Problem("range-sum" if combine == "sum" else "max-range", values, 4)
    assert optimum(rc.Problem(own, values, 4), method) == optimum(built_in, "fast")


@pytest.mark.parametrize("objective", [K_MEANS, K_MEDIANS])
def test_a_true_claim_passes(objective):
    report = rc.campaign(rc.Scope(objective, min_size="any", max_n=7), cases=60, methods="brute,runs,subsets")
    assert report.ok
    assert report.tallies[objective.name].ran["runs"] == 60


FALSE_CLAIM = rc.Objective("partition/ing", sum, "max", runs=True)


@pytest.mark.parametrize("options", [{}, {"candidate": lambda p: rc.solve(p, "subsets").labels}])
def test_a_false_claim_is_refuted_and_no_one_else_is_blamed(options, tmp_path):
    scope = rc.Scope(FALSE_CLAIM, without="negative")
    report = rc.campaign(scope, fail_fast=True, methods="brute,runs,subsets", out=tmp_path, **options)
    (failure,) = report.failures
    assert (failure.finding.kind, failure.finding.method, failure.problem.n) == ("false-claim", "runs", 4)
    assert failure.path.parent == tmp_path


def test_an_answer_that_rests_on_the_claim_says_so():
    problem = rc.Problem(K_MEDIANS, [x * x % 101 for x in range(40)], 3)
    solution, check = rc.solve(problem), rc.cross_check(problem)
    assert solution.method == "runs"
    assert "rests on" in solution.caveat
    assert (check.ok, check.proofs, "rests on" in check.verdict) == (False, frozenset(), True)
    assert rc.solve(problem.replace(values=range(9))).caveat is None


def test_only_a_large_thorough_case_goes_on_by_the_claim_and_it_says_so():
    problem = rc.Problem(K_MEDIANS, [x * x % 101 for x in range(30)], 3)
    scope = rc.Scope(K_MEDIANS)
    trial = RangeDomain(scope, scope).trial(TrialOptions(candidate=lambda p: rc.solve(p).labels), "thorough")
    with closing(trial):
        alone, thorough = trial(problem), trial(problem, soft_timeout=1000)
    assert (alone.ok, thorough.ok) == (False, True)
    report = trial.blank_report("")
    report.tallies["k-medians"] = tally = Tally()
    tally.count(thorough)
    assert "rests on the objective's claim" in report.verdict


@pytest.mark.parametrize("method", ["brute", "subsets", "runs", "cpsat"])
def test_a_time_limit_leaves_a_true_bracket(method):
    solution = solve_by(rc.Problem(K_MEANS, range(8), 3), method, Countdown(3))
    assert (solution.proven, solution.lower_bound, solution.reason) == (False, 0, "time limit")


@pytest.mark.parametrize(("method", "n"), [("auto", 21), ("subsets", 17), ("cpsat", 13), ("milp", 13), ("runs", 3)])
def test_each_limit_is_stated(method, n):
    with pytest.raises(rc.InputError, match=r"limited to|does not claim"):
        rc.solve(rc.Problem(PARTITIONING, range(n), 3), method)


@pytest.mark.parametrize(
    ("cost", "message"),
    [
        (lambda values: 1 // 0, "raised ZeroDivisionError"),
        (lambda values: -1, "cannot be negative"),
        (lambda values: 0.0, "returned the float 0.0"),
        (lambda values: np.float64(1), "must be an int or a Fraction"),
        (lambda values: None, "NoneType"),
    ],
)
def test_a_bad_cost_is_the_user_s_input(cost, message):
    objective = rc.Objective("bad", cost, runs=True)
    problem = rc.Problem(objective, [1, 2, 3])
    uses = [lambda method=method: rc.solve(problem, method) for method in ("brute", "subsets", "runs", "cpsat")]
    uses += [lambda: rc.evaluate(problem, [0, 0, 1]), lambda: rc.cross_check(problem)]
    for use in [*uses, lambda: rc.campaign(rc.Scope(objective, k=1))]:
        with pytest.raises(rc.InputError, match=message):
            use()


def test_exact_numbers_of_any_kind_are_costs():
    for cost in (np.int64(2**62), Decimal(2**62), Fraction(2**62)):
        assert rc.solve(rc.Problem(rc.Objective("flat", lambda _, cost=cost: cost), range(3), 3)).value == 3 * 2**62


@pytest.mark.parametrize(
    "arguments", [("", sum), (None, sum), ("a\nb", sum), ("a", 3), ("a", sum, max), ("a", sum, "sum", True, True)]
)
def test_a_bad_definition_is_refused(arguments):
    with pytest.raises(rc.InputError):
        rc.Objective(*arguments)


def test_it_stays_itself_when_copied():
    problem = rc.Problem(K_CUT, [0, 1], edges=[(0, 1, 2)])
    assert pickle.loads(pickle.dumps(problem)) == copy.deepcopy(problem) == problem


def test_workers_get_a_lambda():
    report = rc.campaign(rc.Scope(K_CUT, max_n=6), cases=12, methods="brute,subsets", jobs=2)
    assert report.ok


def test_pytest_helpers_take_it():
    with pytest.raises(AssertionError, match="not-optimal"):
        assert_optimal(lambda p: [min(i, p.k - 1) for i in range(p.n)], K_MEANS)


@settings(max_examples=30)
@given(problems(K_MEDIANS, max_n=7, min_size=2, without="infeasible"))
def test_hypothesis_draws_it(problem):
    assert optimum(problem, "runs") == optimum(problem, "subsets") < math.inf


def test_the_estimator_takes_it():
    from sklearn.base import clone

    fitted = clone(rc.RangeClustering(2, K_MEANS)).fit([0, 1, 5, 7])
    assert (fitted.objective_, fitted.predict([2, 0]).tolist()) == (Fraction(5, 2), [1, 0])


def loads_model(problem, forgotten=0):
    model, nodes, clusters = pulp.LpProblem(), range(problem.n), range(problem.k)
    x = [[model.add_variable(f"x_{i}_{c}", cat="Binary") for c in clusters] for i in nodes]
    model += (largest := model.add_variable("largest", 0))
    for i in nodes:
        model += pulp.lpSum(x[i]) == 1
    for c in clusters:
        model += pulp.lpSum(x[i][c] for i in nodes) >= 1
    for c in clusters[forgotten:]:
        model += pulp.lpSum(float(problem.values[i]) * x[i][c] for i in nodes) <= largest
    return model, x


def test_the_model_check_takes_it():
    assert rc.campaign(rc.Scope(PARTITIONING, without="negative"), model=loads_model, cases=8).ok
    report = rc.check_model(rc.Problem(PARTITIONING, [1, 2, 4]), lambda problem: loads_model(problem, 1))
    assert [failure.finding.kind for failure in report.failures] == ["undercharges"]


def test_a_failure_is_saved_by_name_and_replays(cli, tmp_path):
    module = EXAMPLES / "number_partitioning.py"
    flags = ["--objective", f"{module}:number_partitioning", "--candidate", f"{module}:largest_first"]
    found = cli("verify", *flags, "--without", "negative", "--fail-fast", "--json", "--junit", "report.xml")
    (failure,) = json.loads(found.stdout)["failures"]
    assert (failure["instance"]["format"], failure["instance"]["objective"]) == (2, "number-partitioning")
    assert "number-partitioning" in (tmp_path / "report.xml").read_text()
    assert cli(*shlex.split(failure["replay"])[1:]).returncode == 1
    alone = cli("solve", failure["path"])
    assert (alone.returncode, "--objective MODULE:NAME" in alone.stderr) == (2, True)
    others = rc.campaign(rc.Scope("range-sum"), cases=3, methods="brute,fast", out=tmp_path / "rangeclust-failures")
    assert (others.ok, "Left out" in others.scope) == (True, True)


def test_opening_a_file_imports_nothing(cli, tmp_path):
    (tmp_path / "mine.py").write_text("open('imported', 'w').close()")
    (tmp_path / "a.json").write_text(json.dumps({"format": 2, "objective": "mine:cost", "values": [0, 1]}))
    assert cli("solve", "a.json").returncode == 2
    assert not (tmp_path / "imported").exists()
    assert "no rangeclust.Objective" in cli("solve", "a.json", "--objective", "mine:cost").stderr
