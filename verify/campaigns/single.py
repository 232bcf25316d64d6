"""One given instance, checked as it is."""

import time
from collections.abc import Callable, Iterable
from contextlib import closing
from typing import Any

from rangeclust.formats.files import FilePath
from rangeclust.problems.problem import Problem, describe
from rangeclust.runtime.errors import InputError, MachineError
from rangeclust.verify.campaigns.cases import after_calls
from rangeclust.verify.campaigns.reports.report import Failure, Report, Tally
from rangeclust.verify.campaigns.stored import earlier_calls, saved, saved_solutions
from rangeclust.verify.campaigns.trials.options import TrialOptions
from rangeclust.verify.campaigns.trials.trial import Trial
from rangeclust.verify.cross_check import CrossCheck, Interrupted
from rangeclust.verify.instances.scope import Scope


def check_file(
    problem: Problem, trial: Trial, scope: Scope, path: FilePath | None, out: FilePath | None
) -> tuple[CrossCheck, Report]:
    """The check of the instance that was read from `path`, and the same as a report. Ctrl-C leaves what is known."""
    started = time.monotonic()
    report = trial.blank_report(f"The instance {path}." if path else f"The instance {describe(problem)}.")
    calls = earlier_calls(path, problem.definition) if path and trial.remembers else ()
    if path and (solutions := saved_solutions(path)):
        trial = trial.given(solutions)
    name = str(path or "the given instance")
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
    report.failures = [saved(failure, trial, scope, out) for failure in report.failures]
    return check, report


def check_model(
    problem: Problem,
    build: str | Callable[[Problem], Any] | None = None,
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
    """Decide whether a model prices every partition of one problem at its true cost, and admits nothing else.

    `build(problem)` returns `(model, x)` or `(model, x, scale)`, for PuLP or CP-SAT. In its place, a command may print
    the model as LP or MPS, or a file may hold it. Where there are too many partitions, it samples them.
    `solutions` are labels to be priced in any case. The report has `ok` and `failures`.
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
    trial = options.model_trial(is_alone=True, in_this_process=True).given(list(solutions))
    _, report = check_file(problem, trial, Scope(), None, None)
    if report.cut_short == "interrupted":
        raise KeyboardInterrupt
    return report
