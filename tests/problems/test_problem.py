import math
import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import rangeclust as rc
from rangeclust.problems.pieces import components
from rangeclust.problems.solution import Claim, settle
from support import ALL_OBJECTIVES, instances, plain_cost


@pytest.mark.parametrize(
    ("objective", "values", "options", "message"),
    [
        ("ranges", [1, 2], {}, "unknown objective"),
        ("range-sum", [], {}, "no values"),
        ("range-sum", [1, math.nan], {}, r"values\[1\] is nan"),
        ("range-sum", np.array([1, np.inf]), {}, r"values\[1\] is inf"),
        ("range-sum", [1, "x"], {}, r"values\[1\] is 'x'"),
        ("range-sum", [1, None], {}, r"values\[1\]"),
        ("range-sum", [True, False], {}, r"values\[0\]"),
        ("range-sum", [1j, 2], {}, r"values\[0\]"),
        ("range-sum", "12", {}, "sequence"),
        ("range-sum", np.zeros((2, 2)), {}, "one-dimensional"),
        ("range-sum", np.ma.array([1, 2], mask=[0, 1]), {}, "masked"),
        ("range-sum", [1, 2], {"k": 3}, "k is 3"),
        ("range-sum", [1, 2], {"k": 0}, "k is 0"),
        ("range-sum", [1, 2], {"k": 1.5}, "whole number"),
        ("range-sum", [1, 2], {"edges": [(0, 1, 1)]}, "ignores edges"),
        ("range-sum", [1, 2], {"gamma": 1}, "ignores gamma"),
        ("max-range", [1, 2], {"normalizer": "log"}, "ignores the normalizer"),
        ("range-cut", [1, 2], {"edges": [(0, 1, -1)]}, r"edges\[0\] has the negative"),
        ("range-cut", [1, 2], {"edges": [(0, 1, -math.inf)]}, r"edges\[0\]"),
        ("range-cut", [1, 2], {"edges": [(0, 1, math.nan)]}, r"edges\[0\]"),
        ("range-cut", [1, 2], {"edges": [(0, 1, 1), (0, 2, 1)]}, r"edges\[1\] names node 2"),
        ("range-cut", [1, 2], {"edges": [(-1, 1, 1)]}, "node -1"),
        ("range-cut", [1, 2], {"edges": np.array([[0.5, 1, 1]])}, "node 0.5"),
        ("range-cut", [1, 2], {"edges": [(0,)]}, "not .i, j, weight"),
        ("range-cut", [1, 2], {"edges": scipy.sparse.csr_array([[0, 1], [2, 0]])}, "not symmetric"),
        ("range-cut", [1, 2], {"edges": nx.DiGraph([(0, 1), (1, 0, {"weight": 2})])}, "two different weights"),
        ("weighted-range-sum", [1, 2], {}, "needs gamma"),
        ("weighted-range-sum", [1, 2], {"gamma": 0}, "0 < gamma"),
        ("weighted-range-sum", [1, 2, 3], {"gamma": 1, "k": 3}, "k=2"),
        ("normalized-range-sum", [1, 2, 3], {"normalizer": [1]}, "lists 1 sizes"),
        ("normalized-range-sum", [1, 2, 3], {"normalizer": [1, 0]}, "positive"),
        ("normalized-range-sum", [1, 2, 3], {"normalizer": "cube"}, "unknown normalizer"),
    ],
)
def test_bad_input_names_its_cause(objective, values, options, message):
    with pytest.raises(rc.InputError, match=message):
        rc.Problem(objective, values, **options)


@pytest.mark.parametrize(
    "edges",
    [
        [(0, 1, 0.5), (1, 2, "inf"), (2, 2, 9)],
        np.array([[0, 1, 0.5], [1, 2, np.inf]]),
        scipy.sparse.csr_array([[4, 0.5, 0], [0.5, 0, np.inf], [0, np.inf, 0]]),
        nx.Graph([(2, 1, {"weight": math.inf}), (1, 0, {"weight": 0.5})]),
        nx.Graph([("a", "b", {"weight": 0.5}), ("b", "c", {"weight": math.inf})]),
    ],
)
def test_every_shape_of_edges_reads_alike(edges):
    problem = rc.Problem("range-cut", [0, 1, 2], edges=edges)
    assert {(min(i, j), max(i, j), w) for i, j, w in problem.edges} == {
        (0, 1, Fraction(1, 2)),
        (1, 2, math.inf),
    }
    assert pickle.loads(pickle.dumps(problem)) == problem


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_evaluate_is_the_definition(objective):
    rng = np.random.default_rng(0)
    for problem in instances(objective, 100):
        labels = rng.permutation([*range(problem.k), *rng.integers(problem.k, size=problem.n - problem.k)])
        assert rc.evaluate(problem, labels) == plain_cost(problem, labels)


@pytest.mark.parametrize("labels", [[0, 1], [0, 0, 0], [0, 1, 2], [0, -1, 1], [0, 0.5, 1], ["0", "1", "1"], None])
def test_evaluate_refuses_what_is_no_partition(labels):
    with pytest.raises(rc.InputError):
        rc.evaluate(rc.Problem("range-sum", [1, 2, 3]), labels)


@pytest.mark.parametrize(
    "claim",
    [Claim([0, 1, 1], 3), Claim([0, 1, 1], 1), Claim([0, 0, 0], 2), Claim([0, 0, 1], 1), Claim(None, 0)],
)
def test_a_claim_that_its_labels_contradict_is_an_error(claim):
    with pytest.raises(rc.SolverError):
        settle(rc.Problem("range-cut", [0, 1, 3], edges=[(1, 2, "inf")]), claim, "planted")


def test_labels_follow_the_least_value():
    solution = settle(rc.Problem("range-sum", [9, 5, 5, 0], 4), Claim([0, 3, 1, 2], 0), "planted")
    assert solution.labels.tolist() == [3, 1, 2, 0]


@pytest.mark.parametrize("seed", range(20))
def test_components_match_networkx(seed):
    graph = nx.gnm_random_graph(40, 30, seed=seed)
    found = components(40, *np.array(graph.edges).T)
    assert [set(np.flatnonzero(found == c)) for c in range(found.max() + 1)] == list(nx.connected_components(graph))
