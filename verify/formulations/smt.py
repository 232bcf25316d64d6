"""A system as SMT-LIB text, over the reals. Numbers go to Z3 as text, so none passes through a float.

Variable number v is the real term `v<v>`. A binary one rests on the Boolean `b<v>`, which Z3 branches on far faster
than on an integer. Any other integer one rests on the integer `i<v>`.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from rangeclust.verify.formulations.system import (
    Affine,
    Constraint,
    Distinct,
    Equation,
    InDomain,
    Interval,
    Rule,
    Tuples,
    Variable,
)

_MOST_CASES = 64  # a factor with no more values than this is split into cases, which keeps the arithmetic linear


def number(value: Fraction | int) -> str:
    text = f"{abs(value.numerator)}.0"
    if value.denominator > 1:
        text = f"(/ {text} {value.denominator}.0)"
    return f"(- {text})" if value < 0 else text


def all_of(facts: Iterable[str]) -> str:
    return f"(and true {' '.join(facts)})"


def any_of(facts: Iterable[str]) -> str:
    return f"(or false {' '.join(facts)})"


def count_of(facts: Iterable[str]) -> str:
    return f"(+ 0.0 0.0 {' '.join(f'(ite {fact} 1.0 0.0)' for fact in facts)})"


def is_binary(variable: Variable) -> bool:
    return variable.is_integer and variable.domain == ((Fraction(0), Fraction(1)),)


def in_domain(term: str, domain: Sequence[Interval]) -> str:
    def in_interval(low: Fraction | None, high: Fraction | None) -> str:
        facts = [] if low is None else [f"(>= {term} {number(low)})"]
        if high is not None:
            facts.append(f"(<= {term} {number(high)})")
        return all_of(facts)

    return any_of(in_interval(low, high) for low, high in domain)


class SmtWriter:
    def __init__(self, variables: Sequence[Variable]) -> None:
        self._variables = variables

    def affine(self, affine: Affine) -> str:
        terms = [
            f"(ite b{v} {number(factor)} 0.0)" if is_binary(self._variables[v]) else f"(* {number(factor)} v{v})"
            for v, factor in affine.terms.items()
        ]
        return f"(+ {number(affine.constant)} {' '.join(terms)})" if terms else number(affine.constant)

    def constraint(self, constraint: Constraint) -> str:
        return f"(=> {all_of(map(self.rule, constraint.conditions))} {self.rule(constraint.rule)})"

    def rule(self, rule: Rule) -> str:
        if isinstance(rule, InDomain):
            return in_domain(self.affine(rule.expression), rule.domain)
        if isinstance(rule, Equation):
            return self._equation(rule)
        terms = list(map(self.affine, rule.expressions))
        if isinstance(rule, Distinct):
            return f"(distinct {' '.join(terms)})" if len(terms) > 1 else "true"
        assert isinstance(rule, Tuples)
        listed = any_of(all_of(f"(= {term} {number(x)})" for term, x in zip(terms, row)) for row in rule.rows)
        return listed if rule.allowed else f"(not {listed})"

    def _equation(self, rule: Equation) -> str:
        target, terms = self.affine(rule.target), list(map(self.affine, rule.arguments))
        if rule.operation == "max":
            is_above_all = all_of(f"(>= {target} {term})" for term in terms)
            return all_of([is_above_all, any_of(f"(= {target} {term})" for term in terms)])
        if rule.operation == "element":
            index, *entries = terms
            return any_of(f"(and (= {index} {i}.0) (= {target} {entry}))" for i, entry in enumerate(entries))
        if rule.operation == "product":
            product = "1.0"
            for factor in sorted(rule.arguments, key=lambda factor: self._cases(factor) is not None):
                product = self._times(product, factor) if product != "1.0" else self.affine(factor)
            return f"(= {target} {product})"
        dividend, divisor = rule.arguments
        cases = self._cases(divisor)
        divisors = [self.affine(divisor)] if cases is None else list(map(number, cases))
        return any_of(
            f"(and (= {terms[1]} {by}) {_division(rule.operation, target, self.affine(dividend), by)})"
            for by in divisors
        )

    def _times(self, term: str, factor: Affine) -> str:
        cases = self._cases(factor)
        if cases is None:
            return f"(* {term} {self.affine(factor)})"
        product = f"(* {number(cases[-1])} {term})"
        for case in reversed(cases[:-1]):
            product = f"(ite (= {self.affine(factor)} {number(case)}) (* {number(case)} {term}) {product})"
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
