"""Reading an MPModelProto, the form in which OR-Tools' pywraplp and model_builder give their models."""

from typing import Any

from rangeclust.runtime.errors import quoted
from rangeclust.verify.formulations.formulation import InvalidModel
from rangeclust.verify.formulations.readers.builder import SystemBuilder, equal_to, linear, single
from rangeclust.verify.formulations.readers.library import not_read
from rangeclust.verify.formulations.system import InDomain, System


def read_mp_model(proto: Any, builder: SystemBuilder) -> System:
    """Into an empty builder, so that variable v is the one with the index v."""
    for v, variable in enumerate(proto.variable):
        name = variable.name or f"variable_{v}"
        builder.variable(name, variable.lower_bound, variable.upper_bound, variable.is_integer)
    for number, row in enumerate(proto.constraint):
        _row(builder, row.name or f"constraint {number}", row)
    for number, general in enumerate(proto.general_constraint):
        kind, indicator = general.WhichOneof("general_constraint"), general.indicator_constraint
        name = general.name or indicator.constraint.name or f"general constraint {number}"
        if kind != "indicator_constraint":  # neither library can add another, but a file can hold one
            raise not_read("the model", f"the constraint {quoted(name)} of the kind {kind}")
        if not builder.is_binary(indicator.var_index):
            raise InvalidModel(f"the indicator of {quoted(name)} is not binary")
        _row(builder, name, indicator.constraint, equal_to(single(indicator.var_index), indicator.var_value))
    terms = enumerate(variable.objective_coefficient for variable in proto.variable)
    linear_part, square = linear(terms, proto.objective_offset, "the objective"), proto.quadratic_objective
    products = zip(square.qvar1_index, square.qvar2_index, square.coefficient)
    return builder.system(builder.quadratic(linear_part, products, "the objective"), proto.maximize)


def _row(builder: SystemBuilder, name: str, row: Any, only_if: InDomain | None = None) -> None:
    expression = linear(zip(row.var_index, row.coefficient), 0, f"row {name}")
    builder.row(name, expression, row.lower_bound, row.upper_bound, only_if)
