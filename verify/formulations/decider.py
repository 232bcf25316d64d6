"""Questions about one formulation's points, decided by Z3 in exact rationals."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import combinations
from typing import Any

import z3

from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import SolverError
from rangeclust.verify.formulations import smt
from rangeclust.verify.formulations.formulation import Formulation
from rangeclust.verify.formulations.system import Interval, Point, Variable
from rangeclust.verify.formulations.written import constraint_text, domain_text

IS_PARTITION = "is_partition"
_LONGEST_SECONDS = 10**6
_OPTIMIZER_SECONDS = 5.0


class Undecided(Exception):
    """Z3 ran out of time, or gave up."""


def price_is(relation: str, amount: Fraction) -> str:
    """The fact that a point's objective, in units of cost, is "<" or "<=" the amount."""
    return f"({relation} price {smt.number(amount)})"


def encodes(problem: Problem, labels: Sequence[int]) -> str:
    """The fact that a point is this partition, under any numbering that keeps its cost.

    A partition has k clusters. So if the members of each of these k groups share one, no two groups do.
    """
    if not problem.interchangeable:
        return smt.all_of([IS_PARTITION, *(f"in_{i}_{label}" for i, label in enumerate(labels))])
    firsts = [labels.index(label) for label in labels]
    return smt.all_of([IS_PARTITION, *(f"together_{first}_{i}" for i, first in enumerate(firsts) if first < i)])


class Decider:
    """With `switches`, each row and bound can be turned off, which `culprits` needs. That is slower."""

    def __init__(self, problem: Problem, formulation: Formulation, deadline: Deadline, switches: bool = False) -> None:
        self._formulation, self._deadline = formulation, deadline
        self._has_switches = switches
        self._switched: list[str] = []  # what switch number s turns on, written out
        self._writer = smt.SmtWriter(formulation.system.variables)
        self._text = "\n".join([*self._system(), *self._meanings(problem)])
        self._context = z3.Context()
        self._solver = z3.SimpleSolver(ctx=self._context)
        self._solver.from_string(self._text)

    def _system(self) -> Iterator[str]:
        system = self._formulation.system
        for v, variable in enumerate(system.variables):
            yield from self._declaration(v, variable)
        for constraint in system.constraints:
            description = constraint_text(system, constraint) if self._has_switches else ""
            yield self._assertion(self._writer.constraint(constraint), description)

    def _declaration(self, v: int, variable: Variable) -> Iterator[str]:
        if smt.is_binary(variable):
            yield f"(declare-const b{v} Bool)"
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
            yield self._assertion(smt.in_domain(f"v{v}", domain), "bound: " + domain_text(variable.name, domain))

    def _assertion(self, fact: str, description: str) -> str:
        if not self._has_switches:
            return f"(assert {fact})"
        switch = f"s{len(self._switched)}"
        self._switched.append(description)
        return f"(declare-const {switch} Bool) (assert (=> {switch} {fact}))"

    def _meanings(self, problem: Problem) -> Iterator[str]:
        """Names for the price, for who is where, and for being a partition."""

        def named(name: str, sort: str, term: str) -> str:
            return f"(declare-const {name} {sort}) (assert (= {name} {term}))"

        formulation = self._formulation
        objective = self._writer.affine(formulation.system.objective)
        yield named("price", "Real", f"(* {smt.number(1 / formulation.scale)} {objective})")
        nodes, columns = range(problem.n), range(len(formulation.members[0]))
        facts = []
        for i in nodes:
            for c in columns:
                member = self._writer.affine(formulation.members[i][c])
                yield named(f"in_{i}_{c}", "Bool", f"(= {member} 1.0)")
                facts.append(f"(or in_{i}_{c} (= {member} 0.0))")
            facts.append(smt.any_of(f"in_{i}_{c}" for c in columns))
            facts += [f"(not (and in_{i}_{c} in_{i}_{d}))" for c, d in combinations(columns, 2)]
        used = [smt.any_of(f"in_{i}_{c}" for i in nodes) for c in columns]
        facts += used if len(columns) == problem.k else [f"(= {smt.count_of(used)} {problem.k}.0)"]
        for c in columns if problem.min_size > 1 else []:
            size = smt.count_of([f"in_{i}_{c}" for i in nodes])
            facts.append(f"(=> {used[c]} (>= {size} {problem.min_size}.0))")
        for i, j in combinations(nodes, 2):
            yield named(f"together_{i}_{j}", "Bool", smt.all_of(f"(= in_{i}_{c} in_{j}_{c})" for c in columns))
        facts += [f"together_{min(i, j)}_{max(i, j)}" for i, j, _ in problem.edges.take(problem.edges.infinite)]
        yield named(IS_PARTITION, "Bool", smt.all_of(facts))

    def exists(self, *facts: str) -> bool:
        """Whether some point has all these facts."""
        with self._supposing(facts):
            return self._is_satisfiable(self._all_switches())

    def point(self, *facts: str) -> Point | None:
        """A point with all these facts, if there is one. It is checked against the rows again, without Z3."""
        with self._supposing(facts):
            if not self._is_satisfiable(self._all_switches()):
                return None
            model = self._solver.model()
        system = self._formulation.system
        point = [self._value(model, v, variable) for v, variable in enumerate(system.variables)]
        if broken := system.broken_at(point):
            raise SolverError(f"Z3 gave a point that {broken} rules out")
        return point

    def _value(self, model: Any, v: int, variable: Variable) -> Fraction:
        if smt.is_binary(variable):
            return Fraction(z3.is_true(model.eval(z3.Bool(f"b{v}", self._context), model_completion=True)))
        term = z3.Int(f"i{v}", self._context) if variable.is_integer else z3.Real(f"v{v}", self._context)
        return Fraction(model.eval(term, model_completion=True).as_string())

    def least_price(self, *facts: str) -> Fraction | float | None:
        """The least price among the points with these facts, which must exist. None if it is not found.

        Z3's optimizer only proposes it. Two plain questions confirm a finite one.
        """
        optimizer = z3.Optimize(ctx=self._context)
        optimizer.set(timeout=_milliseconds(min(self._deadline.remaining(), _OPTIMIZER_SECONDS)))
        optimizer.from_string(f"{self._text}\n(assert {smt.all_of(facts)})")
        goal = optimizer.minimize(z3.Real("price", self._context))
        if optimizer.check() != z3.sat:
            return None
        infinities, finite_part, _ = (Fraction(part.as_string()) for part in goal.lower_values())
        if infinities:
            return -float("inf")
        is_least = self.exists(*facts, price_is("<=", finite_part)) and not self.exists(
            *facts, price_is("<", finite_part)
        )
        return finite_part if is_least else None

    def culprits(self, *facts: str) -> tuple[list[str], bool]:
        """Rows and bounds that together rule these facts out, and whether none of them can be spared."""
        needed, is_minimal = self._all_switches(), True
        with self._supposing(facts):
            if self._is_satisfiable(needed):
                raise SolverError("Z3 contradicts itself")
            needed = self._core()
            try:
                for switch in list(needed):
                    if switch in needed and not self._is_satisfiable([s for s in needed if s != switch]):
                        needed = self._core()
            except Undecided:
                is_minimal = False
        return [self._switched[switch] for switch in needed], is_minimal

    def _core(self) -> list[int]:
        return sorted(int(str(switch)[1:]) for switch in self._solver.unsat_core())

    def _all_switches(self) -> list[int]:
        return list(range(len(self._switched)))

    @contextmanager
    def _supposing(self, facts: Sequence[str]) -> Iterator[None]:
        self._solver.push()
        try:
            self._solver.from_string(f"(assert {smt.all_of(facts)})")
            yield
        finally:
            self._solver.pop()

    def _is_satisfiable(self, switches: list[int]) -> bool:
        if self._deadline.expired():
            raise Undecided("time limit")
        self._solver.set(timeout=_milliseconds(self._deadline.remaining()))
        answer = self._solver.check(*(z3.Bool(f"s{switch}", self._context) for switch in switches))
        if answer != z3.unknown:
            return bool(answer == z3.sat)
        reason = self._solver.reason_unknown()
        if "keyboard" in reason or (reason == "canceled" and self._deadline.remaining() > 0.1):  # Z3 took the signal
            raise KeyboardInterrupt
        raise Undecided(reason)


def _milliseconds(seconds: float) -> int:
    return 1 + int(1000 * min(seconds, _LONGEST_SECONDS))


def _separate_bounds(domain: tuple[Interval, ...]) -> list[tuple[Interval, ...]]:
    """A lower and an upper bound are blamed apart."""
    if len(domain) != 1:
        return [domain]
    ((low, high),) = domain
    bounds: list[tuple[Interval, ...]] = [] if low is None else [((low, None),)]
    return bounds if high is None else [*bounds, ((None, high),)]
