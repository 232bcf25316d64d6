"""The CP-SAT reader, against CP-SAT's own list of a model's solutions."""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from formulations import RIGHT_MODELS
from ortools.sat.python import cp_model

import rangeclust as rc
from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.formulations import smt
from rangeclust.verify.formulations.decider import Decider, price_is
from rangeclust.verify.formulations.readers.cpsat import CpSatReader
from rangeclust.verify.formulations.system import Affine

LINE = rc.Problem("range-cut", [0, 1, 5, 7], 2, edges=[(1, 2, 1)])


def random_cpsat_model(seed):
    rng = Random(seed)
    model = cp_model.CpModel()
    a, b, c = (model.new_int_var(-2, 2, name) for name in "abc")
    p, q = model.new_bool_var("p"), model.new_bool_var("q")
    divisor = model.new_int_var(*rng.choice([(1, 3), (-3, -1)]), "d")
    adders = [
        lambda: model.add(a + 2 * b != c),
        lambda: model.add_bool_or(p, ~q),
        lambda: model.add_bool_and(~p, q),
        lambda: model.add_bool_xor(p, ~q),
        lambda: model.add_exactly_one(~p, ~q),
        lambda: model.add_at_most_one(p, q),
        lambda: model.add_min_equality(a, [b, c + 1]),
        lambda: model.add_abs_equality(a, b - c),
        lambda: model.add_multiplication_equality(a, [b, c, p]),
        lambda: model.add_division_equality(a, b + c, divisor),
        lambda: model.add_modulo_equality(a, b + c, 2),
        lambda: model.add_element(a, [b, 2, c], -c),
        lambda: model.add_all_different(a, b, c + 1),
        lambda: model.add_forbidden_assignments([a, p], [(0, 1), (1, 0)]),
        lambda: model.add_allowed_assignments([a, b], [(0, 1), (2, -2), (1, 1)]),
        lambda: model.add(a >= b).only_enforce_if(p, ~q),
    ]
    for add in [adders[seed], rng.choice(adders)]:
        add()
    return model, [a, b, c, p, q, divisor]


@pytest.mark.parametrize("seed", range(16))
def test_cpsat_constraints_mean_what_cpsat_takes_them_to(seed):
    """CP-SAT lists the points. Our plain reading must admit just those, and Z3 must find the same extremes."""
    model, variables = random_cpsat_model(seed)
    listed = set()

    class Collect(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            listed.add(tuple(map(self.value, variables)))

    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions = True
    solver.solve(model, Collect())
    system = CpSatReader(model).system()
    boxes = [range(int(variable.domain[0][0]), int(variable.domain[0][1]) + 1) for variable in system.variables]
    assert {point for point in product(*boxes) if not system.broken_at(list(map(Fraction, point)))} == listed

    system = replace(system, objective=Affine({v: Fraction(10**v) for v in range(6)}))  # each point has its own price
    decider = Decider(system, Fraction(1), "", Deadline())
    prices = [system.objective.at(point) for point in listed]
    assert not decider.exists(*(f"(not (= price {smt.number(price)}))" for price in prices))
    assert all(decider.exists(price_is("=", price)) for price in prices[::200])


def test_what_cannot_be_read_is_refused_by_name():
    def with_a_circuit(problem):
        model, x, *scale = RIGHT_MODELS["cpsat_enforced"][0](problem)
        model.add_circuit([(0, 1, x[0][0]), (1, 0, x[1][0])])
        return model, x, *scale

    with pytest.raises(rc.InputError, match="circuit"):
        rc.check_model(LINE, with_a_circuit)
