"""Questions about one system's points, decided by Z3 in exact rationals."""

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import z3

from rangeclust.problems.exact.numbers import parse
from rangeclust.runtime.deadline import Deadline, OutOfTime, Within
from rangeclust.runtime.errors import SolverError
from rangeclust.verify.formulations import smt
from rangeclust.verify.formulations.smt_writer import SmtWriter
from rangeclust.verify.formulations.system import Interval, Point, System, Variable
from rangeclust.verify.formulations.written import constraint_text, domain_text

_QUICK_SECONDS = 0.25  # a question that takes longer goes on in a thread, so that signals get through
_LONGEST_SECONDS = 10**6
_OPTIMIZER_SECONDS = 5.0
_MOST_MEGABYTES = 700


class Undecided(Exception):
    """Z3 ran out of time or memory, or gave up."""


class _Thread(threading.local):
    """Making a context takes longer than a small model's whole check, so a thread keeps one."""

    def __init__(self) -> None:
        self.context = z3.Context()


_thread = _Thread()


def start_afresh() -> None:
    """After this, the points that Z3 finds do not depend on what this thread has asked before."""
    _thread.context = z3.Context()


def price_is(relation: str, amount: Fraction) -> str:
    """The fact that a point's objective, in units of cost, is "<" or "<=" the amount."""
    return f"({relation} price {smt.number(amount)})"


class Decider:
    """A point's price is its objective over `scale`. `declarations` are those of the facts that will be asked about.

    With `switches`, each row and bound can be turned off, which `culprits` needs. That is slower.
    """

    def __init__(
        self, system: System, scale: Fraction, declarations: str, deadline: Deadline, switches: bool = False
    ) -> None:
        self._system, self._scale, self._deadline = system, scale, deadline
        self._has_switches = switches
        self._switched: list[str] = []  # what switch number s turns on, written out
        try:
            self._text = "\n".join([*deadline.watching(self._statements()), declarations])
        except OutOfTime:
            raise Undecided("time limit") from None
        self._context = _thread.context
        self._solver = z3.SimpleSolver(ctx=self._context)
        self._solver.set(ctrl_c=False, max_memory=_MOST_MEGABYTES)
        self._solver.from_string(self._text)
        self._switches = [z3.Bool(f"s{number}", self._context) for number in range(len(self._switched))]

    def _statements(self) -> Iterator[str]:
        system, writer = self._system, SmtWriter(self._system.variables)
        for v, variable in enumerate(system.variables):
            yield from self._declaration(v, variable)
        for constraint in system.constraints:
            description = constraint_text(system, constraint) if self._has_switches else ""
            declarations, fact = writer.constraint(constraint)
            yield declarations + self._assertion(fact, description)
        yield "(declare-const price Real)"
        yield f"(assert (= price (* {smt.number(1 / self._scale)} {smt.affine_term(system.objective)})))"

    def _declaration(self, v: int, variable: Variable) -> Iterator[str]:
        if variable.is_binary:
            yield f"(declare-const b{v} Bool) (declare-const v{v} Real) (assert (<= 0.0 v{v} 1.0))"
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
        switch = f"s{len(self._switched)}"
        self._switched.append(description)
        return f"(declare-const {switch} Bool) (assert (=> {switch} {fact}))"

    def price_at(self, point: Point) -> Fraction:
        return self._system.objective.at(point) / self._scale

    @contextmanager
    def hurried(self, seconds: float) -> Iterator[None]:
        """A shorter time limit for the questions inside."""
        whole = self._deadline
        self._deadline = Within(whole, min(seconds, whole.remaining()))
        try:
            yield
        finally:
            self._deadline = whole

    def exists(self, *facts: str) -> bool:
        """Whether some point has all these facts."""
        with _supposing(self._solver, facts):
            return self._is_satisfiable(self._switches)

    def point(self, *facts: str) -> Point | None:
        """A point with all these facts, if there is one. It is checked against the rows again, without Z3."""
        with _supposing(self._solver, facts):
            if not self._is_satisfiable(self._switches):
                return None
            model = self._solver.model()
        point = [self._value(model, v, variable) for v, variable in enumerate(self._system.variables)]
        if broken := self._system.broken_at(point):
            raise SolverError(f"Z3 gave a point that {broken} rules out")
        return point

    def _value(self, model: Any, v: int, variable: Variable) -> Fraction:
        is_int = variable.is_integer and not variable.is_binary
        term = z3.Int(f"i{v}", self._context) if is_int else z3.Real(f"v{v}", self._context)
        value = model.eval(term, model_completion=True)
        if z3.is_algebraic_value(value):
            raise Undecided("its point is irrational")
        return _fraction(value)

    def least_price(self, *facts: str) -> Fraction | float | None:
        """The least price among the points with these facts, which must exist. None if it is not found.

        Z3's optimizer only proposes it. Two plain questions confirm a finite one.
        """
        with _supposing(self._solver, facts):  # often the facts leave the price no freedom, and any point will do
            is_found = self._is_satisfiable(self._switches)
            first = self._solver.model().eval(z3.Real("price", self._context), True) if is_found else None
        if z3.is_rational_value(first) and not self.exists(*facts, price_is("<", _fraction(first))):
            return _fraction(first)
        optimizer = z3.Optimize(ctx=self._context)
        optimizer.set(ctrl_c=False)
        optimizer.from_string(f"{self._text}\n(assert {smt.all_of(facts)})")
        objective = optimizer.minimize(z3.Real("price", self._context))
        if self._in_a_thread(optimizer, [], min(self._deadline.remaining(), _OPTIMIZER_SECONDS)) != z3.sat:
            return None
        infinities, least, _ = map(_fraction, objective.lower_values())
        if infinities:
            return -math.inf
        is_least = self.exists(*facts, price_is("<=", least)) and not self.exists(*facts, price_is("<", least))
        return least if is_least else None

    def culprits(self, *facts: str) -> tuple[list[str], bool]:
        """Rows and bounds that together rule these facts out, and whether none of them can be spared."""
        is_minimal = True
        with _supposing(self._solver, facts):
            if self._is_satisfiable(self._switches):
                raise SolverError("Z3 contradicts itself")
            needed = self._core()
            try:
                for switch in list(needed):
                    if switch in needed and not self._is_satisfiable(
                        [self._switches[s] for s in needed if s != switch]
                    ):
                        needed = self._core()
            except Undecided:
                is_minimal = False
        return [self._switched[switch] for switch in needed], is_minimal

    def _core(self) -> list[int]:
        return sorted(int(str(switch)[1:]) for switch in self._solver.unsat_core())

    def _is_satisfiable(self, switches: list[Any]) -> bool:
        if self._deadline.expired():
            raise Undecided("time limit")
        self._solver.set(timeout=_milliseconds(min(self._deadline.remaining(), _QUICK_SECONDS)))
        answer = _checked(self._solver, switches)
        if answer == z3.unknown and not self._deadline.expired():
            answer = self._in_a_thread(self._solver, switches, self._deadline.remaining())
        if answer == z3.unknown:
            raise Undecided("time limit" if self._deadline.expired() else self._solver.reason_unknown())
        return bool(answer == z3.sat)

    def _in_a_thread(self, solver: Any, switches: list[Any], seconds: float) -> Any:
        """Python runs no signal handler while its main thread is inside Z3."""
        solver.set(timeout=_milliseconds(seconds))
        answers, done = [z3.unknown], threading.Event()

        def ask() -> None:
            try:
                answers.append(_checked(solver, switches))
            finally:
                done.set()

        threading.Thread(target=ask, daemon=True).start()
        try:
            done.wait()
        finally:
            while not done.is_set():  # the context must be ours alone again
                start_afresh()
                self._context.interrupt()
                done.wait(0.05)
        return answers[-1]


def _checked(solver: Any, switches: list[Any]) -> Any:
    try:
        return solver.check(*switches)
    except z3.Z3Exception:  # as when it is out of memory
        return z3.unknown


@contextmanager
def _supposing(solver: Any, facts: Sequence[str]) -> Iterator[None]:
    solver.push()
    try:
        solver.from_string(f"(assert {smt.all_of(facts)})")
        yield
    finally:
        solver.pop()


def _fraction(value: Any) -> Fraction:
    return parse(value.as_string(), "a number from Z3")


def _milliseconds(seconds: float) -> int:
    return 1 + int(1000 * min(seconds, _LONGEST_SECONDS))


def _separate_bounds(domain: tuple[Interval, ...]) -> list[tuple[Interval, ...]]:
    """A lower and an upper bound are blamed apart."""
    if len(domain) != 1:
        return [domain]
    ((low, high),) = domain
    bounds: list[tuple[Interval, ...]] = [] if low is None else [((low, None),)]
    return bounds if high is None else [*bounds, ((None, high),)]
