from random import Random

import pytest
from hypothesis import given, settings

import rangeclust as rc
from rangeclust.testing import assert_optimal, problems
from rangeclust.verify.instances.features import FEATURES
from rangeclust.verify.instances.scope import Scope

TIGHT = [
    {"k": 14, "max_n": 20, "without": "ties,negative"},
    {"k": 9, "max_value": 1, "without": "ties,negative", "floats": True},
    {"k": 7, "max_value": 3, "without": "excess-k,fractional"},
    {"objective": "range-cut", "min_n": 300, "without": list(FEATURES)},
]


def mixed(seed):
    rng = Random(seed)
    without = rng.sample(list(FEATURES), rng.randint(0, 5))
    sizes = {"k": rng.choice([None, None, 2, 4]), "min_n": rng.choice([1, 5])}
    return sizes | {"without": without, "max_value": rng.choice([None, 4, 2**60]), "floats": rng.random() < 0.5}


@pytest.mark.parametrize("restrictions", [*TIGHT, *map(mixed, range(10))])
def test_every_problem_keeps_to_the_scope(restrictions):
    scope = Scope(**restrictions)

    @settings(max_examples=15)
    @given(problems(**restrictions))
    def check(problem):
        assert scope.objection(problem) is None
        assert problem.n <= scope.max_n

    check()


@pytest.mark.parametrize("feature", ["ties", "excess-k"])
def test_an_empty_scope_is_refused(feature):
    with pytest.raises(rc.InputError, match="too few distinct"):
        problems(k=8, max_value=3, without=[feature, "fractional"])


def test_no_candidate_is_no_pass():
    with pytest.raises(rc.InputError, match="not None"):
        assert_optimal(None)
