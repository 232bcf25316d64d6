import math
from dataclasses import replace
from fractions import Fraction

import pytest

import rangeclust as rc
from rangeclust.formats.instance import solution_document
from rangeclust.methods.table import METHODS, Method
from rangeclust.problems.solution import INFEASIBLE, TIME_LIMIT, Claim
from rangeclust.verify import cross_check as module

PROBLEM = rc.Problem("range-sum", [0, 1, 5])


def first_alone(problem, deadline):
    labels = [min(i, problem.k - 1) for i in range(problem.n)]
    return Claim(labels, rc.evaluate(problem, labels))


@pytest.mark.parametrize(
    ("run", "kind"),
    [
        (first_alone, "not-optimal"),
        (lambda p, d: Claim([0, 1, 1], Fraction(2), TIME_LIMIT), "not-optimal"),
        (lambda p, d: INFEASIBLE, "wrongly-infeasible"),
        (lambda p, d: Claim([0, 0, 1], Fraction(0)), "crash"),
        (lambda p, d: 1 / 0, "crash"),
    ],
)
def test_a_planted_wrong_method_is_caught(monkeypatch, run, kind):
    monkeypatch.setitem(METHODS, "planted", Method(run, "planted"))
    check = rc.cross_check(PROBLEM, ["brute", "paper", "planted"])
    assert not check.ok
    assert [(f.method, f.kind) for f in check.findings] == [("planted", kind)]


@pytest.mark.parametrize("change", [{"labels": [0, 1, 1]}, {"labels": [0, 0, 0]}, {"lower_bound": Fraction(0)}])
def test_labels_are_scored_again(monkeypatch, change):
    honest = module.solve_by
    monkeypatch.setattr(module, "solve_by", lambda *arguments: replace(honest(*arguments), **change))
    assert rc.cross_check(PROBLEM, ["brute", "paper"]).findings


@pytest.mark.parametrize("methods", [[], ["brute"], ["brute", "brute"], ["cpsat", "cpsat-plain"]])
def test_one_opinion_is_inconclusive(methods):
    check = rc.cross_check(PROBLEM, methods)
    assert not check.ok
    assert not check.findings


def test_a_time_out_is_no_proof():
    assert not rc.cross_check(PROBLEM, ["brute", "cpsat"], time_limit=0).ok


def test_infeasibility_can_be_agreed_on():
    assert rc.cross_check(rc.Problem("range-cut", [0, 1], edges=[(0, 1, math.inf)])).ok


def test_no_cases_and_inconclusive_cases_are_no_pass():
    assert not rc.campaign(cases=0).ok
    report = rc.campaign(cases=6, methods=["brute"])
    assert (report.ok, report.inconclusive) == (False, 6)


def test_a_campaign_saves_a_failure_that_replays(monkeypatch, tmp_path):
    monkeypatch.setitem(METHODS, "planted", Method(first_alone, "planted"))
    report = rc.campaign(rc.Scope("max-range"), cases=30, methods=["brute", "planted"], out=tmp_path)
    (failure,) = report.failures
    assert failure.replay == f"rangeclust verify {failure.path} --methods brute,planted"
    assert rc.cross_check(rc.read_problem(failure.path), ["brute", "planted"]).findings


THREE_WAY = rc.Problem("range-cut", [0, 1, 5, 9], 3, edges=[(1, 2, 1)])


def test_the_papers_unproven_cut_is_no_proof():
    check = rc.cross_check(THREE_WAY, ["brute", "paper"])
    assert (check.ok, check.findings, check.proofs) == (False, (), {"brute"})
    assert "optimal (no proof)" in str(check)
    assert rc.cross_check(THREE_WAY, ["paper", "brute", "fast"]).ok
    assert rc.cross_check(THREE_WAY.replace(k=2), ["brute", "paper"]).proofs == {"brute", "paper"}


def test_the_papers_unproven_cut_is_still_checked(monkeypatch):
    monkeypatch.setitem(METHODS, "paper", replace(METHODS["paper"], run=first_alone))
    check = rc.cross_check(THREE_WAY, ["brute", "fast", "paper"])
    assert [(f.method, f.kind) for f in check.findings] == [("paper", "not-optimal")]


def test_the_papers_unproven_cut_says_so_wherever_it_is_shown():
    solution = rc.solve(THREE_WAY, "paper")
    assert (solution.status, solution.value) == ("optimal", 2)
    for shown in (str(solution), solution_document(solution)["caveat"], str(rc.sweep(THREE_WAY, [2, 3], "paper"))):
        assert "has no proof" in shown
    assert rc.solve(THREE_WAY).caveat is None


def test_refuted_and_unfinished_answers_are_not_among_the_proofs(monkeypatch):
    monkeypatch.setitem(METHODS, "wrong", Method(first_alone, "wrong"))
    monkeypatch.setitem(METHODS, "late", Method(lambda p, d: Claim([0, 0, 1], Fraction(0), TIME_LIMIT), "late"))
    assert rc.cross_check(PROBLEM, ["brute", "wrong", "late", "certificate"]).proofs == {"brute", "certificate"}
