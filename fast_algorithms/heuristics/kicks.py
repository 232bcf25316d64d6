"""Random changes to a partition, too large for single moves to find. Each works in place."""

import numpy as np

from rangeclust.fast_algorithms.heuristics.landscape import Level
from rangeclust.problems.exact.arrays import Array


def kick(level: Level, labels: Array, k: int, rng: np.random.Generator) -> None:
    """Move a few nodes across the cut, or remake a cluster."""
    tails = level.tails()
    crossing = np.flatnonzero(labels[tails] != labels[level.heads])
    if len(crossing) and rng.random() < 0.5:
        arcs = rng.choice(crossing, between(1, 4, rng))
        labels[tails[arcs]] = labels[level.heads[arcs]]
    else:
        _remake(level, labels, k, rng)


def _remake(level: Level, labels: Array, k: int, rng: np.random.Generator) -> None:
    """Give one cluster new nodes. Half of the time, it first hands all its own to another."""
    target, other = rng.choice(k, 2, replace=False)
    if rng.random() < 0.5:
        labels[labels == target] = other
    outside = np.flatnonzero(labels != target)
    if not len(outside):
        return
    donor = np.flatnonzero(labels == labels[rng.choice(outside)])
    count = between(1, len(donor), rng)
    match rng.integers(5):
        case 0:  # a cluster's lowest values
            taken = donor[np.argsort(level.least[donor], kind="stable")[:count]]
        case 1:  # its highest values
            taken = donor[np.argsort(-level.greatest[donor], kind="stable")[:count]]
        case 2:  # one of the nodes with the lightest edges
            degrees = np.bincount(level.tails(), level.weights, level.n)
            taken = outside[np.argsort(degrees[outside], kind="stable")[count - 1]]
        case 3:  # a node and its neighbours
            node = rng.choice(outside)
            taken = np.append(level.heads[level.first[node] : level.first[node + 1]], node)
        case _:  # any nodes
            taken = rng.choice(outside, count)
    labels[taken] = target


def seeded(n: int, k: int, rng: np.random.Generator) -> Array:
    """One random node for each cluster, and the rest in one of them. Moves will grow the others."""
    labels = np.full(n, rng.integers(k), dtype=np.int64)
    labels[rng.integers(n, size=k)] = np.arange(k)
    return labels


def between(low: int, high: int, rng: np.random.Generator) -> int:
    """A number from `low` to `high`, with each order of magnitude equally likely."""
    return int(low * ((high + 1) / low) ** rng.random())
