from dataclasses import replace

import pandas as pd
import pytest
from matplotlib.figure import Figure

import rangeclust as rc
from rangeclust.models.cpsat import CPSAT
from rangeclust.study import hardness, run, stand_ins, tightness
from rangeclust.study.instances import instance
from rangeclust.study.shapes import shape
from support import ALL_OBJECTIVES, instances, optimum


def states(folder, progress=lambda text: None):
    return rc.run_study("states", folder, quick=True, progress=progress).drop(columns="seconds")


def test_quick_runs_every_study(cli, tmp_path):
    assert cli("study", "--quick", "--out", "out", "--jobs", 2).returncode == 0
    for name, study in run.STUDIES.items():
        rows = pd.read_csv(tmp_path / "out" / f"{name}.csv")
        assert len(rows) == sum(map(study.is_quick, study.cases))
        assert rows[["format", "seed", "versions", "machine"]].notna().all(axis=None)
        assert all((tmp_path / "out" / f"{name}{ending}").stat().st_size for ending in (".png", ".md"))
    worst = rc.read_problem(tmp_path / "out" / "stand-ins-worst-range-cut.json")
    ratio = rc.evaluate(worst, rc.solve(rc.Problem("range-cut", worst.values, edges=worst.edges)).labels)
    assert float(ratio / optimum(worst, "cpsat")) == pytest.approx(
        pd.read_csv(tmp_path / "out" / "stand-ins.csv")["range-cut"].max()
    )


def test_a_run_that_was_killed_in_the_middle_of_a_line_resumes(tmp_path):
    whole, path, steps = states(tmp_path), tmp_path / "states.csv", []
    lines = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join(lines[:5])[:-30])
    assert states(tmp_path, steps.append).equals(whole)
    assert (len(steps), path.read_bytes().startswith(b"".join(lines[:4]))) == (len(whole) - 3, True)


@pytest.mark.parametrize(
    "content", ["my,own\n1,2", "no line end", "format,machine,objective,k,cut_weight,seed,limit\n2,m,,,,,\n"]
)
def test_another_file_of_that_name_is_left_alone(tmp_path, content):
    (tmp_path / "states.csv").write_text(content)
    with pytest.raises(rc.InputError, match=r"states\.csv"):
        states(tmp_path)
    assert (tmp_path / "states.csv").read_text() == content


def test_unproven_runs_are_counted_and_shown(tmp_path, monkeypatch):
    cases = [case | {"limit": 0} for case in hardness.STUDY.cases if case["n"] == 20 and case["family"] == "random"]
    monkeypatch.setitem(run.STUDIES, "hardness", replace(hardness.STUDY, cases=cases[:3]))
    rc.run_study("hardness", tmp_path)
    assert "| random | 0 of 1 | 0 of 1 | 0 of 1 |" in (tmp_path / "hardness.md").read_text()


def test_a_stand_in_that_meets_an_unproven_partition_is_not_counted_optimal(tmp_path):
    rows = pd.DataFrame(stand_ins.STUDY.cases[:2]).assign(status=["optimal", "feasible"])
    rows[list(stand_ins._STAND_INS)] = 1.0
    assert "| local-search | 50% |" in stand_ins.report(rows, Figure(layout="constrained"), tmp_path)[1]


def test_methods_that_disagree_stop_the_study():
    with pytest.raises(rc.SolverError, match="do not overlap"):
        hardness.require_agreement(
            pd.DataFrame({"n": [5, 5], "value": ["3", "7/2"], "lower_bound": ["3", "7/2"]}), ["n"]
        )


def test_the_relaxation_is_a_bound_and_is_exact_for_one_cluster():
    problem = instance("range-cut", "random", 8, 2, "0.1", 0)
    big_m, plain, tight = (tightness.relaxation(problem, model) for model in tightness.MODELS)
    assert 0 < big_m < plain < tight <= optimum(problem) + 1e-6
    for model in tightness.MODELS:
        whole_range = max(problem.values) - min(problem.values)
        assert tightness.relaxation(problem.replace(k=1), model) == pytest.approx(whole_range)


def test_the_tight_relaxation_of_range_sum_is_exact():
    problem = rc.Problem("range-sum", [0, 3, 4, 11, 13, 14, 19, 30], 3)
    assert tightness.relaxation(problem, "tight") == pytest.approx(30 - 11 - 7)


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_the_big_m_model_finds_the_optimum(objective):
    for problem in instances(objective, 8, max_n=5, families="plain", normalizer="size", without="infeasible"):
        assert tightness.solve_model(problem, "big-M", CPSAT).value == optimum(problem)


@pytest.mark.parametrize(
    ("ties", "expected"),
    [
        ([(0, 1), (2, 3)], "runs"),
        ([(0, 2), (1, 3)], "overlapping"),
        ([(0, 3), (1, 2)], "nested"),
        ([(0, 1), (1, 3)], "peeled"),
    ],
)
def test_shapes(ties, expected):
    assert shape(rc.solve(rc.Problem("range-cut", range(4), edges=[(*tie, "inf") for tie in ties]))) == expected
