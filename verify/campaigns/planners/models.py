"""The plan of a thorough campaign on a model of a range problem.

A model's rows grow with the values, the clusters and the edges, so each *shape* of instance goes up in size apart.
A size is tried once the one below has been settled, and given up once it has twice proved too slow.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from random import Random

from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.campaigns.cases import Case, CaseResult, generated_cases
from rangeclust.verify.campaigns.domains.domain import Planner
from rangeclust.verify.instances.generators.generate import DEFAULT_CASES
from rangeclust.verify.instances.generators.large import Clusters, Order, large_instance
from rangeclust.verify.instances.scope import Scope

_GROWTH = 1.6  # from one size to the next
_OPENING_SHARE = 0.2  # of the time, at most, for the cases of a default campaign, which come first
_SMALL_SHARE = 0.1  # of the time after that, for more like them
_SOFT_TIMEOUT_SHARE, _LEAST_SOFT_TIMEOUT, _MOST_SOFT_TIMEOUT = 0.1, 1.0, 20.0


@dataclass
class _Step:
    """One size of one shape."""

    order: Order
    below: "_Step | None"
    seconds: float = 0.0
    asked: int = 0
    settled: int = 0
    too_slow: int = 0

    @property
    def is_open(self) -> bool:
        return (self.below is None or self.below.settled > 0) and self.too_slow <= self.settled + 1

    @property
    def usual_seconds(self) -> float:
        if done := self.settled + self.too_slow:
            return self.seconds / done
        return self.below.usual_seconds * _GROWTH**2 if self.below else 0.0

    @property
    def turn(self) -> float:
        """The step with the least goes next. So each gets the same time, and the quick ones come first."""
        in_flight = self.asked - self.settled - self.too_slow
        return self.seconds + (in_flight + 0.5) * self.usual_seconds + in_flight * _LEAST_SOFT_TIMEOUT / 4


class ModelPlanner(Planner):
    def __init__(self, scope: Scope, seed: int, seconds: float, budget: Deadline) -> None:
        self._scope, self._seed, self._seconds, self._budget = scope, seed, seconds, budget
        self._rng = Random(seed)
        self._small = generated_cases(replace(scope, max_n=min(scope.small_n, scope.max_n)), seed)
        self._small_seconds, self._small_cases = 0.0, 0
        self._steps = list(_steps(scope))
        self._soft_timeout = min(max(_SOFT_TIMEOUT_SHARE * seconds, _LEAST_SOFT_TIMEOUT), _MOST_SOFT_TIMEOUT)

    def batches(self) -> Iterator[list[Case]]:
        while not self._budget.expired():
            numbers = [number for number, step in enumerate(self._steps) if step.is_open]
            if self._small_is_due() or not numbers:
                yield [next(self._small)]
            else:
                yield [self._case(min(numbers, key=lambda number: self._steps[number].turn))]

    def _small_is_due(self) -> bool:
        if self._small_cases < DEFAULT_CASES and self._small_seconds < _OPENING_SHARE * self._seconds:
            return True
        return self._small_seconds < _SMALL_SHARE * sum(step.seconds for step in self._steps)

    def _case(self, number: int) -> Case:
        """The first case of a step has its full size, which passes the most thresholds. Later ones vary."""
        step = self._steps[number]
        n = step.order.n
        if step.asked:
            n = self._rng.randint(max(n - n // 4, self._scope.enough), n)
        clusters = "most" if step.order.clusters == "many" and step.asked % 2 == 0 else step.order.clusters
        order = replace(step.order, n=n, clusters=clusters, seed=f"{self._seed}/{number}/{step.asked}")
        step.asked += 1
        make = partial(large_instance, self._scope, order)
        return Case(f"a thorough case of seed {self._seed}", make, soft_timeout=self._soft_timeout, group=number)

    def record(self, result: CaseResult) -> None:
        if not isinstance(result.case.group, int):
            self._small_seconds += result.seconds if self._small_cases else 0  # the first has waited for imports
            self._small_cases += 1
            return
        step = self._steps[result.case.group]
        step.seconds += result.seconds
        if result.tally is not None and result.tally.too_slow:
            step.too_slow += 1
        else:
            step.settled += 1


def _steps(scope: Scope) -> Iterator[_Step]:
    sizes = [scope.max_n] if scope.max_n > scope.small_n else []
    while sizes and (below := round(sizes[0] / _GROWTH)) > scope.small_n + 2:
        sizes.insert(0, below)
    for name in scope.objectives:
        objective = scope.definition(name)
        counts: list[Clusters] = ["two"] if scope.fixed_k(name) else ["two", "few", "many"]
        shapes = [(clusters, False) for clusters in counts]
        if objective.cut:
            shapes += [(clusters, True) for clusters in counts[:2]]
        for clusters, is_dense in shapes:
            step = None
            for n in sizes:
                yield (step := _Step(Order(name, n, clusters, "", is_dense), step))
