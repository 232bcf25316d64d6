"""Recipes for witnesses. Each maps an objective to a list of problems."""

import random
from functools import partial
from itertools import accumulate, combinations

import rangeclust as rc


def given(values, k, **arguments):
    """One problem, as written."""
    return lambda objective: [rc.Problem(objective, values, k, **arguments)]


def stepped(n, k, wide=None, **arguments):
    """Rising values, 1 apart. `wide` maps a position to another gap below it."""
    gaps = wide or {}
    return given(list(accumulate(gaps.get(position, 1) for position in range(n))), k, **arguments)


def drawn(n, k, *, seed, top=1000, edge_count=0, heaviest=0, **arguments):
    """Values from 0 to `top`, and edges of weight up to `heaviest`, at random."""

    def recipe(objective, seed):
        rng = random.Random(seed)
        values = [rng.randint(0, top) for _ in range(n)]
        pairs = rng.sample(list(combinations(range(n), 2)), edge_count)
        edges = [(i, j, rng.randint(1, heaviest)) for i, j in pairs]
        return [rc.Problem(objective, values, k, edges=edges, **arguments)]

    return partial(recipe, seed=seed)


def in_turn(*recipes):
    """The problems of each recipe, one after another."""
    return lambda objective: [problem for recipe in recipes for problem in recipe(objective)]
