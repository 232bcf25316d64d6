"""Orders, by precedences, by a matrix of positions and by a vector of them."""

from itertools import combinations, product

import pulp
from hypothesis import strategies as st
from ortools.sat.python import cp_model

import rangeclust as rc
from rangeclust import spaces

from .catalog import binaries, graphs, matrices, pairs, right, wrong


def total_tardiness(jobs, order):
    clock = late = 0
    for j in order:
        duration, due = jobs[j]
        clock += duration
        late += max(0, clock - due)
    return late


TARDINESS = rc.Spec(
    "total-tardiness",
    instances=st.lists(st.tuples(st.integers(1, 10), st.integers(0, 40)), min_size=2, max_size=16),
    space=lambda jobs: spaces.Orders(len(jobs)),
    cost=total_tardiness,
)


@right(TARDINESS)
def tardiness_by_precedence(jobs, slip=None):
    n = len(jobs)
    durations = [duration for duration, _ in jobs]
    big = {"big_m_of_80": 80, "big_m_from_due_dates": max(due for _, due in jobs)}.get(slip, sum(durations))
    model = pulp.LpProblem("tardiness")
    before = binaries("before", pairs(n))
    start = pulp.LpVariable.dicts("start", range(n), 0)
    late = pulp.LpVariable.dicts("late", range(n), None if slip == "earliness_pays" else 0)
    model += pulp.lpSum(late.values())
    for i, j in before:
        model += start[i] + durations[i] <= start[j] + big * (1 - before[i, j]), f"first_{i}_{j}"
        model += start[j] + durations[j] <= start[i] + big * before[i, j], f"first_{j}_{i}"
    for j, (duration, due) in enumerate(jobs):
        model += late[j] >= start[j] + duration - due, f"late_{j}"
    return model, spaces.Pairs(before)


wrong(
    TARDINESS,
    tardiness_by_precedence,
    big_m_of_80=[(10, 20)] * 9,
    big_m_from_due_dates=[(4, 5), (4, 6)],
    earliness_pays=[(1, 9), (2, 9)],
)


@right(TARDINESS)
def tardiness_by_position(jobs, slip=None):
    slots = range(len(jobs))
    model = pulp.LpProblem("tardiness")
    x = binaries("x", product(slots, slots))
    late = pulp.LpVariable.dicts("late", slots, 0)
    model += pulp.lpSum(late.values())
    for i in slots:
        model += pulp.lpSum(x[i, p] for p in slots) == 1, f"job_{i}"
        if slip != "slots_may_be_shared":
            model += pulp.lpSum(x[j, i] for j in slots) == 1, f"slot_{i}"
    for p in slots:
        done = range(p if slip == "own_duration_left_out" else p + 1)
        end = pulp.lpSum(jobs[j][0] * x[j, q] for j, q in product(slots, done))
        model += late[p] >= end - pulp.lpSum(jobs[j][1] * x[j, p] for j in slots), f"late_{p}"
    if slip == "transposed":
        return model, {(p, j): x[j, p] for j, p in x}
    return model, x


wrong(
    TARDINESS,
    tardiness_by_position,
    slots_may_be_shared=[(2, 1), (3, 1)],
    own_duration_left_out=[(2, 1), (3, 1)],
    transposed=[(1, 0), (3, 0), (7, 0)],
)

ARRANGEMENT = rc.Spec(
    "linear-arrangement",
    instances=graphs(14),
    space=lambda graph: spaces.Orders(graph[0]),
    cost=lambda graph, order: sum(abs(order.index(u) - order.index(v)) for u, v in graph[1]),
)


@right(ARRANGEMENT)
def arrangement_cpsat(graph, slip=None):
    n, edges = graph
    model = cp_model.CpModel()
    last = n if slip == "one_position_too_many" else n - 1
    position = [model.new_int_var(0, last, f"position_{v}") for v in range(n)]
    model.add_all_different(position)
    longest = 9 if slip == "lengths_of_one_digit" else n
    lengths = [model.new_int_var(0, longest, f"length_{u}_{v}") for u, v in edges]
    for length, (u, v) in zip(lengths, edges):
        model.add(length >= position[u] - position[v])
        if slip != "one_side_of_abs":
            model.add(length >= position[v] - position[u])
    model.minimize(sum(lengths))
    return model, position


wrong(
    ARRANGEMENT,
    arrangement_cpsat,
    one_position_too_many=(3, [(0, 1)]),
    lengths_of_one_digit=(11, [(0, v) for v in range(1, 11)]),
    one_side_of_abs=(2, [(0, 1)]),
)


def plain_ranking(wins):
    n = len(wins)
    model = pulp.LpProblem("plain", pulp.LpMaximize)
    above = binaries("above", pairs(n))
    model += pulp.lpSum(wins[i][j] * above[i, j] + wins[j][i] * (1 - above[i, j]) for i, j in above)
    for i, j, k in combinations(range(n), 3):
        model += above[i, j] + above[j, k] - above[i, k] <= 1
        model += above[i, j] + above[j, k] - above[i, k] >= 0
    return model, spaces.Pairs(above)


RANKING = rc.Spec(
    "linear-ordering",
    instances=st.integers(2, 10).flatmap(lambda n: matrices(st.integers(0, 9), n, n)),
    space=lambda wins: spaces.Orders(len(wins)),
    reference=plain_ranking,
    maximize=True,
)


@right(RANKING)
def ranking_cpsat(wins, slip=None):
    n = len(wins)
    model = cp_model.CpModel()
    above = {(i, j): model.new_bool_var(f"above_{i}_{j}") for i, j in product(range(n), repeat=2) if i != j}
    for i, j in pairs(n):
        model.add_exactly_one(above[i, j], above[j, i])
    for i, j, k in combinations(range(n), 3):
        model.add(above[i, j] + above[j, k] + above[k, i] <= 2)
        if slip != "cycles_cut_one_way":
            model.add(above[j, i] + above[k, j] + above[i, k] <= 2)
    model.maximize(sum(wins[i][j] * above[i, j] for i, j in above))
    return model, spaces.Pairs(above)


wrong(RANKING, ranking_cpsat, cycles_cut_one_way=[[0, 0, 1], [1, 0, 0], [0, 1, 0]])
