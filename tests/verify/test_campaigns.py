import math
import os
import signal
from collections import Counter
from functools import partial
from itertools import combinations, permutations, product
from random import Random

import pytest
from wrong import WRONG, exactly

import rangeclust as rc
from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.campaigns.shrinking.small import Shrinker
from rangeclust.verify.errata import catalogue
from rangeclust.verify.execution.executor import run_tasks
from rangeclust.verify.instances.features import FEATURES
from rangeclust.verify.instances.generators.exhaustive import every_instance
from rangeclust.verify.instances.generators.families import NAMES
from rangeclust.verify.instances.structure import STRUCTURES, structures
from rangeclust.verify.metamorphic.relations import relations
from support import ALL_OBJECTIVES, instances, optimum

QUICK = ["brute", "paper"]


def without_time(report):
    return report.as_dict() | {"seconds": 0}


def test_the_report_does_not_depend_on_the_number_of_jobs():
    run = partial(rc.campaign, rc.Scope("range-cut"), cases=150, seed=5, candidate="wrong:truncates_weights")
    assert without_time(run()) == without_time(run(jobs=2))


def test_small_cases_come_first_and_seeds_differ():
    sizes = [problem.n for problem in instances("range-sum", 100, max_n=500)]
    assert max(sizes[:3]) <= 3 < 250 < max(sizes) <= 500
    assert instances("range-cut", 5, seed=1) != instances("range-cut", 5, seed=2)


@pytest.mark.parametrize("feature", FEATURES)
def test_each_feature_occurs_by_default_and_can_be_left_out(feature):
    assert any(map(FEATURES[feature], instances("normalized-range-cut", 200)))
    assert not any(map(FEATURES[feature], instances("normalized-range-cut", 100, without=feature)))


@pytest.mark.parametrize("family", NAMES)
def test_each_family_can_be_chosen(family):
    assert instances("range-cut", 20, families=family) != instances("range-cut", 20)


def test_a_default_campaign_meets_every_structure():
    report = rc.campaign(rc.Scope("range-cut", max_n=7), methods=["brute", "fast"])
    assert report.ok
    assert report.tallies["range-cut"].structures.keys() == set(STRUCTURES)


@pytest.mark.parametrize(
    ("values", "pairs", "expected"),
    [
        ([0, 1, 2, 3], [(0, 1), (2, 3)], ["runs"]),
        ([0, 1, 1, 3], [(0, 1), (2, 3)], ["runs", "ties split"]),
        ([0, 1, 2, 3], [(0, 2), (1, 3)], ["overlapping"]),
        ([0, 1, 3], [(0, 2)], ["nested", "singletons"]),
    ],
)
def test_structures_are_named_rightly(values, pairs, expected):
    problem = rc.Problem("range-cut", values, edges=[(i, j, "inf") for i, j in pairs])
    assert structures(rc.solve(problem)) == expected


def shape(values, weight):
    """The same for any shift and any order of the nodes."""
    pairs = list(combinations(range(len(values)), 2))
    return min(
        (tuple(values[i] - min(values) for i in p), tuple(weight.get(frozenset((p[i], p[j])), 0) for i, j in pairs))
        for p in permutations(range(len(values)))
    )


def test_the_exhaustive_scope_is_listed_exactly_once():
    scope = rc.Scope("range-cut", max_n=3, k=2)
    listed = Counter(shape(p.values, {frozenset(e[:2]): e[2] for e in p.edges}) for p in every_instance(scope, 0))
    everything = {
        shape(values, dict(zip(map(frozenset, combinations(range(n), 2)), weights)))
        for n in (2, 3)
        for values in product(range(3), repeat=n)
        for weights in product([0, 1, math.inf], repeat=math.comb(n, 2))
    }
    assert listed == Counter(everything)
    report = rc.campaign(scope, exhaustive=True)
    assert (report.ok, report.cases) == (True, len(everything))
    assert "up to 3 integers from 0 to 2" in report.scope


def test_an_exhaustive_run_that_is_cut_short_is_no_pass():
    assert rc.campaign(exhaustive=True, time_budget=0).cut_short


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_every_relation_is_a_theorem(objective):
    for problem in instances(objective, 250, max_n=7):
        before = optimum(problem)
        for relation in relations(problem, Random(0)):
            assert relation.holds(before, optimum(relation.other)), (relation.change, problem)


@pytest.mark.parametrize(
    "name", ["float64_gaps", "gamma_always_high", "last_parallel_edge_wins", "reads_the_upper_triangle"]
)
def test_relations_catch_faults_with_no_oracle(name):
    objective, function = WRONG[name]
    report = rc.campaign(rc.Scope(objective), candidate=function, metamorphic=True, fail_fast=True)
    assert report.failures[0].finding.kind == "broken-relation"


def test_relations_reach_thousands_of_nodes():
    scope = rc.Scope("range-cut", k=2, max_n=2000, families="plain")
    assert max(problem.n for problem in instances("range-cut", 85, k=2, max_n=2000, families="plain")) > 1000
    assert rc.campaign(scope, metamorphic=True, cases=85).ok


def test_shrinking_finds_the_threshold():
    start = rc.Problem("range-cut", [10**30, -7, "1/3", 5, 9], 3, edges=[(0, 1, "inf"), (2, 3, 900), (1, 4, 2)])
    shrinker = Shrinker(start, lambda p: any(37 <= w < math.inf for _, _, w in p.edges), Deadline())
    assert shrinker.shrink()
    assert (list(shrinker.best.values), shrinker.best.k, [w for _, _, w in shrinker.best.edges]) == ([0, 0], 1, [37])


def test_ctrl_c_leaves_a_true_partial_report():
    def interrupt(report):
        if report.cases == 7:
            raise KeyboardInterrupt

    report = rc.campaign(rc.Scope("range-sum"), methods=QUICK, progress=interrupt)
    assert (report.ok, report.cases, report.cut_short) == (False, 7, "interrupted")


def test_a_lambda_is_sent_to_other_processes():
    assert rc.campaign(candidate=lambda problem: exactly(problem), cases=20, jobs=2).ok


def test_a_killed_local_worker_loses_no_task(tmp_path):
    mark = repr(str(tmp_path / "died"))
    script = f"import os\nif not os.path.exists({mark}): open({mark}, 'x'); os._exit(1)"
    tasks = [partial(abs, -1), partial(exec, script), partial(abs, -2)]
    assert list(run_tasks(tasks, jobs=2)) == [1, None, 2]


def test_a_dask_cluster_gives_the_same_report_though_a_worker_is_killed():
    from distributed import LocalCluster

    run = partial(rc.campaign, rc.Scope("max-range"), cases=300, methods=QUICK)
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        victims = [next(iter(cluster.workers.values())).pid]

        def kill_one(report):
            if report.cases > 20 and victims:
                os.kill(victims.pop(), signal.SIGKILL)

        assert without_time(run(scheduler=cluster.scheduler_address, progress=kill_one)) == without_time(run())
        assert not victims
        assert rc.campaign(candidate="wrong:exactly", cases=20, scheduler=cluster.scheduler_address).ok


def test_every_erratum_is_refuted_and_repaired(cli):
    done = cli("errata")
    assert done.returncode == 0
    assert "10 of 10" in done.stdout


def test_a_right_algorithm_is_not_refuted(monkeypatch):
    monkeypatch.setattr(catalogue, "ERRATA", [catalogue.Erratum("nowhere", "none", exactly, rc.Scope("range-sum"))])
    monkeypatch.setattr(catalogue, "_SEARCH_CASES", 50)
    assert [refutation.ok for refutation in rc.errata()] == [False]
