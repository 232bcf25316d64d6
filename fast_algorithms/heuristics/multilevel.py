"""Cycles that coarsen the graph, change the partition there, and refine it at each level on the way back."""

from collections.abc import Iterator

import numpy as np

from rangeclust.fast_algorithms.heuristics.coarsening import coarsened
from rangeclust.fast_algorithms.heuristics.kicks import between, kick, seeded
from rangeclust.fast_algorithms.heuristics.landscape import Level, Score
from rangeclust.fast_algorithms.heuristics.moves import Refiner
from rangeclust.problems.exact.arrays import Array

_NODES_PER_CLUSTER = 8  # at the coarsest level
_LEAST_SHRINKING = 0.95
_COARSE_TRIES = 8
_MOST_SLACK = 0.02  # of the mean cluster size
_FRESH_SHARE = 0.25
_STALE_CYCLES = 150  # after so many without a gain, the walk starts anew


class Cycles:
    """A seeded walk over the partitions of one graph."""

    def __init__(self, finest: Level, refiner: Refiner, seed: int) -> None:
        self._finest = finest
        self._refiner = refiner
        self._prices = refiner.prices
        self._rng = np.random.default_rng(seed)

    def walk(self, labels: Array) -> Iterator[tuple[Array, Score]]:
        """The current partition after each step, without end. A step is one cycle or two."""
        score = self._prices.score(self._finest, labels)
        stale = 0
        while True:
            trial = self._fresh() if stale >= _STALE_CYCLES else self._varied(labels, score)
            trial_score = self._prices.score(self._finest, trial)
            if stale >= _STALE_CYCLES or trial_score.beats(score):
                labels, score, stale = trial, trial_score, 0
            else:
                stale += 1
                if not score.beats(trial_score):  # drift along a plateau
                    labels, score = trial, trial_score
            yield labels, score

    def _varied(self, labels: Array, score: Score) -> Array:
        if self._rng.random() >= _FRESH_SHARE:
            return self._cycle(labels, colours=labels, kicked=self._rng.random() < 0.8)
        # No group crosses a cut of either partition, so the better one can take over parts of the other.
        fresh = self._fresh()
        better = fresh if self._prices.score(self._finest, fresh).beats(score) else labels
        crossed = self._cycle(better, colours=labels * self._prices.k + fresh, kicked=False)
        return crossed if self._prices.score(self._finest, crossed).beats(score) else better

    def _fresh(self) -> Array:
        """A partition that owes nothing to the earlier ones."""
        fewest = _NODES_PER_CLUSTER * self._prices.k
        colours = np.zeros(self._finest.n, dtype=np.int64)
        levels, groups = self._hierarchy(colours, between(fewest, 8 * fewest, self._rng))
        coarsest = levels[-1]
        # On a graph that would not shrink, more tries cost more than the rest of the cycle.
        count = min(max(self._finest.n // coarsest.n, 1), _COARSE_TRIES)
        tries = [seeded(coarsest.n, self._prices.k, self._rng) for _ in range(count)]
        for labels in tries:
            self._refiner.refine(coarsest, labels, passes=2)
        anchor = self._prices.sizes(coarsest, self._best_of(coarsest, tries))
        slack = self._slack(coarsest, 2)
        for labels in tries:
            self._refiner.refine(coarsest, labels, anchor, slack)
        return self._refined(levels, groups, self._best_of(coarsest, tries, anchor, slack), anchor)

    def _best_of(self, level: Level, tries: list[Array], anchor: Array | None = None, slack: int = 0) -> Array:
        return min(tries, key=lambda labels: self._prices.score(level, labels, anchor, slack).rank())

    def _cycle(self, labels: Array, colours: Array, *, kicked: bool) -> Array:
        fewest = _NODES_PER_CLUSTER * self._prices.k
        nodes = between(fewest, max(2 * self._finest.n, fewest), self._rng) if kicked else fewest
        levels, groups = self._hierarchy(colours, nodes)
        anchor = self._prices.sizes(self._finest, labels)
        labels = labels.copy()
        for coarser, group in zip(levels[1:], groups):
            labels = of_groups(labels, group, coarser.n)
        if kicked:
            kick(levels[-1], labels, self._prices.k, self._rng)
        return self._refined(levels, groups, labels, anchor)

    def _hierarchy(self, colours: Array, nodes: int) -> tuple[list[Level], list[Array]]:
        """Levels down to about so many nodes. `groups[i]` maps the nodes of level i to those of the next."""
        values = int(self._finest.sizes.sum())
        largest = max(3 * values // nodes, 2)
        rate = float(self._prices.by_size[values // self._prices.k]) * self._rng.random()
        levels, groups = [self._finest], []
        while levels[-1].n > nodes and not self._refiner.deadline.expired():
            coarser, group = coarsened(levels[-1], colours, largest, rate, self._rng, large=self._refiner.large)
            if coarser.n > _LEAST_SHRINKING * levels[-1].n:
                break
            colours = of_groups(colours, group, coarser.n)
            levels.append(coarser)
            groups.append(group)
        return levels, groups

    def _refined(self, levels: list[Level], groups: list[Array], labels: Array, anchor: Array) -> Array:
        """Carry labels from the coarsest level to the finest.

        Where sizes matter far more than the cut, large nodes could never move. So most cycles let the sizes stray
        from the `anchor` for free, by a few nodes of the level at hand, and pay for them only at the end.
        """
        stray = self._rng.choice([0, 1, 2, 2, 4, 4])
        for depth in reversed(range(len(levels))):
            level = levels[depth]
            if depth < len(groups):
                labels = labels[groups[depth]]
            self._refiner.refine(level, labels, anchor, self._slack(level, stray))
        if stray:
            self._refiner.refine(self._finest, labels)
        return labels

    def _slack(self, level: Level, nodes: int) -> int:
        """The size of so many nodes, but little of a cluster: to win much back would ruin the cut."""
        values = int(level.sizes.sum())
        most = max(_MOST_SLACK * values / self._prices.k, nodes * values / self._finest.n)
        return int(min(nodes * values / level.n, most))


def of_groups(labels: Array, group: Array, count: int) -> Array:
    """The label of each of `count` groups, given those of their members, which agree."""
    coarse = np.empty(count, dtype=np.int64)
    coarse[group] = labels
    return coarse
