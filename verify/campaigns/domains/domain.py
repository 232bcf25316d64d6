"""What a campaign needs from a kind of problem. The loop, the model check and the reports need nothing else."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any, Protocol

from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.campaigns.cases import Case, CaseResult
from rangeclust.verify.campaigns.plan import Plan
from rangeclust.verify.campaigns.reports.report import Failure, Search
from rangeclust.verify.campaigns.trials.options import TrialOptions
from rangeclust.verify.campaigns.trials.trial import Trial


class Planner(Protocol):
    """It chooses cases in the light of how the earlier ones went."""

    def batches(self) -> Iterator[list[Case]]: ...

    def record(self, result: CaseResult) -> None: ...

    def left_untried(self) -> int:
        """The instances that it drew, and had no time for."""
        return 0


@dataclass(frozen=True)
class Draw:
    """The instances of one campaign: the `cases`, and then the planner's."""

    description: str
    cases: Iterable[Case] = ()
    planner: Planner | None = None


class Ending(StrEnum):
    """How the shrinking of a failure ended."""

    MINIMAL = "to a local minimum"
    STILL_LARGE = "until no smaller part that was tried fails"
    OUT_OF_TIME = "until its time was up"
    INTERRUPTED = "until interrupted"
    NOT_SHRUNK = "not shrunk"


class Domain(Protocol):
    def trial(self, options: TrialOptions, search: Search | None, in_this_process: bool = False) -> Trial:
        """`search` is None if the instances are all given. Only a model can be built `in_this_process`."""

    def draw(self, plan: Plan, budget: Deadline) -> Draw: ...

    def shrink(self, problem: Any, fails: Callable[[Any], bool], deadline: Deadline) -> Ending:
        """Call `fails` on ever smaller instances. The last one for which it is true is the result."""

    def load(self, path: Path, is_saved: bool) -> Case | str:
        """The case in a file, or why it is beyond the scope. `is_saved` means that no user has named the file."""

    def hints(self, failure: Failure) -> tuple[str, ...]:
        """Flags that would leave out a failure that lies outside what the code was written for."""

    def flags(self) -> list[str]:
        """Those that it takes to open a saved instance."""
