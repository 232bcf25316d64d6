"""Shrinking a large failing instance, by a few cuts on whole arrays. Trying each value in turn would take too long."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from rangeclust.problems.edges import Edges
from rangeclust.problems.exact.arrays import Array, ExactArray, packed
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InputError

_MOST_NUMBERS = 24, 80  # values and edges that the step-by-step shrinker can afford
_WINDOWS = 10  # that are tried for each length


def is_large(problem: Problem) -> bool:
    return problem.n > _MOST_NUMBERS[0] or len(problem.edges) > _MOST_NUMBERS[1]


def shrunk_in_bulk(problem: Problem, fails: Callable[[Problem], bool], deadline: Deadline) -> Problem:
    """A smaller instance that fails. It stops when the instance is no longer large, or no cut helps."""
    before = None
    while before is not problem:
        before = problem
        for cuts, count in _PASSES:
            length = 1 << count(problem).bit_length()
            while length and is_large(problem) and not deadline.expired():
                smaller = _first_failing(cuts(problem, length), fails, deadline) if length <= count(problem) else None
                if smaller is None:
                    length //= 2
                else:
                    problem = smaller
    if is_large(problem):
        for simplify in (_from_zero, _ranked, _sorted, _unit_weights):
            problem = _first_failing(simplify(problem), fails, deadline) or problem
    return problem


def _first_failing(problems: Iterator[Problem], fails: Callable[[Problem], bool], deadline: Deadline) -> Problem | None:
    for problem in problems:
        if deadline.expired():
            break
        if fails(problem):
            return problem
    return None


def _inner_starts(count: int, length: int) -> list[int]:
    return sorted({*np.linspace(0, count - length, _WINDOWS + 2).astype(int).tolist()[1:-1]})


def _keeping(problem: Problem, kept: Array) -> Iterator[Problem]:
    """Only these nodes, in this order; with k as it is, or less by as many as have gone."""
    place = np.full(problem.n, -1)
    place[kept] = np.arange(len(kept))
    edges = problem.edges.take((place[problem.edges.tails] >= 0) & (place[problem.edges.heads] >= 0))
    edges = Edges(place[edges.tails], place[edges.heads], edges.weights, edges.infinite)
    fewer_clusters = problem.k - (problem.n - len(kept))
    for k in dict.fromkeys([problem.k, fewer_clusters if fewer_clusters > 1 else problem.k]):
        try:
            yield problem.replace(values=problem.values.take(kept), edges=edges, k=k)
        except InputError:  # such as k above the nodes that are left
            continue


def _without_window(problem: Problem, length: int, starts: list[int]) -> Iterator[Problem]:
    """A window of the values in ascending order goes, or one of the values as they are listed."""
    ascending = np.argsort(problem.values.data, kind="stable")
    listed = np.arange(problem.n)
    for start in starts:
        for order in [ascending] if (ascending == listed).all() else [ascending, listed]:
            yield from _keeping(problem, np.delete(listed, order[start : start + length]))


def _shorter_ends(problem: Problem, length: int) -> Iterator[Problem]:
    yield from _without_window(problem, length, [problem.n - length, 0])


def _shorter_middle(problem: Problem, length: int) -> Iterator[Problem]:
    evenly_spread = np.linspace(0, problem.n - 1, length + 2).astype(int)[1:-1]
    yield from _keeping(problem, np.delete(np.arange(problem.n), evenly_spread))
    yield from _without_window(problem, length, _inner_starts(problem.n, length))


def _fewer_clusters(problem: Problem, length: int) -> Iterator[Problem]:
    has_table = problem.normalizer is not None and not isinstance(problem.normalizer.spec, str)
    try:
        yield problem.replace(k=problem.k - length)
    except InputError:  # k is fixed, or the table has become too short
        if has_table:
            yield problem.replace(k=problem.k - length, normalizer="size")


def _lesser_min_size(problem: Problem, length: int) -> Iterator[Problem]:
    yield problem.replace(min_size=problem.min_size - length)


def _fewer_edges(problem: Problem, length: int) -> Iterator[Problem]:
    count = len(problem.edges)
    for start in dict.fromkeys([count - length, 0, *_inner_starts(count, length)]):
        yield problem.replace(edges=problem.edges.take(np.delete(np.arange(count), slice(start, start + length))))


def _from_zero(problem: Problem) -> Iterator[Problem]:
    numbers = problem.integers
    edges = replace(problem.edges, weights=ExactArray(numbers.weights.copy()))
    yield problem.replace(values=ExactArray(numbers.values.copy()), edges=edges)


def _ranked(problem: Problem) -> Iterator[Problem]:
    """Each gap becomes its rank among the gaps, which keeps the widest ones widest."""
    levels, level_of = np.unique(problem.integers.values, return_inverse=True)
    gap_ranks = np.unique(np.diff(levels), return_inverse=True)[1] + 1
    yield problem.replace(values=level_of)
    yield problem.replace(values=packed(np.append(0, np.cumsum(gap_ranks)))[level_of])


def _sorted(problem: Problem) -> Iterator[Problem]:
    yield from _keeping(problem, np.argsort(problem.values.data, kind="stable"))


def _unit_weights(problem: Problem) -> Iterator[Problem]:
    if len(problem.edges):
        ones = ExactArray((~problem.edges.infinite).astype(np.int64))
        yield problem.replace(edges=replace(problem.edges, weights=ones))


# Each kind of cut, and how many things it could remove.
_PASSES: list[tuple[Callable[[Problem, int], Iterator[Problem]], Callable[[Problem], int]]] = [
    (_shorter_ends, lambda problem: problem.n - 1),
    (_fewer_clusters, lambda problem: problem.k - 1),
    (_lesser_min_size, lambda problem: problem.min_size - 1),
    (_shorter_middle, lambda problem: problem.n - 2),
    (_fewer_edges, lambda problem: len(problem.edges)),
]
