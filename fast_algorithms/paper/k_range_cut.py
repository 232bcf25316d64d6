"""Range cut for fixed k, in n^O(k²) steps. The theorem is the paper's and this algorithm is ours.

Read it beside docs/fixed-k.md, which has the proofs. The clusters of any partition fall into two sides that are
either a prefix of the sorted order and the rest, or satisfy the lemma:

    range + (k − 1)·overlap + cut ≤ the partition's cost.

Few bipartitions do that below the best cost so far. Maximum flows list them, and each side is solved in the same way.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

from rangeclust.fast_algorithms.paper.augmenting_flow import SINK, SOURCE, AugmentingFlow, Positions, Subgraph, induced
from rangeclust.fast_algorithms.paper.greedy_cut import greedy_k_cut
from rangeclust.fast_algorithms.paper.line import Line
from rangeclust.fast_algorithms.paper.range_cut import sorted_graph
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import INFEASIBLE, TIME_LIMIT, Claim
from rangeclust.runtime.deadline import Deadline, OutOfTime


@dataclass(frozen=True)
class Best:
    """The cheapest partition known, and its cost. With no clusters, the cost is only one to beat."""

    cost: int
    clusters: Sequence[Positions] = ()


@dataclass(frozen=True)
class Overlap:
    """A window: the nodes that both sides' intervals hold, those below and above, and the length between its ends."""

    below: Positions
    inside: Positions
    above: Positions
    length: int


def max_n(k: int) -> int:
    """The size limit. Cross-checks try every method that fits, and past it they would mostly wait in vain."""
    return {1: 300, 3: 300, 4: 120, 5: 60, 6: 20}.get(k, 12)


def k_range_cut(problem: Problem, deadline: Deadline) -> Claim:
    line = Line.of(problem)
    try:
        graph, infinity = sorted_graph(problem, line, deadline)
    except OutOfTime:
        return Claim(None, Fraction(0), TIME_LIMIT)
    recursion = Recursion(line.alpha, deadline)
    whole = Subproblem(recursion, dict(enumerate(graph)), problem.k, Best(infinity))
    try:
        # Two first partitions, to beat and to return if time runs out: the one ignores edges, the other values.
        whole.offer(whole.runs_at_widest_gaps())
        whole.offer(greedy_k_cut(whole.graph, (), problem.k, deadline))
        whole.solve()
    except OutOfTime:
        bound = recursion.range_sum(whole.nodes, problem.k)
        return Claim(_labels(line, whole.best), Fraction(bound, line.scale), TIME_LIMIT)
    if not whole.best.clusters:
        return INFEASIBLE
    return Claim(_labels(line, whole.best), Fraction(whole.best.cost, line.scale))


def _labels(line: Line, best: Best) -> Array | None:
    label = {node: c for c, cluster in enumerate(best.clusters) for node in cluster}
    return line.labels([label[node] for node in sorted(label)]) if label else None


@dataclass
class Recursion:
    """What all subproblems share. An entry of `memo` is an optimum, or with no clusters a lower bound."""

    alpha: list[int]
    deadline: Deadline
    memo: dict[tuple[Positions, int], Best] = field(default_factory=dict)

    def optimum_below(self, limit: int, graph: Subgraph, nodes: Positions, k: int) -> Best | None:
        """The best partition of these nodes into k clusters, if it costs less than the limit."""
        self.deadline.check()
        if k == 1:
            known = Best(self.range_of(nodes), [nodes])
        else:
            known = self.memo.get((nodes, k)) or Best(self.range_sum(nodes, k))
        if not known.clusters and known.cost < limit:
            subproblem = Subproblem(self, induced(graph, nodes, self.deadline), k, Best(limit))
            subproblem.solve()
            known = self.memo[nodes, k] = subproblem.best
        return known if known.cost < limit else None

    def range_of(self, nodes: Positions) -> int:
        return self.alpha[nodes[-1]] - self.alpha[nodes[0]]

    def range_sum(self, nodes: Positions, k: int) -> int:
        """The optimum if there were no edges, and so a lower bound."""
        gaps = [self.alpha[v] - self.alpha[u] for u, v in pairwise(nodes)]
        return self.range_of(nodes) - sum(heapq.nlargest(k - 1, gaps))


class Subproblem:
    """The partitions of a graph into k clusters. `solve` lowers `best` to their optimum, if that is less."""

    def __init__(self, recursion: Recursion, graph: Subgraph, k: int, best: Best) -> None:
        self.recursion = recursion
        self.deadline = recursion.deadline
        self.graph = graph
        self.nodes = tuple(graph)
        self.k = k
        self.best = best

    def solve(self) -> None:
        if self.recursion.range_sum(self.nodes, self.k) + self.unavoidable_cut() >= self.best.cost:
            return
        for size, cut in self.prefixes():
            self.solve_sides(self.nodes[:size], self.nodes[size:], cut)
        for window in self.windows():
            for count, flow in enumerate(self.light_bipartitions(window), 1):
                self.solve_sides(flow.nodes_on(SOURCE), flow.nodes_on(SINK), flow.value)
                # The greedy step takes many flows, so it waits until the window has cost about as much.
                if count == len(window.inside):
                    self.greedy_step(window)

    def unavoidable_cut(self) -> int:
        """All but the heaviest edges, since k clusters hold few pairs when k is near the number of nodes."""
        most_pairs = math.comb(len(self.nodes) - self.k + 1, 2)
        weights = [weight for u in self.nodes for v, weight in self.graph[u].items() if u < v]
        return sum(sorted(weights, reverse=True)[most_pairs:])

    def cut_limit(self, overlap: int) -> int:
        """The lemma: a bipartition with this overlap is needed only if it cuts less than this."""
        return self.best.cost - self.recursion.range_of(self.nodes) - (self.k - 1) * overlap

    def prefixes(self) -> Iterator[tuple[int, int]]:
        """The size of each prefix, and its cut."""
        cut = 0
        for size, u in enumerate(self.deadline.watching(self.nodes[:-1]), 1):
            cut += sum(weight if v > u else -weight for v, weight in self.graph[u].items())
            if cut < self.best.cost:
                yield size, cut

    def windows(self) -> Iterator[Overlap]:
        """The windows that the lemma leaves, the shortest first. None holds the first node or the last."""
        nodes, alpha = self.nodes, self.recursion.alpha
        heap = [(0, i, i) for i in range(1, len(nodes) - 1)]
        while heap:
            length, i, j = heapq.heappop(heap)
            if self.cut_limit(length) <= 0:
                return
            yield Overlap(nodes[:i], nodes[i : j + 1], nodes[j + 1 :], length)
            if j + 1 < len(nodes) - 1:
                heapq.heappush(heap, (alpha[nodes[j + 1]] - alpha[nodes[i]], i, j + 1))

    def light_bipartitions(self, window: Overlap) -> Iterator[AugmentingFlow]:
        """Each bipartition with this window that cuts less than the limit, as a flow with every node pinned."""
        first, last = window.inside[0], window.inside[-1]
        nested = window.below + window.above, {first, last}
        crossing = (*window.below, last), (first, *window.above)
        for sources, sinks in [nested] if first == last else [nested, crossing]:
            start = AugmentingFlow.out_of(sources, self.graph, self.deadline)
            flow = start.pinned(sinks, SINK, self.cut_limit(window.length))
            stack = [] if flow is None else [(flow, window.inside[1:-1])]
            while stack:
                flow, free = stack.pop()
                if not free:
                    yield flow
                    continue
                for side in (SINK, SOURCE):
                    branch = flow.pinned(free[:1], side, self.cut_limit(window.length))
                    if branch is not None:
                        stack.append((branch, free[1:]))

    def greedy_step(self, window: Overlap) -> None:
        """Lower the limit so far that the window has only polynomially many light bipartitions."""
        if len(window.inside) >= self.k - 1:
            self.offer(greedy_k_cut(self.graph, window.below + window.above, self.k, self.deadline))

    def solve_sides(self, one: Positions, other: Positions, cut: int) -> None:
        """Share the k clusters between the sides of a bipartition in every way, and solve both."""
        for share in range(max(1, self.k - len(other)), min(self.k - 1, len(one)) + 1):
            # The side with fewer clusters is the quicker, and its cost tightens the other's limit.
            quick, slow = sorted([(one, share), (other, self.k - share)], key=lambda side: side[1])
            limit = self.best.cost - cut
            first = self.recursion.optimum_below(limit - self.recursion.range_sum(*slow), self.graph, *quick)
            if first is None:
                continue
            second = self.recursion.optimum_below(limit - first.cost, self.graph, *slow)
            if second is not None:
                self.best = Best(cut + first.cost + second.cost, [*first.clusters, *second.clusters])

    def runs_at_widest_gaps(self) -> list[Positions]:
        nodes, alpha = self.nodes, self.recursion.alpha
        starts = heapq.nlargest(self.k - 1, range(1, len(nodes)), key=lambda i: alpha[nodes[i]] - alpha[nodes[i - 1]])
        return [nodes[start:end] for start, end in pairwise([0, *sorted(starts), len(nodes)])]

    def offer(self, clusters: list[Positions]) -> None:
        label = {node: c for c, cluster in enumerate(clusters) for node in cluster}
        cost = sum(map(self.recursion.range_of, clusters))
        for u in self.deadline.watching(self.nodes):
            cost += sum(weight for v, weight in self.graph[u].items() if label[u] < label[v])
        if cost < self.best.cost:
            self.best = Best(cost, clusters)
