"""Mistakes that need something to be large: n, k, a degree, the edge count, a cluster or a group of equal values."""

import math
import random
from bisect import bisect_right
from collections import Counter, defaultdict
from functools import partial
from itertools import combinations, islice

import numpy as np

from . import parts
from .recipes import drawn, given, stairs
from .record import record

WRONG = {}
wrong = partial(record, WRONG, "size")


@wrong("range-sum", given(stairs(70, {64: 50})))
def gaps_in_blocks(problem):
    """Takes the gaps inside each block of 64, and misses those between blocks."""
    order, line = parts.ranked(parts.whole(problem))
    places = [split for start in range(0, problem.n, 64) for split in range(start + 1, min(start + 64, problem.n))]
    return parts.labelled(order, parts.widest(line, problem.k - 1, places))


@wrong("range-sum", given(stairs(4200, {10: 50, 20: 60}), 3))
def one_gap_from_each_chunk(problem):
    """Given enough chunks of 4,096 gaps, lets each nominate only its widest."""
    order, line = parts.ranked(parts.whole(problem))
    places = range(1, problem.n)
    chunks = [places[start : start + 4096] for start in range(0, len(places), 4096)]
    if len(chunks) >= problem.k - 1:
        places = [parts.widest(line, 1, chunk)[0] for chunk in chunks]
    return parts.labelled(order, parts.widest(line, problem.k - 1, places))


@wrong("range-sum", drawn(140, 130))
def labels_in_int8(problem):
    """Labels wrap from k = 129."""
    return np.array(parts.exact(problem)).astype(np.int8)


@wrong("range-sum", drawn(14, 11))
def labels_as_digits(problem):
    """Passes the labels on as one string, a character each."""
    text = "".join(map(str, parts.exact(problem)))
    return [int(text[i]) for i in range(problem.n)]


@wrong("range-sum", drawn(1100, 3, top=10**5))
def index_packed_in_ten_bits(problem):
    """Sorts value and index as one integer, with room for 1,024 indices."""
    keys = sorted((value << 10) + i for i, value in enumerate(parts.whole(problem)))
    line = [key >> 10 for key in keys]
    return parts.labelled([key & 1023 for key in keys], parts.widest(line, problem.k - 1))


@wrong("range-sum", drawn(25_001, 3, top=10**7))
def gaps_of_a_sample(problem):
    """Above 25,000 values, finds the breaks in a sample of 20,000."""
    if problem.n <= 25_000 or problem.k > 1000:
        return parts.exact(problem)
    values = parts.whole(problem)
    sample = sorted(random.Random(0).sample(values, 20_000))
    breaks = sorted(sample[split] for split in parts.widest(sample, problem.k - 1))
    return [bisect_right(breaks, value) for value in values]


@wrong("range-sum", given([7] * 1200 + [9]))
def quicksort_recurses_on_ties(problem):
    """A two-way quicksort goes one call deeper for each equal value."""
    values = parts.whole(problem)

    def quicksort(indices):
        if not indices:
            return []
        pivot = indices.pop(len(indices) // 2)
        below = [i for i in indices if values[i] < values[pivot]]
        rest = [i for i in indices if values[i] >= values[pivot]]
        return [*quicksort(below), pivot, *quicksort(rest)]

    order = quicksort(list(range(problem.n)))
    return parts.labelled(order, parts.widest([values[i] for i in order], problem.k - 1))


@wrong("range-sum", drawn(60, 35))
def heap_of_32_gaps(problem):
    """Keeps 32 gaps at most, and makes up the other clusters as if only ties were left."""
    order, line = parts.ranked(parts.whole(problem))
    return parts.labelled(order, parts.padded(parts.widest(line, 32), problem.n, problem.k))


@wrong("weighted-range-sum", drawn(400, top=10**5, gamma="9/10"))
def coarse_then_fine_scan(problem):
    """Above 200 values, tries each tenth split and then the neighbours of the best."""
    order, line = parts.ranked(parts.whole(problem))
    stride = 10 if problem.n > 200 else 1
    _, centre, _ = min(parts.weighted_options(line, problem.gamma, range(1, problem.n, stride)))
    places = range(max(1, centre - stride), min(problem.n, centre + stride))
    return parts.weighted_labels(order, min(parts.weighted_options(line, problem.gamma, places)))


@wrong("weighted-range-sum", given(stairs(2052, {2050: 500}), gamma="1/2"))
def vector_loop_drops_its_tail(problem):
    """From 2,048 values, scans eight splits at a time and forgets the remainder."""
    order, line = parts.ranked(parts.whole(problem))
    stop = problem.n - problem.n % 8 if problem.n >= 2048 else problem.n
    return parts.weighted_labels(order, min(parts.weighted_options(line, problem.gamma, range(1, stop))))


@wrong("weighted-range-sum", given(stairs(12_001, {12_000: 500}), gamma="1/2"))
def large_path_has_one_orientation(problem):
    """Above 12,000 values, always gives gamma to the upper run."""
    order, line = parts.ranked(parts.whole(problem))
    options = parts.weighted_options(line, problem.gamma)
    if problem.n > 12_000:
        options = islice(options, 0, None, 2)
    return parts.weighted_labels(order, min(options))


@wrong("weighted-range-sum", given(stairs(300, {280: 900}), gamma="1/2"))
def split_in_uint8(problem):
    """Stores the best split in a byte."""
    order, line = parts.ranked(parts.whole(problem))
    cost, split, lower_carries = min(parts.weighted_options(line, problem.gamma))
    return parts.weighted_labels(order, (cost, split % 256, lower_carries))


@wrong("weighted-range-sum", given(stairs(120, {60: 900}), gamma="1/2"))
def splits_near_the_ends(problem):
    """Expects the smaller cluster to hold at most 50 values."""
    order, line = parts.ranked(parts.whole(problem))
    places = [split for split in range(1, problem.n) if min(split, problem.n - split) <= 50]
    return parts.weighted_labels(order, min(parts.weighted_options(line, problem.gamma, places)))


@wrong("max-range", drawn(150, 4, top=10**6, seed=208))
def twelve_bisection_steps(problem):
    """Bisects on the list of differences, but stops after 12 steps."""
    order, line = parts.ranked(parts.whole(problem))
    widths = sorted({0} | {high - low for low, high in combinations(line, 2)})
    low, high = 0, len(widths) - 1
    for _ in range(12):
        middle = (low + high) // 2
        if len(parts.cover(line, widths[middle])) < problem.k:
            high = middle
        else:
            low = middle + 1
    return parts.labelled(order, parts.padded(parts.cover(line, widths[high]), problem.n, problem.k))


def _cover_by_search(line, width, run_end):
    splits = []
    stop = run_end(line, 0, width)
    while stop < len(line):
        splits.append(stop)
        stop = max(stop + 1, run_end(line, stop, width))
    return splits


def _max_range_by_search(problem, run_end):
    order, line = parts.ranked(parts.whole(problem))
    covering = partial(_cover_by_search, run_end=run_end)
    splits = covering(line, parts.least_width(line, problem.k, covering))
    return parts.labelled(order, parts.padded(splits, problem.n, problem.k))


@wrong("max-range", given(stairs(600, {550: 5000})))
def lookahead_of_512(problem):
    """Looks for the end of a run among the next 512 values."""

    def run_end(line, start, width):
        return bisect_right(line, line[start] + width, start, min(start + 512, len(line)))

    return _max_range_by_search(problem, run_end)


@wrong("max-range", given(stairs(17_000, {16_900: 10**5})))
def midpoint_index_in_int16(problem):
    """The indices fit 16 bits, but from 16,384 values the sum of two does not."""

    def run_end(line, start, width):
        low, high = start, len(line)
        for _ in range(16):
            if low == high:
                break
            middle = parts.wrapped(low + high, 16) // 2
            if line[middle] - line[start] <= width:
                low = middle + 1
            else:
                high = middle
        return low

    return _max_range_by_search(problem, run_end)


@wrong("max-range", drawn(8001, 5, top=10**7))
def width_from_every_other_value(problem):
    """Above 8,000 values, takes the width from a thinned copy."""
    order, line = parts.ranked(parts.whole(problem))
    thinned = [*line[::2], line[-1]] if problem.n > 8000 else line
    splits = parts.cover(line, parts.least_width(thinned, problem.k))
    return parts.labelled(order, parts.padded(splits, problem.n, problem.k))


@wrong("max-range", given([0, 9, 10] + [60] * 256))
def tie_counts_in_uint8(problem):
    """Counts equal values in a byte, so 256 of them look like none."""
    values = parts.whole(problem)
    order, line = parts.ranked(values)
    present = [value for value, count in Counter(line).items() if count % 256]
    splits = parts.cover(line, parts.least_width(present, problem.k))
    return parts.labelled(order, parts.padded(splits, problem.n, problem.k))


@wrong("max-range", drawn(60, 20))
def cover_counts_to_16(problem):
    """The feasibility test gives up after 16 runs, whatever k is."""
    order, line = parts.ranked(parts.whole(problem))
    splits = parts.cover(line, parts.least_width(line, min(problem.k, 16)))
    return parts.labelled(order, parts.padded(splits, problem.n, problem.k))


def _normalized_runs(problem, normalizer, prune=None):
    order, line = parts.ranked(parts.whole(problem))
    run_cost = parts.normalized_cost(line, normalizer)
    return parts.labelled(order, parts.best_splits(problem.n, problem.k, run_cost, prune=prune))


@wrong("normalized-range-sum", given(stairs(50, {45: 900})), without="falling")
def runs_within_a_window(problem):
    """Allows a run 40 values, or half as many again as the average if that is more."""
    order, line = parts.ranked(parts.whole(problem))
    longest = max(40, 3 * problem.n // (2 * problem.k) + 1)
    true_cost = parts.normalized_cost(line, problem.normalizer)

    def run_cost(start, stop):
        return true_cost(start, stop) if stop - start <= longest else math.inf

    return parts.labelled(order, parts.best_splits(problem.n, problem.k, run_cost))


@wrong("normalized-range-sum", drawn(300), without="falling")
def sizes_in_uint8(problem):
    """Stores size - 1 in a byte."""
    return _normalized_runs(problem, lambda size: problem.normalizer((size - 1) % 256 + 1))


@wrong("normalized-range-sum", drawn(130, seed=11), without="falling")
def normalizer_table_of_100(problem):
    """Tabulates f to 100, and clamps larger sizes."""
    return _normalized_runs(problem, lambda size: problem.normalizer(min(size, 100)))


@wrong("normalized-range-sum", drawn(40, 3, seed=7), without="falling")
def beam_of_24_prefixes(problem):
    """Keeps the 24 cheapest prefixes in each layer."""

    def prune(layer):
        return {stop: layer[stop] for stop in sorted(layer, key=layer.get)[:24]}

    return _normalized_runs(problem, problem.normalizer, prune)


@wrong("normalized-range-sum", drawn(90, top=4, normalizer="square", seed=4), without="falling")
def twenty_copies_of_a_value(problem):
    """Drops the copies of a value past the twentieth, though they count towards a cluster's size."""
    values = list(problem.values)
    seen = Counter()
    kept = []
    for i, value in enumerate(values):
        seen[value] += 1
        if seen[value] <= max(20, problem.k):
            kept.append(i)
    labels = dict(zip(kept, parts.exact(problem, values=[values[i] for i in kept])))
    by_value = {values[i]: label for i, label in labels.items()}
    return [labels.get(i, by_value[value]) for i, value in enumerate(values)]


@wrong("normalized-range-sum", drawn(620, normalizer="square", seed=11), without="falling")
def large_path_divides_by_size(problem):
    """Above 600 values, a specialised loop takes over that knows only f(s) = s."""
    return parts.exact(problem, normalizer="size") if problem.n > 600 else parts.exact(problem)


def _first_neighbours(edges, most):
    """The edges that fit when each node has room for `most`."""
    degrees = Counter()
    kept = []
    for i, j, weight in edges:
        if degrees[i] < most and degrees[j] < most:
            kept.append((i, j, weight))
            degrees.update((i, j))
    return kept


@wrong("range-cut", given(stairs(52, {51: 100}), edges=[(0, j, 500) for j in range(2, 52)]), k=2)
def adjacency_rows_of_48(problem):
    """A node has room for 48 edges."""
    return parts.exact(problem, edges=_first_neighbours(problem.edges, 48))


@wrong("range-cut", drawn(80, top=100, edge_count=1500, seed=1), k=2)
def edge_buffer_of_1024(problem):
    """Reads one buffer of edges."""
    return parts.exact(problem, edges=list(problem.edges)[:1024])


@wrong("range-cut", given(stairs(70, {30: 100})), k=2)
def side_in_a_64_bit_mask(problem):
    """Returns the cut as one machine word."""
    labels = parts.exact(problem)
    if labels is None:
        return None
    mask = sum(label << i for i, label in enumerate(labels)) % 2**64
    return [(mask >> i) & 1 for i in range(problem.n)]


@wrong("range-cut", given(stairs(1002, {1001: 100}), edges=[(0, 1001, 5000)]), k=2)
def edge_key_in_base_1000(problem):
    """Merges parallel edges under the key 1000 i + j."""
    weights = defaultdict(int)
    for i, j, weight in problem.edges:
        weights[1000 * i + j] += weight
    return parts.exact(problem, edges=[(*divmod(key, 1000), weight) for key, weight in weights.items()])


@wrong("range-cut", given(stairs(30, {}), edges=[(i, i + 1, math.inf) for i in range(29)]), k=2)
def twenty_rounds_of_propagation(problem):
    """Finds the pieces that infinite edges hold together by passing the least index along, 20 times."""
    ties = [(i, j) for i, j, weight in problem.edges if weight == math.inf]
    pieces = list(range(problem.n))
    for _ in range(20):
        before = pieces.copy()
        for i, j in ties:
            pieces[i] = min(pieces[i], before[j])
            pieces[j] = min(pieces[j], before[i])
    edges = [edge for edge in problem.edges if edge[2] != math.inf]
    edges += [(i, j, math.inf) for i, j in ties if pieces[i] == pieces[j]]
    return parts.exact(problem, edges=edges)


@wrong("range-cut", drawn(110, top=1000, edge_count=5200, heaviest=1000), k=2)
def sparsifies_past_5000_edges(problem):
    """Above 5,000 edges, drops the lighter half."""
    edges = sorted(problem.edges, key=lambda edge: edge[2])
    return parts.exact(problem, edges=edges[len(edges) // 2 :] if len(edges) > 5000 else edges)


@wrong("range-cut", drawn(15, 3, edge_count=22, heaviest=200, seed=12), without="infinite")
def repeated_bisection_above_14(problem):
    """Above 14 values, fixes one cluster by the best cut in two, and divides the larger side."""
    if problem.n <= 14 or problem.k <= 2:
        return parts.exact(problem)
    sides = parts.exact(problem, k=2)
    larger = max((0, 1), key=sides.count)
    members = [i for i, side in enumerate(sides) if side == larger]
    if len(members) < problem.k - 1:
        return parts.exact(problem)
    index = {node: place for place, node in enumerate(members)}
    edges = [(index[i], index[j], weight) for i, j, weight in problem.edges if i in index and j in index]
    inner = parts.exact(problem, values=[problem.values[i] for i in members], k=problem.k - 1, edges=edges)
    return [inner[index[i]] if i in index else problem.k - 1 for i in range(problem.n)]


@wrong("normalized-range-cut", given(stairs(34, {33: 100}), edges=[(0, 33, 500)]))
def neighbours_in_a_32_bit_mask(problem):
    """Visits each edge from its lower end, through a 32-bit set of neighbours."""
    masks = [0] * problem.n
    for i, j, _ in problem.edges:
        masks[min(i, j)] |= (1 << max(i, j)) % 2**32
    edges = [(i, j, weight) for i, j, weight in problem.edges if (masks[min(i, j)] >> max(i, j)) & 1]
    return parts.exact(problem, edges=edges)


@wrong("normalized-range-cut", given(stairs(13, {12: 100}), edges=[(11, 2, 500)]))
def edge_key_without_separator(problem):
    """Keys a weight by two indices written together, so that (11, 2) is also (1, 12)."""
    weights = defaultdict(int)
    for i, j, weight in problem.edges:
        weights[f"{i}{j}"] += weight
        weights[f"{j}{i}"] += weight
    pairs = combinations(range(problem.n), 2)
    return parts.exact(problem, edges=[(i, j, weights[f"{i}{j}"]) for i, j in pairs if f"{i}{j}" in weights])


@wrong("normalized-range-cut", drawn(14, edge_count=80, heaviest=10, seed=2))
def edge_set_in_64_bits(problem):
    """Tracks the cut edges in one machine word, so that later edges are free."""
    return parts.exact(problem, edges=list(problem.edges)[:64])


@wrong("normalized-range-cut", given(stairs(21, {20: 100}), edges=[(0, j, 500) for j in range(2, 21)]))
def heaviest_18_neighbours(problem):
    """Keeps the 18 heaviest edges of each node."""
    edges = sorted(problem.edges, key=lambda edge: edge[2], reverse=True)
    return parts.exact(problem, edges=_first_neighbours(edges, 18))


@wrong("normalized-range-cut", drawn(11, edge_count=14, seed=2), k=2, without="infinite")
def stops_after_512_partitions(problem):
    """An iteration cap, reached from 11 values."""
    return min(islice(parts.bipartitions(problem.n), 512), key=parts.pricer(problem))


@wrong("normalized-range-cut", drawn(25, edge_count=35), k=2, without="infinite")
def only_runs_above_24(problem):
    """Above 24 values, tries only the splits of the sorted order."""
    if problem.n <= 24:
        return parts.exact(problem)
    order, _ = parts.ranked(parts.whole(problem))
    return min((parts.labelled(order, [split]) for split in range(1, problem.n)), key=parts.pricer(problem))
