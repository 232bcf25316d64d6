"""A system's rules as SMT-LIB facts, in the names that smt.py gives to its variables."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations

from rangeclust.verify.formulations.smt import affine_term, all_of, any_of, in_domain, negation, number, sum_of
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
    Inverse,
    NoOverlap,
    Rule,
    Task,
    Tuples,
    Variable,
    within,
)

_MOST_CASES = 64  # a factor with no more values than this is split into cases, which keeps the arithmetic linear


class SmtWriter:
    """A fact may rest on auxiliary symbols: the rule holds if they can be given values. So never negate one."""

    def __init__(self, variables: Sequence[Variable]) -> None:
        self._variables = variables
        self._auxiliaries: list[str] = []

    def constraint(self, constraint: Constraint) -> tuple[str, str]:
        """The declarations of its auxiliary symbols, and its fact."""
        declared = len(self._auxiliaries)
        fact = self._rule(constraint.rule)
        if constraint.conditions:
            fact = f"(=> {self._all_hold(constraint.conditions)} {fact})"
        return "".join(f"(declare-const {name} Real) " for name in self._auxiliaries[declared:]), fact

    def _auxiliary(self) -> str:
        self._auxiliaries.append(f"auxiliary{len(self._auxiliaries)}")
        return self._auxiliaries[-1]

    def _rule(self, rule: Rule) -> str:
        match rule:
            case InDomain():
                return in_domain(affine_term(rule.expression), rule.domain)
            case Equation():
                return self._equation(rule)
            case Tuples():
                return _tuples(rule)
            case Distinct(expressions):
                return f"(distinct {' '.join(map(affine_term, expressions))})" if len(expressions) > 1 else "true"
            case Inverse():
                return all_of([_undoes(rule.forward, rule.backward), _undoes(rule.backward, rule.forward)])
            case Automaton():
                return self._automaton(rule)
            case Circuit():
                return all_of([*self._degrees(rule), *self._no_subtour(rule)])
            case NoOverlap(boxes):
                return all_of(any_of(map(self._apart, *pair)) for pair in combinations(boxes, 2))
            case Cumulative():
                return self._cumulative(rule)

    def _all_hold(self, conditions: Sequence[InDomain]) -> str:
        return all_of(map(self._condition, conditions))

    def _condition(self, row: InDomain) -> str:
        """One on a single binary variable is said of its Boolean, which spares Z3 the arithmetic."""
        if len(row.expression.terms) == 1:
            ((v, factor),) = row.expression.terms.items()
            at_zero = within(row.expression.constant, row.domain)
            at_one = within(row.expression.constant + factor, row.domain)
            if self._variables[v].is_binary and at_zero != at_one:
                return f"b{v}" if at_one else negation(f"b{v}")
        return self._rule(row)

    def _automaton(self, rule: Automaton) -> str:
        states = [number(rule.start), *(self._auxiliary() for _ in rule.expressions)]
        steps = zip(states, map(affine_term, rule.expressions), states[1:])
        ends_well = _is_one_of([states[-1]], [[final] for final in rule.finals])
        return all_of([*(_is_one_of(step, rule.transitions) for step in steps), ends_well])

    def _is_chosen(self, arc: Arc) -> str:
        return self._condition(InDomain(arc.chosen, ((Fraction(1), Fraction(1)),)))

    def _degrees(self, rule: Circuit) -> Iterator[str]:
        for node in rule.nodes:
            leaving = [arc for arc in rule.arcs if arc.tail == node]
            entering = [arc for arc in rule.arcs if arc.head == node]
            for arcs in (leaving, entering):
                yield f"(= 1.0 {sum_of(affine_term(arc.chosen) for arc in arcs)})"

    def _no_subtour(self, rule: Circuit) -> Iterator[str]:
        """A flow runs on the chosen arcs, and each node but the root keeps one unit. So every cycle meets the root.

        To prove that, Z3 tries each set of nodes. With ranks that rise along the arcs, it would try each path.
        """
        flows = [(arc, self._auxiliary()) for arc in rule.arcs if arc.tail != arc.head]
        for arc, flow in flows:
            yield f"(>= {flow} 0.0)"
            yield f"(or {self._is_chosen(arc)} (<= {flow} 0.0))"
        roots = self._roots(rule)
        for node in rule.nodes:
            inflow = sum_of(flow for arc, flow in flows if arc.head == node)
            outflow = sum_of(flow for arc, flow in flows if arc.tail == node)
            yield any_of([roots.get(node, "false"), self._stays_out(rule, node), f"(= {inflow} (+ 1.0 {outflow}))"])

    def _roots(self, rule: Circuit) -> dict[int, str]:
        """For each node that may be the root, the fact that it is.

        The root is the depot, or else a node with no loop, or else the first node that does not stay out.
        """
        if rule.depot is not None:
            return {rule.depot: "true"}
        nodes = rule.nodes
        if required := set(nodes) - {arc.tail for arc in rule.arcs if arc.tail == arc.head}:
            return {min(required): "true"}
        stays_out = [self._stays_out(rule, node) for node in nodes]
        return {node: all_of([*stays_out[:place], negation(stays_out[place])]) for place, node in enumerate(nodes)}

    def _stays_out(self, rule: Circuit, node: int) -> str:
        return any_of(self._is_chosen(arc) for arc in rule.arcs if arc.tail == arc.head == node)

    def _apart(self, task: Task, other: Task) -> str:
        is_before = f"(<= {affine_term(task.end)} {affine_term(other.start)})"
        is_after = f"(<= {affine_term(other.end)} {affine_term(task.start)})"
        return f"(=> {self._all_hold(task.conditions + other.conditions)} (or {is_before} {is_after}))"

    def _cumulative(self, rule: Cumulative) -> str:
        loads = ["0.0"]
        for time in dict.fromkeys(affine_term(task.start) for task in rule.tasks):
            running = (self._runs_at(time, task) for task in rule.tasks)
            demands = map(affine_term, rule.demands)
            loads.append(sum_of(f"(ite {runs} {demand} 0.0)" for runs, demand in zip(running, demands)))
        return all_of(f"(<= {load} {affine_term(rule.capacity)})" for load in loads)

    def _runs_at(self, time: str, task: Task) -> str:
        has_started = f"(<= {affine_term(task.start)} {time})"
        return all_of([self._all_hold(task.conditions), has_started, f"(< {time} {affine_term(task.end)})"])

    def _equation(self, rule: Equation) -> str:
        target, terms = affine_term(rule.target), list(map(affine_term, rule.arguments))
        if rule.operation == "max":
            is_above_all = all_of(f"(>= {target} {term})" for term in terms)
            return all_of([is_above_all, any_of(f"(= {target} {term})" for term in terms)])
        if rule.operation == "element":
            index, *entries = terms
            return any_of(f"(and (= {index} {i}.0) (= {target} {entry}))" for i, entry in enumerate(entries))
        if rule.operation == "product":
            product = "1.0"
            for factor in sorted(rule.arguments, key=lambda factor: self._cases(factor) is not None):
                product = self._times(product, factor) if product != "1.0" else affine_term(factor)
            return f"(= {target} {product})"
        dividend, divisor = rule.arguments
        cases = self._cases(divisor)
        divisors = [affine_term(divisor)] if cases is None else list(map(number, cases))
        return any_of(
            f"(and (= {terms[1]} {by}) {_division(rule.operation, target, affine_term(dividend), by)})"
            for by in divisors
        )

    def _times(self, term: str, factor: Affine) -> str:
        cases = self._cases(factor)
        if cases is None:
            return f"(* {term} {affine_term(factor)})"
        product = f"(* {number(cases[-1])} {term})"
        for case in reversed(cases[:-1]):
            product = f"(ite (= {affine_term(factor)} {number(case)}) (* {number(case)} {term}) {product})"
        return product

    def _cases(self, affine: Affine) -> list[Fraction] | None:
        """Every value that the expression can take within the variables' bounds, if those are few."""
        values = {affine.constant}
        for v, factor in affine.terms.items():
            variable = self._variables[v]
            low, high = variable.domain[0][0], variable.domain[-1][1]
            if not variable.is_integer or low is None or high is None or high - low >= _MOST_CASES:
                return None
            values = {value + factor * x for value in values for x in range(int(low), int(high) + 1)}
            if len(values) > _MOST_CASES:
                return None
        return sorted(values)


def _is_one_of(terms: Sequence[str], rows: Iterable[Sequence[Fraction | int]]) -> str:
    return any_of(all_of(f"(= {term} {number(x)})" for term, x in zip(terms, row)) for row in rows)


def _tuples(rule: Tuples) -> str:
    listed = _is_one_of(list(map(affine_term, rule.expressions)), rule.rows)
    return listed if rule.allowed else negation(listed)


def _undoes(there: Sequence[Affine], back: Sequence[Affine]) -> str:
    """For each i, some j has `there[i]` = j and `back[j]` = i."""
    return all_of(
        any_of(f"(and (= {affine_term(out)} {j}.0) (= {affine_term(home)} {i}.0))" for j, home in enumerate(back))
        for i, out in enumerate(there)
    )


def _division(operation: str, target: str, dividend: str, divisor: str) -> str:
    """SMT-LIB's `div` leaves a remainder of 0 or more, so it rounds towards zero only for a dividend of 0 or more."""
    top, bottom = f"(to_int {dividend})", f"(to_int {divisor})"
    quotient = f"(to_real (ite (>= {top} 0) (div {top} {bottom}) (- (div (- {top}) {bottom}))))"
    result = quotient if operation == "div" else f"(- {dividend} (* {quotient} {divisor}))"
    return f"(and (not (= {divisor} 0.0)) (= {target} {result}))"
