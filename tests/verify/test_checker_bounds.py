"""No bound of the checker is above a partition that exists, not even by a hair, whatever the witness says.

A forged certificate tests a bound only against the distance to the runner-up. Here each is asked for a hair too much.
"""

import copy
import math
from fractions import Fraction
from itertools import permutations, product
from random import Random

import pytest

import rangeclust as rc
from rangeclust.formats.instance import to_instance
from rangeclust.verify import check_certificate as checker
from support import ALL_OBJECTIVES, labelings, plain_cost, plain_optimum

HAIR = Fraction(1, 10**400)  # less than any float


def small(objective, rng, n, k, **options):
    """Small whole numbers make ties, and at a tie a bound has nothing to spare."""
    values = rng.choices(range(-2, rng.choice([2, 8, 30])), k=n)
    if objective.endswith("cut"):
        weights = rng.choice([[0, 1, 2, 3, math.inf], [2, 4, 6], [1, 1, 9, math.inf]])
        options["edges"] = [(*rng.sample(range(n), 2), rng.choice(weights)) for _ in range(rng.randrange(2 * n))]
    if objective.startswith("normalized"):
        options.setdefault("normalizer", sorted(rng.choices([1, 2, 3, "1/2", "5/3"], k=n), key=Fraction))
    if objective.startswith("weighted"):
        options["gamma"] = rng.choice(["1/3", "2/3", 1])
    return rc.Problem(objective, values, k, **options)


def read(problem):
    return checker.read_instance(to_instance(problem))


def holds(condition, *arguments):
    try:
        condition(*arguments)
    except checker.Rejected:
        return False
    return True


def assert_tight(bound, problem, witnesses):
    """Some witness proves the optimum, and none proves more."""
    instance, best = read(problem), plain_optimum(problem)
    assert any(holds(bound, instance, witness, best) for witness in witnesses) or best == 0, problem
    assert not any(holds(bound, instance, witness, best + HAIR) for witness in witnesses), problem


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_labels_cost_what_the_definition_says(objective):
    rng = Random(0)
    for problem in [small(objective, rng, 4, 2) for _ in range(5)]:
        instance = read(problem)
        for labels in labelings(4, 2):
            cost = checker.cost(instance, labels) if holds(checker.cost, instance, labels) else math.inf
            assert cost == plain_cost(problem, labels)


def test_a_threshold_of_zero_is_allowed():
    assert holds(checker.range_sum, read(rc.Problem("range-sum", [0, 0, 1], 3)), {"threshold": 0}, 0)


def test_thresholds():
    rng = Random(0)
    for k in [1, 2, 3] * 8:
        thresholds = [{"threshold": threshold} for threshold in range(-2, 32)]
        assert_tight(checker.range_sum, small("range-sum", rng, rng.randint(k, 4), k), thresholds)


def test_spread_nodes():
    rng = Random(0)
    for k in [1, 2, 3] * 4:
        nodes = [{"nodes": list(chosen)} for chosen in product(range(-1, 5), repeat=k + 1)]
        assert_tight(checker.max_range, small("max-range", rng, 4, k), nodes)


def test_weighted_splits():
    rng = Random(0)
    for n in [2, 3, 4] * 10:
        assert_tight(checker.weighted_range_sum, small("weighted-range-sum", rng, n, 2), [{}])


@pytest.mark.parametrize("objective", checker.SIZED_BOUNDS)
def test_runs_of_a_least_size(objective):
    rng = Random(0)
    for n, k, min_size in [(3, 1, 2), (4, 2, 2), (5, 2, 2), (6, 2, 2), (7, 2, 3)] * 5 + [(6, 3, 2), (7, 3, 2)]:
        assert_tight(checker.SIZED_BOUNDS[objective], small(objective, rng, n, k, min_size=min_size), [{}])


def test_tables():
    rng = Random(0)
    for k in [1, 2, 3] * 8:
        problem = small("normalized-range-sum", rng, 5, k)
        values = sorted(problem.values)
        table = [
            [plain_optimum(problem.replace(values=values[: j + q], k=j)) for q in range(6 - k)] for j in range(1, k)
        ]
        witness = {"table": [list(map(str, row)) for row in table]}
        assert_tight(checker.normalized_range_sum, problem, [witness])
        for j, q in product(range(k - 1), range(6 - k)):
            raised = copy.deepcopy(witness)
            raised["table"][j][q] = str(table[j][q] + HAIR)
            assert not holds(checker.normalized_range_sum, read(problem), raised, 0)


def test_a_normalizer_that_falls_anywhere_voids_a_table():
    for normalizer in ([2, 1, 1], [1, 2, 1]):
        instance = read(rc.Problem("normalized-range-sum", [0, 1, 2], 1, normalizer=normalizer))
        assert not holds(checker.normalized_range_sum, instance, {"table": []}, HAIR)


def two_way_cuts(count, n):
    """Problems with their ends, and the least cost with the ends apart and with the ends together."""
    rng = Random(0)
    for _ in range(count):
        problem = small("range-cut", rng, n, 2)
        values = list(problem.values)
        s, t = values.index(min(values)), values.index(max(values))
        costs = [(labels[s] == labels[t], plain_cost(problem, labels)) for labels in labelings(n, 2)]
        least = [min((cost for same, cost in costs if same == wanted), default=math.inf) for wanted in (False, True)]
        yield problem, s, t, *least


def random_flows(rng, n):
    def multipliers():
        return [[rng.randrange(n), rng.randint(-1, 3)] for _ in range(rng.randrange(3))]

    flows = [[*rng.sample(range(n), 2), rng.randint(-2, 3)] for _ in range(rng.randrange(3))]
    return {"flows": flows, "low_tolls": multipliers(), "high_tolls": multipliers()}


def test_flows_with_the_ends_apart():
    rng, tight = Random(0), 0
    for problem, s, t, least, _ in two_way_cuts(60, 3):
        instance = read(problem)
        graph, true = checker.pieces(instance), rc.certify(problem)["witness"]
        for start in [{}, true] * 40 if least < math.inf else []:
            witness = {key: start.get(key, []) + more for key, more in random_flows(rng, 3).items()}
            arguments = instance, graph, witness, graph.group[s], graph.group[t]
            assert not holds(checker.apart, *arguments, least + HAIR), (problem, arguments)
            if least > 0 and holds(checker.apart, *arguments, least):
                assert holds(checker.apart, *arguments, least - HAIR)
                tight += 1
    assert tight > 10


def test_orders_with_the_ends_together():
    """Follow every order that is accepted, round by round. They must never merge what the cheapest partition parts."""
    rounds = 0
    for problem, s, t, _, least in two_way_cuts(60, 5):
        if least == math.inf:
            continue
        graph = checker.pieces(read(problem))
        graph = graph.joined([(graph.group[s], graph.group[t])])
        cutoff = least - (problem.values[t] - problem.values[s]) + HAIR
        others = [g for g in graph.least if g != graph.group[s]]
        pending = [[]]
        while pending:
            orders = pending.pop()
            with pytest.raises(checker.Rejected) as rejection:
                checker.together(graph, {"orders": orders}, s, cutoff)
            if "leave a cheaper" in str(rejection.value):
                rounds += len(orders)
                sizes = range(1, len(others) - len(orders) + 1)
                pending += [[*orders, [s, *order]] for size in sizes for order in permutations(others, size)]
    assert rounds > 20


def test_a_range_cut_needs_both_cases():
    for problem, _, _, *least in two_way_cuts(60, 4):
        if 0 < min(least) < math.inf:
            assert_tight(checker.range_cut, problem, [rc.certify(problem)["witness"]])


@pytest.mark.parametrize("ends", [[0, 1], [1, 2], [2, 0]])
def test_both_ends_must_be_extremes(ends):
    with pytest.raises(checker.Rejected, match="not a least and a greatest"):
        checker.range_cut(read(rc.Problem("range-cut", [0, 1, 2])), {"ends": ends}, 1)


def is_at(tree, clusters, labels):
    """Whether this labelling of the pieces is among the partitions of a node."""
    sizes = [sum(size for size, label in zip(tree.sizes, labels) if label == c) for c in range(len(clusters))]
    fits = all(cluster.fewest <= size <= cluster.most for cluster, size in zip(clusters, sizes))
    return fits and all(labels[p] == c for p, c in tree.labels.items())


def labels_of_pieces(tree, labels):
    groups = checker.pieces(tree.instance)
    groups = groups.joined([pair for pair, weight in groups.weight.items() if weight >= tree.cutoff])
    order = sorted(dict.fromkeys(groups.group), key=lambda g: (groups.least[g], groups.greatest[g]))
    return [labels[groups.group.index(g)] for g in order]


def leaf_witnesses(tree, labels, rng):
    """None, a multiplier, and flows: at random, and those that fill the very cut of these labels."""
    k, multiplier = tree.instance.k, rng.choice([0, 1, -1, 4, "-7/3", "1/3"])

    def filling(c):
        return [most * ((labels[p] == c) - (labels[q] == c)) for (p, q, _), most in zip(tree.edges, tree.capacities)]

    at_random = [[slot, None, [rng.randint(-most, most) for most in tree.capacities]] for slot in range(k + 1)]
    full = [[slot, None, filling(slot if slot < k else rng.randrange(k))] for slot in range(k + 1)]
    return [[], [multiplier], [multiplier, at_random], [0, full], [multiplier, full]]


def assert_never_closed(problem, labels, rng):
    """Go down random splits to a partition that is a hair below the cutoff. No node on the way may pass as a leaf."""
    instance = read(problem)
    cutoff = plain_cost(problem, labels) * instance.scale + HAIR
    tree = checker.Tree(instance, cutoff, rng.choice([1, 1, 2, Fraction(1, 3)]))
    target = labels_of_pieces(tree, labels)
    renamings = permutations(range(problem.k)) if problem.interchangeable else [range(problem.k)]
    same = [[name[label] for label in target] for name in renamings]
    clusters = [checker.SoFar(math.ceil(problem.min_size / tree.size_step), tree.total_size)] * problem.k
    while True:
        here = next(labels for labels in same if is_at(tree, clusters, labels))
        for witness in leaf_witnesses(tree, here, rng):
            assert not tree.is_pruned(clusters, witness), (problem, labels, clusters, witness)
        free = [p for p in range(len(target)) if p not in tree.labels]
        if not free:
            return
        if rng.random() < 0.3:
            children = tree.branch_on_size(clusters, rng.randrange(problem.k), rng.randint(0, tree.total_size))
        else:
            first_of_a_kind = [c for c in range(problem.k) if tree.symmetric_clusters(clusters, c)[0] == c]
            children = tree.branch_on_piece(clusters, rng.choice(free), first_of_a_kind)
        placed = tree.labels
        for clusters, placement in rng.sample(children, len(children)):
            tree.labels = placed | placement
            if any(is_at(tree, clusters, labels) for labels in same):
                break
        else:
            pytest.fail(f"a branching loses {labels} of {problem}")


@pytest.mark.parametrize(
    ("objective", "n", "k"),
    [
        *[("range-cut", n, k) for n, k in [(3, 1), (4, 2), (6, 2), (4, 3), (6, 3), (5, 4)]],
        *[("normalized-range-cut", n, k) for n, k in [(4, 2), (6, 2), (5, 3)]],
        ("range-sum", 5, 3),
        ("weighted-range-sum", 4, 2),
        ("normalized-range-sum", 5, 2),
    ],
)
def test_no_node_of_a_tree_is_pruned_over_a_cheaper_partition(objective, n, k):
    rng = Random(0)
    for _ in range(25):
        options = {"min_size": rng.choice([1, 1, n // k])}
        if objective.startswith("normalized"):
            options["normalizer"] = rng.choices([1, 2, 3, "1/2"], k=n)
        problem = small(objective, rng, n, k, **options)
        some = list(labelings(n, k, problem.min_size))
        best = rc.solve(problem, "brute").labels
        for labels in [] if best is None else [best.tolist(), best.tolist(), rng.choice(some)]:
            if plain_cost(problem, labels) < math.inf:
                assert_never_closed(problem, labels, rng)
