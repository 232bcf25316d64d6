"""Questions about one system's points, decided by Z3 in exact rationals."""

import math
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property
from typing import Any

import z3

from rangeclust.problems.exact.numbers import parse
from rangeclust.runtime.deadline import Deadline, OutOfTime, Within
from rangeclust.runtime.errors import SolverError
from rangeclust.verify.formulations import smt
from rangeclust.verify.formulations.statements import Statements
from rangeclust.verify.formulations.system import Point, System, Variable

_QUICK_SECONDS = 0.5  # a question that may take longer is asked in a thread, so that signals get through
_SOON_SECONDS, _BYTES_A_SECOND = 0.04, 10**6  # the learner's first try, which is longer for a longer text
_MOST_RESCUES = 2
_QUESTIONS_A_LEARNER = 200  # each leaves terms behind that slow it down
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

    A question goes first to a solver that keeps what it learns, which suits small models. If that takes long, it goes
    to one that simplifies the whole model by the question's facts, which suits a large one whose x is fixed.
    With `switches`, each row and bound can be turned off. It then serves only `culprits`.
    """

    def __init__(
        self, system: System, scale: Fraction, declarations: str, deadline: Deadline, switches: bool = False
    ) -> None:
        self._system, self._scale, self._declarations, self._deadline = system, scale, declarations, deadline
        self._context = _thread.context
        statements = Statements(system, scale, switches=switches)
        self._text = self._written(statements)
        self._switched = statements.switched
        self._switches = [z3.Bool(f"s{number}", self._context) for number in range(len(self._switched))]
        self._learner: Any = None
        self._questions = 0
        self._rescues = 0  # questions that the learner has lately failed to answer soon

    def _written(self, statements: Statements) -> str:
        try:
            return "\n".join([*self._deadline.watching(statements), self._declarations])
        except OutOfTime:
            raise Undecided("time limit") from None

    @cached_property
    def _simplifier(self) -> Any:
        solver = z3.Then("simplify", "propagate-values", "solve-eqs", "smt", ctx=self._context).solver()
        solver.set(ctrl_c=False, max_memory=_MOST_MEGABYTES)
        solver.from_string(self._written(Statements(self._system, self._scale, counting=True)))
        return solver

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
        return self._model(facts, wanted=False) is not None

    def point(self, *facts: str) -> Point | None:
        """A point with all these facts, if there is one. It is checked against the rows again, without Z3."""
        model = self._model(facts)
        if model is None:
            return None
        point = [self._value(model, v, variable) for v, variable in enumerate(self._system.variables)]
        if broken := self._system.broken_at(point):
            raise SolverError(f"Z3 gave a point that {broken} rules out")
        return point

    def _value(self, model: Any, v: int, variable: Variable) -> Fraction:
        if variable.is_binary:
            return Fraction(z3.is_true(model.eval(z3.Bool(f"b{v}", self._context), model_completion=True)))
        term = z3.Int(f"i{v}", self._context) if variable.is_integer else z3.Real(f"v{v}", self._context)
        value = model.eval(term, model_completion=True)
        if z3.is_algebraic_value(value):
            raise Undecided("its point is irrational")
        return _fraction(value)

    def least_price(self, *facts: str) -> Fraction | float | None:
        """The least price among the points with these facts, which must exist. None if it is not found.

        Z3's optimizer only proposes it. Two plain questions confirm a finite one.
        """
        model = self._model(facts)  # often the facts leave the price no freedom, and any point will do
        first = None if model is None else model.eval(z3.Real("price", self._context), model_completion=True)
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
        question = self._posed(facts)

        def core(switches: Iterable[int]) -> list[int] | None:
            assumptions = [question, *(self._switches[switch] for switch in switches)]
            if self._decided(self._answer(self._learner, assumptions, self._deadline.remaining()), self._learner):
                return None
            names = (str(literal) for literal in self._learner.unsat_core())
            return sorted(int(name[1:]) for name in names if name.startswith("s"))

        needed, is_minimal = core(range(len(self._switches))), True
        if needed is None:
            raise SolverError("Z3 contradicts itself")
        try:
            for switch in list(needed):
                if switch in needed and (fewer := core(s for s in needed if s != switch)) is not None:
                    needed = fewer
        except Undecided:
            is_minimal = False
        return [self._switched[switch] for switch in needed], is_minimal

    def _posed(self, facts: Sequence[str]) -> Any:
        """The Boolean that makes the learner suppose these facts. Z3's own `push` would heed no time limit."""
        if self._questions % _QUESTIONS_A_LEARNER == 0:
            self._learner = z3.SimpleSolver(ctx=self._context)
            self._learner.set(ctrl_c=False, max_memory=_MOST_MEGABYTES)
            self._learner.from_string(self._text)
        else:
            self._learner.from_string(f"(assert (not q{self._questions}))")
        self._questions += 1
        name = f"q{self._questions}"
        self._learner.from_string(f"(declare-const {name} Bool) (assert (=> {name} {smt.all_of(facts)}))")
        return z3.Bool(name, self._context)

    def _model(self, facts: Sequence[str], wanted: bool = True) -> Any:
        """Z3's model of a point with these facts, or just True if that is not `wanted`. None if there is no point."""
        attempts = self._attempts(facts)
        solver, answer = next(attempts)
        while answer == z3.unknown and not self._deadline.expired() and (attempt := next(attempts, None)):
            solver, answer = attempt
        if not self._decided(answer, solver):
            return None
        return solver.model() if wanted else True

    def _attempts(self, facts: Sequence[str]) -> Iterator[tuple[Any, Any]]:
        question = None
        if self._rescues < _MOST_RESCUES:
            question = self._posed(facts)
            answer = self._answer(self._learner, [question], _SOON_SECONDS + len(self._text) / _BYTES_A_SECOND)
            self._rescues = self._rescues + 1 if answer == z3.unknown else max(self._rescues - 1, 0)
            yield self._learner, answer
        simplifier = self._simplifier
        if simplifier.num_scopes():
            simplifier.pop()
        simplifier.push()  # this one does no work until it is asked
        simplifier.from_string(f"(assert {smt.all_of(facts)})")
        yield simplifier, self._answer(simplifier, [], self._deadline.remaining() / 2)
        question = self._posed(facts) if question is None else question
        answer = self._answer(self._learner, [question], self._deadline.remaining())
        if answer != z3.unknown:
            self._rescues = 0
        yield self._learner, answer

    def _decided(self, answer: Any, solver: Any) -> bool:
        """Whether there is a point. "Unknown" is no answer."""
        if answer == z3.unknown:
            raise Undecided("time limit" if self._deadline.expired() else solver.reason_unknown())
        return bool(answer == z3.sat)

    def _answer(self, solver: Any, assumptions: list[Any], seconds: float) -> Any:
        if self._deadline.expired():
            return z3.unknown
        seconds = min(seconds, self._deadline.remaining())
        if seconds > _QUICK_SECONDS:
            return self._in_a_thread(solver, assumptions, seconds)
        solver.set(timeout=_milliseconds(seconds))
        return _checked(solver, assumptions)

    def _in_a_thread(self, solver: Any, assumptions: list[Any], seconds: float) -> Any:
        """Python runs no signal handler while its main thread is inside Z3."""
        solver.set(timeout=_milliseconds(seconds))
        answers, done = [z3.unknown], threading.Event()

        def ask() -> None:
            try:
                answers.append(_checked(solver, assumptions))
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


def _checked(solver: Any, assumptions: list[Any]) -> Any:
    try:
        return solver.check(*assumptions)
    except z3.Z3Exception:  # as when it is out of memory
        return z3.unknown


def _fraction(value: Any) -> Fraction:
    return parse(value.as_string(), "a number from Z3")


def _milliseconds(seconds: float) -> int:
    return 1 + int(1000 * min(seconds, _LONGEST_SECONDS))
