"""The benchmark of other people's libraries blames only what is wrong. None of them is needed here."""

import importlib
from pathlib import Path
from types import SimpleNamespace

import pytest

import rangeclust as rc
from rangeclust.verify.campaigns.reports.report import Failure
from rangeclust.verify.findings import Finding
from rangeclust.verify.instances.generators.generate import generate


@pytest.fixture
def bench(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2])
    names = ("adapters", "float_limits", "reproducing")
    return SimpleNamespace(**{name: importlib.import_module(f"benchmarks.{name}") for name in names})


@pytest.mark.parametrize("name", ["k_means", "k_medians"])
def test_the_plain_recursion_matches_brute_force_far_from_zero(bench, name):
    scope = rc.Scope(getattr(bench.adapters, name), max_n=6, max_value=1000, without="fractional")
    for index in range(30):
        near = generate(scope, 0, index)
        problem = near.replace(values=[value + 2**50 for value in near.values])
        labels = bench.float_limits.plain_float64(problem)
        assert rc.evaluate(problem, labels) == rc.solve(problem, "brute").value


def test_a_wide_spread_excuses_a_small_loss_and_an_offset_does_not(bench):
    def is_excused(values, labels):
        problem = rc.Problem(bench.adapters.k_means, values, 3)
        return bench.float_limits.is_float_limit(problem, labels, rc.solve(problem, "brute").value)

    assert is_excused([0, 2, 10**9, 10**9 + 1], [0, 0, 1, 2])
    assert not is_excused([0, 2, 10**9, 10**9 + 1], [0, 1, 1, 2])
    assert not is_excused([0, 2, 10**9, 10**9 + 1], [0, 1, 2, 3])
    assert not is_excused([10**9 + value for value in (0, 2, 10, 11)], [0, 0, 1, 2])


@pytest.mark.parametrize(
    ("call", "kind", "last_comment"),
    [
        ("labels = [0, 1, 1]", "not-optimal", "# 2 1/2"),
        ("labels = [0, 0, 1]", "not-optimal", None),
        ("labels = [4, 4, 4]", "invalid-labels", "# 1"),
        ("labels = [4, 4, 7]", "invalid-labels", None),
        ("labels = 1 // 0", "not-optimal", None),
    ],
)
def test_lines_are_kept_only_if_they_repeat_the_failure(bench, call, kind, last_comment):
    k_means = bench.adapters.k_means
    problem = rc.Problem(k_means, [0, 1, 3], 2)
    best = rc.solve(problem, "brute")
    finding = Finding(kind, "candidate", "", reference_labels=[0, 0, 1], reference_value=best.value)
    adapter = bench.adapters.Adapter("math", "none", k_means, call)
    lines = bench.reproducing.reproduction(adapter, Failure("a case", problem, finding))
    assert (lines and lines.source[lines.source.rindex("#") :]) == last_comment
