"""From clusters with any names to labels from 0 to k − 1."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rangeclust.formats.options import notes
from rangeclust.problems.evaluate import evaluate
from rangeclust.problems.exact.arrays import Array, Place, as_items
from rangeclust.problems.exact.numbers import readable
from rangeclust.problems.inputs.graphs.node_names import node_key
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.runtime.printing import first_few


def numbered_labels(problem: Problem, given: Any) -> Array:
    """The labels of a list, an array or a Series, in the order of the values."""
    items = as_items(given, "labels").tolist()
    if len(items) != problem.n:
        raise InputError(f"there are {len(items):,} labels for {problem.n:,} values")
    names = []
    for i, item in enumerate(items):
        if not isinstance(item, str | int | float | np.generic) or item != item:  # only NaN differs from itself
            raise InputError(f"labels[{i}] is {quoted(item)}, but the name of a cluster is a number or a text")
        names.append(str(int(item)) if isinstance(item, bool) else str(item))
    return labels_of_names(problem, names, "labels[{}]".format)


def labels_of_names(problem: Problem, names: Sequence[str], place: Place) -> Array:
    """The partition in which value i has cluster `names[i]`, if the problem allows it. 7, 07 and 7.0 are one name."""
    keys = list(map(node_key, names))
    if "" in keys:
        raise InputError(f"{place(keys.index(''))} names no cluster")
    clusters = list(dict.fromkeys(keys))
    if len(clusters) != problem.k:
        found = "1 cluster" if len(clusters) == 1 else f"{len(clusters):,} clusters"
        raise InputError(f"the labels name {found} ({first_few(map(quoted, clusters), 8)}), but k is {problem.k}")
    are_numbered = set(clusters) == set(map(str, range(problem.k)))
    if are_numbered:
        clusters.sort(key=int)
    label_of = {name: label for label, name in enumerate(clusters)}
    labels = np.array([label_of[key] for key in keys], np.int32)
    _require_feasible(problem, labels, clusters, place)
    if problem.interchangeable:
        return labels
    return _with_gamma_placed(problem, labels, clusters, are_numbered)


def _require_feasible(problem: Problem, labels: Array, clusters: list[str], place: Place) -> None:
    sizes = np.bincount(labels)
    if sizes.min() < problem.min_size:
        smallest = quoted(clusters[sizes.argmin()])
        raise InputError(f"cluster {smallest} has size {sizes.min()}, but min_size is {problem.min_size}")
    edges = problem.edges
    forbidden = np.flatnonzero(edges.infinite & (labels[edges.tails] != labels[edges.heads]))
    if len(forbidden):
        i, j, _ = edges[int(forbidden[0])]
        raise InputError(f"{place(i)} and {place(j)} name different clusters, but an infinite edge joins their values")


def _with_gamma_placed(problem: Problem, labels: Array, clusters: list[str], are_numbered: bool) -> Array:
    """Gamma weighs cluster 1. Names other than 0 and 1 do not say which that is, so they get the cheaper choice."""
    swapped = 1 - labels
    cost, swapped_cost = evaluate(problem, labels), evaluate(problem, swapped)
    if are_numbered:
        if swapped_cost < cost:
            notes.warning(
                f"gamma weighs cluster 1, as given; with 0 and 1 swapped the cost is {readable(swapped_cost)}"
            )
        return labels
    if swapped_cost == cost:
        return labels
    weighed = clusters[0] if swapped_cost < cost else clusters[1]
    notes.warning(
        f"gamma weighs cluster {quoted(weighed)}, which is the cheaper choice; the other costs"
        f" {readable(max(cost, swapped_cost))}. To choose, name the clusters 0 and 1: gamma weighs cluster 1"
    )
    return swapped if swapped_cost < cost else labels
