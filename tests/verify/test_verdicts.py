"""A pass means something, and right code is not blamed."""

import json
import math
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from wrong import WRONG, exactly

import rangeclust as rc
from rangeclust.formats.instance import write_instance
from rangeclust.runtime.errors import MachineError
from rangeclust.verify import cross_check
from rangeclust.verify.campaigns import stored
from rangeclust.verify.instances.choice import has_choice
from rangeclust.verify.instances.features import fits_floats, largest_number
from support import ALL_OBJECTIVES, instances

RANGE_SUM = rc.Scope("range-sum")


def blind(problem):
    return [min(i, problem.k - 1) for i in range(problem.n)]


def in_floats(problem):
    values = [float(value) for value in problem.values]
    order = sorted(range(problem.n), key=values.__getitem__)
    starts = sorted(range(1, problem.n), key=lambda r: values[order[r - 1]] - values[order[r]])[: problem.k - 1]
    return [sum(start <= order.index(i) for start in starts) for i in range(problem.n)]


def with_a_rounded_value(problem):
    solution = rc.solve(problem, "brute")
    return {"labels": solution.labels, "value": float(solution.value)}


@pytest.mark.parametrize("objective", ["range-sum", "range-cut"])
def test_always_infeasible_fails_the_relations(objective):
    report = rc.campaign(rc.Scope(objective), candidate=lambda problem: None, metamorphic=True, fail_fast=True)
    assert report.failures[0].finding.kind == "wrongly-infeasible"


@pytest.mark.parametrize("scope", [{"k": 9}, {"k": 1}, {"max_n": 2}, {"families": "k=n"}])
def test_a_run_without_a_real_choice_is_no_pass(scope, tmp_path):
    report = rc.campaign(rc.Scope("range-sum", **scope), candidate=blind, cases=20, junit=tmp_path / "report.xml")
    assert (report.ok, report.failures, report.with_choice) == (False, [], 0)
    assert "any partition would have passed" in report.verdict
    assert ElementTree.parse(tmp_path / "report.xml").find(".//error") is not None


def test_a_choice_is_claimed_only_where_costs_differ():
    assert has_choice(rc.Problem("range-sum", [0, 1, 5], 2))
    assert not has_choice(rc.Problem("range-sum", [4, 4, 4], 2))
    assert not has_choice(rc.Problem("range-cut", [0, 1, 5], 2, edges=[(0, 2, math.inf)]))


def test_a_verdict_says_what_was_tried():
    report = rc.campaign(RANGE_SUM, candidate=exactly)
    assert report.verdict.startswith("All 200 cases agree exactly. The largest had 9 values")
    assert 100 < report.with_choice < 200
    assert f"{report.with_choice} had a real choice" in report.verdict
    assert "--thorough" in report.verdict


def test_a_thorough_pass_says_when_it_tried_less_than_a_default_one():
    few, enough = (rc.campaign(RANGE_SUM, candidate=exactly, thorough=True, cases=cases) for cases in (5, 200))
    assert "fewer than the 200 cases" in few.verdict
    assert enough.ok
    assert "fewer than" not in enough.verdict


def test_a_named_file_beyond_the_scope_is_an_error_and_one_in_a_folder_is_listed(tmp_path):
    write_instance(rc.Problem("max-range", [1, 2, 4], 2), tmp_path / "other.json")
    with pytest.raises(rc.InputError, match="its objective is max-range"):
        rc.campaign(RANGE_SUM, include=[tmp_path / "other.json"])
    write_instance(rc.Problem("range-sum", [1, 2, 4], 2), tmp_path / "fitting.json")
    report = rc.campaign(RANGE_SUM, include=[tmp_path], cases=0, methods=["brute", "fast"])
    assert (report.ok, report.cases) == (True, 1)
    assert "other.json" in report.scope


def test_float_code_is_told_the_flag_and_passes_with_it():
    failure = rc.campaign(RANGE_SUM, candidate=in_floats, fail_fast=True).failures[0]
    assert "--floats" in str(failure)
    assert rc.campaign(rc.Scope("range-sum", floats=True), candidate=in_floats, cases=600).ok


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_floats_hold_every_number_of_a_float_scope(objective):
    problems = instances(objective, 100, floats=True)
    for problem in problems:
        numbers = [*problem.values, *problem.edges.weights, problem.gamma or 0]
        assert all(Fraction(float(number)) == number for number in numbers)
    assert min(map(largest_number, problems)) < 1e-5 < 1e9 < max(map(largest_number, problems))
    assert not all(map(fits_floats, instances(objective, 100)))


def test_a_tolerance_forgives_a_hair_but_no_more():
    scope = rc.Scope("normalized-range-sum")
    failure = rc.campaign(scope, candidate=with_a_rounded_value, fail_fast=True).failures[0]
    assert "--tolerance 1e-09" in str(failure)
    report = rc.campaign(scope, candidate=with_a_rounded_value, tolerance=1e-9, cases=60)
    assert report.verdict.startswith("All 60 cases agree within a tolerance of 1e-09.")
    assert rc.campaign(scope, candidate=blind, tolerance=1e-9, fail_fast=True).failures


def test_a_refusal_of_unusual_input_names_the_flag():
    def needs_distinct(problem):
        assert len(set(problem.values)) >= problem.k
        return exactly(problem)

    def needs_four(problem):
        assert problem.n >= 4
        return exactly(problem)

    assert "--without excess-k" in str(rc.campaign(RANGE_SUM, candidate=needs_distinct, fail_fast=True))
    assert rc.campaign(rc.Scope("range-sum", without="excess-k"), candidate=needs_distinct, cases=80).ok
    assert "--min-n" in str(rc.campaign(RANGE_SUM, candidate=needs_four, fail_fast=True))
    assert rc.campaign(rc.Scope("range-sum", min_n=4), candidate=needs_four, cases=80).ok


def test_a_stated_bound_is_reached_from_both_sides():
    bound = 2**31 - 1
    problems = instances("range-sum", 100, max_value=bound, without="fractional")
    assert max(map(largest_number, problems)) == bound
    assert sum(max(problem.values) - min(problem.values) > bound for problem in problems) >= 5


def test_gamma_takes_many_values():
    assert len({problem.gamma for problem in instances("weighted-range-sum", 200)}) > 40


def test_a_close_call_has_two_partitions_within_a_hair():
    def lead(problem):
        costs = {rc.evaluate(problem, [mask >> i & 1 for i in range(problem.n)]) for mask in range(1, 2**problem.n - 1)}
        best, second = sorted(costs)[:2] if len(costs) > 1 else (0, 1)
        return (second - best) / second

    problems = instances("normalized-range-sum", 40, families="close-call", k=2, min_n=5, max_n=6)
    assert sum(lead(problem) < 1e-6 for problem in problems) >= 10


def test_files_that_cannot_be_written_lose_no_report(monkeypatch, tmp_path):
    def refuse(path, content):
        raise rc.InputError(f"{path}: No space left on device")

    monkeypatch.setattr(stored, "write_atomically", refuse)
    report = rc.campaign(RANGE_SUM, candidate=blind, fail_fast=True, out=tmp_path, junit="/dev/full")
    assert "not saved" in str(report)
    assert "No space left" in report.unwritten


def test_an_unwritable_junit_file_is_no_success(cli):
    done = cli("verify", "--cases", 3, "--methods", "brute,fast", "--junit", "/dev/full")
    assert (done.returncode, "All 3 cases agree" in done.stdout, "not written" in done.stderr) == (2, True, True)


def test_a_fault_of_the_machine_is_no_disagreement(monkeypatch, tmp_path):
    def full(*arguments):
        raise MachineError("the temporary folder is full")

    monkeypatch.setattr(cross_check, "solve_by", full)
    report = rc.campaign(RANGE_SUM, out=tmp_path)
    assert (report.failures, report.cut_short, list(tmp_path.iterdir())) == ([], "the temporary folder is full", [])


def test_ctrl_c_on_one_file_keeps_the_answers_so_far(monkeypatch, tmp_path):
    from rangeclust.verify.campaigns.cases import given_case
    from rangeclust.verify.campaigns.domains.ranges import RangeDomain
    from rangeclust.verify.campaigns.single import check_case
    from rangeclust.verify.campaigns.trials.options import TrialOptions

    def until_brute(problem, name, deadline):
        if name == "brute":
            raise KeyboardInterrupt
        return rc.solve(problem, name)

    monkeypatch.setattr(cross_check, "solve_by", until_brute)
    domain = RangeDomain(RANGE_SUM, RANGE_SUM)
    trial = domain.trial(TrialOptions(methods=["fast", "brute"]), None)
    check, report = check_case(given_case("values.csv", rc.Problem("range-sum", [1, 2, 4])), trial, domain, None)
    assert (list(check.solutions), report.cut_short, report.ok) == (["fast"], "interrupted", False)


def test_junit_cases_have_a_time(tmp_path):
    rc.campaign(RANGE_SUM, candidate=WRONG["absolute_values"][1], fail_fast=True, junit=tmp_path / "report.xml")
    times = [float(case.get("time")) for case in ElementTree.parse(tmp_path / "report.xml").iter("testcase")]
    assert len(times) == 2 and times[0] > 0


def test_the_json_report_is_strict_json():
    report = rc.campaign(RANGE_SUM, candidate=blind, fail_fast=True)
    assert json.loads(json.dumps(report.as_dict(), allow_nan=False))["largest_n"] == report.largest_n
