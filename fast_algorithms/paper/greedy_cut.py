"""Saran and Vazirani's greedy k-cut, which weighs at most twice the least. docs/fixed-k.md has the proof."""

import math

from rangeclust.fast_algorithms.paper.augmenting_flow import SINK, AugmentingFlow, Positions, Subgraph, induced
from rangeclust.runtime.deadline import Deadline


def greedy_k_cut(graph: Subgraph, merged: Positions, k: int, deadline: Deadline) -> list[Positions]:
    """Split the part with the lightest minimum cut, until there are k. The `merged` nodes count as one."""
    parts = [tuple(graph)]
    while len(parts) < k:
        cuts = {part: _minimum_cut(induced(graph, part, deadline), merged, deadline) for part in parts}
        part = min(parts, key=lambda part: cuts[part][0])
        _, side = cuts[part]
        parts.remove(part)
        parts.append(tuple(node for node in part if node in side))
        parts.append(tuple(node for node in part if node not in side))
    return parts


def _minimum_cut(graph: Subgraph, merged: Positions, deadline: Deadline) -> tuple[float, set[int]]:
    """Its weight and one side; the weight is infinite if there is only one node.

    Some node is the first to lie across the cut from the start, so each in turn is cut from all before it.
    """
    sources = {node for node in merged if node in graph} or {min(graph)}
    weight: float = math.inf
    side: set[int] = set()
    for node in sorted(graph.keys() - sources):
        flow = AugmentingFlow.out_of(sources, graph, deadline).pinned([node], SINK, weight)
        if flow is not None:
            weight, side = flow.value, flow.reach(node)
        sources.add(node)
    return weight, side
