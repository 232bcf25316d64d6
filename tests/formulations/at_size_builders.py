"""Builders for at_size.py. Each is right at any size with its default arguments; the others let in one slip."""

import math
from collections import Counter
from itertools import combinations, pairwise, permutations

import networkx as nx
import pulp
from ortools.sat.python import cp_model

from . import on_cpsat, on_pulp, rules


def simple_edges(edges):
    """Triples with i < j, in which parallel edges are added up. A weight of None counts as infinite."""
    weights = Counter()
    for i, j, weight in edges:
        weights[min(i, j), max(i, j)] += math.inf if weight is None else weight
    return [(i, j, weight) for (i, j), weight in weights.items()]


def cpsat_start(problem, **assignment_options):
    """A model that holds only the assignment, its x, and the problem in whole numbers."""
    model = cp_model.CpModel()
    return model, on_cpsat.assignment(problem, model, **assignment_options), on_cpsat.given_integers(problem)


def over_size(problem):
    """The normalized objectives for f = size, in PuLP."""
    return on_pulp.split_ranges(problem, lambda size: 1 / size)


def seen_flags(model, members, name):
    """PuLP: for each place, a binary that is 1 exactly when a member stands there or earlier."""
    flags = [model.add_variable(f"{name}_{place}", 0, 1, "Integer") for place in range(len(members))]
    for before, flag, member in zip([0, *flags], flags, members):
        model += flag >= member
        model += flag >= before
        model += flag <= before + member
    return flags


def counted(problem, *, big=None):
    """Range sum, where a cluster has members only if it is open: size ≤ big × open."""
    model, x = on_pulp.big_m(problem)
    opened = [model.add_variable(f"open_{c}", 0, 1, "Integer") for c in range(problem.k)]
    for c, is_open in enumerate(opened):
        model += rules.size(x, c) <= (big or problem.n) * is_open
    model += pulp.lpSum(opened) == problem.k
    return model, x


def keyed_order(problem, *, base=None):
    """The normalized sum, with clusters in strict order of base × size + the index of their first value."""
    model, x = over_size(problem)
    keys = []
    for c, members in enumerate(zip(*x)):
        first = pulp.lpSum(1 - seen for seen in seen_flags(model, members, f"seen_{c}"))
        keys.append((base or problem.n) * pulp.lpSum(members) + first)
    for key, following in pairwise(keys):
        model += key >= following + 1
    return model, x


def gaps(problem):
    """The weighted sum with no M: a cluster pays for each gap that has members on both sides."""
    model = pulp.LpProblem("gaps")
    x = on_pulp.assignment(problem, on_pulp.Rows(model))
    order = rules.ascending(problem)
    costs = []
    for c, rate in enumerate([1, problem.gamma]):
        members = [x[i][c] for i in order]
        below = seen_flags(model, members, f"below_{c}")
        above = seen_flags(model, members[::-1], f"above_{c}")[::-1]
        for place, (i, j) in enumerate(pairwise(order)):
            gap = problem.values[j] - problem.values[i]
            costs.append(float(rate * gap) * (below[place] + above[place + 1] - 1))
    model += pulp.lpSum(costs)
    return model, x


def weighted_ends(problem, *, for_low, for_high):
    """The weighted sum, where only the values `for_low` bound a cluster's low end, and `for_high` its high end."""
    model, x, whole = cpsat_start(problem)
    ranges = []
    for c in range(2):
        low = model.new_int_var(0, whole.span, f"low{c}")
        high = model.new_int_var(0, whole.span, f"high{c}")
        model.add(low <= high)
        for i in for_low:
            model.add(low <= whole.values[i]).only_enforce_if(x[i][c])
        for i in for_high:
            model.add(high >= whole.values[i]).only_enforce_if(x[i][c])
        ranges.append(high - low)
    model.minimize(problem.gamma.denominator * ranges[0] + problem.gamma.numerator * ranges[1])
    return model, x, whole.scale * problem.gamma.denominator


def ordered_pairs(problem, *, key=lambda i, j: (i, j)):
    """Max range, with a dict that holds a flag for each ordered pair: 1 if the two values share a cluster."""
    model, x, whole = cpsat_start(problem)
    pairs = list(permutations(range(problem.n), 2))
    same = {key(i, j): model.new_bool_var("") for i, j in pairs}
    widest = model.new_int_var(0, whole.span, "widest")
    for i, j in pairs:
        for first, second in zip(x[i], x[j]):
            model.add_bool_or([~first, ~second, same[key(i, j)]])
        model.add(widest >= abs(whole.values[i] - whole.values[j])).only_enforce_if(same[key(i, j)])
    model.minimize(widest)
    return model, x, whole.scale


def flagged_cut(problem):
    """Range cut in CP-SAT. Also returns, for each edge `(i, j)`, a flag that must be 1 if it is cut."""
    model, x, whole = cpsat_start(problem)
    costs = on_cpsat.enforced_ranges(model, x, whole.values)
    cut = {}
    for i, j, weight in simple_edges(whole.edges):
        cut[i, j] = model.new_bool_var(f"cut[{i},{j}]")
        for first, second in zip(x[i], x[j]):
            model.add_bool_or([~first, second, cut[i, j]])
        if weight == math.inf:
            model.add(cut[i, j] == 0)
        else:
            costs.append(weight * cut[i, j])
    model.minimize(sum(costs))
    return (model, x, whole.scale), cut


def cycle_rows(problem, *, longest=None):
    """Range cut, where an edge is cut only if its shortest detour is too. A detour ends after `longest` edges."""
    built, cut = flagged_cut(problem)
    graph = nx.Graph((i, j, {"cut": flag}) for (i, j), flag in cut.items())
    for (i, j), flag in cut.items():
        graph.remove_edge(i, j)
        if nx.has_path(graph, i, j):
            detour = list(pairwise(nx.shortest_path(graph, i, j)))[:longest]
            built[0].add(flag <= sum(graph.edges[edge]["cut"] for edge in detour))
        graph.add_edge(i, j, cut=flag)
    return built


def triangles(problem, *, window=math.inf):
    """Range cut on pair variables, made transitive for triples whose indices differ by less than `window`.

    Column r of x is the cluster whose first value is r.
    """
    whole = on_cpsat.given_integers(problem)
    model = cp_model.CpModel()
    indices = range(problem.n)
    same = {pair: model.new_bool_var("") for pair in combinations(indices, 2)}
    for i, j, last in combinations(indices, 3):
        if last - i < window:
            sides = [same[i, j], same[i, last], same[j, last]]
            for side in sides:
                model.add(sum(sides) - 2 * side <= 1)
    x = [[model.new_bool_var("") if r <= i else 0 for r in indices] for i in indices]
    for r, i in same:
        model.add_min_equality(x[i][r], [x[r][r], same[r, i]])
        model.add_implication(same[r, i], ~x[i][i])
    for row in x:
        model.add(sum(row) == 1)
    model.add(sum(x[r][r] for r in indices) == problem.k)
    costs = []
    for r in indices:
        rise = model.new_int_var(0, whole.span, "")
        fall = model.new_int_var(0, whole.span, "")
        for i in indices[r + 1 :]:
            model.add(rise >= (whole.values[i] - whole.values[r]) * x[i][r])
            model.add(fall >= (whole.values[r] - whole.values[i]) * x[i][r])
        costs.append(rise + fall)
    for i, j, weight in simple_edges(whole.edges):
        if weight == math.inf:
            model.add(same[i, j] == 1)
        else:
            costs.append(weight * (1 - same[i, j]))
    model.minimize(sum(costs))
    return model, x, whole.scale


def normalized_cut(problem, edges, *, code=lambda row: row, row_name=lambda i, j, place: None):
    """The normalized cut for f = size. Of `edges`, one is cut if its ends' rows of x have different codes."""
    model = pulp.LpProblem("normalized_cut")
    rows = on_pulp.Rows(model)
    x = on_pulp.assignment(problem, rows)
    costs = []
    for c, width in enumerate(on_pulp.big_m_ranges(problem, rows, x)):
        cost = model.add_variable(f"cost_{c}", 0)
        for size, flag in on_pulp.size_flags(rows, x, c, problem.n - problem.k + 1).items():
            model += size * cost >= width - on_pulp.span(problem) * (1 - flag)
        costs.append(cost)
    for e, (i, j, weight) in enumerate(edges):
        cut = model.add_variable(f"cut_{e}", 0, 0 if weight == math.inf else 1)
        for place, (first, second) in enumerate(zip(code(x[i]), code(x[j]))):
            model.addConstraint(cut >= first - second, row_name(i, j, place))
            model.addConstraint(cut >= second - first, row_name(j, i, place))
        if weight != math.inf:
            costs.append(float(weight) * cut)
    model += pulp.lpSum(costs)
    return model, x


def label_bits(row, count):
    """The lowest `count` binary digits of the label that a row of x stands for."""
    return [pulp.lpSum(member for c, member in enumerate(row) if c >> bit & 1) for bit in range(count)]
