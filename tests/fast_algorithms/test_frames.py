"""The bound by frames, in the search and in the checker, against every partition."""

import math
from fractions import Fraction
from functools import cache
from pathlib import Path
from random import Random

import numpy as np
import pytest

import rangeclust as rc
from rangeclust.fast_algorithms.search import branch_and_bound, dual_ascent, frames
from rangeclust.formats.instance import to_instance
from rangeclust.problems.incumbent import Incumbent
from rangeclust.runtime.deadline import Deadline
from rangeclust.verify import check_certificate as checker
from rangeclust.verify.certificates import trees
from support import labelings, optimum, plain_cost

STATES = Path(__file__).parents[2] / "examples" / "us-states"


def small(rng):
    n, k, min_size = rng.choice([(4, 2, 2), (6, 2, 2), (7, 2, 3), (6, 3, 2), (7, 3, 2)])
    weights = rng.choice([[0, 1, 2, 3], [1, 1, 1, 9, math.inf], ["1/3", 2, 10**30], [20, 30]])
    edges = [(*rng.choices(range(n), k=2), rng.choice(weights)) for _ in range(rng.randrange(2 * n))]
    return rc.Problem("range-cut", rng.choices(range(-2, rng.choice([2, 30])), k=n), k, edges=edges, min_size=min_size)


def ascended(problem, most_bands=frames.most_bands):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dual_ascent, "_MOST_STEPS", 120)
        patch.setattr(frames, "most_bands", most_bands)
        ascent = dual_ascent.DualAscent(problem)
    ascent.advance(math.inf, Deadline())
    return ascent.best


@cache
def cases():
    """Problems with good frames, fine or coarse, and with every allowed partition and its cost."""
    rng, found = Random(0), []
    for _ in range(60):
        problem = small(rng)
        costs = [(labels, plain_cost(problem, labels)) for labels in labelings(problem.n, problem.k, problem.min_size)]
        costs = [(labels, cost) for labels, cost in costs if cost < math.inf]
        if costs:
            found.append((problem, ascended(problem, rng.choice([lambda _: 4, lambda _: 8])), costs))
    return found


def in_the_search(problem, good):
    made_anew = frames.Frames(good.framing, good.multipliers, good.flows)

    def reaches(cutoff, labels, sizes):
        by_place = np.array([-1 if labels[node] is None else labels[node] for node in good.framing.order])
        lows, highs = np.array([[choices[0], choices[-1]] for choices in sizes]).T.copy()
        needed = made_anew.needed(cutoff * problem.integers.scale)
        return made_anew.lack(by_place, lows, highs, needed, np.empty((problem.n, problem.k))) <= 0

    return reaches


def in_the_checker(problem, good):
    instance = checker.read_instance(to_instance(problem))
    framed = checker.FrameBound(instance, trees._frames_witness(good))
    return lambda cutoff, labels, sizes: framed.reaches(cutoff * instance.scale, labels, sizes)


def nodes_above_partitions(problem, costs, rng):
    """Some labels of a partition, limits around its sizes, and its cost."""
    largest = problem.n - (problem.k - 1) * problem.min_size
    for labels, cost in [min(costs, key=lambda pair: pair[1])] * 4 + rng.choices(costs, k=8):
        share = rng.choice([0, 0.3, 0.7, 1])
        sizes = [list(labels).count(c) for c in range(problem.k)]
        limits = [range(rng.randint(problem.min_size, size), rng.randint(size, largest) + 1) for size in sizes]
        yield [label if rng.random() < share else None for label in labels], limits, cost


def how_often_it_reaches(bound, beyond_the_cost):
    rng, count = Random(0), 0
    for problem, good, costs in cases():
        reaches = bound(problem, good)
        for labels, sizes, cost in nodes_above_partitions(problem, costs, rng):
            count += reaches(cost + beyond_the_cost, labels, sizes)
    return count


@pytest.mark.parametrize("bound", [in_the_search, in_the_checker])
def test_the_bound_often_meets_a_partition_and_never_passes_it(bound):
    assert how_often_it_reaches(bound, 0) > 100
    assert how_often_it_reaches(bound, Fraction(1, 10**400)) == 0


def test_the_search_and_the_checker_agree_on_every_node():
    rng = Random(1)
    for problem, good, costs in cases():
        ours, theirs = in_the_search(problem, good), in_the_checker(problem, good)
        for labels, sizes, cost in nodes_above_partitions(problem, costs, rng):
            bound = Fraction(good.bound, problem.integers.scale)
            for cutoff in (cost, cost - 1, cost - 3, bound, bound + 1):
                assert ours(cutoff, labels, sizes) == theirs(cutoff, labels, sizes)


def test_the_reported_bound_is_true_for_any_flows_and_multipliers():
    rng = np.random.default_rng(0)
    for problem, good, costs in cases():
        least = min(cost for _, cost in costs) * problem.integers.scale
        for noise in (0, 1e5, 1e8, 1e12):
            multipliers, flows = (x + rng.normal(0, noise, x.shape) for x in (good.multipliers, good.flows))
            assert frames.Frames(good.framing, multipliers, flows).bound <= least


def test_an_overstated_bound_is_caught(monkeypatch):
    honest = checker.PricedFrame.least_price
    cases()
    monkeypatch.setattr(checker.PricedFrame, "least_price", lambda *arguments: honest(*arguments) + 10**6)
    assert how_often_it_reaches(in_the_checker, 1) > 0
    needed = frames.Frames.needed
    monkeypatch.setattr(frames.Frames, "needed", lambda *arguments: needed(*arguments) - 10**6)
    assert how_often_it_reaches(in_the_search, 1) > 0


@pytest.fixture
def frames_at_once(monkeypatch):
    monkeypatch.setattr(dual_ascent, "_MOST_STEPS", 60)
    monkeypatch.setattr(branch_and_bound, "_FIRST_ASCENT", 0)
    monkeypatch.setattr(branch_and_bound, "_ASCENT_TURNS", math.inf)
    monkeypatch.setattr(branch_and_bound, "_TURN", 1)
    monkeypatch.setattr(branch_and_bound, "_FIRST_PROBE", math.inf)
    monkeypatch.setattr(branch_and_bound, "further_tries", lambda *_: iter(()))
    monkeypatch.setattr(trees, "_TURN", 1)


def test_a_search_with_frames_matches_brute_force_and_is_certified(frames_at_once):
    framed = 0
    for problem, _, costs in cases():
        worst = np.array(max(costs, key=lambda pair: pair[1])[0])
        claim = branch_and_bound.improve(problem, worst, Deadline())
        assert claim.lower_bound == rc.evaluate(problem, claim.labels) == optimum(problem)
        certificate = rc.certify(problem)
        assert rc.check(problem, certificate).ok
        assert (certificate["format"] == 3) == ("frames" in certificate["witness"])
        framed += ["frames"] in certificate["witness"].get("tree", [])
    assert framed > 20


@pytest.mark.parametrize(
    ("key", "change", "reason"),
    [
        ("flows", lambda flows: [[2 * amount for amount in flow] for flow in flows], "exceeds its edge"),
        ("flows", lambda flows: flows[1:], "flows must be a list"),
        ("flows", lambda flows: [[0] * len(flow) for flow in flows], "too low"),
        ("bands", lambda bands: bands[1:], "ascend from 0"),
        ("bands", lambda bands: [0, *bands], "ascend from 0"),
        ("multipliers", lambda multipliers: [str(x) for x in multipliers], "must be integers"),
        ("unit", lambda unit: 0, "must be positive"),
    ],
)
def test_changed_frames_are_rejected(key, change, reason, frames_at_once):
    problem = rc.Problem("range-cut", [0, 4, 1, 5, 2, 6], 2, edges=[(i, i + 1) for i in range(5)], min_size=3)
    certificate = rc.certify(problem)
    assert rc.check(problem, certificate).ok
    certificate["witness"]["frames"][key] = change(certificate["witness"]["frames"][key])
    assert reason in rc.check(problem, certificate).reason


def test_frames_bound_no_other_objective(frames_at_once):
    problem = rc.Problem("range-cut", [0, 4, 1, 5, 2, 6], 2, edges=[(i, i + 1) for i in range(5)], min_size=3)
    witness = rc.certify(problem)["witness"]
    normalized = checker.read_instance(to_instance(problem.replace(objective="normalized-range-cut")))
    with pytest.raises(checker.Rejected, match="only a range cut"):
        checker.search_tree(normalized, witness, 1)
    with pytest.raises(checker.Rejected, match="too low"):
        checker.search_tree(checker.read_instance(to_instance(problem)), witness, math.inf)


def states(k, min_size, cut_weight):
    options = {"graph": f"{STATES}/borders.csv", "cut_weight": cut_weight, "min_size": min_size}
    return rc.read_problem(f"{STATES}/income.csv", "range-cut", k, **options)


def test_the_bound_of_an_unfinished_run_has_a_tree():
    problem = states(4, 8, 1000)
    claim = branch_and_bound.branch_and_bound(problem, Deadline(), effort=12_000_000)
    best = Incumbent(problem)
    assert 0.9 * best.offer(claim.labels) < claim.lower_bound < best.value
    witness = trees.tree_witness(best, claim.lower_bound, Deadline())
    assert witness["tree"] == [["frames"]]
    checker.search_tree(checker.read_instance(to_instance(problem)), witness, claim.lower_bound)


def test_the_ascent_waits_while_it_is_far_behind(monkeypatch):
    monkeypatch.setattr(branch_and_bound, "_TURN", 20_000)
    frame_builder = branch_and_bound.FrameBuilder(states(4, 8, 100))
    while frame_builder.wants_a_turn(10**6):
        frame_builder.take_turn(branch_and_bound._FIRST_ASCENT, Deadline())
    assert not frame_builder.is_done
    assert frame_builder.wants_a_turn(2 * frame_builder.lower_bound)
    assert not frame_builder.wants_a_turn(math.inf)
