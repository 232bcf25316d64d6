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
