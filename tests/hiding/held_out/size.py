"""Mistakes that need many values, clusters, edges or neighbours."""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections import Counter, deque
from functools import partial
from itertools import accumulate, combinations, pairwise

import numpy as np

from ..parts import (
    best_splits,
    cover,
    exact,
    labelled,
    least_width,
    normalized_cost,
    padded,
    ranked,
    weighted_labels,
    weighted_options,
    whole,
    widest,
)
from ..record import record
from .descent import polished, scaled_pricer, single_moves, thresholds
from .recipes import drawn, given, stepped

WRONG = {}
wrong = partial(record, WRONG, "size")

# The others return wrong labels.
RAISES = {"one_frame_for_each_run": RecursionError}


@wrong("range-sum", stepped(1200, 2, {1000: 50}))
def pages_of_1000_do_not_overlap(problem):
    """The gap between two pages is in neither."""
    order, line = ranked(whole(problem))
    gaps = {}
    for offset in range(0, problem.n, 1000):
        for split, (low, high) in enumerate(pairwise(line[offset : offset + 1000]), offset + 1):
            gaps[split] = high - low
    splits = heapq.nlargest(problem.k - 1, gaps, key=gaps.get)
    return labelled(order, padded(splits, problem.n, problem.k))


@wrong("range-sum", stepped(17_000, 2, {16_500: 50}))
def position_packed_in_14_bits(problem):
    """A gap and its position share one sort key."""
    order, line = ranked(whole(problem))
    keys = [((line[split] - line[split - 1]) << 14) | split for split in range(1, problem.n)]
    return labelled(order, [key & 0x3FFF for key in heapq.nlargest(problem.k - 1, keys)])


@wrong("range-sum", stepped(500, 31, dict.fromkeys(range(1, 31), 50)))
def each_shard_nominates_24_gaps(problem):
    """One shard may hold more of the widest gaps than it can send on."""
    order, line = ranked(whole(problem))
    places = range(1, problem.n)
    if len(places) > 400:
        shards = [places[offset : offset + 400] for offset in range(0, len(places), 400)]
        places = [split for shard in shards for split in widest(line, 24, shard)]
    return labelled(order, padded(widest(line, problem.k - 1, places), problem.n, problem.k))


@wrong("range-sum", given([0] * 300 + [10] * 5 + [11] * 5, 2))
def copies_counted_in_a_byte(problem):
    """Works on the distinct values, and finds their positions again from counts that wrap."""
    order, line = ranked(whole(problem))
    copies = Counter(line)
    counts = np.array(list(copies.values())).astype(np.uint8)
    starts = [0, *accumulate(counts.tolist())]
    splits = [starts[rank] for rank in widest(list(copies), problem.k - 1)]
    return labelled(order, padded(splits, problem.n, problem.k))


@wrong("weighted-range-sum", drawn(30, 2, seed=2, gamma="1/10"))
def shortlist_of_12_gaps(problem):
    """A narrow gap near one end can beat every wide one."""
    order, line = ranked(whole(problem))
    return weighted_labels(order, min(weighted_options(line, problem.gamma, widest(line, 12))))


@wrong("weighted-range-sum", stepped(24_100, 2, {12_345: 10**5}, gamma="1/2"))
def coarse_scan_from_24000(problem):
    """Tries every 16th split of a long input, and then those near the best."""
    order, line = ranked(whole(problem))
    stride = 1 if problem.n < 24_000 else 16
    _, centre, _ = min(weighted_options(line, problem.gamma, range(1, problem.n, stride)))
    near = range(max(1, centre - stride), min(problem.n, centre + stride + 1))
    return weighted_labels(order, min(weighted_options(line, problem.gamma, near)))


@wrong("max-range", stepped(300, 260))
def returns_an_image_of_labels(problem):
    """The labels are unsigned bytes."""
    return np.array(exact(problem)).astype(np.uint8)


@wrong("max-range", stepped(4000, 2, {3500: 10**5}))
def looks_3000_values_ahead(problem):
    """The search for a run's end stays in a window."""
    order, line = ranked(whole(problem))

    def covering(line, width):
        splits = []
        start = 0
        while True:
            start = bisect_right(line, line[start] + width, start, min(start + 3000, problem.n))
            if start == problem.n:
                return splits
            splits.append(start)

    splits = covering(line, least_width(line, problem.k, covering))
    return labelled(order, padded(splits, problem.n, problem.k))


@wrong("max-range", stepped(3000, 2500))
def one_frame_for_each_run(problem):
    """The cover recurses up to k deep."""
    order, line = ranked(whole(problem))

    def runs_from(start, width, allowed):
        stop = bisect_right(line, line[start] + width)
        if stop == problem.n or allowed == 0:
            return []
        return [stop, *runs_from(stop, width, allowed - 1)]

    width = least_width(line, problem.k, lambda _, width: runs_from(0, width, problem.k))
    return labelled(order, padded(cover(line, width), problem.n, problem.k))


@wrong("max-range", stepped(7100, 2, {3001: 10**5}))
def sketch_of_7000_distinct_values(problem):
    """Takes its breaks from evenly spaced quantiles."""
    order, line = ranked(whole(problem))
    distinct = sorted(set(line))
    sketch = [*distinct[: -1 : math.ceil(len(distinct) / 7000)], distinct[-1]]
    breaks = [sketch[split] for split in cover(sketch, least_width(sketch, problem.k))]
    return labelled(order, padded([bisect_left(line, value) for value in breaks], problem.n, problem.k))


@wrong("normalized-range-sum", stepped(1500, 2, {700: 50}, normalizer="square"), without="falling")
def tabulates_f_up_to_600(problem):
    """Larger sizes read the table's last entry."""
    largest = problem.n - problem.k + 1
    if largest <= 600:
        return exact(problem)
    table = [problem.normalizer(size) for size in range(1, 601)]
    return exact(problem, normalizer=table + table[-1:] * (largest - 600))


@wrong("normalized-range-sum", stepped(200, 2, {5: 1000}), without="falling")
def keeps_40_prefixes(problem):
    """A beam, ranked by the cost for each value covered."""
    order, line = ranked(whole(problem))

    def prune(layer):
        return {stop: layer[stop] for stop in heapq.nsmallest(40, layer, key=lambda stop: layer[stop][0] / stop)}

    return labelled(order, best_splits(problem.n, problem.k, normalized_cost(line, problem.normalizer), prune=prune))


_STAR = [(0, leaf, 1 if leaf == 1 else 1000) for leaf in range(1, 60)]


@wrong("range-cut", stepped(60, 2, edges=_STAR), k=2)
def rows_of_48_neighbours(problem):
    """An edge is lost if the row of either end is full."""
    degree = Counter()
    kept = []
    for i, j, weight in problem.edges:
        if max(degree[i], degree[j]) < 48:
            degree.update((i, j))
            kept.append((i, j, weight))
    return exact(problem, edges=kept)


_CLIQUE = [(i, j, 1 if j == 109 else 5) for i, j in combinations(range(110), 2)]


@wrong("range-cut", stepped(110, 2, edges=_CLIQUE), k=2)
def ring_of_5000_edges(problem):
    """Later edges overwrite the first."""
    return exact(problem, edges=list(deque(problem.edges, maxlen=5000)))


@wrong("range-cut", stepped(450, 2, {101: 50}), k=2)
def chain_of_200_levels(problem):
    """To keep the network small, neighbouring distinct values share a level."""
    distinct = sorted(set(problem.values))
    step = math.ceil(len(distinct) / 200)
    level = {value: distinct[rank - rank % step] for rank, value in enumerate(distinct)}
    return exact(problem, values=[level[value] for value in problem.values])


@wrong("range-cut", stepped(42, 2, {30: 50}, edges=[(i, i + 1, math.inf) for i in range(40)]), k=2)
def pieces_from_20_rounds(problem):
    """Finds the pieces by passing the least index along infinite edges, too few times for a long path."""
    edges = list(problem.edges)
    links = [(i, j) for i, j, weight in edges if weight == math.inf]
    piece = list(range(problem.n))
    for _ in range(20):
        before = piece.copy()
        for i, j in links:
            piece[i] = min(piece[i], before[j])
            piece[j] = min(piece[j], before[i])
    return exact(problem, edges=[(i, j, weight) for i, j, weight in edges if weight < math.inf or piece[i] == piece[j]])


@wrong("normalized-range-cut", drawn(14, 2, seed=0, edge_count=20, heaviest=100), k=2, without="infinite")
def descends_above_13_values(problem):
    """Exact while that is cheap, and then a local search."""
    if problem.n <= 13:
        return exact(problem)
    price = scaled_pricer(problem)
    return polished(min(thresholds(problem), key=price), price, single_moves)


@wrong("normalized-range-cut", stepped(20, 2, {18: 1000}), k=2)
def subsets_as_16_bit_words(problem):
    """Values past the word's end all read a zero bit, so they stay together."""
    beyond = [(i, j, math.inf) for i, j in pairwise(range(16, problem.n))]
    return exact(problem, edges=[*problem.edges, *beyond])
