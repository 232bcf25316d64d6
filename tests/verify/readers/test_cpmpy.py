"""The CPMpy reader, against CPMpy's own solver."""

from fractions import Fraction
from random import Random

import cpmpy as cp
import pytest
from cpmpy.expressions.utils import argval

import rangeclust as rc
from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.formulations import smt
from rangeclust.verify.formulations.decider import Decider
from rangeclust.verify.formulations.readers.built import read_model, solve_model
from rangeclust.verify.formulations.written import constraint_text

LINE = rc.Problem("range-sum", [0, 1, 5, 7], 2)
KINDS = 14


def read(model, x):
    reply = read_model(None, (model, x))
    assert reply.payload, reply.detail
    return reply.payload


def decider_of(formulation):
    return Decider(formulation.system, Fraction(1), "", Deadline())


def random_model(seed):
    rng = Random(seed)
    v, (p, q) = cp.intvar(0, 2, shape=3, name="v"), cp.boolvar(shape=2, name="flag")
    a, b, c = rng.sample(list(v), 3)
    constraints = [
        a + 2 * b != c,
        p.implies(a > b) & (q | (c == 1)),
        cp.Xor([p, ~q, a == b]),
        cp.AllDifferent(v),
        cp.Circuit(v),
        cp.Inverse([a, b], [c, p + q]),
        cp.NoOverlap([a, b], [1, 2]),
        cp.NoOverlap([a, b], [c, 2]),
        cp.Cumulative([a, b, 1], [2, c, 1], demand=[1, 2, 1], capacity=2),
        cp.max(a, b - 1) == abs(c - 2) * p,
        v[a + p] == b,
        a // b == c % 2,
        cp.Table([a, b], [[0, 1], [2, 2], [1, 0]]) | p,
        cp.Regular(v, [("s", 0, "s"), ("s", 1, "t"), ("t", 2, "s"), ("t", 0, "t")], "s", ["t"]),
    ]
    model = cp.Model(constraints[seed % KINDS])
    if seed >= KINDS:
        model += rng.choice(constraints)
    return model, [*v, p, q], rng


def values(expressions):
    return tuple(int(argval(expression)) for expression in expressions)


@pytest.mark.parametrize("seed", range(2 * KINDS))
def test_x_takes_just_the_values_that_cpmpy_lists(seed):
    model, variables, _ = random_model(seed)
    a, b, c, p, q = variables
    x = [*variables, ~p, a == b, 2 * a - c + 1, cp.min(a, c) * q, variables[0] // (b + 1), cp.cpm_array([a, b])[c] == 1]
    formulation = read(model, x)

    listed = set()
    every_variable = cp.sum(variables) >= 0  # CPMpy lists only those that are in a constraint
    cp.Model(model.constraints, every_variable).solveAll(display=lambda: listed.add(values(x)))
    decider, facts = decider_of(formulation), smt.XFacts(formulation.x, formulation.system.variables)
    spelled = [facts.spelled({(i,): value for i, value in enumerate(row)}) for row in sorted(listed)]
    assert not decider.exists(*map(smt.negation, spelled))
    assert all(decider.point(fact) for fact in spelled[::4])


@pytest.mark.parametrize("seed", range(KINDS))
def test_the_optimum_is_cpmpys(seed):
    model, variables, rng = random_model(seed)
    a, b, c, p, _ = variables
    is_gain = seed % 2 == 1
    model.objective(rng.choice([3 * a - 2 * b + 7, cp.max(a, c) - b * p, (a != b) + c]), minimize=not is_gain)
    formulation = read(model, variables)
    assert formulation.system.maximize == is_gain
    sign = -1 if is_gain else 1
    best = Decider(formulation.system, Fraction(sign), "", Deadline()).least_price()
    assert model.solve("ortools", num_workers=1)
    assert sign * best == model.objective_value()


def test_a_float_objective_comes_in_cpmpys_solver():
    x = cp.boolvar(shape=2, name="x")
    solver = cp.SolverLookup.get("ortools", cp.Model(cp.sum(x) == 1))
    solver.maximize(cp.FloatSum([0.1, 2.5], [x[0], ~x[1]], 0.25))
    formulation = read(solver, x)
    assert formulation.system.maximize and formulation.precision
    assert formulation.system.objective.at([1, 0]) == Fraction(0.1) + Fraction(11, 4)
    assert [entry.constant for entry in solve_model(None, (solver, x)).payload[1].entries.values()] == [1, 0]


def test_x_may_hold_arrays_constants_and_variables_of_no_constraint():
    free = cp.intvar(3, 4, shape=(2, 2), name="free")
    formulation = read(cp.Model(), [free[0], free[1] == 3, [1, cp.BoolVal(True)]])
    assert not formulation.system.objective.terms
    facts = smt.XFacts(formulation.x, formulation.system.variables)
    assert decider_of(formulation).exists(facts.spelled({(0, 0): 3, (0, 1): 4, (1, 0): 0, (1, 1): 1}))
    assert not decider_of(formulation).exists(smt.negation(facts.spelled({(2, 0): 1, (2, 1): 1})))


def test_rows_and_variables_have_the_users_names():
    place = cp.intvar(0, 2, shape=2, name="place")
    crowd = cp.sum(place == 0) <= 1
    crowd.set_description("one at home")
    system = read(cp.Model([crowd, [place[0] < place[1]]]), place).system
    rows = [constraint_text(system, constraint) for constraint in system.constraints]
    assert "one at home: [place[0] == 0] + [place[1] == 0] <= 1" in rows
    assert "(place[0]) < (place[1]): place[0] - place[1] <= -1" in rows


def test_what_is_refused_is_named():
    a, b = cp.intvar(0, 2, shape=2, name="v")
    invalid = read_model(None, (cp.Model(a >= 1.5), [a]))
    assert invalid.fault == "invalid-model" and "CPMpy says" in invalid.detail
    partial = read_model(None, (cp.Model(), [a // b]))
    assert partial.fault == "unreadable" and partial.detail.startswith("x[0] is")
    reservoir = read_model(None, (cp.Model(cp.Reservoir([a, b], [1, -1], 0, 1)), [a]))
    assert reservoir.fault == "unreadable" and "of the kind reservoir" in reservoir.detail


def range_sum(problem, tie=False):
    values = [int(value) for value in problem.values]
    x = cp.boolvar(shape=(len(values), problem.k), name="x")
    low, high = (cp.intvar(min(values), max(values), shape=problem.k, name=name) for name in ("low", "high"))
    model = cp.Model(x.sum(axis=1) == 1, x.sum(axis=0) >= 1, minimize=cp.sum(high - low))
    for i, value in enumerate(values):
        model += x[i].implies((low <= value) & (value <= high))
    if tie:
        model += x[0, 0] == x[1, 0]
    return model, x


def test_a_right_model_passes_and_a_wrong_one_is_cited():
    assert rc.check_model(LINE, range_sum).ok
    (failure,) = rc.check_model(LINE, lambda problem: range_sum(problem, tie=True)).failures
    assert any(row.startswith("(x[0,0]) == (x[1,0]):") for _, row in failure.finding.details)
