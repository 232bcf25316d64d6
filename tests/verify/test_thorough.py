"""Faults of size and of state. Runs are bounded by a number of cases, so none depends on the machine's speed."""

import json
import shlex
from dataclasses import replace

import pytest
from hiding import HIDING

import rangeclust as rc
from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.campaigns.cases import CaseResult
from rangeclust.verify.campaigns.planners.ranges import RangePlanner
from rangeclust.verify.campaigns.reports.report import Tally
from rangeclust.verify.campaigns.shrinking.large import shrunk_in_bulk
from rangeclust.verify.instances.generators.large import Order, large_instance
from support import ALL_OBJECTIVES

HOUR = 3600


def by_fast(problem):
    return rc.solve(problem, "fast").labels


def thorough(candidate, cases, objective="range-sum", **scope):
    return rc.campaign(
        rc.Scope(objective, **scope), candidate=candidate, thorough=True, time_budget=HOUR, cases=cases, fail_fast=True
    )


@pytest.mark.parametrize("name", ["gaps_in_blocks", "split_in_uint8", "splits_near_the_ends"])
def test_a_fault_of_size_is_found(name):
    hiding = HIDING[name]
    report = thorough(hiding.function, 5000, **hiding.scope | {"max_n": 600})
    assert report.failures[0].problem.n > 9


def test_running_out_of_memory_is_no_fault():
    def cramped(problem):
        if problem.n > 12:
            raise MemoryError
        return by_fast(problem)

    report = thorough(cramped, 500)
    assert (report.ok, report.largest_n) == (True, 12)
    assert "no fault" in report.verdict


def simulated_sizes(seconds_at, cases, **scope):
    """The sizes that a planner asks for if a case of n values takes `seconds_at(n)`."""
    planner, sizes = RangePlanner(rc.Scope("range-sum", k=2, **scope), 0, 60, Deadline(), opening_cases=0), []
    for batch in planner.batches():
        for case in batch:
            n = case.make.args[1].n if case.soft_timeout else 5
            tally = Tally(cases=1)
            if case.soft_timeout and seconds_at(n) > case.soft_timeout:
                tally = Tally(too_slow={"candidate": 1})
            planner.record(CaseResult(case, "range-sum", n, tally, seconds=seconds_at(n)))
            sizes.append(n)
        if len(sizes) >= cases:
            break
    return sizes


def test_the_planner_goes_as_far_as_the_code_is_quick():
    assert max(simulated_sizes(lambda n: 0.003 + n * 2e-7, 5000)) > 1_000_000
    assert 500 < max(simulated_sizes(lambda n: 0.003 + n * n * 1e-6, 5000)) < 5000
    assert max(simulated_sizes(lambda n: 0.003 + 2**n * 1e-5, 5000)) < 24
    assert 280 < max(simulated_sizes(lambda n: 0.003, 2000, max_n=300)) <= 300


def test_the_planner_returns_to_small_cases():
    sizes = simulated_sizes(lambda n: 0.003 + n * 1e-6, 5000)
    assert min(sizes[sizes.index(max(sizes)) :]) == 5


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
@pytest.mark.parametrize(
    "scope",
    [
        {},
        {"floats": True},
        {"max_value": 10**6, "without": "ties,fractional,negative,parallel,zero,infinite,disconnected"},
    ],
)
def test_large_instances_keep_to_the_scope_and_repeat(objective, scope):
    scope = rc.Scope(objective, **scope)
    orders = [Order(objective, n, "two" if "weighted" in objective else "many", str(n)) for n in (10, 65, 257, 1025)]
    problems = [large_instance(scope, order) for order in orders]
    assert [problem.n for problem in problems] == [order.n for order in orders]
    assert all(map(scope.admits, problems))
    assert large_instance(scope, orders[0]) == problems[0] != large_instance(scope, replace(orders[0], seed="other"))


def test_a_large_failure_is_shrunk_in_few_trials():
    trials = []

    def fails(problem):
        trials.append(problem.n)
        return problem.n > 256

    assert shrunk_in_bulk(rc.Problem("range-sum", range(30_000), 5), fails, Deadline()).n == 257
    assert len(trials) < 400


def test_a_failure_of_state_is_saved_with_its_calls_and_replays(cli, tmp_path):
    (tmp_path / "cached.py").write_text(
        "import rangeclust as rc\n"
        "CACHE = {}\n"
        "def cluster(problem):\n"
        "    return CACHE.setdefault(tuple(problem.values), rc.solve(problem, 'brute').labels)\n"
    )
    done = cli("verify", "--objective", "range-sum", "--candidate", "cached:cluster", "--fail-fast", "--json")
    failure = json.loads(done.stdout)["failures"][0]
    document = json.loads((tmp_path / failure["path"]).read_text())
    assert (document["format"], len(document["earlier_calls"])) == (2, 1)
    assert document["earlier_calls"][0]["values"] == document["values"]
    assert "fresh process" in failure["shrinking"]
    assert cli(*shlex.split(failure["replay"])[1:]).returncode == 1
    assert cli("verify", "--objective", "range-sum", "--candidate", "cached:cluster", "--cases", 0).returncode == 1


def test_a_failure_that_does_not_repeat_is_called_flaky(tmp_path):
    mark = tmp_path / "failed"

    def once(problem):
        if not mark.exists():
            mark.touch()
            return None
        return by_fast(problem)

    assert rc.campaign(rc.Scope("range-sum"), candidate=once, cases=3).failures[0].shrinking.startswith("flaky")
