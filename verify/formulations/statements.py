"""A whole system as the text that Z3 reads, in two wordings of the same facts."""

import math
from collections.abc import Iterator
from fractions import Fraction

from rangeclust.verify.formulations import smt
from rangeclust.verify.formulations.smt_writer import SmtWriter
from rangeclust.verify.formulations.system import Constraint, InDomain, Interval, System, Variable
from rangeclust.verify.formulations.written import constraint_text, domain_text

_MOST_FOR_COUNTING = 2**24  # the sum of a row's coefficients, which Z3 adds up in machine words


class Statements:
    """`price` is the objective over `scale`.

    Usually a binary variable is also a real number from 0 to 1, so that Z3 can add rows up. With `counting`, a row of
    binaries is a pseudo-Boolean constraint instead, which Z3 propagates with no simplex. With `switches`, each row and
    bound holds only if the Boolean `s<number>` does, and `switched` describes them.
    """

    def __init__(self, system: System, scale: Fraction, counting: bool = False, switches: bool = False) -> None:
        self._system, self._scale, self._counting, self._has_switches = system, scale, counting, switches
        self.switched: list[str] = []

    def __iter__(self) -> Iterator[str]:
        system, writer = self._system, SmtWriter(self._system.variables)
        for v, variable in enumerate(system.variables):
            yield from self._declaration(v, variable)
        for constraint in system.constraints:
            counted = self._counted(constraint) if self._counting else None
            declarations, fact = ("", counted) if counted else writer.constraint(constraint)
            description = constraint_text(system, constraint) if self._has_switches else ""
            yield declarations + self._assertion(fact, description)
        yield "(declare-const price Real)"
        yield f"(assert (= price (* {smt.number(1 / self._scale)} {smt.affine_term(system.objective)})))"

    def _declaration(self, v: int, variable: Variable) -> Iterator[str]:
        if variable.is_binary:
            yield f"(declare-const b{v} Bool)"
            if self._counting:
                yield f"(define-fun v{v} () Real (ite b{v} 1.0 0.0))"
            else:
                yield f"(declare-const v{v} Real) (assert (<= 0.0 v{v} 1.0))"
                yield f"(assert (ite b{v} (>= v{v} 1.0) (<= v{v} 0.0)))"
            return
        if variable.is_integer:
            yield f"(declare-const i{v} Int)"
        if variable.is_integer and not self._has_switches:
            yield f"(define-fun v{v} () Real (to_real i{v}))"
        else:
            yield f"(declare-const v{v} Real)"
        if variable.is_integer and self._has_switches:
            yield self._assertion(f"(= v{v} (to_real i{v}))", f"type: {variable.name} is an integer")
        for domain in _separate_bounds(variable.domain):
            description = "bound: " + domain_text(variable.name, domain) if self._has_switches else ""
            yield self._assertion(smt.in_domain(f"v{v}", domain), description)

    def _assertion(self, fact: str, description: str) -> str:
        if not self._has_switches:
            return f"(assert {fact})"
        switch = f"s{len(self.switched)}"
        self.switched.append(description)
        return f"(declare-const {switch} Bool) (assert (=> {switch} {fact}))"

    def _counted(self, constraint: Constraint) -> str | None:
        """A negative term a·b is |a|·(not b) − |a|. None unless the row has only binaries, with small whole factors."""
        row = constraint.rule
        if constraint.conditions or not isinstance(row, InDomain) or len(row.domain) != 1:
            return None
        terms = row.expression.terms
        if not terms or not all(self._system.variables[v].is_binary and a.denominator == 1 for v, a in terms.items()):
            return None
        weights = [abs(a.numerator) for a in terms.values()]
        if sum(weights) > _MOST_FOR_COUNTING or 0 in weights:
            return None
        least = row.expression.constant + sum(a.numerator for a in terms.values() if a.numerator < 0)
        ((low, high),) = row.domain
        fewest = 0 if low is None else max(math.ceil(low - least), 0)
        most = sum(weights) if high is None else min(math.floor(high - least), sum(weights))
        if fewest > most:
            return "false"
        literals = " ".join(f"b{v}" if a.numerator > 0 else f"(not b{v})" for v, a in terms.items())
        listed = " ".join(map(str, weights))
        facts = [f"((_ pbge {fewest} {listed}) {literals})"] if fewest else []
        if most < sum(weights):
            facts.append(f"((_ pble {most} {listed}) {literals})")
        return smt.all_of(facts)


def _separate_bounds(domain: tuple[Interval, ...]) -> list[tuple[Interval, ...]]:
    """A lower and an upper bound are blamed apart."""
    if len(domain) != 1:
        return [domain]
    ((low, high),) = domain
    bounds: list[tuple[Interval, ...]] = [] if low is None else [((low, None),)]
    return bounds if high is None else [*bounds, ((None, high),)]
