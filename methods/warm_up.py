"""Compiling every kernel ahead, by solving small problems as if they were large."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from random import Random

from rangeclust.fast_algorithms.heuristics.local_search import further_tries
from rangeclust.fast_algorithms.kernels import as_if_large
from rangeclust.fast_algorithms.search.dual_ascent import DualAscent
from rangeclust.fast_algorithms.search.tree import TreeSearch
from rangeclust.methods.solve import solve
from rangeclust.problems.incumbent import Incumbent
from rangeclust.problems.pieces import pieces_of
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline


def _problems(objective: str, n: int, variants: list[tuple[int, int]]) -> Iterator[Problem]:
    """For each k and least size, with light edges and with heavy ones, which reach other kernels."""
    rng = Random(0)
    values = [rng.randrange(1000) for _ in range(n)]
    pairs = [(i, (i + step) % n) for i in range(n) for step in (1, 3)]
    for k, min_size in variants:
        for weight in (3, 300) if "cut" in objective else (0,):
            edges = [(i, j, rng.randint(1, weight)) for i, j in pairs] if weight else None
            yield Problem(objective, values, k, edges=edges, min_size=min_size)


def compile_the_search() -> None:
    with as_if_large():
        for objective in ("range-cut", "normalized-range-cut"):
            for problem in _problems(objective, 9, [(3, 1), (2, 3), (3, 2)]):
                solve(problem, "fast")
        compile_the_late_bounds()


def compile_the_late_bounds() -> None:
    """Frames and forests, which only a long search reaches."""
    problem = next(_problems("range-cut", 9, [(3, 2)]))
    ascent = DualAscent(problem)
    ascent.advance(math.inf, Deadline())
    assert ascent.best is not None
    target = Fraction(ascent.best.bound + 1, problem.integers.scale)  # frames far below the cutoff are dropped
    search = TreeSearch(Incumbent(problem), pieces_of(problem), target, ascent.best)
    search.advance(math.inf, Deadline())
    search.assessor.connectivity.pack_forests()


def compile_the_others() -> None:
    """The heuristics, the cut in two, and the problems on a line."""
    with as_if_large():
        for problem in _problems("range-cut", 200, [(3, 1)]):
            for _ in zip(range(4), further_tries(problem, None, Deadline())):
                pass
        for problem in _problems("range-cut", 40, [(2, 1)]):
            solve(problem, "fast")
        for objective in ("range-sum", "max-range"):
            for problem in _problems(objective, 40, [(4, 1), (4, 5)]):
                solve(problem, "fast")
        for problem in _problems("normalized-range-sum", 40, [(4, 1)]):
            solve(problem, "fast")


# They share few kernels, so two processes can take one each.
HALVES: tuple[Callable[[], None], ...] = (compile_the_search, compile_the_others)
