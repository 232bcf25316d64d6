"""Specs: the spaces, the verdicts on models and functions, and what is stored."""

import json
import shlex
from collections import namedtuple
from decimal import Decimal
from fractions import Fraction
from itertools import count, permutations, product
from random import Random

import numpy as np
import pulp
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rangeclust as rc
from rangeclust import spaces
from rangeclust.runtime.deadline import Deadline
from rangeclust.testing import assert_model, assert_optimal
from rangeclust.verify.formulations import smt
from rangeclust.verify.formulations.decider import Decider
from rangeclust.verify.formulations.formulation import X
from rangeclust.verify.formulations.system import Affine, System, Variable
from rangeclust.verify.specs.data import from_json, to_json

SPACES = {
    spaces.Partitions(4): 15,
    spaces.Partitions(5, 2): 15,
    spaces.Partitions(5, range(2, 4)): 40,
    spaces.Partitions(2, 3): 0,
    spaces.Partitions(0): 1,
    spaces.Assignments(3, 4): 64,
    spaces.Subsets(5): 32,
    spaces.Orders(4): 24,
    spaces.Tours(5): 24,
    spaces.Tours(5, directed=False): 12,
    spaces.Tours(1): 1,
}


@pytest.mark.parametrize("space", SPACES, ids=str)
def test_a_space_lists_each_solution_once_and_samples_no_other(space):
    listed, rng = list(space), Random(0)
    assert len(listed) == len(set(listed)) == space.count() == SPACES[space]
    assert all(space.normal_form(solution) == solution for solution in listed)
    if len(listed) > 1:
        drawn = [*space.extremes(rng), *(space.sample(rng) for _ in range(50))]
        assert {*drawn, *(space.neighbour(solution, rng) for solution in drawn)} <= set(listed)


def keys(form, n, width):
    return {"vector": [(i,) for i in range(n)], "matrix": list(product(range(n), range(width)))}.get(
        form, list(permutations(range(n), 2))
    )


@pytest.mark.parametrize(
    ("space", "form", "width", "values"),
    [
        (spaces.Partitions(3, 2), "matrix", 2, range(2)),
        (spaces.Partitions(3, 2), "matrix", 3, range(2)),
        (spaces.Partitions(2), "matrix", 2, range(-1, 3)),
        (spaces.Partitions(3, range(1, 4, 2)), "vector", 0, range(-1, 3)),
        (spaces.Partitions(4, 2), "pairs", 0, range(2)),
        (spaces.Assignments(2, 3), "matrix", 3, range(2)),
        (spaces.Assignments(2, 3), "vector", 0, [-1, 0, Fraction(1, 2), 1, 2, 3]),
        (spaces.Subsets(3), "vector", 0, range(-1, 3)),
        (spaces.Orders(3), "matrix", 3, range(2)),
        (spaces.Orders(3), "vector", 0, range(-1, 4)),
        (spaces.Orders(4), "pairs", 0, range(2)),
        (spaces.Tours(4), "pairs", 0, range(2)),
        (spaces.Tours(6, directed=False), "pairs", 0, range(2)),
    ],
    ids=str,
)
def test_z3_and_plain_python_agree_on_what_x_spells(space, form, width, values):
    used = [
        key for key in keys(form, space.n, width) if form != "pairs" or key[0] < key[1] or getattr(space, "directed", 0)
    ]
    variables = tuple(Variable(str(key), ((None, None),), is_integer=False) for key in used)
    x = X(form, {key: Affine({v: Fraction(1)}) for v, key in enumerate(used)})
    encoding = space.encoding(smt.XFacts(x, variables))
    decider = Decider(System(variables, (), Affine()), Fraction(1), encoding.declarations(), Deadline())
    is_no_solution = smt.any_of([encoding.flaw(), encoding.deep_flaw() or "false"])
    points = [list(map(Fraction, point)) for point in product(values, repeat=len(used))] if len(used) < 10 else []
    if not points:  # too many, so the solutions, the near misses and some at random
        rng = Random(0)
        spelled = [encoding.spellings(solution, rng)[0] for solution in space]
        spelled += [spelling for spelling, _ in zip(encoding.near_misses(rng), range(9))]
        points = [[Fraction(spelling[key]) for key in used] for spelling in spelled]
        points += [[Fraction(rng.random() < 0.35) for _ in used] for _ in range(60)]
    met, other = set(), next(iter(space))
    for point in points:
        is_it, solution = encoding.x.spelled(x.at(point)), encoding.decode(x.at(point))
        assert decider.exists(is_it, is_no_solution) == isinstance(solution, str)
        assert decider.exists(is_it, encoding.encodes(other)) == (solution == other)
        if not isinstance(solution, str):
            assert decider.exists(is_it, encoding.encodes(solution))
            met.add(solution)
    assert met == set(space)


def knapsack_gain(items, chosen):
    if sum(items[i][0] for i in chosen) <= 10:
        return sum(items[i][1] for i in chosen)
    return None


def knapsack(items, room=10, sign=1, bonus=0):
    model = pulp.LpProblem(sense=pulp.LpMaximize if sign > 0 else pulp.LpMinimize)
    x = [model.add_variable(f"x{i}", cat="Binary") for i in range(len(items))]
    model += pulp.lpSum(size * take for (size, _), take in zip(items, x)) <= room, "room"
    model += sign * pulp.lpSum(gain * take for (_, gain), take in zip(items, x)) + bonus
    return model, x


def knapsack_spec(**changes):
    arguments = {
        "instances": st.lists(st.tuples(st.integers(1, 9), st.integers(-3, 9)), min_size=1, max_size=6),
        "space": lambda items: spaces.Subsets(len(items)),
        "cost": knapsack_gain,
        "maximize": True,
    }
    return rc.Spec("knapsack", **arguments | changes)


KNAPSACK, ITEMS = knapsack_spec(), [(4, 5), (6, 7), (7, 9), (1, -2)]
BY_REFERENCE = knapsack_spec(cost=None, reference=knapsack)


def kinds(spec, build, items=ITEMS, **options):
    return [failure.finding.kind for failure in rc.check_model(spec.of(items), build, **options).failures]


@pytest.mark.parametrize("spec", [KNAPSACK, BY_REFERENCE], ids=["cost", "reference"])
@pytest.mark.parametrize("items", [ITEMS, ITEMS * 4], ids=["complete", "sampled"])
def test_each_kind_of_fault_is_told_apart_when_maximizing(spec, items):
    assert rc.check_model(spec.of(items), knapsack, time_limit=600).ok
    assert kinds(spec, lambda items: knapsack(items, sign=-1), items[:4]) == []
    assert kinds(spec, lambda items: knapsack(items, room=11), items) == ["admits"]
    assert kinds(spec, lambda items: knapsack(items, room=9), items) == ["excludes"]
    assert kinds(spec, lambda items: knapsack(items, bonus=1), items) == ["undercharges"]
    assert kinds(spec, lambda items: knapsack(items, bonus=-1), items) == ["overcharges"]


def test_a_finding_has_the_users_own_numbers_and_rows():
    (failure,) = rc.check_model(KNAPSACK.of(ITEMS), lambda items: knapsack(items, bonus=-1)).failures
    assert (failure.finding.labels, failure.finding.value, failure.finding.price) == ((0, 1), 12, 11)
    assert "room: " in str(rc.check_model(KNAPSACK.of(ITEMS), lambda items: knapsack(items, room=9)))


@pytest.mark.parametrize("items", [ITEMS, ITEMS * 5], ids=["complete", "sampled"])
def test_optimum_only_lets_a_model_drop_only_what_is_not_optimal(items):
    def without(gain):
        def build(items):
            model, x = knapsack(items)
            model += pulp.lpSum(take for item, take in zip(items, x) if item[1] == gain) == 0
            return model, x

        return build

    assert kinds(KNAPSACK, without(-2), items) == ["excludes"]
    assert rc.check_model(KNAPSACK.of(items), without(-2), optimum_only=True).ok
    assert kinds(KNAPSACK, without(5), items, optimum_only=True) == ["excludes"]
    assert kinds(KNAPSACK, lambda items: knapsack(items, room=11), items, optimum_only=True) == ["admits"]


def test_float_costs_get_an_allowance_that_is_stated():
    report = rc.check_model(KNAPSACK.of([(1, 0.1), (1, 0.2), (1, 0.7)]), knapsack)
    assert (report.ok, "allowance" in report.verdict) == (True, True)
    assert kinds(KNAPSACK, lambda items: knapsack(items, bonus=1e-7), [(1, 0.1), (1, 0.2)]) == ["undercharges"]


def unsorting(items, chosen):
    items.sort()
    return 0


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"cost": lambda items, chosen: 1 / len(chosen)}, "raised ZeroDivisionError"),
        ({"cost": lambda items, chosen: len(chosen) < 2 and 5}, "bool False"),
        ({"cost": lambda items, chosen: float("nan")}, "float nan"),
        ({"cost": lambda items, chosen, calls=count(): next(calls)}, "differs from one call"),  # noqa: B008
        ({"cost": unsorting}, "changes the instance"),
        ({"space": len}, "none of rangeclust.spaces"),
        ({"cost": None, "reference": lambda items: (knapsack(items)[0], [2] * len(items))}, "no solution"),
        ({"cost": None, "reference": lambda items: items[99]}, "IndexError"),
    ],
)
def test_a_faulty_spec_is_never_blamed_on_the_model(changes, cause):
    with pytest.raises(rc.InputError, match=cause) as raised:
        rc.check_model(knapsack_spec(**changes).of(ITEMS), knapsack)
    assert str(ITEMS) in str(raised.value)


def test_an_unbounded_reference_is_the_specs_fault():
    def unbounded(items):
        model, x = knapsack(items)
        model.objective += model.add_variable("free")
        return model, x

    with pytest.raises(rc.InputError, match="unbounded"):
        rc.check_model(knapsack_spec(cost=None, reference=unbounded).of(ITEMS), knapsack)


def test_the_verdict_counts_what_was_allowed_and_a_run_with_nothing_allowed_is_inconclusive():
    assert "9 were feasible and 7 infeasible" in rc.check_model(KNAPSACK.of(ITEMS), knapsack).verdict
    assert "on which they bind" in rc.check_model(KNAPSACK.of([(1, 1)] * 3), knapsack).verdict
    nothing = knapsack_spec(cost=lambda items, chosen: None, instances=[ITEMS])
    report = rc.campaign(nothing, model=lambda items: knapsack(items, room=-1))
    assert (report.ok, report.failures, report.verdict.split(":")[0]) == (False, [], "Inconclusive")


def best(items):
    allowed = (chosen for chosen in spaces.Subsets(len(items)) if knapsack_gain(items, chosen) is not None)
    return set(max(allowed, key=lambda chosen: knapsack_gain(items, chosen)))


def greedy(items):
    chosen = []
    for i in sorted(range(len(items)), key=lambda i: -items[i][1]):
        if items[i][1] > 0 and knapsack_gain(items, [*chosen, i]) is not None:
            chosen.append(i)
    return np.array(chosen, dtype=int)


def test_the_pytest_helpers_take_a_spec_and_hypothesis_shrinks():
    assert_optimal(best, KNAPSACK, cases=30)
    assert_model(knapsack, KNAPSACK, cases=15, jobs=2)
    (failure,) = rc.campaign(KNAPSACK, candidate=greedy, cases=500, fail_fast=True).failures
    assert (failure.finding.kind, failure.shrinking.split()[0]) == ("not-optimal", "shrunk")
    assert (
        3 <= len(failure.problem.data) <= 4
    )  # greedy is right on two items, and a local minimum need not be the least
    with pytest.raises(rc.InputError, match="cannot go with a spec"):
        assert_model(knapsack, KNAPSACK, k=2)


def test_a_candidate_must_be_allowed_and_unbeaten_at_any_size():
    answers = {1: None, 2: [0, 1], 3: [0, 0], 30: [], 31: [0]}
    spec = knapsack_spec(instances=[[(9, 1)] * n for n in answers])
    report = rc.campaign(spec, candidate=lambda items: answers[len(items)])
    assert report.tallies["knapsack"].failed == {
        "candidate: wrongly-infeasible": 1,
        "candidate: invalid-labels": 2,
        "candidate: not-optimal": 1,
    }
    large = knapsack_spec(instances=[ITEMS, [(9, 1)] * 31])
    assert (
        "The other 1 are too large"
        in rc.campaign(large, candidate=lambda items: [0, 1][: 1 + (len(items) < 9)]).verdict
    )
    assert rc.campaign(knapsack_spec(cost=None, reference=knapsack, instances=[ITEMS * 3]), candidate=greedy).failures


PLAIN = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.fractions() | st.text() | st.binary(),
    lambda inner: (
        st.lists(inner)
        | st.tuples(inner, inner)
        | st.frozensets(st.integers())
        | st.dictionaries(st.sampled_from(["a", "$tuple", 1, (1, 2)]), inner)
    ),
    max_leaves=8,
)


@given(PLAIN | st.sampled_from([Decimal("0.10"), range(1, 9, 2), {1, 2}]))
def test_plain_data_is_stored_whole(data):
    again = from_json(json.loads(json.dumps(to_json(data), allow_nan=False)))
    assert (again, type(again)) == (data, type(data))
    assert to_json(again) == to_json(data)


SCRIPT = """
from collections import namedtuple
from hypothesis import strategies as st
import pulp, rangeclust as rc
from rangeclust import spaces
Item = namedtuple("Item", "size")
def spec_of(items):
    return rc.Spec("fit", instances=st.lists(items, min_size=1, max_size=5),
                   space=lambda items: spaces.Subsets(len(items)),
                   cost=lambda items, chosen: 0 if sum(items[i][0] for i in chosen) <= 10 else None)
plain, named = spec_of(st.tuples(st.integers(1, 9))), spec_of(st.builds(Item, st.integers(1, 9)))
def tight(items):
    model = pulp.LpProblem()
    x = {i: model.add_variable(f"x{i}", cat="Binary") for i in range(len(items))}
    model += pulp.lpSum(items[i][0] * x[i] for i in x) <= 9, "room"
    return model, x
"""


@pytest.mark.parametrize(("name", "key"), [("plain", "data"), ("named", "text")])
def test_a_failure_is_saved_and_replayed(name, key, cli, tmp_path):
    (tmp_path / "mine.py").write_text(SCRIPT)
    flags = ["--spec", f"mine:{name}", "--model", "mine:tight", "--fail-fast", "--cases", 200]
    done = cli("verify", *flags, "--json", "--junit", "report.xml")
    (failure,) = json.loads(done.stdout)["failures"]
    assert (done.returncode, key in failure["instance"], "room: " in (tmp_path / "report.xml").read_text()) == (
        1,
        True,
        True,
    )
    replayed = cli(*shlex.split(failure["replay"])[1:])
    assert (replayed.returncode, "ruled out by" in replayed.stdout) == (1, True)
    others = rc.campaign(
        rc.Scope("range-sum"), cases=3, methods=["brute", "fast"], out=tmp_path / "rangeclust-failures"
    )
    assert (others.ok, "belongs to the spec" in others.scope) == (True, True)


def test_data_of_a_test_modules_own_class_reaches_the_function():
    Bag = namedtuple("Bag", "items")
    spec = rc.Spec(
        "bag", instances=[Bag(ITEMS)], space=lambda bag: spaces.Subsets(4), cost=lambda bag, chosen: len(chosen)
    )
    assert rc.campaign(spec, candidate=lambda bag: bag.items[:0]).ok
