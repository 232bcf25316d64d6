"""Bin packing: its spec, a PuLP model that is right, one with a slip, and a heuristic.

rangeclust verify --spec examples.specs.bin_packing:spec --model examples.specs.bin_packing:right
rangeclust verify --spec examples.specs.bin_packing:spec --model examples.specs.bin_packing:wrong
rangeclust verify --spec examples.specs.bin_packing:spec --candidate examples.specs.bin_packing:first_fit
"""

from itertools import pairwise

import pulp
from hypothesis import strategies as st

import rangeclust as rc
from rangeclust import spaces

CAPACITY = 10


def bins_used(sizes, bins):
    if all(sum(sizes[i] for i in items) <= CAPACITY for items in bins):
        return len(bins)
    return None  # infeasible


spec = rc.Spec(
    "bin-packing",
    instances=st.lists(st.integers(1, CAPACITY), min_size=1, max_size=12),
    space=lambda sizes: spaces.Partitions(len(sizes)),
    cost=bins_used,
)


def right(sizes):
    items = bins = range(len(sizes))
    model = pulp.LpProblem("bin_packing")
    x = model.add_variable_dicts("x", (items, bins), cat="Binary")
    used = model.add_variable_dicts("used", bins, cat="Binary")
    load = [pulp.lpSum(sizes[i] * x[i][b] for i in items) for b in bins]
    model += pulp.lpSum(used.values())
    for i in items:
        model += pulp.lpSum(x[i].values()) == 1, f"place_item_{i}"
    for b in bins:
        model += load[b] <= CAPACITY * used[b], f"capacity_{b}"
    for b, after in pairwise(bins):
        model += load[b] >= load[after], f"fuller_first_{b}"
    return model, x


def wrong(sizes):
    """A second symmetry-breaking rule. Each is valid alone, but item 0 need not be in the fullest bin."""
    model, x = right(sizes)
    model += x[0][0] == 1, "item_0_in_bin_0"
    return model, x


def first_fit(sizes):
    """Put each item in the first bin with room. The packing is feasible, but not always the best."""
    bins = []
    for i, size in enumerate(sizes):
        for items in bins:
            if sum(sizes[j] for j in items) + size <= CAPACITY:
                items.append(i)
                break
        else:
            bins.append([i])
    return bins
