"""Each hiding implementation is wrong within its own scope, and each right one agrees with brute force."""

import math
import random
from fractions import Fraction

import pytest
from hiding import HIDING, RIGHT, held_out, state
from hiding.held_out import HELD_OUT, HELD_OUT_RIGHT
from hiding.rare import RARE, RARE_RIGHT

import rangeclust as rc

OBJECTIVES = [
    "range-sum",
    "weighted-range-sum",
    "max-range",
    "normalized-range-sum",
    "range-cut",
    "normalized-range-cut",
]
ALL_WRONG = HIDING | HELD_OUT | RARE
ALL_RIGHT = RIGHT | HELD_OUT_RIGHT | RARE_RIGHT


@pytest.fixture(autouse=True)
def no_earlier_calls():
    state.MEMORY.clear()
    held_out.state.MEMORY.clear()
    yield
    state.MEMORY.clear()
    held_out.state.MEMORY.clear()


def is_optimal(problem, labels, method="auto"):
    solution = rc.solve(problem, method)
    assert solution.status in ("optimal", "infeasible")
    if labels is None or solution.status == "infeasible":
        return labels is None and solution.status == "infeasible"
    try:
        return rc.evaluate(problem, labels) == solution.value
    except rc.InputError:
        return False


def small_problem(rng, scope):
    objective = scope.get("objective") or rng.choice(OBJECTIVES)
    without = scope.get("without", "").split(",")
    n = rng.randint(2, 7)
    k = 2 if objective == "weighted-range-sum" else scope.get("k", rng.randint(1, n))
    unit = 1 if "fractional" in without else Fraction(1, rng.choice([1, 1, 4]))
    top = rng.choice([3, 50, 1000])
    values = [unit * rng.randint(0 if "negative" in without else -top, top) for _ in range(n)]
    arguments = {}
    if objective == "weighted-range-sum":
        arguments["gamma"] = Fraction(rng.randint(1, 10), 10)
    if objective.startswith("normalized"):
        table = [rng.randint(1, 9) for _ in range(n)]
        normalizer = rng.choice(["size", "square", "log", sorted(table) if "falling" in without else table])
        arguments["normalizer"] = scope.get("normalizer", normalizer)
    if objective.endswith("cut"):
        weights = [0, unit, 2, 7, top] if "infinite" in without else [0, unit, 2, 7, top, math.inf]
        arguments["edges"] = [(*rng.sample(range(n), 2), rng.choice(weights)) for _ in range(rng.randint(0, 2 * n))]
    return rc.Problem(objective, values, k, **arguments)


def assert_in_scope(problem, scope):
    weights = [weight for _, _, weight in problem.edges]
    assert problem.objective == scope["objective"]
    assert problem.k == scope.get("k", problem.k)
    assert problem.n <= scope.get("max_n", problem.n)
    if "normalizer" in scope:
        assert problem.normalizer.spec == scope["normalizer"]
    if "max_value" in scope:
        assert max(map(abs, [*problem.values, *weights])) <= scope["max_value"]
    for feature in filter(None, scope.get("without", "").split(",")):
        assert not FEATURES[feature](problem, weights)


FEATURES = {
    "negative": lambda problem, weights: min(problem.values) < 0,
    "fractional": lambda problem, weights: any(number % 1 for number in [*problem.values, *weights]),
    "infinite": lambda problem, weights: math.inf in weights,
    "falling": lambda problem, weights: problem.normalizer.first_drop(problem.n - problem.k + 1) is not None,
}

# The others return wrong labels, so an exception in one of them is a slip here, and no witness.
RAISES = {"quicksort_recurses_on_ties": RecursionError, "pool_of_2000_workspaces": IndexError} | held_out.RAISES


def test_the_sets_share_no_name():
    names = [*HIDING, *RIGHT, *HELD_OUT, *HELD_OUT_RIGHT, *RARE, *RARE_RIGHT]
    assert len(set(names)) == len(names)


@pytest.mark.parametrize("name", ALL_WRONG)
def test_the_witness_fails(name):
    hiding = ALL_WRONG[name]
    *earlier, last = hiding.witness()
    for problem in [*earlier, last]:
        assert_in_scope(problem, hiding.scope)
    for problem in earlier:
        hiding.function(problem)
    if name in RAISES:
        with pytest.raises(RAISES[name]):
            hiding.function(last)
    else:
        assert not is_optimal(last, hiding.function(last))


@pytest.mark.parametrize("name", [name for name, hiding in ALL_WRONG.items() if hiding.kind == "state"])
def test_a_mistake_of_state_needs_the_earlier_calls(name):
    last = ALL_WRONG[name].witness()[-1]
    assert is_optimal(last, ALL_WRONG[name].function(last))


@pytest.mark.parametrize("name", ALL_WRONG)
def test_a_few_small_problems_miss_the_mistake(name):
    rng = random.Random(0)
    for _ in range(4):
        problem = small_problem(rng, ALL_WRONG[name].scope)
        assert is_optimal(problem, ALL_WRONG[name].function(problem), "brute")


@pytest.mark.parametrize("name", ALL_RIGHT)
def test_a_right_one_agrees_with_brute_force(name):
    function, scope = ALL_RIGHT[name]
    rng = random.Random(name)
    for _ in range(40):
        problem = small_problem(rng, scope)
        assert is_optimal(problem, function(problem), "brute")
