"""Tours, directed and undirected."""

import math
from itertools import combinations, permutations

import pulp
from hypothesis import strategies as st
from ortools.sat.python import cp_model

import rangeclust as rc
from rangeclust import spaces

from .catalog import binaries, matrices, pairs, right, wrong


def legs(tour):
    return zip(tour, [*tour[1:], tour[0]])


def uneven(n):
    return [[1 + (3 * i + 7 * j + i * j * j) % 23 for j in range(n)] for i in range(n)]


DIRECTED = rc.Spec(
    "directed-tour",
    instances=st.integers(3, 14).flatmap(lambda n: matrices(st.integers(1, 99), n, n)),
    space=lambda distance: spaces.Tours(len(distance)),
    cost=lambda distance, tour: sum(distance[i][j] for i, j in legs(tour)),
)


@right(DIRECTED)
def tour_by_ranks(distance, slip=None):
    """Miller, Tucker and Zemlin's rows."""
    n = len(distance)
    model = pulp.LpProblem("tour")
    x = binaries("x", permutations(range(n), 2))
    rank = pulp.LpVariable.dicts("rank", range(1, n), 1, 10 if slip == "ranks_up_to_10" else n - 1)
    if slip == "keys_without_separator":
        length = {f"{i}{j}": distance[i][j] for i, j in x}
        model += pulp.lpSum(length[f"{i}{j}"] * x[i, j] for i, j in x)
    else:
        model += pulp.lpSum(distance[i][j] * x[i, j] for i, j in x)
    for i in range(n):
        model += pulp.lpSum(x[i, j] for j in range(n) if j != i) == 1, f"leave_{i}"
        model += pulp.lpSum(x[j, i] for j in range(n) if j != i) == 1, f"enter_{i}"
    big = n - 2 if slip == "big_m_one_short" else n - 1
    for i, j in permutations(range(2 if slip == "rows_start_at_city_2" else 1, n), 2):
        model += rank[i] + 1 <= rank[j] + big * (1 - x[i, j]), f"rank_{i}_{j}"
    return model, spaces.Pairs(x)


wrong(
    DIRECTED,
    tour_by_ranks,
    ranks_up_to_10=uneven(12),
    keys_without_separator=uneven(12),
    big_m_one_short=uneven(4),
    rows_start_at_city_2=uneven(4),
)


@right(DIRECTED)
def tour_by_steps(distance, slip=None):
    n = len(distance)
    model = cp_model.CpModel()
    x = [[model.new_bool_var(f"x_{i}_{j}") if i != j else 0 for j in range(n)] for i in range(n)]
    step = [model.new_int_var(0, n - 1, f"step_{i}") for i in range(n)]
    for i in range(n):
        model.add(sum(x[i]) == 1)
        model.add(sum(row[i] for row in x) == 1)
    arcs = list(permutations(range(n), 2))
    gap = 0 if slip == "steps_need_not_rise" else 1
    for i, j in arcs:
        if j != 0:
            model.add(step[j] >= step[i] + gap).only_enforce_if(x[i][j])
    paid = [(i, j) for i, j in arcs if j != 0] if slip == "way_home_is_free" else arcs
    model.minimize(sum(distance[i][j] * x[i][j] for i, j in paid))
    return model, spaces.Pairs(x)


wrong(DIRECTED, tour_by_steps, steps_need_not_rise=uneven(4), way_home_is_free=uneven(3))

UNDIRECTED = rc.Spec(
    "tour-in-the-plane",
    instances=st.lists(st.tuples(st.integers(0, 50), st.integers(0, 50)), min_size=3, max_size=11),
    space=lambda points: spaces.Tours(len(points), directed=False),
    cost=lambda points, tour: sum(math.dist(points[i], points[j]) for i, j in legs(tour)),
)


@right(UNDIRECTED)
def tour_by_subsets(points, slip=None):
    """Dantzig, Fulkerson and Johnson's rows. Of two subtours, one has at most half of the cities."""
    n = len(points)
    model = pulp.LpProblem("tour")
    x = binaries("x", pairs(n))
    length = {(i, j): math.dist(points[i], points[j]) for i, j in x}
    if slip == "lengths_to_two_decimals":
        length = {edge: round(exact, 2) for edge, exact in length.items()}
    model += pulp.lpSum(length[edge] * x[edge] for edge in x)
    for city in range(n):
        model += pulp.lpSum(x[edge] for edge in x if city in edge) == 2, f"degree_{city}"
    largest = {"subtours_of_3": 3, "subtours_up_to_4": 4, "half_left_out": n // 2 - 1}.get(slip, n)
    for size in range(3, min(largest, n // 2) + 1):
        for cities in combinations(range(n), size):
            model += pulp.lpSum(x[edge] for edge in combinations(cities, 2)) <= size - 1
    return model, spaces.Pairs(x)


def two_villages(size):
    return [(corner + i, corner + i * i) for corner in (0, 30) for i in range(size)]


wrong(
    UNDIRECTED,
    tour_by_subsets,
    lengths_to_two_decimals=[(0, 0), (1, 1), (0, 1)],
    subtours_of_3=two_villages(4),
    subtours_up_to_4=two_villages(5),
    half_left_out=two_villages(3),
)
