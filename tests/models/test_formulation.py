"""Each partition, and not just the best, must keep a point at its true cost."""

import math
from dataclasses import replace
from fractions import Fraction

import pytest

import rangeclust as rc
from rangeclust.models.cpsat import CPSAT
from rangeclust.models.formulation import formulate
from rangeclust.models.rounding import to_integers
from rangeclust.models.widths import price_widths
from rangeclust.problems.pieces import nodes_of, pieces_of
from rangeclust.runtime.deadline import Deadline
from support import ALL_OBJECTIVES, instances, labelings, plain_cost


def price(model, labels):
    """The least objective among the points with these labels."""
    program = to_integers(model.program, CPSAT.objective_limit, CPSAT.row_limit)
    assert program.exact
    fixed = [model.x[piece][label].equals(1) for piece, label in zip(model.pieces.of, labels)]
    outcome = CPSAT.run(replace(program, rows=program.rows + fixed), Deadline())
    return math.inf if outcome.point is None else Fraction(outcome.bound) / program.scale


def partitions(problem, pieces):
    """One labeling of each partition: the one whose clusters are in order of first member."""
    order = sorted(range(problem.n), key=lambda i: (pieces.least[pieces.of[i]], pieces.of[i]))
    for labels in labelings(problem.n, problem.k):
        firsts = list(dict.fromkeys(labels[i] for i in order))
        if firsts == sorted(firsts) or not problem.interchangeable:
            yield labels


def require_true_prices(problem, model):
    for labels in partitions(problem, model.pieces):
        assert price(model, labels) == plain_cost(problem, labels), (problem, labels)


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_the_tight_model_prices_every_partition(objective):
    checked = 0
    for problem in instances(objective, 16, seed=1, max_n=5, families="plain,fractional", normalizer="size"):
        model = formulate(problem, nodes_of(problem), Deadline())
        if to_integers(model.program, CPSAT.objective_limit, CPSAT.row_limit).exact:
            require_true_prices(problem, model)
            checked += 1
    assert checked >= 8


@pytest.mark.parametrize("k", [1, 2, 3, 4])
@pytest.mark.parametrize("contract", [nodes_of, pieces_of])
def test_ties_loose_nodes_and_infinite_edges_keep_their_prices(contract, k):
    edges = [(0, 2, math.inf), (1, 2, 3), (3, 0, 1), (3, 4, 2), (1, 4, 0)]
    problem = rc.Problem("range-cut", [0, 4, 4, 9, 11, 20], k, edges=edges)
    require_true_prices(problem, formulate(problem, contract(problem), Deadline()))


@pytest.mark.parametrize("k", [2, 3])
def test_widths_price_every_partition(k):
    problem = rc.Problem("max-range", [7, 0, 3, 3, 10, "25/2"], k)
    model = formulate(problem, nodes_of(problem), Deadline())
    price_widths(model.program)
    assert len(model.program.costs) == 1
    require_true_prices(problem, model)
