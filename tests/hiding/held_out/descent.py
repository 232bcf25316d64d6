"""Correct parts of a local search on the cut objectives, for finite weights."""

import math
from itertools import combinations

from ..parts import clusters_of, cut_weights, labelled, ranked


def scaled_pricer(problem):
    """The function from labels to a fixed multiple of their cost. Too few clusters cost infinity."""
    numbers = [*problem.values, *(weight for _, _, weight in problem.edges)]
    scale = math.lcm(*{number.denominator for number in numbers})
    values = [int(value * scale) for value in problem.values]
    edges = [(i, j, int(weight * scale)) for i, j, weight in problem.edges]

    def range_cost(held):
        span = max(held) - min(held)
        return span if problem.normalizer is None else span / problem.normalizer(len(held))

    def price(labels):
        clusters = clusters_of(values, labels)
        if len(clusters) < problem.k:
            return math.inf
        return sum(map(range_cost, clusters)) + sum(cut_weights(edges, labels))

    return price


def thresholds(problem):
    """Each partition into a lower and an upper run."""
    order, _ = ranked(list(problem.values))
    return [labelled(order, [split]) for split in range(1, problem.n)]


def singletons(n):
    """Each partition into one value and the rest."""
    return [[int(i == alone) for i in range(n)] for alone in range(n)]


def single_moves(labels):
    """Changes that give one value another cluster. A change maps indices to their new labels."""
    clusters = sorted(set(labels))
    return ({i: cluster} for i in range(len(labels)) for cluster in clusters if cluster != labels[i])


def swaps(labels):
    """Changes in which two values trade clusters."""
    return ({i: labels[j], j: labels[i]} for i, j in combinations(range(len(labels)), 2) if labels[i] != labels[j])


def polished(labels, price, *neighbourhoods):
    """The labels after making changes for as long as one lowers the price."""
    labels = list(labels)
    cost = price(labels)
    improved = True
    while improved:
        improved = False
        for neighbourhood in neighbourhoods:
            for change in neighbourhood(labels):
                trial = [change.get(i, label) for i, label in enumerate(labels)]
                trial_cost = price(trial)
                if trial_cost < cost:
                    labels[:] = trial
                    cost = trial_cost
                    improved = True
    return labels
