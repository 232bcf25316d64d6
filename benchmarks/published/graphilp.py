"""Problems on graphs. An instance is a matrix of weights; in an undirected graph, a weight of 0 is no edge."""

import networkx as nx
import numpy as np
from graphilp.covering import min_dom_set
from graphilp.cuts_flows import bisection, max_cut
from graphilp.imports.networkx import read
from graphilp.network import atsp, atsp_desrochers_laporte
from graphilp.partitioning import min_vertex_coloring
from gurobipy import GRB
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import rangeclust as rc
from benchmarks.published.entry import Entry
from rangeclust.spaces import Pairs, Partitions, Subsets, Tours

GRAPHS = (
    st.integers(2, 7).flatmap(lambda n: arrays(int, (n, n), elements=st.integers(0, 9))).map(lambda w: np.triu(w, 1))
)
DISTANCES = st.integers(3, 6).flatmap(lambda n: arrays(int, (n, n), elements=st.integers(1, 50)))


def undirected(weights):
    return read(nx.from_numpy_array(weights))


def complete(weights):
    return read(nx.from_numpy_array(weights - np.diag(np.diag(weights)), create_using=nx.DiGraph))


def nodes(weights):
    return Subsets(len(weights))


def cut(weights, side):
    return sum(w for (i, j), w in np.ndenumerate(weights) if (i in side) != (j in side))


def build_max_cut(weights):
    graph = undirected(weights)
    return max_cut.create_model(graph), graph.node_variables


def even_cut(weights, side):
    return cut(weights, side) if abs(2 * len(side) - len(weights)) <= 1 else None


def build_max_bisection(weights):
    graph = undirected(weights)
    return bisection.create_model(graph, direction=GRB.MAXIMIZE), graph.node_variables


def build_min_bisection(weights):
    graph = undirected(weights)
    return bisection.create_model(graph, direction=GRB.MINIMIZE), graph.node_variables


def dominating_size(weights, chosen):
    is_dominated = [v in chosen or (weights + weights.T)[v, chosen].any() for v in range(len(weights))]
    return len(chosen) if all(is_dominated) else None


def build_dominating(weights):
    graph = undirected(weights)
    return min_dom_set.create_model(graph), graph.node_variables


def colours(weights, classes):
    return None if any(weights[np.ix_(nodes, nodes)].any() for nodes in classes) else len(classes)


def build_colouring(weights):
    graph = undirected(weights)
    return min_vertex_coloring.create_model(graph), graph.node_assignment_variables


def length(weights, tour):
    return weights[tour, np.roll(tour, -1)].sum()


def build_tour(weights):
    graph = complete(weights)
    return atsp.create_model(graph, GRB.MINIMIZE), Pairs(graph.edge_variables)


def build_lifted_tour(weights):
    graph = complete(weights)
    return atsp_desrochers_laporte.create_model(graph, GRB.MINIMIZE), Pairs(graph.edge_variables)


heaviest_cut = rc.Spec("max_cut", instances=GRAPHS, space=nodes, cost=cut, maximize=True)
heaviest_bisection = rc.Spec("bisection", instances=GRAPHS, space=nodes, cost=even_cut, maximize=True)
lightest_bisection = rc.Spec("bisection", instances=GRAPHS, space=nodes, cost=even_cut)
dominating = rc.Spec("min_dom_set", instances=GRAPHS, space=nodes, cost=dominating_size)
colouring = rc.Spec("min_vertex_coloring", instances=GRAPHS, space=lambda w: Partitions(len(w)), cost=colours)
tour = rc.Spec("atsp", instances=DISTANCES, space=lambda w: Tours(len(w)), cost=length)
lifted_tour = rc.Spec("atsp_desrochers_laporte", instances=DISTANCES, space=lambda w: Tours(len(w)), cost=length)

ENTRIES = [
    Entry(heaviest_cut, build_max_cut, "gurobipy"),
    Entry(heaviest_bisection, build_max_bisection, "gurobipy", variant="maximum"),
    Entry(lightest_bisection, build_min_bisection, "gurobipy", variant="minimum", reproduction="graphilp_bisection"),
    Entry(dominating, build_dominating, "gurobipy"),
    Entry(colouring, build_colouring, "gurobipy", reproduction="graphilp_colouring"),
    Entry(tour, build_tour, "gurobipy"),
    Entry(lifted_tour, build_lifted_tour, "gurobipy"),
]
