"""An instance's siblings: the same but for one thing. They expose a cache whose key leaves that thing out."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from random import Random

import numpy as np

from rangeclust.problems.exact.arrays import Array, ExactArray, packed
from rangeclust.problems.normalizer import NAMED
from rangeclust.problems.objectives import OBJECTIVES
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError
from rangeclust.verify.instances.generators.number_families import draw_gamma
from rangeclust.verify.instances.generators.sketch import bulk_source
from rangeclust.verify.instances.scope import ANY_SIZE, Scope

_ATTEMPTS = 20


def _with_values(problem: Problem, numerators: Array) -> Problem:
    return problem.replace(values=ExactArray(packed(numerators), problem.values.integral.denominator))


def _same(rng: Random, problem: Problem, scope: Scope) -> Problem:
    return problem


def _other_k(rng: Random, problem: Problem, scope: Scope) -> Problem:
    return problem.replace(k=problem.k + rng.choice([-1, 1]))


def _other_min_size(rng: Random, problem: Problem, scope: Scope) -> Problem:
    return problem.replace(min_size=problem.min_size + rng.choice([-1, 1]))


def _other_gamma(rng: Random, problem: Problem, scope: Scope) -> Problem:
    assert problem.gamma is not None
    far = Fraction(1, 16) if problem.gamma > Fraction(1, 2) else Fraction(1)
    return problem.replace(gamma=rng.choice([far, far, draw_gamma(rng, scope.limits)]))


def _other_normalizer(rng: Random, problem: Problem, scope: Scope) -> Problem:
    assert problem.normalizer is not None
    sizes = np.arange(1, problem.n + 1)
    tables = [np.ones_like(sizes), np.minimum(sizes, 10**5) ** 3]
    is_named = isinstance(problem.normalizer.spec, str)
    return problem.replace(normalizer=rng.choice([*NAMED, *tables] if is_named else tables))


def _other_weights(rng: Random, problem: Problem, scope: Scope) -> Problem:
    edges = problem.edges
    weights = edges.weights.integral
    dealt_anew = weights.take(bulk_source(rng).permutation(len(edges)))
    lightest = ExactArray(np.minimum(weights.data, 1), weights.denominator)
    other = rng.choice([dealt_anew, lightest, weights.scaled(Fraction(16))])
    finite_only = ExactArray(np.where(edges.infinite, 0, other.data), other.denominator)
    return problem.replace(edges=replace(edges, weights=finite_only))


def _other_ends(rng: Random, problem: Problem, scope: Scope) -> Problem:
    place = bulk_source(rng).permutation(problem.n)
    edges = problem.edges
    return problem.replace(edges=replace(edges, tails=place[edges.tails], heads=place[edges.heads]))


def _fewer_edges(rng: Random, problem: Problem, scope: Scope) -> Problem:
    return problem.replace(edges=problem.edges[: len(problem.edges) // 2])


def _repeated_edges(rng: Random, problem: Problem, scope: Scope) -> Problem:
    """For a key that is a set: some edges are listed several times."""
    count = len(problem.edges)
    repeated = np.repeat(rng.sample(range(count), (count + 1) // 2), 3)
    return problem.replace(edges=problem.edges.take(np.append(repeated, np.arange(count))))


def _other_order(rng: Random, problem: Problem, scope: Scope) -> Problem:
    return problem.replace(values=problem.values.take(bulk_source(rng).permutation(problem.n)))


def _other_middle(rng: Random, problem: Problem, scope: Scope) -> Problem:
    """For a key that samples the values, or prints them with an ellipsis: a few inner ones change places."""
    first = problem.n // 3
    order = np.arange(problem.n)
    inner = slice(first, problem.n - first)
    order[inner] = bulk_source(rng).permutation(order[inner])
    return problem.replace(values=problem.values.take(order))


def _one_other_value(rng: Random, problem: Problem, scope: Scope) -> Problem:
    numerators = problem.values.integral.data.astype(object)
    least, greatest = numerators.min(), numerators.max()
    i = rng.choice([problem.n - 1, rng.randrange(problem.n)])
    numerators[i] = rng.choice([least, greatest, 2 * greatest - least, numerators[i] + rng.choice([-2, 2])])
    return _with_values(problem, numerators)


def _same_sum(rng: Random, problem: Problem, scope: Scope) -> Problem:
    """For a key that is a checksum: one value gains what another loses."""
    numerators = problem.values.integral.data.astype(object)
    i, j = rng.randrange(problem.n), rng.randrange(problem.n)
    step = (numerators[j] - numerators[i]) * rng.choice([-1, 1, 3]) // 2
    numerators[i] += step
    numerators[j] -= step
    return _with_values(problem, numerators)


def _same_remainder(rng: Random, problem: Problem, scope: Scope) -> Problem:
    """For a key that is a hash: one value moves by a word size, or by the modulus of Python's hash."""
    whole = problem.values.integral
    numerators = whole.data.astype(object)
    i = rng.randrange(problem.n)
    numerators[i] += rng.choice([2**32, 2**61 - 1, 2**61 - 1, 2**64]) * whole.denominator * (-1) ** (numerators[i] < 0)
    return _with_values(problem, numerators)


def _reflected(rng: Random, problem: Problem, scope: Scope) -> Problem:
    numerators = problem.values.integral.data
    return _with_values(problem, numerators.max() - numerators + numerators.min())


def _first_values(rng: Random, problem: Problem, scope: Scope) -> Problem:
    """For a buffer that keeps the tail of a larger instance."""
    n = rng.choice([problem.n - 1, problem.n // 2 + 1])
    edges = problem.edges
    return problem.replace(values=problem.values[:n], edges=edges.take((edges.tails < n) & (edges.heads < n)))


def _other_objective(rng: Random, problem: Problem, scope: Scope) -> Problem:
    other = OBJECTIVES[rng.choice(scope.objectives)]
    if other.cut and not problem.definition.cut:  # it could be far harder
        return problem
    return Problem(
        other, problem.values, problem.k, edges=problem.edges if other.cut else None, min_size=problem.min_size
    )


def sibling(rng: Random, problem: Problem, scope: Scope) -> Problem:
    """A sibling within the scope. Some are the instance itself, for code that spoils what it keeps."""
    changes: list[Callable[[Random, Problem, Scope], Problem]] = [_same, _other_order, _other_order]
    changes += [_other_middle, _one_other_value, _same_sum, _same_remainder, _reflected, _first_values]
    if scope.number_families.keys() & scope.families:  # the user has chosen the numbers, and these are huge
        changes.remove(_same_remainder)
    if problem.gamma is not None:
        changes += 4 * [_other_gamma]
    elif scope.k is None:
        changes += 3 * [_other_k]
    if scope.min_size == ANY_SIZE:
        changes += 4 * [_other_min_size]
    if problem.normalizer is not None:
        changes += 4 * [_other_normalizer]
    if len(problem.edges):
        changes += [*4 * [_other_weights], _other_ends, _other_ends, _fewer_edges, _repeated_edges, _repeated_edges]
    if scope.objective is None:
        changes += 2 * [_other_objective]
    for _ in range(_ATTEMPTS):
        try:
            other = rng.choice(changes)(rng, problem, scope)
        except InputError:  # such as k above n
            continue
        if scope.admits(other):
            return other
    return problem
