"""Committees of k among m candidates, from ballots that each approve a set of them."""

from fractions import Fraction

import pulp
from abcvoting.abcrules import compute
from abcvoting.preferences import Profile
from hypothesis import strategies as st
from ortools.sat.python.cp_model import CpSolver

import rangeclust as rc
from benchmarks.published.capturing import at_solve
from benchmarks.published.entry import Entry
from rangeclust.spaces import Subsets


def elections(m):
    return st.tuples(st.just(m), st.lists(st.sets(st.integers(0, m - 1)), min_size=1, max_size=8), st.integers(1, m))


ELECTIONS = st.integers(1, 8).flatmap(elections)


def captured(instance, rule, algorithm, *solve):
    profile = Profile(num_cand=instance[0])
    profile.add_voters(instance[1])
    return at_solve(*solve, compute, rule, profile, committeesize=instance[2], algorithm=algorithm)


def harmonic_score(instance, committee):
    _, ballots, k = instance
    score = sum(Fraction(1, j + 1) for ballot in ballots for j in range(len(ballot & set(committee))))
    return score if len(committee) == k else None


def build_pav(instance):
    local = captured(instance, "pav", "pulp-cbc", pulp.LpProblem, "solve")
    return local.prob, local.in_committee


def voters_covered(instance, committee):
    _, ballots, k = instance
    return sum(not ballot.isdisjoint(committee) for ballot in ballots) if len(committee) == k else None


def build_cc(instance):
    local = captured(instance, "cc", "ortools-cp", CpSolver, "Solve")
    return local.model, local.in_committee


def closeness(instance, committee):
    _, ballots, k = instance
    return -max(len(ballot ^ set(committee)) for ballot in ballots) if len(committee) == k else None


def build_minimax(instance):
    local = captured(instance, "minimaxav", "ortools-cp", CpSolver, "Solve")
    return local.model, local.in_committee


pav = rc.Spec("pav", instances=ELECTIONS, space=lambda i: Subsets(i[0]), cost=harmonic_score, maximize=True)
cc = rc.Spec("cc", instances=ELECTIONS, space=lambda i: Subsets(i[0]), cost=voters_covered, maximize=True)
minimax = rc.Spec("minimaxav", instances=ELECTIONS, space=lambda i: Subsets(i[0]), cost=closeness, maximize=True)

ENTRIES = [Entry(pav, build_pav, "PuLP"), Entry(cc, build_cc, "CP-SAT"), Entry(minimax, build_minimax, "CP-SAT")]
