"""The six objectives, as data. `evaluate` turns a row into a number."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Objective:
    """How the clusters' ranges become a cost: by default, their sum."""

    weighted: bool = False  # cluster 1's range counts gamma times
    normalized: bool = False  # each range is divided by f(size)
    bottleneck: bool = False  # the largest range counts, not the sum
    cut: bool = False  # the weight of the edges between clusters is added


OBJECTIVES = {
    "range-sum": Objective(),
    "weighted-range-sum": Objective(weighted=True),
    "max-range": Objective(bottleneck=True),
    "normalized-range-sum": Objective(normalized=True),
    "range-cut": Objective(cut=True),
    "normalized-range-cut": Objective(normalized=True, cut=True),
}
