"""Graph colouring: its spec, a CP-SAT model that is right, and one with a slip.

rangeclust verify --spec examples.specs.graph_colouring:spec --model examples.specs.graph_colouring:right
rangeclust verify --spec examples.specs.graph_colouring:spec --model examples.specs.graph_colouring:wrong
"""

from itertools import combinations

from hypothesis import strategies as st
from ortools.sat.python import cp_model

import rangeclust as rc
from rangeclust import spaces


@st.composite
def graphs(draw):
    n = draw(st.integers(2, 10))
    return n, draw(st.lists(st.sampled_from(list(combinations(range(n), 2))), unique=True))


def colours_used(graph, classes):
    _, edges = graph
    if any(u in members and v in members for members in classes for u, v in edges):
        return None  # infeasible
    return len(classes)


spec = rc.Spec("graph-colouring", instances=graphs(), space=lambda g: spaces.Partitions(g[0]), cost=colours_used)


def right(graph):
    n, edges = graph
    return build(n, edges, counted=range(n))


def wrong(graph):
    """Only the ends of edges mark their colours as used, so a vertex with no edge gets one for nothing."""
    n, edges = graph
    return build(n, edges, counted={v for edge in edges for v in edge})


def build(n, edges, counted):
    model = cp_model.CpModel()
    x = [[model.new_bool_var(f"x_{v}_{c}") for c in range(n)] for v in range(n)]
    used = [model.new_bool_var(f"used_{c}") for c in range(n)]
    for v in range(n):
        model.add_exactly_one(x[v]).with_name(f"one_colour_{v}")
    for c in range(n):
        for u, v in edges:
            model.add(x[u][c] + x[v][c] <= 1).with_name(f"edge_{u}_{v}_colour_{c}")
        for v in counted:
            model.add(x[v][c] <= used[c]).with_name(f"vertex_{v}_uses_{c}")
    model.minimize(sum(used))
    return model, x
