"""The kernel that orders pieces by how tightly each is attached to those before it.

A piece's key is its range plus the weight of its edges to the pieces before it, and the next piece always has the
largest key. By the lemma in docs/algorithms.md, a set T that parts a piece from the one before costs at least that
piece's key. So once a key reaches `best`, the least cost so far, the two may merge.
"""

import heapq
from typing import Any

import numpy as np

from rangeclust.fast_algorithms.kernels import helper
from rangeclust.problems.exact.arrays import Array


def attachment_order(
    first: Array, heads: Array, weights: Array, keys: Array, start: int, best: Any
) -> tuple[Array, Array]:
    """The pieces in order from `start`, and for each position whether its piece may join the one before.

    `keys` holds the ranges at first, and is overwritten. Keys from `best` up count as equal, so a piece that
    gets there takes the next free position at once, and skips the heap.
    """
    n = len(keys)
    order = np.zeros(n, np.int64)
    joined = np.zeros(n, np.bool_)
    placed = np.zeros(n, np.bool_)
    heap = [(-keys[piece], piece) for piece in range(n)]  # negated, since heapq pops the least
    heapq.heapify(heap)

    order[0] = start
    placed[start] = True
    free = 1  # the first position without a piece
    for position in range(n):
        if position == free:  # no edge has lifted a waiting piece to `best`, so the heap decides
            piece = _pop_largest(heap, placed)
            order[free] = piece
            joined[free] = keys[piece] >= best  # its range alone may be enough
            placed[piece] = True
            free += 1
        piece = order[position]
        for arc in range(first[piece], first[piece + 1]):
            neighbour = heads[arc]
            if placed[neighbour]:
                continue
            keys[neighbour] += weights[arc]
            if keys[neighbour] >= best:
                order[free] = neighbour
                joined[free] = True
                placed[neighbour] = True
                free += 1
            else:
                heapq.heappush(heap, (-keys[neighbour], neighbour))
    return order, joined


@helper
def _pop_largest(heap: list[tuple[Any, int]], placed: Array) -> int:
    """The piece of the largest key that is not yet placed.

    A piece has an entry for each key that it has had. Keys only grow, so its newest entry comes out first.
    """
    while True:
        piece = heapq.heappop(heap)[1]
        if not placed[piece]:
            return piece
