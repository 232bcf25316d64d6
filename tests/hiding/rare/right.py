"""Correct implementations with shortcuts of the same sorts. Each docstring says why its shortcut is sound."""

from itertools import combinations, pairwise

from ..parts import cover, labelled, least_width, padded, ranked, weighted_labels, weighted_options, whole
from .core import Graph, cheapest, reduced_or_single

RARE_RIGHT = {}


def right(**scope):
    """A decorator that enters a function in `RARE_RIGHT`."""

    def enter(function):
        RARE_RIGHT[function.__name__] = (function, scope)
        return function

    return enter


@right(objective="range-cut", max_n=9)
def takes_runs_on_a_uniform_clique(problem):
    """The cut depends on the sizes alone, and overlapping clusters can become runs of those sizes at no more range."""
    graph = Graph(problem)
    weights = {graph.near[i].get(j, 0) for i, j in combinations(range(graph.n), 2)}
    return cheapest(graph, allowed=graph.is_run if len(weights) == 1 else None)


@right(objective="range-cut", max_n=9, k=2)
def follows_a_strictly_dominant_edge(problem):
    """Unless a node is alone, moving it to such a neighbour saves more cut than it adds range."""
    graph = Graph(problem)
    follows = []
    for i, near in enumerate(graph.near):
        for j, weight in near.items():
            if 2 * weight - graph.degrees[i] > abs(graph.values[i] - graph.values[j]):
                follows.append((i, j))
    return reduced_or_single(graph, follows)


@right(objective="normalized-range-cut", max_n=9)
def orders_true_twins(problem):
    """Swapping equal twins changes no cost, so the lexicographically least optimum has their labels in order."""
    graph = Graph(problem)
    return cheapest(graph, ordered=[(i, j) for i, j in graph.equal_pairs() if graph.are_twins(i, j)])


@right(objective="max-range")
def reuses_the_splits_of_shifted_pieces(problem):
    """No optimal run spans a gap above span / k, and pieces with the same gaps have the same greedy cover."""
    order, line = ranked(whole(problem))
    borders = [i for i in range(1, problem.n) if (line[i] - line[i - 1]) * problem.k > line[-1] - line[0]]
    width = least_width(line, problem.k)
    memo, splits = {}, list(borders)
    for start, stop in pairwise([0, *borders, problem.n]):
        piece = tuple(value - line[start] for value in line[start:stop])
        if piece not in memo:
            memo[piece] = cover(piece, width)
        splits += [start + split for split in memo[piece]]
    return labelled(order, padded(splits, problem.n, problem.k))


@right(objective="weighted-range-sum")
def tries_only_record_gaps(problem):
    """A gap at least as wide and nearer the unweighted end costs no more. Mirrored values need only one direction."""
    order, line = ranked(whole(problem))
    gaps = {split: line[split] - line[split - 1] for split in range(1, problem.n)}
    mirrored = all(gap == gaps[problem.n - split] for split, gap in gaps.items())
    places = set()
    for direction in [gaps] if mirrored else [gaps, reversed(gaps)]:
        record = -1
        for split in direction:
            if gaps[split] > record:
                record = gaps[split]
                places.add(split)
    return weighted_labels(order, min(weighted_options(line, problem.gamma, places)))
