"""`subsets`: a recursion over subsets, for a user's own objective. It takes 2ⁿ calls of the cost and k·3ⁿ steps.

The best partition of a set into j clusters is some cluster that holds the set's first node, and the best partition of
the rest into j − 1. A set is a bit mask.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from rangeclust.problems.exact.arrays import INT64_SAFE, Array
from rangeclust.problems.incumbent import Incumbent
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import INFEASIBLE, TIME_LIMIT, Claim
from rangeclust.runtime.deadline import Deadline, OutOfTime

MAX_N = 16
_MOST_BITS = 2000  # in a common denominator; past that, fractions are quicker

ByCluster: TypeAlias = dict[int, Fraction]


def limit(problem: Problem) -> str | None:
    return None if problem.n <= MAX_N else f"it is limited to {MAX_N} values"


def solve(problem: Problem, deadline: Deadline) -> Claim:
    best = Incumbent(problem)
    try:
        costs, cuts = _clusters(problem, deadline)
        if problem.definition.combine == "max" and any(cuts.values()):
            return _largest_plus_cut(best, costs, cuts, deadline)
        prices = {cluster: cost + cuts[cluster] for cluster, cost in costs.items()}
        found = _cheapest(problem, prices, np.maximum if problem.definition.combine == "max" else np.add, deadline)
    except OutOfTime:
        return best.claim(Fraction(0), TIME_LIMIT)
    if found is None:
        return INFEASIBLE
    combine: Callable[[Any], Any] = max if problem.definition.combine == "max" else sum
    return Claim(_labels(found, problem.n), combine(prices[cluster] for cluster in found))


def _clusters(problem: Problem, deadline: Deadline) -> tuple[ByCluster, ByCluster]:
    """Each possible cluster's cost, and its half of the edges that leave it."""
    values, edges = list(problem.values), problem.edges
    ascending = sorted(range(problem.n), key=values.__getitem__)
    sets = np.arange(1 << problem.n)
    leaving, is_torn = np.zeros(len(sets), object), np.zeros(len(sets), np.bool_)
    for i, j, weight, infinite in zip(edges.tails, edges.heads, problem.integers.weights.tolist(), edges.infinite):
        deadline.check()
        parts_them = (sets >> i & 1) != (sets >> j & 1)
        leaving[parts_them] += weight
        is_torn |= parts_them & infinite
    costs, cuts = {}, {}
    for cluster in np.flatnonzero(~is_torn).tolist():
        if cluster.bit_count() in problem.sizes:
            deadline.check()
            costs[cluster] = problem.definition.cost_of(tuple(values[i] for i in ascending if cluster >> i & 1))
            cuts[cluster] = Fraction(leaving[cluster], 2 * problem.integers.scale)
    return costs, cuts


def _largest_plus_cut(best: Incumbent, costs: ByCluster, cuts: ByCluster, deadline: Deadline) -> Claim:
    """Find the least cut. A better partition cuts no less, so all its clusters are cheaper than what that leaves."""
    allowed = cuts
    while found := _cheapest(best.problem, allowed, np.add, deadline):
        best.offer(_labels(found, best.problem.n))
        left = best.value - sum(cuts[cluster] for cluster in found)
        allowed = {cluster: cut for cluster, cut in allowed.items() if costs[cluster] < left}
    return best.claim()


def _cheapest(problem: Problem, prices: ByCluster, combine: np.ufunc, deadline: Deadline) -> list[int] | None:
    """The k clusters that cover each node once at the least combined price, if any do."""
    everything, k = (1 << problem.n) - 1, problem.k
    whole = _whole(prices)
    never = k * max(whole.values(), default=0) + 1
    fits = type(never) is int and 2 * never < INT64_SAFE
    least = np.full((everything + 1, k + 1), never, np.int64 if fits else object)  # [set, its number of clusters]
    least[0, 0] = 0
    for cluster in sorted(whole, key=_first_node, reverse=True):
        deadline.check()
        later_nodes = everything & ~cluster & -_first_node(cluster)
        rests = np.array([later_nodes]) if cluster & 1 else _subsets(later_nodes)  # node 0 is only in the whole set
        with_it = combine(least[rests, :-1], whole[cluster])
        least[rests | cluster, 1:] = np.minimum(least[rests | cluster, 1:], with_it)
    if least[everything, k] >= never:
        return None
    found, rest = [], everything
    for count in range(k, 0, -1):
        choices = [c for c in _subsets(rest).tolist() if c & _first_node(rest) and c in whole]
        prices_with = combine(least[rest ^ np.array(choices), count - 1], np.array([whole[c] for c in choices], object))
        found.append(choices[int(prices_with.argmin())])
        rest ^= found[-1]
    return found


def _whole(prices: ByCluster) -> dict[int, Any]:
    """The prices times their common denominator, unless that is huge."""
    common = 1
    for denominator in {price.denominator for price in prices.values()}:
        common = math.lcm(common, denominator)
        if common.bit_length() > _MOST_BITS:
            return prices
    return {cluster: price.numerator * (common // price.denominator) for cluster, price in prices.items()}


def _first_node(nodes: int) -> int:
    """As a set of one."""
    return nodes & -nodes


def _subsets(nodes: int) -> Array:
    subsets = np.zeros(1, np.int64)
    while nodes:
        subsets = np.concatenate([subsets, subsets | _first_node(nodes)])
        nodes ^= _first_node(nodes)
    return subsets


def _labels(clusters: list[int], n: int) -> Array:
    return np.asarray((np.array(clusters)[:, None] >> np.arange(n) & 1).argmax(axis=0))
