"""Partitions into any number of clusters, a fixed number, and a range."""

from itertools import combinations, pairwise, product

import pulp
from hypothesis import strategies as st
from ortools.sat.python import cp_model

import rangeclust as rc
from rangeclust import spaces

from .catalog import binaries, graphs, matrices, pairs, right, wrong

CAPACITY = 20


def bins_used(sizes, bins):
    if all(sum(sizes[i] for i in items) <= CAPACITY for items in bins):
        return len(bins)
    return None


PACKING = rc.Spec(
    "bin-packing",
    instances=st.lists(st.integers(1, CAPACITY), min_size=1, max_size=20),
    space=lambda sizes: spaces.Partitions(len(sizes)),
    cost=bins_used,
)


@right(PACKING)
def packing_pulp(sizes, slip=None):
    items = range(len(sizes))
    bins = items
    if slip == "ten_bins_at_most":
        bins = range(min(len(sizes), 10))
    if slip == "bins_from_lower_bound":
        bins = range(sum(sizes) // CAPACITY + 1)
    model = pulp.LpProblem("packing")
    x = binaries("x", product(items, bins))
    used = pulp.LpVariable.dicts("used", bins, 0, 1, "Continuous" if slip == "continuous_use" else "Binary")
    model += pulp.lpSum(used.values())
    for i in items:
        model += pulp.lpSum(x[i, b] for b in bins) == 1, f"place_{i}"
    room = CAPACITY - 1 if slip == "strict_capacity" else CAPACITY
    for b in bins:
        model += pulp.lpSum(sizes[i] * x[i, b] for i in items) <= room * used[b], f"capacity_{b}"
    for b, later in pairwise(bins):
        model += used[b] >= used[later], f"in_order_{b}"
    return model, x


wrong(
    PACKING,
    packing_pulp,
    ten_bins_at_most=[15] * 11,
    bins_from_lower_bound=[11, 11, 11],
    continuous_use=[5, 6],
    strict_capacity=[8, 12],
)


def colours_used(graph, classes):
    _, edges = graph
    if any(u in members and v in members for members in classes for u, v in edges):
        return None
    return len(classes)


COLOURING = rc.Spec(
    "graph-colouring", instances=graphs(16), space=lambda graph: spaces.Partitions(graph[0]), cost=colours_used
)


@right(COLOURING)
def colouring_cpsat(graph, slip=None):
    n, edges = graph
    model = cp_model.CpModel()
    palette = min(n, 8) if slip == "eight_colours" else n
    colour = [model.new_int_var(0, palette - 1, f"colour_{v}") for v in range(n)]
    for u, v in edges:
        model.add(colour[u] != colour[v])
    model.add(colour[0] == 0)
    if slip == "second_vertex_fixed":
        model.add(colour[1] == 1)
    highest = model.new_int_var(0, n - 1, "highest")
    model.add_max_equality(highest, colour)
    model.minimize(highest if slip == "counts_from_zero" else highest + 1)
    return model, colour


wrong(
    COLOURING,
    colouring_cpsat,
    eight_colours=(9, pairs(9)[:18]),
    second_vertex_fixed=(3, [(0, 2), (1, 2)]),
    counts_from_zero=(2, [(0, 1)]),
)


@right(COLOURING)
def colouring_pulp(graph, slip=None):
    n, edges = graph
    model = pulp.LpProblem("colouring")
    x = [[pulp.LpVariable(f"x_{v}_{c}", cat="Binary") for c in range(n)] for v in range(n)]
    used = binaries("used", range(n))
    model += pulp.lpSum(used.values())
    for v in range(n):
        model += pulp.lpSum(x[v]) == 1, f"one_colour_{v}"
    for (u, v), c in product(edges, range(n)):
        model += x[u][c] + x[v][c] <= used[c], f"edge_{u}_{v}_{c}"
    if slip != "isolated_vertices_free":
        for v, c in product(range(n), repeat=2):
            model += x[v][c] <= used[c], f"uses_{v}_{c}"
    return model, x


wrong(COLOURING, colouring_pulp, isolated_vertices_free=(3, [(0, 1)]))

CLIQUES = rc.Spec(
    "clique-partitioning",
    instances=st.integers(2, 12).flatmap(lambda n: matrices(st.integers(-9, 9), n, n)),
    space=lambda affinity: spaces.Partitions(len(affinity)),
    cost=lambda affinity, groups: sum(affinity[i][j] for group in groups for i, j in combinations(group, 2)),
    maximize=True,
)


@right(CLIQUES)
def cliques_pulp(affinity, slip=None):
    n = len(affinity)
    model = pulp.LpProblem("cliques", pulp.LpMinimize if slip == "minimizes" else pulp.LpMaximize)
    z = binaries("z", pairs(n))
    model += pulp.lpSum(affinity[i][j] * z[i, j] for i, j in z)
    for i, j, k in combinations(range(n), 3):
        model += z[i, j] + z[j, k] - z[i, k] <= 1
        model += z[i, j] - z[j, k] + z[i, k] <= 1
        if slip != "two_triangle_rows_of_three":
            model += -z[i, j] + z[j, k] + z[i, k] <= 1
    return model, spaces.Pairs(z)


wrong(
    CLIQUES,
    cliques_pulp,
    minimizes=[[0, 3], [3, 0]],
    two_triangle_rows_of_three=[[0, -5, 2], [-5, 0, 2], [2, 2, 0]],
)


@st.composite
def workloads(draw):
    machines = draw(st.integers(2, 4))
    return draw(st.lists(st.integers(1, 30), min_size=machines, max_size=20)), machines


MAKESPAN = rc.Spec(
    "makespan-with-no-idle-machine",
    instances=workloads(),
    space=lambda load: spaces.Partitions(len(load[0]), load[1]),
    cost=lambda load, groups: max(sum(load[0][j] for j in jobs) for jobs in groups),
)


@right(MAKESPAN)
def makespan_cpsat(load, slip=None):
    times, k = load
    model = cp_model.CpModel()
    x = [[model.new_bool_var(f"x_{j}_{m}") for m in range(k)] for j in range(len(times))]
    end = model.new_int_var(0, 200 if slip == "horizon_of_200" else sum(times), "end")
    for row in x:
        model.add_exactly_one(row)
    busy = [sum(time * row[m] for time, row in zip(times, x)) for m in range(k)]
    for m in range(k):
        model.add(busy[m] <= end)
        if slip != "idle_machines":
            model.add_bool_or([row[m] for row in x])
    for more, less in pairwise(busy):
        model.add(more >= less)
    if slip == "two_symmetry_rules":
        model.add(x[0][0] == 1)
    model.minimize(end)
    return model, x


wrong(
    MAKESPAN,
    makespan_cpsat,
    horizon_of_200=([30] * 8, 2),
    idle_machines=([3, 4], 2),
    two_symmetry_rules=([1, 5], 2),
)

SEATS = 5
TABLE_PRICE = 7


def seating_cost(ages, tables):
    if any(len(guests) > SEATS for guests in tables):
        return None
    return sum(TABLE_PRICE + max(ages[g] for g in guests) - min(ages[g] for g in guests) for guests in tables)


SEATING = rc.Spec(
    "seating-at-two-to-four-tables",
    instances=st.lists(st.integers(1, 90), min_size=4, max_size=16),
    space=lambda ages: spaces.Partitions(len(ages), range(2, 5)),
    cost=seating_cost,
)


@right(SEATING)
def seating_pulp(ages, slip=None):
    guests, tables = range(len(ages)), range(4)
    big = 50 if slip == "small_big_m" else max(ages)
    model = pulp.LpProblem("seating")
    x = binaries("x", product(guests, tables))
    laid = binaries("laid", tables)
    oldest = pulp.LpVariable.dicts("oldest", tables, 0)
    youngest = pulp.LpVariable.dicts("youngest", tables, 0)
    model += pulp.lpSum(TABLE_PRICE * laid[t] + oldest[t] - youngest[t] for t in tables)
    for g in guests:
        model += pulp.lpSum(x[g, t] for t in tables) == 1, f"seat_{g}"
    for t in tables:
        seated = pulp.lpSum(x[g, t] for g in guests)
        model += seated <= SEATS * laid[t], f"seats_{t}"
        if slip != "laid_table_may_be_empty":
            model += seated >= laid[t], f"not_empty_{t}"
        model += youngest[t] <= oldest[t], f"spread_{t}"
        for g in guests:
            model += oldest[t] >= ages[g] * x[g, t], f"oldest_{g}_{t}"
            model += youngest[t] <= ages[g] + big * (1 - x[g, t]), f"youngest_{g}_{t}"
    model += pulp.lpSum(laid.values()) >= 2, "two_tables"
    return model, x


wrong(SEATING, seating_pulp, small_big_m=[2, 3, 80, 85], laid_table_may_be_empty=[30, 30, 31, 32])
