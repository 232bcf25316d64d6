"""Whether any partition fits. With a least size and infinite edges that is bin covering, which is NP-hard."""

import heapq

import numpy as np

from rangeclust.problems.pieces import components
from rangeclust.problems.problem import Problem


def _piece_sizes(problem: Problem) -> list[int]:
    edges = problem.edges
    return list(np.bincount(components(problem.n, edges.tails[edges.infinite], edges.heads[edges.infinite])).tolist())


def surely_feasible(problem: Problem) -> bool:
    """Whether giving each piece, from the largest down, to the smallest cluster makes a partition.

    With no least size, or no infinite edge, a no is certain too.
    """
    if not problem.edges.infinite.any():
        return problem.n >= problem.k * problem.min_size
    clusters = [0] * problem.k
    for size in sorted(_piece_sizes(problem), reverse=True):
        heapq.heapreplace(clusters, clusters[0] + size)
    return clusters[0] >= problem.min_size


def why_infeasible(problem: Problem) -> str:
    """For a problem that a method has found to have no partition."""
    wanted = f"{problem.k} cluster{'s' * (problem.k > 1)} of {problem.min_size:,} values or more"
    if problem.n < problem.k * problem.min_size:
        return f"it takes {problem.k * problem.min_size:,} values to make {wanted}, but there are {problem.n:,}"
    sizes = sorted(_piece_sizes(problem), reverse=True)
    shown = ", ".join(map(str, sizes[:10])) + ", …" * (len(sizes) > 10)
    return f"infinite edges tie the values into pieces of sizes {shown}, which cannot make {wanted}"
