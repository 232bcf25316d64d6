"""A model's rows and points, written out for its author."""

from collections.abc import Sequence
from fractions import Fraction

from rangeclust.problems.exact.numbers import readable
from rangeclust.verify.formulations.system import (
    Affine,
    Constraint,
    Distinct,
    Equation,
    InDomain,
    Interval,
    Point,
    Rule,
    System,
)

_MOST_SHOWN = 60


def affine_text(system: System, affine: Affine) -> str:
    parts = [(factor, system.variables[v].name) for v, factor in affine.terms.items()]
    if affine.constant or not parts:
        parts.append((affine.constant, ""))
    text = ""
    for factor, name in parts:
        amount = "" if abs(factor) == 1 and name else readable(abs(factor))
        text += f" {'-' if factor < 0 else '+'} {f'{amount} {name}'.strip()}"
    return text[3:] if text.startswith(" + ") else "-" + text[3:]


def domain_text(subject: str, domain: Sequence[Interval]) -> str:
    def interval_text(low: Fraction | None, high: Fraction | None) -> str:
        if low is None:
            return f"{subject} is free" if high is None else f"{subject} <= {readable(high)}"
        if high is None:
            return f"{subject} >= {readable(low)}"
        return f"{subject} = {readable(low)}" if low == high else f"{readable(low)} <= {subject} <= {readable(high)}"

    return " or ".join(interval_text(low, high) for low, high in domain) or "false"


def constraint_text(system: System, constraint: Constraint) -> str:
    conditions = " and ".join(_rule_text(system, condition) for condition in constraint.conditions)
    rule = _rule_text(system, constraint.rule)
    return f"{constraint.name}: {rule}, if {conditions}" if conditions else f"{constraint.name}: {rule}"


def _rule_text(system: System, rule: Rule) -> str:
    if isinstance(rule, InDomain):
        return domain_text(affine_text(system, rule.expression), rule.domain)
    expressions = rule.arguments if isinstance(rule, Equation) else rule.expressions
    listed = ", ".join(affine_text(system, expression) for expression in expressions)
    if isinstance(rule, Equation):
        return f"{affine_text(system, rule.target)} = {rule.operation}({listed})"
    if isinstance(rule, Distinct):
        return f"{listed} all differ"
    rows = ", ".join("(" + ", ".join(map(readable, row)) + ")" for row in rule.rows[:_MOST_SHOWN])
    return f"({listed}) is {'one' if rule.allowed else 'none'} of {rows}{', …' if len(rule.rows) > _MOST_SHOWN else ''}"


def point_text(system: System, point: Point) -> str:
    entries = [f"{variable.name}={readable(x)}" for variable, x in zip(system.variables, point) if x]
    if len(entries) > _MOST_SHOWN:
        return ", ".join(entries[:_MOST_SHOWN]) + f", and {len(entries) - _MOST_SHOWN:,} more that are not 0"
    return ", ".join([*entries, "all else 0"])
