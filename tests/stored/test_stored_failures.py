"""Saved failures of format 3 still open whole. The files are never edited."""

import shutil
from fractions import Fraction
from pathlib import Path

from formulations import RIGHT_MODELS

import rangeclust as rc
from rangeclust import spaces

THIRD = Path(__file__).with_name("format-3")
WIDEST = """\
from dataclasses import dataclass
from hypothesis import strategies as st
import rangeclust as rc
from rangeclust import spaces

@dataclass
class Shelf:
    width: int

shelves = st.integers(1, 4).map(Shelf)
spec = rc.Spec("widest", instances=shelves, space=lambda shelf: spaces.Subsets(shelf.width), cost=lambda _, s: -len(s))

def nothing(shelf):
    return ()
"""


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


def test_a_specs_failure_keeps_the_calls_that_it_needs(tmp_path):
    seen = {}

    def cached_by_length(numbers):
        return seen.setdefault(len(numbers), tuple(i for i, number in enumerate(numbers) if number > 0))

    spec = rc.Spec("positives", space=lambda xs: spaces.Subsets(len(xs)), cost=lambda xs, s: -sum(xs[i] for i in s))
    shutil.copy(THIRD / "failure-positives-after-a-call.json", tmp_path)
    (failure,) = rc.campaign(spec, candidate=cached_by_length, cases=0, out=tmp_path).failures
    assert (failure.problem.data, [call.data for call in failure.earlier_calls]) == ([-1, 1], [[1, -1]])


def test_an_instance_that_was_kept_as_text_is_drawn_again(cli, tmp_path):
    (tmp_path / "widest.py").write_text(WIDEST)
    done = cli(
        "verify", THIRD / "failure-widest-as-text.json", "--spec", "widest:spec", "--candidate", "widest:nothing"
    )
    assert done.returncode == 1
    assert "Shelf(width=1)" in done.stdout
