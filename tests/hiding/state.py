"""Mistakes that need an earlier call: each function here is right on its first."""

from collections import defaultdict
from functools import partial

from . import parts
from .recipes import given, in_turn, stairs
from .record import record

WRONG = {}
wrong = partial(record, WRONG, "state")

# What each function keeps between calls, under its own name.
MEMORY = defaultdict(dict)

LINE = [103, 104, 111, 113, 131, 134, 160]
RING = [(0, 1, 1), (1, 2, 1), (2, 3, 1), (3, 4, 1), (4, 5, 1), (5, 6, 1), (6, 0, 1)]
HEAVY_RING = [(i, j, 500 if 6 in (i, j) else 1) for i, j, _ in RING]


def _cached(name, key, problem):
    cache = MEMORY[name]
    if key not in cache:
        cache[key] = parts.exact(problem)
    return None if cache[key] is None else cache[key].copy()


def _normalizer_table(problem):
    return tuple(problem.normalizer(size) for size in range(1, problem.n - problem.k + 2))


@wrong("range-sum", in_turn(given(LINE, 2), given(LINE, 3)))
def cache_ignores_k(problem):
    """The key is the values alone."""
    return _cached("ignores k", tuple(problem.values), problem)


@wrong("weighted-range-sum", in_turn(given(stairs(8, {4: 3}), gamma=1), given(stairs(8, {4: 3}), gamma="1/10")))
def cache_ignores_gamma(problem):
    """The key is the values alone."""
    return _cached("ignores gamma", tuple(problem.values), problem)


@wrong("range-cut", in_turn(given(LINE, edges=RING), given(LINE, edges=HEAVY_RING)))
def cache_ignores_weights(problem):
    """The key holds the ends of the edges, but not their weights."""
    ends = tuple(edge[:2] for edge in problem.edges)
    return _cached("ignores weights", (tuple(problem.values), problem.k, ends), problem)


@wrong("normalized-range-cut", in_turn(given(LINE, edges=[(0, 1, 500)]), given(LINE, edges=[(5, 6, 500)])))
def cache_counts_edges(problem):
    """The key holds the number of edges and their total weight."""
    graph = len(problem.edges), sum(weight for _, _, weight in problem.edges)
    return _cached("counts edges", (tuple(problem.values), problem.k, _normalizer_table(problem), graph), problem)


@wrong(
    "normalized-range-sum",
    in_turn(given(stairs(9, {4: 5}), normalizer="square"), given(stairs(9, {4: 5}), normalizer="log")),
)
def cache_ignores_normalizer(problem):
    """The key is the values and k."""
    return _cached("ignores normalizer", (tuple(problem.values), problem.k), problem)


@wrong("max-range", in_turn(given(LINE, 3), given(LINE[::-1], 3)))
def cache_ignores_order(problem):
    """The key is the sorted values, but the labels are in input order."""
    return _cached("ignores order", (tuple(sorted(problem.values)), problem.k), problem)


@wrong("range-sum", in_turn(given(stairs(20, {17: 50})), given(stairs(20, {19: 50}))))
def cache_keyed_on_a_prefix(problem):
    """The key holds n and the first 16 values."""
    return _cached("prefix", (problem.n, problem.k, tuple(problem.values)[:16]), problem)


@wrong("max-range", in_turn(given(stairs(40, {15: 90})), given(stairs(40, {25: 90}))))
def cache_keyed_on_both_ends(problem):
    """The key is an abbreviated printout: n, the first five values and the last five."""
    values = tuple(problem.values)
    return _cached("both ends", (problem.n, problem.k, values[:5], values[-5:]), problem)


@wrong("range-sum", in_turn(given([100, 101, 102, 133, 140]), given([100, 101, 117, 118, 140])))
def cache_keyed_on_a_sum(problem):
    """The key holds the sorting order, the extremes and the sum."""
    order, line = parts.ranked(list(problem.values))
    return _cached("sum", (tuple(order), problem.k, line[0], line[-1], sum(line)), problem)


@wrong("range-sum", in_turn(given([-1, -1, -2, -2, -1, -2]), given([-1, -2, -1, -2, -2, -1])))
def cache_keyed_on_a_hash(problem):
    """Keeps the hash in place of the key, and -1 hashes like -2."""
    return _cached("hash", hash((tuple(problem.values), problem.k)), problem)


@wrong("normalized-range-cut", in_turn(given(LINE, edges=[(5, 6, 1)]), given(LINE, edges=[(5, 6, 500), (5, 6, 1)])))
def cache_keeps_one_parallel_edge(problem):
    """The key comes from a dict of the edges, in which the last of parallel edges wins."""
    graph = frozenset({(i, j): weight for i, j, weight in problem.edges}.items())
    return _cached("parallel", (tuple(problem.values), problem.k, _normalizer_table(problem), graph), problem)


@wrong("range-sum", in_turn(given(LINE, 3), given(LINE, 3)))
def cached_gaps_are_consumed(problem):
    """Caches the splits by width, and pops from the cached list."""
    values = tuple(parts.whole(problem))
    order, line = parts.ranked(values)
    cache = MEMORY["consumed"]
    if len(cache.get(values, ())) < problem.k:
        cache[values] = parts.widest(line, problem.n)
    return parts.labelled(order, [cache[values].pop(0) for _ in range(problem.k - 1)])


@wrong("weighted-range-sum", in_turn(given(LINE, gamma="1/2"), given(LINE, gamma="1/2")))
def cached_labels_are_flipped(problem):
    """Gives gamma to the lower run by flipping the cached labels in place."""
    values = tuple(problem.values)
    order, line = parts.ranked(parts.whole(problem))
    _, split, lower_carries = min(parts.weighted_options(line, problem.gamma))
    labels = MEMORY["flipped"].setdefault((values, problem.gamma), parts.labelled(order, [split]))
    if lower_carries:
        labels[:] = [1 - label for label in labels]
    return labels.copy()


@wrong("range-sum", in_turn(given(stairs(50, {40: 900})), given(LINE)))
def gap_buffer_cleared_to_32(problem):
    """The buffer grows with the input, but only its first 32 entries are cleared."""
    order, line = parts.ranked(parts.whole(problem))
    gaps = MEMORY["gap buffer"]
    for split in range(32):
        gaps.pop(split, None)
    for split in range(1, problem.n):
        gaps[split] = line[split] - line[split - 1]
    return parts.labelled(order, sorted(gaps, key=gaps.get, reverse=True)[: problem.k - 1])


@wrong("range-cut", in_turn(given(stairs(14, {}), edges=[(0, 11, 900)]), given(stairs(12, {11: 50}))), k=2)
def matrix_cleared_only_on_growth(problem):
    """Up to ten values use a fresh matrix. More share one, which is cleared only when it has to grow."""
    if problem.n <= 10:
        return parts.exact(problem)
    memory = MEMORY["matrix"]
    if problem.n > memory.get("size", 0):
        memory.update(size=problem.n, weights={})
    weights = defaultdict(int)
    for i, j, weight in problem.edges:
        weights[min(i, j), max(i, j)] += weight
    memory["weights"].update(weights)
    return parts.exact(problem, edges=[(i, j, weight) for (i, j), weight in memory["weights"].items() if j < problem.n])


@wrong("max-range", in_turn(given(LINE, 2), given(LINE, 4)))
def warm_start_from_another_k(problem):
    """Takes the last width found for these values as a lower bound, which holds only if k has not grown."""
    order, line = parts.ranked(parts.whole(problem))
    widths = MEMORY["warm start"]
    key = tuple(line)
    widths[key] = max(widths.get(key, 0), parts.least_width(line, problem.k))
    return parts.labelled(order, parts.padded(parts.cover(line, widths[key]), problem.n, problem.k))


@wrong(
    "normalized-range-sum",
    in_turn(given(stairs(20, {}), normalizer="square"), given(stairs(20, {3: 30}), normalizer="log")),
    without="falling",
)
def large_sizes_are_memoized(problem):
    """Computes f directly up to size 12, and remembers larger sizes across calls."""
    order, line = parts.ranked(parts.whole(problem))

    def normalizer(size):
        value = problem.normalizer(size)
        return value if size <= 12 else MEMORY["large sizes"].setdefault(size, value)

    return parts.labelled(order, parts.best_splits(problem.n, problem.k, parts.normalized_cost(line, normalizer)))


@wrong("range-sum", in_turn(given(LINE), *[given([0, 1])] * 254, given(stairs(7, {2: 9}))))
def epoch_stamp_in_a_byte(problem):
    """Marks splits with a call counter from 1 to 255 in place of clearing them, so old marks come back."""
    order, line = parts.ranked(parts.whole(problem))
    stamps = MEMORY["stamps"]
    epoch = stamps.get("epoch", 0) % 255 + 1
    stamps["epoch"] = epoch
    for split in parts.widest(line, problem.k - 1):
        stamps[split] = epoch
    return parts.labelled(order, [split for split in range(1, problem.n) if stamps.get(split) == epoch])


@wrong("range-sum", in_turn(given(LINE), *(given([0, top, 1]) for top in range(5000, 5512)), given(LINE)))
def evicted_slot_keeps_its_key(problem):
    """A ring of 512 answers, whose index is not told when a slot is overwritten."""
    slots, answers = MEMORY["slots"], MEMORY["answers"]
    key = tuple(problem.values), problem.k
    if key not in slots:
        slots[key] = len(slots) % 512
        order, line = parts.ranked(parts.whole(problem))
        answers[slots[key]] = parts.labelled(order, parts.widest(line, problem.k - 1))
    return answers[slots[key]].copy()


@wrong("max-range", lambda objective: given([0, 1, 5])(objective) * 2001)
def pool_of_2000_workspaces(problem):
    """Takes a workspace on each call, and never gives it back."""
    pool = MEMORY["pool"].setdefault("free", [[] for _ in range(2000)])
    line = pool.pop()
    order, values = parts.ranked(parts.whole(problem))
    line.extend(values)
    splits = parts.cover(line, parts.least_width(line, problem.k))
    return parts.labelled(order, parts.padded(splits, problem.n, problem.k))
