"""What every mode of a campaign has in common."""

import math
import re
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from typing import Any, Protocol

from rangeclust.formats.instance import json_number
from rangeclust.verify.campaigns.reports.report import Failure, Report
from rangeclust.verify.candidates import judge
from rangeclust.verify.candidates.running import Function, Reply, timeout_flags
from rangeclust.verify.cross_check import CrossCheck
from rangeclust.verify.execution.reply import Branch
from rangeclust.verify.instances.instance import argument

_OUT_OF_MEMORY = re.compile(r"MemoryError|bad_alloc|OutOfMemory|out of memory|allocation of .* failed|SIGKILL|code 137")


class TooSlow(Exception):
    """A trial passed its soft timeout, or ran out of memory. `who` is "candidate", "model" or "references"."""

    def __init__(self, who: str) -> None:
        self.who = who


class Trial(Protocol):
    """The check of one instance. A mode inherits the methods that it has no need to change.

    With `soft_timeout`, the instance may be beyond anyone's reach: each call gets that many seconds at most, and one
    that needs more raises `TooSlow` and is no finding.
    """

    def __call__(self, problem: Any, soft_timeout: float | None = None) -> CrossCheck: ...

    def blank_report(self, description: str) -> Report: ...

    def flags(self) -> list[str]:
        """The flags of `rangeclust verify` that repeat this check."""

    def given(self, solutions: Sequence[Any]) -> "Trial":
        """The same trial, with these solutions to be priced first. Only a model has prices."""
        return self

    def tracing(self, branches: set[Branch]) -> AbstractContextManager[None]:
        """Add the branches that a candidate function takes in this block."""
        return nullcontext()

    def retry(self, problem: Any, failure: Failure, soft_timeout: float | None) -> CrossCheck:
        """The check for shrinking: it may leave out the work that cannot yield a failure like this one."""
        return self(problem, soft_timeout)

    def explain(self, failure: Failure) -> Failure:
        """The failure in full, for a mode in which that takes time."""
        return failure

    @property
    def timeout(self) -> float | None:
        """The seconds after which the user's code counts as hung, if any runs."""
        return None

    @property
    def remembers(self) -> bool:
        """Whether an answer can depend on earlier calls."""
        return False

    def rehearse(self, problem: Any, soft_timeout: float | None = None) -> None:
        """Make the calls that a trial of this instance makes, for their effect on the candidate alone."""
        return

    def close(self) -> None:
        """End the process of the user's code. A later call meets a fresh one."""
        return


class CandidateCalls(Trial, Protocol):
    """The part that the modes with a candidate share."""

    candidate: Any  # a `Command` or a `Function`

    def reply(self, problem: Any, soft_timeout: float | None) -> Reply:
        reply: Reply = self.candidate(argument(problem), soft_timeout and min(soft_timeout, self.timeout))
        if soft_timeout is not None and is_overstrained(reply):
            raise TooSlow(judge.NAME)
        return reply

    def tracing(self, branches: set[Branch]) -> AbstractContextManager[None]:
        return self.candidate.tracing(branches) if isinstance(self.candidate, Function) else nullcontext()

    def candidate_flags(self) -> list[str]:
        return [*self.candidate.flags(), *timeout_flags(self.candidate.timeout)]

    @property
    def timeout(self) -> float:
        return float(self.candidate.timeout)

    @property
    def remembers(self) -> bool:
        return bool(self.candidate.remembers)

    def close(self) -> None:
        self.candidate.close()


def is_overstrained(reply: Reply) -> bool:
    """Whether the user's code ran out of time or of memory."""
    return reply.fault == "hang" or (reply.fault == "crash" and bool(_OUT_OF_MEMORY.search(reply.detail)))


def settled(check: CrossCheck, soft_timeout: float | None) -> CrossCheck:
    """The check, unless it was hurried and came to nothing."""
    if soft_timeout is not None and not check.conclusive and not check.findings:
        raise TooSlow("references")
    return check


def shortest(*limits: float | None) -> float | None:
    return min((limit for limit in limits if limit is not None), default=None)


def method_flags(methods: tuple[str, ...] | None, time_limit: float | None) -> list[str]:
    flags = ["--methods", ",".join(methods)] if methods else []
    if time_limit is not None and time_limit < math.inf:
        flags += ["--time-limit", f"{time_limit:g}"]
    return flags


def tolerance_flags(tolerance: Fraction) -> list[str]:
    return ["--tolerance", str(json_number(tolerance))] if tolerance else []
