"""What a campaign does with each instance."""

from collections.abc import Sequence
from dataclasses import dataclass

from rangeclust.problems.deadline import Deadline
from rangeclust.problems.problem import Problem
from rangeclust.verify.cross_check import CrossCheck, checked_names, run_methods


@dataclass(frozen=True)
class Checker:
    """Cross-check the built-in `methods`; None means all."""

    methods: tuple[str, ...] | None = None
    time_limit: float | None = None

    @classmethod
    def of(cls, methods: Sequence[str] | None, time_limit: float | None) -> "Checker":
        Deadline(time_limit)  # for its check of the number
        return cls(None if methods is None else checked_names(methods), time_limit)

    def __call__(self, problem: Problem) -> CrossCheck:
        return run_methods(problem, checked_names(self.methods), self.time_limit)

    def flags(self) -> list[str]:
        """The flags of `rangeclust verify` that repeat this check."""
        flags = ["--methods", ",".join(self.methods)] if self.methods else []
        return flags + ([] if self.time_limit is None else ["--time-limit", str(self.time_limit)])
