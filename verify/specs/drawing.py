"""Hypothesis draws a spec's instances, and shrinks one that fails.

It shrinks only within a test that it runs. So a failure is shrunk by running the same seeded test again, in which the
instances before the failing one pass unchecked.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from hypothesis import HealthCheck, Phase, Verbosity, given, seed, settings, target
from hypothesis.errors import HypothesisException, Unsatisfiable

from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import CostError, InputError, quoted
from rangeclust.runtime.quiet import without_warnings
from rangeclust.verify.specs.spec import Drawing, Spec, SpecInstance

_FEWEST = 60  # that are drawn however long it takes, since Hypothesis begins with the tiniest


class _Stop(BaseException):
    """Ends the run at once. Hypothesis would take an `Exception` for a failure, and shrink it."""


class _StillFails(Exception):
    pass


def _run(spec: Spec, drawing: Drawing, visit: Callable[[SpecInstance], None], shrinks: bool) -> None:
    @seed(f"{drawing.seed}/{drawing.round}")
    @settings(
        max_examples=drawing.examples,
        phases=[Phase.generate, Phase.target, *([Phase.shrink] if shrinks else [])],
        database=None,
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @given(spec.instances)
    def test(data: Any) -> None:
        instance = SpecInstance(spec.statement, data, drawing)
        try:
            if drawing.round:
                target(instance.n)  # Hypothesis then favours larger instances
            visit(instance)
        except CostError as error:
            raise _Stop(error) from None

    with without_warnings():
        test()


def drawn(spec: Spec, drawing: Drawing, deadline: Deadline) -> tuple[list[SpecInstance], int]:
    """The instances without repeats, and how many the deadline has left undrawn."""
    instances: list[SpecInstance] = []
    undrawn = 0

    def visit(instance: SpecInstance) -> None:
        instances.append(instance)
        if deadline.expired() and len(instances) >= _FEWEST:
            raise _Stop

    try:
        _run(spec, drawing, visit, shrinks=False)
    except _Stop as stop:
        if stop.args:
            raise stop.args[0] from None
        undrawn = max(drawing.examples - len(instances), 0)
    except Unsatisfiable:
        raise InputError(f"the instances of the spec {quoted(spec.name)} are all filtered out") from None
    except Exception as error:  # a strategy runs the user's code
        what = f"{type(error).__name__}: {quoted(error, 300)}"
        raise InputError(f"the instances of the spec {quoted(spec.name)} cannot be drawn: {what}") from error
    return list({instance.key: instance for instance in instances}.values()), undrawn


def shrunk(
    spec: Spec, failing: SpecInstance, fails: Callable[[SpecInstance], bool], deadline: Deadline
) -> tuple[SpecInstance, bool]:
    """The smallest instance that fails, and whether Hypothesis had the time to finish."""
    assert failing.drawing is not None
    verdicts = {failing.key: True}  # kept, since Hypothesis takes a changed verdict for a flaky test
    found: list[SpecInstance] = []

    def visit(instance: SpecInstance) -> None:
        if deadline.expired():
            raise _Stop
        if found and instance.key not in verdicts:
            verdicts[instance.key] = fails(instance)
        if verdicts.get(instance.key):
            found.append(instance)
            raise _StillFails

    try:
        with suppress(_Stop, HypothesisException):
            _run(spec, failing.drawing, visit, shrinks=True)
    except _StillFails:
        return found[-1], True  # it ends by running the smallest once more
    return min([failing, *found], key=lambda instance: (instance.n, len(instance.key))), False
