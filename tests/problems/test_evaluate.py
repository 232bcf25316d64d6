from fractions import Fraction

import numpy as np
import pytest

import rangeclust as rc


@pytest.mark.parametrize("streak", [1, 100, 5_000, 40_000])
@pytest.mark.parametrize("offset", [0, 10**30])
def test_labels_in_streaks_of_any_length_are_scored_by_the_definition(streak, offset):
    source, n = np.random.default_rng(streak), 70_001
    values = [offset + value for value in source.integers(10**9, size=n).tolist()]
    labels = np.repeat(source.integers(2, size=n // streak + 1), streak)[:n]
    labels[[0, 32_767, -1]] = 0, 2, 1  # at the ends of a batch
    clusters = [[value for value, label in zip(values, labels.tolist()) if label == c] for c in range(3)]
    cost = rc.evaluate(rc.Problem("normalized-range-sum", values, 3), labels)
    assert cost == sum(Fraction(max(cluster) - min(cluster), len(cluster)) for cluster in clusters)
