"""A bound on the weight that leaves one cluster.

Take any flow within the capacities; it need not be conserved. What leaves a set of pieces is at least the sum of its
members' net outflows. So a flow stays valid whatever the labels are, and is never copied or undone.
"""

import numpy as np

from rangeclust.fast_algorithms.kernels import helper
from rangeclust.fast_algorithms.search.contraction import Network
from rangeclust.problems.exact.arrays import Array

_INFINITE = 2**62


@helper
def route(network: Network, labels: Array, c: int, supply: int, flow: Array, outflow: Array, side: Array) -> int:
    """Change the flow so that cluster c sends all it can, and each free piece sends `supply` for each unit of its size.

    The other clusters take in any amount. Afterwards `side` marks a set that holds cluster c, avoids the others, and
    has the least leaving weight less `supply` times its size. This is push-relabel. Return the number of its passes.
    """
    n = len(labels)
    surplus, height, queue = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    for v in range(n):
        if labels[v] < 0:
            wanted = float(supply) * network.sizes[v]  # in a float, which cannot wrap
            surplus[v] = int(min(max(wanted, -_INFINITE / 2), _INFINITE / 2)) - outflow[v]
        else:
            surplus[v] = _INFINITE if labels[v] == c else -_INFINITE
    passes = 1
    _measure(network, flow, surplus, height, queue)
    while _discharge(network, flow, outflow, surplus, height, queue):
        _measure(network, flow, surplus, height, queue)
        passes += 1
    for v in range(n):
        side[v] = height[v] == n
    return passes


@helper
def _measure(network: Network, flow: Array, surplus: Array, height: Array, queue: Array) -> None:
    """Set each height to the distance to a piece that can take in more, or to n if there is no way."""
    first, heads, capacity = network.first, network.heads, network.capacity
    n, start, end = len(surplus), 0, 0
    for v in range(n):
        height[v] = n
        if surplus[v] < 0:
            height[v], queue[end] = 0, v
            end += 1
    while start < end:
        v = queue[start]
        start += 1
        for a in range(first[v], first[v + 1]):
            w = heads[a]
            if height[w] == n and flow[a] > -capacity[a]:
                height[w], queue[end] = height[v] + 1, w
                end += 1


@helper
def _discharge(network: Network, flow: Array, outflow: Array, surplus: Array, height: Array, queue: Array) -> bool:
    """Push surplus downhill, first in first out, until the heights are stale. Return whether there was any."""
    first, heads, capacity, reverse = network.first, network.heads, network.capacity, network.reverse
    n, start, waiting = len(surplus), 0, 0
    for v in range(n):
        if surplus[v] > 0 and height[v] < n:
            queue[waiting] = v
            waiting += 1
    had_any, lifts_left = waiting > 0, n
    while waiting and lifts_left:
        v = queue[start]
        start, waiting = _next(start, n), waiting - 1
        lowest = n
        for a in range(first[v], first[v + 1]):
            w, room = heads[a], capacity[a] - flow[a]
            if room > 0 and height[w] >= height[v]:
                lowest = min(lowest, height[w])
            elif room > 0:
                amount = min(surplus[v], room)
                flow[a] += amount
                flow[reverse[a]] -= amount
                outflow[v] += amount
                outflow[w] -= amount
                surplus[v] -= amount
                surplus[w] += amount
                if 0 < surplus[w] <= amount:
                    queue[_next(start + waiting - 1, n)] = w
                    waiting += 1
                if surplus[v] == 0:
                    break
        if surplus[v] > 0:
            height[v], lifts_left = min(lowest + 1, n), lifts_left - 1
            if height[v] < n:
                queue[_next(start + waiting - 1, n)] = v
                waiting += 1
    return had_any


@helper
def _next(place: int, n: int) -> int:
    """The following place in a ring of n."""
    return place + 1 if place + 1 < n else place + 1 - n


@helper
def leaving_by_size(sizes: Array, labels: Array, c: int, outflow: Array, sign: int, low: int, weights: Array) -> None:
    """Fill `weights` with the bound for the sizes from `low`. The flow runs backwards if `sign` is −1.

    A free piece's outflow is spread over the units of its size, and the cluster takes the cheapest units.
    """
    paid, size, count = 0, 0, 0
    shares = np.empty(sizes.sum(), np.int64)
    for v in range(len(labels)):
        if labels[v] == c:
            paid += sign * outflow[v]
            size += sizes[v]
        elif labels[v] < 0:
            for _ in range(sizes[v]):
                shares[count] = sign * outflow[v] // sizes[v]
                count += 1
    ascending = np.sort(shares[:count])
    for taken in range(low - size + len(weights)):
        if size + taken >= low:
            weights[size + taken - low] = paid
        if taken < count:
            paid += ascending[taken]
