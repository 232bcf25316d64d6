"""Dual ascent: multipliers and flows that make the bound of `frames.py` high. It is in floats, and proves nothing.

Each frame's flow evens out its nodes' prices, which is best for every size at once. The multipliers then follow a
smoothed subgradient: they rise for a node that the cheap frames' clusters take less than once. Frames are weighted by a
softmin of their prices, which narrows to the cheapest as the *temperature* falls. The steps depend on the problem
alone, so whoever writes a certificate can repeat them.
"""

import numpy as np

from rangeclust.fast_algorithms.kernels import helper, runner
from rangeclust.fast_algorithms.search.frames import Frames, Layout, framing_of, is_pinned, most_bands
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.objectives import RANGE_CUT
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline

_WORK = 2_000_000_000  # if each step visited every frame
_FEWEST_STEPS, _MOST_STEPS = 400, 3000
_HOTTEST = 0.01  # of a typical price
_COOLING = 25  # it ends colder by the number of steps over this
_STAGES = 16  # each ends with an exact bound
_SWEEPS, _SWEEPS_OF_A_STAGE = 3, 15
_OVERSHOOT = 1.6  # of the flow that would even out two prices: it spreads faster
_STRIDE, _MOMENTUM = 0.3, 0.8
_BLUR = 4  # in temperatures, over a cluster's nodes
_LONGEST_REST = 30  # steps, for a frame that is far too dear


def takes_frames(problem: Problem) -> bool:
    return problem.definition == RANGE_CUT and problem.min_size > 1 and problem.k > 1 and most_bands(problem) > 0


class DualAscent:
    """`best` has the highest bound so far."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._framing = problem, framing_of(problem)
        layout, n = self._framing.layout, problem.n
        count = len(layout.firsts)
        self._visit_work = n + len(layout.tails)
        steps = min(max(_WORK // (count * self._visit_work), _FEWEST_STEPS), _MOST_STEPS)
        self._temperatures = _HOTTEST * self._framing.typical_price * np.geomspace(1, _COOLING / steps, steps)
        self._step = 0
        self._multipliers, self._velocity, self._urgency = np.zeros(n), np.zeros(n), np.ones(n)
        self._flows, self._members = np.zeros((count, len(layout.tails))), np.zeros((count, n))
        self._prices, self._due = np.zeros(count), np.zeros(count, np.int64)
        self.best: Frames | None = None

    @property
    def done(self) -> bool:
        return self._step == len(self._temperatures)

    @property
    def progress(self) -> float:
        return self._step / len(self._temperatures)

    def advance(self, work: float, deadline: Deadline) -> None:
        while work > 0 and not self.done and not deadline.expired():
            steps_left = len(self._temperatures) - 1 - self._step
            if steps_left % max(len(self._temperatures) // _STAGES, 1) == 0:
                work -= self._visit(np.arange(len(self._due)), _SWEEPS_OF_A_STAGE)
                frames = Frames(self._framing, self._multipliers, self._flows)
                if self.best is None or frames.bound >= self.best.bound:
                    self.best = frames
            else:
                work -= self._visit(np.flatnonzero(self._due <= self._step), _SWEEPS)
            self._update_multipliers()
            self._step += 1

    def _visit(self, frames: Array, sweeps: int) -> int:
        """Price these frames anew, and return the work that it took."""
        problem, temperature = self._problem, self._temperatures[self._step]
        sizes = problem.min_size, problem.n - (problem.k - 1) * problem.min_size
        blur = _BLUR * temperature / problem.min_size
        self._prices[frames] = runner(_priced, large=True)(
            self._framing.layout, frames, self._multipliers, sweeps, sizes, blur, self._flows, self._members
        )
        excess = (self._prices[frames] - self._prices.min()) / temperature
        self._due[frames] = self._step + 1 + np.minimum(excess / 6, _LONGEST_REST)
        return len(frames) * self._visit_work * sweeps // _SWEEPS + 5000

    def _update_multipliers(self) -> None:
        temperature = self._temperatures[self._step]
        excess = (self._prices - self._prices.min()) / temperature
        cheap = np.flatnonzero(excess < 14)
        weights = np.exp(-excess[cheap])
        subgradient = 1 - self._problem.k * (weights[:, None] * self._members[cheap]).sum(axis=0) / weights.sum()
        # An outlier needs a far higher multiplier than the others, so a node that stays left out speeds up.
        self._urgency = np.where(subgradient > 0.8, 1.1 * self._urgency, 0.7 * self._urgency).clip(1, 1e6)
        push = subgradient * self._urgency * _STRIDE * temperature / self._problem.min_size
        self._velocity = _MOMENTUM * self._velocity + push
        self._multipliers += self._velocity


def _priced(
    layout: Layout,
    frames: Array,
    multipliers: Array,
    sweeps: int,
    sizes: tuple[int, int],
    blur: float,
    flows: Array,
    members: Array,
) -> Array:
    """Each of these frames' least price, after a change to its flow. `members` gets its cheapest cluster."""
    least = np.empty(len(frames))
    for i, f in enumerate(frames):
        prices = _evened_out(layout, f, multipliers, sweeps, flows[f])
        least[i] = layout.ranges[f] + _chosen(layout, f, prices, sizes, blur, members[f])
    return least


@helper
def _evened_out(layout: Layout, f: int, multipliers: Array, sweeps: int, flow: Array) -> Array:
    """The nodes' prices. Edges run full out of a pin and out of the frame, and else from dear to cheap."""
    tails, heads, capacities = layout.tails, layout.heads, layout.capacities
    level = np.zeros(len(multipliers), np.int8)
    for v in range(layout.firsts[f], layout.lasts[f] + 1):
        level[v] = 2 if is_pinned(layout, f, v) else 1
    prices, inner, count = -multipliers, np.empty(len(flow), np.int64), 0
    for edge in range(len(flow)):
        u, v = tails[edge], heads[edge]
        if level[u] == 1 and level[v] == 1:
            inner[count] = edge
            count += 1
        else:
            flow[edge] = capacities[edge] * np.sign(level[u] - level[v])
        prices[u] += flow[edge]
        prices[v] -= flow[edge]
    for _ in range(sweeps):
        for edge in inner[:count]:
            u, v = tails[edge], heads[edge]
            wanted = flow[edge] + _OVERSHOOT * (prices[v] - prices[u]) / 2
            change = min(max(wanted, -capacities[edge]), capacities[edge]) - flow[edge]
            flow[edge] += change
            prices[u] += change
            prices[v] -= change
    return prices


@helper
def _chosen(layout: Layout, f: int, prices: Array, sizes: tuple[int, int], blur: float, members: Array) -> float:
    """The price of the cheapest nodes. One that is within `blur` of the last to be taken is a member in part."""
    start, stop = layout.firsts[f], layout.lasts[f] + 1
    low, high = sizes
    paid = 0.0
    for v in (start, stop - 1):
        if layout.is_pin[v]:
            paid, members[v], low, high = paid + prices[v], 1, low - 1, high - 1
    start, stop = start + layout.is_pin[start], stop - layout.is_pin[stop - 1]
    ascending = np.sort(prices[start:stop])
    size = min(max(np.searchsorted(ascending, 0.0), low), high)
    threshold = 0.0
    if size == low == len(ascending):
        threshold = np.inf
    elif size in (low, high) and 0 < size < len(ascending):
        threshold = (ascending[size - 1] + ascending[size]) / 2
    for v in range(start, stop):
        members[v] = min(max(0.5 + (threshold - prices[v]) / blur, 0.0), 1.0)
    return float(paid + ascending[:size].sum())
