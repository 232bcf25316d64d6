"""The paper's two proofs of NP-hardness, as functions that build the instance and read the answer back."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import Any

from rangeclust.problems.edges import Edges
from rangeclust.problems.evaluate import checked_labels
from rangeclust.problems.exact.numbers import to_count
from rangeclust.problems.inputs.graphs.given_edges import as_edges
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError, quoted

_MOST_NODES = 10**8  # each takes over 100 bytes


@dataclass(frozen=True)
class Reduction:
    """The first `n` labels of an optimum of `problem` solve the original question on `edges`."""

    problem: Problem
    n: int
    edges: Edges

    def cut(self, labels: Any) -> Fraction:
        """The weight that these labels cut in the original graph."""
        labels = checked_labels(self.problem, labels)
        return self.edges.weights.take(labels[self.edges.tails] != labels[self.edges.heads]).sum()


def reduce_bisection(n: int, edges: Any) -> Reduction:
    """Minimum bisection (sides differ by at most one) as a normalized range cut on 2n nodes.

    Each node has value 0 and is tied to a partner of value 2, so a side with s of the nodes costs 1/s. Moving t
    nodes off the balance costs 16t²/n³ or more. With weights divided by n⁴ times the heaviest, it saves t/n³
    at most.
    """
    graph = _finite(n, edges)
    between: defaultdict[frozenset[int], Fraction] = defaultdict(Fraction)
    for (i, j, _), weight in zip(graph, graph.weights):
        between[frozenset((i, j))] += weight
    scaled = graph.scaled(1 / (n**4 * (max([Fraction(0), *between.values()]) or Fraction(1))))
    ties = [(i, n + i, inf) for i in range(n)]
    return Reduction(Problem("normalized-range-cut", [0] * n + [2] * n, edges=[*scaled, *ties]), n, graph)


def reduce_k_cut(n: int, edges: Any, k: int) -> Reduction:
    """Minimum k-cut as a range cut whose distinct values lie too close together to matter.

    Two cuts differ by at least the weights' common unit, and all k ranges together stay below it.
    """
    graph = _finite(n, edges)
    step = Fraction(1, n * n * graph.weights.integral.denominator)
    return Reduction(Problem("range-cut", [i * step for i in range(n)], k, edges=graph), n, graph)


def _finite(n: int, edges: Any) -> Edges:
    if to_count(n, "n") < 2:
        raise InputError(f"n is {n}, but a cut needs at least 2 nodes")
    if n > _MOST_NODES:
        raise InputError(f"n is {quoted(n)}, but a reduction takes {_MOST_NODES:,} nodes at most")
    graph = as_edges(edges, n)
    if graph.infinite.any():
        raise InputError(f"edges[{graph.infinite.argmax()}] is infinite, but a reduction needs finite weights")
    return graph
