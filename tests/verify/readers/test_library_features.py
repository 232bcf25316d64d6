"""What only one library has: its containers, its corner cases, and the kinds of constraint that are refused."""

import math
from fractions import Fraction

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression
from pyomo.gdp import Disjunction
from pyomo.mpec import Complementarity, complements

import rangeclust as rc
from dialects import Gurobi, MathOpt, Pulp, Pyomo, Pywraplp, Scip, exact_optimum, run_the_manuals_example
from rangeclust.verify.formulations.formulation import InvalidModel, Pairs
from rangeclust.verify.formulations.readers.built import read_model
from rangeclust.verify.formulations.readers.table import reader_for


def small(dialect):
    library = dialect()
    return library, library.variable("u", -2, 3, False), library.variable("v", 1, 4, False)


def read(library):
    return reader_for(library.model).system()


def pyomo_matrix():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(3), range(3), domain=pyo.Binary)
    return model, model.x


def gurobi_matrix(make):
    model = Gurobi().model
    return model, make(model)


def scip_matrix():
    model = Scip().model
    return model, model.addMatrixVar((3, 3), vtype="B")


@pytest.mark.parametrize(
    "build",
    [
        pyomo_matrix,
        scip_matrix,
        lambda: gurobi_matrix(lambda model: model.addVars(3, 3, vtype="B")),
        lambda: gurobi_matrix(lambda model: model.addMVar((3, 3), vtype="B")),
        lambda: gurobi_matrix(lambda model: 1 - model.addMVar((3, 3), vtype="B")),
    ],
)
def test_a_librarys_own_matrix_is_an_x(build):
    model, matrix = build()
    for given, count in (matrix, 9), (Pairs(matrix), 6):
        formulation = read_model(None, (model, given)).payload
        assert len(formulation.x.entries) == count
        ((v, _),) = formulation.x.entries[1, 2].terms.items()
        assert formulation.system.variables[v].is_binary
        assert len({tuple(entry.terms) for entry in formulation.x.entries.values()}) == count


def _set(model, name, component):
    model.add_component(name, component)


def _scip_plugin(name):
    return getattr(pytest.importorskip("pyscipopt"), name)()


REFUSED = [
    (Pyomo, "Disjunct", lambda m, u, v: _set(m, "either", Disjunction(expr=[[u <= 0], [v <= 2]]))),
    (Pyomo, "LogicalConstraint 'rule'", lambda m, u, v: _set(m, "rule", pyo.LogicalConstraint(expr=pyo.land(True)))),
    (Pyomo, "Complementarity", lambda m, u, v: _set(m, "c", Complementarity(expr=complements(u >= 0, v >= 2)))),
    (Pyomo, "several active", lambda m, u, v: _set(m, "aims", pyo.Objective([0, 1], rule=lambda m, i: u))),
    (Pyomo, "'exp'", lambda m, u, v: _set(m, "row", pyo.Constraint(expr=pyo.exp(u) <= 2))),
    (Pyomo, "'div'", lambda m, u, v: _set(m, "row", pyo.Constraint(expr=u / v <= 2))),
    (Pyomo, "Expr_if", lambda m, u, v: _set(m, "row", pyo.Constraint(expr=pyo.Expr_if(u >= 0, u, v) <= 2))),
    (Pyomo, "sosno", lambda m, u, v: _set(m, "sosno", pyo.Suffix(direction=pyo.Suffix.EXPORT))),
    (Gurobi, "several objectives", lambda m, u, v: m.setObjectiveN(u + 0, 0)),
    (Gurobi, "scenarios", lambda m, u, v: m.setAttr("NumScenarios", 2)),
    (Gurobi, "piecewise", lambda m, u, v: m.setPWLObj(u, [0, 1, 2], [0, 2, 1])),
    (Gurobi, "'bend' of the kind PWL", lambda m, u, v: m.addGenConstrPWL(u, v, [0, 1], [1, 2], "bend")),
    (Gurobi, "NORM", lambda m, u, v: m.addGenConstrNorm(v, [u], 2)),
    (Gurobi, "nonlinear constraint", lambda m, u, v: m.addNLConstr(u / v, "<", 1)),
    (Gurobi, "nonlinear objective", lambda m, u, v: m.setNLObj(u / v)),
    (Gurobi, "callback", lambda m, u, v: m.setParam("LazyConstraints", 1)),
    (Gurobi, "user cut 'cut'", lambda m, u, v: m.addConstr(u <= 1, "cut").setAttr("Lazy", -1)),
    (Gurobi, "equal weights", lambda m, u, v: m.addSOS(2, [u, v], [1, 1])),
    (Scip, "cardinality", lambda m, u, v: m.addConsCardinality([u, v], 1)),
    (Scip, "disjunction", lambda m, u, v: m.addConsDisjunction([u <= 0, v <= 2])),
    (Scip, "'exp'", lambda m, u, v: m.addCons(u.exp() <= 2)),
    (Scip, "power of -1", lambda m, u, v: m.addCons(u / v <= 2)),
    (Scip, "no binary variable", lambda m, u, v: m.addConsIndicator(u <= 0)),
    (Scip, "check=False", lambda m, u, v: m.addCons(u <= 0, check=False)),
    (Scip, "modifiable", lambda m, u, v: m.addCons(u <= 0, modifiable=True)),
    (Scip, "handler 'tours'", lambda m, u, v: m.includeConshdlr(_scip_plugin("Conshdlr"), "tours", "")),
    (Scip, "pricer 'columns'", lambda m, u, v: m.includePricer(_scip_plugin("Pricer"), "columns", "")),
    (MathOpt, "auxiliary objectives", lambda m, u, v: m.add_maximization_objective(u, priority=1)),
]


@pytest.mark.parametrize(("dialect", "words", "change"), REFUSED, ids=[f"{d.__name__}-{w}" for d, w, _ in REFUSED])
def test_what_is_not_read_is_refused_by_name(dialect, words, change):
    library, u, v = small(dialect)
    change(library.model, u, v)
    with pytest.raises(rc.InputError, match=words):
        read(library)


def test_pyomo_min_max_abs_and_higher_products():
    library, u, v = small(Pyomo)
    p, q = (library.variable(name, 0, 1, True) for name in "pq")
    library.aim(abs(u - 1) / 2 - MaxExpression((u, v)) + 3 * MinExpression((u, -v)) - p * q * u, maximize=True)
    grid = [(u, v, p) for u in range(-2, 4) for v in range(1, 5) for p in (0, 1)]  # it bends at whole numbers only
    assert exact_optimum(read(library)) == max(abs(u - 1) / 2 - max(u, v) + 3 * min(u, -v) - p * u for u, v, p in grid)


def test_pyomo_disjunctions_are_read_once_they_are_transformed():
    library, u, v = small(Pyomo)
    library.model.either = Disjunction(expr=[[u <= 0], [v <= 2]])
    library.aim(u + v, maximize=True)
    pyo.TransformationFactory("gdp.bigm").apply_to(library.model)
    assert exact_optimum(read(library)) == 5


def test_pyomo_moves_a_constant_in_floats_as_it_does_for_its_solver():
    library = Pyomo()
    whole = library.variable("whole", 0, 5, True)
    library.add(whole + 0.1 >= 1.1, "row")
    library.aim(whole, maximize=False)
    assert exact_optimum(read(library)) == library.optimum() == 1


def test_pyomo_domains():
    library, u, _ = small(Pyomo)
    library.aim(u, maximize=False)
    u.domain = pyo.PositiveIntegers
    assert exact_optimum(read(library)) == 1
    u.domain = pyo.RangeSet(0, 6, 2)
    with pytest.raises(rc.InputError, match="domain"):
        read(library)


def test_what_a_library_would_not_solve_is_invalid():
    library, u, _ = small(Pyomo)
    library.model.unset = pyo.Param(mutable=True)
    library.add(library.model.unset * u <= 1, "row")
    with pytest.raises(InvalidModel, match="row row"):
        read(library)
    library, u, v = small(MathOpt)
    library.model.add_indicator_constraint(indicator=u, implied_constraint=v <= 2)
    with pytest.raises(InvalidModel, match="not binary"):
        read(library)
    library, u, v = small(MathOpt)
    u.lower_bound = 9
    with pytest.raises(InvalidModel, match="above its upper bound"):
        read(library)


@pytest.mark.parametrize("dialect", [Gurobi, Scip])
def test_1e20_is_infinite(dialect):
    library = dialect()
    u = library.variable("u", -1e20, 1e20, False)
    library.add(u <= 1e20, "row")
    library.aim(u + 0, maximize=True)
    assert exact_optimum(read(library)) == math.inf


def test_glop_ignores_that_a_variable_is_an_integer():
    library = Pywraplp("GLOP")
    library.aim(library.variable("u", 0, 2.5, True), maximize=True)
    assert exact_optimum(read(library)) == library.optimum() == Fraction(5, 2)


def test_an_sos_can_stand_for_a_row():
    def build(problem, has_sos=True):
        library = Pulp()
        x = np.array([[library.variable(f"x_{i}_{c}", 0, 1, True) for c in range(2)] for i in range(2)])
        for i in range(2):
            library.add(sum(x[i]) >= 1, f"somewhere_{i}")
            library.add(sum(x[:, i]) >= 1, f"used_{i}")
        library.add(x[1, 0] + x[1, 1] <= 1, "once")
        if has_sos:
            library.sos(1, {x[0, 0]: 1, x[0, 1]: 2})
        return library.model, x

    problem = rc.Problem("range-sum", [0, 1], 2)
    assert rc.check_model(problem, build).ok
    assert not rc.check_model(problem, lambda problem: build(problem, has_sos=False)).ok


def test_the_manuals_gurobi_example():
    Gurobi()  # which skips the test if there is no licence
    run_the_manuals_example("gurobipy")
