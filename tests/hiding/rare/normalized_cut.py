"""Normalized range cut, with one unsound shortcut each."""

import math
from fractions import Fraction
from itertools import pairwise

from ..recipes import given
from ..record import record
from .core import Graph, cheapest, components, groups, labels_of, reduced, reduced_or_single, sweep

WRONG = {}


def wrong(kind, recipe, **scope):
    return record(WRONG, kind, "normalized-range-cut", recipe, max_n=9, **scope)


@wrong("reduction", given([0, 0, 0, 0, 6], edges=[(2, 3, math.inf), (4, 0, math.inf)]))
def holds_tied_values_in_sets(problem):
    """A group that infinite edges tie together is a set of values, so its size leaves out repeats."""
    graph = Graph(problem)
    group = components(graph.n, graph.ties)

    def price(cluster):
        held = [value for _, value in {(group[i], graph.values[i]) for i in cluster}]
        return 2 * (max(held) - min(held)) * graph.rates[len(held)] + graph.unit * graph.boundary(cluster)

    return cheapest(graph, together=graph.ties, price=price)


@wrong(
    "reduction",
    given([0, 60, 30, 30, 30], edges=[(0, 1, 200), (2, 0, 50), (2, 3, 51), (3, 4, 200)]),
    k=2,
    normalizer="size",
)
def follows_a_dominant_neighbour(problem):
    """Bounds what a move adds to the cluster that a node joins, and forgets that the one it leaves gets smaller."""
    graph = Graph(problem)
    follows = []
    for i, near in enumerate(graph.near):
        for j, weight in near.items():
            saved = 2 * weight - graph.degrees[i]
            if 2 * saved > abs(graph.values[i] - graph.values[j]):
                follows.append((i, j))
    return reduced_or_single(graph, follows)


@wrong("reduction", given([0, 10, 5, 5, 5], 3, edges=[(0, 1, 10)]), normalizer="size")
def merges_isolated_copies(problem):
    """Of equal values that have no edges it spares one and merges the rest, though several may be best left alone."""
    graph = Graph(problem)
    copies = [(i, j) for i, j in graph.equal_pairs() if not graph.near[i] and not graph.near[j]]
    later = {j for _, j in copies}
    return reduced(graph, together=[(i, j) for i, j in copies if i in later])


@wrong("reduction", given([0, 7, 8, 8], edges=[(0, 2, 4), (1, 3, 4)]), normalizer="size")
def keeps_components_whole(problem):
    """Cuts nothing if there are k components and each edge outweighs any one range term, though there are k terms."""
    graph = Graph(problem)
    enough = len(set(components(graph.n, graph.edges))) >= graph.k
    if enough and all(2 * weight >= graph.span for _, _, weight in graph.edges):
        return cheapest(graph, together=[edge[:2] for edge in graph.edges])
    return cheapest(graph)


def _is_mirrored(graph):
    gaps = [high - low for low, high in pairwise(graph.line)]
    degrees = [graph.degrees[i] for i in graph.order]
    return gaps == gaps[::-1] and degrees == degrees[::-1]


@wrong("symmetry", given([0, 1, 2, 3, 4], edges=[(0, 1, 5), (0, 2, 5), (1, 2, 5), (3, 4, 10)]))
def halves_the_search_by_mirroring(problem):
    """Takes mirrored gaps and degrees for a mirrored graph, and keeps the least value's cluster to a half."""
    graph = Graph(problem)
    if not _is_mirrored(graph):
        return cheapest(graph)
    least, greatest = graph.order[0], graph.order[-1]
    return reduced(graph, allowed=lambda held: least not in held or greatest in held or 2 * len(held) <= graph.n)


@wrong(
    "special case",
    given(
        [0, 0, 6, 12, 24, 36],
        normalizer=[1, 1, 2, 2, 5],
        edges=[(0, 1, 20), (1, 2, 1), (2, 3, 1), (3, 4, 20), (4, 5, 20)],
    ),
    without="falling",
)
def takes_runs_on_a_sorted_path(problem):
    """Runs are optimal for range cut on a path in sorted order, but here both ends may gain by sharing a cluster."""
    graph = Graph(problem)
    is_path = len(graph.edges) == graph.n - 1 and all(j in graph.near[i] for i, j in pairwise(graph.order))
    return reduced(graph, allowed=graph.is_run if is_path else None)


@wrong("tie-breaking", given([10, 0, 0, 17], edges=[(0, 1, 9), (0, 2, 9), (0, 3, 9)]), normalizer="size")
def plucks_the_leaves_of_a_heavy_star(problem):
    """Cuts off k - 1 leaves of a uniform heavy star, the farthest from the hub first, which need not narrow it most."""
    graph = Graph(problem)
    hub = max(range(graph.n), key=lambda i: len(graph.near[i]))
    spokes = graph.near[hub]
    if len(spokes) == len(graph.edges) == graph.n - 1 > 2:
        weights = set(spokes.values())
        if len(weights) == 1 and 2 * weights.pop() > graph.span:
            leaves = sorted(spokes, key=lambda i: -abs(graph.values[i] - graph.values[hub]))
            return graph.feasible(labels_of([{i} for i in leaves[: graph.k - 1]], graph.n))
    return cheapest(graph)


@wrong("special case", given([0, 0, 0, 0], edges=[(0, 1, 12), (2, 3, 13), (3, 0, 4)]))
def peels_nodes_off_flat_components(problem):
    """If each component has one value and a cluster is lacking, cuts off the lightest node, and not a minimum cut."""
    graph = Graph(problem)
    parts = groups(components(graph.n, graph.edges))
    if len(parts) == graph.k - 1 and all(graph.values[i] == graph.values[j] for i, j, _ in graph.edges):
        lightest = min((i for i in range(graph.n) if graph.near[i]), key=graph.degrees.__getitem__)
        return graph.feasible(labels_of([{lightest}, *parts], graph.n))
    return cheapest(graph)


@wrong("memo", given([0, 0, 4, 4, 6], normalizer=[4, 7, 9, 1], edges=[(1, 2, 1), (1, 3, 1), (1, 4, 2), (2, 3, 1)]))
def prices_clusters_by_their_summary(problem):
    """Keys a price by the least, greatest, mean and boundary, which clusters of different sizes can share."""
    graph = Graph(problem)
    memo = {}

    def price(cluster):
        held = [graph.values[i] for i in cluster]
        key = min(held), max(held), Fraction(sum(held), len(held)), graph.boundary(cluster)
        return memo.setdefault(key, graph.price(cluster))

    return cheapest(graph, price=price)


@wrong("memo", given([0, 0, 0, 0, 6], edges=[(1, 3, math.inf), (2, 4, math.inf)]), k=2)
def sweeps_with_sorted_sizes(problem):
    """Its state holds the two sizes in sorted order, apart from the intervals that they belong to."""
    graph = Graph(problem)

    def state(sides, frontier):
        held = [sorted(graph.values[i] for i in side) for side in sides]
        intervals = tuple((*values[:1], *values[-1:]) for values in held)
        return intervals, sides[0] & frontier, tuple(sorted(map(len, sides)))

    return sweep(graph, state)


@wrong(
    "pruning", given([0, 0, 0, 5, 10, 10, 10], normalizer="square", edges=[(0, 1, 1), (1, 2, 1), (4, 5, 1), (5, 6, 1)])
)
def never_joins_the_bare_extremes(problem):
    """Skips unconnected clusters of only the least and the greatest value, though a steep f can make them cheap."""
    graph = Graph(problem)
    extremes = {graph.line[0], graph.line[-1]}

    def is_promising(cluster):
        if {graph.values[i] for i in cluster} != extremes or not graph.span:
            return True
        return any(graph.values[i] != graph.values[j] for i in cluster for j in cluster.intersection(graph.near[i]))

    return reduced(graph, allowed=is_promising)
