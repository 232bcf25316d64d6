"""A system's rules as SMT-LIB facts, in the names that smt.py gives to its variables."""

from collections.abc import Sequence
from fractions import Fraction

from rangeclust.verify.formulations.smt import affine_term, all_of, any_of, in_domain, number
from rangeclust.verify.formulations.system import (
    Affine,
    Constraint,
    Distinct,
    Equation,
    InDomain,
    Rule,
    Tuples,
    Variable,
)

_MOST_CASES = 64  # a factor with no more values than this is split into cases, which keeps the arithmetic linear


class SmtWriter:
    def __init__(self, variables: Sequence[Variable]) -> None:
        self._variables = variables

    def constraint(self, constraint: Constraint) -> str:
        if not constraint.conditions:
            return self.rule(constraint.rule)
        return f"(=> {all_of(map(self.rule, constraint.conditions))} {self.rule(constraint.rule)})"

    def rule(self, rule: Rule) -> str:
        if isinstance(rule, InDomain):
            return in_domain(affine_term(rule.expression), rule.domain)
        if isinstance(rule, Equation):
            return self._equation(rule)
        terms = list(map(affine_term, rule.expressions))
        if isinstance(rule, Distinct):
            return f"(distinct {' '.join(terms)})" if len(terms) > 1 else "true"
        assert isinstance(rule, Tuples)
        listed = any_of(all_of(f"(= {term} {number(x)})" for term, x in zip(terms, row)) for row in rule.rows)
        return listed if rule.allowed else f"(not {listed})"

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


def _division(operation: str, target: str, dividend: str, divisor: str) -> str:
    """SMT-LIB's `div` leaves a remainder of 0 or more, so it rounds towards zero only for a dividend of 0 or more."""
    top, bottom = f"(to_int {dividend})", f"(to_int {divisor})"
    quotient = f"(to_real (ite (>= {top} 0) (div {top} {bottom}) (- (div (- {top}) {bottom}))))"
    result = quotient if operation == "div" else f"(- {dividend} (* {quotient} {divisor}))"
    return f"(and (not (= {divisor} 0.0)) (= {target} {result}))"
