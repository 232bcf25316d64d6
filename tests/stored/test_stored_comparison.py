"""A comparison that was written in format 3 still opens whole. The files are never edited."""

import shutil
from pathlib import Path

import pandas as pd

import rangeclust as rc

THIRD = Path(__file__).with_name("format-3")


def test_its_runs_are_kept_and_give_the_same_table(tmp_path):
    out = shutil.copytree(THIRD / "comparison", tmp_path / "out")
    rc.compare(
        {"forests": rc.read_problem(THIRD / "optimum-forests.json")}, ["brute", "subsets"], seeds=[0, 1], out=out
    )
    assert (out / "runs.jsonl").read_text() == (THIRD / "comparison" / "runs.jsonl").read_text()
    stored = pd.read_csv(THIRD / "comparison" / "table.csv")
    assert pd.read_csv(out / "table.csv")[stored.columns].equals(stored)
