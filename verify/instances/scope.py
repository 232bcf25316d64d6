"""The instances that a campaign may use: generating, listing and shrinking all stay inside it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from rangeclust.methods.table import falling_normalizer
from rangeclust.problems.errors import InputError, quoted
from rangeclust.problems.normalizer import NAMED
from rangeclust.problems.numbers import to_count, to_fraction
from rangeclust.problems.objectives import OBJECTIVES, as_objective
from rangeclust.problems.pieces import components, pieces_of
from rangeclust.problems.problem import Problem
from rangeclust.verify.instances.families import NAMES


def _finite_numbers(problem: Problem) -> list[Fraction]:
    return [*problem.values, *problem.edges.weights]


FEATURES: dict[str, Callable[[Problem], bool]] = {
    "ties": lambda p: len(set(p.values)) < p.n,
    "negative": lambda p: min(p.values) < 0,
    "fractional": lambda p: any(x.denominator > 1 for x in _finite_numbers(p)),
    "parallel": lambda p: len({frozenset(edge[:2]) for edge in p.edges}) < len(p.edges),
    "zero": lambda p: any(w == 0 for _, _, w in p.edges),
    "infinite": lambda p: bool(p.edges.infinite.any()),
    "disconnected": lambda p: p.definition.cut and bool(components(p.n, p.edges.tails, p.edges.heads).any()),
    "infeasible": lambda p: len(pieces_of(p)) < p.k,
    "falling": lambda p: falling_normalizer(p) is not None,
}


def _names(given: str | Sequence[str], known: Sequence[str], what: str) -> tuple[str, ...]:
    names = tuple(filter(None, map(str.strip, given.split(","))) if isinstance(given, str) else given)
    for name in names:
        if name not in known:
            raise InputError(f"unknown {what} {quoted(name)}: use {', '.join(known)}")
    return names


@dataclass(frozen=True)
class Scope:
    """Restrict instances to what an implementation supports. None means any.

    `without` names features that no instance may have: ties, negative, fractional, parallel, zero, infinite,
    disconnected, infeasible, falling (a normalizer that is not monotone). `families` narrows the generators.
    """

    objective: str | None = None
    max_n: int = 9
    k: int | None = None
    gamma: Any = None
    normalizer: str | None = None
    max_value: int | None = None
    without: Sequence[str] = ()
    families: Sequence[str] = ()

    def __post_init__(self) -> None:
        vars(self)["without"] = _names(self.without, list(FEATURES), "feature")
        vars(self)["families"] = _names(self.families, NAMES, "family")
        if self.gamma is not None:
            vars(self)["gamma"] = Problem("weighted-range-sum", [0, 0], gamma=self.gamma).gamma
        if self.normalizer is not None:
            _names([self.normalizer], list(NAMED), "normalizer")
        if self.objective is not None:
            as_objective(self.objective)
        if self.max_value is not None and to_fraction(self.max_value, "max_value") < 1:
            raise InputError("max_value must be at least 1")
        if not 1 <= (1 if self.k is None else to_count(self.k, "k")) <= to_count(self.max_n, "max_n"):
            raise InputError(f"k is {self.k} and max_n is {self.max_n}, but 1 ≤ k ≤ max_n must hold")
        if not self.objectives:
            raise InputError("weighted-range-sum needs k=2 and at least 2 values")

    @property
    def objectives(self) -> list[str]:
        """The names of the objectives that have instances in this scope."""
        names = list(OBJECTIVES) if self.objective is None else [self.objective]
        if self.k in (None, 2) and self.max_n >= 2:
            return names
        return [name for name in names if OBJECTIVES[name].parameter != "gamma"]  # gamma needs two clusters

    def flags(self) -> list[str]:
        """The restrictions as flags of `rangeclust verify`."""
        given = {"--objective": self.objective, "-k": self.k, "--gamma": self.gamma, "--normalizer": self.normalizer}
        given |= {
            "--max-value": self.max_value,
            "--without": ",".join(self.without),
            "--families": ",".join(self.families),
        }
        return [str(part) for flag, value in given.items() if value for part in (flag, value)]

    def admits(self, problem: Problem) -> bool:
        return (
            self.objective in (None, problem.objective)
            and self.k in (None, problem.k)
            and (None in (self.gamma, problem.gamma) or self.gamma == problem.gamma)
            and (self.normalizer is None or problem.normalizer is None or self.normalizer == problem.normalizer.spec)
            and (self.max_value is None or max(map(abs, _finite_numbers(problem))) <= self.max_value)
            and not any(FEATURES[name](problem) for name in self.without)
        )
