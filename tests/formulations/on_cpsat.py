"""CP-SAT formulations in integers. Each is right with its default arguments; the others let in one slip at a time."""

import math
from dataclasses import dataclass
from itertools import combinations, pairwise

from ortools.sat.python import cp_model


@dataclass(frozen=True)
class Whole:
    """A problem's numbers times `scale`. Edges are `(i, j, weight)`, with None for an infinite weight."""

    values: list
    edges: list
    scale: int

    @property
    def span(self):
        return max(self.values) - min(self.values)


def given_integers(problem):
    """From `problem.integers`, whose values start at 0."""
    integers = problem.integers
    weighted = zip(problem.edges, integers.weights)
    edges = [(i, j, None if weight == math.inf else int(whole)) for (i, j, weight), whole in weighted]
    return Whole([int(value) for value in integers.values], edges, integers.scale)


def own_integers(problem, scale=None):
    """Scaled by hand, so that values keep their signs."""
    finite = [weight for _, _, weight in problem.edges if weight != math.inf]
    scale = scale or math.lcm(*(number.denominator for number in [*problem.values, *finite]))
    edges = [(i, j, None if weight == math.inf else int(weight * scale)) for i, j, weight in problem.edges]
    return Whole([int(value * scale) for value in problem.values], edges, scale)


def assignment(problem, model, choose="add_exactly_one", filled=None):
    """Each value is in one cluster, and none of the first `filled` clusters is empty."""
    x = [[model.new_bool_var(f"x[{i},{c}]") for c in range(problem.k)] for i in range(problem.n)]
    for i, row in enumerate(x):
        getattr(model, choose)(row).with_name(f"value {i} has a cluster")
    for c in range(problem.k if filled is None else filled):
        model.add_bool_or([row[c] for row in x]).with_name(f"cluster {c} is used")
    return x


def enforced_ranges(model, x, values, floor=None):
    """For each cluster, an expression that is at least its range."""
    floor = min(values) if floor is None else floor
    ceiling = max(floor, *values)
    ranges = []
    for c in range(len(x[0])):
        low = model.new_int_var(floor, ceiling, f"low[{c}]")
        high = model.new_int_var(floor, ceiling, f"high[{c}]")
        model.add(low <= high)
        for value, row in zip(values, x):
            model.add(low <= value).only_enforce_if(row[c])
            model.add(high >= value).only_enforce_if(row[c])
        ranges.append(high - low)
    return ranges


def exact_ends(model, x, values):
    """Each cluster's least and greatest value. An outsider stands at the far end, where it changes nothing."""
    least, greatest = min(values), max(values)
    lows = [model.new_int_var(least, greatest, f"low{c}") for c in range(len(x[0]))]
    highs = [model.new_int_var(least, greatest, f"high{c}") for c in range(len(x[0]))]
    for c, (low, high) in enumerate(zip(lows, highs)):
        model.add_min_equality(low, [greatest + (value - greatest) * row[c] for value, row in zip(values, x)])
        model.add_max_equality(high, [least + (value - least) * row[c] for value, row in zip(values, x)])
    return lows, highs


def cut_cost(model, x, edges, watched=None):
    """The weight of the edges that leave or enter the first `watched` clusters. An infinite edge may do neither."""
    terms = []
    for e, (i, j, weight) in enumerate(edges):
        columns = list(zip(x[i], x[j]))[:watched]
        if weight is None:
            for first, second in columns:
                model.add_implication(first, second).with_name(f"edge {e} holds")
            continue
        cut = model.new_bool_var(f"cut[{e}]")
        for first, second in columns:
            model.add_bool_or([~first, second, cut])
            model.add_bool_or([first, ~second, cut])
        terms.append(weight * cut)
    return sum(terms)


def enforced(problem, *, whole=None, floor=None, watched=None, **assignment_options):
    """Range sum, range cut and the weighted sum, with enforced bounds and clauses."""
    whole = whole or own_integers(problem)
    model = cp_model.CpModel()
    x = assignment(problem, model, **assignment_options)
    ranges = enforced_ranges(model, x, whole.values, floor)
    if problem.gamma is not None:
        model.minimize(problem.gamma.denominator * ranges[0] + problem.gamma.numerator * ranges[1])
        return model, x, whole.scale * problem.gamma.denominator
    model.minimize(sum(ranges) + cut_cost(model, x, whole.edges, watched))
    return model, x, whole.scale


def min_max(problem, *, step=0, cap=None, combine="add_max_equality"):
    """Max range by equalities. Clusters are in order of their least values, which lie at least `step` apart."""
    whole = given_integers(problem)
    model = cp_model.CpModel()
    x = assignment(problem, model)
    lows, highs = exact_ends(model, x, whole.values)
    for c, (low, following) in enumerate(pairwise(lows)):
        model.add(low + step <= following).with_name(f"order_{c}")
    widest = model.new_int_var(0, whole.span if cap is None else cap, "widest")
    getattr(model, combine)(widest, [high - low for low, high in zip(lows, highs)])
    model.minimize(widest)
    return model, x, whole.scale


def labelled(problem, *, clipped=True):
    """Range cut with an integer label for each value. An edge is cut when its labels lie some way apart."""
    whole = given_integers(problem)
    model = cp_model.CpModel()
    labels = [model.new_int_var(0, problem.k - 1, "") for _ in whole.values]
    x = [[model.new_bool_var("") for _ in range(problem.k)] for _ in labels]
    costs = []
    for c in range(problem.k):
        for label, row in zip(labels, x):
            model.add(label == c).only_enforce_if(row[c])
            model.add(label != c).only_enforce_if(~row[c])
        model.add(sum(row[c] for row in x) >= 1)
        width = model.new_int_var(0, whole.span, "")
        for i, j in combinations(range(problem.n), 2):
            model.add(width >= abs(whole.values[i] - whole.values[j])).only_enforce_if([x[i][c], x[j][c]])
        costs.append(width)
    for i, j, weight in whole.edges:
        if weight is None:
            model.add(labels[i] == labels[j])
            continue
        distance = model.new_int_var(0, problem.k - 1, "")
        model.add_abs_equality(distance, labels[i] - labels[j])
        cut = model.new_bool_var("")
        model.add_min_equality(cut, [distance, 1])
        costs.append(weight * (cut if clipped else distance))
    model.minimize(sum(costs))
    return model, x, whole.scale


def by_division(model, cost, width, size, unit, largest):
    model.add_division_equality(cost, unit * width, size)


def by_product(model, cost, width, size, unit, largest):
    model.add_multiplication_equality(unit * width, [cost, size])


def by_table(model, cost, width, size, unit, largest, first=1):
    """Looks up unit / size in a table that starts at size `first`."""
    rate = model.new_int_var(0, unit, f"rate_of_{size.name}")
    model.add_element(size - 1, [unit // s for s in range(first, first + largest)], rate)
    model.add_multiplication_equality(cost, [rate, width])


def per_size(problem, divide, *, unit=None):
    """The normalized objectives for f = size. `divide` makes cost = unit × width / size, a whole number."""
    whole = given_integers(problem)
    largest = problem.n - problem.k + 1
    unit = unit or math.lcm(*range(1, largest + 1))
    model = cp_model.CpModel()
    x = assignment(problem, model)
    costs = []
    for c, (low, high) in enumerate(zip(*exact_ends(model, x, whole.values))):
        size = model.new_int_var(1, largest, f"size{c}")
        width = model.new_int_var(0, whole.span, f"width{c}")
        cost = model.new_int_var(0, unit * whole.span, f"cost{c}")
        model.add(size == sum(row[c] for row in x))
        model.add(width == high - low)
        divide(model, cost, width, size, unit, largest)
        costs.append(cost)
    model.minimize(sum(costs) + unit * cut_cost(model, x, whole.edges))
    return model, x, unit * whole.scale
