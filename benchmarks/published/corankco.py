"""Kemeny consensus with ties. A solution says which elements are tied, and costs what its best order does.

A vote gives each element a rank. Under the unifying scheme, each pair that it relates in another way costs 1.
"""

from itertools import combinations, permutations

import numpy as np
import pulp
from corankco import Dataset, ScoringScheme
from corankco.algorithms.exact.exactalgorithmpulp import ExactAlgorithmPulp
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import rangeclust as rc
from benchmarks.published.capturing import at_solve
from benchmarks.published.entry import Entry
from rangeclust.spaces import Pairs, Partitions

VOTES = arrays(int, st.tuples(st.integers(1, 5), st.integers(2, 5)), elements=st.integers(0, 4))


def disagreements(votes, ties):
    ranks = [{i: rank for rank, tied in enumerate(order) for i in tied} for order in permutations(ties)]
    pairs = list(combinations(range(votes.shape[1]), 2))
    return min(sum(np.sign(v[i] - v[j]) != np.sign(r[i] - r[j]) for v in votes for i, j in pairs) for r in ranks)


def build(votes):
    dataset = Dataset.from_raw_list([[set(np.flatnonzero(v == rank).tolist()) for rank in np.unique(v)] for v in votes])
    compute = ExactAlgorithmPulp().compute_consensus_rankings
    local = at_solve(pulp.LpProblem, "solve", compute, dataset, ScoringScheme.get_unifying_scoring_scheme())
    element = {str(number): each.value for number, each in local.id_elements.items()}
    tied = {tuple(sorted(map(element.get, z.name.split("_")[1:]))): z for z in local.my_vars if z.name[0] == "t"}
    return local.prob, Pairs(tied)


spec = rc.Spec("ExactAlgorithmPulp", instances=VOTES, space=lambda v: Partitions(v.shape[1]), cost=disagreements)

ENTRIES = [Entry(spec, build, "PuLP", optimum_only=True)]
