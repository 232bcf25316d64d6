"""One branch-and-bound node: whether its bounds prune it, or else how to branch."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rangeclust.fast_algorithms.kernels import runner
from rangeclust.fast_algorithms.search.branching import Spans, piece_to_place, size_to_branch_on
from rangeclust.fast_algorithms.search.clusters import Ends, Partials, places, size_limits
from rangeclust.fast_algorithms.search.connectivity import Connectivity
from rangeclust.fast_algorithms.search.contraction import Contraction
from rangeclust.fast_algorithms.search.covering import Covering
from rangeclust.fast_algorithms.search.flow_bound import Hints, Sizes, flow_bound, no_flows
from rangeclust.fast_algorithms.search.forests import forests_for
from rangeclust.fast_algorithms.search.frames import Frames
from rangeclust.fast_algorithms.search.lagrangian import lagrangian_bound
from rangeclust.fast_algorithms.search.windows import Windows
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.exact.numbers import to_float

_INTERPRETED_WORK = 1_000_000  # about a second
_FEW_SIZES = 2  # to spare: then it is worth fixing them, so that the cut can be rounded up
_FORESTS_AFTER = 4_000_000  # work: a search that ends sooner needs none
_FRAMES_SHARE = Fraction(2, 3)  # of the cutoff: frames with a lower bound only slow each node down
_FRAMES_PROMISE = 1.5  # the most that branching by the frames' advice may leave to do, as a share of the node


class Pruned(NamedTuple):
    """No partition here is below the cutoff. That may rest on a multiplier for the sizes, and on the present flows."""

    multiplier: float | None = None
    by_flows: bool = False
    by_frames: bool = False


class ByPiece(NamedTuple):
    piece: int
    clusters: list[int]  # the most promising first


class BySize(NamedTuple):
    cluster: int
    size: int


class _Node(NamedTuple):
    """Cluster c will have a size from `lows[c]` to `highs[c]`."""

    labels: Array
    clusters: Partials
    free_pieces: int
    lows: list[int]
    highs: list[int]
    sizes: Sizes

    @property
    def empty(self) -> int:
        return sum(not cluster.held for cluster in self.clusters)


class _FlowBound(NamedTuple):
    bound: float
    error: float
    multiplier: float
    estimate: float

    def lack(self, needed: float) -> float:
        return max(needed - max(self.bound, min(self.estimate, needed)), needed * 1e-15)


class Assessor:
    """`cutoff` is in the units of `Problem.integers`. It may be lowered, but never raised.

    Floats are in halves of a flow unit, and `needed` is what a bound in floats must reach.
    """

    def __init__(self, contraction: Contraction, cutoff: Fraction, frames: Frames | None = None) -> None:
        problem, pieces = contraction.problem, contraction.pieces
        self.frames = frames if frames and frames.bound >= _FRAMES_SHARE * cutoff else None
        self.contraction, self.work = contraction, 0
        self.flows = no_flows(contraction.network, problem.k)
        self._k, self._total_size = problem.k, contraction.total_size
        self._pass_work = len(pieces) + len(contraction.network.heads) // 2
        self._node_work = self._k * len(pieces) + 2 * self._pass_work + 2000
        self._is_large = False
        self._flows_are_coarse = contraction.flow_unit > contraction.cut_step
        self._windows = Windows(contraction, cutoff)
        self._covering = None if problem.definition.parameter else Covering(pieces, self._k, problem.min_size, cutoff)
        self.connectivity = Connectivity(contraction)
        self._forests_due: float = _FORESTS_AFTER + forests_for(len(pieces)) * self._pass_work // 4
        if problem.k < 3 or problem.min_size > 1:
            self._forests_due = math.inf  # they price lone pieces, where flows would try each pair of them
        self._hints = Hints(
            prices=np.zeros((0, 0)),
            taken=np.zeros(self._k, np.int64),
            contested=np.zeros(len(pieces), np.bool_),
            passes=np.zeros(1, np.int64),
        )
        self.set_cutoff(cutoff)

    def set_cutoff(self, cutoff: Fraction) -> None:
        self.cutoff = cutoff
        self._needed_of_frames = self.frames.needed(cutoff) if self.frames else 0
        self._needed_with = lru_cache(maxsize=50_000)(self._needed_beside_cut)
        self._cut_with_ranges = lru_cache(maxsize=50_000)(self._cut_needed)
        self._cut_with_sizes = lru_cache(maxsize=50_000)(self._cut_needed_for_sizes)

    def assess(self, labels: Array, clusters: Partials, free_pieces: int) -> Pruned | ByPiece | BySize:
        self.work += 500
        limits = size_limits(clusters, self._total_size, free_pieces)
        if limits is None:
            return Pruned()
        lows, highs = limits
        widths = [high - low + 1 for low, high in zip(lows, highs)]
        sizes = Sizes(np.array([cluster.held for cluster in clusters]), np.array(lows), np.array(widths))
        node = _Node(labels, clusters, free_pieces, lows, highs, sizes)
        self._is_large = self.work + 8 * self._pass_work * free_pieces > _INTERPRETED_WORK
        if node.empty and self.work >= self._forests_due:
            self._forests_due = math.inf
            self.connectivity.pack_forests()
        if self.frames:
            return self._with_frames(node, self.frames)
        verdict = self._by_separate_bounds(node)
        if self.connectivity.forests and node.empty and isinstance(verdict, ByPiece):
            piece = self._piece_for_forests(node)
            if piece is not None:
                by_size = sorted(places(clusters, interchangeable=True), key=lambda c: -clusters[c].held)
                return ByPiece(piece, by_size)
        return verdict

    def _piece_for_forests(self, node: _Node) -> int | None:
        """Forests price the empty clusters. That leaves the extreme values, and the border of a small cluster."""
        for extreme in (0, int(self.contraction.pieces.greatest.argmax())):
            if node.labels[extreme] < 0:
                return extreme
        begun = sorted((cluster.held, c) for c, cluster in enumerate(node.clusters) if cluster.held)
        return self.connectivity.beside(node.labels, begun[0][1]) if len(begun) > 1 else None

    def _with_frames(self, node: _Node, frames: Frames) -> Pruned | ByPiece | BySize:
        piece_at = self.contraction.pieces.of[frames.framing.order]
        labels, gains = node.labels[piece_at], np.empty((len(piece_at), self._k))
        lows, highs = np.array([node.lows, node.highs]) * self.contraction.size_step
        lack = frames.lack(labels, lows, highs, self._needed_of_frames, gains)
        self.work += 10 * self._k * len(labels)
        if lack <= 0:
            return Pruned(by_frames=True)
        verdict = self._by_separate_bounds(node)
        if isinstance(verdict, Pruned):
            return verdict
        clusters = places(node.clusters, interchangeable=True)
        left_to_do = ((1 - gains[:, clusters] / lack).clip(0) ** 3).sum(axis=1)
        place = int(np.where(labels < 0, left_to_do, np.inf).argmin())
        if left_to_do[place] > _FRAMES_PROMISE:
            return verdict
        return ByPiece(int(piece_at[place]), sorted(clusters, key=gains[place].tolist().__getitem__))

    def _by_separate_bounds(self, node: _Node) -> Pruned | ByPiece | BySize:
        if self._covering:
            return self._by_the_cut(node, *self._cut_with_ranges(self._covering.least_ranges(node.clusters)))
        if node.lows == node.highs:
            intervals = (cluster.interval for cluster in node.clusters)
            return self._by_the_cut(node, *self._cut_with_sizes(*zip(intervals, node.lows)))
        return self._by_ranges_and_cut(node)

    def _by_the_cut(self, node: _Node, cut: int, needed: float) -> Pruned | ByPiece:
        """The ranges have an exact bound, and beside them this much cut reaches the cutoff."""
        if cut <= 0:
            return Pruned()
        flows_may_miss_it = node.empty or self._flows_are_coarse or not node.free_pieces
        if flows_may_miss_it and self.connectivity.least_cut(node.labels, node.empty) >= cut:
            return Pruned()
        ranges = np.zeros((self._k, node.sizes.widths.max()))
        priced = self._flow_bound(node, ranges, needed)
        if priced.bound - priced.error >= needed:
            return Pruned(priced.multiplier, by_flows=True)
        return self._by_piece(node, ranges, priced.lack(needed))

    def _by_ranges_and_cut(self, node: _Node) -> Pruned | ByPiece | BySize:
        """What a range costs depends on sizes that are still open, so their sum is relaxed by a multiplier."""
        ranges = self._range_prices(node)
        spare = self._total_size - sum(node.lows)
        needed = needed_of_ranges = self._needed_with(0)
        if node.empty:
            needed_of_ranges = self._needed_with(self.connectivity.least_cut(node.labels, node.empty))
            taken = self._hints.taken
            bound, error, multiplier = runner(lagrangian_bound, large=self._is_large)(
                ranges, node.sizes.widths, spare, taken
            )
            if bound - error >= needed_of_ranges:
                return Pruned(multiplier)
            if bound + 2 * error >= needed_of_ranges:
                return self._towards_known_sizes(node)

        priced = self._flow_bound(node, ranges, needed)
        if priced.bound - priced.error >= needed:
            return Pruned(priced.multiplier, by_flows=True)
        rounding = 2 * to_float(self.contraction.cut_step / self.contraction.flow_unit) if spare <= _FEW_SIZES else 0
        if priced.bound + 2 * priced.error + rounding >= needed:
            return self._towards_known_sizes(node)
        c, index = runner(size_to_branch_on, large=self._is_large)(
            node.sizes, spare, ranges, needed_of_ranges, priced.lack(needed), self._hints
        )
        if c >= 0:
            return BySize(int(c), node.lows[c] + int(index))
        return self._by_piece(node, ranges, priced.lack(needed))

    def _range_prices(self, node: _Node) -> Array:
        """Entry [c, i]: the least that cluster c pays for its range at its i-th size."""
        prices = np.zeros((self._k, node.sizes.widths.max()))
        for c, (cluster, low, high) in enumerate(zip(node.clusters, node.lows, node.highs)):
            prices[c, : high - low + 1] = self._windows.least_costs(c, cluster.interval)[low : high + 1]
        return prices

    def _flow_bound(self, node: _Node, ranges: Array, needed: float) -> _FlowBound:
        self._hints = self._hints._replace(prices=np.empty_like(ranges))
        result = runner(flow_bound, large=self._is_large)(
            self.contraction.network, node.labels, node.sizes, ranges, needed, self.flows, self._hints
        )
        self.work += self._node_work + int(self._hints.passes[0]) * self._pass_work
        return _FlowBound(*result)

    def _needed_beside_cut(self, cut: int) -> float:
        return math.nextafter(float(2 * max(self.cutoff - cut, Fraction(0)) / self.contraction.flow_unit), math.inf)

    def _cut_needed_for_sizes(self, *intervals_and_sizes: tuple[Ends | None, int]) -> tuple[int, float]:
        return self._cut_needed(sum(self._windows.least_cost(c, *pair) for c, pair in enumerate(intervals_and_sizes)))

    def _cut_needed(self, ranges: Fraction | int) -> tuple[int, float]:
        """The least cut that reaches the cutoff, and the bound that proves one. Cuts come in steps, so less will do."""
        step = self.contraction.cut_step
        cut = math.ceil((self.cutoff - ranges) / step) * step
        needed = 2 * max(cut - step, 0) // self.contraction.flow_unit + 1
        return cut, float(needed) if needed < 2**53 else math.inf

    def _towards_known_sizes(self, node: _Node) -> BySize:
        """Known sizes let the ranges be exact and the cut be rounded up, which settles ties."""
        c = int(node.sizes.widths.argmax())
        return BySize(c, min(node.lows[c] + int(self._hints.taken[c]), node.highs[c] - 1))

    def _by_piece(self, node: _Node, ranges: Array, lack: float) -> ByPiece:
        windows, gains = self._windows, np.zeros(self._k)
        low = [windows.rounded[cluster.low] for cluster in node.clusters]
        high = [windows.rounded[cluster.high] for cluster in node.clusters]
        rate, paid, growth = [], [], []
        for c, (cluster, taken) in enumerate(zip(node.clusters, self._hints.taken.tolist())):
            size = node.lows[c] + taken
            rate.append(windows.rates[c][min(max(size, cluster.held + 1), self._total_size)])
            paid.append(max(ranges[c, taken], (high[c] - low[c]) * rate[c]))
            growth.append(size - cluster.held)
        spans = Spans(windows.rounded_least, windows.rounded_greatest, *map(np.array, (low, high, rate, paid, growth)))
        lack = min(lack, self._needed_with(0))
        piece = runner(piece_to_place, large=self._is_large)(
            self.contraction.network, node.labels, node.sizes.held, spans, lack, self._hints.contested, gains
        )
        order = sorted(places(node.clusters, self.contraction.problem.interchangeable), key=gains.tolist().__getitem__)
        return ByPiece(int(piece), order)
