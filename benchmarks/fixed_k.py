"""A search for a counterexample to the repaired fixed-k range cut, which has no proof."""

import os
from functools import partial
from itertools import combinations
from random import Random

import rangeclust as rc
from benchmarks.measure import ROOT, table, write_page
from rangeclust.verify.execution.executor import run_tasks

SCOPE = [(3, 12, 1500), (3, 15, 500), (3, 18, 100), (4, 12, 400), (5, 10, 200)]  # k, n, instances


def instance(k, n, seed):
    """Groups that ignore the values, with edges between them nearly as heavy as those inside."""
    rng = Random(f"{k}/{n}/{seed}")
    group, density, noise = [i % k for i in range(n)], rng.uniform(0.6, 1), rng.uniform(0.03, 0.2)
    edges = [
        (i, j, rng.randint(4, 12) * n if group[i] == group[j] else rng.randint(1, 7) * n)
        for i, j in combinations(range(n), 2)
        if rng.random() < (density if group[i] == group[j] else noise)
    ]
    return rc.Problem("range-cut", rng.sample(range(rng.choice([1, 3]) * n), n), k, edges=edges)


def trial(k, n, seed):
    problem = instance(k, n, seed)
    best, paper = (rc.solve(problem, method) for method in ("fast", "paper"))
    assert best.proven and paper.proven
    if best.value != paper.value:
        rc.export(problem, ROOT / "results" / f"fixed_k-{k}-{n}-{seed}.json")
    seeds = {end for c in best.clusters for end in (c.least, c.greatest)}
    choices = [sum(c.least < v < c.greatest for c in best.clusters) for v in problem.values if v not in seeds]
    return (
        max(choices, default=0) > 2,
        max(c.size for c in best.clusters) > 4 and max(choices) > 1,
        best.value != paper.value,
    )


def rows():
    for k, n, count in SCOPE:
        trials = run_tasks((partial(trial, k, n, seed) for seed in range(count)), int(os.environ.get("JOBS", 1)))
        yield k, n, count, *map(sum, zip(*trials))


def main():
    write_page(
        "fixed_k",
        "The search for a counterexample to the fixed-k range cut",
        "Method `paper` against `fast`, on planted groups that ignore the values. The algorithm seeds each cluster"
        " with its two extremes, and tries up to two more nodes. The middle columns count the optima that those do"
        " not settle: a node that three intervals hold, or intervals that overlap and a cluster of five or more.",
        table(["k", "n", "instances", "three intervals", "cluster of five", "counterexamples"], rows()),
    )
