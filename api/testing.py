"""Checking your own implementation from pytest and Hypothesis."""

from collections.abc import Callable
from typing import Any

from hypothesis import strategies as st

from rangeclust.problems.objectives import Objective
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError
from rangeclust.verify.campaigns.loop import campaign
from rangeclust.verify.instances.generators.strategy import problems_in
from rangeclust.verify.instances.scope import Scope
from rangeclust.verify.specs.spec import Spec

__all__ = ["assert_model", "assert_optimal", "problems"]


def assert_optimal(
    candidate: Callable[[Any], Any], objective: str | Objective | Spec | None = None, **options: Any
) -> None:
    """Run a campaign on a function, and raise `AssertionError` with the shrunk failure unless every case passes.

    `objective` may be a `Spec`. `options` are those of `Scope` and of `campaign`, such as `k=2`, `without="ties"` or
    `cases=1000`.
    """
    __tracebackhide__ = True
    if candidate is None:  # a campaign without one would check our own methods, and pass
        raise InputError("assert_optimal needs the function to check, not None")
    _assert_passes(objective, options | {"candidate": candidate})


def assert_model(build: Callable[[Any], Any], objective: str | Objective | Spec | None = None, **options: Any) -> None:
    """Like `assert_optimal`, for a function that builds a model: each solution's price must be its true cost."""
    __tracebackhide__ = True
    if build is None:
        raise InputError("assert_model needs the function that builds the model, not None")
    _assert_passes(objective, options | {"model": build})


def _assert_passes(objective: str | Objective | Spec | None, options: dict[str, Any]) -> None:
    __tracebackhide__ = True
    restrictions = {name: options.pop(name) for name in Scope.__dataclass_fields__ if name in options}
    if isinstance(objective, Spec) and restrictions:
        raise InputError(f"{', '.join(restrictions)} cannot go with a spec, whose own instances are its scope")
    scope = objective if isinstance(objective, Spec) else Scope(objective, **restrictions)
    options.setdefault("fail_fast", True)
    report = campaign(scope, **options)
    if report.cut_short == "interrupted":
        raise KeyboardInterrupt
    if not report.ok:
        raise AssertionError("\n".join([*map(str, report.failures), report.verdict]))


def problems(objective: str | Objective | None = None, **restrictions: Any) -> st.SearchStrategy[Problem]:
    """A Hypothesis strategy for problems. `restrictions` are those of `Scope`, except `families`."""
    scope = Scope(objective, **restrictions)
    return problems_in(scope)
