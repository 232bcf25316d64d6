"""What a solve tells of its course, and how it can be steered."""

import logging
import os
import re
import subprocess
import sys
from itertools import pairwise

import numpy as np
import pytest

import rangeclust as rc
from rangeclust.problems.course import Course
from rangeclust.runtime.deadline import Deadline, Within
from support import ROOT, plain_optimum

SMALL = rc.generate("tied", "range-cut", n=8, k=3, cut_weight=1)
HARD = rc.generate("planted", "range-cut", n=40, k=4, cut_weight=1, min_size=8)


@pytest.mark.parametrize("method", ["fast", "cpsat", "brute"])
def test_the_trace_narrows_around_the_optimum(method):
    solution, optimum = rc.solve(SMALL, method, seed=3), plain_optimum(SMALL)
    assert all(bound <= optimum <= value for _, bound, value in solution.trace)
    assert all(a[0] <= b[0] and a[1] <= b[1] and a[2] >= b[2] for a, b in pairwise(solution.trace))
    assert solution.trace[-1][1:] == (optimum, optimum)
    assert ("nodes" in solution.stats) == (method != "brute")


def test_a_cut_objective_gives_its_two_parts():
    solution = rc.solve(SMALL)
    assert solution.cut == sum(w for i, j, w in SMALL.edges if solution.labels[i] != solution.labels[j])
    assert solution.ranges == sum(cluster.greatest - cluster.least for cluster in solution.clusters)
    assert rc.solve(rc.Problem("range-sum", [0, 1, 5])).cut is None


@pytest.mark.parametrize("method", ["fast", "paper", "cpsat-plain", "brute"])
def test_with_no_time_the_answer_is_no_worse_than_the_start(method):
    best = rc.solve(SMALL)
    assert rc.solve(SMALL, method, time_limit=0, start=best.labels).value == best.value


def test_a_start_must_be_a_partition():
    with pytest.raises(rc.InputError, match="the start is no partition"):
        rc.solve(SMALL, start=[0] * 8)


def test_a_gap_ends_the_search_with_a_bracket_that_is_never_called_optimal():
    solution = rc.solve(HARD, gap=0.9)
    assert (solution.status, solution.reason) == ("feasible", "within the optimality gap")
    assert solution.value / 10 <= solution.lower_bound < solution.value
    assert solution.stats["root_bound"] <= solution.lower_bound


def test_compiling_is_charged_to_no_time_limit():
    whole = Deadline(0)
    course = Course(deadline=Within(whole, 0))
    course.excuse_compiling(1000)
    assert (course.deadline.expired(), whole.expired(), course.seconds < 0) == (False, False, True)


def test_compiling_is_announced_once_and_then_kept(tmp_path):
    script = "import rangeclust as rc; print(rc.solve(rc.Problem('max-range', range(9), 3), 'fast-compiled').stats)"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    first, second = (
        subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True) for _ in "12"
    )
    assert (first.stderr.count("compiling"), "compile_seconds" in first.stdout) == (1, True)
    assert (second.stderr, second.stdout) == ("", "{}\n")


def test_segment_takes_a_least_size_and_advises_only_what_it_accepts(caplog):
    picture = np.array([[9, 9, 9], [9, 9, 9], [9, 9, 9]])
    assert min(cluster.size for cluster in rc.segment(picture, min_size=3, time_limit=600).solution.clusters) >= 3
    with caplog.at_level(logging.WARNING, "rangeclust"):
        rc.segment(picture, k=3, time_limit=600)
    assert ("--min-size" in caplog.text, "scribbles" in caplog.text, "give a time limit" in caplog.text) == (
        True,
        False,
        False,
    )


def test_the_warm_up_reaches_every_kernel():
    script = (
        "from rangeclust.methods.warm_up import HALVES\n"
        "from rangeclust.fast_algorithms import kernels\n"
        "for half in HALVES: half()\n"
        "print(*(kernel.__name__ for kernel, compiled in kernels._compiled.items() if compiled.signatures))"
    )
    reached = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    sources = "".join(path.read_text() for path in (ROOT / "fast_algorithms").rglob("*.py"))
    assert set(reached) == set(re.findall(r"runner\((\w+),", sources)) - {"kernel", "self"}
