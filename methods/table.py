"""Every method: what it runs for each objective, and which problems it refuses."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from rangeclust.fast_algorithms.cut.range_cut import two_way_cut
from rangeclust.fast_algorithms.heuristics import local_search
from rangeclust.fast_algorithms.kernels import as_if_large
from rangeclust.fast_algorithms.line.least_size import narrowest_runs, widest_spaced_gaps
from rangeclust.fast_algorithms.line.max_range import narrowest_cover
from rangeclust.fast_algorithms.line.normalized_range_sum import coarse_to_fine
from rangeclust.fast_algorithms.line.occupancy import range_sum_by_slots
from rangeclust.fast_algorithms.line.range_sum import weighted_split
from rangeclust.fast_algorithms.line.sampling import solve_by_sampling
from rangeclust.fast_algorithms.paper import k_range_cut
from rangeclust.fast_algorithms.paper.max_range import max_range
from rangeclust.fast_algorithms.paper.normalized_range_sum import normalized_range_sum
from rangeclust.fast_algorithms.paper.range_cut import algorithm_1
from rangeclust.fast_algorithms.paper.range_sum import range_sum, weighted_range_sum
from rangeclust.fast_algorithms.search.branch_and_bound import SERVED as SEARCHED
from rangeclust.fast_algorithms.search.branch_and_bound import branch_and_bound
from rangeclust.methods import brute, runs, subsets
from rangeclust.models import formulation, set_partitioning
from rangeclust.models.cbc import CBC
from rangeclust.models.cpsat import CPSAT
from rangeclust.models.rounding import Backend
from rangeclust.models.strategies import plain, strengthened
from rangeclust.problems.objectives import (
    MAX_RANGE,
    NORMALIZED_RANGE_CUT,
    NORMALIZED_RANGE_SUM,
    PAPERS_SIX,
    RANGE_CUT,
    RANGE_SUM,
    WEIGHTED_RANGE_SUM,
    Objective,
    unserved,
)
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Claim
from rangeclust.runtime.deadline import Deadline

Algorithm: TypeAlias = Callable[[Problem, Deadline], Claim]


def _nothing(problem: Problem) -> None:
    return None


@dataclass(frozen=True)
class Method:
    """A way to solve problems. Methods of one `family` count as one opinion.

    `serves` names the objectives that it was written for; None means that it works from the definition alone.
    With `serves_own`, it takes users' own objectives too.
    `limit` says why it refuses a problem of such an objective all the same, if it does.
    `caveat` says why its answer to a problem is no proof, if it is none.
    """

    run: Algorithm
    family: str
    serves: Collection[Objective] | None = PAPERS_SIX
    limit: Callable[[Problem], str | None] = _nothing
    caveat: Callable[[Problem], str | None] = _nothing
    serves_own: bool = False

    def refusal(self, problem: Problem) -> str | None:
        """Why the method does not fit this problem, or None if it does."""
        is_served = self.serves is None or problem.definition in self.serves
        if not (is_served or (self.serves_own and problem.definition.is_own)):
            return unserved(problem.definition, self.serves) if self.serves else "it is for users' own objectives"
        return self.limit(problem)


def np_hard(problem: Problem) -> bool:
    """Whether this is one of the cut problems for which `fast` has to search."""
    return problem.definition == NORMALIZED_RANGE_CUT or (problem.definition == RANGE_CUT and problem.k != 2)


def takes_a_search(problem: Problem) -> bool:
    """Whether `fast` has to search. A least size spares only range sum and max range that."""
    if problem.definition not in SEARCHED:
        return False
    return np_hard(problem) or problem.min_size > 1 or falling_normalizer(problem) is not None


def falling_normalizer(problem: Problem) -> str | None:
    """The lemma that clusters are runs of the sorted order needs a non-decreasing f."""
    if problem.normalizer is None:
        return None
    size = problem.normalizer.first_drop(problem.n - problem.k + 1)
    if size is None:
        return None
    return f"it needs a non-decreasing normalizer, but f({size}) < f({size - 1})"


def _paper_range_cut(problem: Problem, deadline: Deadline) -> Claim:
    algorithm = algorithm_1 if problem.k == 2 else k_range_cut.k_range_cut
    return algorithm(problem, deadline)


PAPER: dict[Objective, Algorithm] = {
    RANGE_SUM: range_sum,
    WEIGHTED_RANGE_SUM: weighted_range_sum,
    MAX_RANGE: max_range,
    NORMALIZED_RANGE_SUM: normalized_range_sum,
    RANGE_CUT: _paper_range_cut,
}


def _paper(problem: Problem, deadline: Deadline) -> Claim:
    return PAPER[problem.definition](problem, deadline)


def _paper_limit(problem: Problem) -> str | None:
    if problem.min_size > 1:
        return "the paper's algorithms know no least size"
    if problem.definition not in PAPER:
        return "the paper proves this problem NP-hard and gives no algorithm for it"
    most = k_range_cut.max_n(problem.k)
    if np_hard(problem) and problem.n > most:
        return f"its range cut for k={problem.k} is limited to {most} values"
    return falling_normalizer(problem)


def _fast_range_cut(problem: Problem, deadline: Deadline) -> Claim:
    algorithm = two_way_cut if problem.k == 2 else branch_and_bound
    return algorithm(problem, deadline)


FAST: dict[Objective, Algorithm] = {
    RANGE_SUM: range_sum_by_slots,
    WEIGHTED_RANGE_SUM: partial(solve_by_sampling, weighted_split),
    MAX_RANGE: partial(solve_by_sampling, narrowest_cover),
    NORMALIZED_RANGE_SUM: coarse_to_fine,
    RANGE_CUT: _fast_range_cut,
    NORMALIZED_RANGE_CUT: branch_and_bound,
}


FAST_WITH_LEAST_SIZE: dict[Objective, Algorithm] = {RANGE_SUM: widest_spaced_gaps, MAX_RANGE: narrowest_runs}


def _fast(problem: Problem, deadline: Deadline) -> Claim:
    if takes_a_search(problem):
        return branch_and_bound(problem, deadline)
    if problem.min_size > 1:
        return FAST_WITH_LEAST_SIZE[problem.definition](problem, deadline)
    return FAST[problem.definition](problem, deadline)


def _fast_as_if_large(problem: Problem, deadline: Deadline) -> Claim:
    with as_if_large():
        return _fast(problem, deadline)


def _forced_limit(problem: Problem) -> str | None:
    if problem.n > 5000:
        return "past 5,000 values, `fast` itself is the one to check"
    return None


def _solver_limit(problem: Problem) -> str | None:
    return set_partitioning.limit(problem) if problem.definition.is_own else None


def _by_solver(problem: Problem, deadline: Deadline, backend: Backend) -> Claim:
    if problem.definition.is_own:
        return set_partitioning.solve(problem, deadline, backend)
    start = None
    if problem.definition in local_search.SERVED:
        start = local_search.local_search(problem, deadline)
    return strengthened(problem, deadline, backend, start)


# In the order in which the cross-check runs them.
METHODS: dict[str, Method] = {
    "fast": Method(_fast, "fast", FAST),
    "fast-compiled": Method(_fast_as_if_large, "fast", FAST, _forced_limit),
    "brute": Method(brute.solve, "brute", None, brute.limit),
    "runs": Method(runs.solve, "runs", (), runs.limit, runs.caveat, serves_own=True),
    "subsets": Method(subsets.solve, "subsets", (), subsets.limit, serves_own=True),
    "paper": Method(_paper, "paper", PAPERS_SIX, _paper_limit),
    "cpsat": Method(partial(_by_solver, backend=CPSAT), "cpsat", formulation.SERVED, _solver_limit, serves_own=True),
    "cpsat-plain": Method(partial(plain, backend=CPSAT), "cpsat", formulation.SERVED),
    "milp": Method(partial(_by_solver, backend=CBC), "milp", formulation.SERVED, _solver_limit, serves_own=True),
    "milp-plain": Method(partial(plain, backend=CBC), "milp", formulation.SERVED),
}
