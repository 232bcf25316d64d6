"""What rangeclust is measured beside."""

import numba
import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow


@numba.njit
def plain_recursion(values, k):
    """Normalized range sum with f = size, in floats, with no pruning."""
    alpha = np.sort(values)
    rate = 1 / np.arange(1, len(alpha) + 1)
    cost = (alpha - alpha[0]) * rate
    for j in range(1, k):
        for last in range(len(alpha) - 1, j - 1, -1):
            best = np.inf
            for first in range(j, last + 1):
                best = min(best, cost[first - 1] + (alpha[last] - alpha[first]) * rate[last - first])
            cost[last] = best
    return cost[-1]


def bare_flow(values, edges):
    """A function that runs SimpleMaxFlow once on the network that parts the extremes. Building it is not timed."""
    levels, rank = np.unique(values, return_inverse=True)
    n, gaps, s, t = len(values), np.diff(levels), values.argmin(), values.argmax()
    a, b = n + np.arange(len(gaps)), n + len(gaps) + np.arange(len(gaps))
    high, low, endless = np.flatnonzero(rank > 0), np.flatnonzero(rank < len(gaps)), 2 * gaps.sum() + 1
    arcs = [
        (edges[:, 0], edges[:, 1], edges[:, 2]),
        (edges[:, 1], edges[:, 0], edges[:, 2]),
        (high, a[rank[high] - 1], 100 * endless),
        (a[1:], a[:-1], 100 * endless),
        (a, t, gaps),
        (b[rank[low]], low, 100 * endless),
        (b[1:], b[:-1], 100 * endless),
        (s, b, gaps),
    ]
    tails, heads, capacities = map(np.concatenate, zip(*(np.broadcast_arrays(*arc) for arc in arcs)))
    tails, heads = tails.astype(np.int32), heads.astype(np.int32)

    def run():
        solver = SimpleMaxFlow()
        solver.add_arcs_with_capacity(tails, heads, capacities)
        assert solver.solve(s, t) == solver.OPTIMAL
        return solver.optimal_flow()

    return run
