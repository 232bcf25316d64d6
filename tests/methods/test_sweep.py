import math

import pytest

import rangeclust as rc
from support import instances, optimum


@pytest.mark.parametrize("objective", ["range-sum", "max-range", "range-cut"])
def test_a_sweep_matches_brute_force_at_each_k(objective):
    for problem in instances(objective, 60, max_n=7):
        ks = range(1, problem.n + 1, 1 + problem.k % 2)
        found = {k: math.inf if s.status == "infeasible" else s.lower_bound for k, s in rc.sweep(problem, ks).items()}
        assert list(found.items()) == [(k, optimum(problem.replace(k=k))) for k in ks]


@pytest.mark.parametrize("ks", [[], 3, range(2, 10**12)])
def test_a_bad_span_is_refused(ks):
    with pytest.raises(rc.InputError, match="k is"):
        rc.sweep(rc.Problem("range-sum", [1, 2, 3]), ks)
