"""A plausible PuLP model of range cut. It is wrong: its bounds `low` and `high` cannot go below 0.

rangeclust verify --objective range-cut --integers --max-value 1000 --candidate examples.candidates.big_m_model:cluster
"""

import math

import pulp


def cluster(problem):
    values, nodes, clusters = [float(v) for v in problem.values], range(problem.n), range(problem.k)
    big = 2 * max(map(abs, values)) + 1
    model = pulp.LpProblem("range_cut")
    x = [[model.add_variable(f"x_{i}_{c}", 0, 1, "Integer") for c in clusters] for i in nodes]
    low = [model.add_variable(f"low_{c}", 0) for c in clusters]
    high = [model.add_variable(f"high_{c}", 0) for c in clusters]
    cut = [model.add_variable(f"cut_{e}", 0, 0 if w == math.inf else 1) for e, (_, _, w) in enumerate(problem.edges)]
    weights = [0 if w == math.inf else float(w) for _, _, w in problem.edges]
    model += pulp.lpSum(high) - pulp.lpSum(low) + pulp.lpDot(weights, cut)
    for i in nodes:
        model += pulp.lpSum(x[i]) == 1
    for c in clusters:
        model += pulp.lpSum(x[i][c] for i in nodes) >= 1
        for i in nodes:
            model += high[c] >= values[i] - big * (1 - x[i][c])
            model += low[c] <= values[i] + big * (1 - x[i][c])
        for e, (i, j, _) in enumerate(problem.edges):
            model += cut[e] >= x[i][c] - x[j][c]
    if not is_solved(model):
        return None
    return [max(clusters, key=lambda c: x[i][c].value()) for i in nodes]


def is_solved(model):
    if hasattr(pulp, "PULP_CBC_CMD"):
        return model.solve(pulp.COIN_CMD(path=pulp.PULP_CBC_CMD.pulp_cbc_path, msg=False)) == pulp.LpStatusOptimal
    return model.solve(pulp.COIN_CMD(msg=False)).status == pulp.LpSolveStatus.Optimal  # PuLP 4: install pulp[cbc]
