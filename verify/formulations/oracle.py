"""All that the model check knows of a problem: a space of solutions, how a model spells them, and their costs."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from random import Random
from typing import Any, TypeAlias

from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.formulations.formulation import X, XValues
from rangeclust.verify.formulations.precision import FLOAT_ERROR
from rangeclust.verify.formulations.smt import XFacts, XSpelling

Choice: TypeAlias = tuple[Any, ...]  # one solution of a space, in that space's normal form


class Encoding(ABC):
    """How one form of `x` spells the solutions of one space. A fact is a text in SMT-LIB."""

    def __init__(self, x: XFacts) -> None:
        self.x = x
        self.weights: Sequence[Any] = ()  # the oracle's

    @abstractmethod
    def decode(self, values: XValues) -> Choice | str:
        """The solution, or why these values are none. It works without Z3, so it checks what Z3 finds."""

    @abstractmethod
    def flaw(self) -> str:
        """The fact that a point is no solution."""

    @abstractmethod
    def spellings(self, solution: Choice, rng: Random) -> list[XSpelling]:
        """Values of x for this solution, the likeliest first. Where clusters can be renumbered, only a few of many."""

    def count_spellings(self, solution: Choice) -> int | float:
        return 1

    def encodes(self, solution: Choice) -> str:
        """The fact that a point is this solution, in any spelling."""
        return self.x.spelled(self.spellings(solution, Random(0))[0])

    def declarations(self) -> str:
        """Those of the names that the facts use."""
        return ""

    def deep_flaw(self) -> str | None:
        """The part of being no solution that Z3 can rule out only in a small model. `flaw` leaves it out."""
        return None

    def near_misses(self, rng: Random) -> Iterator[XSpelling]:
        """Samples of the values that have the deep flaw."""
        return iter(())


class Space(ABC):
    """The solutions of an instance with `n` items, whether its cost allows them or not."""

    n: int

    @abstractmethod
    def count(self) -> int: ...

    @abstractmethod
    def __iter__(self) -> Iterator[Choice]: ...

    @abstractmethod
    def extremes(self, rng: Random) -> Iterator[Choice]:
        """A few solutions that uniform sampling would never draw."""

    @abstractmethod
    def sample(self, rng: Random) -> Choice: ...

    @abstractmethod
    def neighbour(self, solution: Choice, rng: Random) -> Choice:
        """A solution that differs a little, or not at all."""

    @abstractmethod
    def normal_form(self, answer: Any) -> Choice | str:
        """The solution that a user's code means by this, or why it is none."""

    @abstractmethod
    def encoding(self, x: XFacts) -> Encoding:
        """Raises `InputError` if x does not fit the space."""


class Oracle(ABC):
    """The truth about one instance.

    `cost` is always to be minimized: it is `sign` times the user's number. `magnitude` is the greatest of the
    instance's own numbers, and `unit` their finest step. `seed` depends on the instance alone, so that a check repeats.
    """

    noun = "solution"
    admits = "admits"  # the kind of finding for a point that should not exist
    sign = 1
    cost_error = Fraction(0)  # the share by which a cost may be off, once one has come as a float
    is_cheap = True  # whether thousands of solutions may be costed for one case
    space: Space
    magnitude: Fraction
    unit = Fraction(1)
    seed: str
    weights: Sequence[Any] = ()  # a number for each item, if they have one, by which a model may order its clusters

    @abstractmethod
    def cost(self, solution: Choice) -> Fraction | None:
        """None means that it is forbidden."""

    @property
    def data_error(self) -> Fraction:
        """What floats may lose of the instance's own numbers, in a sum over its items."""
        return self.space.n * FLOAT_ERROR * self.magnitude

    def stake(self, cost: Fraction) -> Fraction:
        """The size of a cost. A float that is only what is left of a difference counts as 0."""
        return Fraction(0) if self.cost_error and abs(cost) <= self.data_error else abs(cost)

    def confirm(self, suspects: list[Choice]) -> None:  # noqa: B027
        """Before anyone is blamed for these solutions, raise `InputError` if the costs themselves are unsound."""

    def why_forbidden(self, solution: Choice) -> str:
        return "the spec's cost is None"

    def forbidden(self, encoding: Encoding) -> str | None:
        """The fact that a point is a forbidden solution, if that can be said without listing them."""
        return None

    def is_required(self, solution: Choice) -> bool:
        """If not, a model may exclude it or overcharge for it."""
        return True

    def extremes(self, rng: Random) -> Iterator[Choice]:
        return self.space.extremes(rng)

    def sample(self, rng: Random) -> Choice:
        return self.space.sample(rng)

    def optimum(self, deadline: Deadline) -> Choice | None:
        """A required solution of least cost, if one can be proven without listing them."""
        return None

    def fitted(self, x: X) -> X:
        """The x for the space. Raises `InputError` if it cannot be a model of this instance."""
        return x

    def read(self, answer: Any) -> Choice | str:
        """A solution in the form that users write, or why it is none."""
        return self.space.normal_form(answer)

    def carried_over(self, problem: Any, answer: Any) -> list[Any]:
        """What is left here of a solution of the problem from which this one was shrunk, if anything."""
        return [] if isinstance(self.read(answer), str) else [answer]

    def written(self, solution: Choice) -> Any:
        """A solution in the form that users write."""
        return solution
