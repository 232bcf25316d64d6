"""One way to write a model in each integer programming library, and the checks that every reader must pass.

Each library is imported where it is used, since python-mip cannot share a process with OR-Tools.
"""

import math
import re
import tempfile
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

import rangeclust as rc
from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.formulations.decider import Decider
from rangeclust.verify.formulations.readers.library import NotSolved
from rangeclust.verify.formulations.readers.table import reader_for
from support import ROOT

LINE = rc.Problem("range-sum", [0, 1, 5, 7], 2)


class Dialect:
    """`optimum` asks the library's solver, with no code of ours. `extras` add what the library has beside rows."""

    has_solver = True
    has_products = False

    def between(self, name, expression, low, high):
        self.add(expression >= low, f"{name}_low")
        self.add(expression <= high, f"{name}_high")

    def extras(self, a, b, c, p, q, r):
        return []


class Pulp(Dialect):
    def __init__(self):
        import pulp

        self.pulp, self.model = pulp, pulp.LpProblem("model")
        self.has_solver = self.is_3 = hasattr(pulp, "PULP_CBC_CMD")

    def variable(self, name, low, high, is_integer):
        return self.model.add_variable(name, low, high, "Integer" if is_integer else "Continuous")

    def add(self, row, name):
        self.model.addConstraint(row, name)

    def aim(self, expression, maximize):
        self.model.setObjective(expression)
        self.model.sense = self.pulp.LpMaximize if maximize else self.pulp.LpMinimize

    def sos(self, width, members):
        self.has_solver = False
        if self.is_3:
            (self.model.sos1 if width == 1 else self.model.sos2)["set"] = members
        else:
            kinds = self.pulp._rustcore.SosKind
            self.model.add_sos_group(kinds.Sos1 if width == 1 else kinds.Sos2, "set", members)

    def extras(self, a, b, c, p, q, r):
        sos1, sos2 = {a: 1, c: 2, p: 3}, {a: 3, c: 1, p: 2, b: 4}
        return [lambda: self.sos(1, sos1), lambda: self.sos(2, sos2), lambda: self.add(a >= b, "plain")]

    def optimum(self):
        """SCIP reads PuLP's file, since PuLP 4 has no solver. The file lacks the objective's constant."""
        scip = Scip()
        with tempfile.TemporaryDirectory() as folder:
            self.model.writeLP(f"{folder}/model.lp")
            scip.model.readProblem(f"{folder}/model.lp")
        optimum = scip.optimum()
        return None if optimum is None else optimum + self.model.objective.constant


class Pyomo(Dialect):
    has_solver = False
    has_products = True

    def __init__(self):
        import pyomo.environ as pyo

        self.pyo, self.model = pyo, pyo.ConcreteModel()

    def variable(self, name, low, high, is_integer):
        domain = self.pyo.Integers if is_integer else self.pyo.Reals
        self.model.add_component(name, self.pyo.Var(bounds=(low, high), domain=domain))
        return self.model.component(name)

    def add(self, row, name):
        self.model.add_component(name, self.pyo.Constraint(expr=row))

    def between(self, name, expression, low, high):
        self.add((low, expression, high), name)

    def aim(self, expression, maximize):
        self.model.aim = self.pyo.Objective(expr=expression, sense=self.pyo.maximize if maximize else self.pyo.minimize)

    def extras(self, a, b, c, p, q, r):
        pyo, model = self.pyo, self.model

        def with_a_parameter():
            model.weight = pyo.Param(initialize=1, mutable=True)
            model.named = pyo.Expression(expr=model.weight * a + b)
            self.add(model.named <= model.weight - 4, "uses_named")
            model.weight = 3

        def switched_off():
            model.part = pyo.Block()
            model.part.never = pyo.Constraint(expr=a >= 99)
            model.part.deactivate()
            self.add(b >= 99, "never")
            model.never.deactivate()

        def sos(width):
            model.ordered = pyo.SOSConstraint(rule=lambda _: ([a, c, p, b], [3, 1, 2, 4]), sos=width)

        return [with_a_parameter, switched_off, lambda: b.fix(1), lambda: sos(1), lambda: sos(2)]

    def optimum(self):
        """By Gurobi: Pyomo 6.11's scip_direct gets other optima where a range row has a constant."""
        gurobi, solver = Gurobi(), self.pyo.SolverFactory("gurobi_persistent")
        solver.set_instance(self.model)
        gurobi.model = solver._solver_model
        gurobi.model.Params.OutputFlag = 0
        return gurobi.optimum()


class Gurobi(Dialect):
    has_products = True

    def __init__(self):
        self.gp = pytest.importorskip("gurobipy")
        try:
            self.model = self.gp.Model(env=self.gp.Env(params={"OutputFlag": 0}))
        except self.gp.GurobiError as error:  # the licence that comes with the package runs out
            pytest.skip(str(error))

    def variable(self, name, low, high, is_integer):
        low, high = -math.inf if low is None else low, math.inf if high is None else high
        return self.model.addVar(low, high, vtype="I" if is_integer else "C", name=name)

    def add(self, row, name):
        self.model.addConstr(row, name)

    def between(self, name, expression, low, high):
        self.model.addRange(expression, low, high, name)

    def aim(self, expression, maximize):
        self.model.setObjective(expression, -1 if maximize else 1)

    def extras(self, a, b, c, p, q, r):
        gp, model = self.gp, self.model

        def semi(kind):
            amount = model.addVar(2.5, 4, vtype=kind)
            self.add(c + 1 == amount, "semi")
            self.add(amount <= 2.75, "small")

        def lazy():
            model.addConstr(a + b <= -1).Lazy = 1

        return [
            lambda: self.add((p == 1) >> (a + c <= -1), "on"),
            lambda: self.add((q == 0) >> (a - b == 2), "off"),
            lambda: model.addGenConstrIndicator(c, True, a + 1 >= 2),  # which makes c binary
            lambda: self.add(c == gp.max_(a, b, constant=0.5), "max"),
            lambda: self.add(c == gp.max_(a, b), "max"),
            lambda: self.add(c == gp.min_(a, b, constant=-0.5), "min"),
            lambda: self.add(c == gp.min_(a, b), "min"),
            lambda: self.add(c == gp.abs_(a), "abs"),
            lambda: self.add(r == gp.and_(p, q), "and"),
            lambda: self.add(a == gp.or_(p, q), "or"),
            lambda: model.addSOS(1, [a, c, p], [1, 2, 3]),
            lambda: model.addSOS(2, [a, c, p, b], [3, 1, 2, 4]),
            lambda: semi("S"),
            lambda: semi("N"),
            lazy,
        ]

    def optimum(self):
        self.model.Params.MIPGap = 0
        self.model.Params.Presolve = 0  # that of 14.0.0 loses the optimum of seed 37, which has an abs
        self.model.optimize()
        return self.model.ObjVal if self.model.SolCount else None


class Scip(Dialect):
    has_products = True

    def __init__(self):
        self.model = pytest.importorskip("pyscipopt").Model()
        self.model.hideOutput()

    def variable(self, name, low, high, is_integer):
        return self.model.addVar(name, "B" if (low, high) == (0, 1) else "I" if is_integer else "C", low, high)

    def add(self, row, name):
        self.model.addCons(row, name)

    def between(self, name, expression, low, high):
        self.add(low <= (expression <= high), name)

    def aim(self, expression, maximize):
        if expression.degree() > 1:  # SCIP's objective must be linear
            stand_in = self.variable("objective", None, None, False)
            self.add(stand_in == expression, "is_objective")
            expression = stand_in
        self.model.setObjective(expression, "maximize" if maximize else "minimize")

    def extras(self, a, b, c, p, q, r):
        model = self.model
        return [
            lambda: model.addConsIndicator(a + c <= -1, p),
            lambda: model.addConsIndicator(a - b >= 2, q, activeone=False),
            lambda: model.addConsSOS1([a, c, p]),
            lambda: model.addConsSOS2([a, c, p, b], [3, 1, 2, 4]),
            lambda: model.addConsAnd([p, q], r),
            lambda: model.addConsOr([p, q], r),
            lambda: model.addConsXor([p, q, r], True),
            lambda: model.addConsXor([p, q], False),
            lambda: model.addConsKnapsack([p, q, r], [2, 3, 4], 5),
            lambda: model.addConsLogicor([p, q]),
            lambda: self.add(2 * abs(a - c + 1) + 3 <= 4 + p, "abs"),
            lambda: self.add(p * q * c + r**2 >= 1.5, "cubic"),
        ]

    def optimum(self):
        self.model.optimize()
        return self.model.getObjVal() if self.model.getStatus() == "optimal" else None


class PythonMip(Dialect):
    def __init__(self):
        import mip

        self.mip, self.model = mip, mip.Model(solver_name="CBC")
        self.model.verbose = 0

    def variable(self, name, low, high, is_integer):
        low, high = -math.inf if low is None else low, math.inf if high is None else high
        return self.model.add_var(name, low, high, var_type="I" if is_integer else "C")

    def add(self, row, name):
        self.model.add_constr(row, name)

    def aim(self, expression, maximize):
        self.model.objective = (self.mip.maximize if maximize else self.mip.minimize)(expression)

    def optimum(self):
        return self.model.objective_value if self.model.optimize() == self.mip.OptimizationStatus.OPTIMAL else None


class Pywraplp(Dialect):
    def __init__(self, solver="SCIP"):
        from ortools.linear_solver import pywraplp

        self.model = pywraplp.Solver.CreateSolver(solver)

    def variable(self, name, low, high, is_integer):
        return self.model.Var(-math.inf if low is None else low, math.inf if high is None else high, is_integer, name)

    def add(self, row, name):
        self.model.Add(row, name)

    def aim(self, expression, maximize):
        (self.model.Maximize if maximize else self.model.Minimize)(expression)

    def optimum(self):
        return self.model.Objective().Value() if self.model.Solve() == self.model.OPTIMAL else None


class ModelBuilder(Dialect):
    def __init__(self):
        from ortools.linear_solver.python import model_builder

        self.library, self.model = model_builder, model_builder.Model()

    def variable(self, name, low, high, is_integer):
        low, high = -math.inf if low is None else low, math.inf if high is None else high
        return self.model.new_var(low, high, is_integer, name)

    def add(self, row, name):
        self.model.add(row, name)

    def between(self, name, expression, low, high):
        self.model.add_linear_constraint(expression, low, high, name)

    def aim(self, expression, maximize):
        (self.model.maximize if maximize else self.model.minimize)(expression)

    def extras(self, a, b, c, p, q, r):
        add = self.model.add_enforced
        return [lambda: add(a + c <= -1, p, True), lambda: add(a - b == 2, q, False)]

    def optimum(self):
        solver = self.library.Solver("scip")
        return solver.objective_value if solver.solve(self.model) == self.library.SolveStatus.OPTIMAL else None


class MathOpt(Dialect):
    has_products = True

    def __init__(self):
        from ortools.math_opt.python import mathopt

        self.mathopt, self.model = mathopt, mathopt.Model()
        self.model.delete_variable(self.model.add_variable())  # so that ids and places differ

    def variable(self, name, low, high, is_integer):
        low, high = -math.inf if low is None else low, math.inf if high is None else high
        return self.model.add_variable(lb=low, ub=high, is_integer=is_integer, name=name)

    def add(self, row, name):
        try:
            self.model.add_linear_constraint(row, name=name)
        except TypeError:
            self.model.add_quadratic_constraint(row, name=name)

    def between(self, name, expression, low, high):
        self.model.add_linear_constraint(expr=expression, lb=low, ub=high, name=name)

    def aim(self, expression, maximize):
        self.model.set_objective(expression, is_maximize=maximize)

    def extras(self, a, b, c, p, q, r):
        add = self.model.add_indicator_constraint
        return [
            lambda: add(indicator=p, implied_constraint=a + c <= -1),
            lambda: add(indicator=q, activate_on_zero=True, implied_constraint=a - b >= 2),
        ]

    def optimum(self):
        result = self.mathopt.solve(self.model, self.mathopt.SolverType.GSCIP)
        return result.objective_value() if result.has_primal_feasible_solution() else None


def random_model(dialect, seed):
    """Each extra comes in turn, in a model that is loose enough for it to matter."""
    rng, library = Random(seed), dialect()
    a, b = (library.variable(name, -2, 3, True) for name in "ab")
    c = library.variable("c", -1.5, 2.5, False)
    p, q, r = (library.variable(name, 0, 1, True) for name in "pqr")
    free = library.variable("slack", None, None, False)

    def some_sum():
        return sum(rng.choice([-3, -2, -0.5, 1, 1.25, 3]) * v for v in (a, b, c, p, q, r)) + rng.randint(-2, 2)

    def some_products():
        return rng.choice([-2, 3]) * p * c + rng.choice([-1, 2]) * a * q - 2 * p * r + q * q

    library.add(free == some_sum(), "equal")
    library.add(some_sum() <= rng.randint(-12, 12), "at_most")
    if rng.random() < 0.3:
        library.between("range", some_sum(), low := rng.randint(-6, 6), low + 2)
    has_products = library.has_products and rng.random() < 0.4
    if has_products:
        library.add(some_sum() + some_products() >= -3, "products")
    if extras := library.extras(a, b, c, p, q, r):
        extras[seed % len(extras)]()
    objective = some_sum() + 0.5 * free
    library.aim(objective + some_products() if has_products else objective, rng.random() < 0.5)
    return library


def exact_optimum(system):
    sign = -1 if system.maximize else 1
    decider = Decider(replace(system, maximize=False), Fraction(sign), "", Deadline())
    return sign * decider.least_price() if decider.exists() else None


def check_against_its_solver(dialect, seeds):
    optima = []
    for seed in seeds:
        library = random_model(dialect, seed)
        reader = reader_for(library.model)
        system = reader.system()
        optimum = exact_optimum(system)
        expected = None if optimum is None else pytest.approx(float(optimum), abs=1e-4)
        assert library.optimum() == expected, seed
        assert reader_for(library.model).system() == system, seed  # solving changes nothing
        if library.has_solver:
            point = reader.solved(10)
            assert (point and float(system.objective.at(point))) == expected, seed
        else:
            with pytest.raises(NotSolved):
                reader.solved(10)
        optima.append(optimum)
    assert len(set(optima)) > len(optima) / 2


def range_sum(dialect, problem, big_m=7):
    library = dialect()
    x = [[library.variable(f"x_{i}_{c}", 0, 1, True) for c in range(problem.k)] for i in range(problem.n)]
    tops, bottoms = ([library.variable(f"{end}_{c}", None, None, False) for c in range(problem.k)] for end in "tb")
    for i, value in enumerate(map(float, problem.values)):
        library.add(sum(x[i]) == 1, f"assign_{i}")
        for c in range(problem.k):
            library.add(tops[c] >= value - big_m * (1 - x[i][c]), f"top_{i}_{c}")
            library.add(bottoms[c] <= value + big_m * (1 - x[i][c]), f"bottom_{i}_{c}")
    for c in range(problem.k):
        library.add(sum(row[c] for row in x) >= 1, f"used_{c}")
    library.aim(sum(tops) - sum(bottoms), maximize=False)
    return library.model, x


def check_as_a_user(dialect):
    def with_expressions(problem):
        model, x = range_sum(dialect, problem)
        return model, [[1 - second, 1 - first] for first, second in x]

    for build in lambda problem: range_sum(dialect, problem), with_expressions:
        report = rc.check_model(LINE, build)
        assert report.ok
        assert not report.remarks
    (failure, *_) = rc.check_model(LINE, lambda problem: range_sum(dialect, problem, big_m=3)).failures
    assert failure.finding.kind == "overcharges"
    assert "top_" in str(failure.finding)


def check_that_a_foreign_variable_is_refused(dialect):
    (model, _), (_other, x) = range_sum(dialect, LINE), range_sum(dialect, LINE)
    with pytest.raises(rc.InputError, match=r"x\[0\]\[0\] has a variable of another model"):
        rc.check_model(LINE, lambda problem: (model, x))


def check_that_numbers_are_exact(dialect):
    library = dialect()
    v = library.variable("v", 0.1, None, False)
    library.add((1 / 3) * v <= 10**9 + 1 / 1024, "mine")
    library.aim(0.7 * v + 0.3, maximize=True)
    system = reader_for(library.model).system()
    assert [(variable.name, variable.domain) for variable in system.variables] == [("v", ((Fraction(0.1), None),))]
    assert [row.name for row in system.constraints] == ["mine"]
    assert exact_optimum(system) == Fraction(0.7) * Fraction(10**9 + 1 / 1024) / Fraction(1 / 3) + Fraction(0.3)


def run_the_manuals_example(library):
    """Each continues the spec at the top of the page."""
    page = (ROOT / "docs" / "libraries.md").read_text()
    spec = re.search(r"^```python\n(.*?)^```", page, re.M | re.S)[1]
    example = re.search(rf"^## {library}\n\n```python\n(.*?)^```", page, re.M | re.S)[1]
    assert "assert" in example
    exec(spec + example, {})
