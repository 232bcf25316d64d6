"""A model's rows and points, written out for its author."""

from collections.abc import Sequence
from fractions import Fraction

from rangeclust.problems.exact.numbers import readable
from rangeclust.verify.formulations.system import (
    Affine,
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
    Point,
    Rule,
    System,
    Task,
    Tuples,
)

_MOST_SHOWN = 60
_MOST_PARTS = 12  # arcs or tasks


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
    rule = f"{constraint.name}: {_rule_text(system, constraint.rule)}"
    return f"{rule}, if {_conditions_text(system, constraint.conditions)}" if constraint.conditions else rule


def _conditions_text(system: System, conditions: Sequence[InDomain]) -> str:
    return " and ".join(_rule_text(system, condition) for condition in conditions)


def _rule_text(system: System, rule: Rule) -> str:
    def listed(expressions: Sequence[Affine]) -> str:
        return ", ".join(affine_text(system, expression) for expression in expressions)

    match rule:
        case InDomain():
            return domain_text(affine_text(system, rule.expression), rule.domain)
        case Equation():
            return f"{affine_text(system, rule.target)} = {rule.operation}({listed(rule.arguments)})"
        case Tuples():
            rows = _first(["(" + ", ".join(map(readable, row)) + ")" for row in rule.rows], _MOST_SHOWN)
            return f"({listed(rule.expressions)}) is {'one' if rule.allowed else 'none'} of {rows}"
        case Distinct():
            return f"{listed(rule.expressions)} all differ"
        case Inverse():
            return f"({listed(rule.forward)}) and ({listed(rule.backward)}) are inverse permutations"
        case Automaton():
            return f"the automaton accepts ({listed(rule.expressions)})"
        case Circuit():
            return _circuit_text(system, rule)
        case NoOverlap():
            boxes = [" by ".join(_task_text(system, task) for task in box) for box in rule.boxes]
            return f"no two of these overlap: {_first(boxes, _MOST_PARTS)}"
        case Cumulative():
            return _cumulative_text(system, rule)


def _circuit_text(system: System, rule: Circuit) -> str:
    shape = "one circuit" if rule.depot is None else f"routes from node {rule.depot}"
    nodes = "every node"
    if any(arc.tail == arc.head for arc in rule.arcs):
        nodes += " whose loop is not chosen"
    arcs = [f"{arc.tail}->{arc.head} ({affine_text(system, arc.chosen)})" for arc in rule.arcs]
    return f"the chosen arcs form {shape} through {nodes}: {_first(arcs, _MOST_PARTS)}"


def _cumulative_text(system: System, rule: Cumulative) -> str:
    amounts = (affine_text(system, demand) for demand in rule.demands)
    demands = [f"{amount} for {_task_text(system, task)}" for amount, task in zip(amounts, rule.tasks)]
    return f"at no time do these demands exceed {affine_text(system, rule.capacity)}: {_first(demands, _MOST_PARTS)}"


def _task_text(system: System, task: Task) -> str:
    text = f"{task.name} [{affine_text(system, task.start)}, {affine_text(system, task.end)})"
    return f"{text} if {_conditions_text(system, task.conditions)}" if task.conditions else text


def _first(parts: list[str], most: int) -> str:
    return ", ".join(parts if len(parts) <= most else [*parts[:most], "…"])


def point_text(system: System, point: Point) -> str:
    entries = [f"{variable.name}={readable(x)}" for variable, x in zip(system.variables, point) if x]
    if len(entries) > _MOST_SHOWN:
        return ", ".join(entries[:_MOST_SHOWN]) + f", and {len(entries) - _MOST_SHOWN:,} more that are not 0"
    return ", ".join([*entries, "all else 0"])
