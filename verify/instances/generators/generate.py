"""Seeded instances. A scope, a seed and an index determine a case, and small cases come first.

The objectives take turns. Of every ten turns, the last two are siblings of the instance before them.
After the cases of a default campaign, half of the instances have coincidences that independent draws do not make.
"""

from collections.abc import Callable
from functools import lru_cache
from random import Random

from rangeclust.problems.objectives import OBJECTIVES
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError
from rangeclust.verify.instances.choice import has_choice
from rangeclust.verify.instances.generators.families import KS
from rangeclust.verify.instances.generators.number_families import dressed
from rangeclust.verify.instances.generators.siblings import sibling
from rangeclust.verify.instances.generators.sketch import rid_of
from rangeclust.verify.instances.generators.small import (
    draw_numbers,
    small_sketch,
    symmetric_numbers,
    symmetric_sketch,
    wants_symmetry,
)
from rangeclust.verify.instances.scope import SMALL_N, Scope, nearest

DEFAULT_CASES = 200
_SYMMETRIC_SHARE = 0.5
_SYMMETRIC_SIZES = [3, 4, 4, 4, 5, 5, 5, 6, 6, 6, 6, 7, 8, 8, 9]  # the fewer the values, the likelier a coincidence
_ATTEMPTS = 2000
_PICKY_ATTEMPTS = 20  # that may be spent on finding an instance with a choice
_FREE_ATTEMPTS = 100  # before a sketch is bent to fit the scope
_ROUND, _LAST_FRESH = 10, 7


def generate(scope: Scope, seed: int, index: int) -> Problem:
    objectives = scope.objectives
    turn, which = divmod(index, len(objectives))
    fresh_turn = turn - max(turn % _ROUND - _LAST_FRESH, 0)
    problem = _fresh(scope, seed, objectives[which], fresh_turn)
    if turn == fresh_turn:
        return problem
    return sibling(Random(f"{seed}/{objectives[which]}/{turn}"), problem, scope)


def follows(scope: Scope, index: int) -> bool:
    """Whether this case must run in the same process as the one before it, so that siblings meet."""
    turn, which = divmod(index, len(scope.objectives))
    return (turn % _ROUND, which) > (_LAST_FRESH, 0)


@lru_cache(maxsize=len(OBJECTIVES))
def _fresh(scope: Scope, seed: int, name: str, turn: int) -> Problem:
    rng, objective = Random(f"{seed}/{name}/{turn}"), scope.definition(name)
    scope.require_instances()
    sizes = scope.sizes(name)
    floor = sizes[0]
    if scope.enough > scope.fewest and rng.random() < 0.9:  # the rest may well be infeasible
        floor = max(floor, scope.enough)
    ceiling = 3 + turn // 3 if turn < 27 else int(12 * 1.1 ** min(turn - 27, 200))
    ceiling = min(max(ceiling, floor + 1 + turn // 6), scope.usual_max_n(turn))
    ceiling = nearest(ceiling, sizes)
    # A case with one partition tests little, but it is an edge case that must occur.
    wants_choice = turn == 0 or turn % _ROUND == _LAST_FRESH or rng.random() < 0.4
    wants_choice = wants_choice and not KS.keys() & scope.families
    is_past_the_default = turn * len(scope.objectives) >= DEFAULT_CASES
    is_symmetric = wants_symmetry(rng, scope, _SYMMETRIC_SHARE * is_past_the_default)

    def draw(attempt: int) -> Problem:
        # A tight scope may admit small instances only.
        low = 1 if rng.random() < 0.1 or attempt > _FREE_ATTEMPTS else (ceiling + 2) // 2
        n = rng.randint(min(max(low, floor), ceiling), ceiling)
        if is_symmetric and attempt < _FREE_ATTEMPTS and floor < ceiling <= SMALL_N:
            n = nearest(rng.choice(_SYMMETRIC_SIZES), range(floor, ceiling + 1))
        if is_symmetric:
            numbers, sketch = symmetric_numbers(rng, scope), symmetric_sketch(rng, scope, objective, n)
        else:
            numbers = draw_numbers(rng, scope)
            sketch = small_sketch(rng, scope, objective, n, numbers)
        if attempt > _FREE_ATTEMPTS:
            sketch = rid_of(sketch, scope.without)
        return dressed(rng, sketch, numbers, scope.limits)

    return _first_admitted(draw, scope, wants_choice)


def _first_admitted(draw: Callable[[int], Problem], scope: Scope, wants_choice: bool) -> Problem:
    fallback = None
    for attempt in range(_ATTEMPTS):
        if fallback and attempt >= _PICKY_ATTEMPTS:
            return fallback
        problem = draw(attempt)
        if not scope.admits(problem):
            continue
        if not wants_choice or has_choice(problem):
            return problem
        fallback = problem
    raise InputError("no instance fits these restrictions")
