"""Choices of some items."""

import pulp
from hypothesis import strategies as st
from ortools.sat.python import cp_model

import rangeclust as rc
from rangeclust import spaces

from .catalog import binaries, graphs, right, wrong


def value_packed(knapsack, chosen):
    items, capacity = knapsack
    if sum(items[i][0] for i in chosen) <= capacity:
        return sum(items[i][1] for i in chosen)
    return None


KNAPSACK = rc.Spec(
    "knapsack",
    instances=st.tuples(
        st.lists(st.tuples(st.integers(1, 30), st.integers(1, 50)), min_size=1, max_size=25), st.integers(1, 150)
    ),
    space=lambda knapsack: spaces.Subsets(len(knapsack[0])),
    cost=value_packed,
    maximize=True,
)


@right(KNAPSACK)
def knapsack_pulp(knapsack, slip=None):
    items, capacity = knapsack
    model = pulp.LpProblem("knapsack", pulp.LpMaximize)
    top = None if slip == "no_upper_bound" else 1
    kind = "Continuous" if slip == "no_integrality" else "Integer"
    x = [pulp.LpVariable(f"x_{i}", 0, top, kind) for i in range(len(items))]
    model += pulp.lpSum(value * taken for (_, value), taken in zip(items, x))
    # PuLP lists variables by name, so x_10 comes before x_2.
    listed = model.variables() if slip == "variables_sorted_by_name" else x
    model += pulp.lpSum(weight * taken for (weight, _), taken in zip(items, listed)) <= capacity, "capacity"
    return model, x


wrong(
    KNAPSACK,
    knapsack_pulp,
    no_upper_bound=([(2, 5)], 4),
    no_integrality=([(4, 5)], 2),
    variables_sorted_by_name=([(1, 1)] * 10 + [(30, 50)], 5),
)


@right(KNAPSACK)
def knapsack_cpsat(knapsack, slip=None):
    items, capacity = knapsack
    model = cp_model.CpModel()
    # An item that cannot fit gets no variable.
    heaviest = capacity - 1 if slip == "drops_exact_fit" else capacity
    x = {i: model.new_bool_var(f"x_{i}") for i, (weight, _) in enumerate(items) if weight <= heaviest}
    unit = 2 if slip == "weights_halved_and_floored" else 1
    model.add(sum(items[i][0] // unit * x[i] for i in x) <= capacity // unit)
    model.maximize(sum(items[i][1] * x[i] for i in x))
    return model, x


wrong(
    KNAPSACK,
    knapsack_cpsat,
    drops_exact_fit=([(7, 9), (2, 1)], 7),
    weights_halved_and_floored=([(3, 1), (3, 1)], 5),
)


def plain_domination(graph):
    n, edges = graph
    model = pulp.LpProblem("plain")
    x = binaries("x", range(n))
    model += pulp.lpSum(x.values())
    for v in range(n):
        model += x[v] + pulp.lpSum(x[a if b == v else b] for a, b in edges if v in (a, b)) >= 1
    return model, x


DOMINATION = rc.Spec(
    "dominating-set", instances=graphs(20), space=lambda graph: spaces.Subsets(graph[0]), reference=plain_domination
)


@right(DOMINATION)
def domination_cpsat(graph, slip=None):
    n, edges = graph
    model = cp_model.CpModel()
    x = [model.new_bool_var(f"x_{v}") for v in range(n)]
    guards = [[x[v]] for v in range(n)]
    for u, v in edges:
        guards[u].append(x[v])
        if slip != "edges_read_one_way":
            guards[v].append(x[u])
    for near in guards:
        if slip == "guarded_exactly_once":
            model.add_exactly_one(near)
        elif slip != "isolated_vertices_skipped" or len(near) > 1:
            model.add_bool_or(near)
    model.minimize(sum(x))
    return model, x


wrong(
    DOMINATION,
    domination_cpsat,
    edges_read_one_way=(3, [(0, 1), (0, 2)]),
    guarded_exactly_once=(4, [(0, 1), (1, 2), (2, 3), (0, 3)]),
    isolated_vertices_skipped=(3, [(0, 1)]),
)
