"""Recipes for witnesses. A recipe is a function from an objective to a list of problems."""

import random
from functools import partial
from itertools import accumulate, combinations

import rangeclust as rc


def given(values, k=2, **arguments):
    """One problem, spelled out."""
    return lambda objective: [rc.Problem(objective, values, k, **arguments)]


def in_turn(*recipes):
    """The problems of several recipes, one after another."""
    return lambda objective: [problem for recipe in recipes for problem in recipe(objective)]


def drawn(n, k=2, *, seed=0, top=1000, edge_count=0, heaviest=100, **arguments):
    """One random problem, with integer values below `top`."""
    return partial(_draw, n=n, k=k, seed=seed, top=top, edge_count=edge_count, heaviest=heaviest, arguments=arguments)


def _draw(objective, n, k, seed, top, edge_count, heaviest, arguments):
    rng = random.Random(seed)
    values = [rng.randrange(top) for _ in range(n)]
    pairs = rng.sample(list(combinations(range(n), 2)), edge_count) if edge_count else []
    edges = [(i, j, rng.randint(1, heaviest)) for i, j in pairs]
    return [rc.Problem(objective, values, k, edges=edges, **arguments)]


def stairs(n, wide):
    """n rising values, 1 apart, except that `wide[i]` is the gap below value i."""
    return list(accumulate(wide.get(i, 1) for i in range(n)))
