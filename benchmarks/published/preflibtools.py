"""Single-peaked preferences: the axis for which the fewest votes must be deleted.

A vote is its classes of tied alternatives, best first. It fits an axis if its best classes always lie side by side.
"""

import os
from itertools import accumulate

import mip
from hypothesis import strategies as st
from preflibtools.instances import OrdinalInstance
from preflibtools.properties.subdomains.ordinal.singlepeaked.singlepeakedness import approx_SP_voter_deletion_ILP

import rangeclust as rc
from benchmarks.published.capturing import at_solve
from benchmarks.published.entry import Entry
from rangeclust.spaces import Orders, Pairs


def profiles(ranks):
    vote = ranks.map(lambda rank: tuple(tuple(a for a, r in enumerate(rank) if r == c) for c in sorted(set(rank))))
    return st.lists(vote, min_size=1, max_size=5, unique=True)


STRICT = st.integers(2, 5).flatmap(lambda m: profiles(st.permutations(range(m))))
TIED = st.integers(2, 5).flatmap(lambda m: profiles(st.lists(st.integers(0, m - 1), min_size=m, max_size=m)))


def misfits(votes, axis):
    places = [[[axis.index(a) for a in best] for best in accumulate(vote)] for vote in votes]
    return sum(any(max(best) - min(best) >= len(best) for best in vote) for vote in places)


def build(votes):
    os.environ["SOLVER_NAME"] = "CBC"  # or else python-mip prefers Gurobi, where that is installed
    profile = OrdinalInstance()
    profile.append_order_list(votes)
    local = at_solve(mip.Model, "optimize", approx_SP_voter_deletion_ILP, profile)
    index = local.alternatives_to_index
    return local.model, Pairs({(a, b): local.left_of_vars[index[a], index[b]] for a in index for b in index})


strict = rc.Spec("voter_deletion_ILP", instances=STRICT, space=lambda v: Orders(sum(map(len, v[0]))), cost=misfits)
tied = rc.Spec("voter_deletion_ILP", instances=TIED, space=lambda v: Orders(sum(map(len, v[0]))), cost=misfits)

ENTRIES = [
    Entry(strict, build, "python-mip", variant="strict votes"),
    Entry(tied, build, "python-mip", variant="votes with ties", reproduction="preflibtools_ties"),
]
