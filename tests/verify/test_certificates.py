import ast
import json
import math
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from forgery import best_forgery, claiming, tampered, worse_labelings
from hypothesis import given, settings
from hypothesis import strategies as st

import rangeclust as rc
from rangeclust.formats.instance import instance_arguments, to_instance
from rangeclust.methods.table import METHODS, Method
from rangeclust.problems.exact.numbers import exact_text
from rangeclust.problems.solution import Claim
from rangeclust.verify import check_certificate
from rangeclust.verify.certificates import certifying, writing
from rangeclust.verify.check_certificate import Rejected, read_instance
from support import POLYNOMIAL_FOR_TWO, STATES, instances, optimum


def certifiable(objective, count, **scope):
    return instances(objective, count, without="falling", k=2 if "cut" in objective else None, **scope)


POOL = {name: certifiable(name, 60, max_n=6)[10:] for name in POLYNOMIAL_FOR_TWO}


@pytest.mark.parametrize("objective", POLYNOMIAL_FOR_TWO)
def test_every_optimum_has_a_certificate_that_is_accepted(objective):
    for problem in certifiable(objective, 300) + certifiable(objective, 70, max_n=80)[50:]:
        verdict = rc.check(problem, json.loads(json.dumps(rc.certify(problem))))
        assert verdict.ok, (verdict.reason, problem)


@pytest.mark.parametrize("objective", POLYNOMIAL_FOR_TWO)
def test_a_worse_partition_is_rejected_with_the_best_witness_that_we_can_make(objective):
    for problem in certifiable(objective, 120, max_n=5):
        for labels in worse_labelings(problem)[:2]:
            assert not rc.check(problem, best_forgery(problem, labels))
            assert not rc.check(problem, claiming(problem, labels, rc.certify(problem)))


@pytest.mark.parametrize("objective", POLYNOMIAL_FOR_TWO)
@settings(max_examples=400)
@given(st.data())
def test_no_tampering_gets_a_wrong_answer_accepted(objective, data):
    problem = data.draw(st.sampled_from(POOL[objective]))
    instance, certificate = to_instance(problem), rc.certify(problem)
    target = data.draw(st.sampled_from(["witness", "witness", "certificate", "instance"]))
    if target == "witness" and problem.k <= 3 and (worse := worse_labelings(problem)):
        certificate = claiming(problem, worse[0], certificate) | {"witness": tampered(certificate["witness"], data)}
    elif target == "instance":
        instance = tampered(instance, data)
    else:
        certificate = tampered(certificate, data)
    try:
        check_certificate.check(check_certificate.read_instance(instance), certificate)
    except check_certificate.Rejected:
        return
    problem = rc.Problem(**instance_arguments(instance))
    labels = certificate.get("labels")
    assert optimum(problem) == (math.inf if labels is None else rc.evaluate(problem, labels))


APART = rc.Problem("range-cut", [0, 1, 9, 10], edges=[(1, 2, 1)])  # optimum 3; [0, 1, 1, 1] costs 9
TOGETHER = rc.Problem("range-cut", [0, 4, 5, 9], edges=[(0, 3, "inf"), (1, 2, 5), (0, 1, 1)])  # 11; [0, 0, 1, 0]: 14


@pytest.mark.parametrize(
    ("problem", "labels", "witness", "condition"),
    [
        (rc.Problem("range-sum", [0, 0, 1, 1], 3), [0, 1, 1, 2], {"threshold": -1}, "negative"),
        (rc.Problem("max-range", [0, 1, 3]), [0, 1, 1], {"nodes": [0, 2]}, "list of 3"),
        (rc.Problem("max-range", [0, 1, 3]), [0, 1, 1], {"nodes": [0, 2, 2]}, "closer"),
        (rc.Problem("normalized-range-sum", [0, 1, 3]), [0, 1, 1], {"table": [[0, 1]]}, "entry 1 of row 1"),
        (
            rc.Problem("normalized-range-sum", [0, 2, 3, 4, 6], normalizer=[1, 1, 5, 1]),
            [0, 0, 0, 1, 1],
            {"table": [[0, 2, "3/5", 4]]},
            "lemma",
        ),
        (APART, [0, 1, 1, 1], {"flows": [[0, 3, 9]]}, "exceeds its edge"),
        (APART, [0, 1, 1, 1], {"flows": [[1, 2, 1]] * 9}, "exceeds its edge"),
        (APART, [0, 1, 1, 1], {"low_tolls": [[0, 9]]}, "exceed the range"),
        (APART, [0, 1, 1, 1], {"high_tolls": [[3, 9]]}, "exceed the range"),
        (APART, [0, 1, 1, 1], {"low_tolls": [[0, -9], [1, 10]]}, "negative"),
        (APART, [0, 1, 1, 1], {"ends": [1, 1]}, "not a least"),
        (TOGETHER, [0, 0, 1, 0], {"orders": []}, "leave a cheaper"),
        (TOGETHER, [0, 0, 1, 0], {"orders": [[0, 2, 1]]}, "passes over"),
        (TOGETHER, [0, 0, 1, 0], {"orders": [[1, 2, 0]]}, "from s"),
        (TOGETHER, [0, 0, 1, 0], {"orders": [[0, 1, 2], [0, 1]]}, "merges nothing"),
        (rc.Problem("range-cut", [0, 1, 5, 9], 3), [0, 1, 1, 2], {}, "is a tree"),
    ],
)
def test_each_forgery_fails_on_its_own_condition(problem, labels, witness, condition):
    blank = {"ends": [0, 3], "flows": [], "low_tolls": [], "high_tolls": [], "orders": []}
    assert rc.evaluate(problem, labels) > optimum(problem)
    verdict = rc.check(problem, claiming(problem, labels, {"format": 1, "witness": blank | witness}))
    assert not verdict.ok
    assert condition in verdict.reason


def test_false_infeasibility_is_rejected():
    assert not rc.check(TOGETHER, {"format": 1, "labels": None})


def test_the_checker_runs_alone(cli, tmp_path):
    source = Path(check_certificate.__file__)
    nodes = list(ast.walk(ast.parse(source.read_text())))
    imported = [n.module for n in nodes if isinstance(n, ast.ImportFrom)] + [
        n.names[0].name for n in nodes if isinstance(n, ast.Import)
    ]
    assert {name.split(".")[0] for name in imported} <= sys.stdlib_module_names
    shutil.copy(source, tmp_path / "alone.py")
    instance = STATES / "range-cut.json"
    assert cli("solve", instance, "--certificate", "good.json").returncode == 0
    (tmp_path / "bad.json").write_text("[")
    for arguments, code in [([instance, "good.json"], 0), ([instance, "bad.json"], 1), (["bad.json", "good.json"], 2)]:
        alone = subprocess.run([sys.executable, "-I", "-S", "alone.py", *arguments], cwd=tmp_path, capture_output=True)
        assert (alone.returncode, cli("check", *arguments).returncode) == (code, code)
        assert b"Traceback" not in alone.stderr


@pytest.mark.parametrize(
    "problem",
    [
        rc.Problem("normalized-range-cut", range(10**5)),
        rc.Problem("normalized-range-sum", range(10**5), 3),
    ],
)
def test_what_has_no_certificate_is_refused_before_solving(problem, monkeypatch):
    monkeypatch.delattr(certifying, "solve_by")
    with pytest.raises(rc.InputError, match="rangeclust verify"):
        rc.certify(problem)


def test_too_many_merge_rounds_are_refused(monkeypatch):
    monkeypatch.setattr(writing, "MAX_ROUNDS", 5)
    with pytest.raises(rc.InputError, match="merge rounds"):
        rc.certify(rc.Problem("range-cut", [0] * 40, edges=[(i, (i + 1) % 40, 1) for i in range(40)]))


def test_a_certificate_settles_what_no_second_method_can():
    problem = rc.Problem("max-range", np.random.default_rng(0).normal(size=70_000), 9)
    assert rc.cross_check(problem, ["fast", "certificate"]).ok


def test_a_wrong_optimum_fails_its_certificate_in_the_cross_check(monkeypatch):
    monkeypatch.setitem(METHODS, "fast", Method(lambda problem, deadline: Claim([0, 1, 1, 1], 9), "fast"))
    assert [f.kind for f in rc.cross_check(APART, ["fast", "certificate"]).findings] == ["certificate-rejected"]


def test_a_mistyped_key_is_not_replaced_by_its_default():
    with pytest.raises(Rejected, match="'K' is no key"):
        read_instance({"K": 3, "values": [0, 5, 1, 6]})


@pytest.mark.parametrize("value", [Fraction(10**150 + 1, 3**300), Fraction(10**250), Fraction(10**5000)])
def test_the_verdict_states_a_long_value_in_full(value):
    problem = rc.Problem("range-sum", [0, value], 1)
    assert rc.check(problem, rc.certify(problem)).reason.endswith(f"with value {exact_text(value)}")


def test_a_stated_value_cannot_write_over_itself():
    problem = rc.Problem("range-sum", [0, "1/3"], 1)
    assert rc.check(problem, rc.certify(problem) | {"value": "1\r/3"}).reason.endswith("with value 1/3")


@pytest.mark.parametrize("objective", ["range-sum", "weighted-range-sum", "max-range"])
def test_checking_makes_no_fraction_for_each_value(objective, monkeypatch):
    gamma = "1/3" if objective.startswith("weighted") else None
    problem = rc.Problem(objective, np.random.default_rng(0).normal(size=1000), gamma=gamma)
    certificate = rc.certify(problem)
    made, new = [], Fraction.__new__
    monkeypatch.setattr(Fraction, "__new__", lambda *given, **named: made.append(given) or new(*given, **named))
    assert rc.check(problem, certificate).ok
    assert 0 < len(made) < 100
