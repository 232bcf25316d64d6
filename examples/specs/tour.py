"""The shortest tour: its spec, a PuLP model with every subtour row, and one that stops too soon.

rangeclust verify --spec examples.specs.tour:spec --model examples.specs.tour:right
rangeclust verify --spec examples.specs.tour:spec --model examples.specs.tour:wrong
"""

from itertools import combinations, pairwise

import pulp
from hypothesis import strategies as st

import rangeclust as rc
from rangeclust import spaces


def blocks(a, b):
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


spec = rc.Spec(
    "tour",
    instances=st.lists(st.tuples(st.integers(0, 20), st.integers(0, 20)), min_size=3, max_size=9),
    space=lambda cities: spaces.Tours(len(cities), directed=False),
    cost=lambda cities, tour: sum(blocks(cities[i], cities[j]) for i, j in pairwise([*tour, tour[0]])),
)


def right(cities):
    """Of two subtours, one has at most half of the cities."""
    return build(cities, longest_subtour=len(cities) // 2)


def wrong(cities):
    """Forbidding triangles is enough for up to 7 cities. Eight can form two loops of four."""
    return build(cities, longest_subtour=min(3, len(cities) // 2))


def build(cities, longest_subtour):
    n = len(cities)
    model = pulp.LpProblem("tour")
    x = {(i, j): model.add_variable(f"x_{i}_{j}", cat="Binary") for i, j in combinations(range(n), 2)}
    model += pulp.lpSum(blocks(cities[i], cities[j]) * x[i, j] for i, j in x)
    for i in range(n):
        model += pulp.lpSum(x[edge] for edge in x if i in edge) == 2, f"degree_{i}"
    for size in range(3, longest_subtour + 1):
        for loop in combinations(range(n), size):
            inside = pulp.lpSum(x[edge] for edge in combinations(loop, 2))
            model += inside <= size - 1, "subtour_" + "_".join(map(str, loop))
    return model, spaces.Pairs(x)
