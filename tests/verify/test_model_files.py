"""The LP and MPS readers, on what modelling libraries really write and on each corner of the formats."""

import random
import re
from dataclasses import dataclass
from fractions import Fraction
from math import inf

import pulp
import pyomo.environ as pyomo
import pytest
from ortools.linear_solver import pywraplp
from ortools.linear_solver.python import model_builder

import rangeclust as rc
from rangeclust.verify.formulations.readers.files import parse_model

BOUNDS = [(0, inf), (0, 1), (0, 7), (2, inf), (-3, inf), (-inf, inf), (-inf, 4), (-inf, -2), (-5, -1), (3, 3), (0, 0)]


@dataclass
class Plan:
    """A model in plain numbers, which six digits can hold."""

    variables: dict  # name: (low, high, is_integer)
    rows: list  # (terms, low, high)
    objective: dict
    constant: float
    maximize: bool


def random_plan(seed):
    rng = random.Random(seed)
    names = [f"v{i}" for i in range(rng.choice([2, 6, 40]))]  # 40 make a writer continue its lines

    def terms(chosen):
        return {name: rng.choice([-1, 1]) * rng.choice([1, 2, 0.25, 12.5, 3e6, 1 / 64]) for name in chosen}

    rows = []
    for chosen in [names] + [rng.sample(names, rng.randint(1, len(names))) for _ in range(4)]:
        limit = rng.randint(-9, 9) / 2
        rows.append((terms(chosen), *rng.choice([(limit, inf), (-inf, limit), (limit, limit), (limit, limit + 3)])))
    variables = {name: (*rng.choice(BOUNDS), rng.random() < 0.5) for name in names}
    objective = terms(rng.sample(names, rng.randint(0, len(names))))
    return Plan(variables, rows, objective, rng.choice([0, 7, -2.5]), rng.random() < 0.5)


def ends(domain):
    ((low, high),) = domain
    return (-inf if low is None else low, inf if high is None else high)


def plan_of(system):
    """Undo the variable that a writer adds to stand for a constant."""
    names = [variable.name for variable in system.variables]
    variables = {v.name: (*ends(v.domain), v.is_integer) for v in system.variables}
    rows = [
        ({names[i]: factor for i, factor in row.rule.expression.terms.items()}, *ends(row.rule.domain))
        for row in system.constraints
    ]
    objective = {names[i]: factor for i, factor in system.objective.terms.items()}
    constant = system.objective.constant
    for name, value in (("ONE_VAR_CONSTANT", 1), ("Constant", 1), ("__dummy", 0)):
        if name in variables:
            fixing_row = ({name: 1}, value, value)
            assert variables.pop(name)[:2] == (value, value) or fixing_row in rows
            rows = [row for row in rows if row != fixing_row]
            constant += value * objective.pop(name, 0)
    return Plan(variables, rows, objective, constant, system.maximize)


def meaning(plan):
    """A range may be written as one row or as two, so each row is cut into its inequalities."""
    at_least = {(frozenset(terms.items()), ">=", low) for terms, low, _ in plan.rows if low != -inf}
    at_most = {(frozenset(terms.items()), "<=", high) for terms, _, high in plan.rows if high != inf}
    return plan.variables, at_least | at_most, plan.objective, plan.constant, plan.maximize


def finite(limit):
    return None if abs(limit) == inf else limit


def total(terms, x):
    return sum(factor * x[name] for name, factor in terms.items())


def by_pulp(plan, path, **options):
    model = pulp.LpProblem("plan", pulp.LpMaximize if plan.maximize else pulp.LpMinimize)
    x = {
        name: model.add_variable(name, finite(low), finite(high), "Integer" if is_integer else "Continuous")
        for name, (low, high, is_integer) in plan.variables.items()
    }
    plan.constant = 0  # PuLP writes none, in either format
    model += pulp.lpSum([total(plan.objective, x)])
    for terms, low, high in plan.rows:
        if low == high:
            model += total(terms, x) == low
            continue
        if low != -inf:
            model += total(terms, x) >= low
        if high != inf:
            model += total(terms, x) <= high
    (model.writeLP if path.suffix == ".lp" else model.writeMPS)(str(path), **options)
    return path.read_text()


def by_pywraplp(plan, path):
    model = pywraplp.Solver.CreateSolver("SCIP")
    x = {name: model.Var(*kind, name) for name, kind in plan.variables.items()}
    (model.Maximize if plan.maximize else model.Minimize)(total(plan.objective, x) + plan.constant)
    for terms, low, high in plan.rows:
        model.Add(pywraplp.LinearConstraint(total(terms, x), low, high))
    return model.ExportModelAsLpFormat(False) if path.suffix == ".lp" else model.ExportModelAsMpsFormat(False, False)


def by_model_builder(plan, path):
    model = model_builder.Model()
    x = {name: model.new_var(*kind, name) for name, kind in plan.variables.items()}
    (model.maximize if plan.maximize else model.minimize)(total(plan.objective, x) + plan.constant)
    for terms, low, high in plan.rows:
        model.add_linear_constraint(total(terms, x), low, high)
    return model.export_to_lp_string() if path.suffix == ".lp" else model.export_to_mps_string()


def by_pyomo(plan, path, labels):
    model = pyomo.ConcreteModel()
    for name, (low, high, is_integer) in plan.variables.items():
        domain = pyomo.Integers if is_integer else pyomo.Reals
        model.add_component(name, pyomo.Var(domain=domain, bounds=(finite(low), finite(high))))
    x = {name: model.component(name) for name in plan.variables}
    sense = pyomo.maximize if plan.maximize else pyomo.minimize
    model.cost = pyomo.Objective(expr=total(plan.objective, x) + plan.constant, sense=sense)
    model.rows = pyomo.ConstraintList()
    for terms, low, high in plan.rows:
        model.rows.add((finite(low), total(terms, x), finite(high)))
    _, key = model.write(str(path), io_options={"symbolic_solver_labels": labels})
    label = {name: model.solutions.symbol_map[key].byObject[id(x[name])] for name in x}

    def renamed(entries):
        return {label[name]: entry for name, entry in entries.items()}

    plan.variables = renamed(plan.variables)
    plan.objective = renamed(plan.objective)
    plan.rows = [(renamed(terms), low, high) for terms, low, high in plan.rows]
    # Without labels, the variable that stands for the constant has a number like any other.
    text = path.read_text()
    unlabelled = set(re.findall(r"1 <= (x\d+) <= 1", text)) - set(label.values())
    return re.sub(rf"\b{unlabelled.pop()}\b", "ONE_VAR_CONSTANT", text) if unlabelled else text


WRITERS = [
    *[(writer, suffix, {}) for writer in (by_pulp, by_pywraplp, by_model_builder) for suffix in ("lp", "mps")],
    *[(by_pyomo, suffix, {"labels": labels}) for suffix in ("lp", "mps") for labels in (False, True)],
    (by_pulp, "mps", {"with_objsense": True}),
]


@pytest.mark.parametrize(("writer", "suffix", "options"), WRITERS)
def test_a_written_model_is_the_one_that_was_built(writer, suffix, options, tmp_path):
    for seed in range(15):
        plan = random_plan(seed)
        text = writer(plan, tmp_path / f"model.{suffix}", **options)
        assert meaning(plan_of(parse_model(text))) == meaning(plan), text


def optimum(plan):
    model = model_builder.Model()
    x = {
        name: model.new_var(float(low), float(high), is_integer, name)
        for name, (low, high, is_integer) in plan.variables.items()
    }
    for terms, low, high in plan.rows:
        model.add_linear_constraint(sum(float(f) * x[name] for name, f in terms.items()), float(low), float(high))
    model.minimize(sum(float(f) * x[name] for name, f in plan.objective.items()) + float(plan.constant))
    solver = model_builder.Solver("scip")
    assert solver.solve(model) == model_builder.SolveStatus.OPTIMAL
    return solver.objective_value


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize(
    ("objective", "options"),
    [
        ("range-sum", {}),
        ("max-range", {}),
        ("weighted-range-sum", {"gamma": "1/2"}),
        ("normalized-range-sum", {"normalizer": "size"}),
        ("range-cut", {"edges": [(0, 1, 2), (1, 4, 3), (2, 3, 1)]}),
        ("normalized-range-cut", {"normalizer": "size", "edges": [(0, 1, 2), (1, 4, 3), (2, 3, 1)]}),
    ],
)
def test_an_exported_model_has_the_true_optimum(objective, options, suffix, tmp_path):
    problem = rc.Problem(objective, [1, 4, 6, 13, 17], 2, **options)
    path = tmp_path / f"model.{suffix}"
    rc.export(problem, path)
    text = path.read_text()
    scale = Fraction(re.search(r"scale: (\S+)", text)[1])
    assert optimum(plan_of(parse_model(text))) == pytest.approx(float(scale * rc.solve(problem).value))


def lp(rows="c: x + y >= 1", rest="", objective="x"):
    return f"Minimize\n {objective}\nSubject To\n {rows}\n{rest}\nEnd\n"


def mps(rest="", row_type="G", integer=False, head=""):
    column = " x cost 1 c 1\n"
    if integer:
        column = f" M 'MARKER' 'INTORG'\n{column} M 'MARKER' 'INTEND'\n"
    return f"{head}NAME\nROWS\n N cost\n {row_type} c\nCOLUMNS\n{column} y c 1\nRHS\n B c 4\n{rest}\nENDATA\n"


def by_cbc(bounds):
    """As python-mip 2.0 lays it out."""
    return f"\\Problem name: \n\nMinimize\nOBJROW: x\nSubject To\nconstr(0):  x + y >= 1\nBounds\n{bounds}\nEnd\n"


BY_GUROBI = "* Note: variable lower bounds are 0 unless specified otherwise"


@pytest.mark.parametrize(
    ("text", "domain", "is_integer"),
    [
        (lp(), [(0, None)], False),
        (lp(rest="Bounds\n x <= 5"), [(0, 5)], False),
        (lp(rest="Bounds\n 5 >= x"), [(0, 5)], False),
        (lp(rest="Bounds\n 5 >= x >= -.5"), [(-0.5, 5)], False),
        (lp(rest="Bounds\n x = 2"), [(2, 2)], False),
        (lp(rest="Bounds\n x Free\n x <= -2"), [(None, -2)], False),
        (lp(rest="Bounds\n x >= -Infinity\n y <= 1"), [(None, None)], False),
        (lp(rest="Bounds\n -1e30 <= x <= 1e+100"), [(None, None)], False),
        (lp(rest="Generals y x"), [(0, None)], True),
        (lp(rest="Bounds\n 0 <= x <= +inf\nBinary\n x"), [(0, 1)], True),
        (lp(rest="Bounds\n -0.5 <= x <= 1.5\nBinary\n x"), [(0, 1)], True),  # as OR-Tools may write
        (lp(rest="Bounds\n x >= 0\nIntegers\n x"), [(0, None)], True),
        (lp(rest="Bounds\n x >= 3\n x free"), [(None, None)], False),
        (by_cbc("Integers\nx"), [(0, None)], True),
        (by_cbc("x <= -2\n x Free"), [(None, -2)], False),
        (mps(f"BOUNDS\n{BY_GUROBI}\n FX B x 1\n BV B x"), [(1, 1)], True),
        (mps(f"BOUNDS\n{BY_GUROBI}\n BV B x", integer=True), [(0, 1)], True),
        (mps(f"BOUNDS\n{BY_GUROBI}\n SC B x 5"), [(0, 5)], False),
        (lp(rest="bin\n x\nBounds\n x = 1"), [(1, 1)], True),
        (lp(rest="Bounds\n 2 <= x <= 5\nSemi-Continuous\n x"), [(0, 0), (2, 5)], False),
        (lp(rest="Bounds\n -5 <= x <= -2\nsemi\n x\ngen\n x"), [(-5, -2), (0, 0)], True),
        (mps("BOUNDS\n MI B x"), [(None, None)], False),
        (mps("BOUNDS\n UP x -2\n MI x"), [(None, -2)], False),
        (mps("BOUNDS\n UP B x 0"), [(0, 0)], False),
        (mps("BOUNDS\n FX B x -2"), [(-2, -2)], False),
        (mps("BOUNDS\n FR B x"), [(None, None)], False),
        (mps("BOUNDS\n BV B x 1.0"), [(0, 1)], True),
        (mps("BOUNDS\n LI B x -2"), [(-2, None)], True),
        (mps("BOUNDS\n UI B x 1e30"), [(0, None)], True),
        (mps("BOUNDS\n PL B x", integer=True), [(0, None)], True),
        (mps("BOUNDS\n LO B x 2", integer=True, head="* ENCODING=ISO-8859-1\n"), [(2, None)], True),
        (mps("BOUNDS\n LO B x 2\n SC B x 5"), [(0, 0), (2, 5)], False),
        (mps("BOUNDS\n UP B x -2", head="*SENSE:Minimize\n"), [(0, -2)], False),
    ],
)
def test_bounds_and_types(text, domain, is_integer):
    x = parse_model(text).variables[0]
    assert (x.name, list(x.domain), x.is_integer) == ("x", domain, is_integer)


@pytest.mark.parametrize(
    ("text", "limits"),
    [
        (lp("x+y<4"), (None, 4)),
        (lp("x + y => - 4"), (-4, None)),
        (lp("c :\n x\n +\n y \\ a comment\n =\n 4"), (4, 4)),
        (lp("-1 <= x + y <= 4"), (-1, 4)),
        (lp("4 >= 3x + y - 2 x"), (None, 4)),
        (lp("", "Lazy Constraints\n x + y >= -inf"), (None, None)),
        (lp("", "Lazy Constraints 2\n x + y >= 1"), (1, None)),
        (mps().replace(" G c", "LAZYCONS 2\n G c"), (4, None)),
        (mps("RANGES\n R c -3"), (4, 7)),
        (mps("RANGES\n R c 3", "L"), (1, 4)),
        (mps("RANGES\n R c 3", "E"), (4, 7)),
        (mps("RANGES\n c -3", "E"), (1, 4)),
        (mps("RANGES\n R c 1e30", "L"), (None, 4)),
        (mps(row_type="N"), (None, None)),
        (mps().replace(" B c 4", "    *RHS* c 4"), (4, None)),  # as Xpress writes
        (mps("RANGES\n    *RNG* c 3"), (4, 7)),
        (mps().replace(" y c 1", " *y c 1"), (4, None)),
        (mps("  * some prose\nBOUNDS\n * UP B x 1"), (4, None)),
        (mps("* B c 5"), (4, None)),
    ],
)
def test_rows(text, limits):
    (row,) = parse_model(text).constraints
    assert (row.rule.expression.terms, row.rule.domain) == ({0: 1, 1: 1}, (limits,))


def test_names_and_numbers_are_kept_as_written():
    system = parse_model(
        lp("one[0,-1]: 0.1 x[0,1] + 1e-3e1 + 0 >= 0\n bin <= 1\n 0 <= 3\n 4th: <= 1\n end: <= 1", objective="")
    )
    assert [variable.name for variable in system.variables] == ["x[0,1]", "e1", "bin"]
    assert [row.name for row in system.constraints] == ["one[0,-1]", "row 2", "row 3", "4th", "end"]
    first = system.constraints[0].rule.expression
    assert (first.terms, first.constant) == ({0: Fraction(1, 10), 1: Fraction(1, 1000)}, 0)


@pytest.mark.parametrize(
    ("text", "constant", "maximize"),
    [
        (lp(objective="obj: 3 + x - 1"), 2, False),
        (lp(objective="x\n\\* constant term = -7 *\\").replace("Minimize", "MAX"), -7, True),
        (mps(" B cost 7", head="OBJSENSE MAXIMIZE\n"), -7, True),
        (mps(head="OBJSENSE\nMAX\n"), 0, True),
        (mps(" B cost 7", head="* Problem:\n* Class:      LP\n"), 7, False),
    ],
)
def test_objectives(text, constant, maximize):
    system = parse_model(text)
    assert (system.objective.terms, system.objective.constant, system.maximize) == ({0: 1}, constant, maximize)


@pytest.mark.parametrize(
    "text", [lp("c: y = 0 -> x + y >= 4", "Binaries\n y"), mps("BOUNDS\n BV B y\nINDICATORS\n IF c y 0")]
)
def test_an_indicator_row_binds_only_at_its_value(text):
    system = parse_model(text)
    assert [system.broken_at([Fraction(x), Fraction(y)]) for x, y in [(0, 0), (4, 0), (0, 1)]] == ["c", None, None]


def test_fixed_mps_may_have_spaces_in_names():
    text = (
        "NAME\nROWS\n N  cost\n L  my row\nCOLUMNS\n"
        "    my x      cost                2.   my row              3.\n"
        "RHS\n              my row              6.\nBOUNDS\n UP           my x                5.\nENDATA"
    )
    assert plan_of(parse_model(text)) == Plan({"my x": (0, 5, False)}, [({"my x": 3}, -inf, 6)], {"my x": 2}, 0, False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n", "it holds no model"),
        ("min: 3 x;", "line 1: 'min: 3 x;' starts neither"),
        (lp(objective="x + [ x ^ 2 ] / 2"), "line 2: quadratic"),
        (lp("x * y <= 1"), "line 4: quadratic"),
        (lp(rest="SOS\n s: S1:: x:1"), "line 5: SOS"),
        (lp(rest="General Constraints\n g: x = MAX ( y )"), "line 5: general constraints"),
        (lp(rest="\\   [or] <c>: <x> == or(<y>);"), "line 5: SCIP's 'or' constraints"),
        (lp(rest="PWLObj\n x: (0, 1)"), "line 5: piecewise"),
        (lp(rest="User Cuts\n x <= 1"), "line 5: user cuts"),
        (lp(rest="Maximize\n y"), "line 5: multiple objectives"),
        (lp().replace("Minimize", "Minimize multi-objectives"), "line 1: multiple objectives"),
        (lp("y = 1 <-> x <= 1"), "line 4: equivalences"),
        (lp("y = 1 -> x <= 1"), "line 4: the indicator of 'row 1' must be a binary"),
        (lp("x <= 3 y"), "line 4: expected the end of the row"),
        (lp("x <= y"), "line 4: expected a number, not 'y'"),
        (lp("x y <= 1"), "line 4: expected <=, >= or =, not 'y'"),
        (lp("1,5 x <= 1"), "line 4: unexpected ','"),
        (lp("x + nan y <= 1"), "line 4: expected a variable or a finite number"),
        (lp("1 <= x >= 0"), "line 4: the two relations"),
        (lp("x <= 1e999999999"), "line 4: the number '1e999999999' has too many digits"),
        (lp("1e5000 x <= 1"), "line 4: the number '1e5000' has too many digits"),
        (lp("1e309 x <= 1"), "line 4: the number '1e309' is out of a float's range, so solvers take it for inf"),
        (lp("x <= 1e-400"), "line 4: the number '1e-400' is out of a float's range, so solvers take it for 0"),
        (mps(" B cost -1e999"), "the number '-1e999' is out of a float's range"),
        (lp("c: x + 2 >= 1"), "line 4: 'c' has a constant among its terms"),
        (lp("2 >= 1"), "line 4: 'row 1' has a constant among its terms"),
        (lp("2e1 + x >= 1"), "line 4: 'row 1' has a constant among its terms"),
        (lp(rest="Bounds\n x <= 5\nBinaries\n x"), "line 6: the binary 'x' has a bound beyond 0 and 1"),
        (lp(rest="Binaries\n x\nBounds\n x >= -1"), "line 8: the binary 'x' has a bound beyond 0 and 1"),
        (lp(rest="Bounds\n x free\nBinaries\n x"), "line 6: the binary 'x' has a bound beyond 0 and 1"),
        (lp(rest="Integers\n x"), "line 6: 'x' is under Integers with no bound"),
        ("\\Problem name: \n\n" + lp(rest="Integers\n x", objective="obj: x"), "line 8: 'x' is under Integers"),
        (lp(rest="Bounds\n x <= 5\n x free"), "line 7: 'x' is free after it has an upper bound"),
        (mps(" * B c 5"), "line 10: row '*' is not in ROWS"),
        (mps("BOUNDS\n SC B x 5"), "line 11: the semi-continuous 'x' has no lower bound"),
        (mps(row_type="N", head="OBJNAME c\n"), "line 4: solvers differ on whether the objective is 'cost'"),
        (mps().replace("RHS", "RANGES\n R c 3\nRHS"), "line 10: RHS comes after RANGES"),
        (lp("x >= 1e30"), "line 4: 'row 1' would have to be infinite"),
        (lp(rest="Bounds\n x <= -1"), "line 6: 'x' has a negative upper bound"),
        (lp("bin + x <= 1", "Generals\n bin\n x"), "line 6: 'bin' is both a keyword and a variable"),
        (lp() + "x <= 1", "line 7: 'x <= 1' comes after 'End'"),
        (mps("QUADOBJ\n x x 1"), "line 10: quadratic"),
        (mps("SOS\n S1 s"), "line 10: SOS"),
        (mps("GENCONS"), "line 10: general constraints"),
        (mps("BOUND"), "line 10: unknown section"),
        (mps(integer=True), "line 7: the integer 'x' has no upper bound"),
        (mps("BOUNDS\n LO B x 0", integer=True), "line 13: the integer 'x' has no upper bound"),
        (mps("BOUNDS\n UP B x -1"), "line 11: 'x' has a negative upper bound"),
        (mps("BOUNDS\n UP B x 1\n UP B x 2"), "line 12: 'x' has this bound twice"),
        (mps("BOUNDS\n UP B z 1"), "line 11: variable 'z' is not in COLUMNS"),
        (mps(" B d 1"), "line 10: row 'd' is not in ROWS"),
        (mps(" B c 1"), "line 10: row 'c' stands twice"),
        (mps(" C cost 1"), "line 10: 'C' is a second set"),
        (mps().replace("y c 1", "y c 1 c 2"), "line 7: 'y' has two coefficients"),
        (mps().replace("N cost", "N cost 1 1 0 0"), "line 3: multiple objectives"),
        (mps(head="*SENSE:Minimize\nOBJSENSE MAX\n"), "line 2: the file says both"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(text, message):
    with pytest.raises(rc.InputError, match=re.escape(message)):
        parse_model(text)


@pytest.mark.parametrize("text", [lp(rest="Bounds\n x <= 25\nGenerals\n x"), mps("BOUNDS\n UP B x 25")])
def test_a_file_that_is_cut_anywhere_is_refused(text):
    for length in range(len(text.rstrip())):
        with pytest.raises(rc.InputError):
            parse_model(text[:length])


@pytest.mark.parametrize("piece", ["1", "1.", ".1", "1e1.", "a[1]"])
def test_a_long_word_is_refused_at_once(piece):
    """In quadratic time, each would take hours."""
    word = piece * (400_000 // len(piece))
    for text in (lp(f"{word} {word} <= 1"), mps(f" B cost {word}x")):
        with pytest.raises(rc.InputError, match=r"^line \d+: .{,200}$"):
            parse_model(text)
