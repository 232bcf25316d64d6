"""Coverage guidance: small instances that took a rare branch of the candidate are kept, and mutated.

A shortcut that one case in a thousand takes may be wrong in one of a hundred such cases. Its mutants take it often.
"""

from collections import Counter, defaultdict, deque
from functools import partial
from random import Random

from rangeclust.problems.problem import Problem
from rangeclust.verify.campaigns.cases import Case
from rangeclust.verify.execution.reply import Branch
from rangeclust.verify.instances.generators.mutations import mutant
from rangeclust.verify.instances.scope import Scope

_RARE = 0.1  # of the cases, at most, have taken a rare branch
_KEPT = 16  # for each branch


class Corpus:
    def __init__(self, scope: Scope, seed: int) -> None:
        self._scope, self._seed, self._rng = scope, seed, Random(f"{seed}/corpus")
        self._cases = 0
        self._taken: Counter[Branch] = Counter()
        self._kept: defaultdict[Branch, deque[Problem]] = defaultdict(partial(deque, maxlen=_KEPT))

    def record(self, problem: Problem, branches: frozenset[Branch]) -> None:
        self._cases += 1
        self._taken.update(branches)
        for branch in branches:
            self._kept[branch].append(problem)

    def mutants(self, count: int) -> list[Case]:
        """None while no branch is rare. The rarer a branch, the more often its instances are chosen."""
        rare = sorted(branch for branch, times in self._taken.items() if times <= _RARE * self._cases)
        if not rare:
            return []
        chosen = self._rng.choices(rare, [1 / self._taken[branch] for branch in rare], k=count)
        return [self._mutant(self._rng.choice(self._kept[branch])) for branch in chosen]

    def _mutant(self, parent: Problem) -> Case:
        make = partial(mutant, self._rng.getrandbits(64), parent, self._scope)
        return Case(f"a mutated case of seed {self._seed}", make, is_traced=True)
