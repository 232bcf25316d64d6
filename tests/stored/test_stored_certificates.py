"""Certificates that were written in format 3 still check. The files are never edited."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import rangeclust as rc
from rangeclust.verify.check_certificate import check_files
from support import plain_cost, plain_optimum

THIRD = Path(__file__).with_name("format-3")


@pytest.mark.parametrize("witness", ["threshold", "tree", "first-bound"])
def test_a_bracket_is_true_and_no_optimum(witness):
    instance, path = THIRD / f"bracket-{witness}.json", THIRD / f"bracket-{witness}.certificate.json"
    problem, certificate = rc.read_problem(instance), json.loads(path.read_text())
    verdict = rc.check(problem, certificate)
    assert witness.replace("-", "_") in certificate["witness"]
    assert 0 < Fraction(certificate["lower_bound"]) == verdict.lower_bound <= plain_optimum(problem)
    assert plain_optimum(problem) < verdict.value == plain_cost(problem, certificate["labels"])
    assert check_files(instance, path)[0] == 3


@pytest.mark.parametrize("key", ["forests", "frames"])
def test_an_optimum_that_rests_on_a_witness_of_format_3(key):
    instance, path = THIRD / f"optimum-{key}.json", THIRD / f"optimum-{key}.certificate.json"
    problem, certificate = rc.read_problem(instance), json.loads(path.read_text())
    assert Fraction(certificate["value"]) == plain_optimum(problem)
    assert check_files(instance, path)[0] == 0
    del certificate["witness"][key]
    assert not rc.check(problem, certificate).ok
