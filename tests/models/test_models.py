import math
from fractions import Fraction

import numpy as np
import pytest

import rangeclust as rc
from rangeclust.models import cbc, cpsat, minimize
from rangeclust.models.cbc import CBC, logged_bound
from rangeclust.models.cpsat import CPSAT
from rangeclust.models.formulation import formulate
from rangeclust.models.program import Program, Row, add_up
from rangeclust.models.rounding import Backend, IntegerProgram, Outcome, to_integers
from rangeclust.models.strategies import plain, strengthened
from rangeclust.problems.incumbent import Incumbent
from rangeclust.problems.pieces import nodes_of
from rangeclust.problems.solution import settle
from rangeclust.runtime.deadline import Deadline
from support import ALL_OBJECTIVES, instances, optimum


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
@pytest.mark.parametrize("method", ["cpsat", "cpsat-plain", "milp", "milp-plain"])
def test_models_bracket_the_optimum_and_prove_small_numbers(objective, method):
    for problem in instances(objective, 25, seed=3, max_n=6):
        solution, best = rc.solve(problem, method), optimum(problem)
        assert solution.lower_bound <= best <= (math.inf if solution.value is None else solution.value)
        assert solution.proven or solution.reason == "number range"
    for problem in instances(objective, 10, max_n=5, families="plain", normalizer="size"):
        assert optimum(problem, method) == optimum(problem)


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
@pytest.mark.parametrize("strategy", [plain, strengthened])
def test_coarse_rounding_never_gives_a_false_proof(objective, strategy, monkeypatch):
    monkeypatch.setattr(minimize, "MAX_SOLVES", 2)
    coarse, gaps = Backend(CPSAT.run, objective_limit=6, row_limit=4, count_limit=100), 0
    for problem in instances(objective, 30, max_n=7):
        solution = settle(problem, strategy(problem, Deadline(), coarse), "coarse")
        assert solution.lower_bound <= optimum(problem)
        gaps += solution.status == "feasible"
    assert gaps, "the rounding was too fine to test anything"


@pytest.mark.parametrize("method", ["cpsat", "milp"])
def test_near_ties_past_the_number_range_are_feasible(method):
    problem = rc.Problem("range-sum", [i * 10**30 + i * i for i in range(9)], 4)
    solution = rc.solve(problem, method)
    assert (solution.status, solution.reason) == ("feasible", "number range")
    assert solution.lower_bound < optimum(problem) <= solution.value


@pytest.mark.parametrize("objective", ["range-cut", "max-range"])
def test_milp_runs_the_cbc_of_ortools_where_pulp_has_none(objective, monkeypatch):
    monkeypatch.setattr(cbc, "bundled_cbc", lambda: None)
    for problem in instances(objective, 3, max_n=6, families="plain", without="infeasible"):
        assert optimum(problem, "milp-plain") == optimum(problem)
    impossible = IntegerProgram(["a"], [1], [Row({0: 2}, "==", 1)], {0: 1}, 1, True)
    assert CBC.run(impossible, Deadline()) == Outcome(None, 0, finished=True)


@pytest.mark.parametrize(("unit", "cbc_proves_it"), [(10**5, True), (10**7, False)])
def test_a_size_row_with_huge_counts_gives_no_false_proof(unit, cbc_proves_it):
    """Five nodes stand for contracted pieces of these sizes. With the larger unit, CBC calls this infeasible."""
    counts, least_size = [unit + more for more in (4, 2, 5, 1, 2)], 2 * unit + 7
    problem = rc.Problem("range-sum", [1, 4, 20, 23, 28], 2)
    model = formulate(problem, nodes_of(problem), Deadline())
    for members in zip(*model.x):
        model.program.require(add_up(count * member for count, member in zip(counts, members)) >= least_size)
    assert minimize.minimize(model, CPSAT, Incumbent(problem)) == (30, None)
    assert minimize.minimize(model, CBC, Incumbent(problem)) == ((30, None) if cbc_proves_it else (0, "number range"))


def test_cpsat_is_right_on_the_model_that_its_presolve_gets_wrong():
    row = Row({v: -(10**9 + a) for v, a in enumerate([12, 22, 10, 22, 25, 19])}, "<=", -(2 * 10**9 + 35))
    program = IntegerProgram(list("abcdef"), [1] * 6, [row], dict(enumerate([3, 4, 29, 15, 10, 5])), 1, True)
    assert cpsat.run(program, Deadline()).bound == 9


@pytest.mark.parametrize("backend", [CPSAT, CBC])
@pytest.mark.parametrize("costs", [1, 2])
def test_no_large_coefficient_reaches_a_solver(backend, costs):
    program = Program(Deadline(), ["a", "b"], [], [{0: Fraction(2**70 + 1), 1: Fraction(2**70, 3)}] * costs)
    integers = to_integers(program, backend.objective_limit, backend.row_limit)
    assert not integers.exact
    assert sum(integers.objective.values()) <= backend.objective_limit
    assert all(sum(row.terms.values()) <= backend.row_limit for row in integers.rows)


@pytest.mark.parametrize(
    ("report", "bound"),
    [("Lower bound:   12.001\n", 12), ("Lower bound: 12.5\n", 13), ("Lower bound: -3.0\n", 0), ("", 0)],
)
def test_the_logged_bound_errs_low(report, bound):
    assert logged_bound(report) == bound


@pytest.mark.parametrize(
    "lie", [lambda o: Outcome(o.point, o.bound + 1, True), lambda o: Outcome([0] * len(o.point), 0, True)]
)
def test_a_lying_solver_is_an_error(lie):
    liar = Backend(lambda program, deadline: lie(CPSAT.run(program, deadline)), 10**6, 10**6, 10**6)
    with pytest.raises(rc.SolverError):
        plain(rc.Problem("range-sum", [0, 1, 5]), Deadline(), liar)


def test_excluding_rounded_optima_proves_float_data(monkeypatch):
    problem = rc.Problem("range-sum", np.random.default_rng(0).normal(size=8), 3)
    assert optimum(problem, "milp") == optimum(problem)
    monkeypatch.setattr(minimize, "MAX_SOLVES", 1)
    assert rc.solve(problem, "milp").status == "feasible"
