"""The judge on replies and references that are written out here, so that no solver and no process is involved."""

import math
from dataclasses import replace
from fractions import Fraction

import pytest

import rangeclust as rc
from rangeclust.problems.solution import INFEASIBLE, TIME_LIMIT, Claim, settle
from rangeclust.runtime.errors import CostError
from rangeclust.verify.candidates.judge import judge, scored, share_off
from rangeclust.verify.candidates.running import Reply
from rangeclust.verify.cross_check import CrossCheck
from rangeclust.verify.findings import Finding

HAIR = Fraction(1, 10**400)  # less than any float
PERCENT = Fraction(1, 100)
BEST, WORSE = [0, 0, 1], [0, 1, 1]


def costing(best, worse):
    return rc.Problem("range-sum", [0, best, best + worse])


PROBLEM = costing(300, 400)
TIED = rc.Problem("range-cut", [0, 1, 5], edges=[(0, 1, math.inf)])


def reference(problem=PROBLEM, **claims):
    """By default one method has proven `BEST`."""
    claims = claims or {"brute": Claim(BEST, rc.evaluate(problem, BEST))}
    solutions = {name: settle(problem, claim, name) for name, claim in claims.items()}
    proofs = frozenset(name for name, solution in solutions.items() if solution.proven and name != "runs")
    return CrossCheck(problem, solutions, (), conclusive=False, proofs=proofs)


def kinds(check):
    return [finding.kind for finding in check.findings]


def test_a_reply_that_meets_one_proof_passes():
    assert judge(reference(), Reply(BEST)).ok
    assert judge(reference(), Reply([1, 1, 0], 300)).ok


@pytest.mark.parametrize(
    ("reply", "kind"),
    [
        (Reply(BEST, fault="crash"), "crash"),
        (Reply(), "wrongly-infeasible"),
        (Reply(WORSE), "not-optimal"),
        (Reply([0, 0, 0]), "invalid-labels"),
        (Reply([0, 1]), "invalid-labels"),
        (Reply(BEST, "three hundred"), "unreadable-output"),
        (Reply(BEST, math.nan), "unreadable-output"),
        (Reply(BEST, 0), "misreported-value"),
        (Reply(BEST, 299.0), "misreported-value"),
        (Reply(BEST, 301.0), "misreported-value"),
        (Reply(WORSE, 300), "misreported-value"),
    ],
)
def test_each_fault_fails_under_its_name_and_beside_the_right_answer(reply, kind):
    check = judge(reference(), reply)
    (finding,) = check.findings
    assert not check.ok
    assert (finding.method, finding.kind) == ("candidate", kind)
    assert (finding.reference_labels, finding.reference_value) == (BEST, 300)


@pytest.mark.parametrize("scale", [HAIR, 1, 10**30])
@pytest.mark.parametrize("tolerance", [Fraction(1, 10**9), PERCENT, Fraction(2)])
def test_the_tolerance_on_the_cost_is_a_share_of_the_optimum_and_no_more(tolerance, scale):
    best = 300 * scale
    most = best * (1 + tolerance)
    assert judge(reference(costing(best, most)), Reply(WORSE), tolerance).ok
    assert kinds(judge(reference(costing(best, most + HAIR)), Reply(WORSE), tolerance)) == ["not-optimal"]


@pytest.mark.parametrize("side", [-1, 1])
def test_the_tolerance_on_the_stated_value_is_a_share_of_the_cost_and_no_more(side):
    assert judge(reference(), Reply(BEST, 300 + side * 3), PERCENT).ok
    assert kinds(judge(reference(), Reply(BEST, 300 + side * (3 + HAIR)), PERCENT)) == ["misreported-value"]


def test_by_default_nothing_is_forgiven():
    assert kinds(judge(reference(costing(300, 300 + HAIR)), Reply(WORSE))) == ["not-optimal"]
    assert kinds(judge(reference(), Reply(BEST, 300 + HAIR))) == ["misreported-value"]
    assert scored(PROBLEM, Reply(BEST, 300 + HAIR)).kind == "misreported-value"
    assert scored(PROBLEM, Reply(BEST, 300)) == (BEST, 300)


def test_no_tolerance_forgives_missing_an_optimum_of_zero_or_saying_infeasible():
    assert kinds(judge(reference(costing(0, HAIR)), Reply(WORSE), Fraction(10**9))) == ["not-optimal"]
    assert kinds(judge(reference(), Reply(), Fraction(10**9))) == ["wrongly-infeasible"]


@pytest.mark.parametrize("cost", [Fraction(1, 10), Fraction(0.1)], ids=["decimal", "binary"])
def test_a_stated_float_may_mean_its_decimal_or_its_bits(cost):
    assert judge(reference(costing(cost, 1)), Reply(BEST, 0.1)).ok


def test_a_finding_says_which_tolerance_would_forgive_it():
    assert judge(reference(), Reply(WORSE)).findings[0].miss == 1 / 3
    assert judge(reference(), Reply(BEST, 150)).findings[0].miss == 1 / 2
    assert share_off(2, 1) == 1
    assert share_off(1, 0) == share_off(math.inf, 1) == share_off(1, math.inf) == math.inf


def test_labels_that_cut_an_infinite_edge_are_invalid():
    assert kinds(judge(reference(TIED), Reply(WORSE))) == ["invalid-labels"]


def test_infeasible_is_right_where_it_is_proven():
    proven = reference(TIED.replace(k=3), brute=INFEASIBLE)
    assert judge(proven, Reply()).ok
    assert kinds(judge(proven, Reply([0, 1, 2]))) == ["invalid-labels"]


def test_a_cost_function_that_fails_is_not_the_candidates_fault():
    with pytest.raises(CostError):
        scored(rc.Problem(rc.Objective("negative", lambda values: -1), [0, 1, 5]), Reply(BEST))


@pytest.mark.parametrize("claim", [Claim(BEST, 299, TIME_LIMIT), Claim(None, 0, TIME_LIMIT)])
def test_without_a_proof_a_reply_cannot_pass(claim):
    check = judge(reference(cpsat=claim), Reply(BEST))
    assert (check.ok, check.findings) == (False, ())


def test_without_a_proof_a_reply_can_still_be_beaten():
    assert kinds(judge(reference(cpsat=Claim(BEST, 0, TIME_LIMIT)), Reply(WORSE))) == ["not-optimal"]


@pytest.mark.parametrize("name", ["brute", "subsets"])
@pytest.mark.parametrize("claim", [Claim(WORSE, 300 + HAIR), Claim(None, 300 + HAIR, TIME_LIMIT), INFEASIBLE])
def test_a_reply_below_our_bound_blames_us_whatever_the_tolerance(name, claim):
    ours = reference(costing(300, 300 + HAIR), **{name: claim})
    assert kinds(judge(ours, Reply(BEST), PERCENT)) == ["reference-wrong"]


@pytest.mark.parametrize("reply", [Reply(BEST), Reply(WORSE)])
def test_what_was_found_against_our_methods_is_kept(reply):
    crash = Finding("crash", "fast", "")
    check = judge(replace(reference(), findings=(crash,)), reply)
    assert (check.ok, check.findings[0]) == (False, crash)


def test_a_reply_that_beats_the_runs_refutes_their_claim_once():
    in_runs = reference(costing(300, 300 + HAIR), runs=Claim(WORSE, 300 + HAIR))
    refuted = judge(in_runs, Reply(BEST))
    assert [(f.method, f.kind, f.reference_labels) for f in refuted.findings] == [("runs", "false-claim", BEST)]
    assert judge(refuted, Reply(BEST)).findings == refuted.findings


@pytest.mark.parametrize("other", ["brute", "subsets"])
def test_another_finding_does_not_hide_a_false_claim(other):
    ours = replace(reference(runs=Claim(WORSE, 400)), findings=(Finding("crash", other, ""),))
    assert kinds(judge(ours, Reply(BEST))) == ["crash", "false-claim"]


def test_a_reply_that_does_not_beat_the_runs_leaves_their_claim_standing():
    in_runs = reference(runs=Claim(BEST, 300))
    assert kinds(judge(in_runs, Reply(BEST))) == []
    assert kinds(judge(in_runs, Reply(WORSE))) == ["not-optimal"]
