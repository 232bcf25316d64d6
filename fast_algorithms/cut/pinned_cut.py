"""Range cut for k=2 with one piece pinned to each side, as one maximum flow.

A piece is a group of values that must stay together. The two pinned pieces are the source and the sink, and a cut
between them already pays for the edges that it severs. It remains to make it pay for the two ranges.

A level is the least or the greatest value of some piece, and a gap is the distance from one level to the next. A side's
range is that of its pinned piece, plus the gaps that it crosses to cover its other pieces, upward and downward.

A chain charges the gaps of one side in one direction, so there are four. It has an extra node for each gap, nearest
to the pinned piece first. The source's chains have these arcs:

    entry   piece    -> the node of the farthest gap that it needs   infinite
    step    gap node -> a nearer gap node                            infinite
    gap     gap node -> sink                                         the gap's length

A piece on the source's side thus pulls in the nodes of all the gaps that it needs, and each has its gap arc cut,
once, however many pieces need it. The sink's chains are the mirror image: their arcs run the other way.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rangeclust.fast_algorithms.cut.max_flow import max_flow
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.pieces import Pieces
from rangeclust.runtime.deadline import Deadline


@dataclass(frozen=True)
class PinnedCut:
    """No partition that parts the two pieces costs less than `bound`. `side` is the source's, if it costs that.

    The rest is the proof: the flow along each edge, and what each piece pays into the chains of either side.
    """

    bound: int
    side: Array | None
    edge_flows: Array
    source_multipliers: Array
    sink_multipliers: Array


class _Levels(NamedTuple):
    """The rank of each piece's two ends among the levels, from 0 upward. `gaps[r]` lies between ranks r and r+1."""

    gaps: Array
    least_rank: Array
    greatest_rank: Array


class _Chain(NamedTuple):
    """`gaps` are listed nearest first. The piece `members[i]` needs the first `reach[i]` of them, at least one."""

    gaps: Array
    members: Array
    reach: Array


class _ArcGroup(NamedTuple):
    """Arc i runs from `tails[i]` to `heads[i]`."""

    tails: Array
    heads: Array
    capacities: Array

    def turned(self) -> "_ArcGroup":
        return _ArcGroup(self.heads, self.tails, self.capacities)


class _FlowNetwork:
    """A network being built. Nodes and arcs are numbered in the order in which they are added."""

    def __init__(self, node_count: int) -> None:
        self.node_count = node_count
        self._arc_count = 0
        self._groups: list[_ArcGroup] = []

    def add_nodes(self, count: int) -> Array:
        """Return the numbers of the new nodes."""
        start = self.node_count
        self.node_count += count
        return np.arange(start, self.node_count)

    def add_arcs(self, arcs: _ArcGroup) -> slice:
        """Return where the new arcs are among all arcs."""
        start = self._arc_count
        self._arc_count += len(arcs.tails)
        self._groups.append(arcs)
        return slice(start, self._arc_count)

    def all_arcs(self) -> _ArcGroup:
        return _ArcGroup(
            np.concatenate([group.tails for group in self._groups]),
            np.concatenate([group.heads for group in self._groups]),
            np.concatenate([group.capacities for group in self._groups]),
        )


def pinned_cut(pieces: Pieces, source: int, sink: int, below: int, deadline: Deadline) -> PinnedCut:
    """The best partition that parts `source` from `sink`, if it costs less than `below`."""
    n = len(pieces)
    ranges = pieces.greatest - pieces.least
    pinned_ranges = int(ranges[source]) + int(ranges[sink])  # paid by every partition, so left out of the network
    limit = max(below - pinned_ranges, 0)
    infinite = np.array([limit + 1], dtype=ranges.dtype)  # the flow stops at `limit`, so it never fills such an arc

    network = _FlowNetwork(n)
    edges = _ArcGroup(pieces.tails, pieces.heads, pieces.weights)
    forward = network.add_arcs(edges)
    backward = network.add_arcs(edges.turned())

    levels = _levels(pieces)
    entry_arcs = []
    for pinned, other in ((source, sink), (sink, source)):
        for chain in _chains(levels, pinned, other):
            entries = _add_chain(network, chain, other, infinite, mirrored=pinned != source)
            entry_arcs.append((pinned, chain.members, entries))

    tails, heads, capacities = network.all_arcs()
    flow = max_flow(network.node_count, tails, heads, capacities, (source, sink), limit, deadline)

    # A piece pays what flows through its entry arcs. A pinned piece has none, and pays its own range.
    paid = {pinned: np.zeros(n, flow.arcs.dtype) for pinned in (source, sink)}
    for pinned, members, entries in entry_arcs:
        paid[pinned][members] += flow.arcs[entries]
    for pinned in (source, sink):
        paid[pinned][pinned] = ranges[pinned]
    return PinnedCut(
        bound=pinned_ranges + flow.value,
        side=None if flow.side is None else flow.side[:n],
        edge_flows=flow.arcs[forward] - flow.arcs[backward],
        source_multipliers=paid[source],
        sink_multipliers=paid[sink],
    )


def _levels(pieces: Pieces) -> _Levels:
    """Rank the ends of all pieces. Most pieces hold one value, which need not be sorted twice."""
    n = len(pieces)
    wide = pieces.least < pieces.greatest
    ends = np.concatenate([pieces.greatest, pieces.least[wide]])
    levels, ranks = np.unique(ends, return_inverse=True)
    greatest_rank = ranks[:n]
    least_rank = greatest_rank.copy()
    least_rank[wide] = ranks[n:]
    return _Levels(np.diff(levels), least_rank, greatest_rank)


def _chains(levels: _Levels, pinned: int, other: int) -> tuple[_Chain, _Chain]:
    """The upward and the downward chain of the side of `pinned`."""
    top = levels.greatest_rank[pinned]
    bottom = levels.least_rank[pinned]
    upward = _chain(levels.gaps[top:], levels.greatest_rank - top, other)
    downward = _chain(levels.gaps[:bottom][::-1], bottom - levels.least_rank, other)
    return upward, downward


def _chain(gaps: Array, reach: Array, other: int) -> _Chain:
    """The members are the pieces that reach across a gap, but for `other`, which is pinned to the other side."""
    members = np.flatnonzero(reach > 0)
    members = members[members != other]
    return _Chain(gaps, members, reach[members])


def _add_chain(network: _FlowNetwork, chain: _Chain, other: int, infinite: Array, *, mirrored: bool) -> slice:
    """Add a chain's nodes and its three kinds of arc. Return where the entry arcs are, one for each member."""
    gap_nodes = network.add_nodes(len(chain.gaps))
    farther, nearer = _steps(len(gap_nodes))
    entries = _ArcGroup(chain.members, gap_nodes[chain.reach - 1], infinite.repeat(len(chain.members)))
    steps = _ArcGroup(gap_nodes[farther], gap_nodes[nearer], infinite.repeat(len(farther)))
    gaps = _ArcGroup(gap_nodes, np.full(len(gap_nodes), other), chain.gaps)
    if mirrored:
        entries, steps, gaps = entries.turned(), steps.turned(), gaps.turned()
    entry_arcs = network.add_arcs(entries)
    network.add_arcs(steps)
    network.add_arcs(gaps)
    return entry_arcs


def _steps(node_count: int) -> tuple[Array, Array]:
    """The farther and the nearer end of each step arc, as positions in the chain.

    Each node steps to the one before. Jumps of 4, 16, 64, … nodes change no cut, but keep flow paths short.
    """
    farther = [np.zeros(0, np.int64)]  # so that there is something to concatenate in a chain without steps
    nearer = [np.zeros(0, np.int64)]
    jump = 1
    while jump < node_count:
        starts = np.arange(jump, node_count, jump)
        farther.append(starts)
        nearer.append(starts - jump)
        jump *= 4
    return np.concatenate(farther), np.concatenate(nearer)
