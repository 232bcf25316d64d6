"""Checking your own implementation from pytest and Hypothesis."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from hypothesis import strategies as st

from rangeclust.problems.normalizer import NAMED
from rangeclust.problems.objectives import OBJECTIVES
from rangeclust.problems.problem import Problem
from rangeclust.verify.campaigns.loop import campaign
from rangeclust.verify.instances.scope import Scope

__all__ = ["assert_optimal", "problems"]


def assert_optimal(candidate: Callable[[Problem], Any], objective: str | None = None, **options: Any) -> None:
    """Run a campaign on a function, and raise `AssertionError` with the shrunk failure unless every case passes.

    `options` are those of `Scope` and of `campaign`, such as `k=2`, `without="ties"` or `cases=1000`.
    """
    __tracebackhide__ = True
    scope = Scope(objective, **{name: options.pop(name) for name in Scope.__dataclass_fields__ if name in options})
    options.setdefault("fail_fast", True)
    report = campaign(scope, candidate=candidate, **options)
    if report.cut_short == "interrupted":
        raise KeyboardInterrupt
    if not report.ok:
        raise AssertionError("\n".join([*map(str, report.failures), report.verdict]))


def problems(objective: str | None = None, **restrictions: Any) -> st.SearchStrategy[Problem]:
    """A Hypothesis strategy for problems. `restrictions` are those of `Scope`, except `families`."""
    scope = Scope(objective, **restrictions)
    return _problems(scope).filter(scope.admits)


@st.composite
def _problems(draw: st.DrawFn, scope: Scope) -> Problem:
    objective = draw(st.sampled_from(scope.objectives))
    definition = OBJECTIVES[objective]
    top = scope.max_value or 2**70
    limit = min(draw(st.sampled_from([12, 12, 1000, top])), top)
    unit = Fraction(1, 1 if "fractional" in scope.without else draw(st.sampled_from([1, 1, 10, 21])))
    numbers = st.integers(0 if "negative" in scope.without else -limit, limit)
    fewest = 2 if definition.parameter == "gamma" else scope.k or 1
    values = draw(st.lists(numbers, min_size=fewest, max_size=scope.max_n, unique="ties" in scope.without))
    n = len(values)
    extra: dict[str, Any] = {}
    if definition.parameter == "gamma":
        extra["gamma"] = scope.gamma or Fraction(draw(st.integers(1, 12)), 12)
    if definition.parameter == "normalizer":
        tables = st.lists(st.integers(1, 9), min_size=n, max_size=n).map(sorted if "falling" in scope.without else list)
        extra["normalizer"] = scope.normalizer or draw(st.sampled_from(list(NAMED)) | tables)
    if definition.cut:
        finite = st.integers(int("zero" in scope.without), limit).map(unit.__mul__)
        weights = finite if "infinite" in scope.without else st.one_of(finite, finite.map(abs), st.just(math.inf))
        node = st.integers(0, n - 1)
        pair = (lambda edge: frozenset(edge[:2])) if "parallel" in scope.without else None
        extra["edges"] = draw(st.lists(st.tuples(node, node, weights), max_size=3 * n, unique_by=pair))
    k = 2 if definition.parameter == "gamma" else scope.k or draw(st.integers(1, n))
    return Problem(objective, [unit * v for v in values], k, **extra)
