"""The benchmark of published models counts its lines in full, and blames only what a script shows."""

import importlib
from pathlib import Path

import pytest

GLUE = """
import functools

import rangeclust as rc
from benchmarks.published.entry import Entry

SIZES = [
    3,
]


@functools.cache
def helper(n):
    # not counted

    return n


def unused():
    return 0


def build(n):
    return helper(n)


spec = rc.Spec("any", instances=SIZES, space=len, cost=min)
ENTRY = Entry(spec, build, "none")
"""


@pytest.fixture(autouse=True)
def importable(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(Path(__file__).parents[2])
    monkeypatch.syspath_prepend(tmp_path)


def test_the_lines_of_glue_are_all_that_the_spec_and_the_model_use(tmp_path):
    (tmp_path / "counted_glue.py").write_text(GLUE)
    assert importlib.import_module("counted_glue").ENTRY.glue_lines() == 9


@pytest.mark.parametrize(
    ("source", "is_borne_out"), [("print(1 + 1)  # 2\n", True), ("print(1 + 1)  # 3\n", False), ("print(2)\n", False)]
)
def test_a_reproduction_must_print_what_it_says(tmp_path, source, is_borne_out):
    (script := tmp_path / "script.py").write_text(source)
    assert bool(importlib.import_module("benchmarks.published.page").reproduced(script)) == is_borne_out
