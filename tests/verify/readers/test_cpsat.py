"""The CP-SAT reader, against CP-SAT's own list of a model's solutions."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest
from formulations import RIGHT_MODELS
from ortools.sat.python import cp_model

import rangeclust as rc
from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.formulations import smt
from rangeclust.verify.formulations.decider import Decider
from rangeclust.verify.formulations.readers.built import read_model
from rangeclust.verify.formulations.readers.cpsat import CpSatReader
from rangeclust.verify.formulations.written import constraint_text

LINE = rc.Problem("range-cut", [0, 1, 5, 7], 2, edges=[(1, 2, 1)])


def arithmetic(model, rng, kind):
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
    for add in [adders[kind], rng.choice(adders)]:
        add()


def arcs_among(model, rng, nodes, loops):
    """Two short cycles and a long one, so that subtours can be chosen; some arcs are doubled, negated or constant."""
    a, b, c, d = rng.sample(nodes, 4)
    pairs = [(a, b), (b, a), (c, d), (d, c), (b, c), (d, a), tuple(rng.sample(nodes, 2)), *((i, i) for i in loops)]
    arcs = []
    for tail, head in pairs:
        if rng.random() < 0.1:
            arcs.append((tail, head, rng.random() < 0.5))
        else:
            chosen = model.new_bool_var("")
            arcs.append((tail, head, rng.choice([chosen, ~chosen])))
    return arcs


def circuit(model, rng):
    nodes = rng.sample(range(6), 4)
    return model.add_circuit(arcs_among(model, rng, nodes, nodes[: rng.randint(0, 2)]))


def circuit_of_optional_nodes(model, rng):
    nodes = rng.sample(range(6), 4)
    return model.add_circuit(arcs_among(model, rng, nodes, nodes))


def routes(model, rng):
    return model.add_multiple_circuit(arcs_among(model, rng, range(4), rng.sample(range(1, 4), rng.randint(0, 3))))


def intervals(model, rng, count):
    """They share a size, which may be 0, and a literal, so that the points stay few."""
    size, present = model.new_int_var(0, 2, "size"), model.new_bool_var("present")
    made = []
    for _ in range(count):
        start, length = model.new_int_var(0, 2, ""), rng.choice([0, 1, 2, size])
        end = model.new_int_var(2, 3, "") if length is size else start + length
        made.append(
            model.new_optional_interval_var(start, length, end, rng.choice([True, True, present, ~present]), "")
        )
    return made


def interval(model, rng):
    start, size, end = (model.new_int_var(-1, 2, name) for name in "abc")
    present = model.new_bool_var("present")
    parts = rng.choice([start, 2 * start + 1, 1]), rng.choice([size, 1 - size, start]), rng.choice([end, -end, 2])
    model.new_optional_interval_var(*parts, rng.choice([present, ~present]), "")


def no_overlap(model, rng):
    return model.add_no_overlap(intervals(model, rng, 3))


def no_overlap_2d(model, rng):
    sides = intervals(model, rng, 4)
    return model.add_no_overlap_2d(sides[:2], sides[2:])


def cumulative(model, rng):
    amount = model.new_int_var(0, 2, "amount")
    demands = [rng.choice([0, 1, 2, amount]) for _ in range(3)]
    return model.add_cumulative(intervals(model, rng, 3), demands, rng.choice([2, amount + 1, 2 - amount, amount - 1]))


def inverse(model, rng):
    sides = [model.new_int_var(*rng.choice([(0, 2), (0, 2), (-1, 2), (1, 3)]), "") for _ in range(5)]
    sides.insert(rng.randrange(6), rng.choice([1, sides[0]]))
    return model.add_inverse(sides[:3], sides[3:])


def automaton(model, rng):
    a, b, c = (model.new_int_var(-1, 2, name) for name in "abc")
    transitions = [(tail, label, rng.randrange(3)) for tail, label in rng.sample([*product(range(3), repeat=2)], 7)]
    return model.add_automaton(
        [a, 1 - b, c, rng.choice([a, 1])], rng.randrange(3), rng.sample(range(3), 2), transitions
    )


def solutions(model):
    listed = set()

    class Collect(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            listed.add(tuple(self.response_proto.solution))

    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.num_workers = 1
    solver.parameters.cp_model_presolve = False  # in 9.15 it loses some empty routes and optional boxes
    assert solver.solve(model, Collect()) in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return listed


def assert_same_points(model, rng):
    """Our plain reading must admit just CP-SAT's points. Z3 must find no other, and each of a sample."""
    system, listed = CpSatReader(model).system(), solutions(model)
    boxes = [range(int(variable.domain[0][0]), int(variable.domain[0][1]) + 1) for variable in system.variables]
    assert {point for point in product(*boxes) if not system.broken_at(point)} == listed

    decider = Decider(system, Fraction(1), "", Deadline(60))
    others = [smt.any_of(smt.differs(f"v{v}", x) for v, x in enumerate(point)) for point in sorted(listed)]
    assert not decider.exists(*others)
    assert all(decider.exists(smt.negation(other)) for other in rng.sample(others, min(len(others), 20)))


@pytest.mark.parametrize("kind", range(16))
def test_arithmetic_means_what_cpsat_takes_it_to(kind):
    model, rng = cp_model.CpModel(), Random(kind)
    arithmetic(model, rng, kind)
    assert_same_points(model, rng)


GLOBALS = (
    circuit,
    circuit_of_optional_nodes,
    routes,
    interval,
    no_overlap,
    no_overlap_2d,
    cumulative,
    inverse,
    automaton,
)


@pytest.mark.parametrize("add", GLOBALS)
@pytest.mark.parametrize("seed", range(6))
def test_a_global_constraint_means_what_cpsat_takes_it_to(add, seed):
    model, rng = cp_model.CpModel(), Random(seed)
    constraint = add(model, rng)
    # Under a condition, CP-SAT 9.15 aborts on optional nodes, and its listing for an automaton does not end.
    if seed == 5 and add not in (interval, circuit_of_optional_nodes, automaton):
        constraint.only_enforce_if(~model.new_bool_var("off"))
    assert_same_points(model, rng)


def test_two_circuits_share_no_auxiliary_symbol():
    model = cp_model.CpModel()
    for _ in range(2):
        model.add_circuit([(i, j, model.new_bool_var("")) for i in range(3) for j in range(3) if i != j])
    assert_same_points(model, Random(0))


def test_rules_are_written_in_the_users_names():
    model = cp_model.CpModel()
    go, start = model.new_bool_var("go"), model.new_int_var(0, 5, "start")
    tasks = [model.new_optional_interval_var(start, 2, 4, go, "cut"), model.new_interval_var(1, 2, 3, "sew")]
    model.add_no_overlap(tasks).with_name("machine")
    model.add_no_overlap_2d(tasks[:1], tasks[1:]).with_name("sheet")
    model.add_cumulative(tasks, [1, 2], start).with_name("crew")
    model.add_circuit([(0, 1, go), (1, 0, True)]).with_name("tour")
    model.add_multiple_circuit([(0, 1, go), (1, 0, go), (1, 1, ~go)]).with_name("vans")
    model.add_inverse([start], [go]).with_name("link")
    model.add_automaton([go, start], 0, [0], [(0, 1, 0)]).with_name("shifts")
    system = CpSatReader(model).system()
    assert [constraint_text(system, constraint) for constraint in system.constraints] == [
        "cut: start = 2, if go = 1",
        "cut: 2 >= 0, if go = 1",
        "sew: 0 = 0",
        "sew: 2 >= 0",
        "machine: no two of these overlap: cut [start, 4) if go = 1, sew [1, 3)",
        "sheet: no two of these overlap: cut [start, 4) if go = 1 by sew [1, 3)",
        "crew: at no time do these demands exceed start: 1 for cut [start, 4) if go = 1, 2 for sew [1, 3)",
        "tour: the chosen arcs form one circuit through every node: 0->1 (go), 1->0 (constant_1)",
        "vans: the chosen arcs form routes from node 0 through every node whose loop is not chosen:"
        " 0->1 (go), 1->0 (go), 1->1 (-go + 1)",
        "link: (start) and (go) are inverse permutations",
        "shifts: the automaton accepts (go, start)",
    ]


def with_a_circuit(problem):
    """It ties the clusters of the first two items together."""
    model, x, *scale = RIGHT_MODELS["cpsat_enforced"][0](problem)
    model.add_circuit([(0, 1, x[0][0]), (1, 0, x[1][0]), (0, 0, ~x[0][0]), (1, 1, ~x[1][0])]).with_name("ring")
    return model, x, *scale


def test_a_finding_cites_the_circuit_at_fault():
    (failure,) = rc.check_model(LINE, with_a_circuit).failures
    assert failure.finding.kind == "excludes"
    assert any(row.startswith("ring: the chosen arcs form one circuit") for _, row in failure.finding.details)


def test_x_may_hold_negated_literals_and_constants():
    model = cp_model.CpModel()
    b = model.new_bool_var("b")
    formulation = read_model(None, (model, [b, ~b, 3 - 2 * ~b, True, 0, model.new_constant(4)])).payload
    assert list(formulation.x.at([0, 4]).values()) == [0, 1, 1, 1, 0, 4]
    assert list(formulation.x.at([1, 4]).values()) == [1, 0, 3, 1, 0, 4]


def test_what_cannot_be_read_is_refused_by_name():
    def with_a_reservoir(problem):
        model, x, *scale = RIGHT_MODELS["cpsat_enforced"][0](problem)
        model.add_reservoir_constraint([x[0][0], x[1][0]], [1, -1], 0, 1).with_name("tank")
        return model, x, *scale

    with pytest.raises(rc.InputError, match=r"tank.* reservoir"):
        rc.check_model(LINE, with_a_reservoir)
