"""What an earlier release wrote still opens whole. The files here are never edited."""

import json
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

import rangeclust as rc
from rangeclust.verify.check_certificate import check_files
from support import plain_optimum

FIRST = Path(__file__).with_name("format-1")
SECOND = Path(__file__).with_name("format-2")
CERTIFIED_IN_FORMAT_1 = ["range-sum", "weighted-range-sum", "max-range", "normalized-range-sum", "range-cut"]


@pytest.mark.parametrize("objective", CERTIFIED_IN_FORMAT_1)
def test_instances_and_certificates(objective):
    instance, certificate = FIRST / f"{objective}.json", FIRST / f"{objective}.certificate.json"
    value = json.loads(certificate.read_text())["value"]
    assert plain_optimum(rc.read_problem(instance)) == Fraction(value)
    assert check_files(instance, certificate)[0] == 0


@pytest.mark.parametrize("certificate", sorted(SECOND.glob("*.certificate.json")), ids=lambda path: path.name)
def test_certificates_of_format_2(certificate):
    instance = certificate.with_name(certificate.name.replace(".certificate", ""))
    value = json.loads(certificate.read_text())["value"]
    assert plain_optimum(rc.read_problem(instance)) == Fraction(value)
    assert check_files(instance, certificate)[0] == 0


def test_a_saved_failure_is_tried_first(tmp_path):
    report = rc.campaign(cases=0, methods="brute,paper", out=shutil.copytree(FIRST, tmp_path / "out"))
    assert (report.ok, report.cases) == (True, 1)


def test_a_saved_failure_keeps_the_calls_that_it_needs(tmp_path):
    seen = {}

    def cached_without_k(problem):
        return seen.setdefault(tuple(problem.values), rc.solve(problem).labels)

    shutil.copy(SECOND / "failure-range-sum-9df860f17b.json", tmp_path)
    (failure,) = rc.campaign(rc.Scope("range-sum"), candidate=cached_without_k, cases=0, out=tmp_path).failures
    assert (failure.problem.k, [call.k for call in failure.earlier_calls]) == (3, [2])
    assert failure.hints == ()  # its numbers fit no float, but they are not the cause


def test_a_saved_failure_of_a_users_objective():
    largest_sum = rc.Objective("number-partitioning", sum, combine="max")
    problem = rc.read_problem(SECOND / "failure-number-partitioning-f3ea9ceae1.json", largest_sum)
    assert (list(problem.values), rc.solve(problem).value) == ([1, 1, 1, 1.5, 1.5], 3)


def test_a_study_of_least_sizes_opens(tmp_path):
    shutil.copy(FIRST / "least-size.csv", tmp_path)
    rows = rc.run_study("least-size", tmp_path, quick=True)
    assert list(map(int, rows.value)) == [19785, 22152, 20572, 25952]
    assert (tmp_path / "least-size.csv").read_text() == (FIRST / "least-size.csv").read_text()


def test_a_study_resumes(tmp_path):
    shutil.copy(FIRST / "states.csv", tmp_path)
    rows = rc.run_study("states", tmp_path, quick=True)
    assert (len(rows), rows.value[0]) == (10, "19797")
    assert (tmp_path / "states.csv").read_text().startswith((FIRST / "states.csv").read_text())


def test_a_tightness_study_of_one_model_gains_the_other_two(tmp_path):
    shutil.copy(FIRST / "tightness.csv", tmp_path)
    rows = rc.run_study("tightness", tmp_path, quick=True)
    assert (len(rows), rows.lp_gap[0]) == (24 + 24, 0.307078)
    assert (tmp_path / "tightness.csv").read_text().startswith((FIRST / "tightness.csv").read_text())
    assert "| CBC | plain | 6 of 6 |" in (tmp_path / "tightness.md").read_text()
