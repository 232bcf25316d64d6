"""Every method: what it runs for each objective, and which problems it refuses."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from rangeclust.fast_algorithms.cut.range_cut import two_way_cut
from rangeclust.fast_algorithms.kernels import as_if_large
from rangeclust.fast_algorithms.line.max_range import narrowest_cover
from rangeclust.fast_algorithms.line.normalized_range_sum import coarse_to_fine
from rangeclust.fast_algorithms.line.range_sum import weighted_split, widest_gaps
from rangeclust.fast_algorithms.line.thinning import thinned
from rangeclust.fast_algorithms.paper import k_range_cut
from rangeclust.fast_algorithms.paper.max_range import max_range
from rangeclust.fast_algorithms.paper.normalized_range_sum import normalized_range_sum
from rangeclust.fast_algorithms.paper.range_cut import algorithm_1
from rangeclust.fast_algorithms.paper.range_sum import range_sum, weighted_range_sum
from rangeclust.fast_algorithms.search.branch_and_bound import branch_and_bound
from rangeclust.fast_algorithms.search.local_search import local_search
from rangeclust.methods import brute
from rangeclust.models.cbc import CBC
from rangeclust.models.cpsat import CPSAT
from rangeclust.models.rounding import Backend
from rangeclust.models.strategies import plain, strengthened
from rangeclust.problems.deadline import Deadline
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Claim

Algorithm: TypeAlias = Callable[[Problem, Deadline], Claim]


@dataclass(frozen=True)
class Method:
    """`refusal` says why a problem does not fit, if so. Methods of one `family` count as one opinion."""

    run: Algorithm
    family: str
    refusal: Callable[[Problem], str | None] = lambda problem: None


def _paper_range_cut(problem: Problem, deadline: Deadline) -> Claim:
    return (algorithm_1 if problem.k == 2 else k_range_cut.k_range_cut)(problem, deadline)


PAPER: dict[str, Algorithm] = {
    "range-sum": range_sum,
    "weighted-range-sum": weighted_range_sum,
    "max-range": max_range,
    "normalized-range-sum": normalized_range_sum,
    "range-cut": _paper_range_cut,
}


def falling_normalizer(problem: Problem) -> str | None:
    """The lemma that clusters are runs of the sorted order needs a non-decreasing f."""
    if problem.normalizer is None or not (size := problem.normalizer.first_drop(problem.n - problem.k + 1)):
        return None
    return f"it needs a non-decreasing normalizer, but f({size}) < f({size - 1})"


def _paper_refusal(problem: Problem) -> str | None:
    if problem.objective not in PAPER:
        return "the paper proves this problem NP-hard and gives no algorithm for it"
    if problem.kind.cut and problem.k != 2 and problem.n > (limit := k_range_cut.max_n(problem.k)):
        return f"its range cut for k={problem.k} is limited to {limit} values"
    return falling_normalizer(problem)


def _from_local_search(problem: Problem, deadline: Deadline, backend: Backend) -> Claim:
    needs_start = problem.kind.cut or problem.kind.normalized
    return strengthened(problem, deadline, backend, local_search(problem, deadline) if needs_start else None)


FAST: dict[str, Algorithm] = {
    "range-sum": partial(thinned, widest_gaps),
    "weighted-range-sum": partial(thinned, weighted_split),
    "max-range": partial(thinned, narrowest_cover),
    "normalized-range-sum": coarse_to_fine,
    "range-cut": two_way_cut,
}


def np_hard(problem: Problem) -> bool:
    """Whether `fast` has to search."""
    return problem.kind.cut and (problem.kind.normalized or problem.k != 2)


def _fast(problem: Problem, deadline: Deadline) -> Claim:
    return (branch_and_bound if np_hard(problem) else FAST[problem.objective])(problem, deadline)


def _fast_as_if_large(problem: Problem, deadline: Deadline) -> Claim:
    with as_if_large():
        return _fast(problem, deadline)


def _fast_refusal(problem: Problem) -> str | None:
    return None if np_hard(problem) else falling_normalizer(problem)


def _forced_refusal(problem: Problem) -> str | None:
    return "past 5,000 values, `fast` itself is the one to check" if problem.n > 5000 else _fast_refusal(problem)


# In the order in which the cross-check runs them.
METHODS: dict[str, Method] = {
    "fast": Method(_fast, "fast", _fast_refusal),
    "fast-compiled": Method(_fast_as_if_large, "fast", _forced_refusal),
    "brute": Method(brute.solve, "brute", brute.refusal),
    "paper": Method(lambda p, deadline: PAPER[p.objective](p, deadline), "paper", _paper_refusal),
    "cpsat": Method(partial(_from_local_search, backend=CPSAT), "cpsat"),
    "cpsat-plain": Method(partial(plain, backend=CPSAT), "cpsat"),
    "milp": Method(partial(_from_local_search, backend=CBC), "milp"),
    "milp-plain": Method(partial(plain, backend=CBC), "milp"),
}
