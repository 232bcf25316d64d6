"""Finding a model's faults on one instance: which solutions are priced, and what is asked about each."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import chain, islice
from random import Random

from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.findings import Coverage
from rangeclust.verify.formulations import smt
from rangeclust.verify.formulations.decider import Undecided, price_is
from rangeclust.verify.formulations.oracle import Choice
from rangeclust.verify.formulations.pricing import OVERCHARGES, Fault, Pricing
from rangeclust.verify.formulations.sampling import samples
from rangeclust.verify.formulations.smt import XSpelling
from rangeclust.verify.formulations.system import Point

_FEW_SPELLINGS = 24  # Z3 may have to try them all, one by one
_FEWEST_SAMPLES = 8
_NEAR_MISSES = 12
_GLANCE_SECONDS, _MOST_GLANCE_SECONDS = 0.05, 1.0  # for a question that only yields a sample
_DEEP_SECONDS = 0.15  # the least that the deep flaw gets


@dataclass(frozen=True)
class Effort:
    """A space of up to `whole` solutions is visited whole, or the case is undecided.

    A larger one gets `samples`, or as many as fit in `seconds`. If it has no more than `listed` solutions, the others
    follow while there is time. With `seeks_optimum`, the samples start from a proven optimum.
    """

    whole: int
    samples: int
    seconds: float
    listed: int = 0
    seeks_optimum: bool = False


@dataclass
class Inquiry:
    """`given` solutions are priced first. `coverage` counts what has been priced."""

    pricing: Pricing
    effort: Effort
    given: Sequence[Choice] = ()
    coverage: Coverage = field(default_factory=Coverage)

    def __post_init__(self) -> None:
        self._oracle, self._encoding = self.pricing.oracle, self.pricing.encoding
        self._rng = Random(self._oracle.seed)
        self._count = self._oracle.space.count()
        self._has_every_spelling = True
        self._orders_taken: set[int] = set()  # which of an encoding's spellings the model has always taken
        self._leads: list[Choice] = []  # met in seeking the optimum, and priced next after the given ones
        self._own_spellings: dict[Choice, XSpelling] = {}  # of the solutions that came from the model's points
        self._least_price: Fraction | None = None  # the model's optimum, where the true one is not known

    @property
    def is_small(self) -> bool:
        return self._count <= self.effort.whole

    @cached_property
    def starts(self) -> list[Choice]:
        """Every solution of a small space, cheapest first, so that a fault at the optimum is the one that is shown."""
        oracle = self._oracle
        if self.is_small:
            starts = sorted(oracle.space, key=self._rank)
        else:
            optimum = oracle.optimum(Deadline(self.effort.seconds / 4)) if self.effort.seeks_optimum else None
            starts = [optimum] if optimum is not None else []
            starts += [*oracle.extremes(self._rng), *self._models_own()]
        stakes = [oracle.stake(cost) for solution in starts if (cost := oracle.cost(solution))]
        self.pricing.least_stake = min(filter(None, stakes), default=oracle.unit)
        return starts

    @property
    def best(self) -> Choice | None:
        """The cheapest of those starts that a model must have."""
        required = (s for s in self.starts if self._oracle.cost(s) is not None and self._oracle.is_required(s))
        return min(required, key=self._rank, default=None)

    def _rank(self, solution: Choice) -> Fraction | float:
        cost = self._oracle.cost(solution)
        return math.inf if cost is None else cost

    def faults(self) -> Iterator[Fault]:
        """Each price must be the cost, and no other point may be feasible."""
        yield from self.strays()
        yield from self.misprices()
        yield from self.deep_strays()

    def faults_at_the_optimum(self) -> Iterator[Fault]:
        """The model's optimum must be the true one, and each of its optimal points an optimal solution."""
        pricing, best = self.pricing, self.optimum
        if best is None:
            yield from self.faults()  # every point is one too many
            return
        cost = pricing.cost(best)
        is_paid = self._is_paid_somehow(best)
        is_optimal = price_is("<=", cost + pricing.margin(cost) if self._least_price is None else self._least_price)
        yield from self.strays(is_optimal)
        if self.is_small:
            yield from self._among_the_optimal_points(is_optimal)
        else:
            yield from self.misprices(is_optimal)
        yield from self.deep_strays(is_optimal)
        if not is_paid:
            yield from self._unpaid_optimum(cost)

    def strays(self, *facts: str) -> Iterator[Fault]:
        """Points with these facts that are no solution, or that the oracle can rule out without a list."""
        for flaw in filter(None, [self._encoding.flaw(), self._oracle.forbidden(self._encoding)]):
            if self.is_small or not self.pricing.is_ruled_out_by_x_alone(flaw):
                yield from filter(None, [self.pricing.stray_point(flaw, *facts)])
        for spelling in islice(self._encoding.near_misses(self._rng), max(_NEAR_MISSES, self.effort.samples // 4)):
            yield from filter(None, [self.pricing.stray_point(self._encoding.x.spelled(spelling), *facts)])

    def deep_strays(self, *facts: str) -> Iterator[Fault]:
        """Where Z3 cannot decide in a large space, the samples of `strays` stand in, and the coverage says so."""
        pricing, flaw = self.pricing, self._encoding.deep_flaw()
        if flaw is None:
            return
        if self.is_small:
            yield from filter(None, [pricing.stray_point(flaw, *facts)])
            return
        try:
            with pricing.decider.hurried(max(self.effort.seconds / 2, _DEEP_SECONDS)):
                fault = pricing.stray_point(flaw, *facts)
        except Undecided:
            self.coverage.has_all_strays = False
        else:
            yield from filter(None, [fault])

    def misprices(self, *facts: str) -> Iterator[Fault]:
        """With `facts`, only the points that have them count, and no solution needs a point."""
        visited: set[Choice] = set()
        undecided = None
        for solution in self._solutions(visited):
            visited.add(solution)
            self.coverage.count(self._oracle.cost(solution))
            try:
                if self.is_small:
                    yield from self._visit(solution, facts)
                else:
                    with self.pricing.decider.hurried(max(self.pricing.deadline.remaining() / 3, _GLANCE_SECONDS)):
                        faults = list(self._visit(solution, facts))
                    yield from faults
            except Undecided as reason:  # another solution may still show a fault
                undecided = reason
                if self.pricing.deadline.expired():
                    break
        if undecided:
            raise undecided
        self.coverage.has_all_solutions = len(visited) == self._count and self._has_every_spelling

    def _solutions(self, visited: set[Choice]) -> Iterator[Choice]:
        first = chain(self.given, self._leads, self.starts if self.is_small else [])
        starts, time = self.starts, Deadline(self.effort.seconds)
        yield from (solution for solution in first if solution not in visited)
        if self.is_small or not self.effort.samples:
            return
        for solution in self._samples(starts):
            if len(visited) >= _FEWEST_SAMPLES and time.expired():
                break
            if solution not in visited or solution in self._own_spellings:
                yield solution

    def _samples(self, starts: list[Choice]) -> Iterator[Choice]:
        stream = samples(self._oracle, starts, self._rng)
        best = next(stream)
        yield best
        if (cost := self._oracle.cost(best)) is not None:  # an error that moves the optimum is the likeliest to matter
            yield from self._models_points(price_is("<", cost - self.pricing.most_allowed(cost)))
        yield from islice(stream, self.effort.samples)
        if self._count <= self.effort.listed:
            yield from self._oracle.space

    def _models_own(self) -> Iterator[Choice]:
        """Where allowed solutions are rare, only the model can find some."""
        if self._oracle.forbidden(self._encoding) is None:
            yield from self._models_points()

    def _models_points(self, *facts: str) -> Iterator[Choice]:
        point = self.pricing.hurried_point(
            min(max(_GLANCE_SECONDS, self.effort.seconds / 10), _MOST_GLANCE_SECONDS), *facts
        )
        return iter(()) if point is None else self._solution_at(point)

    def _solution_at(self, point: Point) -> Iterator[Choice]:
        if not isinstance(solution := self.pricing.decoded(point), str):
            self._own_spellings[solution] = self.pricing.formulation.x.at(point)
            yield solution

    def _visit(self, solution: Choice, facts: Sequence[str]) -> Iterator[Fault]:
        pricing, encoding = self.pricing, self._encoding
        is_allowed = self._oracle.cost(solution) is not None
        if not is_allowed and self._oracle.forbidden(encoding):
            return  # `strays` has asked about it
        needs_a_point = is_allowed and not facts and self._oracle.is_required(solution)
        most_spellings = _FEW_SPELLINGS if self._count <= self.effort.listed else 1
        if self.is_small or encoding.count_spellings(solution) <= most_spellings:
            ways = [encoding.encodes(solution)]
            if needs_a_point:
                yield from filter(None, [pricing.overcharge(solution, ways[0])])
        else:
            self._has_every_spelling = False
            spellings = encoding.spellings(solution, self._rng)
            if needs_a_point:
                yield from self._find_its_spelling(solution, spellings)
            ways = self._ways(solution, spellings, is_enough=needs_a_point)
        for is_it in ways:
            fault = pricing.undercharge(solution, is_it, *facts) if is_allowed else pricing.stray_point(is_it, *facts)
            yield from filter(None, [fault])

    def _ways(self, solution: Choice, spellings: list[XSpelling], is_enough: bool) -> list[str]:
        """The spellings in which to seek a point that should not exist, as facts.

        To ask in one that the model's symmetry breaking rules out is to ask nothing. So these are the model's own, if
        it is known; those in an order that it has taken so far; and the last, which is drawn at random. A given
        solution is tried in all that are known, and unless that `is_enough`, in all that there are.
        """
        is_given = solution in self.given
        if self._orders_taken and not is_given:
            spellings = [*(s for number, s in enumerate(spellings) if number in self._orders_taken), *spellings[-1:]]
        if (own := self._own_spellings.pop(solution, None)) is not None:
            spellings = [own, *spellings]
        ways = list(dict.fromkeys(map(self._encoding.x.spelled, spellings)))
        return [*ways, self._encoding.encodes(solution)] if is_given and not is_enough else ways

    def _is_paid_in_a_usual_order(self, cost: Fraction, spellings: list[XSpelling]) -> bool:
        tried: list[XSpelling] = []
        for number in sorted(range(len(spellings)), key=lambda number: number not in self._orders_taken):
            if (spelling := spellings[number]) in tried:
                continue
            tried.append(spelling)
            if self.pricing.is_paid(cost, self._encoding.x.spelled(spelling)):
                alike = {other for other in range(len(spellings)) if spellings[other] == spelling}
                self._orders_taken = self._orders_taken & alike or alike
                return True
        return False

    def _find_its_spelling(self, solution: Choice, spellings: list[XSpelling]) -> Iterator[Fault]:
        """A model that breaks symmetry takes only some. It is blamed only if it takes none of all that there are."""
        pricing, cost = self.pricing, self.pricing.cost(solution)
        if self._is_paid_in_a_usual_order(cost, spellings):
            return
        is_it = self._encoding.encodes(solution)
        if fault := pricing.overcharge(solution, is_it):
            yield fault
        elif point := pricing.decider.point(is_it, price_is("<=", cost + pricing.margin(cost))):
            self._own_spellings.setdefault(solution, pricing.formulation.x.at(point))

    @cached_property
    def optimum(self) -> Choice | None:
        """A best solution; None if none is allowed. Where none can be proven best, it is the best that is known."""
        pricing, best = self.pricing, self.best
        if self.is_small:
            return best
        if (proven := self._oracle.optimum(pricing.deadline)) is not None:
            return proven
        if not pricing.decider.exists():
            return best
        point = pricing.lowest_point()
        if point is None:
            raise Undecided("the optimum is not known")
        known = [next(samples(self._oracle, self.starts, self._rng)), *self._solution_at(point)]
        self._leads += known
        self._least_price = pricing.decider.price_at(point)
        best = min(known, key=self._rank)
        return None if self._oracle.cost(best) is None else best

    def _is_paid_somehow(self, best: Choice) -> bool:
        """Whether the model has a point at this cost or less. One with an empty cluster does not count."""
        pricing, cost = self.pricing, self.pricing.cost(best)
        if self._is_paid_in_a_usual_order(cost, self._encoding.spellings(best, self._rng)):
            return True
        if not pricing.is_paid(cost):
            return False
        point = pricing.decider.point(price_is("<=", cost + pricing.margin(cost)))
        own = [] if point is None else list(self._solution_at(point))
        if all(map(self._oracle.is_required, own)):
            self._leads += own
            return True
        if not self.is_small and not pricing.is_paid(cost, self._encoding.encodes(best)):
            raise Undecided("its cheap points have empty clusters, and the other optimal solutions are not known")
        return not self.is_small

    def _among_the_optimal_points(self, is_optimal: str) -> Iterator[Fault]:
        """Take the solutions that the model prices so low, one by one."""
        pricing, others = self.pricing, [smt.negation(self._encoding.flaw())]
        while (point := pricing.decider.point(is_optimal, *others)) is not None:
            solution = pricing.decoded(point)
            if isinstance(solution, str):  # `deep_strays` reports it
                break
            yield from self._visit(solution, [is_optimal])
            others.append(smt.negation(self._encoding.encodes(solution)))
        for solution in self.starts:
            self.coverage.count(self._oracle.cost(solution))
        self.coverage.has_all_solutions = True

    def _unpaid_optimum(self, cost: Fraction) -> Iterable[Fault]:
        """The model has no point at the optimal cost, so it is at fault on each optimal solution."""
        assert self.optimum is not None
        optimal = dict.fromkeys([self.optimum, *(s for s in self.starts if self._rank(s) == cost)])
        faults = [self.pricing.overcharge(solution, self._encoding.encodes(solution)) for solution in optimal]
        if None in faults:  # rounding explains it, and it is within the allowance
            return []
        return [min(filter(None, faults), key=lambda fault: (fault.certain, fault.kind != OVERCHARGES))]
