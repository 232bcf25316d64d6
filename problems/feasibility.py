"""Whether any partition fits. With a least size and infinite edges that is bin covering, which is NP-hard."""

import heapq

import numpy as np

from rangeclust.problems.pieces import components
from rangeclust.problems.problem import Problem
from rangeclust.runtime.printing import first_few


def _piece_sizes(problem: Problem) -> list[int]:
    """The largest first."""
    edges = problem.edges
    piece_of = components(problem.n, edges.tails[edges.infinite], edges.heads[edges.infinite])
    return sorted(np.bincount(piece_of).tolist(), reverse=True)


def surely_feasible(problem: Problem) -> bool:
    """Whether giving each piece, from the largest down, to the smallest cluster makes a partition.

    With no least size, or no infinite edge, a no is certain too.
    """
    if not problem.edges.infinite.any():
        return problem.n >= problem.k * problem.min_size
    clusters = [0] * problem.k
    for size in _piece_sizes(problem):
        heapq.heapreplace(clusters, clusters[0] + size)
    return clusters[0] >= problem.min_size


def why_infeasible(problem: Problem) -> str:
    """For a problem that a method has found to have no partition."""
    clusters = "1 cluster" if problem.k == 1 else f"{problem.k} clusters"
    wanted = f"{clusters} of {problem.min_size:,} values or more"
    if problem.n < problem.k * problem.min_size:
        return f"it takes {problem.k * problem.min_size:,} values to make {wanted}, but there are {problem.n:,}"
    shown = first_few(map(str, _piece_sizes(problem)), 10)
    return f"infinite edges tie the values into pieces of sizes {shown}, which cannot make {wanted}"
