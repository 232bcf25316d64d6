"""Range cut for k=2: Algorithm 1, which takes 2n parametric cuts."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from rangeclust.fast_algorithms.paper.line import Line
from rangeclust.fast_algorithms.paper.parametric_cut import Graph, ParametricCut
from rangeclust.problems.exact.arrays import total
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import INFEASIBLE, TIME_LIMIT, Claim
from rangeclust.runtime.deadline import Deadline, OutOfTime


def sorted_graph(problem: Problem, line: Line, deadline: Deadline | None = None) -> tuple[Graph, int]:
    """The graph on sorted positions, and the weight that stands for infinity: more than any finite cost."""
    watching = (deadline or Deadline()).watching
    weights, edges = problem.integers.weights, problem.edges
    infinity = total(weights) + problem.k * (line.alpha[-1] - line.alpha[0]) + 1
    position = np.argsort(line.order)
    graph: Graph = [{} for _ in watching(line.alpha)]
    ends = zip(position[edges.tails].tolist(), position[edges.heads].tolist())
    for (u, v), weight, infinite in watching(zip(ends, weights.tolist(), edges.infinite.tolist())):
        graph[u][v] = graph[v][u] = graph[u].get(v, 0) + (infinity if infinite else weight)
    return graph, infinity


def crossing_intervals(
    alpha: list[int], graph: Graph, deadline: Deadline | None = None
) -> Iterator[tuple[int, ParametricCut]]:
    """The first loop: [alpha[0], alpha[i]] and [alpha[j], alpha[-1]], each with its cost and its cut.

    Repair: j runs on to i + 1, where the intervals are disjoint, and only the nodes before j join the source.
    """
    n = len(alpha)
    for i in range(n - 1):
        cut = ParametricCut(graph, sinks=range(i + 1, n), deadline=deadline)
        for j in range(1, i + 2):
            yield alpha[i] - alpha[0] + alpha[-1] - alpha[j] + cut.shrink([j - 1]), cut


def nested_intervals(
    alpha: list[int], graph: Graph, deadline: Deadline | None = None
) -> Iterator[tuple[int, ParametricCut]]:
    """The second loop: [alpha[j], alpha[i]] inside [alpha[0], alpha[-1]].

    Repair: j starts at the second node, and the nodes before it join the outer cluster, here the source.
    """
    n = len(alpha)
    for i in range(1, n - 1):
        cut = ParametricCut(graph, sinks=[i], deadline=deadline)
        cut.shrink(range(i + 1, n))
        for j in range(1, i + 1):
            yield alpha[-1] - alpha[0] + alpha[i] - alpha[j] + cut.shrink([j - 1]), cut


def algorithm_1(problem: Problem, deadline: Deadline) -> Claim:
    line = Line.of(problem)
    labels = None
    try:
        graph, best = sorted_graph(problem, line, deadline)
        for loop in (crossing_intervals, nested_intervals):
            for cost, cut in loop(line.alpha, graph, deadline):
                if cost < best:
                    best, labels = cost, line.labels(cut.source_side())
                deadline.check()
    except OutOfTime:
        return Claim(labels, Fraction(0), TIME_LIMIT)
    return INFEASIBLE if labels is None else Claim(labels, Fraction(best, line.scale))
