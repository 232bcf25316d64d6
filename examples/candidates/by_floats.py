"""A plausible range sum: split at the widest gaps. It is wrong, because it measures them in floats.

rangeclust verify --objective range-sum --candidate examples.candidates.by_floats:cluster
"""

import numpy as np


def cluster(problem):
    values = np.array(problem.values, dtype=float)
    order = np.argsort(values)
    widest = np.sort(np.argsort(-np.diff(values[order]))[: problem.k - 1])
    return np.searchsorted(widest, np.argsort(order))
