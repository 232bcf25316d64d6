import os
import random
import subprocess
import sys
from fractions import Fraction
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rangeclust as rc
from rangeclust.fast_algorithms.cut import max_flow
from rangeclust.fast_algorithms.kernels import as_if_large
from rangeclust.fast_algorithms.line import normalized_range_sum, occupancy
from rangeclust.methods.solve import solve_by
from rangeclust.problems.exact.arrays import packed
from rangeclust.runtime.deadline import Deadline
from support import GRAPH_FREE, POLYNOMIAL_FOR_TWO, STATES, Countdown, instances, optimum

BOTH = ["fast", "fast-compiled"]

SHAPES = {
    "normal": lambda rng, n: rng.normal(size=n),
    "linspace": lambda rng, n: rng.permutation(np.linspace(-1, 2, n)),
    "tenths summed": lambda rng, n: np.cumsum(np.full(n, 0.1)),
    "ties": lambda rng, n: rng.integers(12, size=n) ** 2,
    "heavy-tailed": lambda rng, n: rng.standard_cauchy(n) ** 3,
    "subnormal": lambda rng, n: rng.normal(size=n) * 1e-320,
    "near overflow": lambda rng, n: rng.uniform(-1, 1, n) * 1.7e308,
    "int64 limits": lambda rng, n: rng.integers(-(2**63), 2**63 - 1, n),
    "just inside int64": lambda rng, n: rng.integers(1 - 2**62, 2**62 - 1, n),
    "two scales": lambda rng, n: [int(a) * 10**40 + int(b) for a, b in rng.integers([3, 1000], size=(n, 2))],
    "huge equal gaps": lambda rng, n: [i * 10**30 + int(rng.integers(3)) for i in range(n)],
}


def graph_free(objective, values, k, normalizer="size"):
    if objective == "weighted-range-sum":
        return rc.Problem(objective, values, gamma=Fraction(10**k - 1, 10**k) if k % 2 else Fraction(1, k))
    return rc.Problem(objective, values, k, normalizer=normalizer if "normalized" in objective else None)


@pytest.mark.parametrize("objective", POLYNOMIAL_FOR_TWO)
def test_fast_matches_brute_force(objective):
    for problem in instances(objective, 300, without="falling", k=2 if "cut" in objective else None):
        assert [optimum(problem, method) for method in BOTH] == [optimum(problem)] * 2


@pytest.mark.parametrize("objective", GRAPH_FREE)
@settings(max_examples=150)
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=3, max_size=8), st.integers(2, 3))
def test_fast_is_exact_on_any_floats(objective, values, k):
    problem = graph_free(objective, values, k)
    assert [optimum(problem, method) for method in BOTH] == [optimum(problem)] * 2


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("objective", GRAPH_FREE)
def test_fast_matches_paper_beyond_brute_force(objective, shape):
    rng = np.random.default_rng(0)
    for n, k, f in [(150, 2, "square"), (70, 5, "size"), (40, 17, "log"), (60, 4, "sqrt"), (50, 3, [1, 2, *[3] * 48])]:
        problem = graph_free(objective, SHAPES[shape](rng, n), k, f)
        assert [optimum(problem, method) for method in BOTH] == [optimum(problem, "paper")] * 2


@pytest.mark.parametrize("shape", ["normal", "linspace", "ties", "just inside int64"])
@pytest.mark.parametrize(("objective", "k"), [("range-sum", 7), ("weighted-range-sum", 3), ("max-range", 2)])
def test_the_sample_of_a_large_input_finds_the_optimum(objective, k, shape):
    problem = graph_free(objective, SHAPES[shape](np.random.default_rng(1), 70_000), k)
    assert optimum(problem, "fast") == optimum(problem, "paper")


@pytest.mark.parametrize("objective", ["range-sum", "max-range", "normalized-range-sum"])
def test_equal_values_stay_together_when_that_is_free(objective):
    for problem in instances(objective, 150, families="ties,plain", without="falling"):
        values, best = list(problem.values), optimum(problem)
        cuts = combinations(sorted(set(values))[1:], problem.k - 1)
        if any(rc.evaluate(problem, [sum(v >= c for c in cut) for v in values]) == best for cut in cuts):
            for method in BOTH:
                assert len(set(zip(values, rc.solve(problem, method).labels))) == len(set(values))


def tied_extremes(seed):
    rng = random.Random(seed)
    n = rng.randint(15, 60)
    graph = rng.choice([nx.cycle_graph(n), nx.gnm_random_graph(n, 3 * n, seed), nx.grid_2d_graph(5, n // 5, True)])
    graph = nx.convert_node_labels_to_integers(graph)
    values, base = [rng.randint(0, rng.choice([3, 40])) for _ in graph], rng.choice([2, 10, 200])
    unit = rng.choice([1, 1, 10**25])
    edges = [(u, v, unit * (base + seed % 3 * rng.randint(0, base)) + seed % 2) for u, v in graph.edges]
    tie = (values.index(min(values)), values.index(max(values)), rng.choice(["inf", 50 * unit]))
    return rc.Problem("range-cut", [unit * v for v in values], edges=[*edges, tie])


@pytest.mark.parametrize("seed", range(40))
def test_range_cut_matches_paper_where_the_extremes_belong_together(seed):
    problem = tied_extremes(seed)
    assert [optimum(problem, method) for method in BOTH] == [optimum(problem, "paper")] * 2


@pytest.mark.parametrize("objective", POLYNOMIAL_FOR_TWO)
def test_fast_matches_cpsat_beyond_brute_force(objective):
    values = np.random.default_rng(2).integers(500, size=20)
    problem = tied_extremes(4) if "cut" in objective else graph_free(objective, values, 3)
    assert optimum(problem, "fast") == optimum(problem, "cpsat")


@pytest.mark.parametrize("bits", [5, 59, 62, 63, 200])
@pytest.mark.parametrize("in_child", [False, True])
def test_max_flow_matches_networkx_at_any_size(bits, in_child, monkeypatch):
    monkeypatch.setattr(max_flow, "_FORK_FROM", 0 if in_child else 10**9)
    rng = random.Random(bits)
    for seed in range(10):
        graph = nx.gnm_random_graph(12, 45, seed, directed=True)
        nx.set_edge_attributes(graph, {e: rng.getrandbits(rng.choice([3, bits])) for e in graph.edges}, "capacity")
        tails, heads, capacities = zip(*graph.edges(data="capacity"))
        flow = max_flow.max_flow(
            12, np.array(tails), np.array(heads), packed(capacities), (0, 11), sum(capacities) + 1, Deadline()
        )
        assert flow.value == nx.maximum_flow_value(graph, 0, 11)
        assert flow.value == sum(c for u, v, c in zip(tails, heads, capacities) if flow.side[u] and not flow.side[v])


def test_a_stopped_flow_leaves_no_child_and_a_true_bracket(monkeypatch):
    children, fork = [], os.fork
    monkeypatch.setattr(max_flow, "_FORK_FROM", 0)
    monkeypatch.setattr(os, "fork", lambda: children.append(fork()) or children[-1])
    problem = rc.Problem("range-cut", [0, 5, 1, 6], edges=[(0, 1, 10), (2, 3, 10)])
    solution = solve_by(problem, "fast", Countdown(1))
    assert solution.reason == "time limit"
    assert solution.lower_bound <= 10 <= solution.value
    with pytest.raises(ProcessLookupError):
        os.kill(children[0], 0)


def test_too_many_cells_give_a_bracket(monkeypatch):
    monkeypatch.setattr(normalized_range_sum, "MAX_CELLS", 12)
    problem = rc.Problem("normalized-range-sum", np.random.default_rng(0).normal(size=60), 4)
    with as_if_large():
        solution = rc.solve(problem, "fast")
    assert solution.reason == "size limit"
    assert solution.lower_bound <= optimum(problem, "paper") <= solution.value


def test_a_small_problem_does_not_wait_for_the_compiler():
    script = (
        "import sys, pathlib, rangeclust as rc\n"
        f"for path in pathlib.Path({str(STATES)!r}).glob('*.json'):\n"
        "    assert rc.solve(rc.read_problem(path)).status == 'optimal'\n"
        "assert 'numba' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize("kind", ["uniform", "arrivals", "whole", "cents", "tiny"])
@pytest.mark.parametrize("k", [2, 10])
def test_slots_find_the_widest_gaps_that_a_sort_finds(kind, k, monkeypatch):
    source, n = np.random.default_rng(k), 70_000
    values = {
        "uniform": source.random(n) - 0.5,
        "arrivals": 1.7e9 + np.cumsum(source.exponential(size=n)),
        "whole": source.integers(-(10**15), 10**15, n),
        "cents": source.integers(30_000, size=n) / 100,
        "tiny": source.random(n) * 1e-140,
    }[kind]
    monkeypatch.delattr(occupancy, "solve_by_sampling")
    problem = rc.Problem("range-sum", values, k)
    ascending = np.sort(problem.values.integral.data).tolist()
    gaps = sorted(b - a for a, b in pairwise(ascending))
    assert rc.solve(problem).value * problem.values.integral.denominator == sum(gaps[: 1 - k])
