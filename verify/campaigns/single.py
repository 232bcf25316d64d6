"""One given instance, checked as it is."""

import time
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import replace
from typing import Any

from rangeclust.formats.files import FilePath
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError, MachineError, quoted
from rangeclust.verify.campaigns.cases import Case, after_calls, given_case
from rangeclust.verify.campaigns.domains.domain import Domain
from rangeclust.verify.campaigns.domains.ranges import RangeDomain
from rangeclust.verify.campaigns.reports.report import Failure, Report, Tally
from rangeclust.verify.campaigns.stored import saved
from rangeclust.verify.campaigns.trials.options import TrialOptions
from rangeclust.verify.campaigns.trials.trial import Trial
from rangeclust.verify.cross_check import CrossCheck, Interrupted
from rangeclust.verify.instances.instance import AnyInstance, one_line
from rangeclust.verify.instances.scope import Scope
from rangeclust.verify.specs.spec import SpecInstance

_GIVEN = "the given instance"


def check_case(case: Case, trial: Trial, domain: Domain, out: FilePath | None) -> tuple[CrossCheck, Report]:
    """The check of one instance, and the same as a report. Ctrl-C leaves what is known."""
    started, name, problem = time.monotonic(), case.name, case.make()
    report = trial.blank_report(f"The instance {one_line(problem) if name == _GIVEN else name}.")
    report.is_of_a_spec = isinstance(problem, SpecInstance)
    calls = case.earlier_calls if trial.remembers else ()
    trial = trial.given(case.solutions)
    check = CrossCheck(problem, {}, (), conclusive=False)
    try:
        with closing(trial):
            check = after_calls(trial, calls, problem)
            for finding in check.findings:
                report.failures.append(Failure(name, problem, finding, earlier_calls=calls))
            report.failures = list(map(trial.explain, report.failures))
    except Interrupted as interruption:
        check, report.cut_short = interruption.so_far, "interrupted"
        report.failures = [Failure(name, problem, finding) for finding in check.findings]
    except KeyboardInterrupt:
        report.cut_short = "interrupted"
    except MachineError as error:
        report.cut_short = str(error)
    report.seconds = time.monotonic() - started
    report.tallies[problem.objective] = tally = Tally(seconds=report.seconds)
    tally.count(check)
    report.keep_remarks([Failure(name, problem, remark) for remark in check.remarks])
    report.failures = [saved(failure, trial, domain, out) for failure in report.failures]
    return check, report


def check_model(
    problem: AnyInstance,
    build: str | Callable[[Any], Any] | None = None,
    *,
    model_cmd: str | None = None,
    model_file: FilePath | None = None,
    x_names: str | None = None,
    optimum_only: bool = False,
    allow_empty: bool = False,
    solutions: Iterable[Any] = (),
    tolerance: Any = 0,
    time_limit: float | None = None,
) -> Report:
    """Decide whether a model prices every solution of one problem at its true cost, and admits nothing else.

    `problem` is a `Problem`, or `spec.of(data)`. `build(problem)`, or `build(data)`, returns `(model, x)` or
    `(model, x, scale)`. For a `Problem`, a command may print the model as LP or MPS instead, or a file may hold it.
    Where there are too many solutions, it samples them. `solutions` are priced in any case. The report has `ok` and
    `failures`.
    """
    if build is None and model_cmd is None and model_file is None:
        raise InputError("check_model needs the function that builds the model, a command or a file")
    options = TrialOptions(
        model=build,
        model_cmd=model_cmd,
        model_file=model_file,
        x_names=x_names,
        optimum_only=optimum_only,
        allow_empty=allow_empty,
        tolerance=tolerance,
        time_limit=time_limit,
    )
    domain = _domain_of(problem)
    case = replace(given_case(_GIVEN, problem), solutions=tuple(solutions))
    _, report = check_case(case, domain.trial(options, None, in_this_process=True), domain, None)
    if report.cut_short == "interrupted":
        raise KeyboardInterrupt
    return report


def _domain_of(problem: AnyInstance) -> Domain:
    if isinstance(problem, Problem):
        return RangeDomain(Scope(), Scope())
    if not isinstance(problem, SpecInstance):
        raise InputError(
            f"check_model needs a Problem, or one instance of a spec as spec.of(data), not {quoted(problem)}"
        )
    from rangeclust.verify.campaigns.domains.specs import SpecDomain

    return SpecDomain()
