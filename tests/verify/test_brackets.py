"""Certificates of brackets: what they prove is true, and is never taken for an optimum."""

import json
import math
from fractions import Fraction
from random import Random

import pytest
from forgery import pretending, tampered, worse_labelings
from hypothesis import given, settings
from hypothesis import strategies as st

import rangeclust as rc
from rangeclust.fast_algorithms.search.branch_and_bound import branch_and_bound
from rangeclust.problems.solution import Claim, settle
from rangeclust.runtime.deadline import Deadline
from rangeclust.verify import check_certificate
from rangeclust.verify.certificates import brackets, trees, writing
from support import ALL_OBJECTIVES, instances, plain_cost, plain_optimum, states

HAIR = Fraction(1, 10**400)  # less than any float
LINE = rc.Problem("range-sum", [0, 1, 5, 7])  # the optimum is 3
CUT = rc.Problem("range-cut", [0, 1, 5, 7, 20], 3, edges=[(0, 1, "inf"), (1, 2, 1), (3, 4, 2)])  # 6


def with_worse_labels(objective):
    """Small problems, half of them with a least size, each with labels that are not optimal."""
    rng = Random(0)
    for problem in instances(objective, 40, max_n=5):
        if problem.n >= 2 * problem.k and rng.random() < 0.5:
            problem = problem.replace(min_size=2)
        if worse := worse_labelings(problem):
            yield problem, list(rng.choice(worse))


POOL = {objective: list(with_worse_labels(objective)) for objective in ALL_OBJECTIVES}


def unfinished(problem, labels, bound):
    return settle(problem, Claim(labels, bound, "time limit"), "planted")


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_worse_labels_get_the_optimum_as_their_bound_and_no_forgery_gets_more(objective):
    assert len(POOL[objective]) > 5
    for problem, labels in POOL[objective]:
        certificate = json.loads(json.dumps(rc.certify(problem, labels, bracket=True)))
        verdict, best = rc.check(problem, certificate), plain_optimum(problem)
        assert (certificate["format"], certificate["labels"]) == (3, labels)
        assert (verdict.ok, bool(verdict)) == (False, False)
        assert (verdict.value, verdict.lower_bound) == (plain_cost(problem, labels), best)
        assert not {"accepted:", "optimal"} & set(str(verdict).split())
        forgeries = [
            certificate | {"lower_bound": str(best + HAIR)},
            certificate | {"lower_bound": certificate["value"]},
            certificate | {"lower_bound": None},
            certificate | {"value": certificate["lower_bound"]},
            certificate | {"format": 1},
            certificate | {"format": 2},
            certificate | {"lower_bound": str(best + HAIR), "witness": {"first_bound": True}},
            {key: entry for key, entry in certificate.items() if key != "lower_bound"},
        ]
        for forged in forgeries:
            verdict = rc.check(problem, forged)
            assert (verdict.ok, verdict.value, verdict.lower_bound) == (False, None, None), (problem, forged)


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_with_no_time_there_is_still_a_true_bound(objective):
    for problem, labels in POOL[objective]:
        verdict = rc.check(problem, rc.certify(problem, labels, bracket=True, time_limit=0))
        assert 0 <= verdict.lower_bound <= plain_optimum(problem)


@settings(max_examples=200)
@given(st.data())
def test_no_tampering_gets_a_false_bracket_accepted(data):
    problem, labels = data.draw(st.sampled_from([case for cases in POOL.values() for case in cases[:6]]))
    certificate = rc.certify(problem, labels, bracket=True)
    raised = certificate | {"lower_bound": str(plain_optimum(problem) + HAIR)}
    forged = tampered(data.draw(st.sampled_from([certificate, raised])), data)
    verdict = rc.check(problem, forged)
    if verdict.lower_bound is not None:
        assert verdict.lower_bound <= plain_optimum(problem) <= verdict.value == plain_cost(problem, forged["labels"])


def test_optimal_labels_close_the_bracket():
    verdict = rc.check(CUT, rc.certify(CUT, bracket=True))
    assert (verdict.ok, verdict.value, verdict.lower_bound) == (True, 6, 6)


def test_an_infeasible_problem_has_no_bracket_but_its_own_certificate():
    problem = CUT.replace(k=5)
    verdict = rc.check(problem, rc.certify(problem, bracket=True))
    assert (verdict.ok, verdict.value, verdict.lower_bound) == (True, None, math.inf)


def test_the_bound_of_an_unfinished_search_is_certified():
    problem = states("range-cut", 4, 100).replace(min_size=8)
    run = settle(problem, branch_and_bound(problem, Deadline(), effort=1), "fast")
    for bound in (run.lower_bound, run.lower_bound + 500):
        verdict = rc.check(problem, rc.certify(problem, unfinished(problem, run.labels, bound), bracket=True))
        assert (verdict.ok, verdict.value, verdict.lower_bound) == (False, run.value, bound)


def test_time_that_is_left_raises_the_bound():
    problem = states("range-cut", 3, 1000)
    run = unfinished(problem, [0, 1] + [2] * 46, Fraction(0))
    certificate = rc.certify(problem, run, bracket=True, time_limit=600)
    assert rc.check(problem, certificate).lower_bound == rc.solve(problem).value


def test_a_tree_that_is_too_large_gives_way_to_a_lower_one(monkeypatch, caplog):
    problem = states("range-cut", 3, 1000)
    first = rc.check(problem, rc.certify(problem, rc.solve(problem), bracket=True, time_limit=0)).lower_bound
    monkeypatch.setattr(trees, "MAX_NUMBERS", 600)
    verdict = rc.check(problem, rc.certify(problem, bracket=True))
    assert first < verdict.lower_bound < verdict.value
    assert "passed a limit" in caplog.text


def test_a_false_bound_is_lowered_to_the_optimum():
    certificate = rc.certify(CUT, pretending(CUT, [0, 0, 1, 2, 2]), bracket=True)
    assert (certificate["value"], certificate["lower_bound"]) == (15, 6)


def test_a_witness_that_is_too_large_leaves_the_first_bound(monkeypatch, caplog):
    monkeypatch.setattr(writing, "MAX_TABLE_ENTRIES", 1)
    problem = rc.Problem("normalized-range-sum", [0, 1, 5, 7])
    assert rc.check(problem, rc.certify(problem, bracket=True)).lower_bound == 1  # the range sum, over f(3)
    assert "only a first bound" in caplog.text


@pytest.mark.parametrize(("objective", "bound"), [("range-sum", 3), ("max-range", Fraction(3, 2))])
def test_the_first_bound_leaves_out_runs_that_the_checker_would_not_scan(objective, bound, monkeypatch):
    monkeypatch.setattr(writing, "MAX_TABLE_STEPS", 1)
    monkeypatch.setattr(check_certificate, "MOST_SCAN_STEPS", 1)
    problem = rc.Problem(objective, [0, 1, 3, 100], min_size=2)
    assert rc.check(problem, rc.certify(problem, bracket=True)).lower_bound == bound


@pytest.mark.parametrize(
    "other",
    [
        CUT.replace(values=[0, 1, 2, 30, 31]),
        CUT.replace(k=2),
        CUT.replace(k=5),
        rc.Problem("range-sum", [0, 1, 2], 3),
        CUT.replace(values=[0, 1, 5, 20, 22], edges=[(0, 1, "inf"), (1, 2, 1), (2, 3, 11)]),
    ],
)
def test_another_problems_solution_is_refused(other, tmp_path):
    with pytest.raises(rc.InputError, match=r"another problem|not the optimum of this problem"):
        rc.certify(CUT, rc.solve(other), path=tmp_path / "proof.json")
    assert not (tmp_path / "proof.json").exists()


def test_labels_that_are_not_optimal_need_a_bracket():
    assert rc.check(LINE, rc.certify(LINE, ["b", "b", "a", "a"])).ok
    with pytest.raises(rc.InputError, match="they cost 5, and others 3"):
        rc.certify(LINE, [0, 0, 0, 1])
    with pytest.raises(rc.InputError, match="not the optimum of this problem"):
        rc.certify(LINE, pretending(LINE, [0, 0, 0, 1]))


def test_a_fault_in_the_writer_is_withheld(monkeypatch):
    monkeypatch.setattr(brackets, "cheap_bound", lambda problem, pieces: Fraction(7))
    with pytest.raises(rc.SolverError, match="withheld"):
        rc.certify(CUT, [0, 0, 1, 2, 2], bracket=True, time_limit=0)


@pytest.mark.parametrize(
    ("problem", "labels", "words"),
    [
        (LINE, [0, 1], "2 labels for 4 values"),
        (LINE, [0, 1, 2, 2], "name 3 clusters"),
        (LINE, ["a"] * 4, "name 1 cluster "),
        (LINE, [0, None, 1, 1], r"labels\[1\]"),
        (LINE, [0, 0, math.nan, math.nan], r"labels\[2\]"),
        (LINE, ["a", "a", " ", " "], r"labels\[2\] names no cluster"),
        (LINE.replace(min_size=2), ["a", "b", "b", "b"], "cluster 'a' has size 1"),
        (CUT, [0, 1, 1, 2, 2], r"labels\[0\] and labels\[1\].*infinite edge"),
    ],
)
def test_labels_that_are_no_partition_are_refused(problem, labels, words):
    with pytest.raises(rc.InputError, match=words):
        rc.certify(problem, labels, bracket=True)


@pytest.mark.parametrize(
    ("labels", "value", "words"),
    [
        ([0, 0, 1, 1], 2, ""),
        ([1, 1, 0, 0], "2.5", "swapped the cost is 2"),
        (["x", "x", "y", "y"], 2, "gamma weighs cluster 'y'"),
        ([2, 2, 1, 1], 2, "gamma weighs cluster '1'"),
        ([1, 1, 2, 2], 2, "gamma weighs cluster '2'"),
    ],
)
def test_gamma_stays_on_cluster_1_and_goes_to_the_cheaper_of_other_names(labels, value, words, caplog):
    problem = rc.Problem("weighted-range-sum", LINE.values, gamma="1/2")
    assert rc.certify(problem, labels, bracket=True)["value"] == value
    assert words in caplog.text


def test_the_command_line_never_takes_a_bracket_for_an_optimum(cli, tmp_path):
    rc.export(LINE, tmp_path / "line.json")
    (tmp_path / "labels.csv").write_text("a\na\na\nb\n")
    done = cli("certify", "line.json", "--labels", "labels.csv", "--to", "proof.json")
    assert (done.returncode, "by position" in done.stderr) == (3, True)
    assert done.stdout.startswith("only a bracket")
    checked = cli("check", "line.json", "proof.json", "--gap", "0.4")
    assert (checked.returncode, checked.stdout.startswith("only a bracket")) == (0, True)
    files = tmp_path / "line.json", tmp_path / "proof.json"
    codes = {gap: check_certificate.check_files(*files, gap)[0] for gap in ("0", "0.399", "2/5", "1", "-1", "5%")}
    assert codes == {"0": 3, "0.399": 3, "2/5": 0, "1": 0, "-1": 2, "5%": 2}


def test_an_unproven_run_points_to_a_bracket(cli, tmp_path):
    rc.export(states("range-cut", 4, 100).replace(min_size=8), tmp_path / "states.json")
    done = cli("solve", "states.json", "--time-limit", "0", "--certificate", "proof.json")
    assert (done.returncode, "rangeclust certify" in done.stderr) == (3, True)
    assert not (tmp_path / "proof.json").exists()
