import json
import math
from fractions import Fraction
from pathlib import Path

import pytest

import rangeclust as rc
from rangeclust.methods.solve import solve_by
from rangeclust.methods.table import METHODS
from support import ALL_OBJECTIVES, Countdown, instances, optimum, plain_optimum, states

CASES = json.loads(Path(__file__).with_name("cases.json").read_text())


@pytest.mark.parametrize("method", ["auto", *METHODS])
def test_the_cases_that_other_tools_get_wrong(method):
    for case in CASES:
        problem = rc.Problem(**case["instance"])
        if method == "auto" or not METHODS[method].refusal(problem):
            assert optimum(problem, method) == (Fraction(case["optimum"]) if case["optimum"] else math.inf), case


@pytest.mark.parametrize(
    ("objective", "k", "options", "expected"),
    [
        ("range-sum", 2, {}, "19785"),
        ("range-sum", 5, {}, "13906"),
        ("weighted-range-sum", 2, {"gamma": "1/2"}, "10136"),
        ("max-range", 2, {}, "11615"),
        ("max-range", 5, {}, "4392"),
        ("normalized-range-sum", 2, {}, "20272/47"),
        ("normalized-range-sum", 5, {}, "4263/11"),
        ("range-cut", 2, {"cut_weight": 100}, "20572"),
        ("range-cut", 2, {"cut_weight": 5000}, "28418"),
        ("range-cut", 3, {"cut_weight": 100}, "18039"),
        ("range-cut", 3, {"cut_weight": 1000}, "24272"),
        ("normalized-range-cut", 2, {"cut_weight": 1}, "20413/47"),
        ("normalized-range-cut", 2, {"cut_weight": 100}, "28118/47"),
        ("normalized-range-cut", 3, {"cut_weight": 10}, "22025/46"),
    ],
)
def test_auto_proves_the_states(objective, k, options, expected):
    assert optimum(states(objective, k, **options), "auto") == Fraction(expected)


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_brute_is_the_plain_loop(objective):
    for problem in instances(objective, 70, max_n=5):
        assert optimum(problem) == plain_optimum(problem)


@pytest.mark.parametrize(
    ("problem", "method", "message"),
    [
        (rc.Problem("range-sum", range(14), 5), "brute", "limited to"),
        (rc.Problem("range-sum", range(5000), 5000), "brute", "limited to"),
        (rc.Problem("range-cut", range(301), 3), "paper", "limited to"),
        (rc.Problem("normalized-range-cut", range(3)), "paper", "NP-hard"),
        (rc.Problem("normalized-range-sum", range(4), normalizer=[1, 3, 2]), "paper", r"f\(3\) < f\(2\)"),
        (rc.Problem("range-sum", range(3)), "quick", "unknown method"),
    ],
)
def test_a_method_that_does_not_fit_says_why(problem, method, message):
    with pytest.raises(rc.InputError, match=message):
        rc.solve(problem, method)


@pytest.mark.parametrize("limit", [-1, math.nan, "3"])
def test_a_bad_time_limit_is_refused(limit):
    with pytest.raises(rc.InputError, match="time limit"):
        rc.solve(rc.Problem("range-sum", [1, 2]), time_limit=limit)


@pytest.mark.parametrize("method", ["auto", *(name for name in METHODS if not name.startswith("milp"))])
@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_a_time_out_at_any_point_leaves_a_true_bracket(method, objective):
    for problem in instances(objective, 30, max_n=7)[22:]:
        if method == "auto" or not METHODS[method].refusal(problem):
            best = optimum(problem)
            for looks in (0, 1, 2, 4, 9, 30, 200, 500):
                solution = solve_by(problem, method, Countdown(looks))
                assert solution.lower_bound <= best <= (math.inf if solution.value is None else solution.value)
                assert solution.proven or solution.reason


@pytest.mark.parametrize("method", ["cpsat-plain", "milp-plain"])
def test_a_real_time_limit_leaves_a_true_bracket(method):
    solution = rc.solve(states("normalized-range-cut", 3, 10), method, time_limit=2)
    assert solution.lower_bound <= Fraction(22025, 46) <= (solution.value or math.inf)
