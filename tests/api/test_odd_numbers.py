"""A huge or odd number in an argument either works, or is refused by the argument's name."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import rangeclust as rc
from rangeclust.verify.execution.executor import run_tasks

PROBLEM = rc.Problem("range-sum", [0, 1, 5], k=2)
SCOPE = rc.Scope("range-sum", k=2, max_n=4)
METHODS = ["fast", "brute"]
BEYOND_FLOATS, BEYOND_PRINTING = 10**400, 10**5000

TAKERS = {
    "time limit": lambda number: rc.solve(PROBLEM, time_limit=number),
    "time budget": lambda number: rc.campaign(SCOPE, cases=0, time_budget=number),
    "timeout": lambda number: rc.campaign(SCOPE, cases=0, timeout=number),
    "tolerance": lambda number: rc.campaign(SCOPE, candidate_cmd="true", cases=0, tolerance=number),
    "gap": lambda number: rc.solve(PROBLEM, gap=number),
    "seed": lambda number: rc.campaign(SCOPE, cases=1, methods=METHODS, seed=number),
    "cases": lambda number: rc.campaign(SCOPE, cases=number, time_budget=0),
    "jobs": lambda number: rc.campaign(SCOPE, cases=0, jobs=number),
    "gamma": lambda number: rc.campaign(rc.Scope("weighted-range-sum", gamma=number), cases=1, methods=METHODS),
    "min_size": lambda number: rc.solve(PROBLEM.replace(min_size=number)),
    "k ": lambda number: PROBLEM.replace(k=number),
    "cut weight": lambda number: rc.generate("random", "range-cut", 4, cut_weight=number),
    "n ": lambda number: rc.generate("random", "range-cut", number),
    "n (is|must)": lambda number: rc.reduce_k_cut(number, [(0, 1, 1)], 2),
}
NUMBERS = [0, -1, 10**30, BEYOND_FLOATS, -BEYOND_FLOATS, BEYOND_PRINTING, -BEYOND_PRINTING, math.inf, math.nan]
NUMBERS += [Fraction(1, BEYOND_PRINTING), Decimal("sNaN"), np.array([1, 2])]


@pytest.mark.parametrize("name", TAKERS)
def test_an_odd_number_works_or_is_refused_by_name(name):
    for number in NUMBERS:
        try:
            assert str(TAKERS[name](number))
        except rc.InputError as error:
            with pytest.raises(rc.InputError, match=name):
                raise error


def test_a_time_beyond_the_floats_is_no_limit():
    assert rc.solve(PROBLEM, time_limit=BEYOND_FLOATS).value == 1
    report = rc.campaign(SCOPE, cases=3, methods=METHODS, time_limit=BEYOND_FLOATS, time_budget=BEYOND_FLOATS)
    assert (report.ok, report.cases) == (True, 3)


def test_endless_cases_run_until_something_else_stops_them():
    def stop_at_five(report):
        if report.cases == 5:
            raise KeyboardInterrupt

    assert rc.campaign(SCOPE, cases=10**30, methods=METHODS, progress=stop_at_five).cases == 5


@pytest.mark.parametrize(("tolerance", "shown"), [("1e400", "1.00000e+400"), ("1e-400", "1e-400")])
def test_a_tolerance_beyond_the_floats_is_shown(tolerance, shown):
    report = rc.campaign(SCOPE, candidate=lambda p: rc.solve(p, "brute").labels, cases=3, tolerance=tolerance)
    assert f"within a tolerance of {shown}" in report.verdict


def test_no_more_workers_start_than_memory_holds(caplog):
    assert list(run_tasks([int], jobs=10**30)) == [0]
    assert "has memory for" in caplog.text


def test_endless_seeds_are_refused():
    with pytest.raises(rc.InputError, match="seeds at most"):
        rc.compare({"a": PROBLEM}, seeds=range(10**30))


@pytest.mark.parametrize(("rows", "message"), [(10**30, "no data"), (-1, "--skip-rows"), (math.inf, "--skip-rows")])
def test_odd_numbers_of_rows_to_skip_are_refused(rows, message, tmp_path):
    (tmp_path / "v.csv").write_text("0\n1\n5\n")
    with pytest.raises(rc.InputError, match=message):
        rc.read_problem(tmp_path / "v.csv", skip_rows=rows)


def test_the_worst_case_takes_no_negative_number(cli):
    with pytest.raises(rc.InputError, match="cases"):
        rc.worst_case(candidate_cmd="true", cases=-1)
    done = cli("verify", "--worst-case", "--candidate-cmd", "true", "--tolerance", -1)
    assert (done.returncode, "tolerance" in done.stderr) == (2, True)
