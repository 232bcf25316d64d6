"""PuLP formulations in floats. Each is right with its default arguments; the others let in one slip at a time."""

import math
from itertools import combinations

import pulp

from .rules import ascending


class Rows:
    """Adds rows by family. A family in `omit` is left out, and one in `senses` gets that sense."""

    def __init__(self, model, named=True, omit=(), senses=None):
        self.model = model
        self.named = named
        self.omit = omit
        self.senses = senses or {}

    def add(self, family, index, row):
        if family in self.omit:
            return
        row.sense = self.senses.get(family, row.sense)
        name = "_".join(map(str, [family, *index])) if self.named else None
        self.model.addConstraint(row, name)


def assignment(problem, rows, kind="Integer"):
    """Each value is in one cluster, and no cluster is empty."""
    clusters = range(problem.k)
    x = [[rows.model.add_variable(f"x_{i}_{c}", 0, 1, kind) for c in clusters] for i in range(problem.n)]
    for i, row in enumerate(x):
        rows.add("assign", [i], pulp.lpSum(row) == 1)
    for c in clusters:
        rows.add("filled", [c], pulp.lpSum(row[c] for row in x) >= 1)
    return x


def span(problem):
    return float(max(problem.values)) - float(min(problem.values))


def big_m_ranges(problem, rows, x, big=None, floor=None, kind="Continuous"):
    """For each cluster, an expression that is at least its range."""
    big = span(problem) if big is None else big
    ranges = []
    for c in range(problem.k):
        low = rows.model.add_variable(f"low_{c}", floor, None, kind)
        high = rows.model.add_variable(f"high_{c}", floor, None, kind)
        for i, value in enumerate(map(float, problem.values)):
            rows.add("above", [i, c], high >= value - big * (1 - x[i][c]))
            rows.add("below", [i, c], low <= value + big * (1 - x[i][c]))
        ranges.append(high - low)
    return ranges


def cut_cost(problem, rows, x):
    """The weight of the cut. An infinite edge may not be in it."""
    terms = []
    for e, (i, j, weight) in enumerate(problem.edges):
        cut = 0
        if weight != math.inf:
            cut = rows.model.add_variable(f"cut_{e}", 0, 1)
            terms.append(float(weight) * cut)
        for c in range(len(x[i])):
            rows.add("cut", [e, c], pulp.lpSum([x[i][c], -x[j][c], -cut]) <= 0)
    return pulp.lpSum(terms)


def size_flags(rows, x, cluster, largest):
    """Maps each size to a binary that is 1 when the cluster has that size."""
    flags = {s: rows.model.add_variable(f"size_{cluster}_{s}", 0, 1, "Integer") for s in range(1, largest + 1)}
    members = pulp.lpSum(row[cluster] for row in x)
    rows.add("one_size", [cluster], pulp.lpSum(flags.values()) == 1)
    rows.add("count", [cluster], pulp.lpSum(s * flag for s, flag in flags.items()) == members)
    return flags


def big_m(problem, *, big=None, floor=None, end_kind="Continuous", x_kind="Integer", **row_options):
    """The textbook model of range sum, range cut and max range."""
    model = pulp.LpProblem("big_m")
    rows = Rows(model, **row_options)
    x = assignment(problem, rows, x_kind)
    ranges = big_m_ranges(problem, rows, x, big, floor, end_kind)
    if problem.objective == "max-range":
        widest = model.add_variable("widest", 0)
        for c, width in enumerate(ranges):
            rows.add("widest", [c], widest >= width)
        model += widest
    else:
        model += pulp.lpSum(ranges) + cut_cost(problem, rows, x)
    return model, x


def two_sides(problem, *, discounted=1):
    """The weighted sum with one binary a value, so that x holds expressions."""
    model = pulp.LpProblem("two_sides")
    rows = Rows(model, named=False)
    side = [model.add_variable(f"side_{i}", 0, 1, "Integer") for i in range(problem.n)]
    x = [[1 - second, second] for second in side]
    model += pulp.lpSum(side) >= 1
    model += pulp.lpSum(side) <= problem.n - 1
    ranges = big_m_ranges(problem, rows, x, big=2 * span(problem) + 1)
    model += ranges[1 - discounted] + float(problem.gamma) * ranges[discounted]
    return model, x


def switched_rates(problem, rate, *, largest=None, **row_options):
    """The normalized objectives: a cluster's size switches on the row that prices its range at `rate(size)`."""
    model = pulp.LpProblem("switched_rates")
    rows = Rows(model, **row_options)
    x = assignment(problem, rows)
    big = span(problem) + 1
    costs = [model.add_variable(f"cost_{c}", 0) for c in range(problem.k)]
    for c, width in enumerate(big_m_ranges(problem, rows, x)):
        for s, flag in size_flags(rows, x, c, largest or problem.n - problem.k + 1).items():
            rows.add("price", [c, s], costs[c] >= rate(s) * width - rate(s) * big * (1 - flag))
    model += pulp.lpSum(costs) + cut_cost(problem, rows, x)
    return model, x


def split_ranges(problem, rate, **row_options):
    """The normalized objectives: a range has one share for each size, and only the true size's may be positive."""
    model = pulp.LpProblem("split_ranges")
    rows = Rows(model, **row_options)
    x = assignment(problem, rows)
    costs = []
    for c, width in enumerate(big_m_ranges(problem, rows, x)):
        flags = size_flags(rows, x, c, problem.n - problem.k + 1)
        shares = {s: model.add_variable(f"share_{c}_{s}", 0) for s in flags}
        rows.add("shares", [c], pulp.lpSum(shares.values()) >= width)
        for s, share in shares.items():
            rows.add("only_if", [c, s], share <= span(problem) * flags[s])
            costs.append(rate(s) * share)
    model += pulp.lpSum(costs) + cut_cost(problem, rows, x)
    return model, x


def representatives(problem, *, order=None, **row_options):
    """Range sum and range cut with n columns: column r is the cluster whose first value in `order` is r."""
    model = pulp.LpProblem("representatives")
    rows = Rows(model, **row_options)
    order = order or ascending(problem)
    values = [float(value) for value in problem.values]
    x = [[0] * problem.n for _ in order]
    widths = [model.add_variable(f"width_{r}", 0) for r in range(problem.n)]
    for place, r in enumerate(order):
        x[r][r] = model.add_variable(f"leads_{r}", 0, 1, "Integer")
        for i in order[place + 1 :]:
            x[i][r] = model.add_variable(f"follows_{i}_{r}", 0, 1, "Integer")
            rows.add("led", [i, r], x[i][r] <= x[r][r])
            rows.add("reach", [i, r], widths[r] >= abs(values[i] - values[r]) * x[i][r])
    for i, row in enumerate(x):
        rows.add("assign", [i], pulp.lpSum(row) == 1)
    rows.add("leaders", [], pulp.lpSum(x[r][r] for r in order) == problem.k)
    model += pulp.lpSum(widths) + cut_cost(problem, rows, x)
    return model, x


def pairs(problem, *, counted=None):
    """Max range as the greatest distance between two values that share a cluster."""
    model = pulp.LpProblem("pairs")
    x = assignment(problem, Rows(model, named=False))
    widest = model.add_variable("widest", 0)
    for i, j in combinations(range(problem.n), 2) if counted is None else counted:
        same = model.add_variable(f"same_{i}_{j}", 0, 1)
        for c in range(problem.k):
            model += same >= x[i][c] + x[j][c] - 1
        model += widest >= abs(float(problem.values[i]) - float(problem.values[j])) * same
    model += widest
    return model, x


def maximizing(built):
    """The same model, as a maximization of minus its objective."""
    model, x = built
    model.sense = pulp.LpMaximize
    model.setObjective(-model.objective)
    return model, x
