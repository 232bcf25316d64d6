"""The correct core of the cut solvers: a dynamic program over subsets, which a shortcut may restrict."""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations

from ..parts import ranked


class Graph:
    """A cut problem in integers. An infinite edge is one of `ties`, and outweighs any partition that cuts none."""

    def __init__(self, problem):
        self.n, self.k = problem.n, problem.k
        self.values = problem.integers.values.tolist()
        self.order, self.line = ranked(self.values)
        self.span = self.line[-1] - self.line[0]
        normalizer = problem.normalizer or (lambda size: Fraction(1))
        rates = {size: 1 / normalizer(size) for size in range(1, self.n - self.k + 2)}
        self.unit = math.lcm(*(rate.denominator for rate in rates.values()))
        self.rates = {size: int(rate * self.unit) for size, rate in rates.items()}
        weights = problem.integers.weights.tolist()
        never = self.n * self.span * math.ceil(max(rates.values())) + sum(weights) + 1
        self.ties = [(i, j) for i, j, weight in problem.edges if weight == math.inf]
        self.edges = [(i, j, never if w == math.inf else weight) for (i, j, w), weight in zip(problem.edges, weights)]
        self.edges = [edge for edge in self.edges if edge[2]]
        self.near = [{} for _ in self.values]
        for i, j, weight in self.edges:
            self.near[i][j] = self.near[j][i] = self.near[i].get(j, 0) + weight
        self.degrees = [sum(near.values()) for near in self.near]

    def boundary(self, cluster):
        """The weight of the edges that leave a set of nodes."""
        return sum(weight for i in cluster for j, weight in self.near[i].items() if j not in cluster)

    def price(self, cluster):
        """A cluster's share of the cost, times 2 * unit: its range term, and half of its boundary."""
        held = [self.values[i] for i in cluster]
        return 2 * (max(held) - min(held)) * self.rates[len(held)] + self.unit * self.boundary(cluster)

    def cost(self, labels):
        """The cost of a partition, times 2 * unit."""
        return sum(self.price(cluster) for cluster in groups(labels))

    def is_run(self, cluster):
        """Whether the nodes are a stretch of the sorted order."""
        ranks = [self.order.index(i) for i in cluster]
        return max(ranks) - min(ranks) < len(ranks)

    def equal_pairs(self):
        """The pairs of nodes that have one value."""
        return [(i, j) for i, j in combinations(range(self.n), 2) if self.values[i] == self.values[j]]

    def are_twins(self, i, j):
        """Whether every other node has the same weight to both."""
        return all(near.get(i) == near.get(j) for other, near in enumerate(self.near) if other not in (i, j))

    def feasible(self, labels):
        """The labels, or None if they cut an infinite edge."""
        return None if labels is None or any(labels[i] != labels[j] for i, j in self.ties) else labels


def groups(labels):
    """The set of nodes that bear each label."""
    return [{i for i, other in enumerate(labels) if other == label} for label in dict.fromkeys(labels)]


def labels_of(clusters, n):
    """Labels that number the clusters. The nodes in none of them form one more."""
    return [next((label for label, held in enumerate(clusters) if i in held), len(clusters)) for i in range(n)]


def components(n, edges):
    """The label of each node's connected component, from 0."""
    labels = list(range(n))
    for i, j, *_ in edges:
        labels = [labels[i] if label == labels[j] else label for label in labels]
    return labels_of(groups(labels), n)


@cache
def _subsets(n):
    return [frozenset(i for i in range(n) if mask >> i & 1) for mask in range(2**n)]


def cheapest(graph, *, together=(), allowed=None, ordered=(), price=None):
    """The best labels, or None if there are none.

    No pair in `together` is parted, and every cluster is `allowed`. Labels go by each cluster's first node, and the
    first of a pair in `ordered` has no greater label than the second.
    """
    subsets = _subsets(graph.n)
    prices = {
        mask: (price or graph.price)(cluster)
        for mask, cluster in enumerate(subsets)
        if len(cluster) in graph.rates
        and all((i in cluster) == (j in cluster) for i, j in together)
        and (allowed is None or allowed(cluster))
    }

    @cache
    def best(left, k):
        if k == 1:
            return (prices[left], (left,)) if left in prices else None
        options = []
        rest = others = left & (left - 1)
        while rest:
            first = left ^ rest
            in_order = not ordered or not any(rest >> i & first >> j & 1 for i, j in ordered)
            if first in prices and in_order and (later := best(rest, k - 1)):
                options.append((prices[first] + later[0], (first, *later[1])))
            rest = (rest - 1) & others
        return min(options, default=None)

    found = best(2**graph.n - 1, graph.k)
    return found and graph.feasible(labels_of([subsets[mask] for mask in found[1]], graph.n))


def reduced(graph, **restrictions):
    """The best labels under the restrictions, or without them if they leave none."""
    return cheapest(graph, **restrictions) or cheapest(graph)


def reduced_or_single(graph, together):
    """For k=2, the best of the partitions that part no pair in `together` and of those that cut off one node."""
    options = [labels_of([{i}], graph.n) for i in range(graph.n)]
    options.append(cheapest(graph, together=together))
    return graph.feasible(min(filter(None, options), key=graph.cost))


def sweep(graph, state):
    """For k=2, label the nodes in order of value, and keep the least cut so far for each `state(sides, frontier)`.

    The frontier is the labelled nodes that have an edge to an unlabelled one.
    """
    layer = [(0, (frozenset(graph.order[:1]), frozenset()))]
    for position, node in enumerate(graph.order[1:], 2):
        done = set(graph.order[:position])
        frontier = {i for i in done if graph.near[i].keys() - done}
        kept = {}
        for cut, (first, second) in layer:
            for sides, other in ((first | {node}, second), second), ((first, second | {node}), first):
                option = cut + sum(graph.near[node].get(i, 0) for i in other), sides
                key = state(sides, frontier)
                if key not in kept or option[0] < kept[key][0]:
                    kept[key] = option
        layer = list(kept.values())
    options = [labels_of([first], graph.n) for _, (first, second) in layer if second]
    return graph.feasible(min(options, key=graph.cost))
