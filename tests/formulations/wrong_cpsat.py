"""CP-SAT models that are one slip away from a right one."""

from dataclasses import replace
from functools import partial
from itertools import combinations

from . import rules
from .catalog import lister
from .on_cpsat import (
    by_division,
    by_product,
    by_table,
    enforced,
    given_integers,
    labelled,
    min_max,
    own_integers,
    per_size,
)

MODELS = {}
wrong = lister(MODELS, "cpsat_")


@wrong("range-sum")
def last_may_be_empty(problem):
    """The loop that keeps clusters from being empty stops one short."""
    return enforced(problem, filled=problem.k - 1)


@wrong("range-sum")
def at_most_one(problem):
    """A value may be in no cluster."""
    return enforced(problem, choose="add_at_most_one")


@wrong("weighted-range-sum")
def at_least_one(problem):
    """A value may be in both clusters."""
    return enforced(problem, choose="add_bool_or")


@wrong("range-sum")
def domains_from_zero(problem):
    """`low` and `high` start at 0, though the values were not shifted."""
    return enforced(problem, floor=0)


@wrong("max-range")
def domain_of_a_million(problem):
    """The widest range has a fixed domain, up to a million."""
    return min_max(problem, cap=10**6)


@wrong("max-range")
def domain_one_short(problem):
    """With several clusters, the widest range is taken to be less than the span."""
    span = given_integers(problem).span
    return min_max(problem, cap=max(0, span - 1) if problem.k > 1 else span)


@wrong("max-range")
def min_for_max(problem):
    """The objective is the narrowest range, not the widest."""
    return min_max(problem, combine="add_min_equality")


@wrong("max-range")
def strict_order(problem):
    """The clusters' least values must rise strictly, which ties can forbid."""
    return min_max(problem, step=1)


@wrong("range-cut")
def ties_together(problem):
    """Equal values must share a cluster."""
    tied = [(i, j) for i, j in combinations(range(problem.n), 2) if problem.values[i] == problem.values[j]]
    return rules.with_rows(enforced(problem), lambda x: [row for i, j in tied for row in rules.together(x, i, j)])


@wrong("range-sum")
def clash_from_three(problem):
    """Value i is in a cluster up to i, and those after the first are in order of size, which clashes from k=3."""
    return rules.with_rows(enforced(problem), lambda x: rules.staircase(x) + rules.largest_first(x, start=1))


@wrong("weighted-range-sum")
def false_symmetry(problem):
    """Value 0 is pinned to cluster 0, though gamma tells the clusters apart."""
    return rules.with_rows(enforced(problem), rules.staircase)


@wrong("range-cut")
def cut_of_first_cluster(problem):
    """Only edges at cluster 0 are watched, which is enough up to k=2."""
    return enforced(problem, watched=1)


@wrong("range-cut")
def label_distance(problem):
    """A cut edge is charged once for each step between its labels."""
    return labelled(problem, clipped=False)


@wrong("range-cut")
def infinity_as_zero(problem):
    """It trusts `problem.integers.weights`, which holds 0 for an infinite edge."""
    whole = given_integers(problem)
    edges = [(i, j, weight or 0) for i, j, weight in whole.edges]
    return enforced(problem, whole=replace(whole, edges=edges))


@wrong("range-cut")
def zero_as_infinity(problem):
    """A weight of 0 is taken to mark an infinite edge."""
    whole = given_integers(problem)
    edges = [(i, j, weight or None) for i, j, weight in whole.edges]
    return enforced(problem, whole=replace(whole, edges=edges))


@wrong("range-sum")
def truncated_values(problem):
    """Values pass through int()."""
    return enforced(problem, whole=own_integers(problem, scale=1))


@wrong("range-cut")
def two_decimals(problem):
    """Numbers are scaled by 100, and lose any further digits."""
    return enforced(problem, whole=own_integers(problem, scale=100))


@wrong("range-sum")
def scale_unreported(problem):
    """It scales the values, but returns no scale."""
    model, x, _ = enforced(problem)
    return model, x


@wrong("normalized-range-sum", normalizer="size")
def truncating_division(problem):
    """Ranges are multiplied by 1000 before the division, which truncates for a size of 3."""
    return per_size(problem, by_division, unit=1000)


@wrong("normalized-range-sum", normalizer="size")
def indivisible_range(problem):
    """Cost times size is the range, in integers, so the size must divide the range."""
    return per_size(problem, by_product, unit=1)


@wrong("normalized-range-cut", normalizer="size")
def table_off_by_one(problem):
    """The table of rates is read one place too far."""
    return per_size(problem, partial(by_table, first=2))
