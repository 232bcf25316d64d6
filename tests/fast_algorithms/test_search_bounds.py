"""Each bound of the search against every partition, and a planted fault in each.

A bound that is too high seldom changes an optimum, so the search is judged by its certificates too: the checker
computes each leaf's bound anew, and shares no code with it.
"""

import math
import random
from functools import cache
from itertools import combinations

import numpy as np
import pytest

import rangeclust as rc
from rangeclust.fast_algorithms import kernels
from rangeclust.fast_algorithms.search import (
    connectivity,
    contraction,
    covering,
    first_bounds,
    flow_bound,
    lagrangian,
    nodes,
    tree,
    windows,
)
from rangeclust.problems.pieces import pieces_of


def nested_pieces(objective, rng):
    """Infinite edges make pieces of unlike sizes that lie inside each other, with a few light edges between."""
    values = [*sorted(rng.choices(range(40), k=8)), rng.choice([40, 400])]
    ties = [(i, min(i + rng.choice([1, 1, 3, 6]), 8), math.inf) for i in rng.sample(range(8), rng.randrange(4))]
    edges = [(*rng.sample(range(9), 2), rng.choice(["1/8", "1/2", 2, 7])) for _ in range(rng.randrange(14))]
    k = rng.choice([3, 4] if objective == "range-cut" else [2, 3])
    return rc.Problem(objective, values, k, edges=ties + edges)


@cache
def solved():
    rng = random.Random(0)
    problems = [nested_pieces(objective, rng) for objective in ["range-cut", "normalized-range-cut"] * 100]
    return [(problem, rc.solve(problem, "brute")) for problem in problems]


def has_a_window_wider_than_a_cluster(problem):
    pieces = pieces_of(problem)
    rows = sorted(zip(pieces.least.tolist(), pieces.greatest.tolist(), pieces.sizes.tolist()))
    row = windows.Lineup(*map(np.array, zip(*rows)))
    for count in range(1, 4):
        for cluster in combinations(rows, count):
            least, greatest, sizes = zip(*cluster)
            size, first_piece = sum(sizes), (least[0], greatest[0])
            bounds = row.narrowest(size), *row.stretched(first_piece, slice(size - 1, size))
            if max(bounds) > max(greatest) - min(least):
                return True
    return False


def first_complaint():
    for problem, best in solved():
        if has_a_window_wider_than_a_cluster(problem):
            return "a window is too wide"
        if first_bounds.cheap_bound(problem, pieces_of(problem)) > best.value:
            return "the first bound is above the optimum"
        try:
            rc.certify(problem, best)  # it has the checker accept what it returns
        except rc.InputError as error:
            assert "rejected" in str(error)
            return str(error)
    return None


def test_the_true_bounds_raise_no_complaint():
    assert first_complaint() is None


def with_flows_doubled(honest):
    return lambda sizes, labels, c, outflow, *rest: honest(sizes, labels, c, 2 * outflow, *rest)


def with_a_size_left_out(honest):
    return lambda clusters, c, size, alike: (
        honest(clusters, c, size, alike)[0],
        honest(clusters, c, size + 1, alike)[1],
    )


def doubled(honest):
    return lambda *arguments: 2 * honest(*arguments)


def with_the_first_doubled(honest):
    def wrong(*arguments):
        first, second = honest(*arguments)
        return 2 * first, second

    return wrong


def with_light_edges_contracted(honest):
    return lambda pieces, cutoff: honest(pieces, cutoff / 4)


@pytest.mark.parametrize(
    ("owner", "name", "fault"),
    [
        (windows.Lineup, "narrowest", doubled),
        (windows.Windows, "least_cost", doubled),
        (covering.Covering, "least_ranges", doubled),
        (connectivity.Connectivity, "least_cut", doubled),
        (first_bounds, "cheap_bound", doubled),
        (lagrangian, "safe_bound", with_the_first_doubled),
        (flow_bound, "leaving_by_size", with_flows_doubled),
        (tree, "branch_on_size", with_a_size_left_out),
        (contraction, "_unbreakable", with_light_edges_contracted),
    ],
)
def test_a_planted_fault_is_caught(owner, name, fault, monkeypatch):
    monkeypatch.setattr(kernels, "_compiled", {})  # compiled code would not see it
    monkeypatch.setattr(nodes, "_INTERPRETED_WORK", math.inf)
    monkeypatch.setattr(owner, name, fault(getattr(owner, name)))
    assert first_complaint() is not None
