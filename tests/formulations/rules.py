"""Linear rows over x that suit either library. Whether one is valid depends on the objective and on the others."""

from itertools import pairwise


def ascending(problem):
    """The indices, from that of the least value to that of the greatest."""
    return sorted(range(problem.n), key=lambda i: problem.values[i])


def size(x, cluster):
    return sum(row[cluster] for row in x)


def label(row):
    return sum(c * member for c, member in enumerate(row))


def staircase(x):
    """Value i is in one of the clusters 0 to i."""
    return [member == 0 for i, row in enumerate(x) for member in row[i + 1 :]]


def largest_first(x, start=0):
    """From cluster `start` on, sizes do not grow."""
    return [size(x, c) >= size(x, d) for c, d in pairwise(range(start, len(x[0])))]


def runs(problem, x):
    """Each cluster is a run of the sorted values."""
    return [label(x[i]) <= label(x[j]) for i, j in pairwise(ascending(problem))]


def together(x, i, j):
    return [first == second for first, second in zip(x[i], x[j])]


def with_rows(built, rows_of):
    """A build function's result, with the rows `rows_of(x)` added to its model."""
    model, x = built[:2]
    add = model.addConstraint if hasattr(model, "addConstraint") else model.add
    for row in rows_of(x):
        add(row)
    return built
