import random
from fractions import Fraction
from itertools import combinations, islice, pairwise, product
from math import inf

import numpy as np
import pytest

import rangeclust as rc
from rangeclust.fast_algorithms.heuristics.coarsening import coarsened
from rangeclust.fast_algorithms.heuristics.landscape import level_of, prices_of
from rangeclust.fast_algorithms.heuristics.local_search import SERVED, further_tries, local_search
from rangeclust.fast_algorithms.heuristics.moves import Refiner
from rangeclust.fast_algorithms.heuristics.multilevel import of_groups
from rangeclust.problems.pieces import pieces_of
from rangeclust.runtime.deadline import Deadline
from rangeclust.study.instances import instance
from tests.support import plain_cost

NAMES = [objective.name for objective in SERVED]


def drawn(objective, n, rng):
    """Any normalizer, numbers past 64 bits at times, and some infinite edges."""
    k, options = rng.choice([2, 3]), {}
    unit = rng.choice([1, 1, 10**30])
    if objective == "weighted-range-sum":
        k, options["gamma"] = 2, Fraction(rng.randint(1, 9), 9)
    if objective.startswith("normalized"):
        options["normalizer"] = rng.choice(["size", "sqrt", [rng.randint(1, 9) for _ in range(n)]])
    if objective.endswith("cut"):
        pairs = rng.sample(list(combinations(range(n), 2)), 2 * n)
        options["edges"] = [(i, j, rng.choice([inf, 500, *range(9)]) * unit) for i, j in pairs]
    return rc.Problem(objective, [rng.randrange(60) * unit for _ in range(n)], k, **options)


def after(steps, stream):
    return list(islice(stream, steps))[-1]


@pytest.mark.parametrize("objective", NAMES)
def test_the_stream_reaches_the_optimum_and_keeps_the_least_size(objective):
    rng = random.Random(objective)
    for _ in range(10):
        problem, min_size = drawn(objective, 7, rng), rng.choice([1, 2, 3])
        k = problem.k
        allowed = [x for x in product(range(k), repeat=7) if min(map(x.count, range(k))) >= min_size]
        optimum = min((plain_cost(problem, labels) for labels in allowed), default=inf)
        start = local_search(sized := problem.replace(min_size=min_size), Deadline())
        cost = inf
        for labels in islice(further_tries(sized, start, Deadline()), 200):
            if labels is not None:
                assert np.bincount(labels, minlength=k).min() >= min_size
                cost = plain_cost(problem, labels.tolist())
                assert cost < inf
            if cost == optimum:
                break
        assert cost == optimum


@pytest.mark.parametrize("objective", NAMES)
def test_a_pass_never_makes_a_partition_dearer(objective):
    rng = random.Random(objective)
    gains = 0
    for _ in range(20):
        problem = drawn(objective, 30, rng)
        pieces = pieces_of(problem)
        labels = np.arange(len(pieces)) % problem.k
        refiner = Refiner(prices_of(problem, 1), Deadline(), patience=10, large=True)
        for _ in range(4):
            before = rc.evaluate(problem, labels[pieces.of])
            refiner.refine(level_of(pieces), labels, passes=1)
            assert rc.evaluate(problem, labels[pieces.of]) <= before
            gains += rc.evaluate(problem, labels[pieces.of]) < before
    assert gains >= 20


def test_coarsening_keeps_the_cost_of_a_partition():
    problem = instance("normalized-range-cut", "random", 200, 3, "1", 0)
    level, prices = level_of(pieces_of(problem)), prices_of(problem, 70)
    labels = np.arange(200) % 3
    coarser, group = coarsened(level, labels, 3, 0.01, np.random.default_rng(0), large=True)
    assert coarser.n < 150
    assert coarser.sizes.max() == 3
    assert prices.score(coarser, of_groups(labels, group, coarser.n)) == pytest.approx(prices.score(level, labels))


def test_the_stream_repeats_and_yields_a_new_array_only_for_a_gain():
    problem = instance("normalized-range-cut", "tied", 120, 5, "1", 0)
    start = np.arange(120) % 5
    once, again = (list(islice(further_tries(problem, start, Deadline()), 40)) for _ in range(2))
    assert np.array_equal(once, again)
    assert np.array_equal(start, np.arange(120) % 5)
    assert once[-1] is not start
    for earlier, later in pairwise([start, *once]):
        assert later is earlier or rc.evaluate(problem, later) < rc.evaluate(problem, earlier)


def test_a_shuffled_grid_is_bisected_across_its_short_side():
    rows, columns = 12, 50
    name = np.random.default_rng(0).permutation(rows * columns).reshape(rows, columns).tolist()
    lines = [*name, *zip(*name)]
    reduction = rc.reduce_bisection(rows * columns, [(i, j, 1) for line in lines for i, j in pairwise(line)])
    start = np.arange(2 * rows * columns) % 2
    labels = after(30, further_tries(reduction.problem, start, Deadline()))
    assert labels.sum() == rows * columns
    assert reduction.cut(labels) == rows


def test_the_stream_finds_a_covering_that_greed_misses():
    # Pieces of 3, 3, 2, 2 and 2 values: largest first gives 7 and 5.
    ties = [(0, 1), (1, 2), (3, 4), (4, 5), (6, 7), (8, 9), (10, 11)]
    values = [0, 0, 0, 9, 9, 9, 1, 1, 2, 2, 3, 3]
    problem = rc.Problem("range-cut", values, edges=[(i, j, inf) for i, j in ties])
    labels = after(30, further_tries(problem.replace(min_size=6), None, Deadline()))
    assert labels.tolist() in ([0] * 6 + [1] * 6, [1] * 6 + [0] * 6)


def test_with_no_time_there_is_still_a_feasible_partition():
    problem = instance("range-cut", "grid", 100, 3, "1", 0)
    start = local_search(problem, Deadline(0))
    assert set(start.tolist()) == {0, 1, 2}
    assert after(3, further_tries(problem, start, Deadline(0))) is start
    assert np.bincount(local_search(problem.replace(min_size=33), Deadline(0))).min() == 33


def test_too_few_pieces_give_none():
    problem = rc.Problem("range-cut", [1, 2, 3], 3, edges=[(0, 1, inf)])
    assert local_search(problem, Deadline()) is None
    assert after(3, further_tries(problem, None, Deadline())) is None
