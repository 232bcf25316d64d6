"""The options that choose a trial, checked against each other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from rangeclust.formats.files import FilePath
from rangeclust.problems.exact.numbers import to_fraction
from rangeclust.runtime.deadline import to_seconds
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.candidates.running import DEFAULT_TIMEOUT


@dataclass(frozen=True, kw_only=True)
class TrialOptions:
    """What is checked on each instance, and against what. Each is a flag of `rangeclust verify`."""

    candidate: str | Callable[[Any], Any] | None = None
    candidate_cmd: str | None = None
    candidate_format: str = "json"
    model: str | Callable[[Any], Any] | None = None
    model_cmd: str | None = None
    model_file: FilePath | None = None
    x_names: str | None = None
    optimum_only: bool = False
    allow_empty: bool = False
    metamorphic: bool = False
    methods: Sequence[str] | None = None
    tolerance: Any = 0
    time_limit: float | None = None
    timeout: float = DEFAULT_TIMEOUT

    def __post_init__(self) -> None:
        if self.time_limit is not None:
            vars(self)["time_limit"] = to_seconds(self.time_limit, "the time limit")
        if not 0 < (timeout := to_seconds(self.timeout, "the timeout")) < 10**6:
            raise InputError(f"the timeout is {quoted(self.timeout)}, but must be between 0 and 1,000,000 seconds")
        vars(self)["timeout"] = timeout
        if self.share < 0:
            raise InputError(f"the tolerance is {quoted(self.tolerance)}, but cannot be negative")
        subjects = [self.candidate, self.candidate_cmd, self.model, self.model_cmd, self.model_file]
        if sum(subject is not None for subject in subjects) > 1:
            raise InputError("give one candidate or one model: a function, a command or a file")
        if self.x_names is not None and self.model_cmd is None and self.model_file is None:
            raise InputError("the names of x are for a model command or a model file: a function returns x itself")
        if self.has_model:
            if self.metamorphic or self.methods is not None:
                raise InputError("a model is checked against the definition, so it takes no methods and no relations")
            return
        if self.optimum_only or self.allow_empty:
            raise InputError("optimum-only and allow-empty are for a model")
        if self.share and not self.has_candidate:
            raise InputError("a tolerance is for a candidate or a model: the built-in methods must be exact")
        if self.candidate_format != "json" and self.candidate_cmd is None:
            raise InputError("a candidate format is for a candidate command")

    @property
    def share(self) -> Fraction:
        """The tolerance, exactly."""
        return to_fraction(self.tolerance, "the tolerance")

    @property
    def has_model(self) -> bool:
        return any(source is not None for source in (self.model, self.model_cmd, self.model_file))

    @property
    def has_candidate(self) -> bool:
        return self.candidate is not None or self.candidate_cmd is not None
