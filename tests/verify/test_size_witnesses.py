"""The models of formulations/at_size.py have the faults that they claim, by their own solvers and rc.evaluate alone."""

from fractions import Fraction

import pulp
import pytest
from formulations import RIGHT_MODELS
from formulations.at_size import RIGHT_AT_SIZE, WITNESSES, WRONG_AT_SIZE, Fault
from ortools.sat.python import cp_model

import rangeclust as rc

# CBC prints 8 digits. CP-SAT's prices are exact.
CBC_TOLERANCE = 1e-4

# Models with no rule on how clusters are numbered.
CONTROLS = {
    "range-sum": "cpsat_weighted",
    "weighted-range-sum": "cpsat_weighted",
    "range-cut": "cpsat_labelled",
    "max-range": "pulp_pairs",
    "normalized-range-sum": "pulp_over_size",
    "normalized-range-cut": "pulp_any_normalizer",
}


def as_numbered(x, labels):
    """Triples (expression, least, greatest) that put each value in the column of its label."""
    return [(member, int(c == label), int(c == label)) for row, label in zip(x, labels) for c, member in enumerate(row)]


def in_any_numbering(x, labels):
    """Triples that fix the partition, and leave its numbering to the solver."""
    firsts = {label: labels.index(label) for label in labels}
    limits = []
    for column in zip(*x):
        limits += [(member - column[firsts[label]], 0, 0) for member, label in zip(column, labels)]
        limits.append((sum(column[first] for first in firsts.values()), 0, 1))
    return limits


def price(build, problem, labels, fix):
    """The least objective with x fixed, in the problem's units. None if the solver proves that there is none."""
    model, x, *scale = build(problem)
    solve = solve_pulp if isinstance(model, pulp.LpProblem) else solve_cpsat
    objective = solve(model, fix(x, labels))
    if objective is None:
        return None
    return objective / scale[0] if scale else objective


def solve_pulp(model, limits):
    # Left to itself, solve() fails on a repeated name without saying why.
    model.checkDuplicateVars()
    for expression, least, greatest in limits:
        model += pulp.lpSum([expression]) >= least
        model += pulp.lpSum([expression]) <= greatest
    status = model.solve(pulp.COIN_CMD(path=pulp.PULP_CBC_CMD.pulp_cbc_path, msg=False))
    if status == pulp.LpStatusInfeasible:
        return None
    assert status == pulp.LpStatusOptimal
    return model.objective.valueOrDefault()


def solve_cpsat(model, limits):
    for expression, least, greatest in limits:
        model.add(expression >= least)
        model.add(expression <= greatest)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        return None
    assert status == cp_model.OPTIMAL
    return Fraction(round(solver.objective_value))


def fault_shown(build, problem, labels, fix):
    """What the model does wrong with these labels, or None."""
    try:
        priced = price(build, problem, labels, fix)
    except pulp.PulpError as error:
        assert "name" in str(error)
        return Fault.REFUSED
    try:
        cost = rc.evaluate(problem, labels)
    except rc.InputError:
        return None if priced is None else Fault.ADMITTED
    if priced is None:
        return Fault.EXCLUDED
    tolerance = CBC_TOLERANCE if isinstance(priced, float) else 0
    if abs(priced - cost) <= tolerance:
        return None
    return Fault.UNDERPRICED if priced < cost else Fault.OVERPRICED


def fixing(problem):
    """In the weighted sum the numbering is part of the answer."""
    return as_numbered if problem.objective == "weighted-range-sum" else in_any_numbering


@pytest.mark.parametrize("name", WRONG_AT_SIZE)
def test_a_witness_shows_its_fault(name):
    build, _ = WRONG_AT_SIZE[name]
    witness = WITNESSES[name]
    assert 7 < witness.problem.n <= 100
    assert fault_shown(build, witness.problem, witness.labels, fixing(witness.problem)) is witness.fault


@pytest.mark.parametrize("name", WRONG_AT_SIZE)
def test_a_right_model_passes_the_same_witness(name):
    witness = WITNESSES[name]
    build, _ = RIGHT_MODELS[CONTROLS[witness.problem.objective]]
    assert fault_shown(build, witness.problem, witness.labels, as_numbered) is None


@pytest.mark.parametrize(
    ("name", "sibling"),
    [
        ("pulp_count_m_of_n", "pulp_count_m_forty"),
        ("cpsat_lexicographic", "cpsat_sixteen_powers"),
        ("pulp_gaps", "cpsat_fifteen_switches"),
        ("cpsat_ordered_pairs", "cpsat_pair_keys_collide"),
        ("pulp_order_key_base_n", "pulp_order_key_base_ten"),
        ("cpsat_triangles", "cpsat_triangles_in_a_window"),
        ("cpsat_cycles", "cpsat_long_cycles_clipped"),
        ("pulp_labels_in_binary", "pulp_labels_of_three_bits"),
    ],
)
def test_a_right_sibling_passes_the_witness(name, sibling):
    build, _ = RIGHT_AT_SIZE[name]
    witness = WITNESSES[sibling]
    assert fault_shown(build, witness.problem, witness.labels, fixing(witness.problem)) is None
