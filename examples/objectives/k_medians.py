"""One-dimensional k-medians.

rangeclust solve examples/us-states/income.csv -k 5 --objective examples/objectives/k_medians.py:k_medians
"""

import rangeclust as rc


def absolute_deviations(values):
    median = values[len(values) // 2]  # the values come sorted
    return sum(abs(value - median) for value in values)


k_medians = rc.Objective("k-medians", absolute_deviations, runs=True)
