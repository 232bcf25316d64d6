"""What happens to a failure: it is repeated in a fresh process, shrunk, and saved."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from rangeclust.runtime.deadline import Deadline, OutOfTime, Within
from rangeclust.runtime.errors import CostError
from rangeclust.verify.campaigns.cases import Case
from rangeclust.verify.campaigns.domains.domain import Domain, Ending
from rangeclust.verify.campaigns.reports.report import Failure
from rangeclust.verify.campaigns.trials.trial import TooSlow, Trial
from rangeclust.verify.instances.generators.large import NoInstance
from rangeclust.verify.instances.instance import AnyInstance
from rangeclust.verify.specs.spec import SpecInstance

SHRINK_SECONDS = 30.0
LARGE_SHRINK_SECONDS = 8.0  # for a failure with more values than a default campaign uses
_FEWER_CALLS_SECONDS = 5.0
_GRACE_SECONDS = 2.0  # for a call that begins just before the deadline
_REPEATS = 3  # of a failure that may be a matter of chance


class FailureStudy:
    """Works on the list's last failure in place, so that Ctrl-C keeps the smallest found so far."""

    def __init__(
        self, failures: list[Failure], trial: Trial, domain: Domain, soft_timeout: float | None, seconds: float
    ) -> None:
        self._failures, self._trial, self._domain, self._soft_timeout = failures, trial, domain, soft_timeout
        self._original = failures[-1]
        if self._original.finding.kind == "hang" and trial.timeout:  # each step that succeeds waits out the timeout
            seconds = min(seconds, max(2 * trial.timeout, 10))
        self._deadline = Deadline(seconds)

    def run(self, history: Sequence[Case]) -> None:
        """`history` holds the cases that came before the failure."""
        account = self._shrunk(Ending.INTERRUPTED)
        try:
            account = self._reduce(history)
            self._failures[-1] = self._trial.explain(self._failures[-1])
        finally:
            self._failures[-1] = replace(self._failures[-1], shrinking=account)

    def _shrunk(self, ending: Ending) -> str:
        problem = self._original.problem
        size = f"an instance with n={problem.n}" if isinstance(problem, SpecInstance) else f"{problem.n} values"
        return str(ending) if ending is Ending.NOT_SHRUNK else f"shrunk from {size} {ending}"

    def _reduce(self, history: Sequence[Case]) -> str:
        """Returns an account of what was done."""
        original = self._original
        if original.earlier_calls:
            return _needs_calls(len(original.earlier_calls))
        if not self._trial.remembers or original.finding.kind == "hang":
            return self._shrunk(self._shrink(fresh=False))
        if self._fails_afresh(original.problem):
            ending = self._shrink(fresh=False)
            smallest = self._failures[-1].problem
            if smallest is original.problem or self._fails_afresh(smallest):
                return self._shrunk(ending)
            # The shrinker's own calls have caused that failure.
            self._failures[-1] = original
            return self._shrunk(self._shrink(fresh=True))
        if calls := self._needed_calls(history):
            return _needs_calls(len(calls))
        if self._deadline.expired():
            return "not shrunk: it passes in a fresh process, and time ran out in looking for the calls that it needs"
        return "flaky: it passes in a fresh process, even after the same calls"

    def fails(self, problem: AnyInstance, after: Sequence[AnyInstance] | None = None) -> bool:
        """If the instance fails as the original did, it becomes the last of the failures.

        `after` asks for a fresh process, which answers those calls first.
        """
        soft_timeout = self._soft_timeout_left()
        try:
            if after is not None:
                self._trial.close()
                self._rehearse(after, soft_timeout)
            findings = self._trial.retry(problem, self._failures[-1], soft_timeout).findings
        except (TooSlow, OutOfTime, CostError):  # a cost need not take an instance that only the shrinker makes
            return False
        wanted = self._original.finding
        for finding in findings:
            if (finding.method, finding.kind) == (wanted.method, wanted.kind):
                calls = tuple(after or ())
                self._failures[-1] = replace(self._original, problem=problem, finding=finding, earlier_calls=calls)
                return True
        return False

    def _soft_timeout_left(self) -> float | None:
        """No call may take much longer than the time that is left."""
        left, timeout = self._deadline.remaining() + _GRACE_SECONDS, self._trial.timeout
        if self._soft_timeout is not None:
            return min(self._soft_timeout, left)
        if timeout and self._original.finding.kind != "hang" and left < timeout:
            return left
        return None

    def _rehearse(self, calls: Iterable[AnyInstance], soft_timeout: float | None) -> None:
        for call in calls:
            self._deadline.check()
            with suppress(TooSlow):
                self._trial.rehearse(call, soft_timeout)

    def _fails_afresh(self, problem: AnyInstance) -> bool:
        return any(self.fails(problem, after=[]) for _ in range(_REPEATS))

    def _shrink(self, fresh: bool) -> Ending:
        def fails(problem: AnyInstance) -> bool:
            return self.fails(problem, [] if fresh else None)

        return self._domain.shrink(self._original.problem, fails, self._deadline)

    def _needed_calls(self, history: Sequence[Case]) -> list[AnyInstance]:
        """A few earlier calls after which the instance fails. The latest are tried first, then ever more."""
        problem = self._original.problem
        calls: list[AnyInstance] = []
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

    def _fewer_calls(self, calls: list[AnyInstance]) -> list[AnyInstance]:
        deadline = Within(self._deadline, _FEWER_CALLS_SECONDS)
        length = len(calls) // 2
        while length and not deadline.expired():
            start = 0
            while start < len(calls) and not deadline.expired():
                rest = calls[:start] + calls[start + length :]
                if rest and self.fails(self._original.problem, after=rest):
                    calls = rest
                else:
                    start += length
            length //= 2
        return calls


def _needs_calls(count: int) -> str:
    calls = "1 earlier call" if count == 1 else f"{count:,} earlier calls"
    return f"it passes in a fresh process, and fails after {calls}, so the code keeps state"
