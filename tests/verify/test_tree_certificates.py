import copy
import json
import math
from fractions import Fraction

import pytest
from forgery import best_forgery, claiming, tampered, worse_labelings
from hypothesis import given, settings
from hypothesis import strategies as st

import rangeclust as rc
from rangeclust.formats.instance import instance_arguments, to_instance
from rangeclust.runtime.deadline import OutOfTime
from rangeclust.study.instances import FAMILIES, instance
from rangeclust.verify import check_certificate
from rangeclust.verify.certificates import trees, writing
from support import Countdown, instances, optimum, states

OBJECTIVES = ["range-cut", "normalized-range-cut", "normalized-range-sum"]


def with_trees(objective, count, **scope):
    return [problem for problem in instances(objective, count, **scope) if writing.needs_a_tree(problem)]


POOL = [problem for objective in OBJECTIVES for problem in with_trees(objective, 60, max_n=5)]
PROBLEM = instance("normalized-range-cut", "reduction", 24, 2, "1", 0)


@pytest.fixture(scope="module")
def _true_certificate():
    return rc.certify(PROBLEM)


@pytest.fixture
def certificate(_true_certificate):
    return copy.deepcopy(_true_certificate)


def flow_changes(certificate):
    leaves = [entry for entry in certificate["witness"]["tree"] if entry[0] == "leaf" and len(entry) == 3]
    return [change for _, _, changes in leaves for change in changes]


def reason(certificate, problem=PROBLEM):
    verdict = rc.check(problem, certificate)
    assert not verdict.ok
    return verdict.reason


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_every_optimum_has_a_tree_that_is_accepted(objective):
    problems = with_trees(objective, 250)
    assert len(problems) > 10
    for problem in problems:
        verdict = rc.check(problem, json.loads(json.dumps(rc.certify(problem))))
        assert verdict.ok, (verdict.reason, problem)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("objective", "k"), [("range-cut", 4), ("normalized-range-cut", 3)])
def test_larger_instances_have_one_too(objective, k, family):
    problem = instance(objective, family, 30, k, "0.1", 0)
    assert rc.check(problem, rc.certify(problem)).ok


def test_a_worse_partition_is_rejected_with_the_best_tree_that_we_can_make():
    for problem in POOL:
        for labels in worse_labelings(problem)[:2]:
            assert not rc.check(problem, best_forgery(problem, labels))
            assert not rc.check(problem, claiming(problem, labels, rc.certify(problem)))


def test_the_true_certificate_is_accepted(certificate):
    assert certificate["format"] == 2
    assert rc.check(PROBLEM, certificate).ok


def test_a_dropped_branch_is_rejected(certificate):
    tree = certificate["witness"]["tree"]
    assert "leaves a branch open" in reason(certificate | {"witness": certificate["witness"] | {"tree": tree[:-1]}})
    split = next(entry for entry in tree if entry[0] == "piece" and len(entry[2]) == 2)
    split[2].pop()
    assert "every cluster once" in reason(certificate)


def test_a_split_that_is_called_a_leaf_is_rejected(certificate):
    certificate["witness"]["tree"] = [["leaf", 0, []]]
    assert "bound at entry 0 is below" in reason(certificate)


def test_a_piece_cannot_be_placed_twice(certificate):
    first, second = [entry for entry in certificate["witness"]["tree"] if entry[0] == "piece"][:2]
    second[1] = first[1]
    assert not rc.check(PROBLEM, certificate)
    certificate["witness"]["tree"] = [["piece", 0, [0]], ["piece", 0, [0, 1]]]
    assert "placed twice" in reason(certificate)


def test_an_inflated_flow_is_rejected(certificate):
    amounts = flow_changes(certificate)[0][2]
    amounts[:] = [2 * amount for amount in amounts]
    assert "exceeds its edge's weight" in reason(certificate)


def test_an_inflated_unit_of_flow_is_rejected(certificate):
    certificate["witness"]["unit"] = str(2 * Fraction(certificate["witness"]["unit"]))
    assert "exceeds its edge's weight" in reason(certificate)


def test_flows_that_overlap_on_an_edge_do_not_add_up():
    """Two paths, or two trees, that share an edge would count it twice."""
    problem = rc.Problem("normalized-range-cut", [0, 0, 0], edges=[(0, 1, 2), (1, 2, 3)])

    def verdict(labels, changes):
        tree = [["piece", 0, [0]], ["piece", 1, [0, 1]], ["leaf"], ["leaf", 0, changes]]
        return rc.check(problem, claiming(problem, labels, {"format": 2, "witness": {"unit": 1, "tree": tree}}))

    assert "bound at entry 3" in verdict([0, 0, 1], [[0, [0, 0], [2, 2]]]).reason
    assert "bound at entry 3" in verdict([0, 0, 1], [[0, [0], [2]], [0, [0], [2]]]).reason
    assert "exceeds" in verdict([0, 0, 1], [[0, [0], [4]]]).reason


def test_a_true_certificate_is_rejected_for_a_changed_instance(certificate):
    labels, edges = certificate["labels"], list(PROBLEM.edges)
    side = [i for i, j, w in edges if w != math.inf and labels[i] == labels[j]]
    lighter = [(i, j, w / 100 if w != math.inf and labels[i] == labels[j] else w) for i, j, w in edges]
    changed = PROBLEM.replace(edges=lighter)
    assert side
    assert rc.evaluate(changed, labels) == rc.evaluate(PROBLEM, labels) > optimum(changed, "cpsat")
    assert reason(certificate, changed)


def test_a_tree_is_no_witness_in_format_1(certificate):
    assert "format 2" in reason(certificate | {"format": 1})


@settings(max_examples=600)
@given(st.data())
def test_no_tampering_gets_a_wrong_answer_accepted(data):
    problem = data.draw(st.sampled_from(POOL))
    document, forged = to_instance(problem), rc.certify(problem)
    if data.draw(st.booleans()) and (worse := worse_labelings(problem)):
        forged = claiming(problem, worse[0], forged) | {"witness": tampered(forged["witness"], data)}
    else:
        document = tampered(document, data)
    try:
        check_certificate.check(check_certificate.read_instance(document), forged)
    except check_certificate.Rejected:
        return
    problem, labels = rc.Problem(**instance_arguments(document)), forged["labels"]
    assert optimum(problem) == (math.inf if labels is None else rc.evaluate(problem, labels))


def test_writing_shows_progress_and_keeps_to_its_limits(monkeypatch, tmp_path):
    solution, lines, path = rc.solve(PROBLEM), [], tmp_path / "proof.json"
    rc.certify(PROBLEM, solution, progress=lines.append)
    assert "nodes" in lines[-1]
    with pytest.raises(OutOfTime):
        writing.build(PROBLEM, solution, Countdown(5))
    with pytest.raises(rc.InputError, match="time limit"):
        rc.certify(PROBLEM, solution, path=path, time_limit=0)
    monkeypatch.setattr(trees, "MAX_NUMBERS", 50)
    with pytest.raises(rc.InputError, match="limit of 50 numbers"):
        rc.certify(PROBLEM, solution, path=path)
    assert not path.exists()


def test_the_command_line_writes_and_checks_a_tree(cli, tmp_path):
    rc.export(states("normalized-range-cut", 3, 10), tmp_path / "states.json")
    assert cli("solve", "states.json", "--certificate", "proof.json").returncode == 0
    checked = cli("check", "states.json", "proof.json")
    assert (checked.returncode, checked.stdout.split()[-1]) == (0, "22025/46")


def test_the_cross_check_counts_a_tree_as_a_proof():
    assert rc.cross_check(PROBLEM, ["fast", "certificate"]).proofs == {"fast", "certificate"}


def test_huge_numbers_in_a_false_claim_are_rejected_like_any_other():
    problem = rc.Problem("range-sum", [0, 1, "5e-324"])
    assert not rc.check(problem, {"format": 2, "labels": None, "witness": {"unit": 1, "tree": [["leaf"]]}})
    assert not rc.check(problem, rc.certify(problem) | {"value": [10**5000]})
