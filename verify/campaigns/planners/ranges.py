"""The plan of a thorough campaign: which size to try next, given how long the others took.

A *series* is one objective with two, few or many clusters, since those differ in cost. Its sizes grow step by step.
A *band* is a range of sizes in a series. Each band within reach gets its share of the time, so cheap sizes get many
cases and costly ones a few, and large and small cases alternate in the candidate's process.

A candidate function is traced on every small case, and on a few large ones. The trace does not steer the choice:
mutating the instances that took a rare branch was measured, and caught no more faults in the same time.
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
_SHARES = {16: 1.0, 40: 1.0, 140: 1.0, 560: 1.0, 2200: 1.2, 9000: 1.5, 36_000: 2.0, 140_000: 1.0, LARGEST_N: 1.0}
# Where the references must search, few large cases are settled, and a heuristic fails on small ones already.
_HARD_SHARES = dict(zip(_SHARES, [4.0, 4.0, 2.0, 0.7, 0.3, 0.2, 0.1, 0.1, 0.1]))
_ALWAYS_QUICK_N = 140
_SMALL_SHARE = 0.2  # of all the time, for the cases of a default campaign and more like them
_OPENING_SHARE = 0.35  # at most, for the default cases, which come first
_SOFT_TIMEOUT_SHARE = 1 / 8  # of the budget, at most, for one call
_LEAST_SOFT_TIMEOUT = 0.5
_TRACED_SHARE = 0.1  # of the time on large cases
_TRACING_SLOWDOWN = 5
_BATCH_SECONDS = 0.05
_REPEATABLE = 5000
_STRIKES = 3  # times that the candidate is too slow in a series before its sizes stop growing


@dataclass
class _Series:
    objective: str
    clusters: Clusters
    reach: int  # the largest n that was settled
    ceiling: int  # the largest n to try, as things stand
    top: int  # the largest n that the scope allows
    seconds: float = 0.0  # what the case at `reach` took
    strikes: int = 0

    def next_step(self, soft_timeout: float) -> int:
        """The largest n to try. Steps are short while the cost may be exponential, and when time is tight."""
        if self.reach < 24:
            return min(self.reach + 3, self.ceiling)
        headroom = soft_timeout / 2 / max(self.seconds, 1e-9)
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
class _Band:
    series: _Series
    low: int
    high: int
    share: float
    spent: float = 0.0
    spent_tracing: float = 0.0
    cases: int = 0
    in_flight: int = 0
    forgiven: float = 0.0  # its slowest case, which is left out of `spent`

    @property
    def expected_seconds(self) -> float:
        return self.spent / self.cases if self.cases else 2 * self.series.seconds

    @property
    def turn(self) -> float:
        """The band with the least goes next."""
        return (self.spent + (self.in_flight + 0.5) * self.expected_seconds) / self.share

    def may_be_traced(self, soft_timeout: float) -> bool:
        is_due = self.spent_tracing < _TRACED_SHARE * (self.spent + self.forgiven)
        return is_due and _TRACING_SLOWDOWN * self.expected_seconds < soft_timeout

    def charge(self, seconds: float) -> None:
        """One slow case among small ones has loaded or compiled something, which must not starve the band."""
        self.in_flight -= 1
        self.cases += 1
        if self.high <= _ALWAYS_QUICK_N and seconds > self.forgiven:
            seconds, self.forgiven = self.forgiven, seconds
        self.spent += seconds


class RangePlanner(Planner):
    """Yields batches until the budget ends, and must be told every result."""

    def __init__(
        self, scope: Scope, seed: int, seconds: float, budget: Deadline, opening_cases: int, traces: bool = False
    ) -> None:
        self._scope, self._seed, self._seconds, self._budget = scope, seed, seconds, budget
        self._opening_cases, self._traces = opening_cases, traces
        self._rng = Random(seed)
        small_n = min(scope.small_n, scope.max_n)
        small_cases = generated_cases(replace(scope, max_n=small_n), seed)
        self._small = Queue(replace(case, is_traced=traces) for case in small_cases)
        self._small_spent, self._small_cases = 0.0, 0
        self._first_cases: list[Case] = []
        self._bands = _bands(scope, small_n)
        self._soft_timeout = max(_SOFT_TIMEOUT_SHARE * seconds, _LEAST_SOFT_TIMEOUT)

    def batches(self) -> Iterator[list[Case]]:
        while not self._budget.expired():
            bands = [number for number, band in enumerate(self._bands) if self._is_open(band)]
            if self._small_is_due() or not bands:
                yield self._small_batch()
            else:
                yield self._large_batch(min(bands, key=lambda number: self._bands[number].turn))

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
        spent = self._small_spent + sum(band.spent for band in self._bands)
        return self._small_spent < _SMALL_SHARE * spent

    def _is_open(self, band: _Band) -> bool:
        is_in_reach = band.low <= band.series.next_step(self._soft_timeout)
        return is_in_reach and band.expected_seconds < self._budget.remaining()

    def _large_batch(self, number: int) -> list[Case]:
        band = self._bands[number]
        series = band.series
        soft_timeout = min(max(30 * band.expected_seconds, _LEAST_SOFT_TIMEOUT), self._soft_timeout)
        if band.high > series.reach:  # a step up, for which the band's past is no guide
            soft_timeout = min(max(soft_timeout, 30 * series.seconds), self._soft_timeout)
        soft_timeout = min(soft_timeout, self._budget.remaining() + _LEAST_SOFT_TIMEOUT)
        is_traced = self._traces and band.may_be_traced(soft_timeout)
        batch: list[Case] = []
        for _ in range(_batch_size(band.spent, band.cases)):
            n = self._size(band)
            draw = band.cases + band.in_flight + len(batch)
            order = Order(series.objective, n, series.clusters, f"{self._seed}/{number}/{draw}")
            for sibling_number in range(self._rng.choice([1, 1, 1, 1, 1, 1, 2, 3])):
                make = partial(large_instance, self._scope, order, sibling_number)
                name = f"a thorough case of seed {self._seed}"
                batch.append(
                    Case(
                        name,
                        make,
                        follows=sibling_number > 0,
                        soft_timeout=soft_timeout,
                        is_traced=is_traced,
                        group=number,
                    )
                )
        band.in_flight += len(batch)
        return batch

    def _size(self, band: _Band) -> int:
        """Mostly near the top of the band, which passes the most thresholds; else beside a power of two, or any."""
        rng = self._rng
        top = min(band.high, band.series.next_step(self._soft_timeout))
        near_top = rng.randint(max(top - top // 16, band.low), top)
        if band.series.reach < top - top // 8:
            return near_top
        anywhere = rng.randint(band.low, top)
        beside_a_power = (1 << (anywhere.bit_length() - rng.randint(0, 1))) + rng.choice([-1, 0, 1, 1, 2])
        n = rng.choice([near_top, near_top, anywhere, anywhere, beside_a_power])
        return n if band.low <= n <= top else anywhere

    def record(self, result: CaseResult) -> None:
        case = result.case
        if case.soft_timeout is None or not isinstance(case.group, int):
            self._small_spent += result.seconds
            self._small_cases += 1
            return
        band = self._bands[case.group]
        seconds = min(result.seconds, 2 * case.soft_timeout)  # more than that went on compiling
        band.charge(seconds)
        if case.is_traced:  # it was slower than the candidate is
            band.spent_tracing += seconds
        if case.is_traced or result.tally is None:
            return
        if result.tally.too_slow["candidate"]:
            band.series.too_slow_at(result.n)
        elif result.tally.cases:
            band.series.settled_at(result.n, seconds)


def _batch_size(spent: float, cases: int) -> int:
    return 1 if cases < 10 else 1 + int(_BATCH_SECONDS * cases / max(spent, 0.01))


def largest_n(scope: Scope) -> int:
    """The most values in a thorough case: no more than the references take."""
    reach = LARGEST_N
    if scope.is_own:
        reach = runs.MAX_N if scope.definition(scope.objectives[0]).runs else subsets.MAX_N
    return min(scope.stated_max_n or reach, reach)


def _bands(scope: Scope, small_n: int) -> list[_Band]:
    ceiling = largest_n(scope)
    bands = []
    for objective in scope.objectives:
        kinds: list[Clusters] = ["two", "few", "many"]
        if scope.fixed_k(objective):
            kinds = ["two"]  # which a fixed k overrides
        for clusters in kinds:
            series = _Series(objective, clusters, small_n, ceiling, ceiling)
            shares = _HARD_SHARES if _is_hard(scope.definition(objective), clusters, scope) else _SHARES
            for below, high in pairwise([0, *_SHARES]):
                low = max(below, small_n) + 1
                if low <= min(high, ceiling):
                    bands.append(_Band(series, low, min(high, ceiling), shares[high] / len(kinds)))
    return bands


def _is_hard(objective: Objective, clusters: Clusters, scope: Scope) -> bool:
    has_two_clusters = clusters == "two" and scope.k in (None, 2)
    if scope.min_size != 1 and objective not in (RANGE_SUM, MAX_RANGE):
        return True
    return objective.cut and not (objective == RANGE_CUT and has_two_clusters)
