"""The instances on which a model is checked: a few values, more clusters, and numbers that floats hold with ease."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random

from rangeclust.problems.problem import Problem
from rangeclust.verify.instances.features import largest_number
from rangeclust.verify.instances.generators.number_families import (
    MODEST_BOUND,
    MODEST_NUMBERS,
    MODEST_UNIT,
    Limits,
    Numbers,
)
from rangeclust.verify.instances.scope import Scope

_DEFAULT_N, _THOROUGH_N = 6, 100
_LARGEST_EVERY = 12  # turns. One value more triples the partitions.
_ODDS = {"k=2": 9, "k=3": 9, "k=4": 6, "k=any": 1, "plain": 9, "large": 3, "at-bound": 1}


@dataclass(frozen=True)
class ModelScope(Scope):
    @property
    def limits(self) -> Limits:
        given = super().limits
        return replace(given, bound=min(given.bound or MODEST_BOUND, MODEST_BOUND), floats=True)

    @property
    def number_families(self) -> dict[str, Callable[[Random], Numbers]]:
        return MODEST_NUMBERS

    @property
    def odds(self) -> dict[str, int]:
        return super().odds | _ODDS

    @property
    def small_n(self) -> int:
        return max(_DEFAULT_N, self.enough + 2)

    def usual_max_n(self, turn: int) -> int:
        return (
            self.max_n
            if turn % _LARGEST_EVERY == _LARGEST_EVERY - 1
            else min(max(self.max_n - 1, self.enough), self.max_n)
        )

    def objection(self, problem: Problem, source: Problem | None = None) -> str | None:
        is_too_fine = any((x / MODEST_UNIT).denominator > 1 for x in [*problem.values, *problem.edges.weights])
        if is_too_fine or largest_number(problem) > MODEST_BOUND:
            return "it has a number that a model in floats may not hold"
        return super().objection(problem, source)


def for_models(scope: Scope, thorough: bool) -> ModelScope:
    usual = _THOROUGH_N if thorough else _DEFAULT_N
    return replace(ModelScope(**vars(scope)), max_n=scope.stated_max_n or max(usual, scope.enough + 2))
