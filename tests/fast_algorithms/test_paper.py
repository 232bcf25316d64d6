import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rangeclust as rc
from rangeclust.fast_algorithms.paper.parametric_cut import ParametricCut
from rangeclust.fast_algorithms.paper.selection import select, select_difference
from rangeclust.problems.exact.arrays import packed
from rangeclust.runtime.deadline import Deadline
from support import POLYNOMIAL_FOR_TWO, instances, labelings, optimum


@pytest.mark.parametrize("objective", POLYNOMIAL_FOR_TWO)
def test_the_repaired_algorithms_match_brute_force(objective):
    for problem in instances(objective, 400, without="falling"):
        assert optimum(problem, "paper") == optimum(problem)


@given(st.integers(1, 400), st.sampled_from([2, 30, 10**9]), st.randoms())
def test_select_is_sorting(n, top, rng):
    items = np.random.default_rng(n).integers(top, size=n).tolist()
    rank = rng.randrange(n)
    assert select(items, rank) == sorted(items)[rank]


@given(st.lists(st.integers(0, 9) | st.integers(0, 2**70), min_size=2, max_size=12))
def test_select_difference_is_sorting_all_pairs(values):
    expected = sorted(b - a for a, b in combinations(sorted(values), 2))
    assert [select_difference(packed(sorted(values)), r, Deadline()) for r in range(len(expected))] == expected


@pytest.mark.parametrize("seed", range(15))
def test_each_shrink_gives_the_cut_of_a_fresh_flow_and_keeps_the_labels(seed):
    rng, n = random.Random(seed), 25
    graph = nx.gnm_random_graph(n, 60, seed=seed)
    nx.set_edge_attributes(graph, {edge: rng.randint(0, 9) for edge in graph.edges}, "capacity")
    cut = ParametricCut([{v: graph[u][v]["capacity"] for v in graph[u]} for u in range(n)], [n - 1])
    for node in range(n - 1):
        before = list(cut._label)
        graph.add_edge("source", node)  # no capacity means an infinite one
        assert cut.shrink([node]) == nx.minimum_cut_value(graph, "source", n - 1)
        side = cut.source_side()
        assert cut.capacity == sum(w for u, v, w in graph.edges(data="capacity") if w and side[u] != side[v])
        assert all(old <= new for old, new in zip(before, cut._label))


def weighted_graph(seed):
    rng = random.Random(seed)
    n = rng.randint(3, 7)
    return n, [(*rng.sample(range(n), 2), rng.choice([0, 1, 2, 50, "1/7"])) for _ in range(rng.randint(0, 4 * n))]


def least_cut(n, edges, k, allowed=lambda labels: True):
    flat = rc.Problem("range-cut", [0] * n, k, edges=edges)
    cuts = (sum(w for i, j, w in flat.edges if labels[i] != labels[j]) for labels in labelings(n, k) if allowed(labels))
    return min(cuts)


@pytest.mark.parametrize("seed", range(30))
def test_the_bisection_reduction(seed):
    n, edges = weighted_graph(seed)
    reduction = rc.reduce_bisection(n, edges)
    labels = rc.solve(reduction.problem, "brute").labels
    assert abs(2 * labels[:n].sum() - n) <= 1
    assert reduction.cut(labels) == least_cut(n, edges, 2, lambda labels: abs(2 * sum(labels) - n) <= 1)


@pytest.mark.parametrize("seed", range(20))
def test_the_k_cut_reduction(seed):
    n, edges = weighted_graph(seed)
    reduction = rc.reduce_k_cut(n, edges, 3)
    assert reduction.cut(rc.solve(reduction.problem, "brute").labels) == least_cut(n, edges, 3)
