"""A maximum flow between two sides, kept up to date while nodes are pinned to either.

A flow stays a flow when a node is pinned, and every new augmenting path ends at that node. The shortest is taken
first, as by Edmonds and Karp, so the number of paths does not depend on the weights.
"""

from collections import deque
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from rangeclust.runtime.deadline import Deadline

Positions: TypeAlias = tuple[int, ...]  # nodes by their place in the sorted order, ascending
DirectedEdge: TypeAlias = tuple[int, int]
Subgraph: TypeAlias = dict[int, dict[int, int]]  # graph[u][v] is the weight of the edge u–v, in both directions

SOURCE, SINK = 1, -1


def induced(graph: Subgraph, nodes: Positions, deadline: Deadline) -> Subgraph:
    kept = set(nodes)
    return {u: {v: weight for v, weight in graph[u].items() if v in kept} for u in deadline.watching(nodes)}


@dataclass
class AugmentingFlow:
    """No bipartition that keeps the pinned nodes on their sides cuts less than `value`."""

    graph: Subgraph
    deadline: Deadline
    side: dict[int, int]  # of each pinned node
    sent: dict[DirectedEdge, int] = field(default_factory=dict)  # sent[u, v] = −sent[v, u]
    value: int = 0

    @classmethod
    def out_of(cls, sources: Iterable[int], graph: Subgraph, deadline: Deadline) -> "AugmentingFlow":
        return cls(graph, deadline, dict.fromkeys(sources, SOURCE))

    def pinned(self, nodes: Collection[int], side: int, limit: float) -> "AugmentingFlow | None":
        """The maximum flow with these nodes on this side too, or None if it reaches the limit."""
        sides = self.side | dict.fromkeys(nodes, side)
        flow = AugmentingFlow(self.graph, self.deadline, sides, dict(self.sent), self.value)
        for path in flow._augmenting_paths(nodes, side):
            flow._fill(path, side)
            if flow.value >= limit:
                return None
        return flow if flow.value < limit else None

    def nodes_on(self, side: int) -> Positions:
        return tuple(node for node in self.graph if self.side.get(node) == side)

    def reach(self, node: int) -> set[int]:
        """The side of a minimum cut that holds this node, if no other is pinned to that side."""
        return set(self._search(node)[0])

    def _augmenting_paths(self, nodes: Collection[int], side: int) -> Iterator[list[DirectedEdge]]:
        """Paths from these nodes to the other side. Single edges come first, since they take no search."""
        self.deadline.check()
        for u in self.deadline.watching(nodes):
            yield from ([(u, v)] for v in self.graph[u] if self.side.get(v) == -side)
        for start in nodes:
            while True:
                parent, node = self._search(start)
                if node is None:
                    break
                path = []
                while node != start:
                    path.append((parent[node], node))
                    node = parent[node]
                yield path

    def _search(self, start: int) -> tuple[dict[int, int], int | None]:
        """Breadth first through edges with room: each node's parent, and the node met on the other side, if any."""
        self.deadline.check()
        own = self.side[start]  # also the sign of the flow, as seen from the start
        parent, queue = {start: start}, deque([start])
        while queue:
            u = queue.popleft()
            for v, weight in self.graph[u].items():
                if v in parent or self.side.get(v) == own or own * self.sent.get((u, v), 0) == weight:
                    continue
                parent[v] = u
                if v in self.side:
                    return parent, v
                queue.append(v)
        return parent, None

    def _fill(self, path: list[DirectedEdge], sign: int) -> None:
        amount = min(self.graph[u][v] - sign * self.sent.get((u, v), 0) for u, v in path)
        for u, v in path:
            self.sent[u, v] = self.sent.get((u, v), 0) + sign * amount
            self.sent[v, u] = -self.sent[u, v]
        self.value += amount
