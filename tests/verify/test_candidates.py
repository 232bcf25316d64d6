import json
import os
import shlex
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from wrong import WRONG, exactly

import rangeclust as rc
from rangeclust.methods.table import METHODS, Method
from rangeclust.problems.solution import Claim
from rangeclust.testing import assert_optimal, problems
from support import ROOT

SCOPE = rc.Scope("range-sum", k=2)
PYTHON = shlex.quote(sys.executable)


def kinds(report):
    assert not report.ok
    return {failure.finding.kind for failure in report.failures}


@pytest.mark.parametrize("name", WRONG)
def test_every_wrong_implementation_is_caught_and_shrunk(name):
    objective, function = WRONG[name]
    (failure, *_) = rc.campaign(rc.Scope(objective), candidate=function, fail_fast=True).failures
    assert failure.finding.kind not in ("crash", "hang", "reference-wrong")
    assert failure.problem.n <= 6


@pytest.mark.parametrize("options", [{}, {"metamorphic": True}])
def test_a_right_candidate_passes(options):
    assert_optimal(exactly, cases=400, **options)


def test_the_assertion_shows_the_shrunk_instance():
    with pytest.raises(AssertionError, match=r"values=\[0, 1, 3\]|values=\[0, 2, 3\]"):
        assert_optimal(WRONG["gamma_always_high"][1], "weighted-range-sum", gamma="1/2")


@pytest.mark.parametrize(
    ("function", "kind"),
    [
        (lambda p: [0] * p.n, "invalid-labels"),
        (lambda p: exactly(p) + 1, "invalid-labels"),
        (lambda p: None, "wrongly-infeasible"),
        (lambda p: {"labels": exactly(p), "value": -1}, "misreported-value"),
        (lambda p: "01", "unreadable-output"),
        (lambda p: 1 / 0, "crash"),
        (lambda p: sys.exit(0), "crash"),
        (lambda p: os._exit(0), "crash"),
        (lambda p: os.kill(os.getpid(), 9), "crash"),
    ],
)
def test_each_fault_of_a_function_is_told_apart_and_the_run_goes_on(function, kind):
    report = rc.campaign(SCOPE, candidate=function, cases=5)
    assert (kinds(report), report.cases) == ({kind}, 5)


@pytest.mark.parametrize(
    ("command", "kind"),
    [
        ("echo '{\"labels\": null}'", "wrongly-infeasible"),
        ("echo '{\"labels\": [0]}'", "invalid-labels"),
        ("echo '{}'", "unreadable-output"),
        ("echo null", "unreadable-output"),
        ("printf '\\377\\033[2J'", "unreadable-output"),
        ("true", "unreadable-output"),
        ("echo '{\"labels\": [0, 1]}'; exit 3", "crash"),
    ],
)
def test_each_fault_of_a_command_is_told_apart(command, kind, tmp_path):
    report = rc.campaign(SCOPE, candidate_cmd=command, cases=3, junit=tmp_path / "report.xml")
    assert (kinds(report), report.cases) == ({kind}, 3)
    assert "\x1b" not in str(report)
    assert ElementTree.parse(tmp_path / "report.xml").find(".//failure").get("type") == kind


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


@pytest.mark.parametrize("as_command", [False, True])
def test_a_hang_is_killed_with_its_children(as_command, tmp_path):
    script = f"sleep 600 & echo $! >> {tmp_path}/pids; setsid sleep 600 & echo $! >> {tmp_path}/pids; wait"
    candidate = (
        {"candidate_cmd": script} if as_command else {"candidate": lambda p: subprocess.run(["sh", "-c", script])}
    )
    report = rc.campaign(replace(SCOPE, max_n=2, max_value=1), cases=2, timeout=1, **candidate)
    assert (kinds(report), report.cases) == ({"hang"}, 2)
    pids = (tmp_path / "pids").read_text().split()
    for _ in range(100):
        if any(map(is_running, pids)):
            time.sleep(0.1)
    assert pids
    assert not any(map(is_running, pids))


def test_a_candidate_that_beats_the_reference_puts_the_blame_on_us(monkeypatch):
    def last_alone(problem, deadline):
        return Claim(labels := [0] * (problem.n - 1) + [1], rc.evaluate(problem, labels))

    monkeypatch.setitem(METHODS, "paper", Method(last_alone, "paper"))
    report = rc.campaign(SCOPE, candidate=exactly, methods=["paper"], cases=20)
    assert kinds(report) == {"reference-wrong"}
    assert "rangeclust is wrong" in str(report)


def test_a_candidate_with_no_proven_reference_is_inconclusive(tmp_path):
    report = rc.campaign(SCOPE, candidate=exactly, methods=["cpsat"], time_limit=0, cases=4, junit=tmp_path / "r.xml")
    assert (report.ok, report.inconclusive) == (False, 4)
    assert ElementTree.parse(tmp_path / "r.xml").find("testsuite").get("errors") == "1"


def test_a_saved_failure_replays_and_is_tried_first(cli, tmp_path):
    (tmp_path / "mine.py").write_text("def f(p):\n    print('noise')\n    return [0] * (p.n - 1) + [1]\n")
    flags = ["--objective", "range-sum", "-k", 2, "--candidate", "mine:f", "--json"]
    first = cli("verify", *flags, "--jobs", 2)
    (failure,) = json.loads(first.stdout)["failures"]
    assert (first.returncode, len(failure["instance"]["values"])) == (1, 3)
    assert cli(*shlex.split(failure["replay"])[1:]).returncode == 1
    assert json.loads(cli("verify", *flags, "--cases", 0).stdout)["failures"][0]["case"] == failure["path"]


@pytest.mark.parametrize(
    "flags",
    [
        ["--candidate", "absent:f"],
        ["--candidate", "json:absent"],
        ["--candidate", "json"],
        ["--candidate-cmd", "./absent x"],
    ],
)
def test_a_candidate_that_does_not_exist_is_a_usage_error(cli, flags):
    assert cli("verify", *flags).returncode == 2


@pytest.mark.parametrize("name", ["by_floats", "big_m_model", "greedy_cover"])
def test_the_examples_are_caught_by_the_command_that_they_give(name, cli, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    command = (ROOT / f"examples/candidates/{name}.py").read_text().splitlines()[2].replace('"python ', f'"{PYTHON} ')
    done = cli(*shlex.split(command)[1:], "--fail-fast", "--json")
    assert done.returncode == 1
    assert json.loads(done.stdout)["failures"][0]["kind"] not in ("crash", "unreadable-output")


@given(problems(max_n=6))
def test_the_public_strategy_gives_problems_that_we_agree_on(problem):
    assert rc.solve(problem).lower_bound == rc.solve(problem, "brute").lower_bound


@given(problems("range-cut", k=2, without="ties,fractional,infinite", max_value=50))
def test_the_public_strategy_keeps_to_its_restrictions(problem):
    assert len(set(problem.values)) == problem.n
    assert all(x == int(x) and abs(x) <= 50 for x in [*problem.values, *(w for _, _, w in problem.edges)])


def test_a_saved_failure_is_replayed_only_within_a_stated_max_n(tmp_path):
    def up_to_five(problem):
        assert problem.n <= 5
        return exactly(problem)

    def campaign(**limit):
        return rc.campaign(rc.Scope("range-sum", **limit), candidate=up_to_five, cases=30, out=tmp_path)

    assert [failure.problem.n for failure in campaign().failures] == [6]
    within = campaign(max_n=5)
    assert within.ok
    assert "it has more than 5 values" in str(within)
    assert not rc.campaign(rc.Scope("range-sum", max_n=6), candidate=up_to_five, cases=0, out=tmp_path).ok
