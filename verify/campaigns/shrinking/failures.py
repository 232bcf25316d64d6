"""What happens to a failure: it is repeated in a fresh process, shrunk, and saved."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from rangeclust.formats.files import FilePath
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline, OutOfTime, Within
from rangeclust.runtime.errors import CostError, InputError
from rangeclust.verify.campaigns.cases import Case
from rangeclust.verify.campaigns.reports.hints import hints
from rangeclust.verify.campaigns.reports.report import Failure
from rangeclust.verify.campaigns.shrinking.large import is_large, thinned
from rangeclust.verify.campaigns.shrinking.small import Shrinker
from rangeclust.verify.campaigns.stored import saved
from rangeclust.verify.campaigns.trials.trial import TooSlow, Trial
from rangeclust.verify.instances.generators.generate import generate
from rangeclust.verify.instances.generators.large import NoInstance

SHRINK_SECONDS = 30.0
LARGE_SHRINK_SECONDS = 8.0  # for a failure with more values than a default campaign uses
_THINNING_SECONDS = 5.0
_RESTART_SECONDS = 1.0  # after a thorough case, since the small ones have passed
_GRACE_SECONDS = 2.0  # for a call that begins just before the deadline
_SMALL, _FRESH_STARTS = 6, 2000
_REPEATS = 3  # of a failure that may be a matter of chance


def study_last(
    failures: list[Failure], trial: Trial, history: Sequence[Case], out: FilePath | None, seconds: float
) -> None:
    """Shrink and save the list's last failure in place, so that Ctrl-C keeps the smallest found so far.

    `history` holds the cases that came before it.
    """
    if failures[-1].finding.kind == "hang" and trial.candidate:  # each step that succeeds waits out the timeout
        seconds = min(seconds, max(2 * trial.candidate.timeout, 10))
    study, account = _Study(failures, trial.for_shrinking(), Deadline(seconds)), "until interrupted"
    try:
        account = study.run(history)
        if trial.model:
            _Study(failures, trial.explaining(), Deadline()).fails(failures[-1].problem)
    finally:
        failure = failures[-1]
        if account.startswith(("until", "to a")):
            account = f"shrunk from {study.original.problem.n} values {account}"
        failure = replace(failure, shrinking=account, hints=hints(failure, trial.scope))
        failures[-1] = saved(failure, trial, out)
        trial.close()


class _Study:
    """Whenever an instance fails as the original did, it becomes the last of `failures`."""

    def __init__(self, failures: list[Failure], trial: Trial, deadline: Deadline) -> None:
        self._failures, self._trial, self._deadline = failures, trial, deadline
        self.original = failures[-1]

    def run(self, history: Sequence[Case]) -> str:
        """Returns an account of what was done."""
        original = self.original
        if original.earlier_calls:
            return _needs_calls(len(original.earlier_calls))
        if not self._trial.remembers or original.finding.kind == "hang":
            return self._shrink(fresh=False)
        if self._fails_afresh(original.problem):
            account = self._shrink(fresh=False)
            smallest = self._failures[-1].problem
            if smallest is original.problem or self._fails_afresh(smallest):
                return account
            # The shrinker's own calls have caused that failure.
            self._failures[-1] = original
            return self._shrink(fresh=True)
        if calls := self._needed_calls(history):
            return _needs_calls(len(calls))
        if self._deadline.expired():
            return "not shrunk: it passes in a fresh process, and time ran out in looking for the calls that it needs"
        return "flaky: it passes in a fresh process, even after the same calls"

    def fails(self, problem: Problem, after: Sequence[Problem] | None = None) -> bool:
        """`after` asks for a fresh process, which answers those calls first."""
        if problem is not self.original.problem and not self._trial.scope.admits(problem):
            return False
        trial = self._hurried()
        try:
            if after is not None:
                trial.close()
                self._rehearse(trial, after)
            findings = trial(problem).findings
        except (TooSlow, OutOfTime, CostError):  # a cost need not take an instance that only the shrinker makes
            return False
        except InputError:  # a model may be unreadable on an instance that only the shrinker makes
            if trial.model is None:
                raise
            return False
        wanted = self.original.finding
        for finding in findings:
            if (finding.method, finding.kind) == (wanted.method, wanted.kind):
                calls = tuple(after or ())
                self._failures[-1] = replace(self.original, problem=problem, finding=finding, earlier_calls=calls)
                return True
        return False

    def _hurried(self) -> Trial:
        """The trial, with no call much longer than the time that is left."""
        trial = self._trial
        left = self._deadline.remaining() + _GRACE_SECONDS
        if trial.patience is not None:
            return trial.within(min(trial.patience, left))
        if trial.candidate and self.original.finding.kind != "hang" and left < trial.candidate.timeout:
            return trial.within(left)
        return trial

    def _rehearse(self, trial: Trial, calls: Iterable[Problem]) -> None:
        for call in calls:
            self._deadline.check()
            with suppress(TooSlow):
                trial.rehearse(call)

    def _fails_afresh(self, problem: Problem) -> bool:
        return any(self.fails(problem, after=[]) for _ in range(_REPEATS))

    def _shrink(self, fresh: bool) -> str:
        def fails(problem: Problem) -> bool:
            return self.fails(problem, [] if fresh else None)

        problem = self.original.problem
        if is_large(problem):
            thinning = Within(self._deadline, _THINNING_SECONDS)
            problem = thinned(problem, fails, thinning)
            if is_large(problem):
                return (
                    "until its time was up" if thinning.expired() else "to a size at which no cut that was tried fails"
                )
        shrinker = Shrinker(problem, fails, self._deadline)
        is_minimal = shrinker.shrink()
        if is_minimal and shrinker.best.n > _SMALL >= self._trial.scope.fewest and self._restart(shrinker):
            is_minimal = shrinker.shrink()
        return "to a local minimum" if is_minimal else "until its time was up"

    def _restart(self, shrinker: Shrinker) -> bool:
        """A local minimum can be large where a small failure exists elsewhere, so look for one afresh."""
        scope = replace(self._trial.scope, objective=shrinker.best.definition, max_n=_SMALL)
        deadline = Within(self._deadline, _RESTART_SECONDS if shrinker.best.n > scope.small_n else None)
        with suppress(InputError):  # the scope has no such small instance
            for index in range(_FRESH_STARTS):
                if deadline.expired():
                    break
                if shrinker.offer(generate(scope, -1, index)):
                    return True
        return False

    def _needed_calls(self, history: Sequence[Case]) -> list[Problem]:
        """A few earlier calls after which the instance fails. The latest are tried first, then ever more."""
        problem = self.original.problem
        calls: list[Problem] = []
        unused = list(history)
        while unused and not self._deadline.expired():
            for _ in range(min(max(3 * len(calls), 1), len(unused))):
                with suppress(NoInstance):
                    calls.insert(0, unused.pop().make())
                if self._deadline.expired():
                    break
            if self.fails(problem, after=calls):
                return self._fewer_calls(calls)
        return []

    def _fewer_calls(self, calls: list[Problem]) -> list[Problem]:
        deadline = Within(self._deadline, _THINNING_SECONDS)
        length = len(calls) // 2
        while length and not deadline.expired():
            start = 0
            while start < len(calls) and not deadline.expired():
                rest = calls[:start] + calls[start + length :]
                if rest and self.fails(self.original.problem, after=rest):
                    calls = rest
                else:
                    start += length
            length //= 2
        return calls


def _needs_calls(count: int) -> str:
    calls = "1 earlier call" if count == 1 else f"{count:,} earlier calls"
    return f"it passes in a fresh process, and fails after {calls}, so the code keeps state"
