"""A Hypothesis strategy whose problems keep to a scope by construction, so that none is filtered out."""

import math
from fractions import Fraction
from random import Random
from typing import Any

from hypothesis import strategies as st

from rangeclust.problems.edges import Edge
from rangeclust.problems.feasibility import surely_feasible
from rangeclust.problems.normalizer import NAMED
from rangeclust.problems.problem import Problem
from rangeclust.verify.instances.scope import Scope

_DRAWN = 64  # Hypothesis limits an example's size, so the rest of a longer list comes from a seed


def problems_in(scope: Scope) -> st.SearchStrategy[Problem]:
    scope.require_instances()
    return _problems(scope)


def _one_of(draw: st.DrawFn, numbers: range) -> int:
    return draw(st.integers(numbers[0], numbers[-1]))


def _steps(scope: Scope, limit: int) -> range:
    return range(0 if "negative" in scope.without else -limit, limit + 1)


@st.composite
def _problems(draw: st.DrawFn, scope: Scope) -> Problem:
    objective = draw(st.sampled_from(scope.objectives))
    definition = scope.definition(objective)
    n = _one_of(draw, scope.sizes(objective))
    cluster_counts = scope.cluster_counts(objective, n)
    fitting = n // scope.min_size if isinstance(scope.min_size, int) else n
    k = _one_of(draw, cluster_counts[: max(fitting, 1)])
    min_size = _one_of(draw, scope.least_sizes(n, k)[: n // k])
    distinct = n if "ties" in scope.without else k if "excess-k" in scope.without else 1
    unit, steps = _grid(draw, scope, distinct)
    values = _spread(_integers(draw, steps, n), steps, distinct)
    extra: dict[str, Any] = {}
    if definition.parameter == "gamma":
        parts = 16 if scope.floats else 12
        extra["gamma"] = scope.gamma or Fraction(draw(st.integers(1, parts)), parts)
    if definition.parameter == "normalizer":
        extra["normalizer"] = scope.normalizer or _normalizer(draw, scope, n)
    if definition.cut:
        extra["edges"] = _edges(draw, scope, n, k, unit, steps[-1])
    problem = Problem(definition, [unit * value for value in values], k, min_size=min_size, **extra)
    if "infeasible" in scope.without and not surely_feasible(problem):  # the pieces do not fit the least size
        return problem.replace(edges=[(i, j, unit if w == math.inf else w) for i, j, w in problem.edges])
    return problem


def _grid(draw: st.DrawFn, scope: Scope, distinct: int) -> tuple[Fraction, range]:
    """A unit, and the multiples of it that a value may be: at least `distinct` of them, all within the bound."""
    top = scope.bound or 2**70
    if scope.floats:
        top = min(top, 2**52)  # so that the difference of the two ends is exact too
    limit = max(draw(st.sampled_from([12, 12, 1000, top])), distinct)
    if "fractional" in scope.without:
        return Fraction(1), _steps(scope, min(limit, top))
    denominator = draw(st.sampled_from([1, 1, 8, 1024] if scope.floats else [1, 1, 10, 21]))
    while top * denominator < distinct:
        denominator *= 2
    return Fraction(1, denominator), _steps(scope, min(limit, top * denominator))


def _integers(draw: st.DrawFn, among: range, count: int) -> list[int]:
    least, greatest, drawn = among[0], among[-1], min(count, _DRAWN)
    numbers = draw(st.lists(st.integers(least, greatest), min_size=drawn, max_size=drawn))
    if count > drawn:
        rng = Random(draw(st.integers(0, 2**32)))
        numbers += [rng.randint(least, greatest) for _ in range(count - drawn)]
    return numbers


def _spread(values: list[int], steps: range, distinct: int) -> list[int]:
    """Move repeated values to the next free step, until `distinct` of them differ."""
    taken, seen, spread = set(values), set(), []
    for given in values:
        value = given
        if given in seen and len(taken) < distinct:
            while value in taken:
                value = value + 1 if value < steps[-1] else steps[0]
            taken.add(value)
        seen.add(value)
        spread.append(value)
    return spread


def _normalizer(draw: st.DrawFn, scope: Scope, n: int) -> str | list[int]:
    if not draw(st.booleans()):
        return draw(st.sampled_from(list(NAMED)))
    table = _integers(draw, range(1, 10), n)
    return sorted(table) if "falling" in scope.without else table


def _edges(draw: st.DrawFn, scope: Scope, n: int, k: int, unit: Fraction, limit: int) -> list[Edge]:
    count = draw(st.integers(0, 3 * n))
    pairs = list(zip(_integers(draw, range(n), count), _integers(draw, range(n), count)))
    if "disconnected" in scope.without:  # a tree: each node joins an earlier one
        pairs += [(pick % node, node) for node, pick in enumerate(_integers(draw, range(n), n - 1), 1)]
    if "parallel" in scope.without:
        pairs = list({frozenset(pair): pair for pair in pairs}.values())
    multiples = _integers(draw, range(int("zero" in scope.without), limit + 1), len(pairs))
    weights: list[Fraction | float] = [unit * multiple for multiple in multiples]
    if pairs and "infinite" not in scope.without:
        most = n - k if "infeasible" in scope.without else n  # n - k such edges leave at least k pieces
        for edge in draw(st.lists(st.integers(0, len(pairs) - 1), max_size=min(most, _DRAWN))):
            weights[edge] = math.inf
    return [(i, j, weight) for (i, j), weight in zip(pairs, weights)]
