"""What is compared. Each entrant is run on a problem with a seed, and gives a row whose value we have scored."""

import inspect
import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from rangeclust.methods.solve import solve
from rangeclust.methods.table import METHODS
from rangeclust.problems.exact.numbers import exact_text
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import CostError, InputError, MachineError
from rangeclust.study.definition import Record
from rangeclust.verify.candidates import judge
from rangeclust.verify.candidates.running import Function
from rangeclust.verify.execution.loading import split_name
from rangeclust.verify.execution.reply import Reply
from rangeclust.verify.findings import Finding

_BUILDING_SECONDS = 10.0  # that a model gets beyond the time limit, before it counts as hung


class Entrant(Protocol):
    @property
    def version(self) -> str:
        """It changes with the entrant's code, as far as that can be seen."""

    def run(self, problem: Problem, seed: int) -> Record: ...

    def close(self) -> None: ...


def _row(status: str, seconds: float, **others: Any) -> Record:
    """Exact numbers are kept as text. A bound of 0 claims nothing, since no cost is negative."""
    row = {"status": status, "seconds": round(seconds, 4), "value": None, "lower_bound": Fraction(0), **others}
    exact = {key: exact_text(row[key]) for key in ("value", "lower_bound", "root_bound") if row.get(key) is not None}
    return row | exact


def _row_of_a_fault(reply: Reply, who: str) -> Record:
    if reply.fault == "hang":
        return _row("timeout", reply.seconds)
    return _row("crash" if reply.fault == "crash" else "invalid", reply.seconds, finding=f"{who} {reply.detail}")


@dataclass(frozen=True)
class OurMethod:
    name: str
    time_limit: float

    @property
    def version(self) -> str:
        return self.name

    def run(self, problem: Problem, seed: int) -> Record:
        if self.name in ("cpsat", "cpsat-plain", "milp", "milp-plain"):
            solve(Problem("range-sum", [0, 1, 3]), self.name)  # so that no row pays for loading the solver
        started = time.perf_counter()
        try:
            solution = solve(problem, self.name, self.time_limit, seed=seed)
        except (MachineError, MemoryError, CostError):
            raise
        except Exception as error:  # a method's failure is a result, not the end of the comparison
            if isinstance(error, InputError) and (self.name == "auto" or METHODS[self.name].refusal(problem)):
                return _row("refused", 0.0, reason=str(error))
            return _row("crash", time.perf_counter() - started, finding=f"{type(error).__name__}: {error}")
        if solution.caveat and solution.value is not None:  # its bound is only an opinion
            return _row("feasible", solution.seconds, value=solution.value, reason=solution.caveat)
        bracket = {"value": solution.value, "lower_bound": solution.lower_bound, "reason": solution.reason}
        return _row(solution.status, solution.seconds, **bracket, **solution.stats)

    def close(self) -> None:
        """It runs in this process."""


class _UsersCode:
    def __init__(self, function: str | Callable[..., Any], timeout: float) -> None:
        self._function = Function(function, timeout)
        self.version = _source_of(function)

    def close(self) -> None:
        self._function.close()


class Heuristic(_UsersCode):
    """A function from a problem to labels. It proves nothing, unless it claims that there is no partition."""

    def run(self, problem: Problem, seed: int) -> Record:
        reply = self._function(problem, seed=seed)
        if reply.fault:
            return _row_of_a_fault(reply, "the candidate")
        outcome = judge.scored(problem, reply)
        if isinstance(outcome, Finding):
            return _row("invalid", reply.seconds, finding=f"{outcome.kind}: {outcome.message}")
        labels, value = outcome
        if labels is None:
            return _row("infeasible", reply.seconds, lower_bound=math.inf)
        return _row("feasible", reply.seconds, value=value)


class UsersModel(_UsersCode):
    """It is built and solved by its own library. Its solver's "optimal" is a claim that another run may refute."""

    def __init__(self, build: str | Callable[..., Any], time_limit: float) -> None:
        super().__init__(build, time_limit + _BUILDING_SECONDS)
        self._time_limit = time_limit

    def run(self, problem: Problem, seed: int) -> Record:
        from rangeclust.verify.formulations.readers.built import UNREADABLE, solve_model
        from rangeclust.verify.formulations.smt import XFacts
        from rangeclust.verify.specs.ranges import RangeOracle

        reply = self._function(problem, read=partial(solve_model, seconds=self._time_limit), seed=seed)
        if reply.fault == UNREADABLE:
            raise InputError(reply.detail)
        if reply.fault:
            return _row_of_a_fault(reply, "the model")
        seconds = reply.seconds + reply.solver_seconds
        if reply.payload is None:
            return _row("unknown", seconds, reason=reply.detail)
        _, x = reply.payload
        if x is None:
            return _row("infeasible", seconds, lower_bound=math.inf)
        oracle = RangeOracle(problem, allow_empty=False)
        x = oracle.fitted(x)
        solution = oracle.space.encoding(XFacts(x, ())).decode(x.at([]))
        why = solution if isinstance(solution, str) else oracle.why_forbidden(solution)
        if why or isinstance(solution, str):
            return _row("invalid", seconds, finding=f"invalid-labels: the model's optimal point is no partition: {why}")
        return _row("optimal", seconds, value=oracle.cost(solution), lower_bound=oracle.cost(solution))


def _source_of(function: str | Callable[..., Any]) -> str:
    """The text of a function, or of the file that a name leads to. Nothing is imported for it."""
    with suppress(OSError, TypeError, ValueError):
        if not isinstance(function, str):
            return inspect.getsource(function)
        module, _ = split_name(function)
        return function + Path(module if module.endswith(".py") else module.replace(".", "/") + ".py").read_text()
    return function if isinstance(function, str) else getattr(function, "__qualname__", type(function).__name__)
