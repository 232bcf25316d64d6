"""Facility location. A row of `costs` is a client, and a column is a site."""

from itertools import combinations

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from spopt.locate import LSCP, MCLP, PCenter, PDispersion, PMedian

import rangeclust as rc
from benchmarks.published.entry import Entry
from rangeclust.spaces import Assignments, Subsets


@st.composite
def maps(draw):
    n, m = draw(st.integers(1, 6)), draw(st.integers(1, 8))
    costs, demands = (draw(arrays(int, shape, elements=st.integers(0, 20))) for shape in [(n, m), n])
    return costs, demands, draw(st.integers(1, m)), draw(st.integers(0, 20))


def sites(instance):
    return Subsets(instance[0].shape[1])


def total_distance(instance, chosen):
    costs, demands, p, _ = instance
    return demands @ costs[:, chosen].min(axis=1) if len(chosen) == p else None


def build_median(instance):
    costs, demands, p, _ = instance
    model = PMedian.from_cost_matrix(costs, demands, p)
    return model.problem, model.fac_vars


def longest_distance(instance, chosen):
    costs, _, p, _ = instance
    return costs[:, chosen].min(axis=1).max() if len(chosen) == p else None


def build_center(instance):
    costs, _, p, _ = instance
    model = PCenter.from_cost_matrix(costs, p)
    return model.problem, model.fac_vars


def cover_size(instance, chosen):
    costs, _, _, radius = instance
    return len(chosen) if (costs[:, chosen] <= radius).any(axis=1).all() else None


def build_set_cover(instance):
    costs, _, _, radius = instance
    model = LSCP.from_cost_matrix(costs, radius)
    return model.problem, model.fac_vars


def covered_demand(instance, chosen):
    costs, demands, p, radius = instance
    return demands @ (costs[:, chosen] <= radius).any(axis=1) if len(chosen) == p else None


def build_maximal_cover(instance):
    costs, demands, p, radius = instance
    model = MCLP.from_cost_matrix(costs, demands, radius, p)
    return model.problem, model.fac_vars


@st.composite
def distances(draw):
    m = draw(st.integers(2, 8))
    above = np.triu(draw(arrays(int, (m, m), elements=st.integers(0, 20))), 1)
    return above + above.T, draw(st.integers(2, m))


def least_distance(instance, chosen):
    costs, p = instance
    return min(costs[pair] for pair in combinations(chosen, 2)) if len(chosen) == p else None


def build_dispersion(instance):
    model = PDispersion.from_cost_matrix(*instance)
    return model.problem, model.fac_vars


@st.composite
def capacitated(draw):
    n, m = draw(st.integers(1, 5)), draw(st.integers(2, 4))
    costs, demands, room = (draw(arrays(int, shape, elements=st.integers(1, 9))) for shape in [(n, m), n, m])
    p, mask = draw(st.integers(1, m - 1)), draw(arrays(int, m, elements=st.integers(0, 1)))
    # Outside these bounds spopt says "infeasible" by raising, and builds no model.
    assume(mask.sum() <= p and mask @ room <= demands.sum() <= np.sort(room)[-p:].sum())
    return costs, demands, p, mask, room


def filling_distance(instance, site):
    costs, demands, p, mask, room = instance
    spare = room - np.bincount(site, demands, len(room))
    return demands @ costs[range(len(site)), site] if len(set(site)) <= p and min(spare) >= 0 == mask @ spare else None


def build_by_mask(instance):
    model = PMedian.from_cost_matrix(*instance, fulfill_predefined_fac=True)
    return model.problem, model.cli_assgn_vars


def build_by_indices(instance):
    model = PMedian.from_cost_matrix(*instance[:3], instance[3].nonzero()[0], instance[4], fulfill_predefined_fac=True)
    return model.problem, model.cli_assgn_vars


median = rc.Spec("PMedian", instances=maps(), space=sites, cost=total_distance)
center = rc.Spec("PCenter", instances=maps(), space=sites, cost=longest_distance)
set_cover = rc.Spec("LSCP", instances=maps(), space=sites, cost=cover_size)
maximal_cover = rc.Spec("MCLP", instances=maps(), space=sites, cost=covered_demand, maximize=True)
dispersion = rc.Spec("PDispersion", instances=distances(), space=sites, cost=least_distance, maximize=True)
filling = rc.Spec("PMedian", instances=capacitated(), space=lambda i: Assignments(*i[0].shape), cost=filling_distance)

ENTRIES = [
    Entry(median, build_median, "PuLP"),
    Entry(center, build_center, "PuLP"),
    Entry(set_cover, build_set_cover, "PuLP"),
    Entry(maximal_cover, build_maximal_cover, "PuLP"),
    Entry(dispersion, build_dispersion, "PuLP"),
    Entry(filling, build_by_mask, "PuLP", variant="sites to fill as a mask", reproduction="spopt_mask"),
    Entry(filling, build_by_indices, "PuLP", variant="sites to fill as indices"),
]
