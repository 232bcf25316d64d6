"""PuLP models that are one slip away from a right one."""

import math
from itertools import pairwise

import pulp

from . import rules
from .catalog import lister
from .on_pulp import big_m, pairs, representatives, split_ranges, switched_rates, two_sides

MODELS = {}
wrong = lister(MODELS, "pulp_")


@wrong("max-range")
def empty_clusters(problem):
    """No row keeps a cluster from being empty."""
    return big_m(problem, omit=["filled"])


@wrong("range-sum")
def covering(problem):
    """A value is in at least one cluster, not in exactly one."""
    return big_m(problem, senses={"assign": pulp.LpConstraintGE}, named=False)


@wrong("range-sum")
def unbounded(problem):
    """The rows on `low` are flipped, so it can rise without end."""
    return big_m(problem, senses={"below": pulp.LpConstraintGE})


@wrong("range-cut")
def flipped_cut(problem):
    """The rows that detect a cut edge are flipped."""
    return big_m(problem, senses={"cut": pulp.LpConstraintGE})


@wrong("range-sum")
def m_thousand(problem):
    """M is 1000, whatever the values."""
    return big_m(problem, big=1000, named=False)


@wrong("range-cut")
def m_million(problem):
    """M is a million, whatever the values."""
    return big_m(problem, big=1e6)


@wrong("max-range")
def m_greatest(problem):
    """M is the greatest value, which is less than the span if any value is negative."""
    return big_m(problem, big=float(max(problem.values)))


@wrong("range-cut")
def ends_from_zero(problem):
    """`low` and `high` cannot go below 0."""
    return big_m(problem, floor=0, named=False)


@wrong("range-sum")
def integer_ends(problem):
    """`low` and `high` are integers, though values need not be."""
    return big_m(problem, end_kind="Integer")


@wrong("range-sum")
def continuous_x(problem):
    """x is not declared integer."""
    return big_m(problem, x_kind="Continuous")


@wrong("range-cut")
def last_parallel_edge(problem):
    """Edges pass through a dictionary, so the last of two parallel ones replaces the first."""
    weights = {(i, j): weight for i, j, weight in problem.edges}
    return big_m(problem.replace(edges=[(i, j, weight) for (i, j), weight in weights.items()]))


@wrong("range-cut")
def infinity_as_penalty(problem):
    """An infinite edge can be cut, at a price of a billion."""
    edges = [(i, j, 10**9 if weight == math.inf else weight) for i, j, weight in problem.edges]
    return big_m(problem.replace(edges=edges), named=False)


@wrong("range-sum")
def first_and_largest(problem):
    """Two symmetry rules clash: cluster 0 holds value 0, and is also the largest."""
    return rules.with_rows(big_m(problem), lambda x: [x[0][0] == 1, *rules.largest_first(x)])


@wrong("range-cut")
def clash_from_four(problem):
    """Value i is in a cluster up to i, and those after the second are in order of size, which clashes from k=4."""
    return rules.with_rows(big_m(problem), lambda x: rules.staircase(x) + rules.largest_first(x, start=2))


@wrong("max-range")
def extremes_pinned(problem):
    """The least value is pinned to the first cluster and the greatest to the last, so they never share one."""
    order = rules.ascending(problem)
    return rules.with_rows(big_m(problem), lambda x: [x[order[0]][0] == 1, x[order[-1]][-1] == 1])


@wrong("range-cut")
def runs_with_edges(problem):
    """Clusters must be runs of the sorted values, which edges can make a poor choice."""
    return rules.with_rows(big_m(problem, named=False), lambda x: rules.runs(problem, x))


@wrong("range-sum")
def wrong_direction(problem):
    """It maximizes the cost itself."""
    model, x = big_m(problem)
    model.sense = pulp.LpMaximize
    return model, x


@wrong("weighted-range-sum")
def gamma_on_first(problem):
    """Gamma weighs cluster 0, not cluster 1."""
    return two_sides(problem, discounted=0)


@wrong("normalized-range-sum", normalizer="size")
def sizes_stop_short(problem):
    """The sizes stop at n - k, one short of the largest."""
    return switched_rates(problem, lambda size: 1 / size, largest=max(1, problem.n - problem.k))


@wrong("normalized-range-cut", normalizer="sqrt")
def rounded_rates(problem):
    """1 / sqrt(size) is rounded to four decimals."""
    return split_ranges(problem, lambda size: round(1 / math.sqrt(size), 4))


@wrong("normalized-range-sum")
def size_unlinked(problem):
    """No row ties a cluster's size flags to its members."""
    return split_ranges(problem, lambda size: 1 / float(problem.normalizer(size)), omit=["count"])


@wrong("range-sum")
def unsorted_representatives(problem):
    """A cluster is measured from its first value by index, which need not be its least."""
    return representatives(problem, order=range(problem.n))


@wrong("range-sum")
def too_few_leaders(problem):
    """There are at most k representatives, not exactly k."""
    return representatives(problem, senses={"leaders": pulp.LpConstraintLE})


@wrong("max-range")
def neighbors_only(problem):
    """Only pairs that are neighbors in sorted order count."""
    return pairs(problem, counted=pairwise(rules.ascending(problem)))
