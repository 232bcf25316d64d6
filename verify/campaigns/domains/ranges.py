"""Campaigns on range problems."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from rangeclust.formats.files import FilePath, about
from rangeclust.formats.instance import instance_arguments
from rangeclust.formats.load import read_problem
from rangeclust.problems.objectives import OBJECTIVES
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline, Within
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.campaigns.cases import Case, generated_cases, given_case
from rangeclust.verify.campaigns.domains.domain import Domain, Draw, Ending
from rangeclust.verify.campaigns.plan import Plan
from rangeclust.verify.campaigns.planners.models import ModelPlanner
from rangeclust.verify.campaigns.planners.ranges import RangePlanner, largest_n
from rangeclust.verify.campaigns.reports.hints import hints
from rangeclust.verify.campaigns.reports.report import Failure, Search
from rangeclust.verify.campaigns.shrinking.large import is_large, shrunk_in_bulk
from rangeclust.verify.campaigns.shrinking.small import Shrinker
from rangeclust.verify.campaigns.stored import EARLIER_CALLS, SOLUTIONS, listed, saved_document
from rangeclust.verify.campaigns.trials.candidate import CandidateTrial
from rangeclust.verify.campaigns.trials.methods import MethodsTrial
from rangeclust.verify.campaigns.trials.options import TrialOptions
from rangeclust.verify.campaigns.trials.relations import CandidateRelationsTrial, MethodRelationsTrial
from rangeclust.verify.campaigns.trials.trial import Trial
from rangeclust.verify.candidates.running import Command, Function
from rangeclust.verify.cross_check import METHOD_SECONDS, checked_names
from rangeclust.verify.instances.generators.exhaustive import every_instance, statement
from rangeclust.verify.instances.generators.generate import DEFAULT_CASES, generate
from rangeclust.verify.instances.model_scope import for_models
from rangeclust.verify.instances.scope import Scope

_BULK_SECONDS = 5.0
_RESTART_SECONDS = 1.0  # after a thorough case, since the small ones have passed
_SMALL, _FRESH_STARTS = 6, 2000


@dataclass(frozen=True)
class RangeDomain(Domain):
    """`stated` is the user's scope, and `scope` that of the generators, which is narrower for a model."""

    stated: Scope
    scope: Scope
    has_users_code: bool = False
    has_a_function: bool = False  # as the candidate, which can be traced

    @classmethod
    def of(cls, stated: Scope, options: TrialOptions, plan: Plan) -> "RangeDomain":
        scope = for_models(stated, plan.thorough) if options.has_model and not plan.exhaustive else stated
        return cls(stated, scope, options.has_model or options.has_candidate, options.candidate is not None)

    def trial(self, options: TrialOptions, search: Search | None, in_this_process: bool = False) -> Trial:
        if options.has_model:
            from rangeclust.verify.campaigns.trials.model import ModelTrial  # it loads Z3
            from rangeclust.verify.specs.ranges import range_oracle

            return ModelTrial.of(options, range_oracle, search is None, in_this_process)
        methods = None if options.methods is None else checked_names(options.methods)
        candidate = candidate_of(options)
        if candidate is None and options.metamorphic:
            return MethodRelationsTrial(methods, options.time_limit, self.scope)
        if candidate is None:
            return MethodsTrial(methods, options.time_limit, just_enough=search == "exhaustive")
        if options.metamorphic:
            return CandidateRelationsTrial(candidate, self.scope, options.share)
        references = MethodsTrial(methods, options.time_limit, just_enough=True)
        return CandidateTrial(candidate, references, options.share, search == "thorough" and methods is None)

    def draw(self, plan: Plan, budget: Deadline) -> Draw:
        scope = self.scope
        if plan.exhaustive:
            if plan.cases is not None or scope.families:
                raise InputError(
                    "an exhaustive run lists its whole scope, so it takes no number of cases and no families"
                )
            problems = enumerate(every_instance(scope, plan.seed))
            return Draw(statement(scope), (given_case(f"exhaustive case {i}", problem) for i, problem in problems))
        if plan.cases != 0:
            scope.require_instances()
        is_for_a_model = scope is not self.stated
        sizes = f"with up to {scope.max_n} values"
        if plan.thorough:
            sizes = f"growing towards {scope.max_n if is_for_a_model else largest_n(scope):,} values"
        description = " ".join([f"Generated from seed {plan.seed}, {sizes}.", *scope.flags()])
        if plan.thorough and is_for_a_model:
            return Draw(description, planner=ModelPlanner(scope, plan.seed, float(plan.seconds or 0), budget))
        if plan.thorough:
            return Draw(
                description,
                planner=RangePlanner(
                    scope, plan.seed, float(plan.seconds or 0), budget, DEFAULT_CASES, self.has_a_function
                ),
            )
        count = DEFAULT_CASES if plan.cases is None and plan.seconds is None else plan.cases
        return Draw(description, islice(generated_cases(scope, plan.seed), count))

    def shrink(self, problem: Problem, fails: Callable[[Problem], bool], deadline: Deadline) -> Ending:
        source = problem

        def fails_within_the_scope(smaller: Problem) -> bool:
            return self.scope.admits(smaller, source) and fails(smaller)

        if is_large(problem):
            bulk_deadline = Within(deadline, _BULK_SECONDS)
            problem = shrunk_in_bulk(problem, fails_within_the_scope, bulk_deadline)
            if is_large(problem):
                return Ending.OUT_OF_TIME if bulk_deadline.expired() else Ending.STILL_LARGE
        shrinker = Shrinker(problem, fails_within_the_scope, deadline)
        is_minimal = shrinker.shrink()
        if is_minimal and shrinker.best.n > _SMALL >= self.scope.fewest and self._restart(shrinker):
            is_minimal = shrinker.shrink()
        return Ending.MINIMAL if is_minimal else Ending.OUT_OF_TIME

    def _restart(self, shrinker: Shrinker) -> bool:
        """A local minimum can be large where a small failure exists elsewhere, so look for one afresh."""
        scope = replace(self.scope, objective=shrinker.best.definition, max_n=_SMALL)
        deadline = Within(shrinker.deadline, _RESTART_SECONDS if shrinker.best.n > scope.small_n else None)
        with suppress(InputError):  # the scope has no such small instance
            for index in range(_FRESH_STARTS):
                if deadline.expired():
                    break
                if shrinker.offer(generate(scope, -1, index)):
                    return True
        return False

    def load(self, path: Path, is_saved: bool) -> Case | str:
        document = saved_document(path)
        if "spec" in document and "values" not in document:
            return f"it belongs to the spec {quoted(document['spec'])}, which only --spec MODULE:NAME can load"
        name = document.get("objective") if document.get("format") in (2, 3) else None
        is_own = isinstance(name, str) and name not in OBJECTIVES
        if is_own and name not in self.scope.objectives:
            return f"its objective is {name}, which only --objective MODULE:NAME can load"
        problem = read_problem(path, self.scope.objective if is_own else None)
        if objection := self._objection(problem, is_saved):
            return objection
        # A thorough run may have saved it, and code that has since been mended may be slower.
        may_be_slow = is_saved and self.has_users_code and problem.n > self.scope.max_n
        return replace(case_in(path, problem), soft_timeout=METHOD_SECONDS if may_be_slow else None)

    def _objection(self, problem: Problem, is_saved: bool) -> str | None:
        if not is_saved:  # the user named it, so its size is theirs to choose
            return self.stated.objection(problem, source=problem)
        # A candidate's campaign may have saved it, with numbers or a size that no model is asked to take.
        widest = self.stated if self.scope is self.stated else for_models(self.stated, thorough=True)
        if widest.stated_max_n is not None and problem.n > widest.stated_max_n:
            return f"it has more than {widest.stated_max_n} values"
        return widest.objection(problem)

    def hints(self, failure: Failure) -> tuple[str, ...]:
        return hints(failure, self.scope)

    def flags(self) -> list[str]:
        """A saved instance holds only the name of a user's own objective."""
        return self.scope.flags()[:2] if self.scope.is_own else []


def candidate_of(options: TrialOptions) -> Command | Function | None:
    if options.candidate is not None:
        return Function(options.candidate, options.timeout)
    if options.candidate_cmd is not None:
        return Command(options.candidate_cmd, options.timeout, options.candidate_format)
    return None


def case_in(path: FilePath, problem: Problem) -> Case:
    """The problem that was read from this file, with what a saved failure holds beside it."""
    document = saved_document(path, only_with=[EARLIER_CALLS, SOLUTIONS])
    with about(path):
        calls = [instance_arguments(call) for call in listed(document, EARLIER_CALLS)]
        for arguments in calls:
            if arguments["objective"] == problem.objective:
                arguments["objective"] = problem.definition
        earlier_calls = tuple(Problem(**arguments) for arguments in calls)
        solutions = listed(document, SOLUTIONS) if document.get("format") == 3 else []
    return replace(given_case(str(path), problem), earlier_calls=earlier_calls, solutions=tuple(solutions))
