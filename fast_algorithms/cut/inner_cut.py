"""The set T that avoids one piece and minimizes h(T) = range(T) + the weight of its leaving edges.

This is Nagamochi and Ibaraki's minimum cut with ranges added: order the pieces by how tightly each is attached
to those before it, and merge neighbours in that order which no better T can part.
"""

import heapq
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rangeclust.fast_algorithms.adjacency import Adjacency, adjacency
from rangeclust.fast_algorithms.kernels import forced, runner
from rangeclust.problems.deadline import Deadline
from rangeclust.problems.exact_array import Array
from rangeclust.problems.pieces import Pieces

_LARGE = 20_000  # arcs, over all rounds so far


@dataclass
class InnerCut:
    """`inside` marks the values of the best T found, if one has h(T) = `best` below the bound first given."""

    pieces: Pieces
    outer: int
    best: int
    inside: Array | None = None
    _work: int = field(default=0, init=False)

    def search(self, deadline: Deadline) -> None:
        rounds, flows_due = 0, 0 if forced() else 1
        while len(self.pieces) > 1 and self.best > 0:
            deadline.check()
            graph, order, joined = self.ordered()
            group = self.groups(order, joined)
            # Uniform cycles and tori lose one piece a round; flows then do much better.
            if rounds >= flows_due and (forced() or group.max() > 0.8 * len(group)):
                absorb = runner(_absorb, large=self._work > _LARGE, fits=graph.weights.dtype != object)
                absorbed = absorb(*graph, order, self.pieces.greatest - self.pieces.least, self.best)
                group[np.isin(group, group[absorbed])] = 0
                group = np.unique(group, return_inverse=True)[1]
                flows_due = rounds + 1 if absorbed.mean() > 0.2 else 2 * rounds + 1
            self.merge(group)
            rounds += 1

    def ordered(self) -> tuple[Adjacency, Array, Array]:
        """Try each piece as T. Return the graph, the order, and which entries may join the one before."""
        pieces, graph = self.pieces, adjacency(self.pieces)
        alone = pieces.alone()
        alone[self.outer] = self.best
        if alone[cheapest := alone.argmin()] < self.best:
            self.best, self.inside = int(alone[cheapest]), pieces.of == cheapest
        self._work += len(graph.heads) + len(pieces)
        attach = runner(_attachment_order, large=self._work > _LARGE, fits=graph.weights.dtype != object)
        return graph, *attach(*graph[:3], pieces.greatest - pieces.least, self.outer, self.best)

    @staticmethod
    def groups(order: Array, joined: Array) -> Array:
        group = np.empty(len(order), np.int64)
        group[order] = np.cumsum(~joined) - 1
        return group

    def merge(self, group: Array) -> None:
        self.pieces, self.outer = self.pieces.merged(group), 0


def _attachment_order(
    first: Array, heads: Array, weights: Array, keys: Array, start: int, best: Any
) -> tuple[Array, Array]:
    """Always take the largest key: range plus weight to those taken. Keys from `best` up count as equal."""
    n = len(keys)
    order, joined, queued = np.zeros(n, np.int64), np.zeros(n, np.bool_), np.zeros(n, np.bool_)
    heap = [(-keys[v], v) for v in range(n)]
    heapq.heapify(heap)
    order[0], queued[start], count = start, True, 1
    for taken in range(n):
        while count == taken:  # nothing has reached `best`, so the heap decides
            v = heapq.heappop(heap)[1]
            if not queued[v]:
                order[count], joined[count], queued[v] = v, keys[v] >= best, True
                count += 1
        for a in range(first[order[taken]], first[order[taken] + 1]):
            v = heads[a]
            if not queued[v]:
                keys[v] += weights[a]
                if keys[v] >= best:
                    order[count], joined[count], queued[v] = v, True, True
                    count += 1
                else:
                    heapq.heappush(heap, (-keys[v], v))
    return order, joined


def _absorb(first: Array, heads: Array, weights: Array, reverse: Array, order: Array, spans: Array, best: Any) -> Array:
    """Mark the pieces that no better T holds, since `best` less their range can flow to them from marked ones.

    The flow is kept from piece to piece, so most paths are short. Work is bounded; giving up only marks fewer.
    """
    n = len(order)
    room, absorbed = weights.copy(), np.zeros(n, np.bool_)
    seen, via, queue = np.zeros(n, np.int64), np.zeros(n, np.int64), np.zeros(n, np.int64)
    absorbed[order[0]] = True
    searches, budget = 0, 100 * (n + len(heads))
    for target in order[1:]:
        needed, undo = best - spans[target], [(0, best)][:0]
        while needed > 0 and budget > 0:
            searches += 1
            queue[0], seen[target], read, written, found = target, searches, 0, 1, -1
            while read < written and found < 0:
                for a in range(first[queue[read]], first[queue[read] + 1]):
                    v, budget = heads[a], budget - 1
                    if seen[v] != searches and room[reverse[a]] > 0:
                        seen[v], via[v], queue[written], written = searches, reverse[a], v, written + 1
                        found = v if absorbed[v] else found
                read += 1
            if found < 0:
                break
            amount, v = needed, found
            while v != target:
                amount, v = min(amount, room[via[v]]), heads[via[v]]
            while found != target:
                room[via[found]] -= amount
                room[reverse[via[found]]] += amount
                undo.append((via[found], amount))
                found = heads[via[found]]
            needed -= amount
        absorbed[target] = needed <= 0
        for arc, amount in undo if needed > 0 else undo[:0]:
            room[arc] += amount
            room[reverse[arc]] -= amount
    return absorbed
