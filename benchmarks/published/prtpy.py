"""Number partitioning. The sums, each divided by its bin's weight, are to differ as little as possible."""

from fractions import Fraction

import mip
from hypothesis import strategies as st
from prtpy import BinnerKeepingContents
from prtpy.partitioning.integer_programming import optimal

import rangeclust as rc
from benchmarks.published.capturing import at_solve
from benchmarks.published.entry import Entry
from rangeclust.spaces import Assignments

ITEMS = st.lists(st.integers(1, 100), min_size=1, max_size=8)
EQUAL = st.tuples(ITEMS, st.lists(st.just(1), min_size=2, max_size=4))
WEIGHTED = st.tuples(ITEMS, st.lists(st.integers(1, 10), min_size=2, max_size=4))


def difference(instance, bin_of):
    items, weights = instance
    sums = [Fraction(sum(v for v, b in zip(items, bin_of) if b == c), weight) for c, weight in enumerate(weights)]
    return max(sums) - min(sums)


def build(instance):
    items, weights = instance
    local = at_solve(mip.Model, "optimize", optimal, BinnerKeepingContents(), len(weights), items, weights=weights)
    return local.model, local.counts


def bins(instance):
    return Assignments(*map(len, instance))


equal = rc.Spec("integer_programming", instances=EQUAL, space=bins, cost=difference)
weighted = rc.Spec("integer_programming", instances=WEIGHTED, space=bins, cost=difference)

ENTRIES = [
    Entry(equal, build, "python-mip", variant="equal bins", optimum_only=True),
    Entry(weighted, build, "python-mip", variant="weighted bins", optimum_only=True, reproduction="prtpy_weights"),
]
