"""One-dimensional k-means, which is also Jenks's natural breaks.

rangeclust verify --objective examples/objectives/k_means.py:k_means --candidate examples/objectives/k_means.py:lloyd
"""

import rangeclust as rc


def squared_deviations(values):
    return sum(value * value for value in values) - sum(values) ** 2 / len(values)


k_means = rc.Objective("k-means", squared_deviations, runs=True)


def lloyd(problem):
    """Lloyd's heuristic, from runs of equal size. It stops at a local optimum, which a campaign soon finds."""
    values, k = list(problem.values), problem.k
    order = sorted(range(problem.n), key=values.__getitem__)
    labels = [order.index(i) * k // problem.n for i in range(problem.n)]
    while True:
        clusters = [[value for value, label in zip(values, labels) if label == c] for c in range(k)]
        means = [sum(cluster) / len(cluster) for cluster in clusters]
        nearest = [min(range(k), key=lambda c, value=value: abs(value - means[c])) for value in values]
        if nearest == labels or len(set(nearest)) < k:
            return labels
        labels = nearest
