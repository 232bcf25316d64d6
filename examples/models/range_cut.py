"""The textbook big-M model of range cut, in PuLP: once right, and once with a slip.

rangeclust verify --objective range-cut --model examples.models.range_cut:right
rangeclust verify --objective range-cut --model examples.models.range_cut:wrong
"""

import math

import pulp


def right(problem):
    return build(problem, big_m=float(max(problem.values) - min(problem.values)))


def wrong(problem):
    """The largest value looks large enough for M, and is, until a value is negative."""
    return build(problem, big_m=float(max(map(abs, problem.values))))


def build(problem, big_m):
    values = [float(value) for value in problem.values]
    nodes, clusters = range(problem.n), range(problem.k)
    model = pulp.LpProblem("range_cut")
    x = [[model.add_variable(f"x_{i}_{c}", cat="Binary") for c in clusters] for i in nodes]
    low = [model.add_variable(f"low_{c}") for c in clusters]
    high = [model.add_variable(f"high_{c}") for c in clusters]
    for i in nodes:
        model += pulp.lpSum(x[i]) == 1, f"assign_{i}"
    for c in clusters:
        model += pulp.lpSum(x[i][c] for i in nodes) >= 1, f"use_{c}"
        for i in nodes:
            model += high[c] >= values[i] - big_m * (1 - x[i][c]), f"top_{i}_{c}"
            model += low[c] <= values[i] + big_m * (1 - x[i][c]), f"bottom_{i}_{c}"
    cut_costs = []
    for e, (i, j, weight) in enumerate(problem.edges):
        is_cut = 0
        if weight != math.inf:
            is_cut = model.add_variable(f"cut_{e}", 0)
            cut_costs.append(float(weight) * is_cut)
        for c in clusters:
            model += x[i][c] - x[j][c] <= is_cut, f"edge_{e}_{c}"
    model += pulp.lpSum(high) - pulp.lpSum(low) + pulp.lpSum(cut_costs)
    return model, x
