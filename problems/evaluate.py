"""The definition of every objective: the cost of given labels."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from rangeclust.problems.exact.arrays import Array, as_items
from rangeclust.problems.objectives import RangeCost
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError, quoted

_BATCH = 1 << 15  # values, so that three passes over them stay in the cache
_LONG_STREAK = 64


@dataclass(frozen=True)
class Cluster:
    """One cluster's number of members, and its least and greatest value."""

    size: int
    least: Fraction
    greatest: Fraction


def evaluate(problem: Problem, labels: Any) -> Fraction | float:
    """The exact cost of a partition: a Fraction, or `math.inf` if it cuts an infinite edge.

    `labels[i]` is the cluster of value i, and each of 0..k-1 must occur, at least `min_size` times.
    """
    labels = checked_labels(problem, labels)
    return cost(problem, labels, clusters_of(problem, labels))


def cost(problem: Problem, labels: Array, clusters: list[Cluster]) -> Fraction | float:
    """The clusters' costs combined, plus the cut. A problem whose objective has no cut has no edges."""
    edges = problem.edges
    between = labels[edges.tails] != labels[edges.heads]
    if edges.infinite[between].any():
        return math.inf
    costs = _cluster_costs(problem, labels, clusters)
    combined = max(costs) if problem.definition.combine == "max" else sum(costs)
    return combined + edges.weights.take(between).sum()


def _cluster_costs(problem: Problem, labels: Array, clusters: list[Cluster]) -> list[Fraction]:
    cluster_cost = problem.definition.cost
    if isinstance(cluster_cost, RangeCost):
        return [
            (cluster.greatest - cluster.least) * cluster_cost.rate(problem, label, cluster.size)
            for label, cluster in enumerate(clusters)
        ]
    members = (problem.values.take(labels == label) for label in range(problem.k))
    return [problem.definition.cost_of(tuple(sorted(values))) for values in members]


def clusters_of(problem: Problem, labels: Array) -> list[Cluster]:
    values, k = problem.values, problem.k
    sizes = np.zeros(k, dtype=np.int64)
    least = np.full(k, values.extremes[1], dtype=values.data.dtype)
    greatest = np.full(k, values.extremes[0], dtype=values.data.dtype)
    batch = max(_BATCH, k)
    for start in range(0, len(labels), batch):
        some_labels, some_values = labels[start : start + batch], values.data[start : start + batch]
        if (streaks := _long_streaks(some_labels)) is None:
            owners, lows, highs = some_labels.astype(np.intp), some_values, some_values
            sizes += np.bincount(owners, minlength=k)
        else:
            owners = some_labels[streaks]
            lows, highs = np.minimum.reduceat(some_values, streaks), np.maximum.reduceat(some_values, streaks)
            np.add.at(sizes, owners, np.diff(streaks, append=len(some_labels)))
        np.minimum.at(least, owners, lows)
        np.maximum.at(greatest, owners, highs)
    if not sizes.all():
        raise InputError(f"cluster {sizes.argmin()} is empty, but the labels must use all of 0 to {k - 1}")
    if sizes.min() < problem.min_size:
        raise InputError(f"cluster {sizes.argmin()} has size {sizes.min()}, but min_size is {problem.min_size}")
    return [Cluster(int(s), values.exact(a), values.exact(b)) for s, a, b in zip(sizes, least, greatest)]


def _long_streaks(labels: Array) -> Array | None:
    """Where each streak of equal labels starts, if they are long enough to be worth summing up first."""
    if len(labels) < _LONG_STREAK:
        return None
    is_change = labels[1:] != labels[:-1]
    if np.count_nonzero(is_change) * _LONG_STREAK > len(labels):
        return None
    return np.concatenate([[0], np.flatnonzero(is_change) + 1])


def checked_labels(problem: Problem, labels: Any) -> Array:
    array = as_items(labels, "labels")
    if len(array) != problem.n:
        raise InputError(f"there are {len(array)} labels for {problem.n} values")
    if array.dtype.kind not in "iub" or array.min() < 0 or array.max() >= problem.k:
        for i, label in enumerate(array):
            number = isinstance(label, int | float | np.integer | np.floating | np.bool_)
            if not (number and 0 <= label < problem.k and label == int(label)):
                raise InputError(f"labels[{i}] is {quoted(label)}, but labels run from 0 to {problem.k - 1}")
    return array.astype(np.int32, copy=False)
