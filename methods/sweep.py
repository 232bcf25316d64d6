"""The optimum for each of several k."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from rangeclust.fast_algorithms.line.range_sum import with_fewer_runs
from rangeclust.methods.solve import solve_by
from rangeclust.problems.exact.numbers import decimal_text, readable
from rangeclust.problems.objectives import RANGE_SUM
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Solution, settle
from rangeclust.runtime.deadline import Deadline, Within
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.runtime.printing import Printed, aligned, first_few


@dataclass(frozen=True, eq=False)
class Sweep(Mapping[int, Solution], Printed):
    """The result of `sweep`: a mapping from each k to its `Solution`."""

    objective: str
    _solutions: dict[int, Solution]

    def __getitem__(self, k: int) -> Solution:
        return self._solutions[k]

    def __iter__(self) -> Iterator[int]:
        return iter(self._solutions)

    def __len__(self) -> int:
        return len(self._solutions)

    def __str__(self) -> str:
        rows = [["k", "status", "value", "decimal", "sizes"]]
        for k, s in self.items():
            status = s.status if s.proven else f"{s.status} ({s.reason}), at least {decimal_text(s.lower_bound)}"
            values = ["", ""] if s.value is None else [readable(s.value), decimal_text(s.value)]
            sizes = first_few((str(cluster.size) for cluster in s.clusters), 12, " ")
            rows.append([str(k), status, *values, sizes])
        caveats = dict.fromkeys(f"caveat: {s.caveat}" for s in self.values() if s.caveat)
        return "\n".join([aligned(rows), *caveats])


def sweep(problem: Problem, ks: Iterable[int], method: str = "auto", time_limit: float | None = None) -> Sweep:
    """Solve the problem for each k in `ks`, in place of its own. `time_limit` is for each of them."""
    return sweep_by(problem, ks, method, time_limit, Deadline())


def sweep_by(problem: Problem, ks: Iterable[int], method: str, time_limit: float | None, whole: Deadline) -> Sweep:
    if not isinstance(ks, Iterable) or not (problems := {p.k: p for p in (problem.replace(k=k) for k in ks)}):
        raise InputError(f"the span of k is {quoted(ks)}, but must hold one k or more, as range(2, 11) does")
    solutions: dict[int, Solution] = {}
    finer = None
    for k in sorted(problems, reverse=True):
        if (
            finer
            and (problem.definition, problem.min_size) == (RANGE_SUM, 1)
            and (finer.method, finer.status) == ("fast", "optimal")
        ):
            finer = settle(problems[k], with_fewer_runs(finer, k), "fast")
        else:
            finer = solve_by(problems[k], method, Within(whole, time_limit))
        solutions[k] = finer
    return Sweep(problem.objective, dict(reversed(solutions.items())))
