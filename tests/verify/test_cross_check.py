import math
from dataclasses import replace
from fractions import Fraction

import pytest

import rangeclust as rc
from rangeclust.formats.instance import solution_document
from rangeclust.methods.table import METHODS, Method
from rangeclust.problems.solution import INFEASIBLE, TIME_LIMIT, Claim, settle
from rangeclust.runtime.deadline import Deadline, OutOfTime
from rangeclust.runtime.errors import CostError, MachineError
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


def test_the_papers_cut_for_three_clusters_is_a_proof():
    check = rc.cross_check(THREE_WAY, ["brute", "paper"])
    assert (check.ok, check.proofs, check.solutions["paper"].caveat) == (True, {"brute", "paper"}, None)


@pytest.fixture
def doubtful(monkeypatch):
    monkeypatch.setitem(METHODS, "doubtful", replace(METHODS["paper"], caveat=lambda problem: "it has no proof"))


def test_an_answer_with_a_caveat_is_no_proof(doubtful):
    check = rc.cross_check(THREE_WAY, ["brute", "doubtful"])
    assert (check.ok, check.findings, check.proofs) == (False, (), {"brute"})
    assert "optimal (no proof)" in str(check)
    assert rc.cross_check(THREE_WAY, ["doubtful", "brute", "fast"]).ok


def test_an_answer_with_a_caveat_is_still_checked(doubtful, monkeypatch):
    monkeypatch.setitem(METHODS, "doubtful", replace(METHODS["doubtful"], run=first_alone))
    check = rc.cross_check(THREE_WAY, ["brute", "fast", "doubtful"])
    assert [(f.method, f.kind) for f in check.findings] == [("doubtful", "not-optimal")]


def test_a_caveat_is_shown_wherever_the_answer_is(doubtful):
    solution, sweep = rc.solve(THREE_WAY, "doubtful"), rc.sweep(THREE_WAY, [2, 3], "doubtful")
    assert (solution.status, solution.value) == ("optimal", 2)
    for shown in (str(solution), solution_document(solution)["caveat"], str(sweep)):
        assert "has no proof" in shown
    assert rc.solve(THREE_WAY).caveat is None


def test_refuted_and_unfinished_answers_are_not_among_the_proofs(monkeypatch):
    monkeypatch.setitem(METHODS, "wrong", Method(first_alone, "wrong"))
    monkeypatch.setitem(METHODS, "late", Method(lambda p, d: Claim([0, 0, 1], Fraction(0), TIME_LIMIT), "late"))
    assert rc.cross_check(PROBLEM, ["brute", "wrong", "late", "certificate"]).proofs == {"brute", "certificate"}


HAIR = Fraction(1, 10**400)  # less than any float
RIGHT = Claim([0, 0, 1], Fraction(1))


@pytest.fixture
def planted(monkeypatch):
    """Make methods, each of a family of its own, from their claims or functions. Gives their names."""

    def plant(**answers):
        for name, answer in answers.items():
            run = answer if callable(answer) else lambda problem, deadline, claim=answer: claim
            monkeypatch.setitem(METHODS, name, Method(run, name))
        return list(answers)

    return plant


def raising(error):
    def run(*arguments):
        raise error

    return run


def blamed(check):
    return [(finding.method, finding.kind) for finding in check.findings]


@pytest.mark.parametrize("scale", [HAIR, 1, 10**30])
def test_brackets_may_touch_but_not_miss_each_other_by_a_hair(planted, scale):
    problem, best = rc.Problem("range-sum", [0, scale, 5 * scale]), Claim([0, 0, 1], Fraction(scale))
    touching = planted(a=best, b=best, c=Claim([0, 1, 1], best.lower_bound, TIME_LIMIT))
    assert rc.cross_check(problem, touching).ok
    missing = planted(a=best, b=best, c=Claim([0, 1, 1], scale + HAIR, TIME_LIMIT))
    assert blamed(rc.cross_check(problem, missing)) == [("c", "not-optimal")]


def test_a_partition_without_a_proof_refutes_two_proofs(planted):
    wrong = Claim([0, 1, 1], Fraction(4))
    check = rc.cross_check(PROBLEM, planted(a=wrong, b=wrong, c=Claim([0, 0, 1], Fraction(0), TIME_LIMIT)))
    assert blamed(check) == [("a", "not-optimal"), ("b", "not-optimal")]
    assert (check.ok, check.proofs, check.verdict, check.best.method) == (False, frozenset(), "FAILED.", "c")
    finding = check.findings[0]
    assert (finding.labels, finding.value) == ([0, 1, 1], 4)
    assert (finding.reference_labels, finding.reference_value) == ([0, 0, 1], 1)


@pytest.mark.parametrize(
    ("change", "kind"),
    [
        ({"value": 1 + HAIR}, "misreported-value"),
        ({"value": 1 - HAIR, "lower_bound": 0, "status": "feasible"}, "misreported-value"),
        ({"lower_bound": 1 - HAIR}, "misreported-value"),
        ({"lower_bound": 1 + HAIR}, "misreported-value"),
        ({"labels": None}, "misreported-value"),
        ({"labels": [0, 0, 0]}, "invalid-labels"),
    ],
)
def test_a_solution_must_be_exactly_what_its_labels_cost(monkeypatch, change, kind):
    changed = replace(settle(PROBLEM, RIGHT, "brute"), **change)
    monkeypatch.setattr(module, "solve_by", lambda *arguments: changed)
    check = rc.cross_check(PROBLEM, ["brute"])
    assert (blamed(check)[0], check.proofs) == (("brute", kind), frozenset())


def test_the_verdict_in_words_is_the_verdict(planted):
    two = planted(a=RIGHT, b=RIGHT)
    assert rc.cross_check(PROBLEM, two).verdict == "All agree."
    assert rc.cross_check(PROBLEM, two[:1]).verdict.startswith("Inconclusive: fewer than two")
    assert "no proof" not in str(rc.cross_check(PROBLEM, two))


@pytest.mark.parametrize(("just_enough", "ran"), [(False, "abcd"), (True, "abc")])
def test_methods_are_left_out_only_on_request_and_after_two_proofs(planted, just_enough, ran):
    names = planted(a=RIGHT, b=Claim(None, Fraction(0), TIME_LIMIT), c=RIGHT, d=RIGHT)
    assert list(module.run_methods(PROBLEM, names, None, just_enough=just_enough).solutions) == list(ran)


def test_a_crash_or_a_refusal_does_not_stop_the_later_methods(planted):
    check = rc.cross_check(PROBLEM, ["subsets", *planted(a=raising(ValueError()), b=RIGHT)])
    assert (blamed(check), check.proofs) == ([("a", "crash")], {"b"})


def test_methods_get_the_time_limit_or_else_less_time_after_two_proofs(planted, monkeypatch):
    limits = []
    monkeypatch.setattr(module, "Deadline", lambda seconds: limits.append(seconds) or Deadline())
    names = planted(a=RIGHT, b=RIGHT, c=RIGHT)
    rc.cross_check(PROBLEM, names)
    rc.cross_check(PROBLEM, names, time_limit=7)
    assert limits == [30, 30, 1, 7, 7, 7]


@pytest.mark.parametrize(
    ("error", "raised"), [(MachineError, MachineError), (MemoryError, MachineError), (CostError, CostError)]
)
def test_no_method_is_blamed_for_the_machine_or_the_users_cost(monkeypatch, error, raised):
    monkeypatch.setattr(module, "solve_by", raising(error("planted")))
    with pytest.raises(raised):
        rc.cross_check(PROBLEM, ["brute"])


def test_a_cost_that_fails_when_labels_are_scored_again_is_the_users(monkeypatch):
    monkeypatch.setattr(module, "evaluate", raising(CostError("planted")))
    with pytest.raises(CostError):
        rc.cross_check(PROBLEM, ["brute"])


def test_ctrl_c_keeps_the_answers_so_far(planted):
    with pytest.raises(KeyboardInterrupt) as stopped:
        rc.cross_check(PROBLEM, planted(a=RIGHT, b=raising(KeyboardInterrupt())))
    assert (stopped.value.so_far.ok, stopped.value.so_far.proofs) == (False, {"a"})


def test_an_unknown_method_is_refused():
    for name in ("anneal", "tabu"):
        with pytest.raises(rc.InputError, match=name):
            rc.cross_check(PROBLEM, f"brute, {name}")


def test_the_first_proof_alone_is_certified_and_only_on_request(planted):
    wrong, unfinished = Claim([0, 1, 1], Fraction(4)), Claim([0, 1, 1], Fraction(0), TIME_LIMIT)
    names = planted(a=unfinished, b=wrong, c=wrong)
    check = rc.cross_check(PROBLEM, ["certificate", *names])
    assert blamed(check) == [("b", "certificate-rejected")]
    assert "certificate" not in rc.cross_check(PROBLEM, ["brute"]).solutions
    assert rc.cross_check(PROBLEM, ["brute", "certificate"]).ok


@pytest.mark.parametrize("error", [rc.InputError("too large"), OutOfTime()])
def test_a_certificate_that_cannot_be_made_is_neither_proof_nor_fault(monkeypatch, error):
    monkeypatch.setattr(module.writing, "build", raising(error))
    check = rc.cross_check(PROBLEM, ["brute", "certificate"])
    assert (check.ok, check.findings, check.proofs) == (False, (), {"brute"})


def test_runs_are_no_proof_and_a_false_claim_of_them_is_no_fault_of_ours():
    problem = rc.Problem(rc.Objective("heaviest sum", sum, "max", runs=True), [1, 2, 3, 4])
    assert blamed(rc.cross_check(problem, ["brute", "runs"])) == [("runs", "false-claim")]
    true = problem.replace(values=[1, 1, 2])
    assert "`runs` is none" in rc.cross_check(true, ["brute", "runs"]).verdict
    assert rc.cross_check(true, ["brute", "runs", "subsets"]).verdict == "All agree."


@pytest.mark.parametrize("names", [("a", "b"), ("y", "z")])
def test_a_methods_name_has_no_say(planted, names):
    first, second = names
    assert rc.cross_check(PROBLEM, planted(**{first: RIGHT, second: RIGHT})).ok
    check = rc.cross_check(PROBLEM, planted(**{first: RIGHT, second: first_alone}))
    assert blamed(check) == [(second, "not-optimal")]


def test_the_table_shows_each_bracket(planted):
    check = rc.cross_check(PROBLEM, planted(a=Claim([0, 1, 1], Fraction(1), TIME_LIMIT)))
    assert check.table().splitlines()[-1].split()[-3:-1] == ["1", "4"]
