"""Combinations of restrictions: every generator keeps to them, and right code passes under them."""

import json
import math
from fractions import Fraction
from itertools import combinations, islice
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import rangeclust as rc
from rangeclust.formats.instance import to_instance
from rangeclust.testing import problems
from rangeclust.verify.instances.features import FEATURES
from rangeclust.verify.instances.generators.exhaustive import every_instance
from rangeclust.verify.instances.generators.generate import generate
from rangeclust.verify.instances.generators.large import NoInstance, Order, large_instance
from rangeclust.verify.instances.generators.mutations import mutated
from rangeclust.verify.instances.generators.siblings import sibling
from support import ALL_OBJECTIVES

RESTRICTIONS = st.fixed_dictionaries(
    {
        "objective": st.sampled_from([*ALL_OBJECTIVES, None]),
        "min_size": st.sampled_from([1, 2, 3, "any"]),
        "floats": st.booleans(),
        "without": st.lists(st.sampled_from(list(FEATURES)), unique=True, max_size=6),
    },
    optional={
        "k": st.integers(1, 4),
        "min_n": st.integers(2, 7),
        "max_n": st.integers(4, 10),
        "max_value": st.sampled_from([1, 3, 100, 2**31, 2**60, 10**400]),
        "gamma": st.sampled_from(["0.3", 1]),
        "normalizer": st.sampled_from(["size", "log"]),
    },
)


def scope_of(restrictions):
    """Restrictions that contradict each other are no example."""
    try:
        scope = rc.Scope(**restrictions)
        scope.require_instances()
    except rc.InputError:
        assume(False)
    return scope


def is_float(number):
    return Fraction(float(number)) == number


def pieces(n, pairs):
    piece = {i: {i} for i in range(n)}
    for i, j in pairs:
        piece |= dict.fromkeys(piece[i] | piece[j], piece[i] | piece[j])
    return {frozenset(members) for members in piece.values()}


def assert_within(problem, restrictions, max_n):
    """What each restriction means, without the scope's own code."""
    values, edges, k = list(problem.values), list(problem.edges), problem.k
    weights = [weight for _, _, weight in edges if weight != math.inf]
    assert restrictions.get("min_n", 1) <= problem.n <= max_n
    assert restrictions["objective"] in (None, problem.objective)
    assert restrictions.get("k", k) == k
    assert restrictions["min_size"] in ("any", problem.min_size)
    assert max(map(abs, values + weights)) <= restrictions.get("max_value", math.inf)
    if problem.gamma is not None and "gamma" in restrictions:
        assert problem.gamma == Fraction(restrictions["gamma"])
    if problem.normalizer is not None and "normalizer" in restrictions:
        assert problem.normalizer.spec == restrictions["normalizer"]
    if restrictions["floats"]:
        assert all(map(is_float, values + weights))
        assert all(is_float(a - b) for numbers in (values, weights) for a, b in combinations(set(numbers), 2))
    has = {
        "ties": lambda: len(set(values)) < problem.n,
        "excess-k": lambda: len(set(values)) < k,
        "negative": lambda: min(values) < 0,
        "fractional": lambda: any(number.denominator > 1 for number in values + weights),
        "parallel": lambda: len({frozenset(edge[:2]) for edge in edges}) < len(edges),
        "zero": lambda: 0 in weights,
        "infinite": lambda: len(weights) < len(edges),
        "disconnected": lambda: problem.definition.cut and len(pieces(problem.n, [edge[:2] for edge in edges])) > 1,
        "infeasible": lambda: problem.n < k * problem.min_size or (problem.n <= 7 and brute(problem) is None),
        "falling": lambda: problem.normalizer and falls(problem.normalizer, problem),
    }
    assert not [feature for feature in restrictions["without"] if has[feature]()]


def falls(f, problem):
    largest = problem.n - (problem.k - 1) * problem.min_size
    return any(f(size + 1) < f(size) for size in range(problem.min_size, largest))


def brute(problem):
    return rc.solve(problem, "brute").labels


@settings(max_examples=40)
@given(RESTRICTIONS, st.integers(0, 1000))
def test_small_instances_keep_to_the_restrictions(restrictions, seed):
    scope, rng = scope_of(restrictions), Random(seed)
    drawn = [generate(scope, seed, index) for index in [*range(4), *range(300, 306)]]
    changed = [change(rng, problem, scope) for problem in drawn for change in (sibling, mutated)]
    for problem in drawn + changed:
        assert_within(problem, restrictions, scope.max_n)


@settings(max_examples=60)
@given(RESTRICTIONS, st.sampled_from([13, 20, 45]), st.sampled_from(["two", "few", "many"]), st.integers(0, 1000))
def test_large_instances_keep_to_the_restrictions(restrictions, n, clusters, seed):
    restrictions.pop("max_n", None)
    scope = scope_of(restrictions)
    for objective in scope.objectives:
        try:
            found = [large_instance(scope, Order(objective, n, clusters, str(seed)), number) for number in range(2)]
        except NoInstance:
            assert restrictions.get("max_value", math.inf) <= 100 or "infeasible" in scope.without
            continue
        for problem in found:
            assert_within(problem, restrictions, n)


@settings(max_examples=100)
@given(RESTRICTIONS, st.data())
def test_the_strategy_keeps_to_the_restrictions(restrictions, data):
    scope = scope_of(restrictions)
    assert_within(data.draw(problems(**restrictions)), restrictions, scope.max_n)


@settings(max_examples=10)
@given(RESTRICTIONS)
def test_listed_instances_keep_to_the_restrictions(restrictions):
    restrictions |= {"objective": "normalized-range-sum", "max_value": 3}
    scope = scope_of(restrictions)
    for problem in islice(every_instance(scope, 0), 30):
        assert_within(problem, restrictions, scope.max_n)


@settings(max_examples=8)
@given(RESTRICTIONS, st.sampled_from(["thorough", "metamorphic", "fail_fast"]))
def test_right_code_passes(restrictions, mode):
    report = rc.campaign(scope_of(restrictions), candidate=brute, cases=25, **{mode: True})
    assert (report.failures, report.cut_short) == ([], None)
    assert report.cases == 25


@pytest.mark.parametrize("min_size", [2, "any"])
@pytest.mark.parametrize("objective", ["range-cut", "normalized-range-cut"])
def test_large_graphs_with_a_least_size(objective, min_size):
    scope = rc.Scope(objective, min_size=min_size)
    assert {large_instance(scope, Order(objective, 200, "few", str(seed))).n for seed in range(10)} == {200}


def test_a_least_size_leaves_room_from_the_first_case():
    scope = rc.Scope("range-sum", k=2, min_size=2, without="infeasible")
    assert min(generate(scope, seed, index).n for seed in range(20) for index in range(3)) == 4


@pytest.mark.parametrize(
    ("restrictions", "reason"),
    [
        ({"k": 3, "min_size": 2, "max_n": 5, "without": "infeasible"}, "needs 6 values"),
        ({"min_n": 4, "max_value": 1, "without": "ties,fractional"}, "too few distinct"),
        ({"k": 3, "max_value": 1, "without": "excess-k,fractional,negative"}, "too few distinct"),
    ],
)
def test_a_scope_is_called_empty_only_if_it_is(restrictions, reason):
    with pytest.raises(rc.InputError, match=reason):
        rc.campaign(rc.Scope(**restrictions))
    wider = restrictions | ({"max_n": 6} if "max_n" in restrictions else {"max_value": 2})
    assert generate(rc.Scope(**wider), 0, 0).n >= 3


@pytest.mark.parametrize("name", ["k", "min_n", "min_size"])
@pytest.mark.parametrize("max_n", [{}, {"max_n": 10**30}])
@pytest.mark.parametrize("mode", [{}, {"thorough": True}, {"metamorphic": True}])
def test_a_size_beyond_memory_is_refused(name, max_n, mode):
    with pytest.raises(rc.InputError, match="at most 5,000,000"):
        rc.campaign(rc.Scope(**{name: 10**9}, **max_n), **mode)


def test_floats_means_exact_differences_but_for_a_file_that_the_user_names(tmp_path):
    scope, problem = rc.Scope("range-sum", floats=True), rc.Problem("range-sum", [1, 3, 9007199254740994], 2)
    assert not scope.admits(problem)
    assert scope.admits(problem.replace(values=[2, 4, 9007199254740994]))
    (tmp_path / "given.json").write_text(json.dumps(to_instance(problem)))
    for metamorphic in (False, True):
        assert rc.campaign(scope, cases=0, include=[tmp_path / "given.json"], metamorphic=metamorphic).ok
