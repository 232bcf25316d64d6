"""A thorough campaign says which lines of a candidate function never ran."""

import json
import sys
import time

import pytest
from hypothesis import strategies as st

import rangeclust as rc
from rangeclust import spaces

HOUR = 3600
SOURCE = """\
import rangeclust as rc
TABLE = [1,
         2]

def njit(function):
    return function

@njit
def compiled(x):
    return x + 1

def unused(x):
    y = x
    return y

def cluster(problem):
    if problem.n == 777_777:
        print("odd")
        raise ValueError(
            "over two lines")
    if problem.n > 9:
        return rc.solve(problem, "fast").labels
    if problem.k > problem.n:  # pragma: no cover
        return None
    return rc.solve(problem, "brute").labels
"""


def thorough(candidate, cases, scope=None, **options):
    scope = scope or rc.Scope("range-sum", max_n=6)
    return rc.campaign(scope, candidate=candidate, thorough=True, time_budget=HOUR, cases=cases, **options)


def test_the_verdict_names_the_lines_that_never_ran(cli, tmp_path):
    (tmp_path / "mine.py").write_text(SOURCE)
    flags = ["--objective", "range-sum", "--candidate", "mine:cluster", "--thorough", "--time-budget", HOUR]
    done = cli("verify", *flags, "--max-n", 9, "--cases", 30, "--jobs", 2, "--json")
    report = json.loads(done.stdout)
    assert report["ok"]
    assert report["traced"]["never_ran"] == {"mine.py": [6, 13, 14, 18, 19, 22]}
    assert "In the 30 cases that were traced" in report["verdict"]
    assert "never ran: mine.py:18-19, 22. Never called: njit (mine.py:6), unused (mine.py:13-14)." in report["verdict"]
    assert [path.name for path in tmp_path.glob(".coverage*")] == []


def test_large_cases_are_traced_too(tmp_path):
    (tmp_path / "mine.py").write_text(SOURCE)
    report = thorough(f"{tmp_path}/mine.py:cluster", 240, rc.Scope("range-sum", k=2, max_n=16))
    assert report.trace.files[0].stretches == [[18, 19]]
    assert 200 < report.trace.cases < report.cases


def test_an_installed_candidate_has_its_package_traced_and_no_other(tmp_path, monkeypatch):
    package = tmp_path / "[old]" / "site-packages" / "theirs"
    package.mkdir(parents=True)
    (package / "__init__.py").write_text("")
    (package / "core.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(package.parent)
    assert [file.name for file in thorough("theirs.core:cluster", 5).trace.files] == [str(package / "core.py")]


def test_a_candidate_of_a_spec_is_traced():
    def largest(numbers):
        if len(numbers) > 100:
            return ()
        return tuple(i for i, number in enumerate(numbers) if number > 0)

    instances = st.lists(st.integers(-5, 5), min_size=1, max_size=4)
    spec = rc.Spec(
        "sum",
        instances=instances,
        space=lambda xs: spaces.Subsets(len(xs)),
        cost=lambda xs, chosen: -sum(xs[i] for i in chosen),
    )
    assert thorough(largest, 10, spec).trace.files[0].stretches == [[largest.__code__.co_firstlineno + 2]]


def test_a_default_campaign_traces_nothing():
    def untraced(problem):
        assert sys.gettrace() is None
        return rc.solve(problem, "brute").labels

    report = rc.campaign(rc.Scope("range-sum"), candidate=untraced, cases=10)
    assert (report.ok, report.as_dict()["traced"]) == (True, None)


@pytest.mark.parametrize(("hangs_untraced", "kinds"), [(False, []), (True, ["hang"])])
def test_a_hang_counts_only_if_it_comes_without_tracing(hangs_untraced, kinds, monkeypatch):
    monkeypatch.setattr("rangeclust.verify.campaigns.loop.SHRINK_SECONDS", 0)

    def slowed(problem):
        if problem.n == 4 and (hangs_untraced or sys.gettrace()):
            time.sleep(HOUR)
        return rc.solve(problem, "brute").labels

    report = thorough(slowed, 20, timeout=2, fail_fast=True)
    assert [failure.finding.kind for failure in report.failures] == kinds
    assert report.largest_n >= 4


@pytest.mark.parametrize(("pool", "is_told"), [("KEPT", True), ("ThreadPoolExecutor(1)", False)])
def test_the_verdict_tells_of_a_thread_that_it_cannot_trace(pool, is_told, tmp_path):
    (tmp_path / "mine.py").write_text(
        f"{SOURCE}\nfrom concurrent.futures import ThreadPoolExecutor\nKEPT = ThreadPoolExecutor(1)\n"
        f"def in_a_thread(problem):\n    pool = {pool}\n    labels = pool.submit(cluster, problem).result()\n"
        "    pool is KEPT or pool.shutdown()\n    return labels\n"
    )
    report = thorough(f"{tmp_path}/mine.py:in_a_thread", 10)
    assert report.ok
    assert ("may have run those" in report.verdict) == report.as_dict()["traced"]["untraced_threads"] == is_told
    assert 26 not in report.trace.files[0].lines  # the thread's last line, which the first call ran
