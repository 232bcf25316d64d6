"""Reading a CP-SAT model from its proto, and solving it as its author would."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from ortools.sat.python import cp_model, cp_model_helper

from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.formulations.formulation import InvalidModel
from rangeclust.verify.formulations.precision import FLOAT_PRECISION, Precision
from rangeclust.verify.formulations.readers.library import NotSolved, exact_number
from rangeclust.verify.formulations.system import (
    Affine,
    Arc,
    Automaton,
    Circuit,
    Constraint,
    Cumulative,
    Distinct,
    Equation,
    InDomain,
    Interval,
    Inverse,
    NoOverlap,
    Operation,
    Point,
    Rule,
    System,
    Task,
    Tuples,
    Variable,
)

_ZERO, _ONE = Fraction(0), Fraction(1)
_NO_LOW, _NO_HIGH = -(2**63), 2**63 - 1
_OPERATIONS: dict[str, Operation] = {"lin_max": "max", "int_prod": "product", "int_div": "div", "int_mod": "mod"}
_BOOLEAN_RULES = ("bool_or", "bool_and", "at_most_one", "exactly_one", "bool_xor")


class CpSatReader:
    SOLVER = "CP-SAT"

    def __init__(self, model: cp_model.CpModel) -> None:
        self._model = model

    @property
    def precision(self) -> Precision | None:
        proto: Any = self._model.proto
        return FLOAT_PRECISION if proto.has_floating_point_objective() else None

    def is_expression(self, thing: Any) -> bool:
        return isinstance(thing, cp_model.LinearExpr)

    def expression(self, thing: Any, place: str) -> Affine:
        if not isinstance(thing, cp_model.LinearExpr):
            return Affine({}, exact_number(thing, place))
        flat: Any = cp_model_helper.FlatIntExpr(thing) if thing.is_integer() else cp_model_helper.FlatFloatExpr(thing)
        if any(variable.model_proto is not self._model.proto for variable in flat.vars):
            raise InputError(f"{place} has a variable of another model")
        return _affine([variable.index for variable in flat.vars], flat.coeffs, flat.offset)

    def system(self) -> System:
        proto: Any = self._model.proto
        if complaint := self._model.validate():
            raise InvalidModel(f"CP-SAT says {quoted(' '.join(complaint.split()), 300)}")
        variables = tuple(_variable(number, variable) for number, variable in enumerate(proto.variables))
        constraints = list(_constraints(proto.constraints))
        constraints += [Constraint("an assumption", _is_true(literal)) for literal in proto.assumptions]
        if proto.has_floating_point_objective():
            stated = proto.floating_point_objective
            return System(
                variables, tuple(constraints), _affine(stated.vars, stated.coeffs, stated.offset), stated.maximize
            )
        if not proto.has_objective():
            return System(variables, tuple(constraints), Affine())
        # CP-SAT minimizes the sum, and reports it times a factor, which is -1 after `maximize`.
        stated = proto.objective
        if len(stated.domain):
            bounded = InDomain(_affine(stated.vars, stated.coeffs, 0), _domain(stated.domain))
            constraints.append(Constraint("the objective's domain", bounded))
        factor = Fraction(stated.scaling_factor or 1)
        objective = _affine(stated.vars, [factor * c for c in stated.coeffs], factor * Fraction(stated.offset))
        return System(variables, tuple(constraints), objective, maximize=factor < 0)

    def solved(self, seconds: float) -> Point | None:
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = seconds
        solver.parameters.num_workers = 1  # so that the answer repeats
        status = solver.solve(self._model)
        if status == cp_model.INFEASIBLE:
            return None
        if status != cp_model.OPTIMAL:
            raise NotSolved
        return list(map(Fraction, solver.response_proto.solution))


def _affine(references: Iterable[int], coefficients: Iterable[Any], constant: Any) -> Affine:
    """A negative reference r stands for minus the variable −r − 1."""
    terms: dict[int, Fraction] = {}
    for reference, coefficient in zip(references, coefficients, strict=True):
        variable, sign = (reference, 1) if reference >= 0 else (-reference - 1, -1)
        terms[variable] = terms.get(variable, _ZERO) + sign * Fraction(coefficient)
    return Affine({variable: factor for variable, factor in terms.items() if factor}, Fraction(constant))


def _linear(expression: Any) -> Affine:
    return _affine(expression.vars, expression.coeffs, expression.offset)


def _domain(ends: Iterable[int]) -> tuple[Interval, ...]:
    flat = [None if end in (_NO_LOW, _NO_HIGH) else Fraction(end) for end in ends]
    return tuple(zip(flat[::2], flat[1::2]))


def _is_true(literal: int) -> InDomain:
    """A negative literal r says that the variable −r − 1 is 0."""
    variable, value = (literal, _ONE) if literal >= 0 else (-literal - 1, _ZERO)
    return InDomain(Affine({variable: _ONE}), ((value, value),))


def _literal(literal: int) -> Affine:
    return _affine([literal], [1], int(literal < 0))


def _variable(number: int, proto: Any) -> Variable:
    """CP-SAT makes a variable with no name for a constant that stands in the place of one."""
    ends = list(proto.domain)
    unnamed = f"constant_{ends[0]}" if ends[0] == ends[-1] else f"variable_{number}"
    return Variable(proto.name or unnamed, _domain(ends), is_integer=True)


def _constraints(protos: Sequence[Any]) -> Iterator[Constraint]:
    tasks = {number: _task(number, proto) for number, proto in enumerate(protos) if proto.has_interval()}
    for number, proto in enumerate(protos):
        if number in tasks:
            yield from _interval_rows(tasks[number], _linear(proto.interval.size))
        else:
            yield _constraint(number, proto, tasks)


def _task(number: int, proto: Any) -> Task:
    conditions = tuple(map(_is_true, proto.enforcement_literal))
    name = proto.name or f"interval {number}"
    return Task(name, _linear(proto.interval.start), _linear(proto.interval.end), conditions)


def _interval_rows(task: Task, size: Affine) -> Iterator[Constraint]:
    """An interval that is absent binds nothing."""
    parts = (task.start, 1), (size, 1), (task.end, -1)
    variables = [v for part, _ in parts for v in part.terms]
    factors = [sign * factor for part, sign in parts for factor in part.terms.values()]
    total = task.end.constant - task.start.constant - size.constant
    yield Constraint(task.name, InDomain(_affine(variables, factors, 0), ((total, total),)), task.conditions)
    yield Constraint(task.name, InDomain(size, ((_ZERO, None),)), task.conditions)


def _constraint(number: int, proto: Any, tasks: dict[int, Task]) -> Constraint:
    kinds = [name.removeprefix("has_") for name in dir(proto) if name.startswith("has_") and getattr(proto, name)()]
    name = proto.name or f"constraint {number}"
    rule = _rule(kinds[0], getattr(proto, kinds[0]), tasks) if kinds else InDomain(Affine(), ((None, None),))
    if rule is None:
        raise InputError(f"{quoted(name)} is of the kind {kinds[0]}, which the model check does not read")
    return Constraint(name, rule, tuple(map(_is_true, proto.enforcement_literal)))


def _rule(kind: str, body: Any, tasks: dict[int, Task]) -> Rule | None:
    if kind == "linear":
        return InDomain(_affine(body.vars, body.coeffs, 0), _domain(body.domain))
    if kind in _BOOLEAN_RULES:
        return _boolean_rule(kind, list(body.literals))
    if kind in _OPERATIONS:  # min and abs are stored as max
        return Equation(_linear(body.target), _OPERATIONS[kind], tuple(map(_linear, body.exprs)))
    if kind == "all_diff":
        return Distinct(tuple(map(_linear, body.exprs)))
    if kind == "inverse":
        forward, backward = ([_affine([v], [1], 0) for v in side] for side in (body.f_direct, body.f_inverse))
        return Inverse(tuple(forward), tuple(backward))
    if kind in ("circuit", "routes"):  # the other fields of routes are only hints to the solver
        arcs = tuple(map(Arc, body.tails, body.heads, map(_literal, body.literals)))
        return Circuit(arcs, depot=0 if kind == "routes" else None)
    if kind == "no_overlap":
        return NoOverlap(tuple((tasks[number],) for number in body.intervals))
    if kind == "no_overlap_2d":
        return NoOverlap(tuple((tasks[x], tasks[y]) for x, y in zip(body.x_intervals, body.y_intervals)))
    if kind == "cumulative":
        users = tuple(tasks[number] for number in body.intervals)
        return Cumulative(users, tuple(map(_linear, body.demands)), _linear(body.capacity))
    # These three have an older form, with `vars`, that the library no longer writes.
    if kind == "automaton" and not len(body.vars):
        transitions = tuple(zip(body.transition_tail, body.transition_label, body.transition_head))
        return Automaton(tuple(map(_linear, body.exprs)), body.starting_state, tuple(body.final_states), transitions)
    if kind == "element" and not len(body.vars):
        arguments = _linear(body.linear_index), *map(_linear, body.exprs)
        return Equation(_linear(body.linear_target), "element", arguments)
    if kind == "table" and not len(body.vars) and len(body.exprs):
        width, entries = len(body.exprs), list(map(Fraction, body.values))
        rows = tuple(tuple(entries[start : start + width]) for start in range(0, len(entries), width))
        return Tuples(tuple(map(_linear, body.exprs)), rows, allowed=not body.negated)
    return None


def _boolean_rule(kind: str, literals: list[int]) -> InDomain:
    """Each is a rule on how many of the literals are true. A negated one counts as 1 less its variable."""
    true_count = _affine(literals, [1] * len(literals), sum(literal < 0 for literal in literals))
    count = Fraction(len(literals))
    domains: dict[str, tuple[Interval, ...]] = {
        "bool_or": ((_ONE, None),),
        "bool_and": ((count, count),),
        "at_most_one": ((None, _ONE),),
        "exactly_one": ((_ONE, _ONE),),
        "bool_xor": tuple((Fraction(odd), Fraction(odd)) for odd in range(1, len(literals) + 1, 2)),
    }
    return InDomain(true_count, domains[kind])
