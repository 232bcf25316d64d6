"""Users' own experiments: every answer is verified, runs resume, and no unproven run is drawn as proven."""

import os
import time
from fractions import Fraction

import pytest
from formulations import RIGHT_MODELS
from matplotlib.figure import Figure

import rangeclust as rc
from rangeclust.study.instances import FAMILIES, instance
from support import plain_optimum

LINE = rc.Problem("range-cut", [0, 1, 5, 7], 2, edges=[(1, 2, 1)])
textbook = RIGHT_MODELS["pulp_textbook"][0]


def pinned(problem):
    model, x = textbook(problem)[:2]
    model += x[0][0] + x[1][1] == 2
    return model, x


@pytest.fixture(scope="module")
def table():
    candidates = {
        "seeded": lambda problem, seed: [0, seed, 1, 1],
        "empty": lambda problem: [0, 0, 0, 0],
        "gives up": lambda problem: None,
        "dies": lambda problem: os._exit(3),
    }
    models = {"right": textbook, "pinned": pinned}
    return rc.compare(
        {"=line": LINE}, ["brute", "runs"], candidates=candidates, models=models, time_limit=60, seeds=[0, 1]
    )


def test_each_outcome_is_a_row(table):
    first = table[table.seed == 0].set_index("method")
    assert first.status.to_dict() == {
        "brute": "optimal",
        "runs": "refused",
        "seeded": "feasible",
        "empty": "invalid",
        "gives up": "refuted",
        "dies": "crash",
        "right": "optimal",
        "pinned": "refuted",
    }
    assert set(first.index[first.finding.notna()]) == {"empty", "gives up", "dies", "pinned"}
    assert table[table.method == "seeded"].ratio.tolist() == [1, 6 / 4]
    assert first.value["right"] == plain_optimum(LINE)


def test_only_proofs_are_drawn_as_proofs(table):
    ax = rc.plot(table, ax=Figure().subplots())
    drawn = {line.get_label().split(":")[0].strip(): len(line.get_xdata()) for line in ax.lines}
    assert {method: count for method, count in drawn.items() if count} == {"brute": 2, "right": 2}


def test_a_function_that_hangs_is_a_row_and_no_finding():
    (row,) = rc.compare(
        {"line": LINE}, [], candidates={"slow": lambda problem: time.sleep(600)}, time_limit=1
    ).itertuples()
    assert (row.status, row.finding, row.value) == ("timeout", None, None)


def test_it_resumes_and_notices_what_has_changed(tmp_path):
    def run(instances, time_limit=60):
        statuses = []
        return rc.compare(instances, ["brute"], time_limit=time_limit, out=tmp_path, progress=statuses.append), statuses

    first, _ = run({"=a": LINE, "b": LINE})
    log = tmp_path / "runs.jsonl"
    log.write_bytes(log.read_bytes()[:-9])  # as a kill would leave it
    again, statuses = run({"=a": LINE, "b": LINE})
    assert (statuses, again.seconds[0], list(again.value)) == (["2 of 2 runs"], first.seconds[0], [4, 4])
    changed, statuses = run({"=a": LINE, "b": LINE.replace(k=3)})
    assert (len(statuses), list(changed.value)) == (1, [4, 2])
    assert len(run({"=a": LINE, "b": LINE}, time_limit=61)[1]) == 2
    assert "'=a" in (tmp_path / "table.csv").read_text()


def test_the_command_runs_on_a_folder_with_two_jobs(cli, tmp_path):
    (tmp_path / "in").mkdir()
    rc.export(LINE, tmp_path / "in" / "line.json")
    (tmp_path / "mine.py").write_text("def f(problem):\n    return [0] * problem.n\n")
    done = cli("compare", "in", "--methods", "brute", "--candidate", "lazy=mine:f", "--jobs", 2, "--plot", "runs.png")
    assert (done.returncode, "line, lazy, seed 0: invalid-labels" in done.stdout) == (1, True)
    assert (tmp_path / "runs.png").stat().st_size > 0


@pytest.mark.parametrize("family", FAMILIES)
def test_generate_makes_the_studies_instances(family):
    assert rc.generate(family, "normalized-range-cut", n=20, k=3, seed=2) == instance(
        "normalized-range-cut", family, 20, 3, "0.1", 2
    )


def largest_gap(problem):
    """It ignores the edges."""
    return rc.solve(rc.Problem("range-sum", problem.values, problem.k)).labels


def test_the_worst_case_has_the_ratio_that_it_states_and_is_small():
    scope = rc.Scope("range-cut", k=2, max_n=5, max_value=1000, without="infinite,fractional")
    worst = rc.worst_case(scope, candidate=largest_gap, cases=400, time_budget=None)
    assert worst.ratio == rc.evaluate(worst.problem, largest_gap(worst.problem)) / plain_optimum(worst.problem) > 100
    assert (worst.problem.n <= 4, scope.admits(worst.problem), worst.failure) == (True, True, None)
    assert plain_optimum(worst.zero_optimum) == 0 < rc.evaluate(worst.zero_optimum, largest_gap(worst.zero_optimum))


def test_an_exact_method_has_the_ratio_1_and_a_wrong_answer_has_none():
    scope = rc.Scope("max-range", max_n=5)
    worst = rc.worst_case(
        scope, candidate=lambda problem: rc.solve(problem, "brute").labels, cases=30, time_budget=None
    )
    assert (worst.ratio, worst.zero_optimum, worst.failure) == (Fraction(1), None, None)
    worst = rc.worst_case(scope, candidate=lambda problem: [], cases=5, time_budget=None)
    assert (worst.problem, worst.failure.finding.kind) == (None, "invalid-labels")
