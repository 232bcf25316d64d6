"""The lemma behind `skip_ties`, and the kernel's use of it, against exhaustive search."""

import random
from fractions import Fraction
from itertools import accumulate, combinations, combinations_with_replacement, pairwise, product

import numpy as np
import pytest

from rangeclust.fast_algorithms.line.layers import Cells
from rangeclust.fast_algorithms.line.stretches import FloatLine, cheapest_paths
from rangeclust.runtime.deadline import Deadline


def partitions(n, k):
    return [(0, *inner, n) for inner in combinations(range(1, n), k - 1)]


def cost(values, f, splits):
    return sum(Fraction(values[end - 1] - values[start], f[end - start - 1]) for start, end in pairwise(splits))


def is_tidy(values, splits):
    return not any(
        end - start > 1 and end < len(values) and values[start] == values[end] for start, end in pairwise(splits)
    )


def best_is_tidy(values, f, k):
    """Whether a tidy partition has the least cost and, at that cost, the fewest splits between equal values."""

    def rank(splits):
        split_ties = sum(values[place - 1] == values[place] for place in splits[1:-1])
        return cost(values, f, splits), split_ties, not is_tidy(values, splits)

    return is_tidy(values, min(partitions(len(values), k), key=rank))


def test_some_optimum_is_tidy():
    for values in combinations_with_replacement([0, 1, 3], 6):
        for factors in product([1, 4], repeat=4):
            f = list(accumulate(factors, lambda a, b: a * b, initial=1))
            for k in range(2, 6):
                assert best_is_tidy(values, f, k), (values, f, k)


def test_the_lemma_needs_a_non_decreasing_f():
    assert not best_is_tidy([0, 0, 0, 1, 2], [1, 1, 9, 1], 2)


@pytest.mark.parametrize("width", [1, 2, 4])
def test_skipping_ties_bounds_every_tidy_partition_and_on_points_no_other(width):
    rng = random.Random(width)
    for _ in range(150):
        n = rng.randint(4, 10)
        k = rng.randint(2, 4)
        values = sorted(rng.choices([0, 1, 5], k=n))
        f = sorted(rng.choices([1, 2, 4, 8, 64], k=n))  # powers of two, so that floats are exact
        line = FloatLine(np.array(values), 0, np.array([0] + [1 / divisor for divisor in f]))
        cells = Cells(np.arange(k + 1), np.array([0] * k + [n - k]), np.array([0] + [n - k] * k)).divided(width)
        bounds, _ = cheapest_paths(line, cells, np.full(len(cells), np.inf), Deadline(None), skip_ties=True)
        for j, low, high, bound in list(zip(cells.layer, cells.low, cells.high, bounds))[1:]:
            prefixes = [splits for offset in range(low, high + 1) for splits in partitions(offset + j, j)]
            least = min((cost(values, f, splits) for splits in prefixes if is_tidy(values, splits)), default=np.inf)
            assert float(bound) <= least
            if width == 1:
                assert float(bound) == least
