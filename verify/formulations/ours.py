"""Our own integer program, for the model check: `cpsat` and `milp` both rest on it.

rangeclust verify --model rangeclust.verify.formulations.ours:build
"""

from fractions import Fraction

from rangeclust.models.formulation import Model, formulate
from rangeclust.models.program import Row
from rangeclust.problems.pieces import nodes_of
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.formulations.formulation import Formulation, X
from rangeclust.verify.formulations.system import Affine, Constraint, InDomain, System, Variable

_ZERO, _ONE = Fraction(0), Fraction(1)


def build(problem: Problem) -> Formulation:
    return as_formulation(formulate(problem, nodes_of(problem), Deadline()))


def as_formulation(model: Model) -> Formulation:
    program = model.program
    variables = [Variable(name, ((_ZERO, _ONE),), is_integer=True) for name in program.names]
    constraints = [Constraint(f"row {number}", _rule(row)) for number, row in enumerate(program.rows)]
    if len(program.costs) == 1:
        objective = Affine(program.costs[0])
    else:
        objective = Affine({len(variables): _ONE})
        for c, cost in enumerate(program.costs):
            at_most_largest = InDomain(Affine(cost | {len(variables): -_ONE}), ((None, _ZERO),))
            constraints.append(Constraint(f"largest {c}", at_most_largest))
        variables.append(Variable("largest", ((None, None),), is_integer=False))
    entries = {
        (i, c): Affine({member.index: _ONE})
        for i, piece in enumerate(model.pieces.of)
        for c, member in enumerate(model.x[piece])
    }
    system = System(tuple(variables), tuple(constraints), objective)
    return Formulation(system, X("matrix", entries), scale=_ONE)


def _rule(row: Row) -> InDomain:
    expression = Affine({variable: Fraction(factor) for variable, factor in row.terms.items()})
    bound = Fraction(row.bound)
    return InDomain(expression, ((bound if row.sense == "==" else None, bound),))
