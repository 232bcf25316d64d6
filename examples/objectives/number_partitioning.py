"""Multiway number partitioning: make the largest sum as small as possible. Its optima are seldom runs.

rangeclust verify --objective examples/objectives/number_partitioning.py:number_partitioning --without negative
"""

import rangeclust as rc

number_partitioning = rc.Objective("number-partitioning", sum, combine="max")


def largest_first(problem):
    """The greedy rule: each number, from the largest down, joins the least sum. It is not optimal."""
    loads, labels = [(0, 0)] * problem.k, [0] * problem.n
    for i in sorted(range(problem.n), key=problem.values.__getitem__, reverse=True):
        labels[i] = c = loads.index(min(loads))
        total, count = loads[c]
        loads[c] = total + problem.values[i], count + 1
    return labels
