"""The kernel that rules pieces out of the inner cut's set T by flows.

A piece is absorbed once it is known to lie outside every better T: one whose range and leaving edges cost less than
`best`. The outer piece is absorbed from the start. If f can flow from absorbed pieces to a target piece, a T that holds
the target and no absorbed piece has leaving edges of weight f or more, and a range no less than the target's.
So the target is absorbed too once f reaches `best` less its range.

The flow is kept from one target to the next, so most paths are short. That is sound because it starts and ends in
absorbed pieces only: as much of it enters T as leaves, and the room on the arcs into T still adds up to their weight.
"""

from typing import Any

import numpy as np

from rangeclust.fast_algorithms.kernels import helper
from rangeclust.problems.exact.arrays import Array

_NONE = -1  # in place of a piece
_PASSES = 100  # over the graph, as the budget of all searches together


def absorb(first: Array, heads: Array, weights: Array, reverse: Array, order: Array, ranges: Array, best: Any) -> Array:
    """Mark absorbed pieces, trying them in `order`, which starts with the outer one.

    Work is bounded; giving up only marks fewer.
    """
    n = len(order)
    room = weights.copy()  # how much more each arc can carry
    absorbed = np.zeros(n, np.bool_)
    absorbed[order[0]] = True
    budget = _PASSES * (n + len(heads))  # arcs that searches may still look at

    # All searches share these arrays. Each marks pieces with its own number, so nothing needs clearing.
    search = 0
    seen_in = np.zeros(n, np.int64)
    queue = np.zeros(n, np.int64)
    onward = np.zeros(n, np.int64)  # each piece's arc towards the target

    for target in order[1:]:
        needed = best - ranges[target]
        sent = [(0, best)]  # arcs and amounts; numba infers the list's type from this entry
        sent.clear()
        while needed > 0 and budget > 0:
            search += 1
            origin, looked_at = _find_path(
                first, heads, reverse, room, absorbed, target, search, seen_in, queue, onward
            )
            budget -= looked_at
            if origin == _NONE:
                break
            amount = _path_room(heads, room, onward, origin, target, needed)
            _send(heads, reverse, room, onward, origin, target, amount, sent)
            needed -= amount
        if needed <= 0:
            absorbed[target] = True
        else:  # T may hold this piece, so no flow may be left ending in it
            _take_back(reverse, room, sent)
    return absorbed


@helper
def _find_path(
    first: Array,
    heads: Array,
    reverse: Array,
    room: Array,
    absorbed: Array,
    target: int,
    search: int,
    seen_in: Array,
    queue: Array,
    onward: Array,
) -> tuple[int, int]:
    """Search breadth first, backward from `target`, for an absorbed piece that has a path with room to it.

    Return that piece or `_NONE`, and the number of arcs looked at. The path is left in `onward`.
    """
    seen_in[target] = search
    queue[0] = target
    read, written = 0, 1
    origin = _NONE
    looked_at = 0
    while read < written and origin == _NONE:
        piece = queue[read]
        read += 1
        for arc in range(first[piece], first[piece + 1]):
            looked_at += 1
            neighbour = heads[arc]
            # Flow would come from the neighbour, so it is the opposite arc that needs room.
            if seen_in[neighbour] != search and room[reverse[arc]] > 0:
                seen_in[neighbour] = search
                onward[neighbour] = reverse[arc]
                queue[written] = neighbour
                written += 1
                if absorbed[neighbour]:
                    origin = neighbour
    return origin, looked_at


@helper
def _path_room(heads: Array, room: Array, onward: Array, origin: int, target: int, needed: Any) -> Any:
    """How much of `needed` fits through every arc of the path."""
    amount = needed
    piece = origin
    while piece != target:
        arc = onward[piece]
        amount = min(amount, room[arc])
        piece = heads[arc]
    return amount


@helper
def _send(
    heads: Array,
    reverse: Array,
    room: Array,
    onward: Array,
    origin: int,
    target: int,
    amount: Any,
    sent: list[tuple[int, Any]],
) -> None:
    """Send `amount` along the path, and record it in `sent`."""
    piece = origin
    while piece != target:
        arc = onward[piece]
        room[arc] -= amount
        room[reverse[arc]] += amount  # a later path may cancel this flow
        sent.append((arc, amount))
        piece = heads[arc]


@helper
def _take_back(reverse: Array, room: Array, sent: list[tuple[int, Any]]) -> None:
    """Undo all that `_send` recorded."""
    for arc, amount in sent:
        room[arc] += amount
        room[reverse[arc]] -= amount
