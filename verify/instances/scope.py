"""The instances that a campaign may use. What a restriction means is decided here alone.

`objection` judges a finished instance, and every generator, shrinker and relation must pass it. `sizes`,
`cluster_counts` and `least_sizes` tell a generator beforehand what it may choose.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from rangeclust.problems.exact.numbers import exact_text, to_count, to_fraction
from rangeclust.problems.normalizer import NAMED
from rangeclust.problems.objectives import OBJECTIVES, Objective, as_objective
from rangeclust.problems.problem import Problem, checked_min_size
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.instances.features import FEATURES, fits_floats, has_exact_differences, largest_number
from rangeclust.verify.instances.generators.families import NAMES, ODDS
from rangeclust.verify.instances.generators.number_families import FLOAT_NUMBERS, NUMBERS, Limits, Numbers
from rangeclust.verify.instances.origin import origin

SMALL_N = 9  # the most values in a default campaign
MOST_GENERATED = 5_000_000  # values; one such instance takes gigabytes
ANY_SIZE = "any"  # as `min_size`: each instance draws its own
_ROOM = 4  # values beyond the fewest, where a scope starts above `SMALL_N`


class _Unstated(int):
    """The sentinel for a `max_n` that the user did not give. A thorough campaign goes past it.

    It must be a number too: programs read `scope.max_n` as one, and `dataclasses.replace` hands it back to us.
    """


_DEFAULT_MAX_N = _Unstated(SMALL_N)


def _names(given: str | Sequence[str], known: Sequence[str], what: str) -> tuple[str, ...]:
    names = tuple(filter(None, map(str.strip, given.split(","))) if isinstance(given, str) else given)
    for name in names:
        if name not in known:
            raise InputError(f"unknown {what} {quoted(name)}: use {', '.join(known)}")
    return names


@dataclass(frozen=True)
class Scope:
    """Restrict instances to what an implementation supports. None means any.

    `without` names features that no instance may have: ties, excess-k (k above the number of distinct values),
    negative, fractional, parallel, zero, infinite, disconnected, infeasible, falling (a normalizer that decreases
    somewhere). `families` narrows the generators. `floats` admits only numbers that a float64 holds exactly,
    and whose differences it holds too. `min_size` is every instance's least cluster size, or "any" to draw one for
    each. `objective` may be an `Objective` of your own. A thorough campaign keeps to `max_n` only if it is given.
    """

    objective: str | Objective | None = None
    max_n: int = _DEFAULT_MAX_N
    k: int | None = None
    gamma: Any = None
    normalizer: str | None = None
    max_value: int | None = None
    without: Sequence[str] = ()
    families: Sequence[str] = ()
    min_n: int = 1
    floats: bool = False
    min_size: int | str = 1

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
        if self.min_size != ANY_SIZE:
            vars(self)["min_size"] = checked_min_size(self.min_size)
        self._check_sizes()
        if not self._defined_objectives:
            raise InputError("weighted-range-sum needs k=2 and at least 2 values")

    def _check_sizes(self) -> None:
        k = 1 if self.k is None else to_count(self.k, "k")
        min_n = to_count(self.min_n, "min_n")
        if isinstance(self.max_n, _Unstated):
            vars(self)["max_n"] = _Unstated(self.small_n)
        if not 1 <= k <= to_count(self.max_n, "max_n"):
            raise InputError(f"k is {self.k} and max_n is {self.max_n}, but 1 ≤ k ≤ max_n must hold")
        if not 1 <= min_n <= self.max_n:
            raise InputError(f"min_n is {min_n} and max_n is {self.max_n}, but 1 ≤ min_n ≤ max_n must hold")

    @property
    def fewest(self) -> int:
        """The fewest values in an instance."""
        return max(self.min_n, self.k or 1)

    @property
    def enough(self) -> int:
        """The fewest values that leave room for the clusters, where the scope fixes a least size."""
        if isinstance(self.min_size, str) or self.min_size == 1:
            return self.fewest
        return max(self.fewest, (self.k or 2) * self.min_size)

    @property
    def small_n(self) -> int:
        """The most values in an instance that counts as small here."""
        return SMALL_N if self.enough <= SMALL_N else self.enough + _ROOM

    @property
    def stated_max_n(self) -> int | None:
        """`max_n`, if the user gave it."""
        return None if isinstance(self.max_n, _Unstated) else self.max_n

    @property
    def limits(self) -> Limits:
        """The restrictions on numbers, as the generators need them."""
        bound = None if self.max_value is None else int(to_fraction(self.max_value, "max_value"))
        return Limits(bound, self.floats, "fractional" in self.without, "negative" in self.without)

    @property
    def bound(self) -> int | None:
        """The greatest whole number within `max_value`."""
        return self.limits.bound

    @property
    def number_families(self) -> dict[str, Callable[[Random], Numbers]]:
        return FLOAT_NUMBERS if self.floats else NUMBERS

    @property
    def odds(self) -> dict[str, int]:
        """How often each family is drawn. A stated bound is aimed at, since that is where overflow shows."""
        return ODDS if self.max_value is None else ODDS | {"at-bound": 3 * ODDS["at-bound"]}

    def usual_max_n(self, turn: int) -> int:
        """The most values in the instance that is generated in this turn."""
        return self.max_n

    @property
    def _defined_objectives(self) -> list[str]:
        names = list(OBJECTIVES) if self.objective is None else [as_objective(self.objective).name]
        if self.k in (None, 2) and self.max_n >= 2:
            return names
        return [name for name in names if self.definition(name).parameter != "gamma"]  # gamma needs two clusters

    @property
    def objectives(self) -> list[str]:
        """The names of the objectives that have instances in this scope, or all that it allows if none has."""
        return [name for name in self._defined_objectives if self.sizes(name)] or self._defined_objectives

    def fixed_k(self, name: str) -> int | None:
        return 2 if self.definition(name).parameter == "gamma" else self.k

    def sizes(self, name: str) -> range:
        """The numbers of values that a generated instance of this objective may have."""
        k = self.fixed_k(name) or 1
        most = min(self.max_n, MOST_GENERATED)
        if "ties" in self.without:
            most = min(most, self._most_distinct)
        if "excess-k" in self.without and self._most_distinct < k:
            most = 0
        return range(max(self.min_n, k * self._values_per_cluster), most + 1)

    def cluster_counts(self, name: str, n: int) -> range:
        """The k that may go with n values."""
        if k := self.fixed_k(name):
            return range(k, k + 1)
        most = n // self._values_per_cluster
        return range(1, (min(most, self._most_distinct) if "excess-k" in self.without else most) + 1)

    def least_sizes(self, n: int, k: int) -> range:
        """The `min_size` that may go with n and k. Where it is drawn, one is too large, unless that is left out."""
        if isinstance(self.min_size, int):
            return range(self.min_size, self.min_size + 1)
        return range(1, n // k + 1 + ("infeasible" not in self.without))

    @property
    def _values_per_cluster(self) -> int:
        """The fewest that an instance must have."""
        return self.min_size if isinstance(self.min_size, int) and "infeasible" in self.without else 1

    @property
    def _most_distinct(self) -> int:
        if "fractional" not in self.without or self.bound is None:
            return MOST_GENERATED
        return self.bound + 1 if "negative" in self.without else 2 * self.bound + 1

    def require_instances(self) -> None:
        """Raise `InputError`, with the reason, if no instance can be generated."""
        if min(self.enough, self.max_n) > MOST_GENERATED:
            raise InputError(
                f"k, min_n and min_size call for {quoted(self.enough)} values,"
                f" but a generated instance has at most {MOST_GENERATED:,}"
            )
        if sizes := self.sizes(self.objectives[0]):
            return
        if sizes.start > self.max_n:
            raise InputError(f"max_n is {self.max_n}, but min_size={self.min_size} needs {sizes.start} values")
        raise InputError(f"too few distinct whole numbers lie within max_value={self.max_value} for this scope")

    def definition(self, name: str) -> Objective:
        """The objective that one of those names stands for."""
        return as_objective(self.objective or name)

    @property
    def is_own(self) -> bool:
        return isinstance(self.objective, Objective) and self.objective.is_own

    def flags(self) -> list[str]:
        """The restrictions as flags of `rangeclust verify`."""
        definition = None if self.objective is None else as_objective(self.objective)
        given = {
            "--objective": definition and (origin(definition) if definition.is_own else definition.name),
            "-k": self.k,
            "--gamma": self.gamma and exact_text(self.gamma),
            "--normalizer": self.normalizer,
            "--min-size": self.min_size if self.min_size != 1 else None,
            "--min-n": self.min_n if self.min_n > 1 else None,
            "--max-value": self.max_value,
            "--without": ",".join(self.without),
            "--families": ",".join(self.families),
        }
        flags = [str(part) for flag, value in given.items() if value for part in (flag, value)]
        if self.floats:
            flags.append("--floats")
        return flags

    def admits(self, problem: Problem, source: Problem | None = None) -> bool:
        """Whether the problem keeps to the restrictions. It leaves `max_n` to the caller."""
        return self.objection(problem, source) is None

    def objection(self, problem: Problem, source: Problem | None = None) -> str | None:
        """The first restriction that the problem breaks, if any.

        `source` is the instance that it was made from, or itself if the user gave it. Real data in floats seldom has
        exact differences, so `floats` asks for them only if the source has them.
        """
        if self.objective is not None and problem.objective != as_objective(self.objective).name:
            return f"its objective is {problem.objective}, not {as_objective(self.objective).name}"
        if self.k not in (None, problem.k):
            return f"its k is {problem.k}, not {self.k}"
        if self.min_size not in (ANY_SIZE, problem.min_size):
            return f"its min_size is {problem.min_size}, not {self.min_size}"
        if problem.n < self.min_n:
            return f"it has fewer than {self.min_n} values"
        if None not in (self.gamma, problem.gamma) and self.gamma != problem.gamma:
            return f"its gamma is not {exact_text(self.gamma)}"
        if self.normalizer and problem.normalizer and self.normalizer != problem.normalizer.spec:
            return f"its normalizer is not {self.normalizer}"
        if self.max_value is not None and largest_number(problem) > self.max_value:
            return f"it has a number beyond ±{self.max_value}"
        if self.floats and not fits_floats(problem if self.gamma is None else _with_float_gamma(problem)):
            return "it has a number that no float64 holds exactly"
        if self.floats and not has_exact_differences(problem) and (source is None or has_exact_differences(source)):
            return "its numbers differ too much in size for a float64 to subtract them exactly"
        for name in self.without:
            if FEATURES[name](problem):
                return f"it has the feature {quoted(name)}, which is left out"
        return None


def nearest(number: int, allowed: range) -> int:
    return min(max(number, allowed[0]), allowed[-1])


def _with_float_gamma(problem: Problem) -> Problem:
    """A gamma that the user has fixed, such as 0.3, is theirs to choose, so `floats` does not judge it."""
    return problem if problem.gamma is None else problem.replace(gamma=1)
