"""Campaigns on a spec."""

import json
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

from rangeclust.formats.files import FilePath, about, decode, read_bytes
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.campaigns.cases import Case, CaseResult, given_case
from rangeclust.verify.campaigns.domains.domain import Domain, Draw, Ending, Planner
from rangeclust.verify.campaigns.plan import Plan
from rangeclust.verify.campaigns.reports.hints import plain_hints
from rangeclust.verify.campaigns.reports.report import Failure, Search
from rangeclust.verify.campaigns.reports.verdict import DEFAULT_CASES
from rangeclust.verify.campaigns.stored import EARLIER_CALLS, SOLUTIONS, listed
from rangeclust.verify.campaigns.trials.model import HURRIED, ModelTrial
from rangeclust.verify.campaigns.trials.options import TrialOptions
from rangeclust.verify.campaigns.trials.spec_candidate import SpecCandidateTrial, read_answer
from rangeclust.verify.campaigns.trials.trial import Trial
from rangeclust.verify.candidates.running import Function
from rangeclust.verify.instances.instance import SPEC_FORMAT
from rangeclust.verify.instances.origin import origin
from rangeclust.verify.specs.costs import spec_oracle
from rangeclust.verify.specs.data import from_json
from rangeclust.verify.specs.drawing import drawn, shrunk
from rangeclust.verify.specs.spec import Drawing, Spec, SpecInstance

DEFAULT_SECONDS = 20.0  # after which a default campaign leaves its remaining instances untried
_PATIENCE, _THOROUGH_PATIENCE = 1.5, 4.0
_EXAMPLES_A_ROUND, _KEPT_A_ROUND = 300, 25
_STRIKES = 2
_OPENING_SHARE = 0.3  # of a thorough campaign's time, at most, for the default instances


@dataclass(frozen=True)
class SpecDomain(Domain):
    """`spec` is None where one instance is checked, since that needs only its statement."""

    spec: Spec | None = None

    def trial(self, options: TrialOptions, search: Search | None, in_this_process: bool = False) -> Trial:
        if options.metamorphic or options.methods is not None or search == "exhaustive":
            raise InputError(
                "a spec takes no methods, no relations and no exhaustive run: those are for range problems"
            )
        if options.model is not None:
            return ModelTrial.of(options, spec_oracle, search is None, in_this_process)
        if options.candidate is not None:
            function = Function(options.candidate, options.timeout, read_answer)
            return SpecCandidateTrial(function, options.share, options.time_limit)
        raise InputError("a spec needs a Python function to check, as the model or as the candidate")

    def draw(self, plan: Plan, budget: Deadline) -> Draw:
        spec = self.spec
        assert spec is not None
        if not isinstance(spec.instances, list):
            growth = ", ever larger" if plan.thorough else ""
            return Draw(f"Drawn by Hypothesis from seed {plan.seed}{growth}.", planner=_Rounds(spec, plan, budget))
        if not spec.instances and plan.cases != 0:
            raise InputError(f"the spec {quoted(spec.name)} has no instances")
        cases = [given_case(f"instance {i}", spec.of(data)) for i, data in enumerate(spec.instances[: plan.cases])]
        return Draw(f"Listed in the spec: {len(cases):,} of its {len(spec.instances):,} instances.", cases)

    def shrink(self, problem: SpecInstance, fails: Callable[[Any], bool], deadline: Deadline) -> Ending:
        if self.spec is None or problem.drawing is None:
            return Ending.NOT_SHRUNK
        smallest, is_minimal = shrunk(self.spec, problem, fails, deadline)
        fails(smallest)
        return Ending.MINIMAL if is_minimal else Ending.OUT_OF_TIME

    def load(self, path: Path, is_saved: bool) -> Case | str:
        """A file that the user names may also hold just the data, as plain JSON."""
        spec, document = self.spec, spec_document(path)
        assert spec is not None
        if not is_saved_instance(document):
            if is_saved:
                return "it is no instance of a spec"
            with about(path):
                return given_case(str(path), spec.of(from_json(document)))
        if document["spec"] != spec.name:
            return f"it belongs to the spec {quoted(document['spec'])}"
        if "data" not in document:
            return "it holds only the text of its instance, which a campaign with its seed draws again"
        with about(path):
            instance = spec.of(from_json(document["data"]))
            calls = [call.get("data") if isinstance(call, dict) else call for call in listed(document, EARLIER_CALLS)]
            earlier_calls = tuple(spec.of(from_json(call)) for call in calls)
            return replace(
                given_case(str(path), instance),
                earlier_calls=earlier_calls,
                solutions=tuple(listed(document, SOLUTIONS)),
            )

    def hints(self, failure: Failure) -> tuple[str, ...]:
        return plain_hints(failure.finding)

    def flags(self) -> list[str]:
        return [] if self.spec is None else ["--spec", origin(self.spec)]


def campaign_that_drew(path: FilePath, spec: Spec) -> dict[str, Any] | None:
    """For a file that holds only the text of this spec's instance: the options of the campaign that finds it again."""
    document = spec_document(path)
    if not is_saved_instance(document) or "data" in document or document["spec"] != spec.name:
        return None
    if document.get("thorough"):
        return {"seed": document.get("seed", 0), "thorough": True}
    return {"seed": document.get("seed", 0), "cases": document.get("cases")}


def spec_document(path: FilePath) -> Any:
    """A spec's numbers are Python's, so unlike a range problem's they are read as floats."""
    with about(path):
        try:
            document = json.loads(decode(read_bytes(path))[0])
        except (ValueError, RecursionError) as error:
            raise InputError(f"it is not valid JSON ({quoted(error, 100)})") from None
        if is_saved_instance(document) and document["format"] != SPEC_FORMAT:
            raise InputError(f"it has format {quoted(document['format'])}, but a spec's instance has {SPEC_FORMAT}")
    return document


def is_saved_instance(document: Any) -> bool:
    return isinstance(document, dict) and {"format", "spec"} <= document.keys()


class _Rounds(Planner):
    """A first round of instances as Hypothesis draws them. With a time budget, more follow until it ends.

    A thorough campaign takes only the largest of each later round.
    """

    def __init__(self, spec: Spec, plan: Plan, budget: Deadline) -> None:
        self._spec, self._plan, self._budget = spec, plan, budget
        self._seen: set[str] = set()
        self._waiting: deque[SpecInstance] = deque()
        self._untried = 0
        self._largest_settled = 0
        self._too_slow: list[int] = []  # the sizes of the cases that were
        self._numbers = count()

    def batches(self) -> Iterator[list[Case]]:
        plan = self._plan
        if plan.cases == 0:
            return
        yield from self._cases(self._fresh(Drawing(plan.seed, 0, plan.cases or DEFAULT_CASES)), self._opening())
        if plan.seconds is None:
            self._untried += len(self._waiting)
            return
        for number in count(1):
            # Only a thorough campaign aims at large instances, and it does so in every round but round 0.
            drawing = Drawing(plan.seed, number, _EXAMPLES_A_ROUND)
            if not plan.thorough:
                drawing = Drawing(hash((plan.seed, number)), 0, DEFAULT_CASES)
            instances = self._fresh(drawing)
            if plan.thorough:
                instances = sorted(instances, key=lambda instance: instance.n)[-_KEPT_A_ROUND:]
            if not instances or self._budget.expired():
                return
            yield from self._cases(instances, self._budget)

    def _opening(self) -> Deadline:
        plan = self._plan
        if plan.thorough:
            return Deadline(_OPENING_SHARE * self._budget.remaining())
        return Deadline(DEFAULT_SECONDS if plan.cases is None and plan.seconds is None else None)

    def _fresh(self, drawing: Drawing) -> list[SpecInstance]:
        return [instance for instance in drawn(self._spec, drawing) if instance.key not in self._seen]

    def _cases(self, instances: list[SpecInstance], time: Deadline) -> Iterator[list[Case]]:
        self._waiting = deque(instances)
        while self._waiting and not time.expired():
            instance = self._waiting.popleft()
            self._seen.add(instance.key)
            if self._is_out_of_reach(instance.n):
                self._untried += 1
                continue
            case = given_case(f"case {next(self._numbers)} of seed {self._plan.seed}", instance)
            patience = _THOROUGH_PATIENCE if self._plan.thorough else _PATIENCE
            is_small = instance.space.count() <= HURRIED.whole
            yield [replace(case, is_given=False, patience=None if is_small else patience)]

    def record(self, result: CaseResult) -> None:
        if result.tally is not None and result.tally.too_slow:
            self._too_slow.append(result.n)
        else:
            self._largest_settled = max(self._largest_settled, result.n)

    def _is_out_of_reach(self, n: int) -> bool:
        """Whether several cases no larger were too slow, and none so large was settled. A number of cases wins."""
        strikes = sum(self._largest_settled < size <= n for size in self._too_slow)
        return strikes >= _STRIKES and self._plan.cases is None

    def left_untried(self) -> int:
        return self._untried
