"""The bound by spanning forests, in the search and in the checker, against every partition."""

import math
from functools import cache
from itertools import combinations
from random import Random

import numpy as np
import pytest

import rangeclust as rc
from rangeclust.fast_algorithms.search import forests, nodes
from rangeclust.problems.pieces import components
from rangeclust.verify import check_certificate as checker
from support import instances, labelings, optimum

COUNT, MOST = 6, 3


@cache
def graphs():
    """Edges, their forests, and the least cut that makes each number of further components."""
    rng, found = Random(0), []
    for _ in range(40):
        weights = rng.choice([[1], [1, 2, 3], [1, 50, 10**400]])
        pairs = sorted(rng.sample(list(combinations(range(COUNT), 2)), rng.randint(4, 12)))
        edges = [(p, q, rng.choice(weights)) for p, q in pairs]
        tails, heads = np.array(pairs).T.copy()
        parts = components(COUNT, tails, heads).max() + 1
        cuts = [
            min(sum(w for p, q, w in edges if labels[p] != labels[q]) for labels in labelings(COUNT, parts + j))
            for j in range(MOST + 1)
        ]
        found.append((edges, forests.packed_forests(COUNT, tails, heads, weights_of(edges)), cuts))
    return found


def weights_of(edges):
    return np.array([weight for _, _, weight in edges], dtype=object)


def in_the_search(edges, packed):
    return forests.least_weights(packed, weights_of(edges), MOST)


def in_the_checker(edges, packed):
    return list(map(math.ceil, checker.weights_to_split(COUNT, edges, [forest.tolist() for forest in packed], MOST)))


@pytest.mark.parametrize("count", [1, 3, 256])
def test_the_bound_often_meets_the_least_cut_and_never_passes_it(count):
    met = 0
    for edges, packed, cuts in graphs():
        bounds = in_the_search(edges, packed[:count])
        assert bounds == in_the_checker(edges, packed[:count])
        assert all(bound <= cut for bound, cut in zip(bounds, cuts))
        met += bounds[2] == cuts[2]
    assert met > 0


def test_forests_that_do_not_span_would_overstate_it_and_are_rejected():
    triangle_and_tail = [(0, 1, 5), (0, 2, 5), (1, 2, 5), (2, 3, 1)]
    assert forests.least_weights([np.arange(3)], weights_of(triangle_and_tail), 1)[1] > 1
    for forest in ([0, 1, 2], [0, 0, 1]):
        with pytest.raises(checker.Rejected, match="does not span"):
            checker.weights_to_split(4, triangle_and_tail, [forest], 1)


def certified_with_forests(objective):
    """How many of the certificates have forests. Each must be accepted."""
    count = 0
    for problem in instances(objective, 60, max_n=8, k=4):
        certificate = rc.certify(problem)
        assert rc.check(problem, certificate).ok
        assert optimum(problem, "fast") == optimum(problem)
        assert (certificate["format"] == 3) == ("forests" in certificate["witness"])
        count += certificate["format"] == 3
    return count


@pytest.mark.parametrize("objective", ["range-cut", "normalized-range-cut"])
def test_a_search_with_forests_is_certified_unless_they_are_overstated(objective, monkeypatch):
    monkeypatch.setattr(nodes, "_FORESTS_AFTER", -math.inf)
    assert certified_with_forests(objective) > 3
    overstated = lambda *arguments: [2 * weight for weight in forests.least_weights(*arguments)]  # noqa: E731
    monkeypatch.setattr("rangeclust.fast_algorithms.search.connectivity.least_weights", overstated)
    with pytest.raises((AssertionError, rc.SolverError)):
        certified_with_forests(objective)


def test_a_grid_that_only_loses_its_corners_is_certified():
    cells = np.arange(900).reshape(30, 30)
    edges = list(zip(np.append(cells[:, :-1], cells[:-1]).tolist(), np.append(cells[:, 1:], cells[1:]).tolist()))
    problem = rc.Problem("range-cut", (cells // 30).ravel(), 4, edges=edges)
    certificate = rc.certify(problem)
    assert (certificate["value"], certificate["format"]) == (29 + 3 * 2, 3)
    assert rc.check(problem, certificate).ok
