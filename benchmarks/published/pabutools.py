"""Participatory budgeting. A project is its cost and its voters, and each of them gains its cost."""

import pulp
from hypothesis import strategies as st
from pabutools.election import ApprovalBallot, ApprovalProfile, Cost_Sat, Instance, Project
from pabutools.rules import MaxAddUtilWelfareAlgo
from pabutools.rules import max_additive_utilitarian_welfare as rule

import rangeclust as rc
from benchmarks.published.capturing import at_solve
from benchmarks.published.entry import Entry
from rangeclust.spaces import Subsets

PROJECTS = st.lists(st.tuples(st.integers(1, 50), st.sets(st.integers(0, 5))), min_size=1, max_size=10)
BUDGETS = st.tuples(PROJECTS, st.integers(1, 200))


def welfare(instance, chosen):
    funded, budget = [instance[0][i] for i in chosen], instance[1]
    return sum(cost * len(voters) for cost, voters in funded) if sum(cost for cost, _ in funded) <= budget else None


def build(instance):
    voters_of = {Project(str(i), cost): voters for i, (cost, voters) in enumerate(instance[0])}
    ballots = ApprovalProfile([ApprovalBallot(p for p in voters_of if v in voters_of[p]) for v in range(6)])
    election = Instance(voters_of, budget_limit=instance[1]), ballots, Cost_Sat
    local = at_solve(pulp.LpProblem, "solve", rule, *election, inner_algo=MaxAddUtilWelfareAlgo.ILP_SOLVER)
    return local.mip_model, [local.p_vars[project] for project in voters_of]


NAME = "max_additive_utilitarian_welfare"
spec = rc.Spec(NAME, instances=BUDGETS, space=lambda i: Subsets(len(i[0])), cost=welfare, maximize=True)

ENTRIES = [Entry(spec, build, "PuLP")]
