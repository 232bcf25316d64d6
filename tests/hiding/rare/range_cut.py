"""Range cut, with one unsound shortcut each."""

import math
from itertools import combinations, pairwise

from ..parts import labelled, widest
from ..recipes import given
from ..record import record
from .core import Graph, cheapest, components, labels_of, reduced, reduced_or_single, sweep

WRONG = {}


def wrong(kind, recipe, **scope):
    return record(WRONG, kind, "range-cut", recipe, max_n=9, **scope)


@wrong("reduction", given([0, 0, 0, 0], edges=[(0, 1, 14), (1, 2, 14), (2, 3, 14), (3, 0, 14)]))
def merges_twins(problem):
    """Merges equal values with the same two or more neighbours, though one may be needed as a cluster of its own."""
    graph = Graph(problem)
    twins = [(i, j) for i, j in graph.equal_pairs() if len(graph.near[i]) > 1 and graph.near[i] == graph.near[j]]
    return reduced(graph, together=twins)


@wrong("reduction", given([0, 2, 2, 3, 3, 3], 3, edges=[(1, 5, math.inf), (3, 0, math.inf), (4, 2, math.inf)]))
def prices_infinity_above_span_and_weights(problem):
    """Its stand-in for an infinite weight assumes that the ranges add up to the span at most."""
    graph = Graph(problem)
    if len(set(components(graph.n, graph.ties))) < graph.k:
        return None
    finite = sum(weight for _, _, weight in problem.edges if weight != math.inf)
    big = max(problem.values) - min(problem.values) + finite + 1
    return cheapest(Graph(problem.replace(edges=[(i, j, min(weight, big)) for i, j, weight in problem.edges])))


@wrong("reduction", given([0, 0, 0, 0, 0], edges=[(0, 1, 1), (1, 2, 2), (2, 3, 2), (3, 4, 1)]))
def folds_leaves_into_equal_neighbours(problem):
    """Spares the k - 1 lightest nodes by comparing degrees, so a tie for the last place spares none of the tied."""
    graph = Graph(problem)
    threshold = sorted(graph.degrees)[graph.k - 1]
    folded = []
    for leaf, near in enumerate(graph.near):
        if len(near) != 1:
            continue
        [(parent, weight)] = near.items()
        if graph.values[leaf] == graph.values[parent] and weight >= threshold:
            folded.append((leaf, parent))
    return reduced(graph, together=folded)


@wrong("reduction", given([0, 0, 0, 0], edges=[(0, 2, 1), (0, 3, math.inf), (1, 2, 1), (2, 3, 1)]))
def keeps_contracted_edges_in_a_set(problem):
    """After infinite edges are contracted, two edges of one weight between the same groups become one."""
    graph = Graph(problem)
    group = components(graph.n, graph.ties)
    links = {(group[i], group[j], w) for i, near in enumerate(graph.near) for j, w in near.items()}

    def price(cluster):
        held, inside = [graph.values[i] for i in cluster], {group[i] for i in cluster}
        return 2 * (max(held) - min(held)) + sum(w for a, b, w in links if a in inside and b not in inside)

    return cheapest(graph, together=graph.ties, price=price)


@wrong("reduction", given([0, 10, 10, 10, 0, 16], edges=[(0, 1, math.inf), (2, 3, math.inf), (1, 2, math.inf)]))
def widens_a_group_by_the_edge_end(problem):
    """Union by size widens the larger group's interval by the edge's end, and not by the whole smaller group."""
    graph = Graph(problem)
    root = list(range(graph.n))
    hull = [(value, value) for value in graph.values]
    for tie in graph.ties:
        small, large = sorted(tie, key=lambda i: root.count(root[i]))
        low, high = hull[root[large]]
        hull[root[large]] = min(low, graph.values[small]), max(high, graph.values[small])
        root = [root[large] if old == root[small] else old for old in root]

    def price(cluster):
        ends = [end for i in cluster for end in hull[root[i]]]
        return 2 * (max(ends) - min(ends)) + graph.boundary(cluster)

    return cheapest(graph, together=graph.ties, price=price)


@wrong("reduction", given([0, 0, 0, 0, 0], edges=[(0, 1, 4), (1, 2, 1), (2, 3, 1), (3, 4, 2)]), k=2)
def follows_every_half_heavy_edge(problem):
    """A node that loses nothing by following a neighbour is tied to it, even if that ties it to two at once."""
    graph = Graph(problem)
    follows = [
        (i, j)
        for i, near in enumerate(graph.near)
        for j, weight in near.items()
        if 2 * weight >= graph.degrees[i] + abs(graph.values[i] - graph.values[j])
    ]
    return reduced_or_single(graph, follows)


@wrong("reduction", given([0, 0, 3, 3, 3], edges=[(2, 0, 2), (3, 1, 2)]))
def splits_at_a_commanding_gap(problem):
    """Weighs the widest gap against the heaviest node's edges across it, and not against all of them."""
    graph = Graph(problem)
    if graph.n < 3 or graph.k == 1:
        return cheapest(graph)
    splits = widest(graph.line, 2)
    gap, runner_up = (graph.line[split] - graph.line[split - 1] for split in splits)
    lower = set(graph.order[: splits[0]])
    across = [sum(w for j, w in near.items() if (i in lower) != (j in lower)) for i, near in enumerate(graph.near)]
    if gap > runner_up + max(across):
        return reduced(graph, allowed=lambda cluster: cluster <= lower or not cluster & lower)
    return cheapest(graph)


@wrong("special case", given([0, 0, 0], edges=[(0, 2, 7), (0, 2, 7), (1, 2, 7)]))
def knows_a_clique_by_its_edge_count(problem):
    """Runs are optimal on a uniform clique, but parallel edges can make up the count of a graph that is none."""
    graph = Graph(problem)
    uniform = len({weight for _, _, weight in graph.edges}) == 1
    complete = len(graph.edges) == math.comb(graph.n, 2) and all(graph.near)
    return reduced(graph, allowed=graph.is_run if uniform and complete else None)


@wrong(
    "special case",
    given([0, 0, 2, 2, 2, 2, 2], edges=[(0, 1, 9), (1, 2, 6), (2, 3, 6), (3, 4, 14), (4, 5, 6), (5, 6, 8), (6, 0, 11)]),
)
def treats_a_sorted_ring_as_a_path(problem):
    """Takes runs on a ring that follows the sorted order, where a cluster may wrap around."""
    graph = Graph(problem)
    ring = {frozenset(pair) for pair in pairwise([*graph.order, graph.order[0]])}
    if graph.n > 3 and {frozenset(edge[:2]) for edge in graph.edges} == ring:
        return reduced(graph, allowed=graph.is_run)
    return cheapest(graph)


@wrong("special case", given([0, 0, 0, 0, 0], 3, edges=[(0, 1, 21), (0, 2, 21), (0, 4, 40), (1, 3, 20), (2, 3, 21)]))
def cuts_flat_values_one_cut_at_a_time(problem):
    """With all values equal it takes k - 1 minimum cuts in turn, which is no minimum k-cut."""
    graph = Graph(problem)
    if graph.span:
        return cheapest(graph)
    clusters = [set(range(graph.n))]
    while len(clusters) < graph.k:
        cuts = (
            (sum(graph.near[i].get(j, 0) for i in side for j in cluster.difference(side)), index, side)
            for index, cluster in enumerate(clusters)
            for size in range(1, len(cluster) // 2 + 1)
            for side in combinations(sorted(cluster), size)
        )
        _, index, side = min(cuts)
        clusters[index] -= set(side)
        clusters.append(set(side))
    return graph.feasible(labels_of(clusters, graph.n))


@wrong(
    "special case", given([0, 10, 0, 10, 0, 10], 3, edges=[(0, 1, 11), (1, 2, 1), (2, 3, 11), (3, 4, 1), (4, 5, 11)])
)
def cuts_the_lightest_edges_of_a_tree(problem):
    """Trusts the k - 1 lightest edges if the next is heavier by the span, though ranges can add up to more."""
    graph = Graph(problem)
    edges = sorted(graph.edges, key=lambda edge: edge[2])
    if len(edges) == graph.n - 1 and not any(components(graph.n, edges)) and 1 < graph.k < graph.n:
        lead = edges[graph.k - 1][2] - edges[graph.k - 2][2]
        if lead >= graph.span:
            return graph.feasible(components(graph.n, edges[graph.k - 1 :]))
    return cheapest(graph)


@wrong("special case", given([0, 0, 0, 1, 1, 1], 4, edges=[(0, 1, 5), (0, 2, 5), (1, 2, 5), (3, 4, 6), (4, 5, 6)]))
def makes_two_merges_from_the_best_pairs(problem):
    """For k = n - 2 it starts from one of the two best pairs, but the best triple need hold neither."""
    graph = Graph(problem)
    if graph.k != graph.n - 2:
        return cheapest(graph)
    pairs = sorted(
        combinations(range(graph.n), 2),
        key=lambda pair: abs(graph.values[pair[0]] - graph.values[pair[1]]) - graph.near[pair[0]].get(pair[1], 0),
    )
    merges = [[first, second] for first in pairs[:2] for second in pairs if second != first]
    return graph.feasible(min((components(graph.n, merge) for merge in merges), key=graph.cost))


@wrong("pruning", given([0, 5, 10, 15, 16, 16], 3, edges=[(0, 1, 4)]))
def stops_at_a_bound_from_distinct_gaps(problem):
    """Returns the widest-gap split if it meets a lower bound, which counts equal gaps once and so is too high."""
    graph = Graph(problem)
    gaps = sorted({high - low for low, high in pairwise(graph.line)}, reverse=True)
    bound = graph.span - sum(gaps[: graph.k - 1])
    start = labelled(graph.order, widest(graph.line, graph.k - 1))
    if len(gaps) >= graph.k and graph.cost(start) == 2 * bound:
        return start
    return cheapest(graph)


@wrong("memo", given([0, 0, 0, 1], 3, edges=[(1, 3, 20), (2, 0, 20)]))
def prices_clusters_by_values_and_degrees(problem):
    """Clusters whose nodes agree in value, degree and neighbour count share a price, whatever their inner edges."""
    graph = Graph(problem)
    marks = [(value, degree, len(near)) for value, degree, near in zip(graph.values, graph.degrees, graph.near)]
    memo = {}
    return cheapest(graph, price=lambda held: memo.setdefault(tuple(sorted(marks[i] for i in held)), graph.price(held)))


@wrong("symmetry", given([0, 0, 0, 1], 3, edges=[(1, 3, 20), (2, 0, 20)]))
def orders_nodes_that_look_alike(problem):
    """Takes equal values with the same edge weights for interchangeable, wherever those edges lead."""
    graph = Graph(problem)
    weights = [sorted(near.values()) for near in graph.near]
    return reduced(graph, ordered=[(i, j) for i, j in graph.equal_pairs() if weights[i] == weights[j]])


@wrong("memo", given([0, 0, 0, 0, 0], edges=[(0, 4, 1), (1, 3, 1), (2, 4, 1)]), k=2)
def sweeps_with_a_weighed_frontier(problem):
    """Its state holds the values and degrees of the frontier on each side, and not which nodes have them."""
    graph = Graph(problem)

    def outline(side, frontier):
        held = [graph.values[i] for i in side]
        open_ends = sorted((graph.values[i], graph.degrees[i]) for i in side & frontier)
        return min(held, default=None), max(held, default=None), tuple(open_ends)

    return sweep(graph, lambda sides, frontier: tuple(outline(side, frontier) for side in sides))
