"""Saved failures of format 3 still open whole. The files are never edited."""

import shutil
from fractions import Fraction
from pathlib import Path

from formulations import RIGHT_MODELS

import rangeclust as rc
from rangeclust import spaces

THIRD = Path(__file__).with_name("format-3")


def test_a_sampled_failure_keeps_its_labels(tmp_path):
    labels = [i * 7 % 11 % 3 for i in range(12)]

    def without_that_partition(problem):
        model, x = RIGHT_MODELS["pulp_textbook"][0](problem)[:2]
        for a, b, c in [(0, 1, 2), (0, 2, 1), (1, 0, 2), (1, 2, 0), (2, 0, 1), (2, 1, 0)]:
            model += sum(row[(a, b, c)[label]] for row, label in zip(x, labels)) <= 11
        return model, x

    shutil.copy(THIRD / "failure-range-cut-sampled.json", tmp_path)
    report = rc.campaign(rc.Scope("range-cut"), model=without_that_partition, cases=0, out=tmp_path)
    assert [failure.finding.kind for failure in report.failures] == ["excludes"]


def test_a_specs_instance_keeps_its_types(tmp_path):
    spec = rc.Spec("knapsack", space=lambda data: spaces.Subsets(len(data["items"])), cost=lambda data, chosen: 0)
    shutil.copy(THIRD / "failure-knapsack.json", tmp_path)
    (failure,) = rc.campaign(spec, candidate=lambda data: None, cases=0, out=tmp_path).failures
    assert failure.problem.data == {"items": [(4, Fraction(1, 3))], "apart": {frozenset({0, 1})}, "room": {(0, 1): 2.5}}
