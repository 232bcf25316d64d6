"""Wrong implementations, kept on purpose: the harness must catch every one.

Most solve a slightly wrong problem exactly, which is what a real mistake in reading or modelling amounts to.
"""

import math
from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np

import rangeclust as rc
from rangeclust.models.cpsat import CPSAT
from rangeclust.models.formulation import formulate
from rangeclust.models.rounding import to_integers
from rangeclust.problems.pieces import nodes_of
from rangeclust.runtime.deadline import Deadline

WRONG = {}


def wrong(objective):
    def register(function):
        WRONG[function.__name__] = objective, function
        return function

    return register


def exactly(problem, **changes):
    return rc.solve(problem.replace(**changes), "brute").labels


def runs(problem, starts):
    ranks = np.argsort(np.argsort(problem.values, kind="stable"))
    return np.searchsorted(sorted(starts), ranks, side="right")


def every_run_split(problem):
    return [runs(problem, starts) for starts in combinations(range(1, problem.n), problem.k - 1)]


def cheapest(problem, options):
    best = min(options, key=lambda labels: rc.evaluate(problem, labels))
    return None if rc.evaluate(problem, best) == math.inf else best


def widest(problem, gap):
    gaps = [gap(a, b) for a, b in pairwise(sorted(problem.values))]
    return runs(problem, [i + 1 for i in sorted(range(len(gaps)), key=lambda i: -gaps[i])[: problem.k - 1]])


def reweighted(problem, change):
    return exactly(problem, edges=[(i, j, w if w == math.inf else change(w)) for i, j, w in problem.edges])


@wrong("range-sum")
def float64_gaps(problem):
    return widest(problem, lambda a, b: float(b) - float(a))


@wrong("range-sum")
def int64_wraps(problem):
    return widest(problem, lambda a, b: (b - a + 2**63) % 2**64 - 2**63)


@wrong("range-sum")
def tolerance_of_a_billionth(problem):
    return widest(problem, lambda a, b: round((b - a) * 10**9))


@wrong("range-sum")
def labels_by_threshold(problem):
    ordered = sorted(problem.values)
    starts = np.flatnonzero(np.diff(np.sort(widest(problem, lambda a, b: b - a)))) + 1
    return [sum(v >= ordered[s] for s in starts) for v in problem.values]


@wrong("range-sum")
def forgets_to_unsort(problem):
    return np.sort(exactly(problem))


@wrong("range-sum")
def absolute_values(problem):
    return exactly(problem, values=[abs(v) for v in problem.values])


@wrong("weighted-range-sum")
def gamma_always_high(problem):
    return cheapest(problem, every_run_split(problem))


@wrong("weighted-range-sum")
def widest_gap_then_best_side(problem):
    labels = widest(problem, lambda a, b: b - a)
    return cheapest(problem, [labels, 1 - labels])


@wrong("weighted-range-sum")
def relabels_by_least_value(problem):
    labels = exactly(problem)
    return labels ^ labels[np.argmin(problem.values)]


@wrong("weighted-range-sum")
def float32_values(problem):
    return exactly(problem, values=[Fraction(float(np.float32(v))) for v in problem.values])


@wrong("max-range")
def equal_width_bins(problem):
    low, high = min(problem.values), max(problem.values)
    return [min((v - low) * problem.k // (high - low or 1), problem.k - 1) for v in problem.values]


@wrong("max-range")
def halves_the_widest_cluster(problem):
    ordered, starts = sorted(problem.values), []
    while len(starts) < problem.k - 1:
        spans = [(a, b) for a, b in pairwise([0, *sorted(starts), problem.n]) if b - a > 1]
        a, b = max(spans, key=lambda span: ordered[span[1] - 1] - ordered[span[0]])
        starts.append(min(range(a + 1, b), key=lambda p: max(ordered[p - 1] - ordered[a], ordered[b - 1] - ordered[p])))
    return runs(problem, starts)


@wrong("max-range")
def thirty_bisection_steps(problem):
    ordered = sorted(problem.values)

    def cover(z):
        starts = [0]
        for p, value in enumerate(ordered):
            starts += [p] * (value - ordered[starts[-1]] > z)
        return starts[1:]

    low, high = 0, ordered[-1] - ordered[0]
    for _ in range(30):
        low, high = (low, (low + high) / 2) if len(cover((low + high) / 2)) < problem.k else ((low + high) / 2, high)
    starts = cover(high)
    return runs(problem, [*starts, *[p for p in range(1, problem.n) if p not in starts][: problem.k - 1 - len(starts)]])


@wrong("max-range")
def reports_a_rounded_value(problem):
    labels = exactly(problem)
    return {"labels": labels, "value": round(rc.evaluate(problem, labels), 6)}


@wrong("max-range")
def infeasible_above_the_distinct_count(problem):
    return exactly(problem) if problem.k <= len(set(problem.values)) else None


@wrong("normalized-range-sum")
def runs_for_any_normalizer(problem):
    return cheapest(problem, every_run_split(problem))


@wrong("normalized-range-sum")
def size_off_by_one(problem):
    f = [problem.normalizer(min(s + 1, problem.n - problem.k + 1)) for s in range(1, problem.n + 1)]
    return exactly(problem, normalizer=f)


@wrong("normalized-range-sum")
def ignores_the_normalizer(problem):
    return exactly(problem, normalizer="size")


@wrong("normalized-range-sum")
def counts_distinct_values(problem):
    def cost(labels):
        groups = [{v for v, label in zip(problem.values, labels) if label == c} for c in range(problem.k)]
        return sum((max(group) - min(group)) / problem.normalizer(len(group)) for group in groups)

    return min([exactly(problem), *every_run_split(problem)], key=cost)


@wrong("normalized-range-sum")
def integer_division(problem):
    return min([*every_run_split(problem), exactly(problem)], key=lambda labels: int(rc.evaluate(problem, labels)))


@wrong("range-cut")
def extremes_always_apart(problem):
    labels, values = exactly(problem), list(problem.values)
    together = labels is not None and labels[np.argmin(values)] == labels[np.argmax(values)]
    return cheapest(problem, every_run_split(problem)) if problem.k == 2 and together else labels


def _spans(problem):
    return [(c.least, c.greatest, c.size) for c in rc.solve(problem, "brute").clusters]


@wrong("range-cut")
def no_crossing_intervals(problem):
    crossing = any(a[0] < b[0] < a[1] < b[1] for a, b in combinations(_spans(problem), 2))
    return cheapest(problem, every_run_split(problem)) if crossing else exactly(problem)


@wrong("range-cut")
def inner_cluster_is_one_node(problem):
    spans = _spans(problem)
    if len(spans) == 2 and spans[1][1] < spans[0][1] and spans[1][2] > 1:
        return cheapest(problem, [*every_run_split(problem), *np.eye(problem.n, dtype=int)])
    return exactly(problem)


@wrong("range-cut")
def last_parallel_edge_wins(problem):
    return exactly(
        problem, edges=[(*pair, w) for pair, w in {frozenset((i, j)): w for i, j, w in problem.edges}.items()]
    )


@wrong("range-cut")
def infinity_is_a_billion(problem):
    labels = exactly(problem, edges=[(i, j, 10**9 if w == math.inf else w) for i, j, w in problem.edges])
    return labels if exactly(problem) is not None else None


@wrong("range-cut")
def truncates_weights(problem):
    return reweighted(problem, int)


@wrong("range-cut")
def zero_weight_means_one(problem):
    return reweighted(problem, lambda w: w or 1)


@wrong("normalized-range-cut")
def counts_each_edge_twice(problem):
    return reweighted(problem, lambda w: 2 * w)


@wrong("normalized-range-cut")
def reads_the_upper_triangle(problem):
    return exactly(problem, edges=[(i, j, w) for i, j, w in problem.edges if i < j or w == math.inf])


@wrong("normalized-range-cut")
def divides_the_cut_by_k(problem):
    return reweighted(problem, lambda w: w / problem.k)


@wrong("normalized-range-cut")
def contraction_forgets_sizes(problem):
    ties = [(i, j) for i, j, w in problem.edges if w == math.inf]
    if exactly(problem) is None or not ties:
        return exactly(problem)
    # Each tied pair counts as one member: pad f, as if every cluster had lost that many.
    f = [problem.normalizer(max(s - len(ties), 1)) for s in range(1, problem.n - problem.k + 2)]
    return exactly(problem, normalizer=f)


def faulty_model(problem, keeps=lambda names: True, limit=2**44):
    """Our integer program, with some rows left out or its coefficients rounded."""
    model = formulate(problem, nodes_of(problem), Deadline())
    program = model.program
    program.rows = [row for row in program.rows if keeps([program.names[v] for v in row.terms])]
    point = CPSAT.run(to_integers(program, limit, min(limit, 2**30)), Deadline()).point
    return None if point is None else model.labels(point)


def _not_the_non_empty_rows(names):
    return not (all(name.startswith("x_") for name in names) and len({name.split("_")[2] for name in names}) == 1)


@wrong("range-cut")
def model_allows_empty_clusters(problem):
    return faulty_model(problem, _not_the_non_empty_rows)


@wrong("range-sum")
def model_without_monotone_chains(problem):
    return faulty_model(problem, lambda names: not all(name.startswith("below") for name in names))


@wrong("max-range")
def model_rounds_to_four_digits(problem):
    return faulty_model(problem, limit=10**4)


@wrong("normalized-range-cut")
def model_lets_a_cluster_pay_at_any_size(problem):
    return faulty_model(problem, lambda names: {name.split("_")[0] for name in names} != {"pays", "size"})
