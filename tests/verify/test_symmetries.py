"""The families with coincidences have them, by definitions that do not use the generators' code."""

from collections import Counter
from itertools import combinations

import networkx as nx
import pytest

import rangeclust as rc
from rangeclust.verify.instances.generators.generate import generate
from rangeclust.verify.instances.generators.large import Order, large_instance


def graph_of(problem):
    graph = nx.Graph()
    graph.add_nodes_from((i, {"value": value}) for i, value in enumerate(problem.values))
    graph.add_weighted_edges_from(problem.edges)
    return graph


def are_alike(first, second):
    return nx.is_isomorphic(first, second, node_match=dict.__eq__, edge_match=dict.__eq__)


def shifted_to_zero(graph, sign=1):
    least = min(sign * value for _, value in graph.nodes("value"))
    moved = graph.copy()
    nx.set_node_attributes(moved, {i: sign * value - least for i, value in graph.nodes("value")}, "value")
    return moved


def has_a_copy(graph):
    def neighbours(i, but):
        return {j: edge["weight"] for j, edge in graph[i].items() if j != but}

    pairs = combinations(graph, 2)
    return any(graph.nodes[i] == graph.nodes[j] and neighbours(i, j) == neighbours(j, i) != {} for i, j in pairs)


def is_its_own_mirror_image(graph):
    return are_alike(shifted_to_zero(graph), shifted_to_zero(graph, -1))


def has_equal_components(graph):
    pieces = [shifted_to_zero(graph.subgraph(nodes)) for nodes in nx.connected_components(graph) if len(nodes) > 1]
    return any(are_alike(*pair) for pair in combinations(pieces, 2))


def is_regular(graph):
    return len({degree for _, degree in graph.degree(weight="weight")}) == 1


PROPERTIES = {
    "copied": has_a_copy,
    "mirrored": is_its_own_mirror_image,
    "equal-pieces": has_equal_components,
    "regular": is_regular,
}


def counts(scope, indices):
    graphs = [graph_of(generate(scope, 0, index)) for index in indices]
    telling = [graph for graph in graphs if graph.edges and len(set(dict(graph.nodes("value")).values())) > 1]
    return Counter(name for graph in telling for name, holds in PROPERTIES.items() if holds(graph))


@pytest.mark.parametrize("family", PROPERTIES)
def test_a_family_often_has_its_symmetry_and_often_just_lacks_it(family):
    assert 8 <= counts(rc.Scope("range-cut", min_n=6, families=family), range(100))[family] <= 85


def test_a_long_campaign_meets_them_unasked():
    assert counts(rc.Scope("range-cut", min_n=6), range(200, 600)).keys() == PROPERTIES.keys()


@pytest.mark.parametrize("family", [*PROPERTIES, "few-numbers"])
def test_they_come_in_any_size(family):
    scope = rc.Scope("range-cut", families=family)
    assert [generate(rc.Scope("range-cut", n, min_n=n, families=family), 0, 0).n for n in (1, 2, 3)] == [1, 2, 3]
    for seed in range(3):
        problem = large_instance(scope, Order("range-cut", 2001, "few", str(seed)))
        assert (problem.n, len(problem.edges) < 100 * problem.n) == (2001, True)


def test_a_named_family_of_numbers_keeps_its_noise_in_a_long_campaign():
    scope = rc.Scope("range-sum", min_n=9, families="near-ties")
    problems = [generate(scope, 0, index) for index in range(200, 260)]
    assert all(any(value.denominator > 1 for value in problem.values) for problem in problems)
