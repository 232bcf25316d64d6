"""A minimum cut that is kept up to date while nodes are shrunk into the source.

This is first-in-first-out push-relabel with the gap heuristic. A shrink keeps the preflow and the distance
labels, which only ever rise, so a whole sequence of shrinks costs what one flow does: O(n³).
"""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from rangeclust.runtime.deadline import Deadline

Graph: TypeAlias = list[dict[int, int]]  # graph[u][v] is the weight of the edge u–v, in both directions


def _drained(queue: deque[int]) -> Iterator[int]:
    """First in, first out, while the queue may still grow."""
    while queue:
        yield queue.popleft()


class ParametricCut:
    def __init__(self, graph: Graph, sinks: Iterable[int], deadline: Deadline | None = None) -> None:
        """Any step raises `OutOfTime` once the deadline has passed, and the cut is then of no use."""
        self._watching = (deadline or Deadline()).watching
        self.n = len(graph)
        self.residual = [dict(row) for row in self._watching(graph)]
        self.sinks = set(sinks)
        self.capacity = 0  # of the minimum cut, which is the flow that has reached the sinks
        self._neighbours = [list(row) for row in self._watching(graph)]
        self._current = [0] * self.n
        self._excess = [0] * self.n
        self._label = self._distances()
        self._level: list[set[int]] = [set() for _ in self._watching(range(self.n + 1))]
        for node, label in self._watching(enumerate(self._label)):
            self._level[label].add(node)
        self._active: deque[int] = deque()

    def shrink(self, nodes: Iterable[int]) -> int:
        """Make these nodes part of the source, and return the capacity of the new minimum cut."""
        nodes = list(nodes)
        for node in self._watching(nodes):
            self._move(node, self.n)
        for node in self._watching(nodes):
            for neighbour, room in self.residual[node].items():
                if room and self._label[neighbour] < self.n:
                    self._push(node, neighbour, room)
        for node in self._watching(_drained(self._active)):
            self._discharge(node)
        return self.capacity

    def source_side(self) -> list[bool]:
        """The largest source side of a minimum cut: the nodes with no residual path to a sink."""
        return [distance == self.n for distance in self._distances()]

    def _distances(self) -> list[int]:
        distance = [0 if node in self.sinks else self.n for node in range(self.n)]
        queue = deque(self.sinks)
        for node in self._watching(_drained(queue)):
            for neighbour in self.residual[node]:
                if distance[neighbour] == self.n and self.residual[neighbour][node]:
                    distance[neighbour] = distance[node] + 1
                    queue.append(neighbour)
        return distance

    def _push(self, tail: int, head: int, amount: int) -> None:
        self.residual[tail][head] -= amount
        self.residual[head][tail] += amount
        self._excess[tail] -= amount
        if head in self.sinks:
            self.capacity += amount
            return
        if not self._excess[head]:
            self._active.append(head)
        self._excess[head] += amount

    def _discharge(self, node: int) -> None:
        label, room, neighbours = self._label, self.residual[node], self._neighbours[node]
        while self._excess[node] and label[node] < self.n:
            if self._current[node] == len(neighbours):
                self._current[node] = 0
                self._move(node, min((label[v] + 1 for v in neighbours if room[v]), default=self.n))
            elif room[v := neighbours[self._current[node]]] and label[node] == label[v] + 1:
                self._push(node, v, min(self._excess[node], room[v]))
            else:
                self._current[node] += 1

    def _move(self, node: int, label: int) -> None:
        old, label = self._label[node], min(label, self.n)
        self._level[old].remove(node)
        self._level[label].add(node)
        self._label[node] = label
        if not self._level[old]:  # the gap heuristic: nothing above an empty level can reach a sink any more
            for above in range(old + 1, self.n):
                if not self._level[above]:
                    break
                for stranded in self._level[above]:
                    self._label[stranded] = self.n
                self._level[self.n] |= self._level[above]
                self._level[above] = set()
