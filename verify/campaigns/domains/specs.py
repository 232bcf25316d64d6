"""Campaigns on a spec."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from rangeclust.formats.files import FilePath, about, decode, read_bytes
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.campaigns.cases import Case, given_case
from rangeclust.verify.campaigns.domains.domain import Domain, Draw, Ending
from rangeclust.verify.campaigns.plan import Plan
from rangeclust.verify.campaigns.planners.specs import SpecPlanner
from rangeclust.verify.campaigns.reports.hints import plain_hints
from rangeclust.verify.campaigns.reports.report import Failure, Search
from rangeclust.verify.campaigns.stored import EARLIER_CALLS, SOLUTIONS, listed
from rangeclust.verify.campaigns.trials.model import ModelTrial
from rangeclust.verify.campaigns.trials.options import TrialOptions
from rangeclust.verify.campaigns.trials.spec_candidate import SpecCandidateTrial, read_answer
from rangeclust.verify.campaigns.trials.trial import Trial
from rangeclust.verify.candidates.running import Function
from rangeclust.verify.instances.instance import SPEC_FORMAT
from rangeclust.verify.instances.origin import origin
from rangeclust.verify.specs.costs import spec_oracle
from rangeclust.verify.specs.data import from_json
from rangeclust.verify.specs.drawing import shrunk
from rangeclust.verify.specs.spec import Spec, SpecInstance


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
            return Draw(
                f"Drawn by Hypothesis from seed {plan.seed}{growth}; repeats are skipped.",
                planner=SpecPlanner(spec, plan, budget),
            )
        if not spec.instances and plan.cases != 0:
            raise InputError(f"the spec {quoted(spec.name)} has no instances")
        cases = [given_case(f"instance {i}", spec.of(data)) for i, data in enumerate(spec.instances[: plan.cases])]
        cases = [replace(case, is_traced=plan.thorough) for case in cases]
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
