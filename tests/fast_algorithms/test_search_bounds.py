"""Each bound of the search against every partition, and a planted fault in each.

A bound that is too high seldom changes an optimum, so the search is judged by its certificates too: the checker
computes each leaf's bound anew, and shares no code with it.
"""

import inspect
import math
import random
import textwrap
from functools import cache
from itertools import combinations

import numpy as np
import pytest

import rangeclust as rc
from rangeclust.fast_algorithms import kernels
from rangeclust.fast_algorithms.search import (
    clusters,
    connectivity,
    covering,
    first_bounds,
    flows,
    ground,
    nodes,
    pricing,
    sharing,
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
        if not (verdict := rc.check(problem, rc.certify(problem, best))):
            return verdict.reason
    return None


def test_the_true_bounds_raise_no_complaint():
    assert first_complaint() is None


def plant(monkeypatch, owner, name, right, wrong):
    """Replace one phrase of a function's source, wherever the search has imported that function."""
    function = getattr(owner, name)
    source = textwrap.dedent(inspect.getsource(function)).removeprefix("@helper\n")
    assert source.count(right) == 1
    made = {}
    exec(source.replace(right, wrong), function.__globals__, made)
    for holder in {owner, nodes, pricing, tree}:
        if getattr(holder, name, None) is function:
            monkeypatch.setattr(holder, name, made[name])


FAULTS = {
    "no running minimum": (
        windows.Lineup,
        "__init__",
        "np.minimum.accumulate(self._high_ends[::-1])[::-1]",
        "self._high_ends",
    ),
    "a window a place too long": (
        windows.Lineup,
        "narrowest",
        "return int(",
        "size = min(size + 1, len(self._low_ends)); return int(",
    ),
    "a rounded window too wide": (windows.Windows, "_least_costs", "np.append(0, least)", "np.append(0, least + 8)"),
    "an interval added to a window": (windows.Windows, "least_cost", "max(least, int(", "least + max(0, int("),
    "too many values beside a gap": (covering, "_gaps", ">= min_size", "> min_size"),
    "no gap between blocks": (covering.Covering, "least_ranges", "set(range(1, len(starts)))", "set()"),
    "one empty cluster too few": (
        covering.Covering,
        "least_ranges",
        "len(clusters) - len(intervals)",
        "max(len(clusters) - len(intervals) - 1, 0)",
    ),
    "crossing edges paid twice": (covering, "_saving_enough_alone", "- gap.crossing", "- 2 * gap.crossing"),
    "nothing handed back": (covering, "_best_savings", "+ handed_back", "+ 0 * handed_back"),
    "components ignored": (connectivity.Connectivity, "least_cut", "parts - self._components", "parts - 1"),
    "the dearest pieces taken": (flows, "leaving_by_size", "np.sort(shares[:count])", "np.sort(shares[:count])[::-1]"),
    "a flow beyond capacity": (flows, "_discharge", "capacity[a] - flow[a]", "2 * capacity[a] - flow[a]"),
    "the multiplier paid back twice": (
        sharing,
        "sure_bound",
        "magnitude = multiplier * spare",
        "magnitude = (multiplier + abs(multiplier)) * spare",
    ),
    "the cut rounded a step too far": (nodes.Assessor, "_cut_needed", "max(cut - step, 0)", "max(cut - 2 * step, 0)"),
    "too few pieces left": (clusters, "size_limits", "empty > free_pieces", "empty + 1 > free_pieces"),
    "a size left out": (clusters, "split_by_size", "size + 1", "size + 2"),
    "light edges contracted": (ground, "_unbreakable", "math.ceil(cutoff)", "math.ceil(cutoff / 4)"),
    "a gap too few in the first bound": (first_bounds, "cheap_bound", "[: k - 1]", "[: k - 2]"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_caught(fault, monkeypatch):
    monkeypatch.setattr(kernels, "_compiled", {})  # compiled code would not see it
    monkeypatch.setattr(nodes, "_INTERPRETED_WORK", math.inf)
    plant(monkeypatch, *FAULTS[fault])
    assert first_complaint() is not None
