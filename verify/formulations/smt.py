"""A system as SMT-LIB text, over the reals. Numbers go to Z3 as text, so none passes through a float.

Variable number v is the real term `v<v>`. A binary one is tied to the Boolean `b<v>`, which Z3 branches on far faster
than on an integer. Any other integer one rests on the integer `i<v>`.
"""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from rangeclust.verify.formulations.formulation import Key, X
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

XSpelling: TypeAlias = Mapping[Key, Fraction | int]  # a value for each entry of x that counts

_MOST_CASES = 64  # a factor with no more values than this is split into cases, which keeps the arithmetic linear


def number(value: Fraction | int) -> str:
    text = f"{_digits(abs(value.numerator))}.0"
    if value.denominator > 1:
        text = f"(/ {text} {_digits(value.denominator)}.0)"
    return f"(- {text})" if value.numerator < 0 else text


def _digits(whole: int) -> str:
    return str(whole) if whole.bit_length() < 1000 else f"{Decimal(whole):f}"  # Python will not print a long int


def all_of(facts: Iterable[str]) -> str:
    return f"(and true {' '.join(facts)})"


def any_of(facts: Iterable[str]) -> str:
    return f"(or false {' '.join(facts)})"


def negation(fact: str) -> str:
    return f"(not {fact})"


def sum_of(terms: Iterable[str]) -> str:
    return f"(+ 0.0 0.0 {' '.join(terms)})"


def count_of(facts: Iterable[str]) -> str:
    return sum_of(f"(ite {fact} 1.0 0.0)" for fact in facts)


def differs(term: str, value: int) -> str:
    return outside(term, range(value, value + 1))


def outside(term: str, span: range) -> str:
    return f"(or (< {term} {number(span[0])}) (> {term} {number(span[-1])}))"


def affine_term(affine: Affine) -> str:
    terms = [f"(* {number(factor)} v{v})" for v, factor in affine.terms.items()]
    return f"(+ {number(affine.constant)} {' '.join(terms)})" if terms else number(affine.constant)


def in_domain(term: str, domain: Sequence[Interval]) -> str:
    def in_interval(low: Fraction | None, high: Fraction | None) -> str:
        facts = [] if low is None else [f"(>= {term} {number(low)})"]
        if high is not None:
            facts.append(f"(<= {term} {number(high)})")
        return facts[0] if len(facts) == 1 else all_of(facts)

    return in_interval(*domain[0]) if len(domain) == 1 else any_of(in_interval(low, high) for low, high in domain)


class XFacts:
    """Terms and facts about the entries of one model's x."""

    def __init__(self, x: X, variables: Sequence[Variable]) -> None:
        self.given, self._variables = x, variables

    def term(self, *key: Any) -> str:
        return affine_term(self._entry(key))

    def equals(self, value: Fraction | int, *key: Any) -> str:
        boolean = self._boolean(key)
        if boolean and value in (0, 1):
            return boolean if value else negation(boolean)
        return f"(= {self.term(*key)} {number(value)})"

    def is_one(self, *key: Any) -> str:
        return self.equals(1, *key)

    def not_binary(self, keys: Iterable[Key]) -> str:
        in_doubt = (key for key in keys if key in self.given.entries and not self._boolean(key))
        return any_of(negation(any_of([self.equals(0, *key), self.equals(1, *key)])) for key in in_doubt)

    def not_whole(self, keys: Iterable[Key]) -> str:
        return any_of(f"(not (is_int {self.term(*key)}))" for key in keys if not self._is_whole(self._entry(key)))

    def spelled(self, spelling: XSpelling) -> str:
        return all_of(self.equals(value, *key) for key, value in spelling.items())

    def _entry(self, key: Key) -> Affine:
        return self.given.entries.get(key) or Affine()

    def _boolean(self, key: Key) -> str | None:
        """The Boolean that says the same as this entry, if the entry is just a binary variable."""
        entry = self._entry(key)
        if len(entry.terms) != 1 or entry.constant:
            return None
        ((v, factor),) = entry.terms.items()
        return f"b{v}" if factor == 1 and self._variables[v].is_binary else None

    def _is_whole(self, entry: Affine) -> bool:
        has_whole_numbers = all(x.denominator == 1 for x in (entry.constant, *entry.terms.values()))
        return has_whole_numbers and all(self._variables[v].is_integer for v in entry.terms)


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
