"""One given instance, checked as it is."""

import time
from contextlib import closing

from rangeclust.formats.files import FilePath
from rangeclust.problems.errors import MachineError
from rangeclust.problems.problem import Problem
from rangeclust.verify.campaigns.cases import after_calls
from rangeclust.verify.campaigns.hints import hints
from rangeclust.verify.campaigns.report import Failure, Report, Tally
from rangeclust.verify.campaigns.stored import earlier_calls, saved
from rangeclust.verify.campaigns.trial import Trial
from rangeclust.verify.cross_check import CrossCheck, Interrupted


def check_file(problem: Problem, trial: Trial, path: FilePath, out: FilePath | None) -> tuple[CrossCheck, Report]:
    """The check of the instance that was read from `path`, and the same as a report. Ctrl-C leaves what is known."""
    started = time.monotonic()
    report = Report(f"The instance {path}.", metamorphic=trial.metamorphic, tolerance=trial.tolerance)
    calls = earlier_calls(path) if trial.remembers else ()
    check = CrossCheck(problem, {}, (), conclusive=False)
    try:
        with closing(trial):
            check = after_calls(trial, calls, problem)
    except Interrupted as interruption:
        check, report.cut_short = interruption.so_far, "interrupted"
    except KeyboardInterrupt:
        report.cut_short = "interrupted"
    except MachineError as error:
        report.cut_short = str(error)
    report.seconds = time.monotonic() - started
    report.tallies[problem.objective] = tally = Tally(seconds=report.seconds)
    tally.count(check)
    for finding in check.findings:
        failure = Failure(str(path), problem, finding, earlier_calls=calls, hints=hints(problem, finding, trial.scope))
        report.failures.append(saved(failure, trial, out))
    return check, report
