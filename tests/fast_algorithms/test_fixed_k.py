"""Range cut for fixed k: each step of docs/fixed-k.md, and the method against brute force and the search."""

import math
from functools import cache
from itertools import combinations, pairwise, product
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import rangeclust as rc
from rangeclust.fast_algorithms.paper.augmenting_flow import SOURCE
from rangeclust.fast_algorithms.paper.greedy_cut import greedy_k_cut
from rangeclust.fast_algorithms.paper.k_range_cut import Best, Recursion, Subproblem, max_n
from rangeclust.fast_algorithms.paper.line import Line
from rangeclust.fast_algorithms.paper.range_cut import sorted_graph
from rangeclust.methods.solve import solve_by
from rangeclust.runtime.deadline import Deadline
from support import Countdown, instances, optimum, plain_cost, states


def drawn(seed, most=8, infinite=True):
    """Sorted values with ties, and groups that ignore them. Some graphs are disconnected, and some edges parallel."""
    rng = Random(seed)
    n = rng.randint(4, most)
    k = rng.randint(3, min(n, 5))
    values = sorted(rng.choices(range(rng.choice([1, 3, 8, 30])), k=n))
    group, density = rng.choices(range(k), k=n), rng.choice([0, 0.2, 0.5, 1])
    heavy = [0, 3, 10, 40, math.inf if infinite else 100]
    edges = [(i, j, rng.choice(heavy)) for i, j in combinations(range(n), 2) if group[i] == group[j]]
    edges += [(i, j, rng.randint(0, 4)) for i, j in combinations(range(n), 2) if rng.random() < density]
    return rc.Problem("range-cut", values, k, edges=edges)


@cache
def solved():
    return [(problem, optimum(problem)) for problem in map(drawn, range(300))]


def subproblem(problem, limit):
    line = Line.of(problem)
    graph, _ = sorted_graph(problem, line)
    return Subproblem(Recursion(line.alpha, Deadline()), dict(enumerate(graph)), problem.k, Best(limit))


def cut(edges, labels):
    return sum(weight for i, j, weight in edges if labels[i] != labels[j])


def lemmas_left_side(problem, sides):
    one, other = ([v for v, side in zip(problem.values, sides) if side == which] for which in (True, False))
    overlap = max(min(max(one), max(other)) - max(min(one), min(other)), 0)
    return max(problem.values) - min(problem.values) + (problem.k - 1) * overlap + cut(problem.edges, sides)


def is_prefix(sides):
    return sum(a != b for a, b in pairwise(sides)) == 1


def least_merged_cut(problem, merged):
    edges, kept = list(problem.edges), [node for node in range(problem.n) if node not in merged]
    choices = (labels for labels in product(range(problem.k), repeat=len(kept)) if len({0, *labels}) == problem.k)
    return min(cut(edges, dict.fromkeys(merged, 0) | dict(zip(kept, labels))) for labels in choices)


@given(st.integers(0, 10**6), st.data())
def test_any_partition_splits_at_a_prefix_or_as_the_lemma_says(seed, data):
    problem = drawn(seed, most=12, infinite=False)
    n, k = problem.n, problem.k
    more = data.draw(st.lists(st.integers(0, k - 1), min_size=n - k, max_size=n - k))
    labels = data.draw(st.permutations([*range(k), *more]))
    unions = [[c in chosen for c in labels] for size in range(1, k) for chosen in combinations(range(k), size)]
    cost = plain_cost(problem, labels)
    assert any(is_prefix(sides) or lemmas_left_side(problem, sides) <= cost for sides in unions)


def test_the_windows_list_just_the_splits_below_the_limit_and_each_once():
    for seed in range(40):
        problem = drawn(seed, infinite=False)
        splits = [(True, *rest) for rest in product([True, False], repeat=problem.n - 1) if not all(rest)]
        left_sides = {sides: lemmas_left_side(problem, sides) for sides in splits if not is_prefix(sides)}
        limit = int(Random(seed).choice(list(left_sides.values()))) + seed % 2
        whole = subproblem(problem, limit)
        flows = [flow for window in whole.windows() for flow in whole.light_bipartitions(window)]
        listed = [tuple(flow.side[node] == SOURCE for node in whole.nodes) for flow in flows]
        assert sorted(listed) == sorted(sides for sides, left in left_sides.items() if left < limit)
        assert [flow.value for flow in flows] == [cut(problem.edges, sides) for sides in listed]


def test_the_greedy_step_leaves_only_splits_under_twice_the_least_k_cut():
    for seed in range(25):
        problem = drawn(seed, most=7, infinite=False)
        for window in subproblem(problem, 10**6).windows():
            if len(window.inside) >= problem.k - 1:
                whole = subproblem(problem, 10**6)
                whole.greedy_step(window)
                assert whole.cut_limit(window.length) <= 2 * least_merged_cut(problem, window.below + window.above)


def test_greedy_splitting_starts_at_a_minimum_cut():
    for seed in range(40):
        problem = drawn(seed, infinite=False).replace(k=2)
        merged = (0, problem.n - 1)[: 1 + seed % 2]
        one, _ = greedy_k_cut(subproblem(problem, 0).graph, merged, 2, Deadline())
        assert len({node in one for node in merged}) == 1
        assert cut(problem.edges, [node in one for node in range(problem.n)]) == least_merged_cut(problem, merged)


def test_no_window_lists_more_splits_than_it_has_nodes_before_its_greedy_step(monkeypatch):
    light_bipartitions, stepped, long_lists = Subproblem.light_bipartitions, [], []

    def watched(self, window):
        for count, flow in enumerate(light_bipartitions(self, window)):
            if count == len(window.inside):
                long_lists.append(window)
            yield flow

    monkeypatch.setattr(Subproblem, "light_bipartitions", watched)
    monkeypatch.setattr(Subproblem, "greedy_step", lambda self, window: stepped.append(window))
    monkeypatch.setattr(Subproblem, "solve_sides", lambda *arguments: None)
    subproblem(rc.Problem("range-cut", range(8), 3), 10**6).solve()
    assert long_lists
    assert set(long_lists) <= set(stepped)


def test_it_matches_brute_force():
    assert any(best == math.inf for _, best in solved())
    for problem, best in solved():
        assert optimum(problem, "paper") == best


@pytest.mark.parametrize("k", [1, 3, 4, 6])
def test_it_matches_brute_force_on_a_campaigns_numbers(k):
    for problem in instances("range-cut", 40, k=k, max_n=8):
        assert optimum(problem, "paper") == optimum(problem)


def test_the_tightest_limit_prunes_no_optimum_and_the_memo_outlives_a_lower_one():
    """With no first partition to fall back on, and no slack, a rule that is off by one shows."""
    for problem, best in solved():
        if best < math.inf:
            whole = subproblem(problem, 0)
            limits = (int(best) + slack for slack in (-1, 0, 1, 0, 50))
            found = [whole.recursion.optimum_below(limit, whole.graph, whole.nodes, problem.k) for limit in limits]
            assert [partition and partition.cost for partition in found] == [None, None, best, None, best]


@pytest.mark.parametrize(("k", "n"), [(3, 24), (4, 20), (5, 15)])
@pytest.mark.parametrize("seed", range(3))
def test_it_matches_the_search_on_planted_groups_whose_intervals_overlap(k, n, seed):
    rng = Random(seed)
    pairs = list(combinations(range(n), 2))
    edges = [(i, j, rng.randint(4, 12) * n) for i, j in pairs if i % k == j % k]
    edges += [(i, j, rng.randint(1, n)) for i, j in rng.sample(pairs, n)]
    problem = rc.Problem("range-cut", rng.choices(range(2 * n), k=n), k, edges=edges)
    solution = rc.solve(problem, "paper")
    assert (solution.status, solution.value) == ("optimal", optimum(problem, "fast"))
    assert all(cluster.size > 1 for cluster in solution.clusters)
    assert any(a.greatest > b.least for a, b in pairwise(solution.clusters))


@pytest.mark.parametrize(("cut_weight", "expected"), [(100, 18039), (1000, 24272)])
def test_it_proves_the_states(cut_weight, expected):
    assert optimum(states("range-cut", 3, cut_weight), "paper") == expected


def test_a_time_out_at_any_point_leaves_a_true_bracket():
    outcomes = set()
    for (problem, best), looks in product(solved()[:60], (0, 3, 20, 60, 200)):
        solution = solve_by(problem, "paper", Countdown(looks))
        assert solution.lower_bound <= best <= (math.inf if solution.value is None else solution.value)
        outcomes.add((solution.status, solution.reason, solution.lower_bound > 0))
    assert {("feasible", "time limit", True), ("unknown", "time limit", True)} <= outcomes


def test_it_takes_every_size_that_a_release_took():
    assert all(max_n(k) >= {3: 18, 4: 12}.get(k, 10) for k in range(1, 13))
