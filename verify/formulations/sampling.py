"""The solutions to price, where there are too many for all. A fault at size lies at an extreme, or at a border."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import count
from random import Random

from rangeclust.verify.formulations.oracle import Choice, Oracle

_STEPS = 60  # of one walk, and more for a larger instance
_TRIES = 8  # to find a forbidden neighbour


def samples(oracle: Oracle, starts: Iterable[Choice], rng: Random) -> Iterator[Choice]:
    """Without end, and with repeats. The best and the worst that a short walk finds come first, then the `starts`."""
    starts = list(starts)
    allowed = [solution for solution in starts if oracle.cost(solution) is not None]
    if not allowed:
        yield from starts
        yield from (oracle.sample(rng) for _ in count())
        return
    best = _walk(oracle, min(allowed, key=lambda solution: _rank(oracle, solution, 1)), 1, rng)
    worst = _walk(oracle, min(allowed, key=lambda solution: _rank(oracle, solution, -1)), -1, rng)
    yield from (best, worst)
    for start in starts:
        yield start
        if len(allowed) < len(starts):
            yield _at_the_border(oracle, best, rng)
    wanderer = best
    while True:
        yield oracle.sample(rng)
        yield _at_the_border(oracle, rng.choice([best, worst]), rng)
        wanderer = _walk(oracle, rng.choice([wanderer, rng.choice(allowed)]), rng.choice([1, 0, 0, -1]), rng)
        yield wanderer
        yield _at_the_border(oracle, wanderer, rng)


def _rank(oracle: Oracle, solution: Choice, direction: int) -> Fraction | float:
    cost = oracle.cost(solution)
    return math.inf if cost is None else direction * cost


def _walk(oracle: Oracle, solution: Choice, direction: int, rng: Random) -> Choice:
    """Among the allowed solutions: downhill if `direction` is 1, uphill if it is -1, and anywhere if it is 0."""
    steps = _STEPS + oracle.space.n if oracle.is_cheap else 2
    for _ in range(steps if direction else 1 + steps // 8):
        neighbour = oracle.space.neighbour(solution, rng)
        if _rank(oracle, neighbour, direction) <= _rank(oracle, solution, direction):
            solution = neighbour
    return solution


def _at_the_border(oracle: Oracle, solution: Choice, rng: Random) -> Choice:
    """A neighbour, and a forbidden one if that is easily found."""
    for _ in range(_TRIES if oracle.is_cheap else 1):
        neighbour = oracle.space.neighbour(solution, rng)
        if oracle.cost(neighbour) is None:
            break
    return neighbour
