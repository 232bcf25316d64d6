import json

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import rangeclust as rc
from support import ALL_OBJECTIVES, STATES, instances


def drawn(*arguments):
    figure = Figure()
    ax = rc.plot(*arguments, ax=figure.subplots())
    figure.draw_without_rendering()
    return ax


def test_the_intervals_and_the_cut_edges_are_drawn():
    problem = rc.Problem("range-cut", [0, 5, 1, 6], edges=[(0, 1, 10), (2, 3, 10), (0, 3, 1)])
    ax = drawn(problem, rc.solve(problem))
    assert [line[:, 0].tolist() for line in ax.collections[0].get_segments()] == [[0, 5], [1, 6]]
    (cut,) = (lines for lines in ax.collections if lines.get_label() == "cut edge")
    assert [line[:, 0].tolist() for line in cut.get_segments()] == [[0, 6]]


def test_many_values_become_histograms():
    problem = rc.Problem("max-range", np.random.default_rng(0).normal(size=20_000), 4)
    ax = drawn(problem, rc.solve(problem))
    assert (len(ax.patches), max(len(dots.get_offsets()) for dots in ax.collections)) == (4, 8)


@pytest.mark.parametrize(
    "values", [[10**30, 10**30 + 1, 10**30 + 4], ["1e400", "2e400", "5e400"], ["0", "1e-400", "4e-400"]]
)
def test_values_that_floats_cannot_tell_apart_are_drawn_apart(values):
    ax = drawn(rc.Problem("range-sum", values), [0, 0, 1])
    assert ax.collections[-1].get_offsets()[:, 0].tolist() == [0, 0.25, 1]


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_any_solution_can_be_drawn(objective):
    for problem in instances(objective, 24)[::3]:
        assert objective in drawn(problem, rc.solve(problem)).get_title()


def test_a_span_of_k_on_the_command_line(cli, tmp_path):
    done = cli("solve", STATES / "income.csv", "-k", "2..5", "--json", "--plot", "k.png")
    found = {row["k"]: row["value"] for row in json.loads(done.stdout)["solutions"]}
    assert (list(found), found[2], found[5]) == ([2, 3, 4, 5], "19785", "13906")
    assert Image.open(tmp_path / "k.png").format == "PNG"


def test_a_counterexample_shows_both_partitions():
    def halves(problem):
        return [int(i == 0) for i in range(problem.n)]

    failure = rc.campaign(rc.Scope("range-sum", k=2), candidate=halves, fail_fast=True).failures[0]
    titles = [half.get_title() for half in drawn(failure).child_axes]
    assert titles == [f"candidate: {failure.finding.value}", f"reference: {failure.finding.reference_value}"]
