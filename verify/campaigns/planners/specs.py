"""The plan of a campaign on a spec whose instances Hypothesis draws.

A first round takes them as they come. With a time budget, more rounds follow until it ends, and in a thorough campaign
those aim at large instances. Small and large instances share the time evenly, so that neither starves the other.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.campaigns.cases import Case, CaseResult, given_case
from rangeclust.verify.campaigns.domains.domain import Planner
from rangeclust.verify.campaigns.plan import Plan
from rangeclust.verify.campaigns.trials.model import HURRIED
from rangeclust.verify.instances.generators.generate import DEFAULT_CASES
from rangeclust.verify.specs.drawing import drawn
from rangeclust.verify.specs.spec import Drawing, Spec, SpecInstance

DEFAULT_SECONDS = 20.0  # after which a default campaign leaves its remaining instances untried
_SOFT_TIMEOUT, _THOROUGH_SOFT_TIMEOUT = 1.5, 3.0
_MOST_AT_ONCE = 10_000  # instances, since all of a drawing are in memory before the first is checked
_EXAMPLES_A_ROUND, _KEPT_A_ROUND = 300, 20
_OPENING_SHARE = 0.3  # of a thorough campaign's time, at most, for the first round
_DRAWING_SHARE = 0.2  # of a round's time, at most
_FEWEST_CASES = 30  # that are tried even on a machine too busy for them, unless the user's own budget ends
_STRIKES = 2


class SpecPlanner(Planner):
    def __init__(self, spec: Spec, plan: Plan, budget: Deadline) -> None:
        self._spec, self._plan, self._budget = spec, plan, budget
        self._seen: set[str] = set()
        self._seconds = {True: 0.0, False: 0.0}  # on small instances, and on the others
        self._untried = 0
        self._largest_settled = 0
        self._too_slow: list[int] = []  # the sizes of the cases that were

    def batches(self) -> Iterator[list[Case]]:
        plan = self._plan
        if plan.cases == 0:
            return
        time = Deadline(self._opening_seconds())
        wanted = plan.cases or DEFAULT_CASES
        for done in range(0, wanted, _MOST_AT_ONCE):
            seed = hash((plan.seed, -done)) if done else plan.seed
            instances = self._fresh(Drawing(seed, 0, min(wanted - done, _MOST_AT_ONCE)), time)
            yield from self._cases(instances, time)
            if not instances or time.expired():
                break
        for number in count(1) if plan.seconds is not None else ():
            if plan.thorough:
                instances = self._fresh(Drawing(plan.seed, number, _EXAMPLES_A_ROUND), self._budget)
                instances = sorted(instances, key=lambda instance: instance.n)[-_KEPT_A_ROUND:]
            else:
                instances = self._fresh(Drawing(hash((plan.seed, number)), 0, DEFAULT_CASES), self._budget)
            if not instances or self._budget.expired():
                return
            yield from self._cases(instances, self._budget)

    def _opening_seconds(self) -> float | None:
        """A number of cases is taken at its word, however long they take."""
        plan = self._plan
        if plan.seconds is None:
            return DEFAULT_SECONDS if plan.cases is None else None
        return plan.seconds * (_OPENING_SHARE if plan.thorough else 1)

    def _fresh(self, drawing: Drawing, time: Deadline) -> list[SpecInstance]:
        instances, undrawn = drawn(self._spec, drawing, Deadline(_DRAWING_SHARE * time.remaining()))
        if self._plan.seconds is None:
            self._untried += undrawn
        return [instance for instance in instances if instance.key not in self._seen]

    def _cases(self, instances: list[SpecInstance], time: Deadline) -> Iterator[list[Case]]:
        waiting: dict[bool, deque[SpecInstance]] = {True: deque(), False: deque()}
        for instance in instances:
            waiting[instance.space.count() <= HURRIED.whole].append(instance)
        soft_timeout = _THOROUGH_SOFT_TIMEOUT if self._plan.thorough else _SOFT_TIMEOUT
        while any(waiting.values()) and not (time.expired() and len(self._seen) >= _FEWEST_CASES):
            kinds = [is_small for is_small, queue in waiting.items() if queue]
            # With no end to the time, the order is fixed, so that one seed gives one report.
            is_small = kinds[0] if self._plan.cases is not None else min(kinds, key=self._seconds.__getitem__)
            instance = waiting[is_small].popleft()
            if not is_small and self._is_out_of_reach(instance.n):
                self._untried += 1
                continue
            self._seen.add(instance.key)
            case = given_case(f"a case of seed {self._plan.seed}", instance)
            yield [
                replace(
                    case, soft_timeout=None if is_small else soft_timeout, is_traced=self._plan.thorough, group=is_small
                )
            ]
        if self._plan.seconds is None:
            self._untried += sum(map(len, waiting.values()))

    def record(self, result: CaseResult) -> None:
        if isinstance(result.case.group, bool):
            self._seconds[result.case.group] += result.seconds
        if result.tally is not None and result.tally.too_slow:
            self._too_slow.append(result.n)
        else:
            self._largest_settled = max(self._largest_settled, result.n)

    def _is_out_of_reach(self, n: int) -> bool:
        """Whether several cases no larger were too slow, and none so large was settled."""
        strikes = sum(self._largest_settled < size <= n for size in self._too_slow)
        return strikes >= _STRIKES and self._plan.cases is None

    def left_untried(self) -> int:
        return self._untried
