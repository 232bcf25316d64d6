"""The paper's outline of range cut for fixed k: every configuration of k intervals, and a k-cut for each."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import TypeAlias

from rangeclust.fast_algorithms.paper.parametric_cut import Graph, ParametricCut

Options: TypeAlias = dict[int, frozenset[int]]  # the clusters that each node may join; a seed has one


@dataclass
class IntervalSweep:
    alpha: list[int]
    graph: Graph
    k: int
    best: int
    labels: list[int] | None = None

    def sweep(self, options: Options, unclosed: frozenset[int], begun: int, spent: int) -> None:
        """Give the next node each role in turn: an interval's both ends, its start, its end, or no end.

        `spent` counts the intervals' lengths so far, and the edges that must be cut whatever follows.
        """
        p, n = len(options), len(self.alpha)
        if spent >= self.best or len(unclosed) + self.k - begun > n - p:
            return
        if p == n:
            self.score(options, spent - self.forced(options))
            return
        spent += len(unclosed) * (self.alpha[p] - self.alpha[p - 1])
        roles = [(unclosed, unclosed, begun)] if unclosed else []
        roles += [(frozenset([c]), unclosed - {c}, begun) for c in sorted(unclosed)]
        if begun < self.k:
            new = frozenset([begun])
            roles += [(new, unclosed, begun + 1), (new, unclosed | new, begun + 1)]
        for role, still_open, count in roles:
            mine = self.choices(role)
            lost = sum(w for q, w in self.graph[p].items() if q < p and not mine & options[q])
            self.sweep({**options, p: mine}, still_open, count, spent + lost)

    def choices(self, holding: frozenset[int]) -> frozenset[int]:
        """The clusters open to a node. The fault: one that two intervals hold may join any cluster at all."""
        return holding if len(holding) == 1 else frozenset(range(self.k))

    def forced(self, options: Options) -> int:
        return sum(w for u in options for v, w in self.graph[u].items() if v < u and not options[u] & options[v])

    def score(self, options: Options, lengths: int) -> None:
        for cut, labels in self.k_cuts(options, frozenset(range(self.k))):
            if lengths + cut < self.best:
                self.best, self.labels = lengths + cut, [labels[p] for p in range(len(labels))]

    def k_cuts(self, options: Options, clusters: frozenset[int]) -> Iterator[tuple[int, dict[int, int]]]:
        """Goldschmidt–Hochbaum: split off each candidate for one cluster, and recurse on the rest."""
        if len(clusters) == 1:
            yield 0, dict.fromkeys(options, min(clusters))
            return
        # Where one cluster's candidates are sure to include the right one, the others need not go first.
        contested = frozenset().union(*(mine for mine in options.values() if len(mine) > 1))
        sure = sorted(clusters if len(clusters) == 2 else clusters - contested)[:1]
        for c in sure or sorted(clusters):
            for part in self.candidates(options, c, len(clusters)):
                rest = {v: mine - {c} for v, mine in options.items() if v not in part}
                leaving = sum(w for u in part for v, w in self.graph[u].items() if v in rest)
                for cut, labels in self.k_cuts(rest, clusters - {c}):
                    yield leaving + cut, labels | dict.fromkeys(part, c)

    def candidates(self, options: Options, c: int, count: int) -> list[frozenset[int]]:
        """Cluster c as its seeds plus a few nodes, or as the largest source side of a cut around those."""
        seeds = frozenset(v for v, mine in options.items() if mine == {c})
        free = [v for v, mine in options.items() if c in mine and v not in seeds]
        if not free:
            return [seeds]
        graph = [
            {v: w for v, w in row.items() if v in options} if u in options else {} for u, row in enumerate(self.graph)
        ]
        sinks = [v for v, mine in options.items() if c not in mine]
        parts = []
        for extra in range(1 if count == 2 else max(2, count - 2) + 1):
            for added in combinations(free, extra):
                cut = ParametricCut(graph, sinks)
                cut.shrink(core := seeds.union(added))
                side = cut.source_side()
                parts += [core, frozenset(v for v in options if side[v])]
        return list(dict.fromkeys(parts))
