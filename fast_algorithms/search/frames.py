"""A bound on range cut that prices each cluster's range and border together. docs/search.md proves it.

The nodes are in order of value, and cut into *bands*. A cluster's *frame* runs from the band of its first node to that
of its last. Each frame has a flow of its own, and each node a Lagrange multiplier for being in exactly one cluster.
Any flows and multipliers give a bound. `dual_ascent.py` looks for good ones; here they are integers, and all is exact.

Prices are in halves of a unit, since each cut edge leaves two clusters.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rangeclust.fast_algorithms.kernels import helper, runner
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.problem import Problem

_BITS = 30  # of the largest capacity
_NUMBERS = 6_000_000  # frames times nodes and edges
_FEWEST_BANDS = 8
NEVER = 2**56  # above any price


class Layout(NamedTuple):
    """Nodes are places in the sorted order. Frame f runs from `firsts[f]` to `lasts[f]`.

    A band of one node *pins* it: a cluster that begins or ends in that band holds it.
    """

    tails: Array  # the lower end of each edge
    heads: Array
    capacities: Array
    is_pin: Array  # for each node
    firsts: Array
    lasts: Array
    ranges: Array  # the least price of each frame's range


@dataclass(frozen=True)
class Framing:
    """What depends on the problem alone. One unit of flow stands for `unit` of `Problem.integers`."""

    problem: Problem
    order: Array  # the node at each place
    starts: Array  # the first place of each band
    unit: Fraction
    cost_step: int  # it divides every cost
    typical_price: float  # of a cluster
    layout: Layout


def most_bands(problem: Problem) -> int:
    """As many as there is room for, or 0 if those are too few to help."""
    bands = math.isqrt(2 * _NUMBERS // (problem.n + len(problem.edges)))
    return bands if bands >= _FEWEST_BANDS else 0


def framing_of(problem: Problem) -> Framing:
    order = np.argsort(problem.integers.values, kind="stable")
    values = problem.integers.values[order].tolist()
    edges = _merged_edges(problem, order)
    finite = sorted(weight for weight in edges.values() if isinstance(weight, int))
    cost_step = math.gcd(*values, *finite) or 1
    typical_weight = finite[len(finite) // 2] if finite else 0
    heaviest = problem.k * values[-1] + len(edges) * typical_weight + 1  # more than this hardly raises a bound
    unit = Fraction(2) ** (heaviest.bit_length() - _BITS)
    capacities = np.array([min(weight, heaviest) // unit for weight in edges.values()], np.int64)
    tails, heads = np.array(list(edges), np.int64).reshape(-1, 2).T.copy()

    starts = _band_starts(values, most_bands(problem))
    ends = np.append(starts[1:], problem.n) - 1
    low, high = np.triu_indices(len(starts))
    is_roomy = ends[high] - starts[low] + 1 >= problem.min_size
    low, high = low[is_roomy], high[is_roomy]
    ranges = [2 * max(values[b] - values[a], 0) // unit for a, b in zip(ends[low].tolist(), starts[high].tolist())]
    is_pin = np.isin(np.arange(problem.n), starts[starts == ends])
    layout = Layout(tails, heads, capacities, is_pin, starts[low], ends[high], np.array(ranges, np.int64))
    typical_cost = values[-1] + problem.k * math.isqrt(problem.min_size) * typical_weight
    return Framing(problem, order, starts, unit, cost_step, float(2 * max(typical_cost, 1) / unit), layout)


def _merged_edges(problem: Problem, order: Array) -> dict[tuple[int, int], int | float]:
    """All the weight between two places, if there is any, in order of the places."""
    given, place = problem.edges, np.argsort(order)
    ends = np.sort([place[given.tails], place[given.heads]], axis=0).T.tolist()
    edges: dict[tuple[int, int], int | float] = {}
    for (p, q), weight in zip(ends, problem.integers.weights.tolist()):
        edges[p, q] = edges.get((p, q), 0) + weight
    edges |= {(p, q): math.inf for (p, q), is_infinite in zip(ends, given.infinite) if is_infinite}
    return {(p, q): weight for (p, q), weight in sorted(edges.items()) if weight and p != q}


def _band_starts(values: list[int], most: int) -> Array:
    """A band for each node, or else for each value. Failing that, bands are both narrow and small."""
    n = len(values)
    if n <= most:
        return np.arange(n)
    starts = [p for p in range(n) if p == 0 or values[p] > values[p - 1]]
    if len(starts) <= most:
        return np.array(starts)
    progress = [int((most - 2) * (values[p] / values[-1] + p / n) / 2) for p in starts]
    inner = [p for p, before, now in zip(starts[1:], progress, progress[1:]) if now > before]
    return np.unique([*starts[:2], *inner, starts[-1]])  # the extremes weigh most, so each has its own


class _Table(NamedTuple):
    prices: Array  # [f, v]: node v's outflow in frame f, less its multiplier
    ascending: Array  # [f]: the frame's nodes, the cheapest first
    floors: Array  # the least price of any cluster in each frame
    by_floor: Array  # the frames, the cheapest first


class Frames:
    """The bound for these multipliers, and a flow on the edges for each frame."""

    def __init__(self, framing: Framing, multipliers: Array, flows: Array) -> None:
        problem, layout = framing.problem, framing.layout
        self.framing = framing
        self.multipliers = np.rint(multipliers.clip(-(2 ** (_BITS + 4)), 2 ** (_BITS + 4))).astype(np.int64)
        self.flows = np.rint(flows).astype(np.int64).clip(-layout.capacities, layout.capacities)
        prices = runner(_outflows, large=True)(layout, self.flows) - self.multipliers
        places = np.arange(problem.n)
        is_inside = (layout.firsts[:, None] <= places) & (places <= layout.lasts[:, None])
        ascending = np.argsort(np.where(is_inside, prices, NEVER), axis=1)
        largest = problem.n - (problem.k - 1) * problem.min_size
        floors = runner(_floors, large=True)(layout, prices, ascending, problem.min_size, largest)
        self._table = _Table(prices, ascending, floors, np.argsort(floors, kind="stable"))
        self._paid_back = int(self.multipliers.sum())
        bound = (self._paid_back + problem.k * int(floors.min())) * framing.unit / 2
        self.bound = math.ceil(bound / framing.cost_step) * framing.cost_step

    def needed(self, cutoff: Fraction) -> int:
        """What the clusters' prices must add up to. It is enough to pass the last cost below the cutoff."""
        below = (math.ceil(cutoff / self.framing.cost_step) - 1) * self.framing.cost_step
        return min(2 * below // self.framing.unit + 1 - self._paid_back, NEVER)

    def lack(self, labels: Array, lows: Array, highs: Array, needed: int, gains: Array) -> int:
        """How far the bound is below `needed`, for these labels of the places and these limits on the sizes.

        If that is positive, `gains[v, c]` is a guess at how far the bound rises if free place v joins cluster c.
        """
        return runner(_lack, large=True)(self.framing.layout, self._table, labels, lows, highs, needed, gains)


def _outflows(layout: Layout, flows: Array) -> Array:
    outflows = np.zeros((len(flows), len(layout.is_pin)), np.int64)
    for f in range(len(flows)):
        for edge in range(len(layout.tails)):
            outflows[f, layout.tails[edge]] += flows[f, edge]
            outflows[f, layout.heads[edge]] -= flows[f, edge]
    return outflows


def _floors(layout: Layout, prices: Array, ascending: Array, low: int, high: int) -> Array:
    floors, free = np.empty(len(prices), np.int64), np.full(len(layout.is_pin), -1)
    for f in range(len(prices)):
        floors[f] = _cheapest(layout, f, prices[f], ascending[f], free, 0, low, high)[0]
    return floors


@helper
def is_pinned(layout: Layout, f: int, v: int) -> bool:
    return bool(layout.is_pin[v] and (v == layout.firsts[f] or v == layout.lasts[f]))


@helper
def _cheapest(
    layout: Layout, f: int, prices: Array, ascending: Array, labels: Array, c: int, low: int, high: int
) -> tuple[int, int, int]:
    """The least price of cluster c in frame f, which must span it.

    Two guides follow: what it saves on others if it must take one more node, and what it pays if it loses one.
    """
    first, last = layout.firsts[f], layout.lasts[f]
    paid, size = layout.ranges[f], 0
    for v in range(first, last + 1):
        if labels[v] == c or is_pinned(layout, f, v):
            if labels[v] >= 0 and labels[v] != c:
                return NEVER, 0, 0
            paid, size = paid + prices[v], size + 1
    dearest, spare = 0, NEVER
    for v in ascending[: last - first + 1]:
        if labels[v] < 0 and not is_pinned(layout, f, v):
            if size >= high or (size >= low and prices[v] >= 0):
                spare = prices[v]
                break
            paid, size, dearest = paid + prices[v], size + 1, prices[v]
    if size < low or size > high:
        return NEVER, 0, 0
    return paid, dearest if size == high else max(dearest, 0), spare if size == low else min(spare, 0)


def _lack(layout: Layout, table: _Table, labels: Array, lows: Array, highs: Array, needed: int, gains: Array) -> int:
    k, n = len(lows), len(labels)
    floor = table.floors[table.by_floor[0]]
    lack = needed - k * floor
    rise_with, rise_without = np.empty((k, n), np.int64), np.empty((k, n), np.int64)
    for c in range(k):
        if lack > 0:
            rises = rise_with[c], rise_without[c]
            lack -= _least_price(layout, table, labels, c, lows[c], highs[c], floor + lack, rises) - floor
    if lack > 0:
        for v in range(n):
            without_any = 0.0
            for c in range(k):
                without_any += rise_without[c, v]
            for c in range(k):
                gains[v, c] = without_any - rise_without[c, v] + rise_with[c, v]
    return int(lack)


@helper
def _least_price(
    layout: Layout,
    table: _Table,
    labels: Array,
    c: int,
    low: int,
    high: int,
    enough: int,
    rises: tuple[Array, Array],
) -> int:
    """Cluster c's least price in any frame, up to `enough`. `rises` gets how it rises with and without each node."""
    with_node, without_node = rises
    own_first, own_last = len(labels), -1
    for v in range(len(labels)):
        with_node[v] = without_node[v] = enough
        if labels[v] == c:
            own_first, own_last = min(own_first, v), v
    least = enough
    for f in table.by_floor:
        if table.floors[f] >= enough:
            break
        if own_first < layout.firsts[f] or own_last > layout.lasts[f]:
            continue
        prices = table.prices[f]
        price, saved, replaced = _cheapest(layout, f, prices, table.ascending[f], labels, c, low, high)
        if price >= enough:
            continue
        least = min(least, price)
        for v in range(len(labels)):
            if v < layout.firsts[f] or v > layout.lasts[f]:
                without_node[v] = min(without_node[v], price)
            elif is_pinned(layout, f, v):
                with_node[v] = min(with_node[v], price)
            else:
                with_node[v] = min(with_node[v], price + max(prices[v] - saved, 0))
                without_node[v] = min(without_node[v], price + max(replaced - prices[v], 0))
    for v in range(len(labels)):
        with_node[v] -= least
        without_node[v] -= least
    return least
