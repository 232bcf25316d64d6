"""The paper's algorithms as printed. Each has one fault, with the others repaired, so that each is judged alone."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain, combinations, pairwise
from typing import Any, TypeAlias

from rangeclust.fast_algorithms.paper.line import Line
from rangeclust.fast_algorithms.paper.max_range import greedy_cover, halves, padded
from rangeclust.fast_algorithms.paper.parametric_cut import Graph, ParametricCut
from rangeclust.fast_algorithms.paper.range_cut import crossing_intervals, nested_intervals, sorted_graph
from rangeclust.problems.evaluate import evaluate
from rangeclust.problems.problem import Problem
from rangeclust.verify.errata.interval_sweep import IntervalSweep

Loop: TypeAlias = Callable[[list[int], Graph], Iterator[tuple[int, ParametricCut]]]


def gamma_on_the_low_side(problem: Problem) -> Any:
    line = Line.of(problem)
    return min((1 - line.runs([p]) for p in range(1, problem.n)), key=lambda labels: evaluate(problem, labels))


def upper_range_from_the_split(problem: Problem) -> Any:
    line = Line.of(problem)
    alpha, (start,) = line.alpha, halves(line.alpha)[0]
    z = max(alpha[start - 1] - alpha[0], alpha[-1] - alpha[start - 1])
    return {"labels": line.runs([start]), "value": Fraction(z, line.scale)}


def _algorithm_3(problem: Problem, *, descending: bool = False, last_tried: bool = False, pad: bool = True) -> Any:
    line, k = Line.of(problem), problem.k
    if k == problem.n:  # the optimum 0, which the paper sets aside
        return line.runs(range(1, k))
    differences = sorted((b - a for a, b in combinations(line.alpha, 2)), reverse=descending)
    low, high, z = 0, len(differences) - 1, differences[0]
    while low < high:
        z = differences[middle := (low + high) // 2]
        low, high = (low, middle) if len(greedy_cover(line.alpha, z, k)) < k else (middle + 1, high)
    z = z if last_tried else differences[low]
    starts = greedy_cover(line.alpha, z, k)[: k - 1]
    return {"labels": line.runs(padded(starts, problem.n, k) if pad else starts), "value": Fraction(z, line.scale)}


def descending_ranks(problem: Problem) -> Any:
    return _algorithm_3(problem, descending=True)


def last_guess(problem: Problem) -> Any:
    return _algorithm_3(problem, last_tried=True)


def too_few_clusters(problem: Problem) -> Any:
    return _algorithm_3(problem, pad=False)


def perturbed_by_halves(problem: Problem) -> Any:
    """Of the perturbed problem's optima, the one that is best for the true problem."""
    line = Line.of(problem)
    alpha = line.alpha
    moved = [a + Fraction(1, 2 ** (i + 1)) * (alpha.count(a) > 1) for i, a in enumerate(alpha)]
    perturbed = problem.replace(values=[moved[p] for p in line.order.argsort()])
    splits = (Line.of(perturbed).runs([p]) for p in range(1, problem.n))
    return min(splits, key=lambda labels: (evaluate(perturbed, labels), evaluate(problem, labels)))


def every_tied_gap(problem: Problem) -> Any:
    line = Line.of(problem)
    gaps = [b - a for a, b in pairwise(line.alpha)]
    return line.runs([i + 1 for i, gap in enumerate(gaps) if gap >= sorted(gaps)[1 - problem.k]])


def _printed_crossing(alpha: list[int], graph: Graph) -> Iterator[tuple[int, ParametricCut]]:
    for i in range(len(alpha) - 1):
        cut = ParametricCut(graph, range(i + 1, len(alpha)))
        cut.shrink([0])
        for j in range(1, i):
            yield alpha[i] - alpha[0] + alpha[-1] - alpha[j] + cut.shrink([j]), cut


def _printed_nested(alpha: list[int], graph: Graph) -> Iterator[tuple[int, ParametricCut]]:
    for i in range(1, len(alpha) - 1):
        cut = ParametricCut(graph, [0, *range(i + 1, len(alpha))])
        cut.shrink([i])
        for j in range(2, i + 1):
            yield alpha[-1] - alpha[0] + alpha[i] - alpha[j] + cut.shrink([j - 1]), cut


def _algorithm_1(problem: Problem, *loops: Loop) -> Any:
    line = Line.of(problem)
    graph, _ = sorted_graph(problem, line)
    found = [(cost, cut.source_side()) for cost, cut in chain(*(loop(line.alpha, graph) for loop in loops))]
    return line.labels(min(found)[1]) if found else None


def printed_first_loop(problem: Problem) -> Any:
    """Two nodes get their one partition, which the printed loops miss too: a fairer test has three."""
    return [0, 1] if problem.n == 2 else _algorithm_1(problem, _printed_crossing, nested_intervals)


def printed_second_loop(problem: Problem) -> Any:
    return _algorithm_1(problem, crossing_intervals, _printed_nested)


def unconfined_k_cut(problem: Problem) -> Any:
    """Seeds are pinned, and the k-cut places every other node freely. Scored as in Algorithm 1."""
    line = Line.of(problem)
    graph, infinity = sorted_graph(problem, line)
    search = IntervalSweep(line.alpha, graph, problem.k, infinity)
    search.sweep({}, frozenset(), 0, 0)
    return search.labels and line.labels(search.labels)
