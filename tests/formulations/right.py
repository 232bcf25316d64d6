"""Models that price every partition at its true cost, and admit nothing else."""

import math

from . import on_cpsat, on_pulp, rules
from .catalog import lister

RIGHT_MODELS = {}
right = lister(RIGHT_MODELS)


@right("range-cut")
def pulp_textbook(problem):
    """Big-M rows with M = the span, all named."""
    return on_pulp.big_m(problem)


@right("max-range")
def pulp_largest_first(problem):
    """Unnamed rows, a generous M, and clusters in order of size."""
    big = 2 * max(abs(float(value)) for value in problem.values) + 1
    return rules.with_rows(on_pulp.big_m(problem, big=big, named=False), rules.largest_first)


@right("range-sum")
def pulp_maximized(problem):
    """Maximizes minus the cost, with value i in one of the clusters 0 to i."""
    model, x = rules.with_rows(on_pulp.maximizing(on_pulp.big_m(problem)), rules.staircase)
    return model, x, -1


@right("weighted-range-sum")
def pulp_two_sides(problem):
    """x holds expressions."""
    return on_pulp.two_sides(problem)


@right("normalized-range-sum", normalizer="size")
def pulp_over_size(problem):
    """Rows that multiply by 1 / size."""
    return on_pulp.switched_rates(problem, lambda size: 1 / size)


@right("normalized-range-sum", normalizer="sqrt")
def pulp_over_root(problem):
    """Rows that multiply by 1 / sqrt(size)."""
    return on_pulp.switched_rates(problem, lambda size: 1 / math.sqrt(size), named=False)


@right("normalized-range-cut")
def pulp_any_normalizer(problem):
    """An objective that multiplies by 1 / f(size)."""
    return on_pulp.split_ranges(problem, lambda size: 1 / float(problem.normalizer(size)))


@right("range-cut")
def pulp_representatives(problem):
    """x has n columns, and constants among its entries."""
    return on_pulp.representatives(problem)


@right("max-range")
def pulp_pairs(problem):
    """A variable for each pair, and no M."""
    return on_pulp.pairs(problem)


@right("range-cut")
def cpsat_enforced(problem):
    """Enforced bounds and clauses, on its own scaling, with value i in one of the clusters 0 to i."""
    return rules.with_rows(on_cpsat.enforced(problem), rules.staircase)


@right("weighted-range-sum")
def cpsat_weighted(problem):
    """The denominator of gamma goes into the scale."""
    return on_cpsat.enforced(problem, whole=on_cpsat.given_integers(problem))


@right("max-range")
def cpsat_min_max(problem):
    """Minima and maxima, with clusters in order of their least values."""
    return on_cpsat.min_max(problem)


@right("range-cut")
def cpsat_labelled(problem):
    """Integer labels and absolute values, with nothing named."""
    return on_cpsat.labelled(problem)


@right("normalized-range-sum", normalizer="size")
def cpsat_division(problem):
    """A division that leaves no remainder."""
    return on_cpsat.per_size(problem, on_cpsat.by_division)


@right("normalized-range-sum", normalizer="size")
def cpsat_product(problem):
    """Cost times size is the range."""
    return on_cpsat.per_size(problem, on_cpsat.by_product)


@right("normalized-range-cut", normalizer="size")
def cpsat_table(problem):
    """An element constraint finds the rate, and a product applies it."""
    return on_cpsat.per_size(problem, on_cpsat.by_table)
