"""Other people's libraries as candidates.

Each call is kept as text, so that a campaign and the lines that reproduce its failure run the same code.
"""

from dataclasses import dataclass, field
from functools import cache

import numpy as np

import rangeclust as rc
from examples.objectives.k_means import k_means
from examples.objectives.k_medians import k_medians
from examples.objectives.number_partitioning import number_partitioning

minimum_cut = rc.Objective("minimum-cut", lambda values: 0, cut=True)

# What the libraries of each objective are spared. Where one's docs rule something out, none of its peers meets it.
_WITHOUT = {
    k_means.name: ("excess-k",),
    k_medians.name: ("excess-k",),
    number_partitioning.name: ("negative", "fractional"),
    minimum_cut.name: ("disconnected", "parallel", "infinite"),
}


@dataclass(frozen=True)
class Adapter:
    """`call` reads `values`, `k` and perhaps `edges`, and sets `labels`.

    `restrictions` are arguments of `Scope`. `note` is what a reader of its failures should know of its docs.
    """

    package: str
    function: str
    objective: rc.Objective
    call: str
    restrictions: dict = field(default_factory=dict)
    note: str = ""
    variant: str = ""

    @property
    def name(self):
        name = f"{self.package} `{self.function}`"
        return f"{name}, {self.variant}" if self.variant else name

    @property
    def scope(self):
        return rc.Scope(
            self.objective, floats=True, min_n=2, without=_WITHOUT[self.objective.name], **self.restrictions
        )

    def inputs(self, problem):
        """The problem in Python's own numbers, which hold it exactly."""
        number = int if "fractional" in _WITHOUT[self.objective.name] else float
        inputs = {"values": [number(value) for value in problem.values], "k": problem.k}
        if self.objective.cut:
            inputs["edges"] = [(i, j, number(weight)) for i, j, weight in problem.edges]
        return inputs

    def answer(self, problem):
        """The library's clusters, however it numbers them."""
        names = self.inputs(problem)
        exec(_compiled(f"import {self.package}\n{self.call}"), names)
        return renumbered(names["labels"])

    def __call__(self, problem):
        labels = self.answer(problem)
        return _without_empty_bins(labels, problem.k) if self.objective.name == number_partitioning.name else labels


@cache
def _compiled(source):
    return compile(source, "<adapter>", "exec")


def renumbered(labels):
    return np.unique(labels, return_inverse=True)[1].tolist()


def _without_empty_bins(labels, k):
    """Number partitioning allows an empty bin, and we do not. A number that moves there raises no largest sum."""
    labels = list(labels)
    for empty in range(max(labels) + 1, k):
        fullest = max(labels, key=labels.count)
        labels[labels.index(fullest)] = empty
    return labels


_JENKSPY = """\
breaks = jenkspy.JenksNaturalBreaks(k)
breaks.fit(values)
labels = breaks.labels_"""

_CKMEANS = """\
in_order = [c for c, cluster in enumerate(ckmeans.ckmeans(values, k)) for _ in cluster]
label_of = dict(zip(sorted(range(len(values)), key=values.__getitem__), in_order))
labels = [label_of[i] for i in range(len(values))]"""

_PRTPY = """\
algorithm, objective = prtpy.partitioning.complete_greedy, prtpy.obj.MinimizeLargestSum
bins = prtpy.partition(algorithm, k, dict(enumerate(values)), objective=objective)
labels = [c for i in range(len(values)) for c in range(k) if i in bins[c]]"""

_PRTPY_WITHOUT_ZEROS = """\
algorithm, objective = prtpy.partitioning.complete_greedy, prtpy.obj.MinimizeLargestSum
bins = prtpy.partition(algorithm, k, {i: v for i, v in enumerate(values) if v > 0}, objective=objective)
labels = [next((c for c in range(k) if i in bins[c]), 0) for i in range(len(values))]"""

_NUMBERPARTITIONING = """\
*_, best = numberpartitioning.complete_karmarkar_karp(values, k, return_indices=True)
labels = [c for i in range(len(values)) for c in range(k) if i in best.partition[c]]"""

_NETWORKX = """\
graph = networkx.Graph()
graph.add_weighted_edges_from(edges)
_, (side, _) = networkx.stoer_wagner(graph)
labels = [int(i in side) for i in range(len(values))]"""


def _fast1dkmeans_by(method):
    call = f'labels = fast1dkmeans.cluster(values, k, method="{method}")'
    return Adapter("fast1dkmeans", "cluster", k_means, call, variant=method)


_ON_RESOLUTION = "Its docs say that cost differences below a float64's resolution are lost."
_ON_ZEROS = "Its docs do not rule out a 0, but textbooks pose the problem for positive numbers. So it has two rows."

ADAPTERS = (
    Adapter("mapclassify", "FisherJenks", k_means, "labels = mapclassify.FisherJenks(values, k).yb"),
    Adapter("jenkspy", "JenksNaturalBreaks", k_means, _JENKSPY),
    Adapter("kmeans1d", "cluster", k_means, "labels = kmeans1d.cluster(values, k).clusters"),
    Adapter("fast1dkmeans", "cluster", k_means, "labels = fast1dkmeans.cluster(values, k)"),
    _fast1dkmeans_by("dynamic-programming-space"),
    _fast1dkmeans_by("dynamic-programming-kn"),
    Adapter("ckwrap", "ckmeans", k_means, "labels = ckwrap.ckmeans(values, k).labels"),
    Adapter("ckwrap", "ckmedians", k_medians, "labels = ckwrap.ckmedians(values, k).labels"),
    Adapter("ckmeans", "ckmeans", k_means, _CKMEANS, {"max_n": 255}, _ON_RESOLUTION),  # its docs allow no k above 255
    Adapter("prtpy", "complete_greedy", number_partitioning, _PRTPY, note=_ON_ZEROS),
    Adapter("prtpy", "complete_greedy", number_partitioning, _PRTPY_WITHOUT_ZEROS, variant="zeros left out"),
    # It minimizes the largest sum less the smallest, which is our objective only for two bins.
    Adapter("numberpartitioning", "complete_karmarkar_karp", number_partitioning, _NUMBERPARTITIONING, {"k": 2}),
    Adapter("networkx", "stoer_wagner", minimum_cut, _NETWORKX, {"k": 2}),
)
