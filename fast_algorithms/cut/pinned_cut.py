"""Range cut for k=2 with one piece pinned to each side, as one maximum flow.

Each side pays for the gaps that it reaches across beyond its pinned piece, upward and downward. A chain with
one node for each such gap charges them: a member ties its side to the farthest gap that it needs, and each gap
ties it to the nearer ones.
"""

from dataclasses import dataclass

import numpy as np

from rangeclust.fast_algorithms.cut.max_flow import max_flow
from rangeclust.problems.deadline import Deadline
from rangeclust.problems.exact_array import Array
from rangeclust.problems.pieces import Pieces


@dataclass(frozen=True)
class PinnedCut:
    """No partition that parts the two pieces costs less than `bound`. `side` is the source's, if it costs that.

    The rest is the proof: the flow along each edge, and what each piece pays into the chains of either side.
    """

    bound: int
    side: Array | None
    edge_flows: Array
    source_tolls: Array
    sink_tolls: Array


def pinned_cut(pieces: Pieces, source: int, sink: int, below: int, deadline: Deadline) -> PinnedCut:
    """The best partition that parts `source` from `sink`, if it costs less than `below`."""
    n, m = len(pieces), len(pieces.tails)
    spans = pieces.greatest - pieces.least
    base = int(spans[source]) + int(spans[sink])
    limit = max(below - base, 0)
    endless = np.array([limit + 1], dtype=spans.dtype)
    levels, greatest_rank = np.unique(np.concatenate([pieces.greatest, pieces.least[spans > 0]]), return_inverse=True)
    greatest_rank, least_rank = greatest_rank[:n], greatest_rank[:n].copy()
    least_rank[spans > 0] = np.searchsorted(levels, pieces.least[spans > 0])
    gaps = np.diff(levels)

    arcs = [(pieces.tails, pieces.heads, pieces.weights), (pieces.heads, pieces.tails, pieces.weights)]
    nodes, entries = n, []
    for pinned, other in ((source, sink), (sink, source)):
        upward = greatest_rank - greatest_rank[pinned], gaps[greatest_rank[pinned] :]
        downward = least_rank[pinned] - least_rank, gaps[: least_rank[pinned]][::-1]
        for reach, tolls in (upward, downward):
            members = np.flatnonzero(reach > 0)
            members = members[members != other]
            links = np.arange(nodes, nodes + len(tolls))
            farther, nearer = _chain(len(tolls))
            entries.append((pinned, members, sum(len(arc[0]) for arc in arcs)))
            for tails, heads, capacities in (
                (members, nodes + reach[members] - 1, endless.repeat(len(members))),
                (nodes + farther, nodes + nearer, endless.repeat(len(farther))),
                (links, np.full(len(links), other), tolls),
            ):
                arcs.append((tails, heads, capacities) if pinned == source else (heads, tails, capacities))
            nodes += len(tolls)
    tails, heads, capacities = (np.concatenate(column) for column in zip(*arcs))
    flow = max_flow(nodes, tails, heads, capacities, (source, sink), limit, deadline)

    paid = {end: np.zeros(n, flow.arcs.dtype) for end in (source, sink)}
    for pinned, members, first_arc in entries:
        paid[pinned][members] += flow.arcs[first_arc : first_arc + len(members)]
    for end, tolls in paid.items():
        tolls[end] = spans[end]
    side = None if flow.side is None else flow.side[:n]
    return PinnedCut(base + flow.value, side, flow.arcs[:m] - flow.arcs[m : 2 * m], paid[source], paid[sink])


def _chain(length: int) -> tuple[Array, Array]:
    """Arcs from each link to the one before. Long jumps cut nothing more, but keep flow paths short."""
    farther, nearer, jump = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)], 1
    while jump < length:
        farther.append(np.arange(jump, length, jump))
        nearer.append(farther[-1] - jump)
        jump *= 4
    return np.concatenate(farther), np.concatenate(nearer)
