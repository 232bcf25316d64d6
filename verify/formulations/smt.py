"""A system as SMT-LIB text, over the reals. Numbers go to Z3 as text, so none passes through a float.

Variable number v is the real term `v<v>`. A binary one is tied to the Boolean `b<v>`, which Z3 branches on far faster
than on an integer. Any other integer one rests on the integer `i<v>`.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from rangeclust.verify.formulations.formulation import Key, X
from rangeclust.verify.formulations.system import (
    Affine,
    Interval,
    Variable,
)

XSpelling: TypeAlias = Mapping[Key, Fraction | int]  # a value for each entry of x that counts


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

    def count_whole_values(self, keys: Iterable[Key]) -> int | float:
        """How many whole numbers there are from the least to the greatest that their variables' bounds allow these."""
        ends: list[Fraction] = []
        for entry in map(self._entry, keys):
            low = high = entry.constant
            for v, factor in entry.terms.items():
                domain = self._variables[v].domain
                if not domain or domain[0][0] is None or domain[-1][1] is None:
                    return math.inf
                low += min(factor * domain[0][0], factor * domain[-1][1])
                high += max(factor * domain[0][0], factor * domain[-1][1])
            ends += [low, high]
        return math.floor(max(ends, default=0)) - math.ceil(min(ends, default=0)) + 1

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
