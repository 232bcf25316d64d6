"""Corners of the model check in which a wrong model could pass, or a right one be blamed."""

import runpy
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pulp
import pytest
from hypothesis import strategies as st

import rangeclust as rc
from rangeclust import spaces
from support import ROOT

bin_packing, graph_colouring, tour = (
    SimpleNamespace(**runpy.run_path(ROOT / "examples" / "specs" / f"{name}.py"))
    for name in ("bin_packing", "graph_colouring", "tour")
)


class Item:
    def __init__(self, size):
        self.size = size


def free_choice(n, objective=lambda x: 0):
    model = pulp.LpProblem()
    x = [model.add_variable(f"x{i}", cat="Binary") for i in range(n)]
    model += pulp.lpSum(objective(x))
    return model, x


def test_instances_that_print_alike_are_not_taken_for_repeats():
    spec = rc.Spec(
        "fit",
        instances=st.lists(st.builds(Item, st.integers(1, 9)), min_size=2, max_size=2),
        space=lambda items: spaces.Subsets(2),
        cost=lambda items, chosen: 0 if sum(items[i].size for i in chosen) <= 10 else None,
    )
    assert rc.campaign(spec, model=lambda items: free_choice(2), cases=20, fail_fast=True).failures


def test_an_instance_that_caches_what_is_read_of_it_is_not_changed():
    spec = rc.Spec("none", space=lambda g: spaces.Subsets(len(g)), cost=lambda g, chosen: len(g.edges) * len(chosen))
    assert rc.check_model(spec.of(nx.path_graph(3)), lambda g: free_choice(3, lambda x: [2 * take for take in x])).ok


def test_a_number_that_stands_for_no_limit_excuses_no_error():
    spec = rc.Spec("count", space=lambda data: spaces.Subsets(2), cost=lambda data, chosen: len(chosen))
    assert rc.check_model(spec.of({"limit": 2**63 - 1}), lambda data: free_choice(2, lambda x: x * 2)).failures


@pytest.mark.parametrize("numbers", [[0.1, 0.2, -0.3], np.array([0.1, 0.2, 0.7], np.float32)], ids=["zero", "float32"])
def test_a_sum_of_floats_is_no_fault_of_the_model(numbers):
    spec = rc.Spec("sum", space=lambda data: spaces.Subsets(3), cost=lambda data, chosen: sum(data[i] for i in chosen))
    assert rc.check_model(
        spec.of(numbers), lambda data: free_choice(3, lambda x: map(lambda a, b: float(a) * b, data, x))
    ).ok


def test_what_is_left_of_a_difference_of_floats_is_no_fault_of_a_function():
    def imbalance(numbers, chosen):
        return abs(sum(number if i in chosen else -number for i, number in enumerate(numbers)))

    spec = rc.Spec(
        "halves", instances=[[0.1, 0.2, 0.3, 0.3, 0.2, 0.1]], space=lambda data: spaces.Subsets(6), cost=imbalance
    )
    assert imbalance(spec.instances[0], (0, 1, 2)) > 0
    assert rc.campaign(spec, candidate=lambda numbers: [0, 1, 2]).ok
    assert rc.campaign(spec, candidate=lambda numbers: [10**400]).failures


def too_roomy(sizes):
    """Its bins hold 11, and the fullest comes first."""
    model, x = bin_packing.right(sizes)
    for b in range(len(sizes)):
        row = model.get_constraint_by_name(f"capacity_{b}")
        row.addInPlace(-model.variablesDict()[f"used_{b}"])
    return model, x


def test_a_given_solution_is_sought_in_every_numbering():
    sizes = [1, 2, 3, 5, 6, 4, 7, 8]
    report = rc.check_model(bin_packing.spec.of(sizes), too_roomy, solutions=[[[0], [1], [2], [3, 4], [5], [6], [7]]])
    assert [failure.finding.labels for failure in report.failures] == [((0,), (1,), (2,), (3, 4), (5,), (6,), (7,))]


def test_the_models_own_optimum_is_judged_in_its_own_numbering():
    assert rc.check_model(bin_packing.spec.of([2, 3, 5, 6, 4, 7, 8, 9]), too_roomy, optimum_only=True).failures


def test_a_point_with_an_empty_cluster_is_no_optimum():
    def all_in_one(problem):
        model = pulp.LpProblem()
        model += model.add_variable("range", 5, 5)
        return model, [[1, 0]] * 3

    problem = rc.Problem("range-cut", [0, 2, 5], 2, edges=[(0, 1, 9), (1, 2, 9)])
    assert rc.check_model(problem, all_in_one, optimum_only=True, allow_empty=True).failures


def test_a_constant_objective_takes_its_sign_from_a_solution_that_is_allowed():
    def only_one(data):
        model, x = free_choice(5, lambda x: -5)
        model += pulp.lpSum(x) == 2
        model += x[0] + x[3] == 2
        return model, x

    spec = rc.Spec(
        "one",
        space=lambda data: spaces.Subsets(5),
        cost=lambda data, chosen: 5 if chosen == (0, 3) else None,
        maximize=True,
    )
    assert rc.check_model(spec.of(None), only_one).ok


@pytest.mark.parametrize("example", [bin_packing, graph_colouring, tour], ids=lambda example: example.spec.name)
def test_the_examples_wrong_model_is_caught_and_its_right_one_passes_there(example):
    (failure, *_) = rc.campaign(example.spec, model=example.wrong, cases=100, fail_fast=True).failures
    assert rc.check_model(failure.problem, example.right).ok


def test_a_campaign_with_no_time_still_tries_some_instances_and_counts_the_rest(monkeypatch):
    monkeypatch.setattr("rangeclust.verify.campaigns.planners.specs.DEFAULT_SECONDS", 0)
    spec = rc.Spec(
        "one", instances=st.integers(), space=lambda data: spaces.Subsets(1), cost=lambda data, chosen: len(chosen)
    )
    report = rc.campaign(spec, candidate=lambda data: [])
    assert (report.cases, report.untried > 140, "left untried" in report.verdict) == (30, True, True)
