"""The plan of a thorough campaign: which size to try next, given how long the others took.

A *ladder* is one objective with two, few or many clusters, since those differ in cost. It is climbed step by step.
A *lane* is one band of sizes on a ladder. Each lane within reach gets its share of the time, so cheap sizes get many
cases and dear ones a few, and large and small cases alternate in the candidate's process.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from random import Random

from rangeclust.methods import runs, subsets
from rangeclust.problems.objectives import MAX_RANGE, RANGE_CUT, RANGE_SUM, Objective
from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.campaigns.cases import Case, CaseResult, Queue, generated_cases
from rangeclust.verify.campaigns.domains.domain import Planner
from rangeclust.verify.instances.generators.large import Clusters, Order, large_instance
from rangeclust.verify.instances.scope import Scope

LARGEST_N = 1_100_000
# Each band's greatest size lies a little past a power of two. Beside it is the band's share of the time.
_BANDS = {16: 1.0, 40: 1.0, 140: 1.0, 560: 1.0, 2200: 1.2, 9000: 1.5, 36_000: 2.0, 140_000: 1.0, LARGEST_N: 1.0}
# Where the references must search, few large cases are settled, and a heuristic fails on small ones already.
_HARD_BANDS = dict(zip(_BANDS, [4.0, 4.0, 2.0, 0.7, 0.3, 0.2, 0.1, 0.1, 0.1]))
_ALWAYS_QUICK_N = 140
_SMALL_SHARE = 0.2  # of all the time, for the cases of a default campaign and more like them
_OPENING_SHARE = 0.35  # at most, for the default cases, which come first
_PATIENCE_SHARE = 1 / 8  # of the budget, at most, for one call
_LEAST_PATIENCE = 0.5
_BATCH_SECONDS = 0.05
_REPEATABLE = 5000
_STRIKES = 3  # times that the candidate is too slow on a ladder before the climb stops there


@dataclass
class _Ladder:
    objective: str
    clusters: Clusters
    reach: int  # the largest n that was settled
    ceiling: int  # the largest n to try, as things stand
    top: int  # the largest n that the scope allows
    seconds: float = 0.0  # what the case at `reach` took
    strikes: int = 0

    def next_step(self, patience: float) -> int:
        """The largest n to try. Steps are short while the cost may be exponential, and when time is tight."""
        if self.reach < 24:
            return min(self.reach + 3, self.ceiling)
        headroom = patience / 2 / max(self.seconds, 1e-9)
        growth = min(max(headroom ** (1 / 3), 1), 2.5)
        return min(int(self.reach * growth), self.ceiling)

    def too_slow_at(self, n: int) -> None:
        """The sizes between are still worth a look."""
        self.strikes += 1
        self.ceiling = min(self.ceiling, (min(self.reach, n) + n) // 2 - 1)

    def settled_at(self, n: int, seconds: float) -> None:
        if n < self.reach - self.reach // 8:
            return
        self.reach, self.seconds = max(self.reach, n), seconds
        if self.strikes < _STRIKES and n >= self.ceiling - self.ceiling // 8:  # the machine may just have been busy
            self.ceiling = min(self.ceiling + self.ceiling // 4 + 1, self.top)


@dataclass
class _Lane:
    ladder: _Ladder
    low: int
    high: int
    share: float
    spent: float = 0.0
    cases: int = 0
    in_flight: int = 0
    forgiven: float = 0.0  # its slowest case, which is left out of `spent`

    @property
    def expected_seconds(self) -> float:
        return self.spent / self.cases if self.cases else 2 * self.ladder.seconds

    @property
    def turn(self) -> float:
        """The lane with the least goes next."""
        return (self.spent + (self.in_flight + 0.5) * self.expected_seconds) / self.share

    def charge(self, seconds: float) -> None:
        """One slow case among small ones has loaded or compiled something, which must not starve the lane."""
        self.in_flight -= 1
        self.cases += 1
        if self.high <= _ALWAYS_QUICK_N and seconds > self.forgiven:
            seconds, self.forgiven = self.forgiven, seconds
        self.spent += seconds


class Climb(Planner):
    """Yields batches until the budget ends, and must be told every result."""

    def __init__(self, scope: Scope, seed: int, seconds: float, budget: Deadline, opening_cases: int) -> None:
        self._scope, self._seed, self._seconds, self._budget = scope, seed, seconds, budget
        self._opening_cases = opening_cases
        self._rng = Random(seed)
        small_n = min(scope.small_n, scope.max_n)
        self._small = Queue(generated_cases(replace(scope, max_n=small_n), seed))
        self._small_spent, self._small_cases = 0.0, 0
        self._first_cases: list[Case] = []
        self._lanes = _lanes(scope, small_n)
        self._patience = max(_PATIENCE_SHARE * seconds, _LEAST_PATIENCE)

    def batches(self) -> Iterator[list[Case]]:
        while not self._budget.expired():
            lanes = [number for number, lane in enumerate(self._lanes) if self._is_open(lane)]
            if self._small_is_due() or not lanes:
                yield self._small_batch()
            else:
                yield self._large_batch(min(lanes, key=lambda number: self._lanes[number].turn))

    def _small_batch(self) -> list[Case]:
        """New cases, and now and then an old one again, which a cache may have evicted since."""
        batch = self._small.take(_batch_size(self._small_spent, self._small_cases))
        self._first_cases += batch[: _REPEATABLE - len(self._first_cases)]
        if self._small_cases >= self._opening_cases:
            batch += self._rng.choices(self._first_cases, k=1 + len(batch) // 8)
        return batch

    def _small_is_due(self) -> bool:
        if self._small_cases < self._opening_cases and self._small_spent < _OPENING_SHARE * self._seconds:
            return True
        spent = self._small_spent + sum(lane.spent for lane in self._lanes)
        return self._small_spent < _SMALL_SHARE * spent

    def _is_open(self, lane: _Lane) -> bool:
        is_in_reach = lane.low <= lane.ladder.next_step(self._patience)
        return is_in_reach and lane.expected_seconds < self._budget.remaining()

    def _large_batch(self, number: int) -> list[Case]:
        lane = self._lanes[number]
        ladder = lane.ladder
        patience = min(max(30 * lane.expected_seconds, _LEAST_PATIENCE), self._patience)
        if lane.high > ladder.reach:  # a step up, for which the lane's past is no guide
            patience = min(max(patience, 30 * ladder.seconds), self._patience)
        patience = min(patience, self._budget.remaining() + _LEAST_PATIENCE)
        batch: list[Case] = []
        for _ in range(_batch_size(lane.spent, lane.cases)):
            n = self._size(lane)
            draw = lane.cases + lane.in_flight + len(batch)
            order = Order(ladder.objective, n, ladder.clusters, f"{self._seed}/{number}/{draw}")
            for sibling_number in range(self._rng.choice([1, 1, 1, 1, 1, 1, 2, 3])):
                make = partial(large_instance, self._scope, order, sibling_number)
                name = f"a thorough case of seed {self._seed}"
                batch.append(Case(name, make, follows=sibling_number > 0, patience=patience, lane=number))
        lane.in_flight += len(batch)
        return batch

    def _size(self, lane: _Lane) -> int:
        """Mostly near the top of the band, which passes the most thresholds; else beside a power of two, or any."""
        rng = self._rng
        top = min(lane.high, lane.ladder.next_step(self._patience))
        near_top = rng.randint(max(top - top // 16, lane.low), top)
        if lane.ladder.reach < top - top // 8:
            return near_top
        anywhere = rng.randint(lane.low, top)
        beside_a_power = (1 << (anywhere.bit_length() - rng.randint(0, 1))) + rng.choice([-1, 0, 1, 1, 2])
        n = rng.choice([near_top, near_top, anywhere, anywhere, beside_a_power])
        return n if lane.low <= n <= top else anywhere

    def record(self, result: CaseResult) -> None:
        case = result.case
        if case.patience is None or not isinstance(case.lane, int):
            self._small_spent += result.seconds
            self._small_cases += 1
            return
        lane = self._lanes[case.lane]
        seconds = min(result.seconds, 2 * case.patience)  # more than that went on compiling
        lane.charge(seconds)
        if result.tally is None:
            return
        if result.tally.too_slow["candidate"]:
            lane.ladder.too_slow_at(result.n)
        elif result.tally.cases:
            lane.ladder.settled_at(result.n, seconds)


def _batch_size(spent: float, cases: int) -> int:
    return 1 if cases < 10 else 1 + int(_BATCH_SECONDS * cases / max(spent, 0.01))


def largest_n(scope: Scope) -> int:
    """How far a climb may go: no further than the references."""
    reach = LARGEST_N
    if scope.is_own:
        reach = runs.MAX_N if scope.definition(scope.objectives[0]).runs else subsets.MAX_N
    return min(scope.stated_max_n or reach, reach)


def _lanes(scope: Scope, small_n: int) -> list[_Lane]:
    ceiling = largest_n(scope)
    lanes = []
    for objective in scope.objectives:
        kinds: list[Clusters] = ["two", "few", "many"]
        if scope.k is not None or scope.definition(objective).parameter == "gamma":
            kinds = ["two"]  # which a fixed k overrides
        for clusters in kinds:
            ladder = _Ladder(objective, clusters, small_n, ceiling, ceiling)
            shares = _HARD_BANDS if _is_hard(scope.definition(objective), clusters, scope) else _BANDS
            for below, high in pairwise([0, *_BANDS]):
                low = max(below, small_n) + 1
                if low <= min(high, ceiling):
                    lanes.append(_Lane(ladder, low, min(high, ceiling), shares[high] / len(kinds)))
    return lanes


def _is_hard(objective: Objective, clusters: Clusters, scope: Scope) -> bool:
    has_two_clusters = clusters == "two" and scope.k in (None, 2)
    if scope.min_size != 1 and objective not in (RANGE_SUM, MAX_RANGE):
        return True
    return objective.cut and not (objective == RANGE_CUT and has_two_clusters)
